package org.molten.solver.linear.bending;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.solver.linear.assembly.StageMatrix;
import org.molten.solver.linear.banded.SmallSolver;
import org.molten.solver.linear.multigrid.Multigrid;

/** One multigrid cycle for a {@link PlateLevel}, from its right side to its iterate. Coarser levels take means of the coefficients. */
final class PlateCycle {
    /** Halving an axis weakens its fourth derivative 16 times, so this keeps the axes within a factor of 4 of each other. */
    private static final double ANISOTROPY = 4.5;

    final Batch cycle;

    /** To be run when a and b have changed. */
    final Launch newStiffness;

    private final Launch newSupport;
    private final Device device;
    private final List<Task> stiffnesses = new ArrayList<>();
    private final List<Task> supports = new ArrayList<>();
    private final SmallSolver coarsest;

    /** {@code sizes} has a usual a and b for each axis in turn. */
    PlateCycle(PlateLevel finest, double[] sizes) {
        device = finest.device;
        cycle = new Batch(device);
        List<Task> up = new ArrayList<>();
        PlateLevel level = finest;
        while (!Multigrid.isCoarsest(level.grid)) {
            List<Beam> beams = level.beams;
            double[] strengths = IntStream.range(0, beams.size())
                    .mapToDouble(axis -> {
                        double square = 4 / Math.pow(beams.get(axis).spacing(), 2);
                        return (sizes[2 * axis] * square + sizes[2 * axis + 1]) * square;
                    })
                    .toArray();
            level = coarsen(level, Multigrid.axesToHalve(level.grid, strengths, ANISOTROPY), up);
        }
        StageMatrix matrix = new StageMatrix(device, level.pattern());
        supports.add(level.gather(matrix.pattern(), matrix.stiffness()));
        coarsest = new SmallSolver(level.grid, matrix, 1);
        coarsest.solve(List.of(level.right), List.of(level.iterate), cycle);
        cycle.add(up);
        newStiffness = device.launch(stiffnesses);
        newSupport = device.launch(supports);
    }

    /** Makes the next level. Values pass to it along one axis after the other, through grids in between. */
    private PlateLevel coarsen(PlateLevel fine, BitSet halved, List<Task> up) {
        PlateLevel coarse = new PlateLevel(
                device,
                IntStream.range(0, fine.beams.size())
                        .mapToObj(
                                axis -> halved.get(axis) ? fine.beams.get(axis).halved() : fine.beams.get(axis))
                        .toList());
        int[] axes = halved.stream().toArray();
        Box[] boxes = new Box[axes.length + 1];
        Element[] between = new Element[axes.length];
        Script[][] maps = new Script[3][axes.length];
        boxes[0] = fine.grid.box();
        for (int k = 0; k < axes.length; k++) {
            Beam from = fine.beams.get(axes[k]);
            Beam to = coarse.beams.get(axes[k]);
            AxisMap cubic = from.interpolation(to, 4, true);
            maps[0][k] = cubic.names(device);
            maps[1][k] = from.restriction(to, cubic).names(device);
            maps[2][k] = from.restriction(to, from.interpolation(to, 2, false)).names(device);
            boxes[k + 1] = boxes[k].with(axes[k], 0, to.axis.size());
            between[k] = k == 0 ? fine.iterate : Layout.of(boxes[k]).field(device.doubles(boxes[k].size()), 0);
        }
        Passage passage = new Passage(axes, boxes, between);
        cycle.add(passage.down(maps[1], fine.right, coarse.right));
        up.addAll(0, fine.smooth());
        up.addAll(0, passage.up(maps[0], coarse.iterate));
        stiffnesses.add(fine.updateBound());
        for (int k = 0; k < 2 * fine.beams.size(); k++) {
            stiffnesses.addAll(
                    passage.down(maps[2], fine.stiffness(k / 2, k % 2 == 0), coarse.stiffness(k / 2, k % 2 == 0)));
        }
        supports.addAll(passage.down(maps[2], fine.support(), coarse.support()));
        return coarse;
    }

    /** The axes that are halved, the box before each and after the last, and a field on each box but the last. */
    private record Passage(int[] axes, Box[] boxes, Element[] fields) {
        List<Task> down(Script[] maps, Element from, Element to) {
            return IntStream.range(0, axes.length)
                    .mapToObj(k -> along(
                            k,
                            maps[k],
                            k == 0 ? from : fields[k],
                            k == axes.length - 1 ? to : fields[k + 1],
                            boxes[k + 1]))
                    .toList();
        }

        List<Task> up(Script[] maps, Element from) {
            return IntStream.iterate(axes.length - 1, k -> k >= 0, k -> k - 1)
                    .mapToObj(k -> along(k, maps[k], k == axes.length - 1 ? from : fields[k + 1], fields[k], boxes[k]))
                    .toList();
        }

        private Task along(int k, Script map, Element from, Element to, Box box) {
            return new Task(
                    new Kernel("plate_transfer")
                            .store(to, AxisMap.apply(map, from, axes[k]))
                            .costing(4),
                    box);
        }
    }

    void takeNewSupport() {
        newSupport.run();
        coarsest.forget();
        coarsest.prepare(1);
    }
}
