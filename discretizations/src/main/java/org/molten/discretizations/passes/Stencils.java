package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.ClosureRule;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.kernels.Box;

/** The differences and the control volumes that a method's choices give along each axis of a grid. */
record Stencils(List<Differencing> rules, List<ControlVolumes> volumes) {
    /** {@code jumps} has each axis's cells in which the data jump. */
    static Stencils of(Grid grid, Choices choices, List<BitSet> jumps, IntPredicate captures) {
        Stencils all = new Stencils(new ArrayList<>(), new ArrayList<>());
        for (int axis = 0; axis < Box.AXES; axis++) {
            Axis along = grid.axis(axis);
            BitSet cuts = (BitSet) jumps.get(axis).clone();
            if (axis >= grid.dimensions() || grid.isSpectral() || captures.test(axis)) {
                all.volumes.add(new ControlVolumes(along, 2, 2, cuts));
                all.rules.add(
                        grid.isSpectral()
                                ? Differencing.SPECTRAL
                                : captures.test(axis)
                                        ? new Differencing(2, Differencing.Closure.CAPTURING, all.volumes.get(axis))
                                        : new Differencing(2, Differencing.Closure.FULL));
                continue;
            }
            String name = grid.geometry().axes().get(axis);
            for (int end = 0; end < 2; end++) {
                if (choices.get(ClosureRule.lowEnds(name))
                        .contains(Side.of(axis, end).key())) {
                    cuts.set(end * (along.faces().length - 1));
                }
            }
            int order = choices.get(ClosureRule.order(name));
            Differencing.Closure closure = choices.get(ClosureRule.closure(name));
            all.volumes.add(new ControlVolumes(
                    along, order, closure == Differencing.Closure.FULL ? order : Math.min(order, 4), cuts));
            // A shape that the method's own grid resolves may need averaging on a coarser one.
            all.rules.add(new Differencing(
                    order,
                    closure,
                    choices.get(ClosureRule.fluxForm(name)) || !cuts.isEmpty() ? all.volumes.get(axis) : null));
        }
        return all;
    }
}
