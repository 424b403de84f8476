package org.molten.kernels.mpi;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.molten.kernels.DeviceException;

/**
 * The functions of MPI that Molten calls: {@code commRank} is MPI_Comm_rank, and so on. Addresses and handles go as longs. Where a handle
 * is an int, the function reads the lower half of the same register or stack slot. An error in any of them ends the job, which is MPI's default.
 */
final class MpiCalls {
    /** The handles and constants of one binary interface, with the size of a handle. */
    record Abi(
            long world, long doubles, long longs, long sum, long max, long noStatuses, int funneled, int handleBytes) {
        /** From MPICH's mpi.h, whose interface Intel's, Cray's and MVAPICH share. */
        static final Abi MPICH =
                new Abi(0x44000000, 0x4c00080b, 0x4c00083a, 0x58000003, 0x58000001, 1, 1, Integer.BYTES);

        /** The standard ABI of MPI 5.0, as in MPICH 5's mpi_abi.h. */
        static final Abi STANDARD = new Abi(0x101, 0x214, 0x258, 0x21, 0x23, 0, 1024, Long.BYTES);

        /** Open MPI's handles are the addresses of its objects. */
        static Abi ofOpenMpi(NativeLibrary library) {
            ToLongFunction<String> handle =
                    name -> Pointer.nativeValue(library.getGlobalVariableAddress("ompi_mpi_" + name));
            return new Abi(
                    handle.applyAsLong("comm_world"),
                    handle.applyAsLong("double"),
                    handle.applyAsLong("int64_t"),
                    handle.applyAsLong("op_sum"),
                    handle.applyAsLong("op_max"),
                    0,
                    1,
                    Long.BYTES);
        }
    }

    private static final int LONGEST_VERSION = 8192;

    private MpiCalls() {}

    /** Binds the first of some files that can be loaded. */
    static Abi load(List<String> files) {
        FunctionMapper names = (library, method) -> method.getName().equals("finish")
                ? "MPI_Finalize"
                : "MPI_" + Character.toUpperCase(method.getName().charAt(0))
                        + method.getName()
                                .substring(1)
                                .replaceAll("(?=[A-Z])", "_")
                                .toLowerCase(Locale.ROOT);
        String obstacle = "";
        for (String file : files) {
            try {
                NativeLibrary library = NativeLibrary.getInstance(file, Map.of(Library.OPTION_FUNCTION_MAPPER, names));
                Native.register(MpiCalls.class, library);
                return abi(library);
            } catch (LinkageError e) {
                obstacle = obstacle.isEmpty()
                        ? String.valueOf(e.getMessage()).lines().limit(2).collect(Collectors.joining(" "))
                        : obstacle;
            }
        }
        throw new DeviceException("no MPI library could be loaded (" + obstacle + ")");
    }

    private static Abi abi(NativeLibrary library) {
        byte[] text = new byte[LONGEST_VERSION];
        getLibraryVersion(text, new int[1]);
        String version = Native.toString(text).lines().findFirst().orElse("");
        if (isStandard(library)) {
            return Abi.STANDARD;
        }
        if (isMpich(version)) {
            return Abi.MPICH;
        }
        try {
            return Abi.ofOpenMpi(library);
        } catch (UnsatisfiedLinkError another) {
            throw new DeviceException("'" + version + "' has the interface of neither Open MPI, MPICH nor MPI 5");
        }
    }

    /** A library of MPI 5 with an interface of its own gives the version -1. */
    private static boolean isStandard(NativeLibrary library) {
        int[] major = new int[1];
        try {
            library.getFunction("MPI_Abi_get_version").invokeInt(new Object[] {major, new int[1]});
            return major[0] > 0;
        } catch (UnsatisfiedLinkError older) {
            return false;
        }
    }

    static native int getLibraryVersion(byte[] text, int[] length);

    static native int getProcessorName(byte[] text, int[] length);

    static native int initThread(long argc, long argv, int required, int[] provided);

    static native int commRank(long communicator, int[] rank);

    static native int commSize(long communicator, int[] size);

    static native int commDup(long communicator, long copy);

    static native int iallreduce(
            long from, long to, int count, long type, long operation, long communicator, long request);

    static native int isend(long from, int count, long type, int peer, int tag, long communicator, long request);

    static native int irecv(long to, int count, long type, int peer, int tag, long communicator, long request);

    static native int testall(int count, long requests, long flag, long statuses);

    /** MPI_Finalize, since Java keeps that name for itself. */
    static native int finish();

    static native int abort(long communicator, int status);

    /** Whether the first line of a library's version names one that has MPICH's interface. */
    static boolean isMpich(String version) {
        return version.matches(".*(MPICH|MVAPICH|Intel).*");
    }
}
