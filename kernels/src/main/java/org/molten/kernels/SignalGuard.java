package org.molten.kernels;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Platform;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * PoCL with its LLVM, and MPI with UCX, replace the JVM's signal handlers, after which Java's 1/0 no longer throws and a null check can
 * crash. This puts the JVM's handlers back after each call that may have done so.
 */
public final class SignalGuard {
    /** ILL, BUS (7 on Linux, 10 on macOS), FPE, SEGV, and those of Ctrl-C, hang-up, quit, pipes and suspension. */
    private static final int[] SIGNALS = {1, 2, 3, 4, 7, 8, 10, 11, 12, 13, 15, 25};

    private static final int SIGACTION_BYTES = 256;

    private final Map<Integer, Memory> saved = new HashMap<>();

    public SignalGuard() {
        if (!Platform.isWindows()) {
            // PoCL installs this handler at start-up unless told not to.
            libc("setenv").invokeInt(new Object[] {"POCL_SIGFPE_HANDLER", "0", 0});
            for (int signal : SIGNALS) {
                Memory action = new Memory(SIGACTION_BYTES);
                if (libc("sigaction").invokeInt(new @Nullable Object[] {signal, null, action}) == 0) {
                    saved.put(signal, action);
                }
            }
        }
    }

    private static Function libc(String name) {
        return Function.getFunction(Platform.C_LIBRARY_NAME, name);
    }

    public void restore() {
        saved.forEach((signal, action) -> libc("sigaction").invokeInt(new @Nullable Object[] {signal, action, null}));
    }
}
