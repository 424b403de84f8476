package org.molten.kernels.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Threads that share out the numbered pieces of a job. Kernels follow each other within microseconds, so an idle
 * worker spins briefly before it sleeps. Each starts on its own share, whose data its
 * cache still holds, and then helps the others, so a descheduled worker delays little.
 */
final class WorkerPool implements AutoCloseable {
    /** Work in pieces; {@code worker} is 0 for the calling thread. */
    interface Job {
        void run(int worker, int piece);
    }

    private static final long SPIN_NANOS = 5_000_000;

    private static final long NAP_NANOS = 30_000;

    /** Ints between two threads' counters, which keeps them on separate cache lines. */
    private static final int APART = 32;

    private final Thread[] workers;
    private final AtomicIntegerArray unclaimed;
    private final AtomicInteger unfinished = new AtomicInteger();
    private final AtomicInteger sleepers = new AtomicInteger();
    private volatile Job job = (worker, piece) -> {};
    private volatile int pieceCount;
    private volatile @Nullable Throwable failure;
    private volatile boolean closed;
    private boolean started;

    WorkerPool(int threads) {
        unclaimed = new AtomicIntegerArray(threads * APART);
        workers = new Thread[threads - 1];
        for (int k = 0; k < workers.length; k++) {
            int worker = k + 1;
            workers[k] = new Thread(() -> serve(worker), "molten-worker-" + worker);
            workers[k].setDaemon(true);
        }
    }

    int threads() {
        return workers.length + 1;
    }

    void run(Job next, int pieces) {
        if (!started) {
            started = true;
            Arrays.stream(workers).forEach(Thread::start);
        }
        job = next;
        unfinished.set(pieces);
        pieceCount = pieces;
        for (int owner = workers.length; owner >= 0; owner--) {
            unclaimed.set(owner * APART, firstPiece(owner + 1) - firstPiece(owner));
        }
        if (sleepers.get() > 0) {
            wake();
        }
        long start = System.nanoTime();
        work(0);
        awaitOthers(start);
        Throwable thrown = failure;
        if (thrown != null) {
            failure = null;
            throw new IllegalStateException("a kernel failed", thrown);
        }
    }

    /**
     * A piece that takes much longer than the caller's did has lost its core, often to the JIT. Sleeping frees this core,
     * and the system then moves that worker here.
     */
    private void awaitOthers(long start) {
        long now = System.nanoTime();
        long patience = now + (now - start) / 2 + NAP_NANOS;
        for (int spins = 0; unfinished.get() > 0; spins++) {
            if (System.nanoTime() > patience) {
                LockSupport.parkNanos(NAP_NANOS);
            } else {
                pause(spins);
            }
        }
    }

    private int firstPiece(int owner) {
        return (owner * pieceCount + workers.length) / threads();
    }

    private void work(int worker) {
        for (int k = 0; k < threads(); k++) {
            int owner = (worker + k) % threads();
            for (int left = unclaimed.get(owner * APART); left > 0; left = unclaimed.get(owner * APART)) {
                if (unclaimed.compareAndSet(owner * APART, left, left - 1)) {
                    runPiece(worker, firstPiece(owner + 1) - left);
                }
            }
        }
    }

    private void runPiece(int worker, int piece) {
        try {
            job.run(worker, piece);
        } catch (RuntimeException | Error e) {
            failure = e;
        }
        unfinished.decrementAndGet();
    }

    private void serve(int worker) {
        long idleSince = System.nanoTime();
        for (int spins = 0; !closed; spins++) {
            if (unclaimed.get(worker * APART) > 0) {
                work(worker);
                idleSince = System.nanoTime();
            } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
                pause(spins);
            } else {
                sleepers.incrementAndGet();
                if (unclaimed.get(worker * APART) == 0 && !closed) {
                    LockSupport.park();
                }
                sleepers.decrementAndGet();
            }
        }
    }

    /** A woken thread often lands on its waker's core. Without the yield, each would then spin while the other needs to run. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void pause(int spins) {
        if (spins % 32 == 31) {
            Thread.yield();
        } else {
            Thread.onSpinWait();
        }
    }

    private void wake() {
        for (Thread worker : workers) {
            LockSupport.unpark(worker);
        }
    }

    @Override
    public void close() {
        closed = true;
        wake();
    }
}
