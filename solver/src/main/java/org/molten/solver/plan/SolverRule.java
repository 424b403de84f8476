package org.molten.solver.plan;

import java.util.ArrayList;
import java.util.List;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.Topic;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.kernels.Box;
import org.molten.solver.input.Settings;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.linear.stage.Strategy;
import org.molten.solver.linear.stage.Strategy.Method;
import org.molten.solver.linear.stage.Strategy.Preconditioner;

/** Chooses the linear solvers of the stages: the fastest that suits the model, and sturdier ones for when it stalls. */
final class SolverRule {
    /** In 3D a banded factorisation's work grows as the unknowns to the power 7/3, and beyond these it takes minutes. */
    private static final int MOST_BANDED_IN_3D = 12_000;

    /** Likewise for dissection, whose work grows as their square. */
    private static final int MOST_DISSECTED_IN_3D = 120_000;

    private SolverRule() {}

    /** A key that names a solver also makes the steps implicit, so its value stands as it was given. */
    static Choices decide(Choices before, Strategy asked, Model model, Settings settings) {
        for (Strategy strategy : before.has(SolverOptions.LADDER) && settings.isList("solver.linear")
                ? strategies(before).stream().map(SolverRule::asAsked).toList()
                : List.of(asked)) {
            strategy.obstacle(model).ifPresent(obstacle -> {
                throw settings.place(settings.has("solver.preconditioner") ? "solver.preconditioner" : "solver.linear")
                        .error(obstacle + "; choose another, or \"auto\"");
            });
        }
        Topic<List<String>> topic =
                asked.method() == Method.AUTO ? SolverOptions.LADDER : Topic.list(SolverOptions.LADDER.name(), null);
        Choices choices = asked.method() == Method.AUTO
                ? before
                : before.and(new Choice("linear solver", asked.methodName(), Settings.GIVEN, "solver.linear"));
        return choices.decide(
                topic,
                () -> topic.is(
                        ladder(asked, model).stream().map(Strategy::name).toList(),
                        "for implicit steps, each in turn if the one before stalls: the matrix is that of %d unknowns in %dD, with derivatives up to order %d%s",
                        model.size(),
                        model.grid().dimensions(),
                        model.structure().order(),
                        model.structure().nonlocal() ? " and dense rows" : ""));
    }

    static List<Strategy> strategies(Choices choices) {
        return choices.get(SolverOptions.LADDER).stream().map(Strategy::named).toList();
    }

    private static Strategy asAsked(Strategy rung) {
        return rung.isKrylov() ? rung : new Strategy(rung.method(), Preconditioner.AUTO);
    }

    /** What to try, in order, where a strategy leaves a choice open. */
    static List<Strategy> ladder(Strategy asked, Model model) {
        Method method = asked.method();
        Preconditioner preconditioner = asked.preconditioner();
        boolean flat = model.grid().dimensions() < 2;
        // Dense rows are left to the Krylov method, which takes about one more iteration for each.
        boolean local = !model.structure().nonlocal();
        if (asked.isDirect() || (method == Method.AUTO && preconditioner == Preconditioner.AUTO && flat && local)) {
            return List.of(new Strategy(method == Method.AUTO ? Method.BANDED : method, Preconditioner.NONE));
        }
        if (method == Method.MULTIGRID && Strategy.isOfHighOrder(model)) {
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
        if ((spectral ? SeparablePart.obstacle(model) : Strategy.multigridObstacle(model)).isEmpty()
                && (local || !spectral)) {
            Preconditioner fast = spectral ? Preconditioner.TENSOR : Preconditioner.MULTIGRID;
            // A fourth derivative, or a derivative in a condition, differs too much from its compact form for multigrid
            // alone.
            if (method == Method.AUTO
                    && local
                    && !Strategy.isOfHighOrder(model)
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
}
