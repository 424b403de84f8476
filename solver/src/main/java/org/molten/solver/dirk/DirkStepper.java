package org.molten.solver.dirk;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.operator.Operator;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.Control;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.State;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.linear.Point;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.stage.StageSolver;
import org.molten.solver.nonlinear.Newton;
import org.molten.solver.nonlinear.Tolerance;
import org.molten.solver.step.Effort;
import org.molten.solver.step.Stepper;

/** Implicit steps with the named scheme, or near a breakpoint with one whose stages stay inside the step. */
public final class DirkStepper implements Stepper {

    private final TimeOptions options;
    private final Control control;
    private final StageSolver linear;

    private final Newton newton;
    private final ConsistentStart consistent;
    private final ErrorNorm norm;
    private final Function<Tableau, Stages> newStages;
    private final Stages named;
    private final double earliest;
    private final double latest;
    private final boolean followsError;
    private @Nullable Stages inside;
    private Stages used;

    private DirkStepper(Operator operator, StageSolver linear, Vectors vectors, Control control) {
        this.control = control;
        options = control.options();
        this.linear = linear;
        Tableau scheme = options.scheme();

        Tolerance tolerance = options.isAdaptive()
                ? Tolerance.ofStep(options.atol(), control.scales()::atol, control.scales()::rtol)
                : Tolerance.ofScale(vectors.unknowns(), options.newtonTolerance());
        norm = options.isAdaptive() ? control.norm(vectors) : ErrorNorm.absolute(vectors);
        boolean direct = linear.strategy().isDirect();
        followsError = !options.isAdaptive() && !direct && options.newtonTolerance() == 0;
        newton = new Newton(operator, linear, vectors, tolerance, matrices(scheme));
        consistent = new ConsistentStart(operator, newton, vectors);
        Predictor predictor = predictor(direct);
        newStages = tableau -> new Stages(
                tableau,
                newton,
                consistent,
                vectors,
                !options.isAdaptive() || !operator.model().unknowns().stores().isEmpty(),
                predictor);
        named = newStages.apply(scheme);
        used = named;
        earliest = Math.min(0, Arrays.stream(scheme.abscissae()).min().orElse(0));
        latest = Math.max(1, Arrays.stream(scheme.abscissae()).max().orElse(1));
    }

    /** {@code solver} makes a stage solver for the number of values that γ takes within a step. */
    public static DirkStepper of(Operator operator, IntFunction<StageSolver> solver, Vectors vectors, Control control) {
        return new DirkStepper(operator, solver.apply(matrices(control.options().scheme())), vectors, control);
    }

    Newton newton() {
        return newton;
    }

    private static int matrices(Tableau scheme) {
        return Math.max(1, scheme.distinctDiagonals() + (scheme.isStifflyAccurate() ? 0 : 1));
    }

    private Predictor predictor(boolean direct) {
        if (!direct) {
            return Predictor.forIterativeSolver(
                    options.isAdaptive() ? Tolerance.SHARE_OF_STEP * options.rtol() : options.newtonTolerance());
        }
        // With a step that may be far too long, a wild guess could lead Newton's method to another root.
        return !options.isAdaptive() && newton.isNonlinear() ? Predictor.CAUTIOUS : Predictor.FOR_DIRECT_SOLVER;
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {

        used.forget();
        state.hasRate = consistent.solve(smooth.clamp(state.t), h, state.u, state.rate, spare, relax);
        return state.hasRate;
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {

        double slack = options.slack();
        boolean leavesRun = !control.geometry().steady()
                && (from.t + latest * h > options.end() + slack || from.t + earliest * h < options.start());
        boolean leavesSpan = from.t + latest * h > smooth.to() + slack || from.t + earliest * h < smooth.from() - slack;
        if (!leavesSpan && !(leavesRun && options.isAdaptive())) {
            used = named;
            boolean done = named.step(from, h, end, smooth, to);
            // The data may be undefined outside the run.
            if (done || !leavesRun || newton.outcome() != Newton.Outcome.NOT_FINITE) {
                return done;
            }
        }
        used = inside();
        return used.step(from, h, end, smooth, to);
    }

    private Stages inside() {
        inside = inside == null ? newStages.apply(Schemes.named(Schemes.INSIDE_STEP)) : inside;
        return inside;
    }

    @Override
    public double error(State from, State to) {
        return (to.t - from.t) * norm.of(used.errorRate(), from, to);
    }

    @Override
    public int errorPower() {
        return used.errorPower();
    }

    @Override
    public void accept(State from, State to) {
        if (followsError && used.tableau().embedded() != null) {
            newton.followError(to.t - from.t, norm.ofEach(used.errorRate(), from, to));
        }
    }

    @Override
    public String failure() {
        return newton.explain(control.tables());
    }

    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        newton.exchange(archive, new Point(now.t, now.u, now.rate), whole);
        if (whole) {
            named.exchange(archive, "scheme");
            if (archive.flag("has_inside", inside != null)) {
                inside().exchange(archive, "inside");
            }
            used = archive.flag("used_inside", !used.equals(named)) ? inside() : named;
        }
    }

    @Override
    public Effort effort() {
        return new Effort(
                List.of(options.scheme().name()), newton.iterations(), linear.iterations(), linear.strategy());
    }
}
