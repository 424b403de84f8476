package org.molten.kernels;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** An array of doubles that is chosen before each launch. Kernels may share one. */
public final class Slot implements ArrayRef {
    private @Nullable Buffer buffer;

    public void set(Buffer chosen) {
        buffer = chosen;
    }

    @Override
    public Buffer buffer() {
        return requireNonNull(buffer, "a kernel was launched with an empty slot");
    }

    @Override
    public NumberType type() {
        return NumberType.DOUBLE;
    }
}
