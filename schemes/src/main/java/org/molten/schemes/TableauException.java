package org.molten.schemes;

/** A tableau that cannot be found or read. The message names the cause. */
public final class TableauException extends RuntimeException {
    private static final long serialVersionUID = 1;

    TableauException(String message) {
        super(message);
    }
}
