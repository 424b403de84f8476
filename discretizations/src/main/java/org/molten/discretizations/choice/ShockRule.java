package org.molten.discretizations.choice;

import java.util.List;
import org.molten.discretizations.analysis.Waves;

/** Whether the solution can steepen, or the data jump, beyond what the grid's diffusion resolves. */
public final class ShockRule {
    public static final Topic<Boolean> SHOCKS = Topic.flag("shock capturing", "space.shocks");

    /** Centred differences stay monotone up to this cell Péclet number. */
    private static final double RESOLVED = 2;

    /** Characteristics that cover this share of the way to meeting have made the slope about three times as steep. */
    private static final double STEEPENED = 0.7;

    /** A linear problem that lasts more cell crossings than this is after its steady state, which implicit steps reach sooner. */
    private static final double MOST_CROSSINGS = 2e5;

    private ShockRule() {}

    /** With no evidence of a shock, it gives that against one in the last family. */
    public static Choice expected(List<Waves.Family> families) {
        Choice choice = SHOCKS.is(false, "there is no transport");
        for (int k = 0; k < families.size() && choice.value().equals(false); k++) {
            choice = expected(families.get(k));
        }
        return choice;
    }

    private static Choice expected(Waves.Family waves) {
        String cause = "along %s the cell Péclet number is %s, ";
        if (waves.peclet() <= RESOLVED) {
            return SHOCKS.is(false, cause + "so diffusion resolves any front", waves.axis(), waves.peclet());
        }
        if (!waves.nonlinear()) {
            return SHOCKS.is(
                    waves.jumps() && waves.crossings() < MOST_CROSSINGS,
                    cause + "and linear waves carry %s across %s cells",
                    waves.axis(),
                    waves.peclet(),
                    waves.jumps() ? "a jump" : "smooth data",
                    waves.crossings());
        }
        if (waves.jumps() || waves.driven()) {
            return SHOCKS.is(
                    true,
                    cause + "the waves are nonlinear, and %s",
                    waves.axis(),
                    waves.peclet(),
                    waves.jumps() ? "the data jump" : "a source or a condition drives them");
        }
        return SHOCKS.is(
                waves.steepening() > STEEPENED,
                cause + "and the run lasts %s of the time in which the waves break",
                waves.axis(),
                waves.peclet(),
                waves.steepening());
    }
}
