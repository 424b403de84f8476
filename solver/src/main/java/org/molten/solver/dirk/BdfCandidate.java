package org.molten.solver.dirk;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Device;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.Control;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;
import org.molten.solver.nonlinear.Newton;
import org.molten.solver.step.Candidate;
import org.molten.solver.step.Effort;
import org.molten.solver.step.StepCosts;
import org.molten.solver.step.Stepper;

/**
 * Offers BDF6 in place of the Runge-Kutta scheme while a run is smooth. Its steps are about half as long, and take
 * one solve in place of eight. It cannot start itself, and is stable only for modes that decay much faster than they turn. So the scheme takes
 * the first steps after every jump in the data, and takes over again whenever the formula's steps fail or stop paying.
 */
public final class BdfCandidate implements Candidate, Stepper {
    public static final String NAME = "bdf-6";

    /** The formula needs its latest values as close together as its own steps, which are about this share of the scheme's. */
    private static final double FIRST_SHARE = 0.45;

    /** With fewer of the scheme's steps left, its short steps would not pay. */
    private static final int LEAST_LEFT = 10;

    /** The formula stays stable if its step grows by no more than this, and then stays for as many steps as it reads. */
    private static final double MOST_GROWTH = 1.6;

    /** The guess magnifies what earlier solves have left some sixty times, which must not pass for an error of the step. */
    private static final double TIGHTER = 0.12;

    /** Steps that change by less than this are steady. */
    private static final double STEADY = 1.1;

    /** The scheme then takes so many short steps. That older values lie further apart hardly doubles the formula's first error. */
    private static final int SHORT_STEPS = 3;

    /** Steps that have grown this much belong to a solution that is settling. The scheme's can follow that far more quickly. */
    private static final double SETTLING = 3.5;

    /** With equal steps, the local error is γ/(7h) = 1/17 of the predictor-corrector difference. More is counted, since the errors of many steps add up. */
    private static final double SHARE_OF_DIFFERENCE = 1.0 / 3;

    private static final int MOST_REJECTIONS = 3;

    /** Stability may be what keeps the steps short. So the scheme is tried again after so many steps, and then after ever more. */
    private static final int FIRST_STRETCH = 200;

    private final Supplier<DirkStepper> scheme;
    private final StepCosts costs;
    private final Vectors vectors;
    private final Control control;
    private @Nullable BackwardDifferences formula;
    private boolean gathering;
    private boolean active;
    private boolean used;

    /** The scheme's last step, and the last step of either. */
    private double schemeStep;

    private double step;

    /** Steps of the formula since it took over, and since its step last grew; and attempts since one was accepted. */
    private double stretch;

    private double held;
    private double attempts;

    /** How often the formula has been given up, and how many steady steps the scheme has taken in a row. Each setback makes it take four times as many. */
    private double setbacks;

    private double steady;

    public BdfCandidate(Supplier<DirkStepper> scheme, StepCosts costs, Vectors vectors, Control control) {
        this.scheme = scheme;
        this.costs = costs;
        this.vectors = vectors;
        this.control = control;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Stepper stepper() {
        return this;
    }

    @Override
    public double cost() {
        return gathering ? FIRST_SHARE * costs.implicit() : costs.multistep();
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {
        return scheme.get().start(state, h, smooth, spare, relax);
    }

    @Override
    public void restart() {
        giveUp();
        step = 0;
    }

    private void giveUp() {
        gathering = false;
        active = false;
        steady = 0;
        if (formula != null) {
            formula.forget();
        }
    }

    @Override
    public void leave() {
        giveUp();
        setbacks++;
    }

    @Override
    public boolean hasLeft() {
        return !active && !gathering;
    }

    @Override
    public double offer(Situation now, double needed, boolean fromImplicit) {
        double h = now.wanted();
        steady = fromImplicit && step > 0 && h <= STEADY * step && STEADY * h >= step ? steady + 1 : 0;
        boolean promising = fromImplicit
                && h <= 2 * step
                && h * LEAST_LEFT
                        <= Math.min(control.options().end(), now.smooth().to()) - now.state().t;
        if (promising && formula == null && hasRoom()) {
            formula();
        }
        return promising && formula != null && steady >= Math.scalb(1.0, 2 * (int) setbacks) ? FIRST_SHARE * h : 0;
    }

    @Override
    public boolean enter(Situation now) {
        gathering = true;
        schemeStep = now.wanted();
        stretch = -SHORT_STEPS;
        held = SHORT_STEPS;
        return true;
    }

    @Override
    public double implicitStep(Situation now) {
        boolean outdated = step > SETTLING * FIRST_SHARE * schemeStep
                || stretch > Math.scalb((double) FIRST_STRETCH, (int) setbacks);
        return !active ? 0 : outdated ? Double.POSITIVE_INFINITY : schemeStep;
    }

    @Override
    public double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        if (!active) {
            return FIRST_SHARE * schemeStep;
        }
        double longest = held > BackwardDifferences.ORDER ? MOST_GROWTH * step : step;
        return control.pulses().limitUnsampled(state.t, longest, smooth);
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {
        if (active && ++attempts > MOST_REJECTIONS) {
            leave();
        }
        if (!active) {
            return scheme.get().attempt(from, h, end, smooth, to);
        }
        Newton newton = scheme.get().newton();
        double gamma = requireNonNull(formula).predict(from, h, !newton.isExact(), to);

        boolean solved = newton.solve(smooth.clamp(end), gamma, to.u, to.rate, TIGHTER) == Newton.Outcome.SOLVED;

        to.t = end;
        to.hasRate = true;
        if (!solved) {
            leave();
        }
        return solved || scheme.get().attempt(from, h, end, smooth, to);
    }

    @Override
    public double error(State from, State to) {
        return active
                ? SHARE_OF_DIFFERENCE * requireNonNull(formula).difference(from, to)
                : scheme.get().error(from, to);
    }

    @Override
    public int errorPower() {
        return active ? BackwardDifferences.ORDER + 1 : scheme.get().errorPower();
    }

    @Override
    public void accept(State from, State to) {
        if (!active) {
            scheme.get().accept(from, to);
        }
    }

    @Override
    public boolean wasUsed() {
        return used;
    }

    @Override
    public void observe(State from, State to, boolean own) {
        double h = to.t - from.t;
        attempts = 0;
        if (formula != null) {
            formula.remember(from);
        }
        stretch++;
        if (active) {
            used = true;
            held = h > 1.01 * step ? 1 : held + 1;
        } else {
            active = gathering && stretch >= 0 && formula().isReady();
            gathering &= !active;
        }
        step = h;
    }

    /** Admission does not count the formula's vectors, so they are taken only from ample memory. */
    private boolean hasRoom() {
        Device device = vectors.device();
        return !device.ranks()
                .any(device.bytesFree()
                        < device.capacity() / 4 + (long) BackwardDifferences.ORDER * Double.BYTES * vectors.length());
    }

    private BackwardDifferences formula() {
        formula = formula == null ? new BackwardDifferences(vectors, control.scales()) : formula;
        return formula;
    }

    @Override
    public String failure() {
        return scheme.get().failure();
    }

    @Override
    public boolean exchange(Archive archive, State now, boolean whole, boolean current) {
        exchange(archive, now, whole);
        return whole && !hasLeft();
    }

    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        used = archive.flag("multistep.used", used);
        if (!whole) {
            return;
        }
        gathering = archive.flag("multistep.gathering", gathering);
        active = archive.flag("multistep.active", active);
        schemeStep = archive.number("multistep.scheme_step", schemeStep);
        step = archive.number("multistep.step", step);
        stretch = archive.number("multistep.stretch", stretch);
        held = archive.number("multistep.held", held);
        setbacks = archive.number("multistep.setbacks", setbacks);
        steady = archive.number("multistep.steady", steady);
        if (archive.flag("multistep.has_values", formula != null)) {
            formula().exchange(archive);
        }
    }

    @Override
    public Effort effort() {
        return scheme.get().effort();
    }
}
