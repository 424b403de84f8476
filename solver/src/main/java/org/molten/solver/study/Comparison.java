package org.molten.solver.study;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Interval;
import org.molten.solver.Frame;
import org.molten.solver.nonlinear.Diagnosis;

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
    private final boolean pointSources;

    Comparison(Frame one, Frame other, boolean pointSources) {
        boolean ordered = one.grid().size() <= other.grid().size();
        coarse = ordered ? one : other;
        fine = ordered ? other : one;
        this.pointSources = pointSources;
        fronts = hasFronts(fine);
    }

    static boolean hasFronts(Frame frame) {
        return frame.plan().time().averagesError();
    }

    Difference of(String unknown) {
        Difference worst = new Difference(-1, "", 0, 0, 0);
        for (int part = 0; part < coarse.starts(unknown).length; part++) {
            double[] atNodes = new double[2];
            double[] gaps = gaps(coarse, fine, unknown, part, atNodes);
            int node = Diagnosis.worst(gaps, 0, gaps.length);
            worst = new Difference(
                    Math.max(worst.largest, gaps[node]),
                    gaps[node] > worst.largest ? coarse.grid().describe(node) : worst.place,
                    Math.max(worst.plain, atNodes[0]),
                    Math.max(worst.mean, atNodes[1]),
                    Math.max(
                            worst.between,
                            Arrays.stream(gaps(fine, coarse, unknown, part, new double[2]))
                                    .max()
                                    .orElseThrow()));
        }
        return worst;
    }

    /** At each of one frame's nodes, how far either solution lies outside the values that the other takes within the allowance. {@code plain} gets the largest and the mean difference. */
    private double[] gaps(Frame here, Frame there, String unknown, int part, double[] plain) {
        Grid grid = here.grid();
        int start = here.starts(unknown)[part];
        double[] own = Arrays.copyOfRange(here.state(), start, start + grid.size());
        double[] other = there.plan().functions().onGrid(there.state(), there.starts(unknown)[part], grid);
        double[] gaps = new double[own.length];
        Arrays.setAll(gaps, node -> Math.abs(own[node] - other[node]));
        plain[0] = Arrays.stream(gaps).max().orElseThrow();
        plain[1] = here.plan().functions().mean(gaps, 0);
        int fineStart = fine.starts(unknown)[part];
        DoubleSummaryStatistics range = Arrays.stream(
                        fine.state(), fineStart, fineStart + fine.grid().size())
                .summaryStatistics();
        // A jump in an equation lasts. One in the initial values alone earns no more than its own smearing.
        boolean lasting = !fronts && fine.plan().model().rules().stream().anyMatch(Differencing::hasCuts);
        boolean always = fine.plan().model().capturesShocks() || (lasting && grid.dimensions() > 1);
        List<Marks> marks = IntStream.range(0, grid.dimensions())
                .mapToObj(axis -> marks(grid, axis))
                .toList();
        double sure = 0;
        for (int node = 0; node < gaps.length; node++) {
            // An allowance only lessens a gap, so one that cannot be the largest needs none.
            if (gaps[node] > sure) {
                Box near = allowance(grid, marks, grid.layout().point(node));
                Interval ownNear = values(own, grid, near);
                Interval otherNear = values(other, grid, near);
                // Between the nodes, a kink or a peak at a jump in the data is cut off on any grid.
                boolean cutOff = lasting && here.equals(fine) && near.size() > 1;
                gaps[node] = near.size() == 0 || cutOff
                        ? 0
                        : !always
                                        && !jumps(
                                                fineStart,
                                                grid,
                                                near,
                                                fronts
                                                        ? range.getMax() - range.getMin()
                                                        : ownNear.hull(otherNear)
                                                                .width())
                                ? gaps[node]
                                : Math.max(outside(own[node], otherNear), outside(other[node], ownNear));
                sure = Math.max(sure, gaps[node]);
            }
        }
        return gaps;
    }

    /** Whether the finer solution has most of a change within one cell, somewhere in a box of a grid's nodes. */
    private boolean jumps(int start, Grid grid, Box near, double change) {
        Layout layout = fine.grid().layout();
        Box box = layout.box();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            double ratio = (double) fine.grid().axis(axis).faces().length
                    / grid.axis(axis).faces().length;
            box = box.within(axis, (int) (near.from(axis) * ratio), (int) ((near.to(axis) - 1) * ratio) + 2);
        }
        DoubleSummaryStatistics steps = new DoubleSummaryStatistics();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            int stride = layout.stride(axis);
            layout.forEach(
                    box.within(axis, 0, box.to(axis) - 1),
                    node -> steps.accept(Math.abs(fine.state()[start + node + stride] - fine.state()[start + node])));
        }
        return steps.getMax() > JUMPING * change;
    }

    private static double outside(double value, Interval values) {
        return Math.max(0, Math.max(value - values.high(), values.low() - value));
    }

    private static Interval values(double[] values, Grid grid, Box box) {
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        Layout offsets = Layout.of(Box.of(Layout.eachAxis(box::size)));
        for (int k = 0; k < offsets.length(); k++) {
            int[] point = offsets.point(k);
            seen.accept(values[
                    grid.layout()
                            .index(Layout.eachAxis(axis -> Math.floorMod(
                                    box.from(axis) + point[axis],
                                    grid.axis(axis).size())))]);
        }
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
        coarse.plan().jumps().get(axis).stream()
                .forEach(cell -> marks.jumps.set(
                        Math.max(0, (int) (cell * ratio) - reach), (int) ((cell + 1) * ratio) + reach + 1));
        return marks;
    }

    /** The nodes whose values may stand for a node's own. There are none where the solution may be singular. */
    private Box allowance(Grid grid, List<Marks> marks, int[] point) {
        long walls = IntStream.range(0, marks.size())
                .filter(axis -> marks.get(axis).walls.get(point[axis]))
                .count();
        long singular = IntStream.range(0, marks.size())
                .filter(axis -> marks.get(axis).walls.get(point[axis])
                        || (pointSources && marks.get(axis).jumps.get(point[axis])))
                .count();
        // A shock that has just met a wall on one grid, and not yet on the other, differs by its whole reflection.
        singular += fine.plan().model().capturesShocks() ? walls : 0;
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
}
