package org.molten.kernels.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Threads that share out the numbered pieces of a job. Kernels follow each other within microseconds, so an idle
 * worker spins briefly before it sleeps. Whoever is free takes the next piece, so a descheduled worker delays little.
 */
final class WorkerPool implements AutoCloseable {
    /** Work in pieces; {@code worker} is 0 for the calling thread. */
    interface Job {
        void run(int worker, int piece);
    }

    private static final long SPIN_NANOS = 5_000_000;

    private final Thread[] workers;
    private final AtomicInteger unclaimed = new AtomicInteger();
    private final AtomicInteger unfinished = new AtomicInteger();
    private final AtomicInteger sleepers = new AtomicInteger();
    private volatile Job job = (worker, piece) -> {};
    private volatile @Nullable Throwable failure;
    private volatile boolean closed;
    private boolean started;

    WorkerPool(int threads) {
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
        unclaimed.set(pieces);
        if (sleepers.get() > 0) {
            wake();
        }
        work(0);
        for (int spins = 0; unfinished.get() > 0; spins++) {
            pause(spins);
        }
        Throwable thrown = failure;
        if (thrown != null) {
            failure = null;
            throw new IllegalStateException("a kernel failed", thrown);
        }
    }

    private void work(int worker) {
        for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
            if (unclaimed.compareAndSet(left, left - 1)) {
                try {
                    job.run(worker, left - 1);
                } catch (RuntimeException | Error e) {
                    failure = e;
                }
                unfinished.decrementAndGet();
            }
        }
    }

    private void serve(int worker) {
        long idleSince = System.nanoTime();
        for (int spins = 0; !closed; spins++) {
            if (unclaimed.get() > 0) {
                work(worker);
                idleSince = System.nanoTime();
            } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
                pause(spins);
            } else {
                sleepers.incrementAndGet();
                if (unclaimed.get() == 0 && !closed) {
                    LockSupport.park();
                }
                sleepers.decrementAndGet();
            }
        }
    }

    /** A woken thread often lands on its waker's core. Without the yield, each would then spin while the other needs to run. */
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
