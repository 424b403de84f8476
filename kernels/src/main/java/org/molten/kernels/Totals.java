package org.molten.kernels;

import org.molten.kernels.expr.Expr;

/**
 * The results of reductions. They stay on the device, where later kernels may use them, until the host asks for them.
 * No sum or extreme over a grid is kept anywhere else, and on a shared {@link Device} each is that over all ranks.
 */
public final class Totals {
    private final Device device;
    private final Buffer buffer;
    private final double[] host;

    public Totals(Device device, int count) {
        this.device = device;
        buffer = device.doubles(count);
        host = new double[count];
    }

    /** A total, for use in a later kernel. */
    public Expr get(int index) {
        return buffer.fixed(index).get();
    }

    /** The total whose index is {@code first} plus a later kernel's own index along an axis. */
    public Expr along(int axis, int first) {
        return buffer.along(axis).offset(first).get();
    }

    /** Waits for all of them. The next call overwrites the array. */
    public double[] read() {
        device.read(buffer, host);
        return host;
    }

    /** Where a back end writes them. */
    public Buffer buffer() {
        return buffer;
    }
}
