package org.molten.solver;

import java.util.Locale;
import java.util.function.Consumer;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Spelling;
import org.molten.kernels.Device;
import org.molten.kernels.backends.Backends;

/** Where to run: a back end's name or "auto", the number of its device, and the threads of the cpu back end. */
public record Hardware(String backend, int device, int threads) {
    public static final int MOST_THREADS = 1024;

    public static Hardware of(String backend) {
        return new Hardware(backend, 0, Runtime.getRuntime().availableProcessors());
    }

    /** From a user's choices. */
    public static Hardware checked(String backend, int device, int threads, Position blame) {
        String name = backend.toLowerCase(Locale.ROOT);
        if (!Backends.NAMES.contains(name)) {
            throw blame.error("there is no back end '" + backend + "'; " + Spelling.advice(name, Backends.NAMES));
        }
        if (threads < 1 || threads > MOST_THREADS || device < 0) {
            throw blame.error(
                    device < 0 ? "devices are numbered from 0" : "threads must number from 1 to " + MOST_THREADS);
        }
        return new Hardware(name, device, threads);
    }

    public Device open(Backends.Demand demand, Consumer<String> notes) {
        return Backends.open(backend, device, threads, demand, notes);
    }

    /** Opens it with no problem in view. */
    public Device open() {
        return open(Backends.Demand.NONE, note -> {});
    }
}
