package org.molten.solver.time;

import java.util.List;
import org.molten.solver.linear.stage.Strategy;

/** What a run did, with which schemes, the strategy that it ended with, and whether {@code stop_when} ended it. */
public record Work(
        List<String> schemes,
        long steps,
        long rejectedSteps,
        long newtonIterations,
        long linearIterations,
        Strategy strategy,
        boolean stopped) {
    /** The one that took the last step. */
    public String scheme() {
        return schemes.get(schemes.size() - 1);
    }
}
