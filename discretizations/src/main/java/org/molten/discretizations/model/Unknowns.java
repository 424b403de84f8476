package org.molten.discretizations.model;

import java.util.List;

/**
 * The names of the unknowns. In a complex problem each has two real components, its real part first. A real problem may have
 * further components with no name, each for a quantity that one of the {@code owners} stores.
 */
public record Unknowns(List<String> names, boolean complex, List<Integer> owners) {
    public Unknowns(List<String> names, boolean complex) {
        this(names, complex, List.of());
    }

    public int parts() {
        return complex ? 2 : 1;
    }

    public int components() {
        return named() + owners.size();
    }

    /** The number of components that have a name. */
    public int named() {
        return names.size() * parts();
    }

    /** The component that stores this one, or else itself. */
    public int ownerOf(int component) {
        return component < named() ? component : owners.get(component - named());
    }

    public String nameOf(int component) {
        return names.get(ownerOf(component) / parts());
    }
}
