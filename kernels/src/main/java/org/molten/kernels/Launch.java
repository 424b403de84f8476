package org.molten.kernels;

import java.util.List;

/** A compiled kernel with its box. Launches on a device run in order, and allocate nothing. */
@FunctionalInterface
public interface Launch {
    void run();

    static Launch sequence(List<Launch> launches) {
        Launch[] all = launches.toArray(new Launch[0]);
        return () -> {
            for (Launch launch : all) {
                launch.run();
            }
        };
    }
}
