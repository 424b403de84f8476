package org.molten.solver.archive;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.molten.kernels.Ranks;

/** Lets the first rank alone work on files, while the others give it what it asks for, a piece at a time. Every call here is collective. */
public final class FirstRank {
    /** The first rank's job has failed, and that rank has the cause. */
    public static final class Failed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Work on some whole arrays. */
    public interface Job {
        void run(Map<String, Values> wholes) throws IOException;
    }

    private static final int DONE = -1;
    private static final int FAILED = -2;

    private FirstRank() {}

    /** Runs a job on the first rank. It sees the sums of the ranks' {@code shares}, which all ranks must list in the same order. */
    public static void does(Ranks ranks, Map<String, Values> shares, Job job) throws IOException {
        List<Values> numbered = List.copyOf(shares.values());
        if (!ranks.isFirst()) {
            serve(ranks, numbered);
            return;
        }
        Map<String, Values> wholes = new LinkedHashMap<>();
        shares.forEach((name, share) -> {
            int number = wholes.size();
            wholes.put(name, Values.of(share.length(), (piece, from, count) -> {
                ranks.takeFromFirst(new double[] {number, from, count});
                System.arraycopy(sum(ranks, share, from, count), 0, piece, 0, count);
            }));
        });
        int ending = FAILED;
        try {
            job.run(ranks.size() == 1 ? shares : wholes);
            ending = DONE;
        } finally {
            ranks.takeFromFirst(new double[] {ending, 0, 0});
        }
    }

    private static void serve(Ranks ranks, List<Values> shares) {
        double[] request = new double[3];
        for (ranks.takeFromFirst(request); request[0] >= 0; ranks.takeFromFirst(request)) {
            sum(ranks, shares.get((int) request[0]), (int) request[1], (int) request[2]);
        }
        if (request[0] == FAILED) {
            throw new Failed();
        }
    }

    private static double[] sum(Ranks ranks, Values share, int from, int count) {
        double[] piece = new double[count];
        share.copy(from, count, piece);
        ranks.sum(piece);
        return piece;
    }

    /** The first rank's arrays, for all ranks to read together. */
    public static Map<String, Values> shows(Ranks ranks, Map<String, Values> own) {
        String list = own.entrySet().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue().length() + "\n")
                .collect(Collectors.joining());
        double[] letters = Arrays.copyOf(Values.of(list).toArray(), (int) ranks.greatest(list.length()));
        ranks.takeFromFirst(letters);
        Map<String, Values> shown = new HashMap<>();
        Values.of(letters).text().lines().forEach(line -> {
            String name = line.substring(0, line.lastIndexOf(' '));
            int length = Integer.parseInt(line.substring(name.length() + 1));
            Values share = own.getOrDefault(name, Values.of(length, k -> Ranks.NOTHING));
            shown.put(
                    name,
                    Values.of(
                            length,
                            (piece, from, count) ->
                                    System.arraycopy(sum(ranks, share, from, count), 0, piece, 0, count)));
        });
        return shown;
    }
}
