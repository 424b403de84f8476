package org.molten.discretizations.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Biased;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Flux;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Nested;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Upwinding;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Reduction;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Turns a model into passes, in which every stencil acts along one axis. A flux, or the first half of a mixed
 * derivative, is stored in a field of its own by an earlier pass. So is a component that is read across a periodic end or a cut between ranks,
 * since only such intermediate fields have ghosts.
 */
final class Lowering {
    private record Intermediate(Expr value, Location location, Map<Integer, Expr> walls) {}

    private record StencilKey(Stencil.Kind kind, Differencing rule) {}

    /** Enough to come within a few per cent of the fastest wave across a jump from end to end of an S-shaped flux. */
    private static final int STATES_BETWEEN = 6;

    private final Model model;
    private final Grid grid;
    private final Layout ghosted;
    private final Slot state;
    private final Slot rate;
    private final Hoister hoister;
    private final Map<StencilKey, Stencil> stencils = new HashMap<>();
    private final Map<List<Object>, Element> intermediates = new HashMap<>();
    private final List<Pass> preparations = new ArrayList<>();
    private final Set<List<Object>> continuations = new HashSet<>();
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
        for (int c = 0; c < model.equations().size(); c++) {
            Expr equation = Upwinding.apply(model.equations().get(c), c, model.upwind(), model.conditions(), grid);
            stores.add(
                    new Kernel.Store(field(output, c), lower(hoister.hoist(equation, Location.NODES), Location.NODES)));
        }
        equations = new Pass("equations", Location.NODES.box(grid), stores);
        for (Condition condition : model.conditions()) {
            rules = condition.isBalance()
                    ? model.rules()
                    : model.rules().stream().map(Differencing::forConditions).toList();
            Side side = condition.side();
            Element target =
                    field(output, condition.component()).offset(condition.depth() * side.inwardStep(grid.block()));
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
        return grid.block().field(array, component);
    }

    private Expr lower(Expr expr, Location location) {
        return Graphs.substitute(expr, Object.class, symbol -> {
            if (symbol instanceof Jet jet) {
                return sample(field(jet), jet, location, new int[Box.AXES]);
            }
            if (symbol instanceof Nested nested) {
                Element inner = intermediate("nested", atNodes(nested.field()));
                return sample(inner, nested.derivative(), location, new int[Box.AXES]);
            }
            if (symbol instanceof Measure measure) {
                return new Sample(joined(measure), null).expr();
            }
            if (symbol instanceof Captured captured) {
                return captured(captured, location);
            }
            if (symbol instanceof Captured.Speed speed) {
                return speed(speed);
            }
            if (symbol instanceof Biased biased) {
                return sample(
                        field(biased.jet()),
                        biased.jet(),
                        location,
                        Layout.eachAxis(axis -> axis == biased.axis() ? biased.bias() : 0));
            }
            if (symbol instanceof Divergence term) {
                return ofFlux(term, 1);
            }
            if (symbol instanceof Flux flux) {
                return flux(flux.term(), location);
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
                Element source = sample.stencil() == null && !grid.hasNeighbours(axis)
                        ? sample.field()
                        : intermediate("partial", sample.expr());
                sample = new Sample(
                        source,
                        stencil(new Stencil.Kind(axis, jet.order(axis), false, location.isFaces(axis), bias[axis])));
            }
        }
        return sample.expr();
    }

    private Expr flux(Divergence term, Location location) {
        if (location.isFaces(term.axis())) {
            return lower(hoister.hoist(term.flux(), location), location);
        }
        Expr nodal = ofFlux(term, 0);
        return location.equals(Location.NODES)
                ? nodal
                : sample(intermediate("nested", nodal), Jet.of(0), location, new int[Box.AXES]);
    }

    /** A flux or its derivative at the nodes. Wherever it stands, it has the stencils of the equations. */
    private Expr ofFlux(Divergence term, int derivative) {
        List<Differencing> outer = rules;
        rules = model.rules();
        Expr result = differenced(term, derivative);
        rules = outer;
        return result;
    }

    /** A flux with a derivative along its axis lives on faces: two centred differences would not damp a zigzag. */
    private Expr differenced(Divergence term, int derivative) {
        int axis = term.axis();
        boolean staggered = derivative == 0
                || rules.get(axis).hasCuts()
                || !term.walls().isEmpty()
                || (rules.get(axis).hasVolumes() && grid.axis(axis).periodic())
                || (rules.get(axis).closure() != Differencing.Closure.SPECTRAL
                        && Graphs.symbols(term.flux(), Object.class).stream()
                                .anyMatch(symbol -> symbol instanceof Biased
                                        || symbol instanceof Nested
                                        || symbol instanceof Captured
                                        || (symbol instanceof Jet jet && jet.order(axis) > 0)));
        Location location = staggered ? new Location(axis) : Location.NODES;
        Map<Integer, Expr> walls = new TreeMap<>();
        term.walls().forEach((end, flux) -> walls.put(end, atNodes(flux)));
        Element flux = intermediate(
                "flux", new Intermediate(lower(hoister.hoist(term.flux(), location), location), location, walls));
        int given = walls.keySet().stream().mapToInt(end -> 1 << end).sum();
        return new Sample(flux, stencil(new Stencil.Kind(axis, derivative, staggered, false, 0, given))).expr();
    }

    private Expr atNodes(Expr expr) {
        return lower(hoister.hoist(expr, Location.NODES), Location.NODES);
    }

    /** Local Lax-Friedrichs splitting, with the largest speed among the nodes that a face reads. A preconditioner's is of order 1. */
    private Expr captured(Captured term, Location faces) {
        int axis = faces.faceAxis();
        boolean compact = rules.get(axis).closure() == Differencing.Closure.COMPACT;
        int reach = compact ? 1 : 3;
        List<Expr> fluxes = around(atNodes(term.flux()), faces, reach);
        List<Expr> carried = around(atNodes(term.carried().expr()), faces, reach);
        Expr speed = around(speed(term.speed()), faces, reach).stream()
                .reduce(Expr::max)
                .orElseThrow()
                .times(lower(hoister.hoist(term.weight(), faces), faces));
        List<Expr> forward = IntStream.range(0, 2 * reach - 1)
                .mapToObj(k -> fluxes.get(k).plus(speed.times(carried.get(k))))
                .toList();
        List<Expr> backward = IntStream.range(0, 2 * reach - 1)
                .map(k -> 2 * reach - 1 - k)
                .mapToObj(k -> fluxes.get(k).minus(speed.times(carried.get(k))))
                .toList();
        return (compact
                        ? forward.get(0).plus(backward.get(0))
                        : Weno.reconstruct(forward).plus(Weno.reconstruct(backward)))
                .times(0.5);
    }

    private Expr speed(Captured.Speed speed) {
        Expr bound = hoister.hoist(speed.bound(), Location.NODES);
        Stencil next = stencil(new Stencil.Kind(speed.axis(), 0, false, false, 1), Differencing.PICK);
        return IntStream.range(0, speed.between() ? STATES_BETWEEN : 1)
                .mapToObj(k -> lower(
                        Graphs.substitute(
                                bound,
                                Jet.class,
                                jet -> k == 0
                                        ? jet.expr()
                                        : jet.expr()
                                                .plus(new Sample(
                                                                continued(atNodes(jet.expr()), speed.axis(), false),
                                                                next)
                                                        .expr()
                                                        .minus(jet.expr())
                                                        .times((double) k / STATES_BETWEEN))),
                        Location.NODES))
                .reduce(Expr::max)
                .orElseThrow();
    }

    /** The values at the nodes on each side of a face. */
    private List<Expr> around(Expr value, Location faces, int reach) {
        if (value.isConstant()) {
            return Collections.nCopies(2 * reach, value);
        }
        Element field = continued(value, faces.faceAxis(), true);
        return IntStream.rangeClosed(1 - reach, reach)
                .mapToObj(k -> new Sample(
                                field,
                                stencil(new Stencil.Kind(faces.faceAxis(), 0, false, true, k), Differencing.PICK))
                        .expr())
                .toList();
    }

    /** A field with ghosts along an axis. Beyond a wall it goes on with the gentler of its last two slopes, or if not {@code sloping} with none. */
    private Element continued(Expr value, int axis, boolean sloping) {
        Element field = intermediate(sloping ? "nodal" : "level", value);
        for (int end = 0;
                end < 2 && !grid.axis(axis).periodic() && continuations.add(List.of(field, axis, end));
                end++) {
            Side side = Side.of(axis, end);
            IntFunction<Element> inside = depth -> field.offset(depth * side.inward() * field.stride(axis));
            IntFunction<Expr> read = depth -> new Sample(inside.apply(depth), null).expr();
            Expr slope = sloping
                    ? Weno.minmod(
                            read.apply(0).minus(read.apply(1)), read.apply(1).minus(read.apply(2)))
                    : Expr.ZERO;

            preparations.add(new Pass(
                    "ghosts",
                    side.layer(grid, 0),
                    IntStream.rangeClosed(1, 2)
                            .mapToObj(k -> new Kernel.Store(
                                    inside.apply(-k), read.apply(0).plus(slope.times(k))))
                            .toList()));
        }
        return field;
    }

    /** A field that has the measure's value at every node. Its derivatives then follow as those of any other field do. */
    private Element joined(Measure measure) {
        List<Object> key = List.of(measure);
        if (!intermediates.containsKey(key)) {
            List<Differencing> outer = rules;
            rules = model.rules().stream().map(Differencing::forConditions).toList();
            Kernel.Store store = new Kernel.Store(ghosted.field(new Slot(), 0), atNodes(measure.term()));
            rules = outer;
            preparations.add(new Pass(
                    "measure",
                    grid.box(),
                    List.of(store),
                    Reduction.Kind.valueOf(measure.kind().name())));
            intermediates.put(key, store.target());
        }
        return requireNonNull(intermediates.get(key));
    }

    private Element intermediate(String name, Expr value) {
        return intermediate(name, new Intermediate(value, Location.NODES, Map.of()));
    }

    /** The fluxes at the walls go before the first face and after the last. */
    private Element intermediate(String name, Intermediate content) {
        return intermediates.computeIfAbsent(List.of(name, content), unused -> {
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
        return stencil(kind, rules.get(kind.axis()));
    }

    private Stencil stencil(Stencil.Kind kind, Differencing rule) {
        return stencils.computeIfAbsent(new StencilKey(kind, rule), key -> {
            int axis = kind.axis();
            Stencil stencil = new Stencil(kind, grid.axis(axis), rule);
            if (grid.isCut(axis)
                    && !stencil.keepsWithin(
                            grid.block().box().from(axis), grid.block().box().to(axis))) {
                throw new IllegalStateException("a stencil near a wall reads past the ghosts of its block");
            }
            return stencil;
        });
    }
}
