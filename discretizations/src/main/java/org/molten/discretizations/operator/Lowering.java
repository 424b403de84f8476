package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Turns a model into passes, in which every stencil acts along one axis. A flux, or the first half of a mixed
 * derivative, is stored in a field of its own by an earlier pass.
 */
final class Lowering {
    private record Intermediate(Expr value, Location location) {}

    private record StencilKey(Stencil.Kind kind, Differencing rule) {}

    private final Model model;
    private final Grid grid;
    private final Slot state;
    private final Slot rate;
    private final Hoister hoister;
    private final Map<StencilKey, Stencil> stencils = new HashMap<>();
    private final Map<Intermediate, Element> intermediates = new HashMap<>();
    private final List<Pass> preparations = new ArrayList<>();
    private final Pass equations;
    private final List<Pass> conditions = new ArrayList<>();
    private List<Differencing> rules;

    Lowering(Model model, Slot state, Slot rate, Slot output, Hoister hoister) {
        this.model = model;
        this.grid = model.grid();
        this.state = state;
        this.rate = rate;
        this.hoister = hoister;
        rules = model.rules();
        List<Kernel.Store> stores = new ArrayList<>();
        for (int c = 0; c < model.components(); c++) {
            Expr equation = model.upwind()
                    ? Upwinding.apply(model.equations().get(c), c)
                    : model.equations().get(c);
            stores.add(
                    new Kernel.Store(field(output, c), lower(hoister.hoist(equation, Location.NODES), Location.NODES)));
        }
        equations = new Pass("equations", Location.NODES.box(grid), stores);
        rules = rules.stream().map(Lowering::forConditions).toList();
        for (Condition condition : model.conditions()) {
            Side side = condition.side();
            int inward = condition.depth() * side.inward() * (side.axis() == 0 ? 1 : grid.nx());
            Element target = output.grid(condition.component() * grid.size() + inward, grid.nx());
            Kernel.Store store = new Kernel.Store(target, lower(condition.residual(), Location.NODES));
            conditions.add(new Pass("condition", side.line(grid, 0), List.of(store)));
        }
    }

    /** An error in a condition is not damped as one in a closure is, so conditions keep a one-sided stencil's order. */
    private static Differencing forConditions(Differencing rule) {
        return rule.closure() == Differencing.Closure.GRADED
                ? new Differencing(Math.min(rule.order(), 4), Differencing.Closure.FULL)
                : rule;
    }

    /** Passes that each fill one intermediate field, in an order in which they can run. Their targets are empty slots. */
    List<Pass> preparations() {
        return preparations;
    }

    Pass equations() {
        return equations;
    }

    /** One pass for each of the model's conditions, in their order. */
    List<Pass> conditions() {
        return conditions;
    }

    private Element field(ArrayRef array, int component) {
        return array.grid(component * grid.size(), grid.nx());
    }

    private Expr lower(Expr expr, Location location) {
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Jet jet) {
                return sample(jet, location, new int[2]);
            }
            if (symbol instanceof Upwinding.Biased biased) {
                return sample(
                        biased.jet(),
                        location,
                        biased.axis() == 0 ? new int[] {biased.bias(), 0} : new int[] {0, biased.bias()});
            }
            if (symbol instanceof Divergence term) {
                return divergence(term);
            }
            return symbol instanceof Coordinate variable ? hoister.coordinate(variable, location) : Expr.leaf(symbol);
        });
    }

    private Expr sample(Jet jet, Location location, int[] bias) {
        Sample sample = new Sample(field(jet.rate() ? rate : state, jet.component()), null);
        // The axis with faces comes last, so that the intermediate field is at the nodes.
        for (int axis : location.isFaces(0) ? new int[] {1, 0} : new int[] {0, 1}) {
            if (jet.order(axis) > 0 || location.isFaces(axis)) {
                Element source = sample.stencil() == null
                        ? sample.field()
                        : intermediate("partial", sample.expr(), Location.NODES);
                sample = new Sample(
                        source,
                        stencil(new Stencil.Kind(axis, jet.order(axis), false, location.isFaces(axis), bias[axis])));
            }
        }
        return sample.expr();
    }

    /** A flux with a derivative along its axis lives on faces: two centred differences would not damp a zigzag. */
    private Expr divergence(Divergence term) {
        int axis = term.axis();
        boolean staggered = rules.get(axis).closure() != Differencing.Closure.SPECTRAL
                && Graphs.symbols(term.flux(), Object.class).stream()
                        .anyMatch(symbol -> symbol instanceof Upwinding.Biased
                                || (symbol instanceof Jet jet && jet.order(axis) > 0));
        Location location = staggered ? Location.faces(axis) : Location.NODES;
        Element flux = intermediate("flux", lower(hoister.hoist(term.flux(), location), location), location);
        return new Sample(flux, stencil(new Stencil.Kind(axis, 1, staggered, false, 0))).expr();
    }

    private Element intermediate(String name, Expr value, Location location) {
        return intermediates.computeIfAbsent(new Intermediate(value, location), unused -> {
            Element field = field(new Slot(), 0);
            preparations.add(new Pass(name, location.box(grid), List.of(new Kernel.Store(field, value))));
            return field;
        });
    }

    private Stencil stencil(Stencil.Kind kind) {
        return stencils.computeIfAbsent(
                new StencilKey(kind, rules.get(kind.axis())),
                key -> new Stencil(kind, model.grid().axis(kind.axis()), key.rule));
    }
}
