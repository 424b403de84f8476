package org.molten.solver.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
    /** A run, and its solution at each of the times that were asked for. */
    record Trial(Outcome outcome, List<Frame> frames) {}

    /** No more of an unknown than this share of what the others could make of it is taken for noise. */
    private static final double NOISE = 1e-6;

    boolean fits(int[] counts) {
        return Arrays.stream(counts).allMatch(count -> count <= specification.mostCells())
                && new Admission(specification, counts).fitsEverywhere(device);
    }

    /** Runs by the method of an earlier run, up to the last of the times, with the tolerances and the steps multiplied by factors. */
    Trial run(Outcome like, int[] counts, double[] times, double ofTolerance, double ofStep) {
        Plan plan = specification.discretise(counts, like.last().plan().choices());
        List<Frame> frames = new ArrayList<>();
        Outcome outcome = new Simulation(plan.with(plan.time().until(times, ofTolerance, ofStep)), 0)
                .onFrame(frame -> frames.add(
                        new Frame(frame.plan(), frame.t(), frame.state().clone())))
                .run(device, List.of());
        return new Trial(outcome, frames);
    }

    /** The moments of a run that are worth comparing: the roughest, if there is one, and the last. */
    static List<Frame> moments(Outcome outcome) {
        GridWatch.Findings findings = outcome.findings();
        return Double.isNaN(findings.time())
                ? List.of(outcome.last())
                : List.of(new Frame(outcome.last().plan(), findings.time(), findings.roughest()), outcome.last());
    }

    static double[] times(List<Frame> frames) {
        return frames.stream().mapToDouble(Frame::t).toArray();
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

    Comparison compare(Frame one, Frame other) {
        return new Comparison(one, other, specification.hasPointSources());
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
