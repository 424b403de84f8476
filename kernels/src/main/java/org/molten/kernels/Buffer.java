package org.molten.kernels;

/** An array in a device's memory. It starts as zeros, and lives until the scope that allocated it is closed. */
public abstract class Buffer implements ArrayRef {
    /** The most elements that Java's arrays and the kernels' indices allow. */
    public static final int LONGEST = Integer.MAX_VALUE - 16;

    private final int length;
    private final NumberType type;

    protected Buffer(int length, NumberType type) {
        this.length = length;
        this.type = type;
    }

    public final int length() {
        return length;
    }

    @Override
    public final NumberType type() {
        return type;
    }

    @Override
    public final Buffer buffer() {
        return this;
    }

    /** The size of this many elements. */
    public final long bytes(int count) {
        return (long) count * type.bytes();
    }
}
