package org.molten.solver.explicit;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.State;
import org.molten.solver.step.Candidate;
import org.molten.solver.step.StepCosts;

/** Stiffness switching: offers explicit steps of the length that stability allows, and says when their error shows that implicit ones could be far longer. */
public final class ExplicitCandidate implements Candidate {
    /** At the same accuracy, the implicit scheme's steps are about this much longer. */
    private static final double IMPLICIT_REACH = 1.5;

    /** Implicit steps need about this many to reach their length. */
    private static final int FIRST_PATIENCE = 20;

    private final String name;
    private final Supplier<ExplicitStepper> factory;
    private final StepCosts costs;
    private final double end;
    private final double leastStiffness;
    private @Nullable ExplicitStepper stepper;
    private boolean used;

    /** The steps since it took over or left, and how many it waits before it measures the stiffness again. */
    private double steps = Double.NaN;

    private double patience = FIRST_PATIENCE;

    /** No mode of the model is ever slower than {@code leastStiffness}, so a run that is plainly stiff builds nothing explicit. */
    public ExplicitCandidate(
            String name, Supplier<ExplicitStepper> factory, StepCosts costs, double end, double leastStiffness) {
        this.name = name;
        this.factory = factory;
        this.costs = costs;
        this.end = end;
        this.leastStiffness = leastStiffness;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ExplicitStepper stepper() {
        stepper = stepper == null ? factory.get() : stepper;
        return stepper;
    }

    @Override
    public double cost() {
        return 1;
    }

    /** No explicit scheme here is stable beyond h·|λ| = 3. */
    @Override
    public double offer(Situation now, double needed, boolean fromImplicit) {
        boolean first = Double.isNaN(steps);
        boolean due = steps >= patience;
        steps = first ? 0 : steps;
        patience *= due ? 1.5 : 1;
        if (!(first || (due && IMPLICIT_REACH * (end - now.state().t) / needed > costs.compiling()))
                || needed * leastStiffness >= 3) {
            return 0;
        }
        stepper().forgetLimit();
        return stepper().stableStep(now.state(), now.smooth(), now.spare());
    }

    /** The error estimate of a stiff step reads high, so if very many steps are left, implicit ones are simply tried. */
    @Override
    public double implicitStep(Situation now) {
        double left = (end - now.state().t) / now.longest();
        if (now.longest() >= now.wanted()) {
            return 0;
        }
        if ((steps >= costs.implicit() * patience && left > 10 * costs.compiling()) || left > 1e4 * patience) {
            return Double.POSITIVE_INFINITY;
        }
        return steps < 2 ? 0 : IMPLICIT_REACH * stepper().room() * now.longest();
    }

    @Override
    public boolean enter(Situation now) {
        steps = 0;
        return stepper().start(now.state(), now.wanted(), now.smooth(), now.spare(), false);
    }

    @Override
    public void leave() {
        steps = 0;
    }

    @Override
    public void observe(State from, State to, boolean own) {
        steps++;
        used |= own;
    }

    @Override
    public boolean wasUsed() {
        return used;
    }

    @Override
    public boolean exchange(Archive archive, State now, boolean whole, boolean current) {
        boolean saving = !archive.isRestoring();
        used = archive.flag("cheaper.used_explicit", used);
        steps = archive.number("cheaper.steps", steps);
        patience = archive.number("cheaper.patience", patience);
        if (archive.flag("cheaper.has_explicit", saving && stepper != null)) {
            stepper().exchange(archive, now, whole);
        }
        return archive.flag("cheaper.explicit", saving && current);
    }
}
