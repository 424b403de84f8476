package org.molten;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.InputException;
import org.molten.kernels.CapacityException;
import org.molten.kernels.DeviceException;
import org.molten.solver.control.SolveException;

/** A problem could not be read or solved. The message names the cause and a remedy. */
public final class MoltenException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What went wrong. */
    public enum Kind {
        /** A mistake in the problem, or a problem too large for memory. */
        BAD_INPUT,
        /** Newton's method diverged, a matrix was singular, or a value was not finite. */
        SOLVE_FAILED,
        /** The back end is missing, or its device refused a request. */
        BACKEND_UNAVAILABLE,
        /** An observer returned false, the thread was interrupted, or the solver was closed. */
        CANCELLED
    }

    /** What went wrong. */
    private final Kind kind;

    MoltenException(Kind kind, @Nullable String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    /** Returns what went wrong. */
    public Kind kind() {
        return kind;
    }

    static <T> T translating(Supplier<T> action) {
        try {
            return action.get();
        } catch (InputException | CapacityException e) {
            throw new MoltenException(Kind.BAD_INPUT, e.getMessage(), e);
        } catch (SolveException e) {
            throw new MoltenException(Kind.SOLVE_FAILED, e.getMessage(), e);
        } catch (DeviceException e) {
            throw new MoltenException(Kind.BACKEND_UNAVAILABLE, e.getMessage(), e);
        }
    }
}
