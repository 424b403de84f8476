package org.molten.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.choice.Choice;
import org.molten.kernels.Ranks;
import org.molten.kernels.Traffic;
import org.molten.solver.linear.stage.Strategy;
import org.molten.solver.monitor.GridWatch;
import org.molten.solver.time.Work;

/** A finished run. {@code traffic} and {@code talk} count this rank's time loop alone. If it has stopped, {@code paces} has how fast each unknown changed then. */
public record Outcome(
        Frame last,
        String backend,
        String device,
        Work work,
        Traffic traffic,
        Ranks.Talk talk,
        double setupSeconds,
        double solveSeconds,
        List<String> warnings,
        GridWatch.Findings findings,
        Map<String, Double> reports,
        List<Choice> switches,
        double[] paces) {
    /** The method that was planned, and then the changes that the run made. */
    public List<Choice> choices() {
        List<Choice> all = new ArrayList<>(last.plan().choices().list());
        all.addAll(switches);
        Strategy first = last.plan().solver().ladder().get(0);
        if (!work.strategy().equals(Strategy.NONE) && !work.strategy().equals(first)) {
            all.add(Choice.of(
                    "linear solver at the end",
                    work.strategy().name(),
                    null,
                    "%s stalled, or did not fit in memory",
                    first.name()));
        }
        return all;
    }
}
