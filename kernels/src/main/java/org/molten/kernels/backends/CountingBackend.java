package org.molten.kernels.backends;

import java.util.Arrays;
import java.util.List;
import org.molten.kernels.Backend;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Task;

/** A back end with no memory, whose kernels do nothing and whose arrays read as zeros. It shows what a run would allocate. */
public final class CountingBackend implements Backend {
    private int longest;

    /** The elements of the longest buffer so far. */
    public int longest() {
        return longest;
    }

    @Override
    public String kind() {
        return "counting";
    }

    @Override
    public String name() {
        return kind();
    }

    @Override
    public long capacity() {
        return Long.MAX_VALUE;
    }

    @Override
    public Strengths strengths() {
        return Strengths.CPU;
    }

    @Override
    public Buffer create(int length, NumberType type, boolean certain) {
        longest = Math.max(longest, length);
        return new Buffer(length, type) {};
    }

    @Override
    public void free(Buffer buffer) {}

    @Override
    public void copyIn(Object source, int length, Buffer target, int at) {}

    @Override
    public void copyOut(Buffer source, int at, int length, double[] target) {
        Arrays.fill(target, 0, length, 0);
    }

    @Override
    public List<Launch> compile(List<Task> tasks, Device owner) {
        return List.of();
    }

    @Override
    public void finish() {}

    @Override
    public void close() {}
}
