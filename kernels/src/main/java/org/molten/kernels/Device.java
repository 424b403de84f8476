package org.molten.kernels;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A scope on a back end, which allocates buffers and compiles kernels. Closing it frees all that it and its inner
 * scopes allocated; closing the outermost scope closes the back end. One thread uses it at a time.
 */
public final class Device implements AutoCloseable {
    /** What all the scopes on one back end have done. */
    private static final class Ledger {
        long launches;
        long synchronisations;
        long arrayTransfers;
        long bytesTransferred;
        long bytesHeld;
        int sharers = 1;
        long mostBytesHeld;
    }

    private final Backend backend;
    private final Ledger ledger;
    private final Ranks ranks;
    private final @Nullable Device outer;
    private final IdentityHashMap<Object, Buffer> constants = new IdentityHashMap<>();
    private final Deque<Runnable> releases = new ArrayDeque<>();
    private final Runnable closing = this::close;

    public Device(Backend backend) {
        this(backend, new Ledger(), Ranks.ALONE, null);
        onClose(backend::close);
    }

    private Device(Backend backend, Ledger ledger, Ranks ranks, @Nullable Device outer) {
        this.ranks = ranks;
        this.backend = backend;
        this.ledger = ledger;
        this.outer = outer;
    }

    /** An inner scope, for what may be freed before this one is. */
    public Device scope() {
        return scope(ranks);
    }

    /** An inner scope that some ranks share: each of its reductions is over the boxes of them all. */
    public Device scope(Ranks sharing) {
        Device inner = new Device(backend, ledger, sharing, this);
        onClose(inner.closing);
        return inner;
    }

    /** Adds something to be freed with this scope. The newest goes first. */
    public void onClose(Runnable release) {
        releases.push(release);
    }

    /** Frees everything, even after a failure, and then reports the first. */
    @Override
    public void close() {
        if (outer != null) {
            outer.releases.remove(closing);
        }
        if (!releases.isEmpty()) {
            onClose(backend::finish);
        }
        DeviceException first = null;
        while (!releases.isEmpty()) {
            try {
                releases.pop().run();
            } catch (DeviceException e) {
                first = first == null ? e : first;
            }
        }
        constants.clear();
        if (first != null) {
            throw first;
        }
    }

    public Ranks ranks() {
        return ranks;
    }

    /** cpu, opencl or cuda. */
    public String backend() {
        return backend.kind();
    }

    public String name() {
        return backend.name();
    }

    public Backend.Strengths strengths() {
        return backend.strengths();
    }

    public Optional<SparseLibrary> sparseLibrary() {
        return backend.sparseLibrary(this);
    }

    public Launch launch(Kernel kernel, Box box) {
        return launch(List.of(new Task(kernel, box)));
    }

    /** Runs the tasks in order. A back end may gather small ones into one launch. */
    public Launch launch(List<Task> tasks) {
        return ranks.size() == 1 ? own(tasks) : Joining.of(tasks, this, this::own);
    }

    /** Replaces a small buffer by its sum over the ranks. */
    public Launch summing(Buffer buffer) {
        double[] values = new double[buffer.length()];
        return () -> {
            read(buffer, values);
            ranks.sum(values);
            write(values, buffer);
        };
    }

    private Launch own(List<Task> tasks) {
        return counted(backend.compile(
                tasks.stream().filter(task -> task.box().size() > 0).toList(), this));
    }

    public Launch launch(MatrixProduct product) {
        return counted(backend.compile(product, this));
    }

    /** For a launch that the time loop may come to need. It is compiled late, unless that would touch the device's memory. */
    public Launch whenNeeded(Supplier<Launch> compiler) {
        return backend.compilesInPlace() ? Launch.lazily(compiler) : compiler.get();
    }

    private Launch counted(List<Launch> launches) {
        Launch all = backend.chain(launches, this);
        int count = launches.size();
        return () -> {
            ledger.launches += count;
            all.run();
        };
    }

    /** Waits for every launch so far. */
    public void finish() {
        backend.finish();
    }

    public Buffer doubles(long length) {
        return allocate(NumberType.DOUBLE, length);
    }

    /** Like {@link #doubles}, for an array that may never be used. A back end may put off taking its memory. */
    public Buffer spareDoubles(int length) {
        return allocate(NumberType.DOUBLE, length, false);
    }

    public Buffer ints(long length) {
        return allocate(NumberType.INT, length);
    }

    public Buffer allocate(NumberType type, long length) {
        return allocate(type, length, true);
    }

    private Buffer allocate(NumberType type, long length, boolean certain) {
        if (length > Buffer.LONGEST) {
            throw refusal("an array of " + length + " elements is too long");
        }
        long bytes = length * type.bytes();
        if (bytes > bytesFree()) {
            throw refusal("the " + backend() + " back end's " + (capacity() >> 20) + " MB are used up");
        }
        Buffer buffer = backend.create((int) Math.max(1, length), type, certain);
        ledger.bytesHeld += bytes;
        ledger.mostBytesHeld = Math.max(ledger.mostBytesHeld, ledger.bytesHeld);
        onClose(() -> {
            ledger.bytesHeld -= bytes;
            backend.free(buffer);
        });
        return buffer;
    }

    /** A caller may catch a {@link CapacityException} and try something smaller. A rank cannot do that without the others. */
    private CapacityException refusal(String cause) {
        if (ranks.size() > 1) {
            throw new OutOfMemoryError(cause);
        }
        return new CapacityException(cause);
    }

    /** The bytes that buffers may take in all. */
    public long capacity() {
        return backend.capacity() / ledger.sharers;
    }

    public long largestBuffer() {
        return backend.largestBuffer();
    }

    /** Counts only this rank's part of the memory, where several use one card. */
    public Device sharedBy(int ranks) {
        ledger.sharers = ranks;
        return this;
    }

    public long bytesFree() {
        return capacity() - ledger.bytesHeld;
    }

    /** The most bytes that the buffers of all scopes have taken at one time. */
    public long mostBytesHeld() {
        return ledger.mostBytesHeld;
    }

    /** A buffer with these values, which kernels only read. The same array gives the same buffer. */
    public Buffer constant(double[] values) {
        return constant(values, values.length, NumberType.DOUBLE);
    }

    public Buffer constant(int[] values) {
        return constant(values, values.length, NumberType.INT);
    }

    public Buffer constant(float[] values) {
        return constant(values, values.length, NumberType.FLOAT);
    }

    private Buffer constant(Object values, int length, NumberType type) {
        return constants.computeIfAbsent(values, unused -> {
            Buffer buffer = allocate(type, length);
            ledger.arrayTransfers++;
            send(values, length, buffer, 0);
            return buffer;
        });
    }

    public void upload(double[] values, Buffer target) {
        upload(values, values.length, target, 0);
    }

    /** Copies the first {@code length} values into a buffer, from index {@code at} on. */
    public void upload(double[] values, int length, Buffer target, int at) {
        ledger.arrayTransfers += at == 0 ? 1 : 0;
        send(values, length, target, at);
    }

    /** Writes a few numbers to the start of a buffer. This does not count as the transfer of an array. */
    public void write(double[] scalars, Buffer target) {
        ledger.synchronisations++;
        send(scalars, scalars.length, target, 0);
    }

    private void send(Object values, int length, Buffer target, int at) {
        if (length > 0) {
            ledger.bytesTransferred += target.bytes(length);
            backend.copyIn(values, length, target, at);
        }
    }

    public double[] download(Buffer source) {
        double[] values = new double[source.length()];
        download(source, 0, values.length, values);
        return values;
    }

    /** Copies {@code length} elements, from index {@code at} on, to the start of {@code values}. */
    public void download(Buffer source, int at, int length, double[] values) {
        ledger.arrayTransfers += at == 0 ? 1 : 0;
        fetch(source, at, length, values);
    }

    /** Reads a few numbers from the start of a buffer. This does not count as the transfer of an array. */
    public void read(Buffer source, double[] scalars) {
        fetch(source, 0, scalars.length, scalars);
    }

    private void fetch(Buffer source, int at, int length, double[] values) {
        ledger.synchronisations++;
        ledger.bytesTransferred += source.bytes(length);
        backend.copyOut(source, at, length, values);
    }

    public Traffic traffic() {
        return new Traffic(ledger.launches, ledger.synchronisations, ledger.arrayTransfers, ledger.bytesTransferred);
    }
}
