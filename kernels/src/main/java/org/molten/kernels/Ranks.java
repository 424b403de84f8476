package org.molten.kernels;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The processes that share a solve, numbered from 0. All of them run the same steps, and must make the calls that communicate in the
 * same order. Such a call is said to be collective.
 */
public abstract class Ranks {
    /** A process that works by itself. */
    public static final Ranks ALONE = new Ranks(0, 1) {
        @Override
        protected void addUp(double[] values) {}

        @Override
        protected void takeGreatest(long[] values) {}

        @Override
        protected void post(List<Parcel> sends, double[] outgoing, List<Parcel> receives) {
            throw new IllegalStateException("there is nobody to send to");
        }

        @Override
        public void collect(double[] incoming) {
            throw new IllegalStateException("nothing was sent");
        }
    };

    /** What a rank gives to a {@link #sum} for a value that is another's. It alone changes no bit of that value. */
    public static final double NOTHING = -0.0;

    /** So many numbers, for or from one rank. */
    public record Parcel(int peer, int count) {}

    /** What a rank has sent so far, and the reductions that it has taken part in. */
    public record Talk(long messages, long bytes, long reductions) {
        public Talk since(Talk earlier) {
            return new Talk(messages - earlier.messages, bytes - earlier.bytes, reductions - earlier.reductions);
        }
    }

    private final int rank;
    private final int size;
    private long messages;
    private long bytes;
    private long reductions;

    protected Ranks(int rank, int size) {
        this.rank = rank;
        this.size = size;
    }

    protected abstract void addUp(double[] values);

    protected abstract void takeGreatest(long[] values);

    protected abstract void post(List<Parcel> sends, double[] outgoing, List<Parcel> receives);

    /** Waits for what {@link #send} has announced, and puts the parcels one after the other. */
    public abstract void collect(double[] incoming);

    public final int rank() {
        return rank;
    }

    public final int size() {
        return size;
    }

    /** Whether this is the rank that reads checkpoints, writes results and speaks to the user. */
    public final boolean isFirst() {
        return rank == 0;
    }

    public final Talk talk() {
        return new Talk(messages, bytes, reductions);
    }

    /** Starts to send the parcels that follow each other in {@code outgoing}, and to receive others. It does not wait. */
    public final void send(List<Parcel> sends, double[] outgoing, List<Parcel> receives) {
        messages += sends.size();
        bytes += (long) outgoing.length * Double.BYTES;
        post(sends, outgoing, receives);
    }

    /** Replaces each value by its sum over the ranks. */
    public final void sum(double[] values) {
        if (size > 1 && values.length > 0) {
            reductions++;
            addUp(values);
        }
    }

    public final double sum(double value) {
        double[] box = {value};
        sum(box);
        return box[0];
    }

    /** Replaces each value by its greatest on any rank, or by NaN if any is. MPI leaves that open, so they go as ordered integers. */
    public final void greatest(double[] values) {
        if (size > 1 && values.length > 0) {
            reductions++;
            long[] ordered = new long[values.length];
            Arrays.setAll(ordered, k -> flipNegative(Double.doubleToLongBits(values[k])));
            takeGreatest(ordered);
            Arrays.setAll(values, k -> Double.longBitsToDouble(flipNegative(ordered[k])));
        }
    }

    private static long flipNegative(long bits) {
        return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }

    public final double greatest(double value) {
        double[] box = {value};
        greatest(box);
        return box[0];
    }

    public final double least(double value) {
        return -greatest(-value);
    }

    public final boolean any(boolean holds) {
        return greatest(holds ? 1 : 0) > 0;
    }

    /** Gives every rank the first one's values. */
    public final void takeFromFirst(double[] values) {
        if (!isFirst()) {
            Arrays.fill(values, NOTHING);
        }
        sum(values);
    }

    /** Each rank's values, of which all have the same number. */
    public final double[][] gather(double... own) {
        double[] all = new double[size * own.length];
        System.arraycopy(own, 0, all, rank * own.length, own.length);
        sum(all);
        return IntStream.range(0, size)
                .mapToObj(other -> Arrays.copyOfRange(all, other * own.length, (other + 1) * own.length))
                .toArray(double[][]::new);
    }

    /** What the lowest rank that objects has to say, with its number unless all object. Those that agree give "". */
    public Optional<String> objection(String own) {
        double first = least(own.isEmpty() ? size() : rank());
        if (first == size()) {
            return Optional.empty();
        }
        double[] text = new double[(int) greatest(rank() == first ? own.length() : 0)];
        Arrays.setAll(text, k -> rank() == first ? own.charAt(k) : 0);
        greatest(text);
        StringBuilder said = new StringBuilder(any(own.isEmpty()) ? "on rank " + (int) first + ", " : "");
        Arrays.stream(text).forEach(letter -> said.append((char) letter));
        return Optional.of(said.toString());
    }

    /** The name of this rank's computer. */
    public String machine() {
        return "";
    }
}
