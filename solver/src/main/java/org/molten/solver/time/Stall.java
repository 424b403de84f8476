package org.molten.solver.time;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Device;
import org.molten.schemes.Schemes;
import org.molten.solver.control.SolveException;
import org.molten.solver.nonlinear.Diagnosis;

/** Notices when adaptive steps no longer get anywhere, and says why. It looks each time that the count of steps has doubled. */
final class Stall {
    /** A run is slow if more steps than this are left at its pace. It is hopeless with the next, if it is chattering, or with the last in any case. */
    private static final double SLOW = 1e5;

    private static final double HOPELESS_CHATTER = 1e7;
    private static final double HOPELESS = 1e10;

    /** A burst of short steps may be this long and still pass, with many of them rejected and with few. */
    private static final long LONGEST_CHATTER = 1 << 14;

    private static final long LONGEST_BURST = 1 << 19;

    /** Where rounding is to blame, no burst need be waited out. */
    private static final double HOPELESS_ROUNDING = 200;

    /** Short steps at a sudden start are over before a window of this many. */
    private static final long SETTLED = 512;

    private static final double MANY = 0.1;

    /** A run that will end within this many seconds, or has taken under a fiftieth of them, needs no excuse. */
    private static final double PATIENCE = 300;

    private final Run run;
    private final Model model;
    private final Device device;
    private final long started = System.nanoTime();
    private long steps;
    private long rejected;
    private long unsolved;
    private long window = 8;
    private double from = Double.NaN;
    private double pace;
    private String lastFailure = "";
    private boolean told;

    Stall(Run run, Model model, Device device) {
        this.run = run;
        this.model = model;
        this.device = device;
        long switches = run.breakpoints.count(run.options.start(), run.options.end());
        if ((double) switches > SLOW / 10) {
            told = true;
            run.notices.accept("the run is slow: a step must end at each of " + switches
                    + " kinks and jumps in its data, as a noisy table has at every row; smooth or thin the table");
        }
    }

    /** Finding the words for a failed solve is costly, so only a window's first does. */
    void rejected(boolean solved) {
        rejected++;
        if (!solved && unsolved++ == 0 && window >= LONGEST_CHATTER / 16) {
            lastFailure = ": " + run.stepper.failure();
        }
    }

    /** A step has been accepted, which was {@code limited} if stability kept it short. */
    void accepted(boolean limited) {
        from = Double.isNaN(from) ? run.current.t : from;
        if (++steps < window) {
            return;
        }
        double earlier = pace;
        pace = (run.trial.t - from) / (double) steps;
        double left = (run.options.end() - run.trial.t) / pace;
        boolean chatters = (double) rejected > MANY * (double) steps;
        if (pace < 2 * earlier) {
            double seconds = device.ranks().greatest((System.nanoTime() - started) * 1e-9);
            if ((chatters && left > HOPELESS_ROUNDING && rounding(model).isPresent())
                    || (left > (chatters ? HOPELESS_CHATTER : HOPELESS)
                            && window >= (chatters ? LONGEST_CHATTER : LONGEST_BURST))) {
                throw new SolveException("the steps have stalled" + why(left, limited));
            }
            if (!told
                    && window >= SETTLED
                    && left > SLOW
                    && seconds > PATIENCE / 50
                    && seconds * left > PATIENCE * (double) run.steps) {
                told = true;
                run.notices.accept("the run is slow" + why(left, limited));
            }
        }
        window *= 2;
        steps = 0;
        rejected = 0;
        unsolved = 0;
        from = run.trial.t;
    }

    private String why(double left, boolean limited) {
        Diagnosis diagnosis = new Diagnosis(model, List.of(), run.current.t);
        String place = diagnosis.place(diagnosis.worst(device.download(run.current.rate)));
        return String.format(Locale.ROOT, "%s: at %.1e each, %.0e more steps are needed, because ", place, pace, left)
                + (limited
                        ? "stability limits explicit steps; name an implicit scheme such as " + Schemes.DEFAULT
                                + ", or use fewer cells"
                        : (double) unsolved > MANY * (double) steps
                                ? "longer ones cannot be solved" + lastFailure
                                : (double) rejected > MANY * (double) steps
                                        ? "many are rejected, as when a term switches back and forth; smooth the switch, with tanh for sign or if"
                                        : "the solution changes that fast; check the units, shorten the run, or loosen --rtol");
    }

    /** The cause and the remedy, if the grid is so fine that a third or fourth difference has no correct digit. */
    static Optional<String> rounding(Model model) {
        for (int axis = 0; axis < model.grid().dimensions(); axis++) {
            int along = axis;
            int order = model.structure().jets().stream()
                    .mapToInt(jet -> jet.order(along))
                    .max()
                    .orElse(0);
            double most = Math.pow(Math.ulp(1.0), -1.0 / order / (model.grid().isSpectral() ? 2 : 1));
            if (order >= 3 && model.grid().axis(axis).size() > most) {
                return Optional.of("round-off swamps the " + (order == 3 ? "third" : "fourth")
                        + " derivative on so fine a grid; use at most " + (long) most + " cells along "
                        + model.grid().geometry().axes().get(axis));
            }
        }
        return Optional.empty();
    }
}
