package org.molten.solver;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.molten.discretizations.choice.FrontRule;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Unknowns;
import org.molten.solver.archive.Blocks;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;
import org.molten.solver.time.Integrator;

/** Fits a snapshot to a model whose stored quantities differ from those that it was made with: in number, from an earlier release, or in scale. */
final class Migration {
    private Migration() {}

    /** A written quantity is continuous, so it is scaled. Any other follows from the unknowns. What the steps remembered does not, so they begin afresh. */
    static Map<String, Values> of(Map<String, Values> snapshot, Plan plan) {
        Model model = plan.model();
        Unknowns unknowns = model.unknowns();
        Values saved = snapshot.get("u");
        double[] scales =
                unknowns.stores().stream().mapToDouble(Unknowns.Store::scale).toArray();
        double[] before = scales.length > 0 && snapshot.containsKey(Integrator.SCALES)
                ? snapshot.get(Integrator.SCALES).toArray()
                : scales;
        // Release 2b1927b let w_t drift where w is given, so its start must be made consistent again.
        boolean drifted = !snapshot.containsKey(Integrator.SCALES)
                && unknowns.names().stream().anyMatch(name -> unknowns.names().contains(name + "_t"));
        if (saved == null || (saved.length() == model.size() && Arrays.equals(before, scales) && !drifted)) {
            return snapshot;
        }
        Layout block = model.grid().block();
        double[] old = new double[model.ownSize()];
        Blocks.read(model.grid(), saved, (piece, from, count) -> System.arraycopy(piece, 0, old, from, count));
        double[] u = unknowns.complete(
                old, model.grid(), requireNonNull(snapshot.get("t")).toArray()[0]);
        for (int k = 0; k < scales.length && saved.length() == model.size(); k++) {
            int c = unknowns.named() + k;
            boolean integrated = plan.choices().has(FrontRule.ENTHALPY)
                    && plan.choices().get(FrontRule.ENTHALPY).contains(unknowns.nameOf(c));
            for (int at = block.inComponent(0, c); !integrated && at < block.inComponent(0, c + 1); at++) {
                u[at] = old[at] * before[k] / scales[k];
            }
        }
        Map<String, Values> migrated = new HashMap<>(snapshot);
        migrated.keySet()
                .removeIf(name -> name.matches("rate|newton.scales|newton.tolerances")
                        || (saved.length() < model.size() && name.matches("scales.*|watch.(roughest|time)")));
        // Each rank reads only its own block of this.
        migrated.put("u", Blocks.share(model.grid(), Values.of(u)));
        migrated.put("whole", Values.of(new double[1]));
        return migrated;
    }
}
