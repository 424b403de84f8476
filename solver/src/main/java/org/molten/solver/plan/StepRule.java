package org.molten.solver.plan;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.Topic;
import org.molten.schemes.Schemes;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.dirk.BdfCandidate;
import org.molten.solver.input.Settings;

/** Chooses the steppers that a run may change between, and its tolerances. */
final class StepRule {
    /** The mean error of a step that a shock's own speed allows is about this, and the grid's error is far larger. */
    private static final double RTOL_WITH_SHOCKS = 2e-4;

    /** On an automatic grid, each step gets this share of the whole error. */
    private static final double SHARE_OF_STEPS = 0.01;

    /** A smaller run takes seconds either way, and keeps the sturdier scheme. */
    private static final int LEAST_FOR_BDF = 50_000;

    /** Steps can be {@code explicit} if finding u_t takes no solve. */
    record Facts(boolean adaptive, boolean explicit, boolean shocks, boolean fronts, boolean diffusive, int unknowns) {}

    private StepRule() {}

    static Choice steppers(Facts facts) {
        Topic<List<String>> topic = TimeOptions.STEPPERS;
        if (facts.shocks && facts.explicit) {
            return topic.is(
                    List.of(Schemes.FOR_SHOCKS),
                    "it is strongly stable, and shocks keep any step within the CFL limit");
        }
        if (facts.shocks || !facts.adaptive) {
            return topic.is(
                    List.of(Schemes.DEFAULT),
                    facts.shocks
                            ? "finding the time derivatives takes a solve"
                            : "fixed steps must be stable at any length");
        }
        boolean multistep = !facts.fronts && facts.diffusive && facts.unknowns >= LEAST_FOR_BDF;
        return topic.is(
                Stream.of(facts.explicit ? Schemes.EXPLICIT : "", Schemes.DEFAULT, multistep ? BdfCandidate.NAME : "")
                        .filter(name -> !name.isEmpty())
                        .toList(),
                "each step goes to the one with the least work; finding the time derivatives takes %s solve, and BDF6 is for diffusion without fronts on %d unknowns or more, where this has %d",
                facts.explicit ? "no" : "a",
                LEAST_FOR_BDF,
                facts.unknowns);
    }

    static Choice rtol(double usual, boolean given, boolean shocks, OptionalDouble wantedError) {
        double value = given
                ? usual
                : shocks ? RTOL_WITH_SHOCKS : Math.max(1e-13, Math.min(usual, wantedError.orElse(1) * SHARE_OF_STEPS));
        return new Choice(
                "relative tolerance",
                value,
                given
                        ? Settings.GIVEN
                        : shocks
                                ? "at a shock, the grid's error is far larger"
                                : value < usual ? "a hundredth of what the automatic grid aims at" : "the default",
                "time.rtol");
    }

    /** How the steps are controlled, as it follows from the options. */
    static List<Choice> control(TimeOptions time, Settings settings) {

        if (!time.isAdaptive()) {
            return List.of(
                    settings.has("time.steps")
                            ? new Choice(
                                    "fixed steps",
                                    Math.round((time.end() - time.start()) / time.step()),
                                    Settings.GIVEN,
                                    "time.steps")
                            : new Choice("fixed step", time.step(), Settings.GIVEN, "time.dt"),
                    newton(time));
        }
        boolean alike = Arrays.stream(time.atol()).distinct().count() == 1;
        return List.of(
                time.atol()[0] == 0 && alike
                        ? new Choice(
                                "absolute tolerance",
                                "auto",
                                "the relative tolerance times each unknown's own size",
                                "time.atol")
                        : new Choice(
                                "absolute tolerance",
                                alike
                                        ? (Object) time.atol()[0]
                                        : Arrays.stream(time.atol()).boxed().toList(),
                                Settings.GIVEN,
                                alike ? "time.atol" : null),
                new Choice(
                        "error norm",
                        time.averagesError() ? "mean" : "maximum",
                        time.averagesError()
                                ? "no step makes the error at a front small"
                                : "there are no fronts or shocks",
                        null),
                new Choice(
                        "longest step",
                        time.largestStep(),
                        settings.has("time.max_step")
                                ? Settings.GIVEN
                                : "a twentieth of the run, so that a quiet start hides nothing",
                        "time.max_step"));
    }

    static Choice newton(TimeOptions time) {
        return new Choice(
                "Newton tolerance",
                time.newtonTolerance() > 0 ? (Object) time.newtonTolerance() : "auto",
                time.newtonTolerance() > 0
                        ? "a share of each unknown's size"
                        : "rounding with a direct solver, and otherwise a thousandth of the step's error",
                "solver.tolerance");
    }
}
