package org.molten.discretizations.analysis;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Condition;

/**
 * What decides the stencils along one axis.
 *
 * @param diffusive whether diffusion damps every component at the walls
 * @param peclet the largest cell Péclet number at a wall
 * @param neumannInflows for each side on which an unknown has only its slope given, the cell Péclet number of the flow that enters
 * @param carriesOwn whether an equation of first order has its own unknown's slope
 * @param carriesOthers whether one has another's, as in a system of waves
 */
public record AxisFacts(
        String name,
        Axis axis,
        boolean dataJump,
        boolean diffusive,
        double peclet,
        Map<Side, Double> neumannInflows,
        boolean carriesOwn,
        boolean carriesOthers) {
    public static AxisFacts of(int axis, PrincipalPart part, List<Condition> conditions, boolean dataJump) {
        Grid grid = part.grid();
        boolean diffusive = true;
        double peclet = 0;
        Map<Side, Double> inflows = new TreeMap<>();
        for (int e = 0; e < part.components() && Side.of(axis, 0).existsOn(grid); e++) {
            Jet leading = Jet.of(e).along(axis, part.highest(e, axis));
            boolean diffuses = leading.order() % 2 == 0 && part.order(e, e, axis) == leading.order();
            diffusive &= diffuses;
            for (int end = 0; end < 2 && diffuses && leading.order() > 0; end++) {
                Side side = Side.of(axis, end);
                double cell = grid.axis(axis).length() * grid.axis(axis).share(side.position(grid, 1));
                boolean neumann = conditions.stream()
                        .anyMatch(condition -> condition.side() == side
                                && condition.component() == leading.component()
                                && Calculus.jets(condition.residual()).stream().noneMatch(Jet::isValue));
                for (Sampler.Point point : part.points(side, 1)) {
                    double inflow = -side.inward()
                            * cell
                            * part.coefficient(e, leading.along(axis, -1), point)
                            / part.coefficient(e, leading, point);
                    peclet = Math.abs(inflow) > peclet ? Math.abs(inflow) : peclet;
                    diffusive &= !carriesWaves(part, axis, e, leading, point, cell);
                    if (neumann && inflow > 0) {
                        inflows.merge(side, inflow, Math::max);
                    }
                }
            }
        }
        return new AxisFacts(
                grid.geometry().axes().get(axis),
                grid.axis(axis),
                dataJump,
                diffusive,
                peclet,
                inflows,
                transports(part, axis, true),
                transports(part, axis, false));
    }
    /**
     * Whether an equation's damping is too weak for the waves that it makes with another. At the wavelength of a cell, the two
     * couplings give the square of a frequency, and the equation's own highest derivative gives a rate of decay.
     */
    private static boolean carriesWaves(
            PrincipalPart part, int axis, int equation, Jet own, Sampler.Point point, double cell) {
        double decay = rate(part, equation, own, point, cell);
        for (int other :
                part.jets(equation).stream().mapToInt(Jet::component).distinct().toArray()) {
            Jet there = Jet.of(other).along(axis, part.order(equation, other, axis));
            Jet back = Jet.of(equation).along(axis, part.order(other, equation, axis));
            double coupling = rate(part, equation, there, point, cell) * rate(part, other, back, point, cell);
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

    private static double rate(PrincipalPart part, int equation, Jet jet, Sampler.Point point, double cell) {
        return part.coefficient(equation, jet, point)
                / part.coefficient(equation, Jet.rateOf(equation), point)
                / Math.pow(cell, jet.order());
    }

    /** Whether an equation in time is of first order along the axis, in its own unknown or else in another. */
    private static boolean transports(PrincipalPart part, int axis, boolean own) {
        return IntStream.range(0, part.components())
                .anyMatch(e -> part.hasRate(e)
                        && part.highest(e, axis) == 1
                        && part.jets(e).stream()
                                .anyMatch(jet -> jet.order(axis) == 1 && (jet.component() == e) == own));
    }
}
