package org.molten.solver.output;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.molten.discretizations.grid.Grid;

/** A frame in its files, at the user's time. For each unknown it has the real part by node, and then the imaginary part if the problem is complex. */
public record StoredFrame(Grid grid, double time, Map<String, List<IntToDoubleFunction>> parts) {
    /** An unknown's value at each node, or its magnitude if the problem is complex. */
    public IntToDoubleFunction sizes(String unknown) {
        List<IntToDoubleFunction> own = requireNonNull(parts.get(unknown));
        return own.size() == 1
                ? own.get(0)
                : node -> Math.hypot(own.get(0).applyAsDouble(node), own.get(1).applyAsDouble(node));
    }

    /** All parts, in the order of {@link FrameStore#columns}. */
    List<IntToDoubleFunction> columns() {
        return parts.values().stream().flatMap(List::stream).toList();
    }
}
