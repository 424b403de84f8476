package org.molten.solver;

import java.util.List;
import java.util.Map;
import org.molten.kernels.Ranks;
import org.molten.kernels.Traffic;
import org.molten.solver.monitor.GridWatch;
import org.molten.solver.time.Work;

/** A finished run. {@code traffic} and {@code talk} count this rank's time loop alone. */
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
        Map<String, Double> reports) {}
