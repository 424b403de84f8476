package org.molten.discretizations.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * The first-order part of a system along one axis, as M·u_t + A·u_x = 0 with a diagonal M. Components that A couples form a
 * group, and share a bound on their wave speeds.
 */
public final class Transport {
    /** An eigenvalue whose imaginary part exceeds this share of the largest is not real. Rounding splits a double one by less. */
    private static final double IMAGINARY = 1e-3;

    public final int axis;
    final List<List<Integer>> groups = new ArrayList<>();
    private final List<Expr> masses;
    private final Expr[][] speeds;

    /** A component evolves if its mass is not zero. */
    public Transport(int axis, List<Expr> equations, List<Expr> masses) {
        this.axis = axis;
        this.masses = masses;
        int n = equations.size();
        speeds = new Expr[n][n];
        for (int i = 0; i < n; i++) {
            Expr inviscid = Calculus.expand(Graphs.substitute(
                    equations.get(i),
                    Divergence.class,
                    term -> term.withFlux(withoutSlopes(term.flux())).expr()));
            Arrays.fill(speeds[i], Expr.ZERO);
            for (int j : Calculus.jets(inviscid).stream()
                    .mapToInt(Jet::component)
                    .filter(c -> c < n)
                    .distinct()
                    .toArray()) {
                boolean counts = evolves(i)
                        && evolves(j)
                        && isTransport(inviscid, Jet.of(j).along(axis, 1));
                speeds[i][j] = counts
                        ? Derivatives.partial(inviscid, Jet.of(j).along(axis, 1))
                                .over(masses.get(i))
                        : Expr.ZERO;
            }
        }
        for (int i = 0; i < n; i++) {
            int row = i;
            Set<Integer> group = IntStream.range(0, n)
                    .filter(j -> !speeds[row][j].is(0))
                    .boxed()
                    .collect(Collectors.toCollection(TreeSet::new));
            if (!group.isEmpty()) {
                group.add(i);
                groups.removeIf(other ->
                        !Collections.disjoint(other, group) && (group.addAll(other) || group.containsAll(other)));
                groups.add(List.copyOf(group));
            }
        }
    }

    public boolean evolves(int component) {
        return !masses.get(component).is(0);
    }

    /** Whether an expression is linear in a slope, with a coefficient that has none of an evolving component. */
    public boolean isTransport(Expr expr, Jet slope) {
        Expr coefficient = Derivatives.partial(expr, slope);
        return !coefficient.is(0)
                && Derivatives.isLinear(expr, slope)
                && withoutSlopes(coefficient).equals(coefficient);
    }

    public Expr withoutSlopes(Expr expr) {
        return Graphs.substitute(
                expr, Jet.class, jet -> jet.isValue() || !evolves(jet.component()) ? jet.expr() : Expr.ZERO);
    }

    public Optional<List<Integer>> groupOf(int component) {
        return groups.stream().filter(group -> group.contains(component)).findFirst();
    }

    public Expr speed(int row, int column) {
        return speeds[row][column];
    }

    public boolean isNonlinear(List<Integer> group) {
        return group.stream()
                .anyMatch(i -> group.stream()
                        .anyMatch(j -> !Calculus.jets(speeds[i][j]).isEmpty()));
    }

    /**
     * No one of n real numbers is further from their mean than √(n - 1) standard deviations (Laguerre, Samuelson), and traces give
     * both. This is exact for two components, and exceeds the speed of sound in a gas by 15 to 26 per cent.
     */
    public Expr bound(List<Integer> group) {
        int n = group.size();
        Expr mean = Expr.sum(group.stream().map(i -> speeds[i][i]).toList()).times(1.0 / n);
        List<Expr> squares = new ArrayList<>();
        for (int i : group) {
            group.stream()
                    .filter(j -> j >= i)
                    .forEach(j -> squares.add(
                            j == i
                                    ? speeds[i][i].minus(mean).square()
                                    : speeds[i][j].times(speeds[j][i]).times(2)));
        }
        return mean.abs().plus(Expr.sum(squares).times((n - 1.0) / n).abs().map(Op.SQRT));
    }

    /** A state of the data at which the wave speeds are not all real, if there is one. */
    public Optional<Sampler.Point> complexState(List<Integer> group, Survey survey) {
        int n = group.size();
        List<ToDoubleFunction<Sampler.Point>> entries = IntStream.range(0, n * n)
                .mapToObj(k -> survey.sampler().function(speeds[group.get(k / n)][group.get(k % n)]))
                .toList();
        ToDoubleFunction<Sampler.Point> bound = survey.sampler().function(bound(group));
        return survey.initialStates().stream()
                .filter(state -> {
                    RealMatrix matrix = MatrixUtils.createRealMatrix(n, n);
                    IntStream.range(0, n * n)
                            .forEach(k -> matrix.setEntry(
                                    k / n, k % n, entries.get(k).applyAsDouble(state) / bound.applyAsDouble(state)));
                    return n > 1 && Double.isFinite(matrix.getNorm1()) && hasComplexPair(matrix);
                })
                .findFirst();
    }

    private static boolean hasComplexPair(RealMatrix matrix) {
        try {
            RealMatrix schur = new SchurTransformer(matrix).getT();
            return IntStream.range(1, schur.getRowDimension())
                    .anyMatch(k -> Math.pow((schur.getEntry(k, k) - schur.getEntry(k - 1, k - 1)) / 2, 2)
                                    + schur.getEntry(k, k - 1) * schur.getEntry(k - 1, k)
                            < -IMAGINARY * IMAGINARY);
        } catch (MathRuntimeException undecided) {
            return false;
        }
    }
}
