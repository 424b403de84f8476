package org.molten.solver.linear.stage;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hipparchus.exception.MathRuntimeException;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.Device;
import org.molten.kernels.NumberType;
import org.molten.kernels.SparseLibrary;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.assembly.AssembledProduct;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.banded.BandedSetup;
import org.molten.solver.linear.bending.BendingMultigrid;
import org.molten.solver.linear.dissection.FrontalSolver;
import org.molten.solver.linear.krylov.BiCgStab;
import org.molten.solver.linear.krylov.ConjugateGradients;
import org.molten.solver.linear.krylov.Gmres;
import org.molten.solver.linear.krylov.InnerProduct;
import org.molten.solver.linear.krylov.KrylovMethod;
import org.molten.solver.linear.multigrid.Multigrid;
import org.molten.solver.linear.sparse.Ilu0;
import org.molten.solver.linear.sparse.Jacobi;
import org.molten.solver.linear.tensor.TensorSolver;

/** Builds what a strategy needs. Each part has a scope of its own, so that it can be freed when another takes over. */
final class SolverParts {
    /** An inverse, and the assembled matrix that it reads, if any. */
    record Preconditioning(
            Device scope, Inverse inverse, @Nullable Assembly assembly) {
        void refresh(Point point) {
            if (assembly != null) {
                assembly.update(point);
            }
            inverse.refresh(point);
        }
    }

    /** A Krylov method, with the matrices that it may need: one to multiply by, and one to take its row factors from. Dense rows need a {@code spare} vector. */
    record Krylov(
            Device scope,
            KrylovMethod method,
            InnerProduct inner,
            @Nullable AssembledProduct product,
            @Nullable Assembly scaled,
            @Nullable Buffer spare) {
        void refresh(Point point) {
            if (product != null) {
                product.update(point);
            }
            if (scaled != null) {
                scaled.update(point);
            }
        }
    }

    private final Operator operator;
    private final Model model;
    private final Vectors all;
    private final SolverOptions options;
    private final int matrices;
    private final Supplier<SeparablePart> separable;
    private @Nullable KernelOperator compact;

    SolverParts(
            Operator operator,
            Vectors vectors,
            SolverOptions options,
            int matrices,
            Supplier<SeparablePart> separable) {
        this.operator = operator;
        model = operator.model();
        all = vectors;
        this.options = options;
        this.matrices = matrices;
        this.separable = separable;
    }

    private KernelOperator compact() {
        compact = compact == null ? operator.compact() : compact;
        return compact;
    }

    private Optional<SparseLibrary> library(Vectors vectors) {
        return options.vendorLibrary() ? vectors.device().sparseLibrary() : Optional.empty();
    }

    private <T> T inNewScope(Function<Vectors, T> builder) {
        Vectors vectors = all.scope();
        try {
            return builder.apply(vectors);
        } catch (CapacityException tooLarge) {
            vectors.device().close();
            throw tooLarge;
        }
    }

    Preconditioning preconditioning(Strategy strategy, boolean mayUseFloats) {
        // The unknowns of a system may differ in size by more than floats can hold.
        NumberType type = mayUseFloats && model.components() == 1 ? NumberType.FLOAT : NumberType.DOUBLE;
        return inNewScope(vectors -> strategy.isDirect()
                ? banded(vectors, operator, true)
                : switch (strategy.preconditioner()) {
                    case MULTIGRID ->
                        new Preconditioning(
                                vectors.device(),
                                Strategy.isOfHighOrder(model)
                                        ? new BendingMultigrid(operator, compact(), vectors)
                                        : new Multigrid(
                                                compact(),
                                                vectors,
                                                matrices,
                                                type,
                                                model.rules().get(0).order()),
                                null);
                    case TENSOR -> tensor(vectors);
                    case BANDED -> banded(vectors, compact(), false);
                    case ILU0 -> sparse(vectors, assembly -> Ilu0.of(assembly.matrix(), matrices, library(vectors)));
                    case DISSECTION -> sparse(vectors, assembly -> FrontalSolver.of(assembly, matrices));
                    case JACOBI -> sparse(vectors, Jacobi::of);
                    case NONE, AUTO -> sparse(vectors, Jacobi::unitsOnly);
                });
    }

    private Preconditioning sparse(Vectors vectors, Function<Assembly, Inverse> inverse) {
        Assembly assembly = new Assembly(compact(), vectors);
        return new Preconditioning(vectors.device(), inverse.apply(assembly), assembly);
    }

    /** If the decomposition breaks down, Jacobi stands in until the iteration stalls and the next strategy takes over. */
    private Preconditioning tensor(Vectors vectors) {
        try {
            return new Preconditioning(
                    vectors.device(), new TensorSolver(model, separable.get(), vectors.device()), null);
        } catch (MathRuntimeException brokeDown) {
            return sparse(vectors, Jacobi::of);
        }
    }

    private Preconditioning banded(Vectors vectors, Operator source, boolean exact) {
        Optional<SparseLibrary> library = library(vectors);
        BandedSetup setup = exact && library.isEmpty()
                ? BandedSetup.sparing(source, vectors)
                : BandedSetup.of(new Assembly(source, vectors), vectors.device());
        return new Preconditioning(vectors.device(), setup.factorisations(matrices, library), setup.assembly());
    }

    @Nullable
    Krylov krylov(Strategy strategy) {
        return strategy.isKrylov() ? inNewScope(vectors -> krylov(strategy, vectors)) : null;
    }

    private Krylov krylov(Strategy strategy, Vectors vectors) {
        InnerProduct inner = new InnerProduct(vectors);
        Assembly scaled = strategy.method() == Strategy.Method.CG ? new Assembly(compact(), vectors) : null;
        KrylovMethod method = scaled != null
                ? new ConjugateGradients(inner, scaled.symmetrisingFactors())
                : strategy.method() == Strategy.Method.BICGSTAB
                        ? new BiCgStab(inner)
                        : new Gmres(inner, options.restart(strategy));
        boolean assembled = (options.matrix() == SolverOptions.Matrix.AUTO
                        ? isWorthAssembling(strategy) && library(vectors).isPresent()
                        : options.matrix() == SolverOptions.Matrix.ASSEMBLED)
                && !model.structure().nonlocal()
                && !model.grid().isShared();
        return new Krylov(
                vectors.device(),
                method,
                inner,
                assembled ? new AssembledProduct(new Assembly(operator, vectors), library(vectors)) : null,
                scaled,
                model.structure().nonlocal() ? vectors.allocate() : null);
    }

    private boolean isWorthAssembling(Strategy strategy) {
        return (strategy.preconditioner() == Strategy.Preconditioner.ILU0
                        || strategy.preconditioner() == Strategy.Preconditioner.JACOBI)
                && !model.grid().isSpectral()
                && model.structure().constantJacobian();
    }
}
