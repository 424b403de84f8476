package org.molten.solver.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.grid.Field;
import org.molten.kernels.Device;
import org.molten.solver.Admission;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.monitor.GridWatch;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/** Solves one problem again, on other grids and with other steps, and writes nothing. */
record Trials(Specification specification, Device device) {
    /** A run, its solution at the times that were asked for, and the mean magnitude of each report over its steps. */
    record Trial(Outcome outcome, List<Frame> frames, Map<String, Double> sizes) {
        /** Its frame for another run's moment, unless it stopped before that. */
        Optional<Frame> twinOf(Frame moment, boolean last) {
            return last
                    ? Optional.of(outcome.last())
                    : frames.stream().filter(frame -> frame.t() == moment.t()).findFirst();
        }
    }

    /** No more of an unknown than this share of what the others could make of it is taken for noise. */
    private static final double NOISE = 1e-6;

    boolean fits(int[] counts) {
        return Arrays.stream(counts).allMatch(count -> count <= specification.mostCells())
                && new Admission(specification, counts).fitsEverywhere(device);
    }

    /** Runs by the method of an earlier run, to some of its moments, with the tolerances and the steps multiplied by factors. It stops by itself, if that run did. */
    Trial run(Outcome like, List<Frame> moments, int[] counts, double ofTolerance, double ofStep) {
        Plan plan = specification.discretise(counts, like.last().plan().choices());
        double start = plan.time().start();
        double[] times = moments.stream().mapToDouble(Frame::t).toArray();
        times[times.length - 1] = like.work().stopped()
                ? Math.min(plan.time().end(), 2 * like.last().t() - start)
                : like.last().t();
        List<Frame> frames = new ArrayList<>();
        Map<String, Double> sizes = new HashMap<>();
        double[] before = {start};
        Outcome outcome = new Simulation(plan.with(plan.time().until(times, ofTolerance, ofStep)), 0)
                .onFrame(frame -> frames.add(
                        new Frame(frame.plan(), frame.t(), frame.state().clone())))
                .onStep(moment -> {
                    double share = (moment.t() - before[0]) / (like.last().t() - start);
                    before[0] = moment.t();
                    moment.reports()
                            .get()
                            .forEach((name, value) -> sizes.merge(
                                    name, Double.isFinite(value) ? share * Math.abs(value) : 0, Double::sum));
                })
                .run(device, List.of());
        return new Trial(outcome, frames, sizes);
    }

    /** The moments of a run that are worth comparing: the roughest, if there is one, and the last. */
    static List<Frame> moments(Outcome outcome) {
        GridWatch.Findings findings = outcome.findings();
        // Just before a stop, a solution may be running away, and then a slight shift in time is a large difference.
        double start = outcome.last().plan().time().start();
        return Double.isNaN(findings.time())
                        || (outcome.work().stopped()
                                && findings.time() - start
                                        > 0.9 * (outcome.last().t() - start))
                ? List.of(outcome.last())
                : List.of(new Frame(outcome.last().plan(), findings.time(), findings.roughest()), outcome.last());
    }

    /** The cells, or Chebyshev points, along each axis. */
    static int[] counts(Frame frame) {
        return frame.grid().axes().stream()
                .mapToInt(axis -> frame.grid().isSpectral() ? axis.size() : axis.faces().length)
                .toArray();
    }

    static int[] scaled(int[] counts, double factor) {
        return Arrays.stream(counts)
                .map(count -> (int) Math.ceil(count * factor))
                .toArray();
    }

    static String text(int[] counts) {
        return Arrays.stream(counts).mapToObj(Integer::toString).collect(Collectors.joining("x"));
    }

    /** What fixed steps must be multiplied by to stay stable on a grid of twice the cells. */
    static double stepOnFinerGrid(Outcome outcome) {
        Plan plan = outcome.last().plan();
        int order = plan.model().structure().order();
        return !plan.time().isAdaptive() && plan.time().scheme().isExplicit()
                ? Math.scalb(1.0, -order * (plan.model().grid().isSpectral() ? 2 : 1))
                : 1;
    }

    /** What a difference in an unknown is measured against: its range at the end, unless that is next to nothing, and before that its range over the run. */
    static double range(Outcome outcome, Frame frame, String unknown) {
        Plan plan = frame.plan();
        double[] variations = outcome.findings().variations();
        double[] values = new double[plan.model().components()];
        Arrays.setAll(
                values,
                c -> Field.of(frame.grid(), frame.state(), c).at(frame.grid().size() / 2));
        double range = 0;
        for (Field part : frame.parts(unknown)) {
            int c = part.component();
            Drivers.Balance balance = plan.space()
                    .drivers()
                    .balance(
                            plan.space().drivers().rows().get(c),
                            frame.t(),
                            values,
                            Arrays.copyOf(variations, values.length),
                            false);
            double noise = NOISE
                    * (balance.response(
                                    balance.others(), frame.t() - plan.time().start())
                            + Math.abs(values[c]));
            range = Math.max(
                    range,
                    Math.max(
                            part.range().width(),
                            Math.max(
                                    (frame.t() < outcome.last().t() ? 1 : GridWatch.LEAST_RANGE) * variations[c],
                                    noise)));
        }
        return range + Double.MIN_NORMAL;
    }
}
