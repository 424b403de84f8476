package org.molten.solver.study;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Field;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Patch;
import org.molten.discretizations.language.Calculus;
import org.molten.solver.Frame;
import org.molten.solver.Outcome;
import org.molten.solver.input.InitialValue;
import org.molten.solver.plan.Plan;

/**
 * A map of an axis that crowds the nodes where a run's solution bends. It equidistributes |u_xx|^(1/2), as de Boor's meshes do.
 * {@code map} is an expression in s, as {@code space.grid_x} takes, and {@code gain} is how many times fewer cells it should need than the run's own grid.
 */
record Grading(String map, double gain) {
    /** This share of the cells stays even, for what the moments that were looked at did not show. */
    private static final double EVEN = 0.25;

    /** With n cells, one is at most about 1 + STEEPEST/n times its neighbour. A ratio of 1e4 over the axis takes about this. */
    private static final double STEEPEST = 8;

    private static final int PIECES = 16;

    /** Nothing where the user has placed the nodes, or the method or an array of initial values needs them as they are. */
    static Optional<Grading> of(Outcome outcome, List<Frame> moments, int axis) {
        Plan plan = outcome.last().plan();
        Grid grid = plan.model().grid();
        Axis along = grid.axis(axis);
        if (grid.isSpectral()
                || along.periodic()
                || along.size() < 4
                || plan.file()
                        .settings()
                        .has("space.grid_" + grid.geometry().axes().get(axis))
                || plan.file().initial().stream().anyMatch(InitialValue::isArray)) {
            return Optional.empty();
        }
        if (travels(outcome, axis)) {
            return Optional.empty();
        }
        double[] bends = bends(outcome, moments, axis);
        double[] x = along.nodes().clone();
        x[0] = along.start();
        int last = x.length - 1;
        double total = IntStream.rangeClosed(0, last)
                .mapToDouble(i -> bends[i] * along.share(i) * along.length())
                .sum();
        if (!(total > 0)) {
            return Optional.empty();
        }
        double[] spacing = Arrays.stream(bends)
                .map(bend -> 1 / ((1 - EVEN) * bend / total + EVEN / along.length()))
                .toArray();
        for (int i = 1; i <= last; i++) {
            spacing[i] = Math.min(spacing[i], spacing[i - 1] + STEEPEST * (x[i] - x[i - 1]));
        }
        for (int i = last - 1; i >= 0; i--) {
            spacing[i] = Math.min(spacing[i], spacing[i + 1] + STEEPEST * (x[i + 1] - x[i]));
        }
        double[] s = places(x, spacing);
        double now = IntStream.range(1, last)
                .mapToDouble(i -> bends[i] * along.share(i) * along.length() * last)
                .max()
                .orElseThrow();
        double then = IntStream.range(1, last)
                .mapToDouble(i -> bends[i] * spacing[i] * s[last])
                .max()
                .orElseThrow();
        int[] knots = IntStream.rangeClosed(0, last)
                .filter(i ->
                        i == 0 || i == last || (int) (PIECES * s[i] / s[last]) > (int) (PIECES * s[i - 1] / s[last]))
                .toArray();
        return Optional.of(new Grading(
                text(
                        Arrays.stream(knots).mapToDouble(i -> x[i]).toArray(),
                        Arrays.stream(knots).mapToDouble(i -> spacing[i]).toArray()),
                now / then));
    }

    /** Whether features move along the axis, so that a few moments do not show where cells are needed: nothing diffuses, or the sharpest bend has left its place for a flat one. */
    private static boolean travels(Outcome outcome, int axis) {
        Plan plan = outcome.last().plan();
        if (plan.model().grid().geometry().steady()) {
            return false;
        }
        if (plan.file().written().equations().stream()
                .flatMap(equation -> Calculus.jets(Calculus.expand(equation)).stream())
                .allMatch(jet -> jet.order(axis) < 2)) {
            return true;
        }
        double[] first = bends(outcome, List.of(new Frame(plan, plan.time().start(), plan.initial())), axis);
        double[] last = bends(outcome, List.of(outcome.last()), axis);
        ToIntFunction<double[]> peak = bends -> IntStream.range(0, bends.length)
                .reduce((a, b) -> bends[b] > bends[a] ? b : a)
                .orElseThrow();
        int from = peak.applyAsInt(first);
        int to = peak.applyAsInt(last);
        return Math.min(to, last.length - 1 - to) > last.length / PIECES
                && first[to] < EVEN * last[to]
                && last[from] < last[to] / 2
                && first[from] > last[to] / 2;
    }

    /** At each node of the axis, the greatest root of a second derivative over the unknown's range. A kink at a jump in the data needs no cells. */
    private static double[] bends(Outcome outcome, List<Frame> moments, int axis) {
        Grid grid = outcome.last().grid();
        double[] x = grid.axis(axis).nodes();
        double[] bends = new double[x.length];
        int stride = grid.layout().stride(axis);
        for (Frame frame : moments) {
            ControlVolumes volumes = frame.plan().functions().volumes().get(axis);
            for (String name : frame.plan().model().unknowns().names()) {
                double range = Trials.range(outcome, frame, name);
                for (Field part : frame.parts(name)) {
                    Patch u = part.around(each -> each == axis ? 1 : 0);
                    grid.layout().forEach(grid.own(grid.box().within(axis, 1, x.length - 1)), node -> {
                        int i = grid.layout().position(node, axis);
                        double change = (u.applyAsDouble(node + stride) - u.applyAsDouble(node)) / (x[i + 1] - x[i])
                                - (u.applyAsDouble(node) - u.applyAsDouble(node - stride)) / (x[i] - x[i - 1]);
                        bends[i] = volumes.isCut(i - 1, i + 1)
                                ? bends[i]
                                : Math.max(bends[i], Math.sqrt(Math.abs(2 * change / (x[i + 1] - x[i - 1]) / range)));
                    });
                }
            }
        }
        grid.ranks().greatest(bends);
        bends[0] = bends[1];
        bends[x.length - 1] = bends[x.length - 2];
        return bends;
    }

    /** The integral of dx/spacing, where the spacing is linear between the points. */
    private static double[] places(double[] x, double[] spacing) {
        double[] s = new double[x.length];
        for (int i = 1; i < x.length; i++) {
            double growth = spacing[i] / spacing[i - 1] - 1;
            s[i] = s[i - 1] + (x[i] - x[i - 1]) / spacing[i - 1] * (growth == 0 ? 1 : Math.log1p(growth) / growth);
        }
        return s;
    }

    /** Where the spacing is linear in x, x is exponential in s. The map is the sum of such pieces, and its slope is continuous. */
    private static String text(double[] x, double[] spacing) {
        double[] s = places(x, spacing);
        int last = x.length - 1;
        return IntStream.range(0, last)
                .mapToObj(k -> {
                    double width = (s[k + 1] - s[k]) / s[last];
                    double share = (x[k + 1] - x[k]) / (x[last] - x[0]);
                    double growth = Math.log(spacing[k + 1] / spacing[k]);
                    String within = "min(max((s - " + s[k] / s[last] + ")/" + width + ", 0), 1)";
                    return Math.abs(growth) < 1e-3
                            ? share + "*" + within
                            : share / Math.expm1(growth) + "*(exp(" + growth + "*" + within + ") - 1)";
                })
                .collect(Collectors.joining(" + "));
    }
}
