package org.molten.discretizations.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * Moves each factor that does not depend on the solution into an array over just the coordinates that it has: one in
 * space alone is computed once per run, one in t once per stage, one in x and t once per stage and grid line.
 */
final class Hoister {
    private static final int X = 1;
    private static final int Y = 2;
    private static final int TIME = 4;
    private static final int STATE = 8;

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
            new TreeMap<>(Comparator.comparingInt(Tier::mask).thenComparing(Tier::location));

    Hoister(Grid grid, Device device, Scalar time, Workspace workspace) {
        this.grid = grid;
        this.device = device;
        this.time = time;
        this.workspace = workspace;
    }

    Expr coordinate(Coordinate variable, Location location) {
        if (variable == Coordinate.T) {
            return time.expr();
        }
        int axis = variable.index();
        return new Element(device.constant(location.points(grid, axis)), 1 - axis, axis, 0, 0).get();
    }

    Expr hoist(Expr root, Location location) {
        Map<Expr, Part> parts = Graphs.fold(List.of(root), (node, operands) -> {
            if (node.data() instanceof Coordinate variable) {
                return new Part(coordinate(variable, location), 1 << variable.index(), 0);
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
        boolean staggered =
                ((part.mask & X) != 0 && location.isFaces(0)) || ((part.mask & Y) != 0 && location.isFaces(1));
        Tier tier = new Tier(part.mask, staggered ? location : Location.NODES);
        Element element = (part.mask & TIME) == 0
                ? workspace.coefficient(part.expr, tier.location, () -> place(part, tier))
                : place(part, tier);
        return new Part(element.get(), part.mask, 0);
    }

    private Element place(Part part, Tier tier) {
        Stored stored = tiers.computeIfAbsent(tier, unused -> new Stored(new Slot(), new LinkedHashMap<>()));
        Box box = box(tier);
        int base = Math.toIntExact(stored.elements.size() * box.size());
        return stored.elements.computeIfAbsent(
                part.expr,
                unused -> new Element(stored.array, part.mask & X, (part.mask & Y) != 0 ? box.width() : 0, base, 0));
    }

    private Box box(Tier tier) {
        Box all = tier.location.box(grid);
        return Box.of((tier.mask & X) != 0 ? all.width() : 1, (tier.mask & Y) != 0 ? all.height() : 1);
    }

    /** Computes what is constant in time, and returns the launch that computes the rest. Smaller masks come first. */
    Launch compile() {
        List<Launch> timed = new ArrayList<>();
        tiers.forEach((tier, stored) -> {
            stored.array.set(device.doubles(stored.elements.size() * box(tier).size()));
            List<Kernel.Store> stores = stored.elements.entrySet().stream()
                    .map(entry -> new Kernel.Store(entry.getValue(), entry.getKey()))
                    .toList();
            Launch launch = new Pass("coefficients", box(tier), stores).compile(device, (tier.mask & TIME) != 0);
            if ((tier.mask & TIME) == 0) {
                launch.run();
            } else {
                timed.add(launch);
            }
        });
        return Launch.sequence(timed);
    }
}
