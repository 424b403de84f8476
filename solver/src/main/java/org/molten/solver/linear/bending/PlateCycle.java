package org.molten.solver.linear.bending;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.kernels.Batch;
import org.molten.kernels.Device;
import org.molten.kernels.Launch;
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
    private final Batch stiffnesses;
    private final Batch supports;
    private final SmallSolver coarsest;

    /** {@code sizes} has a usual a and b for each axis in turn. */
    PlateCycle(PlateLevel finest, double[] sizes) {
        device = finest.device;
        cycle = new Batch(device);
        stiffnesses = new Batch(device);
        supports = new Batch(device);
        Deque<Runnable> up = new ArrayDeque<>();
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
        up.forEach(Runnable::run);
        newStiffness = stiffnesses.compile();
        newSupport = supports.compile();
    }

    /** Makes the next level, and adds the way down to it. What adds the way back goes to the front of {@code up}. */
    private PlateLevel coarsen(PlateLevel fine, BitSet halved, Deque<Runnable> up) {
        GridTransfer passage = new GridTransfer(fine, halved);
        PlateLevel coarse = passage.coarse;
        passage.down(fine.right, coarse.right, false, cycle);
        up.push(() -> {
            passage.up(cycle);
            fine.smooth(cycle);
        });
        stiffnesses.add(fine.updateBound());
        for (int k = 0; k < 2 * fine.beams.size(); k++) {
            passage.down(fine.stiffness(k / 2, k % 2 == 0), coarse.stiffness(k / 2, k % 2 == 0), true, stiffnesses);
        }
        passage.down(fine.support(), coarse.support(), true, supports);
        return coarse;
    }

    void takeNewSupport() {
        newSupport.run();
        coarsest.forget();
        coarsest.prepare(1);
    }
}
