package org.molten.kernels.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;

/** Runs a compiled kernel over a box, in pieces that depend only on the box and the thread count. */
final class CpuLaunch implements Launch, WorkerPool.Job {
    /** A kernel's arguments and its classes. */
    record Code(KernelBody body, CompiledKernel compiled) {
        static Code of(Kernel kernel, Device owner) {
            KernelBody body = new KernelBody(kernel, owner);
            return new Code(body, CompiledKernel.of(kernel, body));
        }
    }

    private static final int SEGMENT = 600;
    private static final int LEAST_COSTLY = 30;
    private static final long LEAST_WORK_PER_PIECE = 4096;

    /** On such a box the vector twin is sure to pay, and the other cores are idle while a run is set up. */
    private static final long LEAST_FOR_EARLY_TWIN = 50_000;

    private static final long WORK_PER_ROW = 30;

    /** A thread that ends first waits for half a piece on average. Beyond the first number, a piece must have the second of work, to pay for its own reductions. */
    private static final int PIECES_PER_THREAD = 4;

    private static final long WORK_PER_FURTHER_PIECE = 50_000;
    private static final int MOST_PIECES_PER_THREAD = 16;

    private final WorkerPool pool;
    private final Box box;
    private final int segment;
    private final CompiledKernel compiled;
    private final ArrayRef[] arrays;
    private final Scalar[] scalars;
    private final Reduction[] reductions;
    private final RowKernel[] plain;
    private final RowKernel.Frame[] frames;
    private final double[][] partials;
    private final boolean adaptive;
    private @Nullable RowKernel vector;

    CpuLaunch(Kernel kernel, Code code, Box box, WorkerPool pool, CpuBackend.Simd simd) {
        this.pool = pool;
        this.box = box;
        // Short calls let the JIT compile a kernel once, as a whole, and not also at each of its loops.
        segment = kernel.scripts().isEmpty() || kernel.cost() < LEAST_COSTLY
                ? SEGMENT
                : Math.max(1, SEGMENT / kernel.cost());
        compiled = code.compiled;
        KernelBody body = code.body;
        arrays = body.arrays();
        scalars = body.scalars();
        reductions = kernel.reductions().toArray(new Reduction[0]);
        long work = box.size() * kernel.cost() + WORK_PER_ROW * box.rows();
        long most = pool.threads() == 1
                ? 1
                : Math.min(
                        box.size(),
                        pool.threads()
                                * Math.max(
                                        PIECES_PER_THREAD,
                                        Math.min(
                                                MOST_PIECES_PER_THREAD,
                                                work / pool.threads() / WORK_PER_FURTHER_PIECE)));
        int pieces = (int) Math.max(1, Math.min(most, work / LEAST_WORK_PER_PIECE));
        partials = new double[pieces][reductions.length];
        plain = new RowKernel[pieces == 1 ? 1 : pool.threads()];
        frames = new RowKernel.Frame[plain.length];
        Object[] storage = new Object[arrays.length];
        double[] values = new double[scalars.length];
        for (int k = 0; k < plain.length; k++) {
            plain[k] = compiled.newPlain();
            double[][] terms = new double[reductions.length][Math.min(segment, box.size(0))];
            for (int n = 0; n < terms.length; n++) {
                Arrays.fill(terms[n], reductions[n].kind().neutral());
            }
            frames[k] = new RowKernel.Frame(storage, values, body.offsets(), body.ints(), terms);
        }
        adaptive = simd == CpuBackend.Simd.WHEN_FASTER && box.size(0) >= 16;
        vector = simd == CpuBackend.Simd.ALWAYS ? compiled.newVector() : null;
        if (adaptive && kernel.isFrequent() && box.size() >= LEAST_FOR_EARLY_TWIN) {
            compiled.warmUpSoon(frames[0]);
        }
    }

    @Override
    public void run() {
        RowKernel.Frame shared = frames[0];
        for (int k = 0; k < arrays.length; k++) {
            shared.arrays[k] = CpuBackend.storage(arrays[k].buffer());
        }
        for (int k = 0; k < scalars.length; k++) {
            shared.scalars[k] = scalars[k].get();
        }
        if (adaptive && vector == null) {
            vector = compiled.vector();
            long start = System.nanoTime();
            runPieces();
            compiled.charge(System.nanoTime() - start, shared);
        } else {
            runPieces();
        }
        for (int n = 0; n < reductions.length; n++) {
            Reduction reduction = reductions[n];
            double total = reduction.kind().neutral();
            for (double[] partial : partials) {
                total = reduction.kind().join(total, partial[n]);
            }
            ((double[]) CpuBackend.storage(reduction.totals().buffer()))[reduction.index()] = total;
        }
    }

    private void runPieces() {
        if (partials.length == 1) {
            run(0, 0);
        } else {
            pool.run(this, partials.length);
        }
    }

    @Override
    public void run(int worker, int piece) {
        RowKernel.Frame frame = frames[worker];
        RowKernel lanes = vector;
        int width = box.size(0);
        long point = box.size() * piece / partials.length;
        long end = box.size() * (piece + 1) / partials.length;
        int row = (int) (point / width);
        int j = box.from(1) + row % box.size(1);
        int k = box.from(2) + row / box.size(1);
        int rowEnd = box.to(0);
        int from = box.from(0) + (int) (point % width);
        while (point < end) {
            int count = (int) Math.min(Math.min(segment, rowEnd - from), end - point);
            int rest = lanes == null ? from : lanes.run(frame, j, k, from, from, from + count);
            if (rest < from + count) {
                plain[worker].run(frame, j, k, from, rest, from + count);
            }
            point += count;
            from += count;
            if (from == rowEnd) {
                from = box.from(0);
                if (++j == box.to(1)) {
                    j = box.from(1);
                    k++;
                }
            }
        }
        for (int n = 0; n < reductions.length; n++) {
            Reduction.Kind kind = reductions[n].kind();
            double total = kind.neutral();
            for (double term : frame.terms[n]) {
                total = kind.join(total, term);
            }
            partials[piece][n] = total;
            Arrays.fill(frame.terms[n], kind.neutral());
        }
    }
}
