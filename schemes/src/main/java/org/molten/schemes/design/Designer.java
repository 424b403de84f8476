package org.molten.schemes.design;

import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.schemes.Tableau;

/** Runs numbered starts on several threads and keeps the best. A seed and a start's number decide its result. */
public final class Designer {
    /**
     * The search so far. {@code best} came from start number {@code bestStart}, counted from 1, and {@code nearest} is
     * the least violation of the conditions.
     */
    public record Status(
            int starts, int found, @Nullable Tableau best, int bestStart, double objective, double nearest) {
        private Status with(Attempt.Result result, int start) {
            boolean valid = Double.isFinite(result.objective());
            boolean better =
                    valid && (result.objective() < objective || (result.objective() == objective && start < bestStart));
            return new Status(
                    starts + 1,
                    found + (valid ? 1 : 0),
                    better ? result.tableau() : best,
                    better ? start : bestStart,
                    better ? result.objective() : objective,
                    result.violation() < nearest ? result.violation() : nearest);
        }
    }

    private final Goal goal;
    private final long seed;
    private final long began = System.nanoTime();
    private final Consumer<Status> progress;
    private Status status = new Status(0, 0, null, 0, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

    public Designer(Goal goal, long seed, Consumer<Status> progress) {
        this.goal = goal;
        this.seed = seed;
        this.progress = progress;
    }

    /** Runs the starts {@code first} to {@code last}, or until the designer is this many seconds old. A start that is cut short is dropped. */
    public Status search(int first, int last, double seconds, int threads) {

        BooleanSupplier expired = () -> (System.nanoTime() - began) * 1e-9 > seconds;
        AtomicLong next = new AtomicLong(first);
        Runnable worker = () -> {
            for (long start = next.getAndIncrement();
                    start <= last && !expired.getAsBoolean();
                    start = next.getAndIncrement()) {
                long own = new SplittableRandom(seed).nextLong() + start;
                Attempt.Result result = switch (goal.objective()) {
                    case LINEAR -> new LinearAttempt(goal, own, expired).run();
                    case EXPLICIT -> new ExplicitAttempt(goal, own, expired).run();
                    case CLASSICAL, STIFF -> new Attempt(goal, own, expired).run();
                };
                record(
                        expired.getAsBoolean()
                                ? new Attempt.Result(result.tableau(), result.violation(), Double.POSITIVE_INFINITY)
                                : result,
                        (int) start);
            }
        };
        CompletableFuture.allOf(Stream.generate(() ->
                                CompletableFuture.runAsync(worker, task -> new Thread(task, "molten-design").start()))
                        .limit(threads)
                        .toArray(CompletableFuture[]::new))
                .join();
        return status;
    }

    private synchronized void record(Attempt.Result result, int start) {
        status = status.with(result, start);
        progress.accept(status);
    }
}
