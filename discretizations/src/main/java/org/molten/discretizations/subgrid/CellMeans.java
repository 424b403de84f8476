package org.molten.discretizations.subgrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/**
 * The means of some functions of space around each node or face, in the cells where any has a feature. Elsewhere they are sampled.
 *
 * <p>A point of a cell is shared among the corners by hat functions, which are linear in the resistance where a conductivity
 * jumps. Along a flux, it counts for the cell's face, in proportion to its resistivity: the mean of the conductivity itself is
 * then the harmonic one. The means are kept apart by material: by the values that the given steps take.
 */
final class CellMeans {
    /** A material's share of a control volume, and the mean of each function in it. */
    record Material(Tabulated share, List<Tabulated> means) {}

    /** More materials around one node are rare, and each costs the whole grid an evaluation. The least are left out. */
    private static final int MOST_MATERIALS = 8;
    /** A cell in which a single function changes by less than this share of its size elsewhere needs no quadrature. */
    private static final double FLAT = 1e-13;

    /** At a curved interface, points share a few lines of resistance. The hats are only of first order there anyway. */
    private static final int LINES_ACROSS = 3;

    private final Medium medium;
    private final Grid grid;
    private final List<Place.Function> functions;
    private final List<Place.Function> steps;
    private final @Nullable Conductor flux;
    private final List<Conductor> conductors;
    private final List<Feature> features = new ArrayList<>();
    /** The axes that the means vary along, outermost first; that of the flux is the last. */
    private final int[] axes;

    private final Layout targets;
    /** For each target and material, the share and then the share times each mean. */
    private final Map<Integer, Map<List<Double>, double[]>> sums = new HashMap<>();

    private final Map<Integer, Double> covered = new HashMap<>();

    /** The means vary along the axes of {@code leastMask}, even where these functions do not. */
    CellMeans(Medium medium, List<Expr> functions, List<Expr> steps, @Nullable Conductor flux, int leastMask) {
        this.medium = medium;
        this.flux = flux;
        grid = medium.features().grid;
        this.functions = functions.stream().map(Place.Function::new).toList();
        this.steps = steps.stream().map(Place.Function::new).toList();
        conductors = medium.conductors().stream()
                .filter(conductor -> !isAlongFlux(conductor.axis))
                .toList();
        functions.forEach(function -> features.addAll(medium.features().in(function)));
        conductors.forEach(conductor -> features.addAll(conductor.features));
        if (flux != null) {
            features.addAll(flux.features);
        }
        int mask = IntStream.concat(
                        functions.stream().mapToInt(Known::maskOf),
                        features.stream().mapToInt(feature -> feature.mask))
                .reduce(leastMask, (a, b) -> a | b);
        axes = IntStream.range(0, Box.AXES)
                .filter(axis -> (mask & 1 << axis) != 0)
                .boxed()
                .sorted(Comparator.comparing(this::isAlongFlux))
                .mapToInt(Integer::intValue)
                .toArray();
        Box own = Box.of();
        for (int axis : axes) {
            own = own.with(
                    axis,
                    grid.block().box().from(axis),
                    Math.min(grid.block().box().to(axis), points(axis).length));
        }
        targets = Layout.of(own);
    }

    private boolean isAlongFlux(int axis) {
        return flux != null && flux.axis == axis;
    }

    private double[] points(int axis) {
        return grid.axis(axis).points(isAlongFlux(axis));
    }

    List<Material> materials() {
        List<Box> cells = markedCells();
        boolean single = functions.size() == 1 && steps.isEmpty() && flux == null;
        double size = !single
                ? 0
                : cells.stream()
                        .mapToDouble(cell -> functions.get(0).over(space(cell)).magnitude())
                        .filter(Double::isFinite)
                        .max()
                        .orElse(0);
        for (Box cell : cells.stream().filter(this::touchesBlock).toList()) {
            Interval[] box = space(cell);
            // The node at the end of a periodic axis is the first again, and may be of another material.
            boolean wraps = Arrays.stream(axes)
                    .anyMatch(axis -> cell.to(axis) == grid.axis(axis).size());
            if (!single
                    || wraps
                    || !(functions.get(0).over(box).width() <= FLAT * size)
                    || conductors.stream()
                            .flatMap(conductor -> conductor.features.stream())
                            .anyMatch(feature -> feature.change(box) > Features.TAIL)) {
                new Cell(cell, box).integrate();
            }
        }
        covered.forEach((target, share) -> {
            double[] point = place(target);
            if (share < 1 - FLAT) {
                add(sumsOf(target, label(point)), 1 - share, values(point));
            }
        });
        return tabulate();
    }

    private boolean touchesBlock(Box cell) {
        Box own = targets.box();
        return Arrays.stream(axes)
                .allMatch(axis -> IntStream.of(
                                cell.from(axis), cell.to(axis) % grid.axis(axis).size())
                        .anyMatch(node -> node >= own.from(axis) && node < own.to(axis)));
    }

    private List<Box> markedCells() {
        Box all = Place.cells(grid);
        Layout layout = Layout.of(Box.of(Layout.eachAxis(axis -> targets.box().size(axis) == 1 ? 1 : all.size(axis))));
        BitSet marked = new BitSet();
        for (Feature feature : new LinkedHashSet<>(features)) {
            for (Box cells : feature.cells) {
                Box own = cells;
                for (int axis = 0; axis < Box.AXES; axis++) {
                    own = own.within(axis, 0, layout.box().size(axis));
                }
                layout.forEach(own, marked::set);
            }
        }
        return marked.stream()
                .mapToObj(layout::point)
                .map(at -> all.layer(0, at[0]).layer(1, at[1]).layer(2, at[2]))
                .toList();
    }

    /** Along an axis that the means do not vary with, any point serves. */
    private Interval[] space(Box cell) {
        Interval[] box = Place.of(grid, cell);
        Arrays.setAll(
                box,
                axis -> targets.box().size(axis) > 1
                        ? box[axis]
                        : Interval.of(
                                grid.axis(axis).nodes()[0] + grid.axis(axis).length() / 2));
        return box;
    }

    private double[] place(int target) {
        double[] point = new double[Box.AXES];
        Arrays.setAll(point, axis -> points(axis)[targets.position(target, axis)]);
        return point;
    }

    private List<Double> label(double[] point) {
        return steps.isEmpty()
                ? List.of()
                : steps.stream().map(step -> step.at(point) + 0.0).toList();
    }

    private double[] values(double[] point) {
        double[] values = new double[1 + functions.size()];
        Arrays.setAll(values, k -> k == 0 ? 1 : functions.get(k - 1).at(point));
        return values;
    }

    private double[] sumsOf(int target, List<Double> label) {
        return sums.computeIfAbsent(target, unused -> new LinkedHashMap<>())
                .computeIfAbsent(label, unused -> new double[1 + functions.size()]);
    }

    private static void add(double[] sum, double weight, double[] values) {
        for (int k = 0; k < sum.length && weight != 0; k++) {
            sum[k] += weight * values[k];
        }
    }

    private List<Material> tabulate() {
        int count = Math.min(MOST_MATERIALS, (int) grid.ranks()
                .greatest(sums.values().stream().mapToInt(Map::size).max().orElse(1)));
        double[][][] tables = new double[count][1 + functions.size()][targets.length()];
        for (int target = 0; target < targets.length(); target++) {
            List<double[]> present = sums.containsKey(target)
                    ? sums.get(target).values().stream()
                            .filter(sum -> sum[0] != 0)
                            .sorted(Comparator.comparingDouble(sum -> -sum[0]))
                            .toList()
                    : List.of();
            present = present.isEmpty() ? List.<double[]>of(values(place(target))) : present;
            for (int m = 0; m < count; m++) {
                // A material that is absent has no share, and the values of the first, which are safe to compute with.
                double[] sum = present.get(m < present.size() ? m : 0);
                tables[m][0][target] = m < present.size() ? sum[0] : 0;
                for (int k = 1; k < sum.length; k++) {
                    tables[m][k][target] = sum[k] / sum[0];
                }
            }
        }
        return Arrays.stream(tables)
                .map(table -> new Material(
                        new Tabulated(targets, table[0]),
                        Arrays.stream(table)
                                .skip(1)
                                .map(values -> new Tabulated(targets, values))
                                .toList()))
                .toList();
    }

    /** One cell's part in the sums of its corners. Bit k of a corner's number is set at the upper end of the k-th axis. */
    private final class Cell {
        private final Box cell;
        private final Interval[] box;
        private final List<Feature> active;
        private final boolean curved;
        private final int sharedAxes =
                (int) Arrays.stream(axes).filter(axis -> !isAlongFlux(axis)).count();
        private final double[] lowerShares = new double[sharedAxes];
        private final Map<List<Double>, double[][]> own = new LinkedHashMap<>();

        Cell(Box cell, Interval[] box) {
            this.cell = cell;
            this.box = box;
            active = features.stream()
                    .distinct()
                    .filter(feature -> feature.change(box) > Features.TAIL)
                    .toList();
            curved = active.stream().anyMatch(feature -> Integer.bitCount(feature.mask) > 1);
            Arrays.setAll(lowerShares, k -> medium.volumes().get(axes[k]).lowerShare(cell.from(axes[k])));
        }

        void integrate() {
            integrate(0, box, 1);
            for (int corner = 0; corner < 1 << sharedAxes; corner++) {
                int[] node = Layout.eachAxis(cell::from);
                double volume = 1;
                double nominal = 1;
                for (int k = 0; k < sharedAxes; k++) {
                    int axis = axes[k];
                    int upper = corner >> k & 1;
                    node[axis] = (node[axis] + upper) % grid.axis(axis).size();
                    volume *= medium.volumes().get(axis).size(node[axis]);
                    nominal *= box[axis].width() * (upper == 0 ? lowerShares[k] : 1 - lowerShares[k]);
                }
                if (!targets.box().contains(node)) {
                    continue;
                }
                int target = targets.index(node);
                covered.merge(target, nominal / volume, Double::sum);
                for (Map.Entry<List<Double>, double[][]> material : own.entrySet()) {
                    add(sumsOf(target, material.getKey()), 1 / volume, material.getValue()[corner]);
                }
            }
        }

        private void integrate(int depth, Interval[] part, double weight) {
            if (depth == axes.length) {
                visit(Place.middle(part), weight);
                return;
            }
            int axis = axes[depth];
            Quadrature rule = Quadrature.along(axis, part, active);
            double[] weights = rule.weights().clone();
            if (flux != null && flux.axis == axis) {
                for (int k = 0; k < weights.length; k++) {
                    weights[k] *= flux.resistivity(Place.middle(part), rule.points()[k]);
                }
                double resistance = Arrays.stream(weights).sum();
                Arrays.setAll(weights, k -> weights[k] / resistance);
            }
            for (int k = 0; k < weights.length; k++) {
                integrate(depth + 1, Place.with(part, axis, Interval.of(rule.points()[k])), weight * weights[k]);
            }
        }

        private void visit(double[] point, double weight) {
            double[] values = values(point);
            double[][] corners =
                    own.computeIfAbsent(label(point), unused -> new double[1 << sharedAxes][values.length]);
            if (flux != null) {
                // A line of flux is shared as a whole, or its resistances would no longer be in series.
                point[flux.axis] = box[flux.axis].middle();
            }
            double[] uppers = new double[sharedAxes];
            Arrays.setAll(uppers, k -> upperShare(k, point));
            for (int corner = 0; corner < corners.length; corner++) {
                double share = weight;
                for (int k = 0; k < sharedAxes; k++) {
                    share *= (corner >> k & 1) == 0 ? 1 - uppers[k] : uppers[k];
                }
                add(corners[corner], share, values);
            }
        }

        private double[] onLattice(double[] point, int along) {
            double[] near = point.clone();
            for (int axis : axes) {
                double gap = box[axis].width() / LINES_ACROSS;
                near[axis] = axis == along
                        ? point[axis]
                        : box[axis].low() + gap * (Math.floor((point[axis] - box[axis].low()) / gap) + 0.5);
            }
            return near;
        }

        /** The hat is bent so that a uniform cell is shared as the control volumes share it. */
        private double upperShare(int k, double[] point) {
            Interval span = box[axes[k]];
            double share = (point[axes[k]] - span.low()) / span.width();
            for (Conductor conductor : conductors) {
                share = conductor.axis == axes[k]
                        ? conductor.upperShare(curved ? onLattice(point, axes[k]) : point, span)
                        : share;
            }
            return share + (3 - 6 * lowerShares[k]) * share * (1 - share);
        }
    }
}
