package org.molten.kernels;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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

    /** A launch that is compiled when it first runs. */
    static Launch lazily(Supplier<Launch> compiler) {
        return new Launch() {
            private @Nullable Launch compiled;

            @Override
            public void run() {
                compiled = compiled == null ? compiler.get() : compiled;
                compiled.run();
            }
        };
    }
}
