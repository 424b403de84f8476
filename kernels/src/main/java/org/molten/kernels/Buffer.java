package org.molten.kernels;

/** An array in a device's memory. It starts as zeros, and lives until its device is closed. */
public abstract class Buffer implements ArrayRef {
    private final int length;
    private final boolean ints;

    protected Buffer(int length, boolean ints) {
        this.length = length;
        this.ints = ints;
    }

    public final int length() {
        return length;
    }

    @Override
    public final boolean holdsInts() {
        return ints;
    }

    @Override
    public final Buffer buffer() {
        return this;
    }

    /** The size of this many elements. */
    public final long bytes(int count) {
        return (long) count * (ints ? Integer.BYTES : Double.BYTES);
    }
}
