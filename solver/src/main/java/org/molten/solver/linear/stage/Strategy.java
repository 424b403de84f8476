package org.molten.solver.linear.stage;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.linear.bending.BendingMultigrid;
import org.molten.solver.linear.multigrid.Multigrid;

/** A way to solve stages: a method, and the approximate inverse that it uses. */
public record Strategy(Method method, Preconditioner preconditioner) {
    /** In 3D a banded factorisation's work grows as the unknowns to the power 7/3, and beyond these it takes minutes. */
    private static final int MOST_BANDED_IN_3D = 12_000;

    /** Likewise for dissection, whose work grows as their square. */
    private static final int MOST_DISSECTED_IN_3D = 120_000;

    /** For steps that solve nothing. */
    public static final Strategy NONE = new Strategy(Method.AUTO, Preconditioner.NONE);

    /** The values of {@code [solver] linear}. */
    public enum Method {
        AUTO,
        BANDED,
        DENSE,
        /** One multigrid cycle for each Newton iteration, with no Krylov method. */
        MULTIGRID,
        /** Likewise one solve with the separable part. */
        TENSOR,
        GMRES,
        BICGSTAB,
        CG
    }

    /** The values of {@code [solver] preconditioner}. */
    public enum Preconditioner {
        AUTO,
        MULTIGRID,
        TENSOR,
        ILU0,
        /** The exact inverse of the second-order operator. */
        BANDED,
        /** The same inverse, by nested dissection. */
        DISSECTION,
        JACOBI,
        NONE
    }

    public boolean isDirect() {
        return method == Method.BANDED || method == Method.DENSE;
    }

    /** Whether the preconditioned residual is about as large as the error, on any grid. */
    boolean isStrong() {
        return preconditioner == Preconditioner.MULTIGRID
                || preconditioner == Preconditioner.TENSOR
                || preconditioner == Preconditioner.BANDED
                || preconditioner == Preconditioner.DISSECTION;
    }

    public boolean isKrylov() {
        return method == Method.GMRES || method == Method.BICGSTAB || method == Method.CG;
    }

    /** Why this cannot serve a model, if it cannot. */
    public Optional<String> obstacle(Model model) {
        if (!equals(new Strategy(Method.AUTO, Preconditioner.AUTO))
                && (!(isKrylov() || method == Method.AUTO)
                        || method == Method.CG
                        || preconditioner == Preconditioner.TENSOR)
                && model.isNonlocal()) {
            return Optional.of("integrals and point values in equations or conditions need gmres or bicgstab");
        }
        if (method != Method.AUTO
                && !isKrylov()
                && preconditioner != Preconditioner.AUTO
                && preconditioner != Preconditioner.NONE) {
            return Optional.of("only gmres, bicgstab and cg take a preconditioner");
        }
        if (preconditioner == Preconditioner.TENSOR
                || (method == Method.TENSOR && model.grid().dimensions() >= 2)) {
            return SeparablePart.obstacle(model);
        }
        return method == Method.MULTIGRID || preconditioner == Preconditioner.MULTIGRID
                ? multigridObstacle(model)
                : Optional.empty();
    }

    private static Optional<String> multigridObstacle(Model model) {
        if (model.grid().dimensions() < 2) {
            return Optional.of("multigrid is for 2D and 3D problems");
        }
        if (model.components() > Multigrid.MOST_COMPONENTS) {
            return Optional.of("multigrid takes at most " + Multigrid.MOST_COMPONENTS + " real unknowns");
        }
        return isOfHighOrder(model) && !BendingMultigrid.suits(model)
                ? Optional.of(
                        "multigrid takes derivatives up to the second, or with differences the fourth if each side is clamped, pinned, sliding or free")
                : Optional.empty();
    }

    static boolean isOfHighOrder(Model model) {
        return Graphs.symbols(model.residuals(), Jet.class).stream().anyMatch(jet -> jet.order() > 2);
    }

    /** What to try, in order, where this leaves a choice open. */
    public List<Strategy> candidates(Model model) {
        boolean flat = model.grid().dimensions() < 2;
        // Dense rows are left to the Krylov method, which takes about one more iteration for each.
        boolean local = !model.isNonlocal();
        if (isDirect() || (method == Method.AUTO && preconditioner == Preconditioner.AUTO && flat && local)) {
            return List.of(new Strategy(method == Method.AUTO ? Method.BANDED : method, Preconditioner.NONE));
        }
        if (method == Method.MULTIGRID && isOfHighOrder(model)) {
            return List.of(new Strategy(Method.GMRES, Preconditioner.MULTIGRID));
        }
        if (method == Method.MULTIGRID) {
            return List.of(
                    new Strategy(method, Preconditioner.MULTIGRID),
                    new Strategy(Method.GMRES, Preconditioner.MULTIGRID));
        }
        if (method == Method.TENSOR) {
            return flat
                    ? List.of(new Strategy(Method.DENSE, Preconditioner.NONE))
                    : List.of(
                            new Strategy(method, Preconditioner.TENSOR),
                            new Strategy(Method.GMRES, Preconditioner.TENSOR));
        }
        Method krylov = method == Method.AUTO ? Method.GMRES : method;
        if (preconditioner != Preconditioner.AUTO) {
            return List.of(new Strategy(krylov, preconditioner));
        }
        List<Strategy> ladder = new ArrayList<>();
        boolean spectral = model.grid().isSpectral();
        if ((spectral ? SeparablePart.obstacle(model) : multigridObstacle(model)).isEmpty() && (local || !spectral)) {
            Preconditioner fast = spectral ? Preconditioner.TENSOR : Preconditioner.MULTIGRID;
            // A fourth derivative, or a derivative in a condition, differs too much from its compact form for multigrid
            // alone.
            if (method == Method.AUTO
                    && local
                    && !isOfHighOrder(model)
                    && (spectral || model.conditions().stream().allMatch(condition -> condition.order() == 0))) {
                ladder.add(new Strategy(spectral ? Method.TENSOR : Method.MULTIGRID, fast));
            }
            ladder.add(new Strategy(krylov, fast));
        }
        boolean solid = model.grid().dimensions() == Box.AXES;
        sturdyPreconditioners(model).forEach(each -> ladder.add(new Strategy(krylov, each)));
        if (method == Method.AUTO && local && !(solid && model.size() > MOST_BANDED_IN_3D)) {
            ladder.add(new Strategy(Method.BANDED, Preconditioner.NONE));
        }
        return ladder;
    }

    /** What to try when the fast preconditioner stalls, or there is none. */
    private static List<Preconditioner> sturdyPreconditioners(Model model) {
        return switch (model.grid().dimensions()) {
            case 0, 1 -> List.of(Preconditioner.BANDED);
            case 2 -> List.of(Preconditioner.DISSECTION, Preconditioner.ILU0);
            default ->
                model.size() > MOST_DISSECTED_IN_3D
                        ? List.of(Preconditioner.ILU0)
                        : List.of(Preconditioner.ILU0, Preconditioner.DISSECTION);
        };
    }

    public String methodName() {
        return equals(NONE) ? "none" : method.name().toLowerCase(Locale.ROOT);
    }

    public String preconditionerName() {
        return preconditioner.name().toLowerCase(Locale.ROOT);
    }
}
