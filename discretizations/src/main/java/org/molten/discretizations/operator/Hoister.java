package org.molten.discretizations.operator;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Moving;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Noise;
import org.molten.discretizations.language.Parameter;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * Moves each factor that does not depend on the solution into an array over just the coordinates that it has: one in
 * space alone is computed once per run, one in t once per stage, one in x and t once per stage and grid line.
 */
final class Hoister {
    /** A mask has a bit for each coordinate that a value depends on, and one for the solution. */
    private static final int TIME = Coordinate.T.mask();

    private static final int STATE = Coordinate.SOLUTION;

    /** Arithmetic that is cheaper to repeat than to read from an array as large as the grid. */
    private static final int CHEAP = 8;

    private record Tier(int mask, Location location) {}

    private record Stored(Slot array, Map<Expr, Element> elements) {}

    private record Part(Expr expr, int mask, int cost) {}

    private final Grid grid;
    private final Device device;
    private final Scalar time;
    private final Workspace workspace;
    private final Map<Tier, Stored> tiers =
            new TreeMap<>(Comparator.comparingInt(Tier::mask).thenComparingInt(tier -> tier.location.faceAxis()));

    private final Map<Parameter.Live, Double> parameters = new HashMap<>();
    private final Map<Moving, Buffer> moving = new LinkedHashMap<>();
    private final Map<Noise, Tabulated> noises = new HashMap<>();

    Hoister(Grid grid, Device device, Scalar time, Workspace workspace) {
        this.grid = grid;
        this.device = device;
        this.time = time;
        this.workspace = workspace;
    }

    Expr read(Known symbol, Location location) {
        if (symbol instanceof Tabulated table) {
            return table.on(device);
        }
        if (symbol instanceof Moving shape) {
            Tabulated table = shape.at(Double.NaN);
            return table.in(moving.computeIfAbsent(shape, unused -> device.doubles(table.values().length)));
        }
        if (symbol instanceof Parameter.Live parameter) {
            parameters.putIfAbsent(parameter, Double.NaN);
            return parameter.value().expr();
        }
        if (symbol instanceof Noise noise) {
            return read(
                    noises.computeIfAbsent(
                            noise,
                            unused -> new Tabulated(
                                    grid.block(),
                                    IntStream.range(0, grid.block().length())
                                            .map(grid::indexAt)
                                            .mapToDouble(noise::at)
                                            .toArray())),
                    location);
        }
        if (symbol == Coordinate.T) {
            return time.expr();
        }
        int axis = ((Coordinate) symbol).index();
        return device.constant(location.points(grid, axis)).along(axis).get();
    }

    /** Whether an event has changed a number since the last call, so that the coefficients must be computed again. */
    boolean takesNewParameters() {
        boolean changed = !parameters.isEmpty()
                && parameters.entrySet().stream()
                        .anyMatch(known -> known.getKey().value().get() != known.getValue());
        if (changed) {
            parameters.replaceAll((parameter, old) -> parameter.value().get());
        }
        return changed;
    }

    Expr hoist(Expr root, Location location) {
        Map<Expr, Part> parts = Graphs.fold(List.of(root), (node, operands) -> {
            if (node.data() instanceof Known known) {
                return new Part(read(known, location), known.mask(), 0);
            }
            int mask = operands.stream().mapToInt(Part::mask).reduce(node.op() == Op.LEAF ? STATE : 0, (a, b) -> a | b);
            List<Part> kept = operands.stream()
                    .map(part -> (mask & STATE) != 0 || part.mask != mask ? store(part, location) : part)
                    .toList();
            int cost = operands.isEmpty()
                    ? 0
                    : (node.op().isCostly() ? CHEAP + 1 : 1)
                            + kept.stream().mapToInt(Part::cost).sum();
            return new Part(node.with(kept.stream().map(Part::expr).toList()), mask, Math.min(cost, CHEAP + 1));
        });
        return store(requireNonNull(parts.get(root)), location).expr;
    }

    private Part store(Part part, Location location) {
        int space = (1 << grid.dimensions()) - 1;
        int affordable = (part.mask & space) != space ? 0 : (part.mask & TIME) != 0 ? CHEAP : 1;
        if ((part.mask & STATE) != 0 || part.cost <= affordable) {
            return part;
        }
        boolean staggered = location.faceAxis() >= 0 && has(part.mask, location.faceAxis());
        Tier tier = new Tier(part.mask, staggered ? location : Location.NODES);
        Element element = (part.mask & TIME) == 0
                ? workspace.coefficient(part.expr, tier.location, () -> place(part, tier))
                : place(part, tier);
        return new Part(element.get(), part.mask, 0);
    }

    private Element place(Part part, Tier tier) {
        Stored stored = tiers.computeIfAbsent(tier, unused -> new Stored(new Slot(), new LinkedHashMap<>()));
        Element element = Layout.of(box(tier)).field(stored.array, stored.elements.size());
        for (int axis = 0; axis < Box.AXES; axis++) {
            element = has(tier.mask, axis) ? element : element.pinned(axis, 0);
        }
        return requireNonNullElse(stored.elements.putIfAbsent(part.expr, element), element);
    }

    private static boolean has(int mask, int axis) {
        return (mask & 1 << axis) != 0;
    }

    private Box box(Tier tier) {
        Box box = grid.own(tier.location.box(grid));
        for (int axis = 0; axis < Box.AXES; axis++) {
            box = has(tier.mask, axis) ? box : box.layer(axis, 0);
        }
        return box;
    }

    /** Computes what is constant in time, and returns the launch that computes the rest. Smaller masks come first. */
    Launch compile() {
        Batch timed = new Batch(device);
        moving.forEach((shape, array) ->
                timed.add(() -> device.upload(shape.at(time.get()).values(), array)));
        tiers.forEach((tier, stored) -> {
            stored.array.set(device.doubles(stored.elements.size() * box(tier).size()));
            List<Kernel.Store> stores = stored.elements.entrySet().stream()
                    .map(entry -> new Kernel.Store(entry.getValue(), entry.getKey()))
                    .toList();
            Pass pass = new Pass("coefficients", box(tier), stores);
            if ((tier.mask & TIME) == 0) {
                pass.compile(pass.box(), device, false).run();
            } else {
                timed.add(Task.independent(pass.tasks(pass.box(), timed, true)));
            }
        });
        return timed.compile();
    }
}
