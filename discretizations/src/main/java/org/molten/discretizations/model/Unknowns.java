package org.molten.discretizations.model;

import java.util.List;

/** The names of the unknowns. In a complex problem each has two real components, its real part first. */
public record Unknowns(List<String> names, boolean complex) {
    public int parts() {
        return complex ? 2 : 1;
    }

    public int components() {
        return names.size() * parts();
    }

    public String nameOf(int component) {
        return names.get(component / parts());
    }
}
