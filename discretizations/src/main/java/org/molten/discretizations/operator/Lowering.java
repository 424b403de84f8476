package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Nested;
import org.molten.discretizations.model.Condition;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Turns a model into passes, in which every stencil acts along one axis. A flux, or the first half of a mixed
 * derivative, is stored in a field of its own by an earlier pass. So is a component that is read across a periodic end,
 * since only such intermediate fields have ghosts.
 */
final class Lowering {
    private record Intermediate(Expr value, Location location, Map<Integer, Expr> walls) {}

    private record StencilKey(Stencil.Kind kind, Differencing rule) {}

    private final Model model;
    private final Grid grid;
    private final Layout ghosted;
    private final Slot state;
    private final Slot rate;
    private final Hoister hoister;
    private final Map<StencilKey, Stencil> stencils = new HashMap<>();
    private final Map<Intermediate, Element> intermediates = new HashMap<>();
    private final List<Pass> preparations = new ArrayList<>();
    private final Pass equations;
    private final List<Pass> conditions = new ArrayList<>();
    private List<Differencing> rules;

    Lowering(Model model, Layout ghosted, Slot state, Slot rate, Slot output, Hoister hoister) {
        this.model = model;
        this.grid = model.grid();
        this.ghosted = ghosted;
        this.state = state;
        this.rate = rate;
        this.hoister = hoister;
        rules = model.rules();
        List<Kernel.Store> stores = new ArrayList<>();
        for (int c = 0; c < model.components(); c++) {
            Expr equation = Upwinding.apply(model, c);
            stores.add(
                    new Kernel.Store(field(output, c), lower(hoister.hoist(equation, Location.NODES), Location.NODES)));
        }
        equations = new Pass("equations", Location.NODES.box(grid), stores);
        for (Condition condition : model.conditions()) {
            rules = condition.isBalance()
                    ? model.rules()
                    : model.rules().stream().map(Lowering::forConditions).toList();
            Side side = condition.side();
            Element target = field(output, condition.component()).offset(condition.depth() * side.inwardStep(grid));
            Kernel.Store store = new Kernel.Store(
                    target,
                    lower(
                            condition.isBalance()
                                    ? hoister.hoist(condition.residual(), Location.NODES)
                                    : condition.residual(),
                            Location.NODES));
            conditions.add(new Pass("condition", side.layer(grid, 0), List.of(store)));
        }
    }

    /** An error in a condition is not damped as one in a closure is, so conditions keep a one-sided stencil's order. */
    private static Differencing forConditions(Differencing rule) {
        return rule.isGraded()
                ? new Differencing(Math.min(rule.order(), 4), Differencing.Closure.FULL, rule.volumes())
                : rule;
    }

    /** Passes that fill intermediate fields, in an order in which they can run. Their targets are empty slots. */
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

    /** The passes that write the residual. */
    List<Pass> results() {
        return Stream.concat(Stream.of(equations), conditions.stream()).toList();
    }

    List<Pass> passes() {
        return Stream.concat(preparations.stream(), results().stream()).toList();
    }

    private Element field(ArrayRef array, int component) {
        return grid.layout().field(array, component);
    }

    private Expr lower(Expr expr, Location location) {
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Jet jet) {
                return sample(field(jet), jet, location, new int[Box.AXES]);
            }
            if (symbol instanceof Nested nested) {
                Element inner = intermediate("nested", lower(nested.field(), Location.NODES));
                return sample(inner, nested.derivative(), location, new int[Box.AXES]);
            }
            if (symbol instanceof Upwinding.Biased biased) {
                return sample(
                        field(biased.jet()),
                        biased.jet(),
                        location,
                        Layout.eachAxis(axis -> axis == biased.axis() ? biased.bias() : 0));
            }
            if (symbol instanceof Divergence term) {
                return divergence(term);
            }
            return symbol instanceof Known known ? hoister.read(known, location) : Expr.leaf(symbol);
        });
    }

    private Element field(Jet jet) {
        return field(jet.rate() ? rate : state, jet.component());
    }

    private Expr sample(Element field, Jet jet, Location location, int[] bias) {
        Sample sample = new Sample(field, null);
        // The axis with faces comes last, so that the intermediate field is at the nodes.
        for (int turn = 1; turn <= Box.AXES; turn++) {
            int axis = (location.faceAxis() + turn) % Box.AXES;
            if (jet.order(axis) > 0 || location.isFaces(axis)) {
                Element source = sample.stencil() == null && !grid.axis(axis).periodic()
                        ? sample.field()
                        : intermediate("partial", sample.expr());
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
        boolean staggered = rules.get(axis).hasCuts()
                || !term.walls().isEmpty()
                || (rules.get(axis).isBalanced() && grid.axis(axis).periodic())
                || (rules.get(axis).closure() != Differencing.Closure.SPECTRAL
                        && Graphs.symbols(term.flux(), Object.class).stream()
                                .anyMatch(symbol -> symbol instanceof Upwinding.Biased
                                        || symbol instanceof Nested
                                        || (symbol instanceof Jet jet && jet.order(axis) > 0)));
        Location location = staggered ? new Location(axis) : Location.NODES;
        Map<Integer, Expr> walls = new TreeMap<>();
        term.walls().forEach((end, flux) -> walls.put(end, lower(hoister.hoist(flux, Location.NODES), Location.NODES)));
        Element flux = intermediate(
                "flux", new Intermediate(lower(hoister.hoist(term.flux(), location), location), location, walls));
        int given = walls.keySet().stream().mapToInt(end -> 1 << end).sum();
        return new Sample(flux, stencil(new Stencil.Kind(axis, 1, staggered, false, 0, given))).expr();
    }

    private Element intermediate(String name, Expr value) {
        return intermediate(name, new Intermediate(value, Location.NODES, Map.of()));
    }

    /** The fluxes at the walls go before the first face and after the last. */
    private Element intermediate(String name, Intermediate content) {
        return intermediates.computeIfAbsent(content, unused -> {
            Element field = ghosted.field(new Slot(), 0);
            preparations.add(
                    new Pass(name, content.location.box(grid), List.of(new Kernel.Store(field, content.value))));
            int axis = content.location.faceAxis();
            content.walls.forEach((end, flux) -> preparations.add(new Pass(
                    "wall_flux",
                    Side.of(axis, end).layer(grid, 0),
                    List.of(new Kernel.Store(field.offset((end - 1) * field.stride(axis)), flux)))));
            return field;
        });
    }

    private Stencil stencil(Stencil.Kind kind) {
        return stencils.computeIfAbsent(
                new StencilKey(kind, rules.get(kind.axis())),
                key -> new Stencil(kind, model.grid().axis(kind.axis()), key.rule));
    }
}
