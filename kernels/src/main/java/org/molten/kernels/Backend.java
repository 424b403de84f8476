package org.molten.kernels;

import java.util.List;
import java.util.Optional;

/** Memory, and a compiler for kernels. It is used through a {@link Device}, which keeps track of what is allocated. */
public interface Backend {
    /**
     * What a back end is good at.
     *
     * @param interleave how many neighbouring points should interleave their private data, so that accesses coalesce
     * @param longRows whether a few cores each run along a row with SIMD, so that a plain kernel for part of a box pays
     * @param team the threads that can share the work of one point
     */
    record Strengths(int interleave, boolean longRows, Team team) {
        public static final Strengths CPU = new Strengths(1, true, Team.ALONE);
        public static final Strengths GPU = new Strengths(32, false, Team.GROUP);
    }

    /** cpu, opencl or cuda. */
    String kind();

    String name();

    /** The bytes that buffers may take in all. */
    long capacity();

    /** The bytes that one buffer may take. */
    default long largestBuffer() {
        return Long.MAX_VALUE;
    }

    Strengths strengths();

    /** An array of zeros. Unless it is {@code certain} to be used, taking its memory may be put off. */
    Buffer create(int length, NumberType type, boolean certain);

    void free(Buffer buffer);

    /** Copies the start of a Java array of the buffer's type into the buffer, from index {@code at} on. */
    void copyIn(Object source, int length, Buffer target, int at);

    void copyOut(Buffer source, int at, int length, double[] target);

    /** The launches, of one kernel each, that run the tasks in order. What they need is allocated from {@code owner}. */
    List<Launch> compile(List<Task> tasks, Device owner);

    default List<Launch> compile(MatrixProduct product, Device owner) {
        return compile(List.of(product.task()), owner);
    }

    /** Runs the launches of one call of {@code compile} in order. */
    default Launch chain(List<Launch> launches, Device owner) {
        return Launch.sequence(launches);
    }

    /** Whether compiling a kernel allocates and copies nothing, so that it may be put off until inside the time loop. */
    default boolean compilesInPlace() {
        return true;
    }

    /** The back end's own sparse primitives, if it has any. */
    default Optional<SparseLibrary> sparseLibrary(Device owner) {
        return Optional.empty();
    }

    /** Waits for every launch so far. */
    void finish();

    void close();
}
