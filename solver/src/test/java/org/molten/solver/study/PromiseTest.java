package org.molten.solver.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.language.InputException;
import org.molten.solver.Hardware;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/** A run is right, or it says so. The properties {@code problems} and {@code seed} choose the sample. */
class PromiseTest {
    private static Verdict run(Settings problem, boolean estimate) {
        return Study.run(new Request(problem, Hardware.of("cpu"), estimate, Choices.NONE), run -> run);
    }

    @Test
    void noRandomProblemIsSilentlyWrong() {
        int count = Integer.getInteger("problems", 2 * KnownProblem.KINDS);
        long first = Long.getLong("seed", 1);
        Map<String, Integer> counts = new TreeMap<>();
        List<String> wrong = new ArrayList<>();
        for (long seed = first; seed < first + count; seed++) {
            KnownProblem known = new KnownProblem(seed);
            String result;
            String detail;
            try {
                Settings problem = known.inUnits(-seed);
                Verdict verdict = run(problem, false);
                double error = known.error(problem, verdict.outcome().last());
                boolean flagged = !verdict.resolved();
                result = flagged
                        ? (error < 1e-3 ? "flagged, though within 0.1 %" : "flagged")
                        : error <= 0.01 ? "right" : "silently wrong";
                detail = (float) error + " " + verdict.warnings();
            } catch (InputException | SolveException refusal) {
                result = "refused";
                detail = refusal.getMessage();
            }
            counts.merge(result, 1, Integer::sum);
            if (!result.equals("right") && !result.equals("flagged")) {
                System.out.println(result + ": seed " + seed + ", " + known + ": " + detail);
            }
            if (result.equals("silently wrong")) {
                wrong.add(known.toString());
            }
        }
        System.out.println(counts);
        assertThat(wrong).isEmpty();
        assertThat(counts.getOrDefault("flagged, though within 0.1 %", 0)).isLessThanOrEqualTo(count / 20);
        assertThat(counts.get("right")).isGreaterThan(count / 2);
    }

    /** A layer of 2.4 cells holds a whole wave, and lies within what is allowed beside a jump. */
    @Test
    void aLayerOfFewCellsIsFlagged() {
        assertThat(run(new KnownProblem(91730290).inUnits(-91730290), false).resolved())
                .isFalse();
    }
}
