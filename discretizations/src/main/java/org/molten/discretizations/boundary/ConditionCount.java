package org.molten.discretizations.boundary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.EigenDecompositionNonSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Jet;

/** How many conditions a side needs, for a group of components that derivatives couple. */
record ConditionCount(int least, int most) {
    private static final double NEGLIGIBLE = 1e-10;

    /** An even order needs half as many on each side. An odd one needs one more where its waves come in. */
    static ConditionCount of(PrincipalPart part, List<Integer> group, Side side) {
        int axis = side.axis();
        int least = 0;
        int most = 0;
        List<Jet> odd = new ArrayList<>();
        for (int component : group) {
            int order = group.stream()
                    .mapToInt(e -> part.order(e, component, axis))
                    .max()
                    .orElse(0);
            Jet leading = Jet.of(component).along(axis, order);
            most += order / 2;
            least += order >= 2 && degenerates(part, group, leading, side) ? 0 : order / 2;
            if (order % 2 == 1) {
                odd.add(leading);
            }
        }
        if (odd.isEmpty()) {
            return new ConditionCount(least, most);
        }
        List<ConditionCount> samples = part.points(side, 0).stream()
                .map(point -> incoming(part, odd, side, point))
                .toList();
        // Where waves come in along only part of a side, or for part of the run, they still need their condition.
        return new ConditionCount(
                least + samples.stream().mapToInt(ConditionCount::least).max().orElse(0),
                most + samples.stream().mapToInt(ConditionCount::most).max().orElse(0));
    }

    /** Whether the leading coefficient vanishes on the side, as x² does in Black-Scholes: then no condition is needed. */
    private static boolean degenerates(PrincipalPart part, List<Integer> group, Jet leading, Side side) {
        List<Sampler.Point> on = part.points(side, 0);
        List<Sampler.Point> inside = part.points(side, 1);
        return IntStream.range(0, on.size())
                .allMatch(k -> group.stream()
                        .noneMatch(e -> Math.abs(part.coefficient(e, leading, on.get(k)))
                                > NEGLIGIBLE * Math.abs(part.coefficient(e, leading, inside.get(k)))));
    }

    /** Counts the characteristic speeds, the eigenvalues of M⁻¹A, that point inwards. */
    private static ConditionCount incoming(PrincipalPart part, List<Jet> odd, Side side, Sampler.Point point) {
        int n = odd.size();
        RealMatrix mass = MatrixUtils.createRealMatrix(n, n);
        RealMatrix transport = MatrixUtils.createRealMatrix(n, n);
        boolean nonlinear = false;
        for (int row = 0; row < n; row++) {
            int equation = odd.get(row).component();
            for (int column = 0; column < n; column++) {
                Jet jet = odd.get(column);
                int direction = jet.order(side.axis()) == 1 ? side.inward() : -side.inward();
                mass.setEntry(row, column, part.coefficient(equation, Jet.rateOf(jet.component()), point));
                transport.setEntry(row, column, direction * part.coefficient(equation, jet, point));
                nonlinear |= part.isNonlinear(equation, jet);
            }
        }
        LUDecomposition factors = new LUDecomposition(mass, Double.MIN_NORMAL);
        if (!factors.getSolver().isNonSingular() || !Double.isFinite(mass.getNorm1() + transport.getNorm1())) {
            return new ConditionCount(0, n);
        }
        RealMatrix speeds = factors.getSolver().solve(transport);
        double size = speeds.getNorm1();
        if (size < NEGLIGIBLE * NEGLIGIBLE) {
            return new ConditionCount(0, n);
        }
        double[] real = n == 1
                ? new double[] {speeds.getEntry(0, 0) / size}
                : Arrays.stream(new EigenDecompositionNonSymmetric(speeds.scalarMultiply(1 / size)).getEigenvalues())
                        .mapToDouble(speed -> speed.getReal())
                        .toArray();
        boolean grazing = n == 1
                && size
                        < NEGLIGIBLE
                                * Math.abs(
                                        part.coefficient(odd.get(0).component(), odd.get(0), part.inside(side, point)))
                                / Math.abs(mass.getEntry(0, 0));
        return new ConditionCount(
                grazing
                        ? 0
                        : (int) Arrays.stream(real)
                                .filter(speed -> speed > NEGLIGIBLE)
                                .count(),
                grazing || nonlinear
                        ? n
                        : (int) Arrays.stream(real)
                                .filter(speed -> speed > -NEGLIGIBLE)
                                .count());
    }
}
