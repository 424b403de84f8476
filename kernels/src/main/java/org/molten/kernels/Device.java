package org.molten.kernels;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/** A back end: memory, and a compiler for kernels. One thread uses it at a time. Closing it frees everything. */
public abstract class Device implements AutoCloseable {
    /** About what the buffers of a scalar problem take for each unknown. */
    public static final int BYTES_PER_UNKNOWN = 300;

    private final IdentityHashMap<Object, Buffer> constants = new IdentityHashMap<>();
    private long launches;
    private long synchronisations;
    private long arrayTransfers;
    private long bytesTransferred;
    private long bytesAllocated;

    /** cpu, opencl or cuda. */
    public abstract String backend();

    public abstract String name();

    /** The bytes that buffers may take in all. */
    public abstract long capacity();

    /** How many neighbouring points should interleave their private data, so that their accesses coalesce. */
    public abstract int interleave();

    /** Waits for every launch so far. */
    public abstract void finish();

    @Override
    public abstract void close();

    protected abstract Buffer create(int length, NumberType type);

    /** Copies a Java array of its type to the start of a buffer. */
    protected abstract void copyIn(Object source, int length, Buffer target);

    protected abstract void copyOut(Buffer source, int length, double[] target);

    protected abstract Launch compile(Kernel kernel, Box box);

    public final Launch launch(Kernel kernel, Box box) {
        return box.size() == 0 ? () -> {} : counted(compile(kernel, box));
    }

    /** Runs the tasks in order. A back end may gather small ones into one launch. */
    public Launch launch(List<Task> tasks) {
        return Launch.sequence(
                tasks.stream().map(task -> launch(task.kernel(), task.box())).toList());
    }

    public Launch launch(MatrixProduct product) {
        return launch(List.of(product.task()));
    }

    /** The back end's own sparse primitives, if it has any. */
    public Optional<SparseLibrary> sparseLibrary() {
        return Optional.empty();
    }

    protected final Launch counted(Launch compiled) {
        return () -> {
            launches++;
            compiled.run();
        };
    }

    public final Buffer doubles(long length) {
        return allocate(NumberType.DOUBLE, length);
    }

    /** Like {@link #doubles}, for an array that may never be used. A back end may put off taking its memory. */
    public Buffer spareDoubles(int length) {
        return doubles(length);
    }

    public final Buffer ints(long length) {
        return allocate(NumberType.INT, length);
    }

    public final Buffer allocate(NumberType type, long length) {
        if (length > Integer.MAX_VALUE - 16) {
            throw new CapacityException("an array of " + length + " elements is too long");
        }
        bytesAllocated += length * type.bytes();
        return create((int) Math.max(1, length), type);
    }

    public final long bytesFree() {
        return capacity() - bytesAllocated;
    }

    /** A buffer with these values, which kernels only read. The same array gives the same buffer. */
    public final Buffer constant(double[] values) {
        return constant(values, values.length, NumberType.DOUBLE);
    }

    public final Buffer constant(int[] values) {
        return constant(values, values.length, NumberType.INT);
    }

    public final Buffer constant(float[] values) {
        return constant(values, values.length, NumberType.FLOAT);
    }

    private Buffer constant(Object values, int length, NumberType type) {
        return constants.computeIfAbsent(values, unused -> {
            Buffer buffer = allocate(type, length);
            send(values, length, buffer);
            return buffer;
        });
    }

    public final Buffer upload(double[] values, Buffer target) {
        send(values, values.length, target);
        return target;
    }

    private void send(Object values, int length, Buffer target) {
        if (length > 0) {
            arrayTransfers++;
            bytesTransferred += target.bytes(length);
            copyIn(values, length, target);
        }
    }

    public final double[] download(Buffer source) {
        double[] values = new double[source.length()];
        arrayTransfers++;
        read(source, values);
        return values;
    }

    /** Reads the results of reductions from the start of a buffer. */
    public final void read(Buffer source, double[] scalars) {
        synchronisations++;
        bytesTransferred += (long) scalars.length * Double.BYTES;
        copyOut(source, scalars.length, scalars);
    }

    public final Traffic traffic() {
        return new Traffic(launches, synchronisations, arrayTransfers, bytesTransferred);
    }
}
