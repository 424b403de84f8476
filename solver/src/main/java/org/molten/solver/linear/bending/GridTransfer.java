package org.molten.solver.linear.bending;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Halo;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.solver.linear.multigrid.Coarser;

/** Carries values between a {@link PlateLevel} and the next coarser. They pass along one axis after the other, through grids in between. */
final class GridTransfer {
    /** One axis's move: the grid before it with a field there, and the maps up to that, down from it, and down for coefficients. */
    private record Step(int axis, Grid grid, Element field, Script interpolation, Script restriction, Script mean) {}

    final PlateLevel coarse;

    private final Coarser coarser;
    private final List<Step> steps = new ArrayList<>();

    GridTransfer(PlateLevel fine, BitSet halved) {
        Device device = fine.device;
        List<Beam> beams = IntStream.range(0, fine.beams.size())
                .mapToObj(axis -> halved.get(axis) ? fine.beams.get(axis).halved() : fine.beams.get(axis))
                .toList();
        coarser = Coarser.of(fine.grid, beams.stream().map(beam -> beam.axis).toList(), PlateLevel.TRANSFER_REACH);
        coarse = new PlateLevel(device, coarser.grid(), beams);
        List<Axis> axes = new ArrayList<>(fine.grid.axes());
        Grid before = fine.grid;
        for (int axis : halved.stream().toArray()) {
            Beam from = fine.beams.get(axis);
            Beam to = beams.get(axis);
            axes.set(axis, to.axis);
            Grid after = axis == halved.length() - 1
                    ? coarse.grid
                    : new Grid(axes).sharedAs(fine.grid.partition().over(fine.grid, axes));
            Layout layout = before.block().withGhosts(each -> fine.grid.isCut(each) ? PlateLevel.TRANSFER_REACH : 0);
            AxisMap cubic = from.interpolation(to, 4, true);
            steps.add(new Step(
                    axis,
                    before,
                    steps.isEmpty() ? fine.iterate : layout.field(device.doubles(layout.length()), 0),
                    cubic.names(device, after, axis),
                    from.restriction(to, cubic).names(device, before, axis),
                    from.restriction(to, from.interpolation(to, 2, false)).names(device, before, axis)));
            before = after;
        }
    }

    /** Restricts a right side, or if {@code coefficient} takes means. */
    void down(Element from, Element to, boolean coefficient, Batch batch) {
        for (int k = 0; k < steps.size(); k++) {
            Step step = steps.get(k);
            boolean last = k == steps.size() - 1;
            Element source = k == 0 ? from : step.field;
            exchange(step.grid, step.axis, source, batch);
            batch.add(task(
                    coefficient ? step.mean : step.restriction,
                    step.axis,
                    source,
                    last ? to : steps.get(k + 1).field,
                    last ? coarser.share() : steps.get(k + 1).grid.block().box()));
        }
        coarser.complete(List.of(to), batch);
    }

    /** Interpolates the coarser level's iterate to the finer one's. */
    void up(Batch batch) {
        for (int k = steps.size() - 1; k >= 0; k--) {
            Step step = steps.get(k);
            boolean last = k == steps.size() - 1;
            Element source = last ? coarse.iterate : steps.get(k + 1).field;
            exchange(last ? coarse.grid : steps.get(k + 1).grid, step.axis, source, batch);
            batch.add(task(
                    step.interpolation,
                    step.axis,
                    source,
                    step.field,
                    step.grid.block().box()));
        }
    }

    private static void exchange(Grid grid, int axis, Element field, Batch batch) {
        new Halo(
                        grid,
                        List.of(field),
                        Layout.eachAxis(each -> each == axis && grid.isCut(axis) ? PlateLevel.TRANSFER_REACH : 0),
                        false)
                .after(List.of(), batch);
    }

    private static Task task(Script map, int axis, Element from, Element to, Box box) {
        return new Task(
                new Kernel("plate_transfer")
                        .store(to, AxisMap.apply(map, from, axis))
                        .costing(4),
                box);
    }
}
