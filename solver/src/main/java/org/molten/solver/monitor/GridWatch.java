package org.molten.solver.monitor;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.CombinatoricsUtils;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Halo;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.State;
import org.molten.solver.linear.Vectors;

/**
 * Watches how rough the solution is from node to node, at almost no cost. A run that stays smooth is resolved. Of any other, it keeps the
 * roughest moment for a closer look.
 *
 * <p>The roughness r is the largest difference of the method's order p. A difference formula errs by about r/2^(p+1), and that error builds up
 * as the solution changes, so the roughness of each step's change is summed too.
 */
public final class GridWatch {
    /** What it saw. {@code roughest} is the solution at {@code time}, if {@code doubtful}. {@code variations} has each component's range over the run. */
    public record Findings(boolean doubtful, double time, double[] roughest, double[] variations) {
        public static final Findings NONE = new Findings(false, Double.NaN, new double[0], new double[0]);
    }

    /** An estimate below this share of the range needs no second look: it may be fifty times too low. */
    private static final double HARMLESS = 2e-4;

    /** A range counts as at least this share of that over the whole run, since a solution may end flat. */
    public static final double LEAST_RANGE = 0.05;

    private static final int STEPS_BETWEEN = 3;
    private static final int FIRST_STEPS = 6;

    /** For Chebyshev points, differences of this order stand for the last coefficients. */
    private static final int SPECTRAL_ORDER = 10;

    /** A jump in the data is rough until diffusion has spread it. That is over once r has fallen this far, or the jump has travelled. */
    private static final double SETTLED = 1e-3;

    private static final double TRAVELLED = 3;

    /** What is known of one component. */
    private static final class Track {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double atJump;
        double leastSince;
        double sinceJump;
        double sum;
        double worst;
        double kept;

        double score(double roughness) {
            return roughness + Math.min(sum, 100 * roughness);
        }

        double relative(double amount) {
            return amount > 0 ? amount / (high - low) : 0;
        }

        void exchange(Archive archive, String name) {
            double[] all = {low, high, atJump, leastSince, sinceJump, sum, worst, kept};
            archive.numbers(name, all);
            low = all[0];
            high = all[1];
            atJump = all[2];
            leastSince = all[3];
            sinceJump = all[4];
            sum = all[5];
            worst = all[6];
            kept = all[7];
        }
    }

    private final Vectors vectors;
    private final List<Track> tracks;
    private final int order;
    private final double[] scores;
    private final Slot now = new Slot();
    private final Slot before = new Slot();
    private final Totals totals;
    private final Launch measure;
    private final Buffer roughest;
    private double time = Double.NaN;
    private double skipped;
    private double sinceStart;

    public GridWatch(Model model, Vectors vectors) {
        this.vectors = vectors;
        Grid grid = model.grid();
        tracks = Stream.generate(Track::new)
                .limit(grid.dimensions() == 0 ? 0 : model.unknowns().named())
                .toList();
        order = Math.min(
                grid.isSpectral()
                        ? SPECTRAL_ORDER
                        : model.rules().stream()
                                .limit(grid.dimensions())
                                .mapToInt(Differencing::order)
                                .min()
                                .orElse(0),
                Arrays.stream(grid.shape()).min().orElse(1) - 1);
        totals = new Totals(vectors.device(), 4 * model.components());
        roughest = vectors.allocate();
        scores = new double[tracks.size()];
        Batch batch = new Batch(vectors.device());
        Layout wide = grid.block().withGhosts(axis -> grid.isCut(axis) ? order : 0);
        Buffer copies = vectors.device().doubles(grid.isShared() ? 2L * wide.length() : 0);
        for (int c = 0; c < tracks.size(); c++) {
            Element u = grid.block().field(now, c);
            if (grid.isShared()) {
                List<Element> fields = List.of(wide.field(copies, 0), wide.field(copies, 1));
                Kernel copy = new Kernel("copy_both")
                        .store(fields.get(0), u.get())
                        .store(fields.get(1), u.in(before).get());
                new Halo(grid, fields, Layout.eachAxis(axis -> grid.isCut(axis) ? order : 0), false)
                        .after(List.of(new Task(copy, wide.box())), batch);
                batch.add(task(grid, c, fields.get(0), fields.get(1)));
            } else {
                batch.add(task(grid, c, u, u.in(before)));
            }
        }
        measure = batch.compile();
    }

    private Task task(Grid grid, int c, Element u, Element earlier) {
        Box box = grid.box();
        Expr rough = Expr.ZERO;
        Expr change = Expr.ZERO;
        Expr least = u.get();
        Expr greatest = u.get();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            box = box.within(axis, 0, box.to(axis) - order);
            Expr own = difference(u, axis);
            rough = rough.max(own.abs());
            change = change.max(own.minus(difference(earlier, axis)).abs());
            least = Expr.apply(Op.MIN, least, u.get(axis, order));
            greatest = greatest.max(u.get(axis, order));
        }
        return new Task(
                new Kernel("roughness")
                        .reduce(Reduction.Kind.MAX, totals, 4 * c, rough)
                        .reduce(Reduction.Kind.MAX, totals, 4 * c + 1, change)
                        .reduce(Reduction.Kind.MIN, totals, 4 * c + 2, least)
                        .reduce(Reduction.Kind.MAX, totals, 4 * c + 3, greatest),
                grid.own(box));
    }

    private Expr difference(Element field, int axis) {
        return Expr.sum(IntStream.rangeClosed(1, order)
                .mapToObj(k -> field.get(axis, k)
                        .minus(field.get())
                        .times((double) CombinatoricsUtils.binomialCoefficient(order, k) * (1 - k % 2 * 2)))
                .toList());
    }

    private double[] measure(State from, State to) {
        before.set(from.u);
        now.set(to.u);
        measure.run();
        double[] read = totals.read();
        for (int c = 0; c < tracks.size(); c++) {
            Track track = tracks.get(c);
            track.low = Math.min(track.low, read[4 * c + 2]);
            track.high = Math.max(track.high, read[4 * c + 3]);
        }
        return read;
    }

    /** A smooth span begins, perhaps with a jump. */
    public void start(State state) {
        sinceStart = 0;
        double[] read = tracks.isEmpty() ? new double[0] : measure(state, state);
        for (int c = 0; c < tracks.size(); c++) {
            Track track = tracks.get(c);
            track.atJump = read[4 * c];
            track.leastSince = read[4 * c];
            track.sinceJump = 0;
        }
    }

    /** A step has been taken. One that is {@code shown} to the user counts even while a jump settles. */
    public void step(State from, State to, boolean shown, boolean spanEnds) {
        if (tracks.isEmpty() || (++skipped < STEPS_BETWEEN && !shown && !spanEnds)) {
            return;
        }
        double[] read = measure(from, to);
        sinceStart += skipped;

        double best = 0;
        double kept = 0;
        for (int c = 0; c < tracks.size(); c++) {
            Track track = tracks.get(c);
            double rough = read[4 * c];
            // A jump may take the first few steps to show in an unknown that it does not touch itself.
            if (sinceStart <= FIRST_STEPS && rough > track.atJump) {
                track.atJump = rough;
                track.leastSince = rough;
            }
            track.sinceJump += skipped * read[4 * c + 1];
            track.leastSince = Math.min(track.leastSince, rough);
            if (rough < SETTLED * track.atJump
                    || rough > 2 * track.leastSince
                    || track.sinceJump > TRAVELLED * track.atJump) {
                track.atJump = 0;
                track.sum += skipped * read[4 * c + 1];
            }
            scores[c] = shown || track.atJump == 0 ? track.score(rough) : 0;
            track.worst = Math.max(track.worst, scores[c]);
            best = Math.max(best, track.relative(scores[c]));
            kept = Math.max(kept, track.relative(track.kept));
        }
        skipped = 0;
        // A copy is worth its cost only for a clearly rougher moment.
        if (best > 1.3 * kept && isDoubtful(best)) {
            vectors.copy(to.u, roughest);
            time = to.t;
            IntStream.range(0, scores.length).forEach(c -> tracks.get(c).kept = scores[c]);
        }
    }

    private boolean isDoubtful(double share) {
        return Math.scalb(share, -order - 1) > HARMLESS;
    }

    public Findings findings(State last) {
        if (tracks.isEmpty()) {
            return Findings.NONE;
        }
        double[] read = measure(last, last);
        boolean doubtful = false;
        for (int c = 0; c < tracks.size(); c++) {
            Track track = tracks.get(c);
            double range = Math.max(read[4 * c + 3] - read[4 * c + 2], LEAST_RANGE * (track.high - track.low));
            doubtful |= isDoubtful(track.relative(Math.max(track.worst, track.sum))) || isDoubtful(read[4 * c] / range);
        }
        boolean earlier = doubtful && time < last.t;
        return new Findings(
                doubtful,
                earlier ? time : Double.NaN,
                earlier ? vectors.device().download(roughest) : new double[0],
                tracks.stream().mapToDouble(track -> track.high - track.low).toArray());
    }

    public void exchange(Archive archive) {
        IntStream.range(0, tracks.size()).forEach(c -> tracks.get(c).exchange(archive, "watch." + c));
        skipped = archive.number("watch.skipped", skipped);
        sinceStart = archive.number("watch.since_start", sinceStart);
        time = archive.number("watch.time", time);
        if (!Double.isNaN(time)) {
            archive.array("watch.roughest", roughest);
        }
    }
}
