package org.molten.discretizations.model;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;

/** Chooses the differences along one axis so that no mode grows. The rules come from eigenvalues, which the tests compute. */
final class Closures {
    /** Above these cell Péclet numbers, one-sided stencils are unstable: of orders 6 and 8, and of order 4. */
    private static final double MOST_PECLET_AT_HIGH_ORDER = 2;

    private static final double MOST_PECLET = 4;

    private final PrincipalPart part;
    private final Grid grid;
    private final int axis;
    private final BitSet cuts;
    private final int wantedOrder;
    private int order;
    private double peclet;
    private boolean diffusive = true;

    /** It adds to the {@code cuts} any cell in which the order must fall for the sake of stability. */
    Closures(int axis, PrincipalPart part, List<Condition> conditions, BitSet cuts, int wantedOrder) {
        this.part = part;
        this.axis = axis;
        this.cuts = cuts;
        this.wantedOrder = wantedOrder;
        order = wantedOrder;
        grid = part.grid();
        for (int e = 0; e < part.components() && hasWalls(); e++) {
            int highest = part.highest(e, axis);
            boolean diffuses = highest % 2 == 0 && part.order(e, e, axis) == highest;
            diffusive &= diffuses;
            for (int end = 0; end < 2 && diffuses && highest > 0; end++) {
                examine(e, Side.of(axis, end), conditions);
            }
        }
        // The closure at r = 0 has complex eigenvalues, which only diffusion can bear.
        if (grid.axis(axis).pole() > 0 && !diffusive) {
            cuts.set(0);
        }
        // Where stencils shorten, centred transport gains energy. One unknown's is upwinded, and a system's keeps to
        // order 2.
        order = !cuts.isEmpty() && transports(false) ? 2 : order;
    }

    private boolean hasWalls() {
        return !grid.isSpectral() && Side.of(axis, 0).existsOn(grid);
    }

    private void examine(int equation, Side side, List<Condition> conditions) {
        double cell = grid.axis(axis).length() * grid.axis(axis).share(side.position(grid, 1));
        Jet leading = Jet.of(equation).along(axis, part.highest(equation, axis));
        for (PrincipalPart.Point point : part.points(side, 1)) {
            double inflow = -side.inward()
                    * cell
                    * part.coefficient(equation, leading.along(axis, -1), point)
                    / part.coefficient(equation, leading, point);
            peclet = Math.abs(inflow) > peclet ? Math.abs(inflow) : peclet;
            diffusive &= !carriesWaves(equation, leading, point, cell);
            // If only a slope is given where a fast flow enters, nothing but the closure holds the value there.
            if (inflow > MOST_PECLET
                    && conditions.stream()
                            .anyMatch(condition -> condition.side() == side
                                    && condition.component() == equation
                                    && Calculus.jets(condition.residual()).stream()
                                            .noneMatch(Jet::isValue))) {
                cuts.set(side.end() * (grid.axis(axis).faces().length - 1));
                order = Math.min(order, 4);
            }
        }
    }

    /**
     * Whether an equation's damping is too weak for the waves that it makes with another. At the wavelength of a cell, the two
     * couplings give the square of a frequency, and the equation's own highest derivative gives a rate of decay.
     */
    private boolean carriesWaves(int equation, Jet own, PrincipalPart.Point point, double cell) {
        double decay = rate(equation, own, point, cell);
        for (int other = 0; other < part.components(); other++) {
            Jet there = Jet.of(other).along(axis, part.order(equation, other, axis));
            Jet back = Jet.of(equation).along(axis, part.order(other, equation, axis));
            double coupling = rate(equation, there, point, cell) * rate(other, back, point, cell);
            // Each pair of derivatives turns the sign, and a negative product oscillates.
            double squaredFrequency = (there.order() + back.order()) % 4 == 0 ? -coupling : coupling;
            if (other != equation
                    && there.order() + back.order() >= 2
                    && squaredFrequency > decay * decay
                    && Double.isFinite(coupling)) {
                return true;
            }
        }
        return false;
    }

    private double rate(int equation, Jet jet, PrincipalPart.Point point, double cell) {
        return part.coefficient(equation, jet, point)
                / part.coefficient(equation, Jet.rateOf(equation), point)
                / Math.pow(cell, jet.order());
    }

    /** Whether an equation in time is of first order along the axis, in its own unknown or else in another. */
    private boolean transports(boolean own) {
        return IntStream.range(0, part.components())
                .anyMatch(e -> part.hasRate(e)
                        && part.highest(e, axis) == 1
                        && part.jets(e).stream()
                                .anyMatch(jet -> jet.order(axis) == 1 && (jet.component() == e) == own));
    }

    private boolean hasFullOrder() {
        return diffusive && peclet <= (order > 4 ? MOST_PECLET_AT_HIGH_ORDER : MOST_PECLET);
    }

    /** Whether the order near the walls is lower than inside. */
    boolean losesOrder() {
        return wantedOrder > 4 && !hasFullOrder();
    }

    ControlVolumes volumes() {
        return new ControlVolumes(grid.axis(axis), order, hasFullOrder() ? order : Math.min(order, 4), cuts);
    }

    /** An axis is balanced if it is given volumes. */
    Differencing rule(@Nullable ControlVolumes volumes) {
        if (grid.isSpectral()) {
            return Differencing.SPECTRAL;
        }
        Differencing.Closure graded =
                order > 2 && transports(false) ? Differencing.Closure.SUMMING : Differencing.Closure.GRADED;
        return new Differencing(order, hasFullOrder() ? Differencing.Closure.FULL : graded, volumes);
    }

    /** Whether transport must be upwinded if the axis is balanced. */
    boolean needsUpwinding() {
        return peclet > MOST_PECLET_AT_HIGH_ORDER || (!cuts.isEmpty() && transports(true));
    }
}
