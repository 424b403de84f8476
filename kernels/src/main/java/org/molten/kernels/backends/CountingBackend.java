package org.molten.kernels.backends;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.molten.kernels.Backend;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.SparseLibrary;
import org.molten.kernels.SparsePattern;
import org.molten.kernels.Task;

/** A back end with no memory, whose kernels do nothing and whose arrays read as zeros. It shows what a run would allocate. */
public final class CountingBackend implements Backend {
    /** The numbers for each row that a vendor's routine is taken to need for itself. Its true need is known only on the device. */
    private static final int VENDOR_NUMBERS = 10;

    private static final Factors IDLE = new Factors() {
        @Override
        public void compute() {}

        @Override
        public void solve(Buffer b, Buffer x) {}
    };

    private final Strengths strengths;
    private final boolean hasLibrary;
    private int longest;

    /** It leads to the same choices as a real device does. */
    public CountingBackend(Device like) {
        strengths = like.strengths();
        hasLibrary = like.backend().equals("cuda");
    }

    @Override
    public Optional<SparseLibrary> sparseLibrary(Device owner) {
        return !hasLibrary
                ? Optional.empty()
                : Optional.of(new SparseLibrary() {
                    @Override
                    public BiConsumer<Buffer, Buffer> product(SparsePattern pattern, Buffer values) {
                        return tridiagonal(pattern, values)::solve;
                    }

                    @Override
                    public Factors ilu0(SparsePattern pattern, Buffer values) {
                        owner.doubles(2L * values.length());
                        return tridiagonal(pattern, values);
                    }

                    @Override
                    public Factors tridiagonal(SparsePattern pattern, Buffer values) {
                        IntStream.range(0, VENDOR_NUMBERS).forEach(unused -> owner.doubles(pattern.rows()));
                        return IDLE;
                    }
                });
    }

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
        return strengths;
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
