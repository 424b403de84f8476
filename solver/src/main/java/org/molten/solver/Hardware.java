package org.molten.solver;

import java.util.Locale;
import java.util.function.Consumer;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Spelling;
import org.molten.kernels.Device;
import org.molten.kernels.Ranks;
import org.molten.kernels.backends.Backends;

/** Where to run: a back end's name or "auto", the number of its device, the threads of the cpu back end, and the ranks that share a solve.
 * Those on one machine take its cards in turn, from that device on; {@code seat} is this rank's number among them. */
public record Hardware(String backend, int device, int threads, Ranks ranks, int seat) {
    public static final int MOST_THREADS = 1024;

    public Hardware(String backend, int device, int threads) {
        this(backend, device, threads, Ranks.ALONE, 0);
    }

    public Hardware among(Ranks sharing, int ownSeat) {
        return new Hardware(backend, device, threads, sharing, ownSeat);
    }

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
        return Backends.open(backend, new Backends.Choice(device, seat), threads, demand, ranks, notes);
    }

    /** Opens it with no problem in view. */
    public Device open() {
        return open(Backends.Demand.NONE, note -> {});
    }
}
