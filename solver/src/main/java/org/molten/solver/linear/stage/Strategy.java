package org.molten.solver.linear.stage;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.solver.linear.bending.BendingMultigrid;
import org.molten.solver.linear.multigrid.Multigrid;

/** A way to solve stages: a method, and the approximate inverse that it uses. */
public record Strategy(Method method, Preconditioner preconditioner) {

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
                && model.structure().nonlocal()) {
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

    public static Optional<String> multigridObstacle(Model model) {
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

    public static boolean isOfHighOrder(Model model) {
        return model.structure().order() > 2;
    }

    public String methodName() {
        return equals(NONE) ? "none" : method.name().toLowerCase(Locale.ROOT);
    }

    public String preconditionerName() {
        return preconditioner.name().toLowerCase(Locale.ROOT);
    }

    /** As in a list of {@code [solver] linear}: "banded", or "gmres+ilu0". */
    public String name() {
        return methodName() + (isKrylov() ? "+" + preconditionerName() : "");
    }

    public static Strategy named(String name) {
        String[] words = name.toUpperCase(Locale.ROOT).split("\\+", 2);
        boolean direct = new Strategy(Method.valueOf(words[0]), Preconditioner.NONE).isDirect();
        return new Strategy(
                Method.valueOf(words[0]),
                direct ? Preconditioner.NONE : Preconditioner.valueOf(words[words.length - 1]));
    }

    public static List<String> names() {
        return Stream.of(Method.values())
                .skip(1)
                .flatMap(method ->
                        Stream.of(Preconditioner.values()).skip(1).map(each -> new Strategy(method, each).name()))
                .distinct()
                .toList();
    }
}
