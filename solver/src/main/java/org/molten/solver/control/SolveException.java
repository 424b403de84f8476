package org.molten.solver.control;

/** The solve cannot go on. The message has the time, the unknown and the place. */
public final class SolveException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public SolveException(String message) {
        super(message);
    }
}
