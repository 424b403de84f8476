package org.molten.solver.linear.multigrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Halo;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Span;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.assembly.Prober;

/**
 * Moves vectors between a multigrid level and the next coarser: by linear interpolation P, and back by its transpose R.
 * The coarse couplings are those of the Galerkin product R·K·P, found by probing it.
 *
 * <p>In 3D, axes that no mixed derivative links are probed apart, each with a probe that is constant along the others. That sums
 * the product's diagonal neighbours into the axial ones, so a stencil of seven points stays one, and does not grow to 27.
 * In 2D the whole product has only nine, and saves a tenth of the cycles.
 */
final class LevelTransfer {
    private final Level fine;
    private final Level coarse;
    private final Coarser coarser;
    private final List<Coarsening> axes;

    /** Each group is a set of linked axes, as bits. */
    private final int[] groups;

    LevelTransfer(Level fine, IntPredicate isHalved) {
        this.fine = fine;
        axes = IntStream.range(0, fine.grid.dimensions())
                .mapToObj(axis -> Coarsening.of(fine.grid.axis(axis), isHalved.test(axis)))
                .toList();
        groups = linkedAxes(fine);
        coarser = Coarser.of(fine.grid, axes.stream().map(Coarsening::coarse).toList(), 2);
        coarse = new Level(fine.device, fine.type, coarser.grid(), fine.components, this::isUsed);
    }

    private static int[] linkedAxes(Level level) {
        if (level.grid.dimensions() < Box.AXES) {
            return new int[] {(1 << level.grid.dimensions()) - 1};
        }
        int[] groups = IntStream.range(0, level.grid.dimensions())
                .map(axis -> 1 << axis)
                .toArray();
        level.usedTerms()
                .map(term -> term % Level.TERMS)
                .filter(Level::isNeighbour)
                .map(Level::axesOf)
                .forEach(linked -> {
                    int joined = Arrays.stream(groups)
                            .filter(group -> (group & linked) != 0)
                            .reduce(0, (a, b) -> a | b);
                    Arrays.setAll(groups, axis -> (groups[axis] & joined) != 0 ? joined : groups[axis]);
                });

        return Arrays.stream(groups).distinct().toArray();
    }

    private boolean isUsed(int term) {
        int which = term % Level.TERMS;
        if (!Level.isNeighbour(which)) {
            return fine.uses(term);
        }
        return Arrays.stream(groups)
                .anyMatch(group -> isInside(which, group)
                        && IntStream.range(0, Level.MASS)
                                .anyMatch(other -> isInside(other, group) && fine.uses(term - which + other)));
    }

    private static boolean isInside(int which, int group) {
        return Level.isNeighbour(which) && (Level.axesOf(which) & ~group) == 0;
    }

    Level coarse() {
        return coarse;
    }

    /** Fills the coarse level's couplings. It overwrites both levels' vectors, and leaves the row sums to {@link #lump}. */
    Launch galerkin() {
        Kernel couple = new Kernel("couple").costing(2 * fine.components);
        for (int c = 0; c < fine.components; c++) {
            couple.store(fine.field(fine.right, c), fine.coupling(c, fine.iterate));
        }
        Batch steps = new Batch(fine.device);
        prolong(steps);
        fine.apply(couple, fine.iterate, steps);
        restrict(steps);
        Launch product = steps.compileApart();
        List<Launch> launches = new ArrayList<>(List.of(coarse.clear()));
        for (int group : groups) {
            List<Span> windows = IntStream.range(0, Box.AXES)
                    .mapToObj(axis -> (group >> axis & 1) == 1
                            ? Span.neighbours(coarse.grid.axis(axis))
                            : Span.identity(coarse.grid.axis(axis).size()))
                    .toList();
            Prober prober = new Prober(
                    fine.device, coarse.layout, coarse.iterate, fine.components, Colouring.of(coarse.grid, windows));
            Launch sort =
                    fine.device.launch(List.of(PlaneSorter.task(coarse, prober, windows, coarse.layout, coarse.right)));
            Launch reveal = Launch.sequence(List.of(product, sort));
            launches.add(() -> prober.forEachColour(reveal));
        }
        return Launch.sequence(launches);
    }

    /** Row sums and masses are lumped: they are restricted as a right side is. */
    Launch lump() {
        Batch batch = new Batch(fine.device);
        fine.usedTerms()
                .filter(term -> !Level.isNeighbour(term % Level.TERMS))
                .forEach(term -> restrict(List.of(fine.plane(term)), List.of(coarse.plane(term)), batch));
        return batch.compileApart();
    }

    void restrict(Batch batch) {
        restrict(fine.fields(fine.right), coarse.fields(coarse.right), batch);
    }

    private void restrict(List<Element> from, List<Element> to, Batch batch) {
        Kernel kernel = new Kernel("restriction").costing(axes.size() * from.size());
        for (int c = 0; c < from.size(); c++) {
            kernel.store(to.get(c), restricted(under(from.get(c)), axes.size() - 1));
        }
        new Halo(fine.grid, from, 1, true).before(new Task(kernel, coarser.share()), batch);
        coarser.complete(to, batch);
    }

    /** The weighted sum along one axis, and within that along those before it. */
    private Expr restricted(Element centre, int axis) {
        if (axis < 0) {
            return centre.get();
        }
        return Expr.sum(IntStream.rangeClosed(-1, 1)
                .mapToObj(
                        distance -> weight(axis, distance).times(restricted(beside(centre, axis, distance), axis - 1)))
                .toList());
    }

    /** Each coarse node fills the fine node under it, and those between it and the next. The first and the last of them may be ghosts. */
    void prolong(Batch batch) {
        Kernel kernel = new Kernel("prolongation").costing(axes.size() * fine.components);
        Layout filled =
                Layout.of(Box.of(axes.stream().mapToInt(Coarsening::step).toArray()));
        for (int c = 0; c < fine.components; c++) {
            for (int k = 0; k < filled.length(); k++) {
                int[] distances = filled.point(k);
                Element target = under(fine.field(fine.iterate, c));
                for (int axis = 0; axis < axes.size(); axis++) {
                    target = beside(target, axis, distances[axis]);
                }
                kernel.store(target, interpolated(coarse.field(coarse.iterate, c), distances, axes.size() - 1));
            }
        }
        Box box = fine.layout.box();
        for (int axis = 0; axis < axes.size(); axis++) {
            int step = axes.get(axis).step();
            box = box.with(axis, box.from(axis) / step, (box.to(axis) - 1) / step + 1);
        }
        new Halo(coarse.grid, coarse.fields(coarse.iterate), 1, true).before(new Task(kernel, box), batch);
    }

    private Expr interpolated(Element from, int[] distances, int axis) {
        if (axis < 0) {
            return from.get();
        }
        Expr near = interpolated(from, distances, axis - 1);
        if (distances[axis] == 0) {
            return near;
        }
        Expr far = interpolated(from.moved(axis, 1), distances, axis - 1);
        return far.plus(weight(axis, 1).times(near.minus(far)));
    }

    private Expr weight(int axis, int distance) {
        return axes.get(axis).weight(fine, axis, distance);
    }

    /** The fine node under a kernel's coarse node. */
    private Element under(Element field) {
        Element element = field;
        for (int axis = 0; axis < axes.size(); axis++) {
            element = element.withStride(axis, axes.get(axis).step() * field.stride(axis));
        }
        return element;
    }

    /** The fine node this far from another. */
    private Element beside(Element element, int axis, int distance) {
        return element.withStride(axis, fine.layout.stride(axis))
                .moved(axis, distance)
                .withStride(axis, element.stride(axis));
    }
}
