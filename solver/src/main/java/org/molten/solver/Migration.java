package org.molten.solver;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.model.Model;
import org.molten.solver.archive.Blocks;
import org.molten.solver.archive.Values;

/** Brings a snapshot up to a model that has more components than it had when the snapshot was made. */
final class Migration {
    private Migration() {}

    /** Stored quantities follow from the unknowns. What the steps remembered does not, so they begin afresh. */
    static Map<String, Values> of(Map<String, Values> snapshot, Model model) {
        Values saved = snapshot.get("u");
        if (saved == null || saved.length() >= model.size()) {
            return snapshot;
        }

        double t = requireNonNull(snapshot.get("t")).toArray()[0];
        double[] u = new double[model.ownSize()];
        Blocks.read(model.grid(), saved, (piece, from, count) -> System.arraycopy(piece, 0, u, from, count));
        Map<String, Values> migrated = new HashMap<>(snapshot);
        migrated.keySet().removeAll(List.of("rate", "newton.scales", "newton.tolerances"));
        // Each rank reads only its own block of this.
        migrated.put("u", Blocks.share(model.grid(), Values.of(model.unknowns().complete(u, model.grid(), t))));
        migrated.put("whole", Values.of(new double[1]));
        return migrated;
    }
}
