package org.molten.solver;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import org.molten.kernels.Ranks;

/** Ranks that are threads of one process, so that sharing is tested without MPI. They fail if their calls do not match. */
public final class ThreadRanks extends Ranks {
    private record Message(String kind, long[] content) {}

    private final Map<List<Integer>, BlockingQueue<Message>> queues;
    private List<Parcel> awaited = List.of();

    private ThreadRanks(int rank, int size, Map<List<Integer>, BlockingQueue<Message>> queues) {
        super(rank, size);
        this.queues = queues;
    }

    /** Runs a job on each of so many ranks, and returns the first one's result. */
    public static <T> T run(int size, Function<Ranks, T> job) {
        Map<List<Integer>, BlockingQueue<Message>> queues = new ConcurrentHashMap<>();
        ExecutorService threads = Executors.newFixedThreadPool(size);
        try {
            ExecutorCompletionService<T> service = new ExecutorCompletionService<>(threads);
            var results = IntStream.range(0, size)
                    .mapToObj(rank -> service.submit(() -> job.apply(new ThreadRanks(rank, size, queues))))
                    .toList();
            for (int done = 0; done < size; done++) {
                service.take().get();
            }
            return results.get(0).get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        } finally {
            threads.shutdownNow();
        }
    }

    private BlockingQueue<Message> queue(int from, int to) {
        return queues.computeIfAbsent(List.of(from, to), unused -> new LinkedBlockingQueue<>());
    }

    private long[] take(int from, String kind, int length) {
        try {
            Message message = queue(from, rank()).poll(60, TimeUnit.SECONDS);
            if (message == null || !message.kind.equals(kind) || message.content.length != length) {
                throw new IllegalStateException("rank " + from + " did not send a " + kind + " of " + length);
            }
            return message.content;
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private long[] reduce(String kind, long[] own, LongBinaryOperator join) {
        IntStream.range(0, size()).forEach(peer -> queue(rank(), peer).add(new Message(kind, own)));
        long[] result = take(0, kind, own.length).clone();
        for (int peer = 1; peer < size(); peer++) {
            long[] other = take(peer, kind, own.length);
            Arrays.setAll(result, k -> join.applyAsLong(result[k], other[k]));
        }
        return result;
    }

    private static long[] bits(double[] values, int from, int count) {
        return Arrays.stream(values, from, from + count)
                .mapToLong(Double::doubleToRawLongBits)
                .toArray();
    }

    @Override
    protected void addUp(double[] values) {
        long[] sums = reduce(
                "sum",
                bits(values, 0, values.length),
                (a, b) -> Double.doubleToRawLongBits(Double.longBitsToDouble(a) + Double.longBitsToDouble(b)));
        Arrays.setAll(values, k -> Double.longBitsToDouble(sums[k]));
    }

    @Override
    protected void takeGreatest(long[] values) {
        System.arraycopy(reduce("maximum", values.clone(), Math::max), 0, values, 0, values.length);
    }

    @Override
    protected void post(List<Parcel> sends, double[] outgoing, List<Parcel> receives) {
        int at = 0;
        for (Parcel parcel : sends) {
            queue(rank(), parcel.peer()).add(new Message("parcel", bits(outgoing, at, parcel.count())));
            at += parcel.count();
        }
        awaited = receives;
    }

    @Override
    public void collect(double[] incoming) {
        int at = 0;
        for (Parcel parcel : awaited) {
            for (long bits : take(parcel.peer(), "parcel", parcel.count())) {
                incoming[at++] = Double.longBitsToDouble(bits);
            }
        }
    }
}
