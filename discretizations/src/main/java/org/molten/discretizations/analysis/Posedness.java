package org.molten.discretizations.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.Box;

/**
 * Refuses equations whose shortest waves grow without bound, as in backward diffusion. With the coefficients frozen at the initial values, a
 * wave exp(ik·x + λt) needs (λ·M + A(k))·v = 0. The problem is ill-posed if the real part of some λ keeps rising with |k|.
 */
public final class Posedness {
    /** Waves this much shorter than a cell are beyond any term that could still tame them. */
    private static final double SHORT = 100;

    /** Rounding can split a triple eigenvalue by less than this share of the largest. */
    private static final double ROUNDING = 1e-4;

    private static final int PLACES = 24;

    /** The largest real part of λ, and its share of the largest |λ|. Both are 0 if they cannot be told. */
    private record Growth(double rate, double share) {
        static final Growth NONE = new Growth(0, 0);
    }

    private final PrincipalPart part;
    private final Grid grid;
    private final List<double[]> directions = new ArrayList<>();

    public Posedness(PrincipalPart part) {
        this.part = part;
        grid = part.grid();
        // The axes, and if there are mixed derivatives, the diagonals of each plane.
        boolean mixed = IntStream.range(0, part.components())
                .anyMatch(
                        e -> part.jets(e).stream().anyMatch(jet -> !jet.orders().contains(jet.order())));
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            for (int other = 0; other <= axis; other++) {
                for (double slope : other == axis
                        ? new double[1]
                        : mixed ? new double[] {-8, -3, -1, -0.3, -0.1, 0.1, 0.3, 1, 3, 8} : new double[0]) {
                    double[] wave = new double[Box.AXES];
                    wave[other] = slope * shortWave(other);
                    wave[axis] = shortWave(axis);
                    directions.add(wave);
                }
            }
        }
    }

    private double shortWave(int axis) {
        return SHORT * grid.axis(axis).size() / grid.axis(axis).length();
    }

    public void check(Written problem) {
        double duration = part.sampler().run().width();
        for (List<Integer> group : groups()) {
            boolean steady =
                    group.stream().allMatch(e -> part.jets(e).stream().allMatch(jet -> part.isConstant(e, jet)));
            for (int sample = 0; sample < (steady ? 1 : PLACES); sample++) {
                double share = (sample + 0.5) / PLACES;
                int node = part.sampler().node(grid.box(), axis -> share * (1 + 6 * axis) % 1);
                Sampler.Point point =
                        new Sampler.Point(node, part.sampler().run().low() + sample % 3 * duration / 3);
                for (double[] wave : directions) {
                    if (keepsRising(growth(group, point, wave, 1), () -> growth(group, point, wave, 4), duration)) {
                        throw problem.error(group.get(0), complaint(group, problem.unknowns(), node));
                    }
                }
            }
        }
    }

    /** Freezing a coefficient makes terms of lower order seem to feed a dispersive wave, so only a growth that keeps its share counts. */
    private static boolean keepsRising(Growth first, Supplier<Growth> shorter, double duration) {
        if (!(first.rate * duration > 1)) {
            return false;
        }
        Growth second = shorter.get();
        return second.rate > 1.9 * first.rate && second.share > 0.7 * first.share;
    }

    private String complaint(List<Integer> group, Unknowns unknowns, int node) {
        int order = group.stream()
                .flatMap(e -> part.jets(e).stream())
                .mapToInt(Jet::order)
                .max()
                .orElse(0);
        return "the problem is ill-posed in "
                + group.stream().map(unknowns::nameOf).distinct().collect(Collectors.joining(" and "))
                + grid.describe(node) + ": the shortest waves grow without bound, as in backward diffusion; "
                + (order == 4
                        ? "check the signs: u_t = -u_xxxx damps, and u_t = u_xxxx does not"
                        : group.size() == 1
                                ? "check the sign of the second derivative, or if the value is given at the end, as an option's payoff is, run time backwards"
                                : "check the signs of the highest derivatives");
    }

    /** The sets of components that derivatives tie together. Terms without one cannot make short waves grow, unless they define a component. */
    private List<List<Integer>> groups() {
        int[] labels = IntStream.range(0, part.components()).toArray();
        for (int e = 0; e < labels.length; e++) {
            boolean plain = part.hasRate(e) && part.jets(e).stream().anyMatch(jet -> jet.order() > 0);
            for (Jet jet : part.jets(e)) {
                if (!jet.isValue() || !plain || !part.hasRate(jet.component())) {
                    int from = labels[jet.component()];
                    int to = labels[e];
                    Arrays.setAll(labels, c -> labels[c] == from ? to : labels[c]);
                }
            }
        }
        return IntStream.range(0, labels.length)
                .boxed()
                .collect(Collectors.groupingBy(c -> labels[c]))
                .values()
                .stream()
                .filter(group ->
                        group.stream().flatMap(e -> part.jets(e).stream()).anyMatch(jet -> jet.order() > 0))
                .toList();
    }

    /** A complex entry a + ib stands as the real block [a -b; b a]. */
    private Growth growth(List<Integer> group, Sampler.Point point, double[] wave, double factor) {
        List<Integer> sorted = group.stream()
                .sorted(Comparator.comparing(e -> !part.hasRate(e)))
                .toList();
        int size = 2 * sorted.size();
        double[][][] matrices = new double[2][size][size];
        for (int row = 0; row < sorted.size(); row++) {
            for (Jet jet : part.jets(sorted.get(row))) {
                int column = sorted.indexOf(jet.component());
                double term =
                        column < 0 ? 0 : part.coefficient(sorted.get(row), jet, point) * (jet.order() % 4 < 2 ? 1 : -1);
                for (int axis = 0; axis < Box.AXES; axis++) {
                    term *= Math.pow(factor * wave[axis], jet.order(axis));
                }
                double[][] matrix = matrices[jet.rate() ? 0 : 1];
                int odd = jet.order() % 2;
                if (column >= 0) {
                    matrix[2 * row + odd][2 * column] += term;
                    matrix[2 * row + 1 - odd][2 * column + 1] += odd == 1 ? -term : term;
                }
            }
        }
        int evolving = 2 * (int) sorted.stream().filter(part::hasRate).count();
        try {
            return evolving == 0
                    ? Growth.NONE
                    : growth(reduced(
                            MatrixUtils.createRealMatrix(matrices[0]),
                            MatrixUtils.createRealMatrix(matrices[1]),
                            evolving));
        } catch (MathRuntimeException undecided) {
            return Growth.NONE;
        }
    }

    /** The matrix of v' = B·v for the evolving components, with the others eliminated. */
    private static RealMatrix reduced(RealMatrix mass, RealMatrix rest, int evolving) {
        int last = rest.getRowDimension() - 1;
        RealMatrix all = MatrixUtils.createRealMatrix(last + 1, evolving);
        all.setSubMatrix(MatrixUtils.createRealIdentityMatrix(evolving).getData(), 0, 0);
        if (evolving <= last) {
            all.setSubMatrix(
                    solve(
                                    rest.getSubMatrix(evolving, last, evolving, last),
                                    rest.getSubMatrix(evolving, last, 0, evolving - 1))
                            .getData(),
                    evolving,
                    0);
        }
        return solve(
                mass.getSubMatrix(0, evolving - 1, 0, last).multiply(all),
                rest.getSubMatrix(0, evolving - 1, 0, last).multiply(all));
    }

    private static RealMatrix solve(RealMatrix matrix, RealMatrix negated) {
        return new LUDecomposition(matrix, Double.MIN_NORMAL).getSolver().solve(negated.scalarMultiply(-1));
    }

    private static Growth growth(RealMatrix matrix) {
        double[][] b = matrix.getData();
        // Osborne's balancing takes out the unknowns' units.
        for (int sweep = 0; sweep < 20 * b.length; sweep++) {
            int i = sweep % b.length;
            double row = 0;
            double column = 0;
            for (int j = 0; j < b.length; j++) {
                row += j == i ? 0 : Math.abs(b[i][j]);
                column += j == i ? 0 : Math.abs(b[j][i]);
            }
            double scale = row > 0 && column > 0 ? Math.sqrt(row / column) : 1;
            for (int j = 0; j < b.length; j++) {
                b[i][j] /= scale;
                b[j][i] *= scale;
            }
        }
        RealMatrix balanced = MatrixUtils.createRealMatrix(b);
        double norm = balanced.getNorm1();
        if (!(norm > 0 && Double.isFinite(norm))) {
            return Growth.NONE;
        }
        RealMatrix t = new SchurTransformer(balanced.scalarMultiply(1 / norm)).getT();
        double largest = 0;
        for (int k = 0; k < b.length; k++) {
            double real = t.getEntry(k, k);
            if (k + 1 < b.length && Math.abs(t.getEntry(k + 1, k)) > Math.ulp(1.0)) {
                double half = (t.getEntry(k + 1, k + 1) - real) / 2;
                real += half + Math.sqrt(Math.max(0, half * half + t.getEntry(k + 1, k) * t.getEntry(k, k + 1)));
                k++;
            }
            largest = Math.max(largest, real);
        }
        return largest > ROUNDING ? new Growth(largest * norm, largest) : Growth.NONE;
    }
}
