package org.molten.solver.time;

import java.util.Map;
import java.util.function.Supplier;
import org.molten.kernels.Buffer;
import org.molten.solver.archive.Values;

/** Is told how a run goes. It may end the run by throwing. */
public interface Observer {
    /** At the start and after each accepted step. The buffer and the snapshot are valid only during the call. */
    void reached(
            double t,
            boolean last,
            Buffer u,
            Supplier<Map<String, Values>> snapshot,
            Supplier<Map<String, Double>> reports);

    /** Why the run is taking so long, at most once. */
    void notice(String text);

    /** At each output time. */
    void frame(double t, Buffer u);
}
