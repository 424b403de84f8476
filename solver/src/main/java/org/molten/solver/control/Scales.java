package org.molten.solver.control;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.expr.Interval;
import org.molten.solver.archive.Archive;
import org.molten.solver.nonlinear.Diagnosis;

/**
 * The tolerance atol + rtol·|u| of each unknown. A user's atol is kept as it is. Any other is rtol times the unknown's own size, which follows
 * it through the run, so that no unit matters.
 */
public final class Scales {
    /** A size follows a decay down to this share of its peak. Kinetics span more decades than fields, and their steps are cheap. */
    private static final double DEEPEST_FOR_ODES = 1e-9;

    private static final double DEEPEST = 1e-6;

    /** A size lags behind a fall, so that crossing zero does not tighten the tolerance: by this share a step, and to this factor at most. */
    private static final double MEMORY = 0.9;

    private static final double MOST_LAG = 5;

    /** A looser atol could let a concentration run negative, and the solution wild. */
    private static final double LOOSEST = 1e-3;

    /** A small change on a large offset, as of a pressure, is held to this many times rtol of the change. */
    private static final double OFFSET = 100;

    /** But to no less than this share of rtol, or than rounding, of the offset. */
    private static final double FINEST = 1e-5;

    private static final double ROUNDING = 1e-14;

    /** An unknown that has not yet moved has no size. It borrows this share of what a step that failed, or a source, would make of it. */
    private static final double BORROWED = 0.01;

    private static final double INSTANT = 1e-11;

    /** Steps below this share of the run are closing in on a switch, which they place to this many roundings of t. */
    private static final double SOON = 1e-9;

    private static final double ROUNDINGS = 1e4;

    /** What the other unknowns' errors, in units of rtol, leave as noise: after a direct solve, and after an iterative one. */
    private static final double NOISE = 1e-6;

    private static final double NOISE_OF_ITERATION = 1e-3;

    /** The terms of the equations are weighed again after a rejected step, and after this many others. */
    private static final int LIFE = 32;

    private static final double RUNAWAY = 1e5;

    private final TimeOptions options;
    private final Drivers drivers;
    private final Pulses pulses;
    private final Unknowns unknowns;
    private final int count;

    /** Over the run so far, the extremes of each unknown; and those of the last attempt. */
    private final double[] lows;

    private final double[] highs;
    private final double[] tried;

    private final double[] sizes;
    private final double[] borrowed;
    private final double[] growths;
    private final double[] fromConditions;

    /** For each component: the mass, the own terms and the noise of its equation, and the push of its sources. */
    private final double[] terms;

    private final double[] atol;
    private final double[] rtol;
    private double briefest;
    private double step;
    private double usualStep;
    private double age;
    private boolean surveyed;

    public Scales(Drivers drivers, Pulses pulses, Unknowns unknowns, TimeOptions options, double[] initial) {
        this.options = options;
        this.drivers = drivers;
        this.pulses = pulses;
        this.unknowns = unknowns;
        count = options.atol().length;
        lows = new double[count];
        highs = new double[count];
        tried = new double[2 * count];
        sizes = new double[count];
        borrowed = new double[count];
        growths = new double[count];
        fromConditions = new double[count];
        terms = new double[4 * unknowns.components()];
        atol = options.atol().clone();
        rtol = new double[count];
        Arrays.fill(rtol, options.rtol());
        for (int c = 0; c < count; c++) {
            Interval seen = IntStream.range(c * unknowns.parts(), (c + 1) * unknowns.parts())
                    .mapToObj(part -> Field.of(drivers.grid(), initial, part).range())
                    .reduce(Interval::hull)
                    .orElseThrow();
            tried[2 * c] = lows[c] = seen.low();
            tried[2 * c + 1] = highs[c] = seen.high();
            sizes[c] = magnitude(c);
        }
        if (options.isAdaptive() && drivers.rows().size() > unknowns.components()) {
            expectFromConditions();
        }
        update();
    }

    /** A given value will be reached. A given flux must last long enough to fill the cell beside the wall. */
    private void expectFromConditions() {
        double[] times = pulses.samples();
        double lasting = pulses.briefest(times);
        for (Drivers.Row row :
                drivers.rows().subList(unknowns.components(), drivers.rows().size())) {
            int c = row.component() / unknowns.parts();
            Drivers.Balance wall = balance(row, options.start());
            Drivers.Balance inside = balance(drivers.rows().get(row.component()), options.start());
            double filled = Calculus.jets(row.residual()).stream().allMatch(Jet::isValue)
                    ? 1
                    : inside.response(inside.own(), lasting);
            fromConditions[c] = Math.max(
                    fromConditions[c], wall.mass() > 0 ? 0 : filled * wall.response(drivers.push(row, times), lasting));
        }
    }

    private double magnitude(int unknown) {
        return Math.max(-tried[2 * unknown], tried[2 * unknown + 1]);
    }

    private Drivers.Balance balance(Drivers.Row row, double t) {
        double[] values = new double[unknowns.components()];
        Arrays.setAll(values, c -> {
            int unknown = c / unknowns.parts();
            return Math.copySign(sizes[unknown], lows[unknown] + highs[unknown]);
        });
        return drivers.balance(
                row, t, values, Arrays.stream(values).map(Math::abs).toArray(), true);
    }

    public boolean isGiven(int unknown) {
        return options.atol()[unknown] > 0;
    }

    public double atol(int unknown) {
        return atol[unknown];
    }

    public double rtol(int unknown) {
        return rtol[unknown];
    }

    /** A magnitude that the unknown has, or is expected to take. It may be 0. */
    public double size(int unknown) {
        return isGiven(unknown) ? atol[unknown] / options.rtol() : Math.max(sizes[unknown], fromConditions[unknown]);
    }

    /** An unknown that is overflowing, or whose last step would have covered its whole size many times over in the time {@code elapsed}. */
    public OptionalInt runaway(double elapsed) {
        return IntStream.range(0, count)
                .filter(c -> sizes[c] > Diagnosis.OVERFLOWING
                        || growths[c] * elapsed > RUNAWAY * Math.max(highs[c], -lows[c]))
                .findFirst();
    }

    /** The share of an unknown that its tolerance is, or 0 if it has no size yet. */
    public double share(int unknown) {
        return isGiven(unknown)
                ? options.rtol()
                : size(unknown) > 0 ? rtol[unknown] + atol[unknown] / size(unknown) : 0;
    }

    /** Takes the least and the greatest value of each unknown after an attempt, and returns whether they loosen a tolerance much. */
    public boolean see(double[] extremes) {
        if (!Arrays.stream(extremes).allMatch(Double::isFinite)) {
            return false;
        }
        System.arraycopy(extremes, 0, tried, 0, tried.length);
        double[] before = IntStream.range(0, count).mapToDouble(this::tolerance).toArray();
        update();
        return IntStream.range(0, count).anyMatch(c -> tolerance(c) > 2 * before[c]);
    }

    private double tolerance(int unknown) {
        return atol[unknown] + rtol[unknown] * magnitude(unknown);
    }

    /** The next attempt has this length. */
    public void prepare(double h) {
        step = h;
        update();
    }

    /** The last attempt is the solution at t. */
    public void accept(double t) {
        // Steps that shrink are closing in on a kink, and what falls then is crossing zero, not decaying.
        boolean closingIn = step < usualStep / 2;
        usualStep = Math.max(step, MEMORY * usualStep);
        for (int c = 0; c < count; c++) {
            growths[c] = Math.max(tried[2 * c + 1] - highs[c], lows[c] - tried[2 * c]) / step;
            lows[c] = Math.min(lows[c], tried[2 * c]);
            highs[c] = Math.max(highs[c], tried[2 * c + 1]);
            sizes[c] =
                    Math.max(magnitude(c), closingIn ? sizes[c] : Math.min(MEMORY * sizes[c], MOST_LAG * magnitude(c)));
            borrowed[c] *= MEMORY;
            fromConditions[c] = highs[c] - lows[c] > fromConditions[c] / 2 ? 0 : fromConditions[c];
        }
        if (++age >= LIFE) {
            weigh(t);
        }
    }

    /** The last attempt, from t, has failed. If it may have {@code exploded}, its values mean nothing, unless it was all but instant. */
    public void reject(double t, boolean exploded) {
        boolean believable = !exploded || step < INSTANT * (options.end() - options.start());
        for (int c = 0; c < count; c++) {
            // A switch can be placed no better than t is rounded, whatever the unknown was before.
            double rate = Math.max(tried[2 * c + 1] - highs[c], lows[c] - tried[2 * c]) / step;
            borrowed[c] = Math.max(
                    borrowed[c],
                    believable && step < SOON * (options.end() - options.start())
                            ? rate * ROUNDINGS * Math.ulp(t) / Math.min(options.rtol(), LOOSEST)
                            : 0);
            if (believable && lows[c] == highs[c]) {
                borrowed[c] = Math.max(borrowed[c], BORROWED * (variation(c) - fromConditions[c]));
            }
            tried[2 * c] = Math.max(lows[c], Math.min(highs[c], Math.max(-sizes[c], tried[2 * c])));
            tried[2 * c + 1] = Math.max(lows[c], Math.min(highs[c], Math.min(sizes[c], tried[2 * c + 1])));
        }
        weigh(t);
    }

    private double variation(int c) {
        return Math.max(fromConditions[c], Math.max(highs[c], tried[2 * c + 1]) - Math.min(lows[c], tried[2 * c]));
    }

    private void weigh(double t) {
        age = 0;
        if (IntStream.range(0, count).allMatch(this::isGiven)) {
            return;
        }
        double[] times = surveyed ? new double[0] : pulses.samples();
        briefest = surveyed ? briefest : pulses.briefest(times);
        double noise =
                Math.max(ROUNDING / options.rtol(), drivers.grid().dimensions() < 2 ? NOISE : NOISE_OF_ITERATION);
        for (int c = 0; c < unknowns.components(); c++) {
            Drivers.Row row = drivers.rows().get(c);
            Drivers.Balance balance = balance(row, t);
            terms[4 * c] = balance.mass();
            terms[4 * c + 1] = balance.own();
            terms[4 * c + 2] = noise * balance.others();
            terms[4 * c + 3] = surveyed ? terms[4 * c + 3] : BORROWED * drivers.push(row, times);
        }
        surveyed = true;
    }

    /** The size below which an unknown is noise, or only the first trace of a pulse. */
    private double least(int unknown) {
        double least = borrowed[unknown];
        for (int c = unknown * unknowns.parts(); c < (unknown + 1) * unknowns.parts(); c++) {
            Drivers.Balance balance = new Drivers.Balance(terms[4 * c], terms[4 * c + 1], terms[4 * c + 2]);
            least = Math.max(
                    least,
                    Math.max(
                            balance.response(balance.others(), step),
                            balance.response(terms[4 * c + 3], Math.min(step, briefest))));
        }
        return least;
    }

    private void update() {
        double relative = options.rtol();
        double deepest = (drivers.grid().dimensions() == 0 ? DEEPEST_FOR_ODES : DEEPEST) * Math.min(relative, 1e-6);
        for (int c = 0; c < count; c++) {
            int owner = unknowns.ownerOf(c);
            if (isGiven(c)) {
                continue;
            }
            double size = Math.max(size(c), magnitude(c));
            double cap = Math.min(OFFSET * relative, Math.max(relative, LOOSEST)) * variation(c);
            rtol[c] = Math.max(
                    Math.max(ROUNDING, FINEST * relative), size > 0 ? Math.min(relative, cap / size) : relative);
            atol[c] = Math.max(
                            Math.min(rtol[c], LOOSEST) * size + Math.min(relative, LOOSEST) * least(c),
                            deepest * (highs[c] - lows[c]))
                    + Double.MIN_NORMAL / ROUNDING;
            // A stored quantity varies about as much as its owner, but its zero is arbitrary.
            atol[c] = Math.max(atol[c], owner < c ? atol[owner] : 0);
        }
    }

    public void exchange(Archive archive) {
        archive.numbers("scales.lows", lows);
        archive.numbers("scales.highs", highs);
        archive.numbers("scales.tried", tried);
        archive.numbers("scales.sizes", sizes);
        archive.numbers("scales.borrowed", borrowed);
        archive.numbers("scales.from_conditions", fromConditions);
        archive.numbers("scales.terms", terms);
        briefest = archive.number("scales.briefest", briefest);
        step = archive.number("scales.step", step);
        usualStep = archive.number("scales.usual_step", usualStep);
        age = archive.number("scales.age", age);
        surveyed = archive.flag("scales.surveyed", surveyed);
        update();
    }
}
