package org.molten.discretizations.problem;

import java.util.Arrays;
import java.util.List;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Stored;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * The names of the unknowns. In a complex problem each has two real components, its real part first. A real problem may have
 * further components with no name, each for a quantity that a named one stores.
 */
public record Unknowns(List<String> names, boolean complex, List<Store> stores) {
    /** A component that equals a quantity over a scale. */
    public record Store(int owner, Expr quantity, double scale) {
        public Expr value() {
            return quantity.times(1 / scale);
        }
    }

    public Unknowns(List<String> names, boolean complex) {
        this(names, complex, List.of());
    }

    public int parts() {
        return complex ? 2 : 1;
    }

    public int components() {
        return named() + stores.size();
    }

    /** The number of components that have a name. */
    public int named() {
        return names.size() * parts();
    }

    /** The component that stores this one, or else itself. */
    public int ownerOf(int component) {
        return component < named() ? component : stores.get(component - named()).owner;
    }

    public String nameOf(int component) {
        return names.get(ownerOf(component) / parts());
    }

    /** An equation with the rates of stored quantities written out by the chain rule. */
    public Expr byChainRule(Expr equation) {
        return Graphs.substitute(
                equation,
                Jet.class,
                jet -> jet.rate() && jet.component() >= named()
                        ? new Stored(stored(jet.component())).rate()
                        : jet.expr());
    }

    /** What a component with no name equals. */
    public Expr stored(int component) {
        return stores.get(component - named()).value();
    }

    /** The values of the named components on a block, followed by what they store. A derivative in a quantity counts as zero. */
    public double[] complete(double[] state, Grid grid, double t) {
        Layout block = grid.block();
        double[] whole = stores.isEmpty() ? state : Arrays.copyOf(state, components() * block.length());
        for (int c = named(); c < components(); c++) {
            Evaluator quantity = new Evaluator(grid.localised(stored(c)));
            for (int node = 0; node < block.length(); node++) {
                int at = node;
                whole[block.inComponent(node, c)] = quantity.at(symbol -> symbol instanceof Jet jet
                        ? (jet.isValue() ? whole[block.inComponent(at, jet.component())] : 0)
                        : grid.known(symbol, grid.indexAt(at), t));
            }
        }
        return whole;
    }

    /** A name for each component, even one that is only a part of an unknown, or is stored by it. */
    public String label(int component) {
        return component >= named()
                ? "stored(" + nameOf(component) + ")"
                : complex ? (component % 2 == 0 ? "re(" : "im(") + nameOf(component) + ")" : nameOf(component);
    }
}
