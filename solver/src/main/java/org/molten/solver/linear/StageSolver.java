package org.molten.solver.linear;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Supplier;
import org.hipparchus.exception.MathRuntimeException;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.NumberType;
import org.molten.kernels.SparseLibrary;

/** Solves the linear systems of Newton's method, and moves on to a sturdier strategy when one stalls. */
public final class StageSolver implements LinearSystem {
    private static final double STRONG_REDUCTION = 1e-3;
    private static final double WEAK_REDUCTION = 1e-6;
    private static final int IMPATIENT_LIMIT = 60;
    private static final int LAST_LIMIT = 5000;
    private static final int RESTART = 30;

    private final Operator operator;
    private final Vectors vectors;
    private final SolverOptions options;
    private final int matrices;
    private final Supplier<SeparablePart> separable;
    private final Deque<Strategy> remaining;
    private Strategy strategy;
    private @Nullable KernelOperator compactOperator;
    private @Nullable Assembly compact;
    private @Nullable Assembly assembly;
    private Inverse inverse;
    private @Nullable Iteration iteration;
    private @Nullable AssembledProduct product;
    private double gamma;
    private long iterations;
    private int fewestIterations;
    private int escalations;
    private boolean worn;
    private boolean widened;

    /** {@code matrices} is the number of values that γ takes within a step. */
    public StageSolver(
            Operator operator,
            Vectors vectors,
            SolverOptions options,
            int matrices,
            Supplier<SeparablePart> separable) {
        this.separable = separable;
        this.options = options;
        this.operator = operator;
        this.vectors = vectors;
        this.matrices = matrices;
        remaining = new ArrayDeque<>(options.strategy().candidates(operator.model()));
        strategy = remaining.remove();
        inverse = createInverse(strategy);
        iteration = createIteration();
        boolean sparse = strategy.preconditioner() == Strategy.Preconditioner.ILU0
                || strategy.preconditioner() == Strategy.Preconditioner.JACOBI;
        boolean worthwhile = sparse
                && library().isPresent()
                && operator.model().grid().x().spacing() != Axis.Spacing.CHEBYSHEV
                && operator.model().hasConstantJacobian();
        if (strategy.isKrylov()
                && (options.matrix() == SolverOptions.Matrix.AUTO
                        ? worthwhile
                        : options.matrix() == SolverOptions.Matrix.ASSEMBLED)) {
            product = new AssembledProduct(new Assembly(operator, vectors), library());
        }
    }

    private Optional<SparseLibrary> library() {
        return options.vendorLibrary() ? operator.device().sparseLibrary() : Optional.empty();
    }

    private KernelOperator compactOperator() {
        if (compactOperator == null) {
            compactOperator = operator.compact();
        }
        return compactOperator;
    }

    private Assembly compact() {
        if (compact == null) {
            compact = new Assembly(compactOperator(), vectors);
        }
        return compact;
    }

    private Inverse createInverse(Strategy next) {
        if (next.preconditioner() == Strategy.Preconditioner.TENSOR) {
            return tensor();
        }
        if (next.preconditioner() == Strategy.Preconditioner.MULTIGRID) {
            // The unknowns of a system may differ in size by more than floats can hold.
            boolean single = operator.model().components() == 1 && !widened;
            assembly = next.method() == Strategy.Method.CG ? compact() : null;
            return new Multigrid(compactOperator(), vectors, matrices, single ? NumberType.FLOAT : NumberType.DOUBLE);
        }
        if (next.isDirect() || next.preconditioner() == Strategy.Preconditioner.BANDED) {
            return banded(next.isDirect());
        }
        Assembly source = compact();
        StageMatrix matrix = source.matrix();
        Inverse created = switch (next.preconditioner()) {
            case ILU0 -> {
                Ilu0.Schedule schedule = Ilu0.Schedule.of(matrix.pattern());
                yield new Factorisations(
                        matrix,
                        matrices,
                        values -> library()
                                .map(vendor -> vendor.ilu0(matrix.pattern(), values))
                                .orElseGet(() -> new Ilu0(matrix, schedule, values)));
            }
            case JACOBI -> new Jacobi(matrix);
            default -> Jacobi.unitsOnly(source);
        };
        assembly = source;
        return created;
    }

    /** If the decomposition breaks down, Jacobi stands in until the iteration stalls and the next strategy takes over. */
    private Inverse tensor() {
        assembly = strategy.method() == Strategy.Method.CG ? compact() : null;
        try {
            return new TensorSolver(operator.model(), separable.get(), operator.device());
        } catch (MathRuntimeException brokeDown) {
            assembly = compact();
            return new Jacobi(assembly.matrix());
        }
    }

    private Inverse banded(boolean exact) {
        BandedSetup setup = exact && library().isEmpty()
                ? BandedSetup.sparing(operator, vectors)
                : BandedSetup.of(exact ? new Assembly(operator, vectors) : compact(), operator.device());
        Inverse created = setup.factorisations(matrices, library());
        assembly = setup.assembly();
        return created;
    }

    private @Nullable Iteration createIteration() {
        return switch (strategy.method()) {
            case GMRES -> new Gmres(vectors, RESTART);
            case BICGSTAB -> new BiCgStab(vectors);
            case CG -> new ConjugateGradients(vectors, compact().symmetrisingFactors());
            default -> null;
        };
    }

    /** Takes up the next strategy, if there is one that fits in memory. It must then be linearised. */
    public boolean escalate() {
        Strategy next = remaining.poll();
        if (next == null) {
            return false;
        }
        try {
            if (next.preconditioner() != strategy.preconditioner() || next.isDirect()) {
                inverse = createInverse(next);
            }
        } catch (CapacityException tooLarge) {
            remaining.clear();
            return false;
        }
        boolean sameMethod = next.method() == strategy.method();
        escalations++;
        strategy = next;
        iteration = sameMethod ? iteration : createIteration();
        return true;
    }

    public Strategy strategy() {
        return strategy;
    }

    /** Whether a solve is only one application of an approximate inverse. */
    public boolean isRough() {
        return strategy.method() == Strategy.Method.MULTIGRID || strategy.method() == Strategy.Method.TENSOR;
    }

    /** Whether solves use the Jacobian at the operator's current point, however old the assembled matrix is. */
    public boolean isMatrixFree() {
        return iteration != null && product == null;
    }

    /** Whether the last solve took so many iterations that the preconditioner should be renewed. */
    public boolean isWorn() {
        return worn && iteration != null;
    }

    public int escalations() {
        return escalations;
    }

    /** The fewest iterations that a solve has taken since the matrices were assembled. */
    public int fewestIterations() {
        return fewestIterations;
    }

    /** Restores the counts of a run that is resumed. */
    public void setCounts(long total, int fewest) {
        iterations = total;
        fewestIterations = fewest;
    }

    public long iterations() {
        return iterations;
    }

    /** Whether the assembled matrices can be used with this γ. If not, {@link #widen} and linearise again. */
    public boolean suits(double stageGamma) {
        return !(inverse instanceof Multigrid multigrid) || multigrid.suits(stageGamma, iteration != null);
    }

    public boolean isWidened() {
        return widened;
    }

    /** Gives up single precision for good. */
    public void widen() {
        widened = true;
        if (inverse instanceof Multigrid) {
            inverse = createInverse(strategy);
        }
    }

    /** After this many iterations, a matrix that changes is worth renewing, whatever the convergence seems to be. */
    public int renewalPeriod() {
        return isRough() && inverse instanceof Multigrid multigrid ? multigrid.renewalPeriod() : Integer.MAX_VALUE;
    }

    /** Assembles the matrices at a point, and moves the operator there. It overwrites the scratch vectors. */
    public void linearise(double t, Buffer u, Buffer k) {
        fewestIterations = LAST_LIMIT;
        if (product != null) {
            product.update(t, u, k);
        }
        if (assembly != null) {
            assembly.update(t, u, k);
        } else if (inverse instanceof Multigrid) {
            compactOperator().moveTo(t, u, k);
        }
        inverse.refresh();
        operator.moveTo(t, u, k);
    }

    /** Solves (K + M/γ)·x = b, and returns whether the iteration converged. */
    public boolean solve(double stageGamma, Buffer b, Buffer x) {
        gamma = stageGamma;
        if (iteration == null) {
            precondition(b, x);
            iterations += isRough() ? 1 : 0;
            return true;
        }
        double reduction = strategy.isStrong() ? STRONG_REDUCTION : WEAK_REDUCTION;
        int limit = remaining.isEmpty() ? LAST_LIMIT : strategy.isStrong() ? IMPATIENT_LIMIT : 5 * IMPATIENT_LIMIT;
        int used = iteration.solve(this, b, x, reduction, limit);
        iterations += Math.abs(used);
        fewestIterations = used > 0 ? Math.min(fewestIterations, used) : fewestIterations;
        worn = used > 2 * fewestIterations + 3;
        return used >= 0;
    }

    @Override
    public void multiply(Buffer v, Buffer result) {
        if (product == null) {
            operator.multiply(1, 1 / gamma, v, result);
        } else {
            product.multiply(gamma, v, result);
        }
    }

    @Override
    public void precondition(Buffer v, Buffer result) {
        inverse.apply(gamma, v, result);
    }
}
