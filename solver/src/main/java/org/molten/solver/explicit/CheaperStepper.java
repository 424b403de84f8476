package org.molten.solver.explicit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.solver.archive.Archive;
import org.molten.solver.time.Breakpoints;
import org.molten.solver.time.Effort;
import org.molten.solver.time.State;
import org.molten.solver.time.Stepper;
import org.molten.solver.time.TimeOptions;

/**
 * Takes explicit or implicit steps, whichever cost less, and changes over when the stiffness does. Costs are counted, not timed,
 * so a run is the same on every machine.
 */
public final class CheaperStepper implements Stepper {
    /** An implicit step costs about this many explicit ones: for ODEs, with band solves in 1D, and with iterative ones beyond. */
    private static final double[] COSTS = {4, 5, 15, 15};
    /** At the same accuracy, the implicit scheme's steps are about this much longer. */
    private static final double IMPLICIT_REACH = 1.5;
    /** A change must promise this gain, so that it is not soon undone. */
    private static final double LEAST_GAIN = 1.5;
    /** The implicit steps of a usual run, to go by before any has been taken. */
    private static final double USUAL_STEPS = 200;
    /** Compiling the other kind's kernels costs about as much as explicit steps of this many entries, counting launches as {@link #LAUNCH}. */
    private static final double COMPILING = 2e6;

    private static final double LAUNCH = 1000;
    /** Implicit steps need about this many to reach their length. */
    private static final int FIRST_PATIENCE = 20;

    private final Supplier<Optional<ExplicitStepper>> newExplicit;
    private final Supplier<Stepper> newImplicit;
    private final TimeOptions options;
    private final double leastStiffness;
    private final double cost;
    private final double entries;
    private @Nullable Stepper implicit;
    private @Nullable ExplicitStepper explicit;
    private boolean possible = true;
    private boolean begun;
    private boolean isExplicit;
    private boolean usedExplicit;
    private double steps;
    private double patience = FIRST_PATIENCE;

    /** No mode of the model is ever slower than {@code leastStiffness}, so a run that is plainly stiff builds nothing explicit. */
    public CheaperStepper(
            Supplier<Optional<ExplicitStepper>> newExplicit,
            Supplier<Stepper> newImplicit,
            Model model,
            TimeOptions options,
            double leastStiffness) {
        this.newExplicit = newExplicit;
        this.newImplicit = newImplicit;
        this.options = options;
        this.leastStiffness = leastStiffness;
        cost = COSTS[model.grid().dimensions()];
        entries = model.size() + LAUNCH;
    }

    private Stepper current() {
        if (isExplicit) {
            return explicit().orElseThrow();
        }
        implicit = implicit == null ? newImplicit.get() : implicit;
        return implicit;
    }

    private Optional<ExplicitStepper> explicit() {
        if (explicit == null && possible) {
            explicit = newExplicit.get().orElse(null);
            possible = explicit != null;
        }
        return Optional.ofNullable(explicit);
    }

    /** Whether explicit steps would beat implicit ones of this length. No explicit scheme here is stable beyond h·|λ| = 3. */
    private boolean explicitBeats(double h, State state, Breakpoints.Span smooth, State spare) {
        return h * leastStiffness < 3 * cost
                && explicit()
                        .filter(stepper -> {
                            stepper.forgetLimit();
                            return cost * stepper.stableStep(state, smooth, spare) > h;
                        })
                        .isPresent();
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {
        if (!begun) {
            begun = true;
            isExplicit = explicitBeats(
                    Math.min(options.largestStep(), (options.end() - options.start()) / USUAL_STEPS),
                    state,
                    smooth,
                    spare);
        }
        isExplicit &= !relax;
        return current().start(state, h, smooth, spare, relax);
    }

    @Override
    public double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        double longest = current().longestStep(state, h, smooth, spare);
        double left = options.end() - state.t;
        boolean change;
        if (isExplicit) {
            // The estimate of a stiff step reads high, so if very many steps are left, implicit ones are simply tried.
            double work = entries * left / longest;
            boolean roomy =
                    steps >= 2 && IMPLICIT_REACH * explicit().orElseThrow().room() > LEAST_GAIN * cost;
            change = longest < h
                    && ((roomy && work > (implicit == null ? COMPILING : 0))
                            || (steps >= cost * patience && work > 10 * COMPILING)
                            || left / longest > 1e4 * patience);
        } else {
            double usual = h / current().relativeCost();
            change = steps >= patience
                    && cost * entries * left / usual > COMPILING
                    && explicitBeats(LEAST_GAIN * usual, state, smooth, spare);
            patience *= steps >= patience ? 1.5 : 1;
        }
        if (change) {
            isExplicit = !isExplicit;
            steps = 0;
            if (!current().start(state, Math.min(h, longest), smooth, spare, false)) {
                isExplicit = !isExplicit;
            }
            return current().longestStep(state, h, smooth, spare);
        }
        return longest;
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {
        return current().attempt(from, h, end, smooth, to);
    }

    @Override
    public double error(State from, State to) {
        return current().error(from, to);
    }

    @Override
    public int errorPower() {
        return current().errorPower();
    }

    @Override
    public void accept(State from, State to) {
        steps++;
        usedExplicit |= isExplicit;
        current().accept(from, to);
    }

    @Override
    public String failure() {
        return current().failure();
    }

    /** A checkpoint that does not say otherwise is of implicit steps. */
    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        boolean saving = !archive.isRestoring();
        isExplicit = archive.flag("cheaper.explicit", saving && isExplicit);
        usedExplicit = archive.flag("cheaper.used_explicit", usedExplicit);
        steps = archive.number("cheaper.steps", steps);
        patience = archive.number("cheaper.patience", patience);
        if (archive.flag("cheaper.has_implicit", !saving || implicit != null)) {
            implicit = implicit == null ? newImplicit.get() : implicit;
            implicit.exchange(archive, now, whole);
        }
        if (archive.flag("cheaper.has_explicit", saving && explicit != null)) {
            explicit().orElseThrow().exchange(archive, now, whole);
        }
    }

    @Override
    public Effort effort() {
        Effort solves = implicit == null ? current().effort() : implicit.effort();
        if (implicit == null || !usedExplicit) {
            return solves;
        }
        List<String> schemes = new ArrayList<>(solves.schemes());
        schemes.addAll(
                isExplicit ? schemes.size() : 0,
                explicit().orElseThrow().effort().schemes());
        return new Effort(schemes, solves.newtonIterations(), solves.linearIterations(), solves.strategy());
    }

    @Override
    public boolean canExplode() {
        return isExplicit;
    }
}
