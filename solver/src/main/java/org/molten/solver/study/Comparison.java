package org.molten.solver.study;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.PointSources;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Patch;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Interval;
import org.molten.solver.Frame;

/** Compares solutions of one problem on two grids. Where no grid could do better, as at a shock or in a corner, it makes allowance. */
final class Comparison {
    /**
     * How one unknown differs. At the coarser grid's nodes, {@code largest} is the most, which is at {@code place}, and {@code plain} is that with no
     * allowance. {@code between} is the most at the finer grid's nodes, and so has the error of interpolation in it.
     */
    record Difference(double largest, String place, double plain, double mean, double between) {}

    /** A shock is smeared over this many cells of the coarser grid, to each side. */
    private static final int FRONT = 4;

    /** Likewise a jump in the data, or the singularity in a corner. */
    private static final int JUMP = 3;

    /** No allowance spans more than this share of an axis, or a small grid would have nothing left to compare. */
    private static final double WIDEST = 0.08;

    /** Other than at a shock, a solution jumps if one cell has this share of the change nearby; at a front of diffusion, of its whole range. */
    private static final double JUMPING = 0.4;

    private final Frame coarse;
    private final Frame fine;
    private final boolean fronts;
    private final PointSources sources;
    private final Map<Integer, double[]> metrics = new HashMap<>();

    Comparison(Frame one, Frame other) {
        boolean ordered = one.grid().size() <= other.grid().size();
        coarse = ordered ? one : other;
        fine = ordered ? other : one;
        sources = coarse.plan().space().sources();
        fronts = hasFronts(fine);
    }

    static boolean hasFronts(Frame frame) {
        return frame.plan().time().averagesError();
    }

    Difference of(String unknown) {
        Difference worst = new Difference(-1, "", 0, 0, 0);
        for (int part = 0; part < coarse.starts(unknown).length; part++) {
            double[] atNodes = new double[2];
            Field gaps = gaps(coarse, fine, unknown, part, atNodes);
            int node = gaps.peak(gap -> gap);
            double largest = gaps.at(node);
            worst = new Difference(
                    Math.max(worst.largest, largest),
                    largest > worst.largest ? coarse.grid().describe(node) : worst.place,
                    Math.max(worst.plain, atNodes[0]),
                    Math.max(worst.mean, atNodes[1]),
                    Math.max(
                            worst.between,
                            gaps(fine, coarse, unknown, part, new double[2])
                                    .range()
                                    .high()));
        }
        return worst;
    }

    /** At each of one frame's nodes, how far either solution lies outside the values that the other takes within the allowance. {@code plain} gets the largest and the mean difference. */
    private Field gaps(Frame here, Frame there, String unknown, int part, double[] plain) {
        Grid grid = here.grid();
        Field own = here.parts(unknown).get(part);
        Field other =
                new Field(grid, there.plan().functions().onGrid(there.state(), there.starts(unknown)[part], grid), 0);
        double[] gaps = new double[grid.block().length()];
        Arrays.setAll(gaps, place -> Math.abs(own.own(place) - other.own(place)));
        Field result = new Field(grid, gaps, 0);
        plain[0] = result.range().high();
        plain[1] = here.plan().functions().mean(gaps, 0);
        Field finer = fine.parts(unknown).get(part);
        double range = finer.range().width();
        // A jump in an equation lasts. One in the initial values alone earns no more than its own smearing.
        boolean lasting = !fronts
                && (fine.plan().model().structure().jumps().contains(true)
                        || IntStream.range(0, grid.dimensions())
                                .anyMatch(axis -> sources.along(axis, coarse.t()).length > 0));
        boolean always = fine.plan().model().structure().shocks() || (lasting && grid.dimensions() > 1);
        List<Marks> marks = IntStream.range(0, grid.dimensions())
                .mapToObj(axis -> marks(grid, axis))
                .toList();
        // Across flat layers, diffusion leaves the nodes' own values as accurate as any others.
        int[] layered = IntStream.range(0, marks.size())
                .filter(axis -> !marks.get(axis).jumps.isEmpty())
                .toArray();
        int across = lasting
                        && layered.length == 1
                        && fine.plan().model().structure().diffusive()
                        && fine.plan().model().structure().jumps().get(layered[0])
                ? layered[0]
                : -1;
        Box reached = grid.block().box();
        for (int axis = 0; axis < marks.size(); axis++) {
            reached = reached.grown(axis, marks.get(axis).reach);
        }
        Patch ownPatch = own.over(reached);
        Patch otherPatch = other.over(reached);
        Patch finePatch = finer.over(onFinerGrid(grid, reached));
        BitSet singular = aroundPoints(grid);
        double sure = 0;
        for (int place = 0; place < gaps.length; place++) {
            // An allowance only lessens a gap, so one that cannot be the largest needs none.
            int[] point = gaps[place] > sure ? grid.block().point(place) : null;
            if (point != null
                    && across >= 0
                    && here.equals(coarse)
                    && !singular.get(grid.indexAt(place))
                    && IntStream.range(0, marks.size())
                            .noneMatch(axis ->
                                    axis != across && marks.get(axis).walls.get(point[axis]))) {
                sure = gaps[place];
            } else if (point != null) {
                Box near = singular.get(grid.indexAt(place)) ? Box.of(0) : allowance(grid, marks, point);
                Interval ownNear = values(ownPatch, near);
                Interval otherNear = values(otherPatch, near);
                // Between the nodes, a kink or a peak at a jump in the data is cut off on any grid.
                boolean cutOff = lasting && here.equals(fine) && near.size() > 1;
                gaps[place] = near.size() == 0 || cutOff
                        ? 0
                        : !always
                                        && !jumps(
                                                finePatch,
                                                onFinerGrid(grid, near),
                                                fronts
                                                        ? range
                                                        : ownNear.hull(otherNear)
                                                                .width())
                                ? gaps[place]
                                : Math.max(outside(own.own(place), otherNear), outside(other.own(place), ownNear));
                sure = Math.max(sure, gaps[place]);
            }
        }
        return result;
    }

    /** The finer grid's nodes that cover a box of a grid's. */
    private Box onFinerGrid(Grid grid, Box near) {
        Box box = fine.grid().box();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            double ratio = (double) fine.grid().axis(axis).faces().length
                    / grid.axis(axis).faces().length;
            box = box.within(axis, (int) (near.from(axis) * ratio), (int) ((near.to(axis) - 1) * ratio) + 2);
        }
        return box;
    }

    /** Whether the finer solution has most of a change within one cell, somewhere in a box of its nodes. */
    private boolean jumps(Patch values, Box box, double change) {
        Layout layout = fine.grid().layout();
        DoubleSummaryStatistics steps = new DoubleSummaryStatistics();
        for (int axis = 0; axis < fine.grid().dimensions(); axis++) {
            int stride = layout.stride(axis);
            layout.forEach(
                    box.within(axis, 0, box.to(axis) - 1),
                    node -> steps.accept(Math.abs(values.applyAsDouble(node + stride) - values.applyAsDouble(node))));
        }
        return steps.getMax() > JUMPING * change;
    }

    private static double outside(double value, Interval values) {
        return Math.max(0, Math.max(value - values.high(), values.low() - value));
    }

    private static Interval values(Patch values, Box box) {
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        Layout.forEachPoint(box, (i, j, k) -> seen.accept(values.at(i, j, k)));
        return new Interval(seen.getMin(), seen.getMax());
    }

    /** The nodes of an axis that are near a wall and near a jump, and how many cells an allowance spans to each side. */
    private record Marks(BitSet walls, BitSet jumps, int reach) {}

    private Marks marks(Grid grid, int axis) {
        Axis along = grid.axis(axis);
        double ratio = (double) along.faces().length / coarse.grid().axis(axis).faces().length;
        double most = WIDEST * along.faces().length;
        int reach = (int) Math.ceil(Math.min(most, JUMP * ratio));
        Marks marks =
                new Marks(new BitSet(), new BitSet(), (int) Math.ceil(Math.min(most, (fronts ? FRONT : JUMP) * ratio)));
        if (!along.periodic()) {
            marks.walls.set(0, reach + 1);
            marks.walls.set(Math.max(0, along.size() - 1 - reach), along.size());
        }
        BitSet cells = (BitSet) coarse.plan().space().jumps().get(axis).clone();
        Arrays.stream(sources.arePoints() ? new double[0] : sources.along(axis, coarse.t()))
                .forEach(x -> cells.set(coarse.grid().axis(axis).cellAt(x)));
        cells.stream()
                .forEach(cell -> marks.jumps.set(
                        Math.max(0, (int) (cell * ratio) - reach), (int) ((cell + 1) * ratio) + reach + 1));
        return marks;
    }

    /** The nodes whose values may stand for a node's own. There are none where the solution may be singular. */
    private Box allowance(Grid grid, List<Marks> marks, int[] point) {
        long walls = IntStream.range(0, marks.size())
                .filter(axis -> marks.get(axis).walls.get(point[axis]))
                .count();

        // A shock that has just met a wall on one grid, and not yet on the other, differs by its whole reflection.
        long singular = fine.plan().model().structure().shocks() ? 2 * walls : walls;
        Box box = Box.of(singular > 1 ? 0 : 1);
        for (int axis = 0; axis < marks.size() && singular < 2; axis++) {
            Marks own = marks.get(axis);
            boolean alongWall = walls > 0 && !own.walls.get(point[axis]) && !own.jumps.isEmpty();
            int reach = fronts || alongWall || own.jumps.get(point[axis]) ? own.reach : 0;
            box = box.with(axis, point[axis] - reach, point[axis] + reach + 1);
            box = grid.axis(axis).periodic()
                    ? box
                    : box.within(axis, 0, grid.axis(axis).size());
        }
        return box;
    }

    /** The nodes near a source that is a point, all along its track: within a few of the coarser grid's shortest cells, by the diffusion's own measure. */
    private BitSet aroundPoints(Grid grid) {
        BitSet near = new BitSet();
        for (double t : sources.arePoints() ? sources.track(coarse.t()) : new double[0]) {
            List<double[]> points = List.of(new double[0]);
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                double[] places = sources.along(axis, t);
                points = points.stream()
                        .flatMap(point -> Arrays.stream(places.length == 0 ? new double[] {Double.NaN} : places)
                                .mapToObj(x -> DoubleStream.concat(Arrays.stream(point), DoubleStream.of(x))
                                        .toArray()))
                        .toList();
            }
            points.forEach(point -> mark(grid, point, near));
        }
        return near;
    }

    /** A coordinate that is NaN stands for the whole axis. */
    private void mark(Grid grid, double[] point, BitSet near) {
        Grid wide = coarse.grid();
        int[] cell = Layout.eachAxis(axis -> axis >= point.length || Double.isNaN(point[axis])
                ? 0
                : wide.axis(axis).cellAt(point[axis]));
        double[] widths = IntStream.range(0, point.length)
                .mapToDouble(axis -> wide.axis(axis).position(cell[axis] + 1, false)
                        - wide.axis(axis).position(cell[axis], false))
                .toArray();
        double[] metric = metrics.computeIfAbsent(
                wide.layout().index(cell),
                node -> IntStream.range(0, point.length)
                        .mapToDouble(axis -> sources.metric(axis, node))
                        .toArray());
        double shortest = IntStream.range(0, point.length)
                .filter(axis -> !Double.isNaN(point[axis]))
                .mapToDouble(axis -> widths[axis] / metric[axis])
                .min()
                .orElseThrow();
        Box box = grid.box();
        for (int axis = 0; axis < point.length; axis++) {
            double reach = JUMP * shortest * metric[axis];
            box = Double.isNaN(point[axis])
                    ? box
                    : box.within(
                            axis,
                            grid.axis(axis).cellAt(point[axis] - reach),
                            grid.axis(axis).cellAt(point[axis] + reach) + 2);
        }
        grid.layout().forEach(box, near::set);
    }
}
