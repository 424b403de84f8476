package org.molten.solver;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.molten.solver.control.TimeOptions;

/** The errors of a sequence of runs, and the orders that they show. */
public final class Convergence {
    /** One run: its size (steps, or cells along x), and for each unknown its errors and their orders. */
    public record Point(
            Outcome outcome, double size, Map<String, Frame.Errors> errors, Map<String, Frame.Errors> orders) {}

    private Convergence() {}

    /**
     * An order compares a run with the one before, and is NaN for the first. An unknown with no exact solution is
     * compared with the next finer run instead, so the last run has no error for it.
     */
    public static List<Point> of(List<Outcome> runs, boolean inSpace) {
        List<Point> points = new ArrayList<>();
        for (int k = 0; k < runs.size(); k++) {
            Outcome run = runs.get(k);
            double size = inSpace ? run.last().plan().model().grid().axis(0).faces().length : stepsOf(run);
            Map<String, Frame.Errors> errors = run.last().errors();
            for (String name : run.last().plan().model().unknowns().names()) {
                if (!errors.containsKey(name) && k + 1 < runs.size()) {
                    errors.put(name, run.last().differenceFrom(runs.get(k + 1).last(), name));
                }
            }
            Map<String, Frame.Errors> orders = new LinkedHashMap<>();
            Point before = k == 0 ? new Point(run, size, errors, orders) : points.get(k - 1);
            double refinement = Math.log(size / before.size);
            errors.forEach((name, now) -> {
                Frame.Errors then = requireNonNull(before.errors.get(name));
                orders.put(
                        name,
                        new Frame.Errors(
                                Math.log(then.max() / now.max()) / refinement,
                                Math.log(then.l2() / now.l2()) / refinement,
                                Math.log(then.gradientMax() / now.gradientMax()) / refinement));
            });
            points.add(new Point(run, size, errors, orders));
        }
        return points;
    }

    private static double stepsOf(Outcome run) {
        TimeOptions time = run.last().plan().time();
        return time.isAdaptive() ? (double) run.work().steps() : (time.end() - time.start()) / time.step();
    }
}
