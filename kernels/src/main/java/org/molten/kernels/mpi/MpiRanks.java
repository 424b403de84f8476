package org.molten.kernels.mpi;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import org.molten.kernels.DeviceException;
import org.molten.kernels.Ranks;
import org.molten.kernels.SignalGuard;

/** The ranks that a launcher has started. The thread that joins them makes all their calls. */
public final class MpiRanks extends Ranks {
    /** A rank that has waited this long is waiting for files or a failure. It then naps, and leaves its core to the others. */
    private static final long BUSY_NANOS = 50_000_000;

    private static final long NAP_NANOS = 200_000;
    private static final int LONGEST_NAME = 256;

    /** Memory outside the heap, which MPI may use while Java goes on. */
    private static final class Area {
        private Memory memory = new Memory(Long.BYTES);

        Memory holding(long bytes) {
            if (memory.size() < bytes) {
                memory.close();
                memory = new Memory(2 * bytes);
            }
            return memory;
        }
    }

    private final MpiCalls.Abi abi;

    /** A second communicator, so that ranks which have stopped never answer those which go on. */
    private final long parting;

    private final Area leaving = new Area();
    private final Area arriving = new Area();
    private final Area requests = new Area();
    private final Area terms = new Area();
    private final Memory flag = new Memory(Long.BYTES);
    private int pending;

    private MpiRanks(int rank, int size, MpiCalls.Abi abi) {
        super(rank, size);
        this.abi = abi;
        flag.clear();
        MpiCalls.commDup(abi.world(), address(flag));
        parting = abi.handleBytes() == Integer.BYTES ? flag.getInt(0) : flag.getLong(0);
    }

    /** Loads MPI and starts it. Throws a {@link DeviceException} if that fails, or does not reach the other ranks. */
    public static MpiRanks join(Launcher launcher) {
        SignalGuard signals = new SignalGuard();
        MpiCalls.Abi abi;
        try {
            abi = MpiCalls.load(launcher.libraries());
            signals.restore();
            MpiCalls.initThread(0, 0, abi.funneled(), new int[1]);
        } finally {
            signals.restore();
        }
        int[] rank = new int[1];
        int[] size = new int[1];
        MpiCalls.commRank(abi.world(), rank);
        MpiCalls.commSize(abi.world(), size);
        if (rank[0] != launcher.rank() || (launcher.size() > 0 && size[0] != launcher.size())) {
            throw new DeviceException(
                    "the MPI library that was found does not belong to the launcher, so the ranks cannot reach each other");
        }
        return new MpiRanks(rank[0], size[0], abi);
    }

    /** The name of this rank's machine. */
    @Override
    public String machine() {
        byte[] name = new byte[LONGEST_NAME];
        MpiCalls.getProcessorName(name, new int[1]);
        return Native.toString(name);
    }

    private static long address(Pointer memory) {
        return Pointer.nativeValue(memory);
    }

    @Override
    protected void addUp(double[] values) {
        Memory memory = termsOf(values.length);
        memory.write(0, values, 0, values.length);
        reduce(memory, values.length, abi.doubles(), abi.sum(), abi.world(), Long.MAX_VALUE);
        memory.read((long) values.length * Double.BYTES, values, 0, values.length);
    }

    @Override
    protected void takeGreatest(long[] values) {
        takeGreatest(values, abi.world(), Long.MAX_VALUE);
    }

    private boolean takeGreatest(long[] values, long communicator, long patience) {
        Memory memory = termsOf(values.length);
        memory.write(0, values, 0, values.length);
        boolean done = reduce(memory, values.length, abi.longs(), abi.max(), communicator, patience);
        memory.read((long) values.length * Long.BYTES, values, 0, values.length);
        return done;
    }

    /** Room for a reduction's terms, its results and its request. */
    private Memory termsOf(int count) {
        return terms.holding((2L * count + 1) * Long.BYTES);
    }

    private boolean reduce(Memory memory, int count, long type, long operation, long communicator, long patience) {
        long bytes = (long) count * Long.BYTES;
        long request = address(memory) + 2 * bytes;
        MpiCalls.iallreduce(address(memory), address(memory) + bytes, count, type, operation, communicator, request);
        return await(1, request, patience);
    }

    @Override
    protected void post(List<Parcel> sends, double[] outgoing, List<Parcel> receives) {
        requests.holding((long) (sends.size() + receives.size()) * abi.handleBytes());
        long room = 0;
        for (Parcel parcel : receives) {
            room += parcel.count();
        }
        pending = 0;
        start(receives, arriving.holding(room * Double.BYTES), MpiCalls::irecv);
        leaving.holding((long) outgoing.length * Double.BYTES).write(0, outgoing, 0, outgoing.length);
        start(sends, leaving.memory, MpiCalls::isend);
        // Many libraries move a long message only while they are called.
        await(pending, address(requests.memory), 0);
    }

    private interface Transfer {
        int start(long address, int count, long type, int peer, int tag, long communicator, long request);
    }

    private void start(List<Parcel> parcels, Memory memory, Transfer transfer) {
        long at = address(memory);
        for (Parcel parcel : parcels) {
            transfer.start(
                    at,
                    parcel.count(),
                    abi.doubles(),
                    parcel.peer(),
                    0,
                    abi.world(),
                    address(requests.memory) + (long) abi.handleBytes() * pending++);
            at += (long) parcel.count() * Double.BYTES;
        }
    }

    @Override
    public void collect(double[] incoming) {
        await(pending, address(requests.memory), Long.MAX_VALUE);
        arriving.memory.read(0, incoming, 0, incoming.length);
    }

    /** MPI's own waits spin, which starves the JIT, and other ranks where cores are shared. */
    @SuppressWarnings("ThreadPriorityCheck")
    private boolean await(int count, long firstRequest, long patience) {
        for (long start = System.nanoTime(); ; ) {
            MpiCalls.testall(count, firstRequest, address(flag), abi.noStatuses());
            long waited = System.nanoTime() - start;
            if (flag.getInt(0) != 0 || waited >= patience) {
                return flag.getInt(0) != 0;
            }
            if (waited > BUSY_NANOS) {
                LockSupport.parkNanos(NAP_NANOS);
            } else {
                Thread.yield();
            }
        }
    }

    /** Waits for all ranks to stop, and gives the greatest of their numbers, or nothing if they have not all come in time. */
    public OptionalLong meet(long number, long patienceNanos) {
        long[] box = {number};
        return takeGreatest(box, parting, patienceNanos) ? OptionalLong.of(box[0]) : OptionalLong.empty();
    }

    /** Ends MPI, once all ranks have met. */
    public void leave() {
        MpiCalls.finish();
    }

    /** Ends all ranks at once. */
    public void abort(int status) {
        MpiCalls.abort(abi.world(), status);
    }
}
