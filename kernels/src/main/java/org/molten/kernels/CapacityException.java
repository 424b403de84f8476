package org.molten.kernels;

/** The problem needs more memory than the device has. */
public final class CapacityException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public CapacityException(String message) {
        super(message);
    }
}
