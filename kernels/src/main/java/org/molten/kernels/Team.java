package org.molten.kernels;

/**
 * The threads that run a script together at one point: a work group on a GPU, and otherwise one. In the script a thread is
 * number {@code mate} of {@code mates}, and {@code meet;} waits for the others and makes their writes visible. For work on a
 * matrix, it is also {@code rowMate} of {@code rowMates} and {@code columnMate} of {@code columnMates}.
 */
public record Team(int size) {
    public static final Team ALONE = new Team(1);
    public static final Team GROUP = new Team(128);

    /** Half a warp reads whole sectors of a row, and leaves few threads idle on a short one. */
    private static final int COLUMN_MATES = 16;

    /** The accesses to memory that one thread should make in a launch, and those that it may. */
    private static final long SHALLOW = 3000;

    private static final long DEEPEST = 60_000;

    /** Cutting a loop into shorter pieces than this would cost more in launches than it gains. */
    private static final long LEAST_TURNS = 64;

    public boolean isAlone() {
        return size == 1;
    }

    public Script names() {
        int columns = Math.min(size, COLUMN_MATES);
        return Script.names()
                .withSource("mate", isAlone() ? "0" : "LANE")
                .withLiteral("mates", size)
                .withSource("rowMate", isAlone() ? "0" : "(LANE / " + columns + ")")
                .withLiteral("rowMates", size / columns)
                .withSource("columnMate", isAlone() ? "0" : "(LANE % " + columns + ")")
                .withLiteral("columnMates", columns)
                .withSource("meet", isAlone() ? "" : "GLOBAL_BARRIER");
    }

    /** A thread's share of a row's items. */
    public long share(long items) {
        return (items + size - 1) / size;
    }

    /** A thread's share of a matrix's entries. */
    public long share(long rows, long columns) {
        int across = Math.min(size, COLUMN_MATES);
        return new Team(size / across).share(rows) * new Team(across).share(columns);
    }

    /**
     * A launch of a script that takes the turns of a serial loop from {@code (int) from} up to {@code (int) to}. On a GPU a long
     * loop is cut into several launches, so that no thread runs for long. In a turn, a thread makes at most {@code accesses}.
     */
    public Launch loop(Device device, Kernel kernel, Script script, Box box, int turns, long accesses) {
        Scalar from = new Scalar();
        Scalar to = new Scalar();
        Launch piece = device.launch(
                kernel.by(this).run(script.with(names()).with("from", from).with("to", to)), box);
        long each = device.strengths().team().isAlone()
                ? turns
                : Math.max(Math.max(1, SHALLOW / accesses), Math.min(LEAST_TURNS, DEEPEST / accesses));
        return () -> {
            for (long done = 0; done < turns; done += each) {
                from.set((double) done);
                to.set((double) Math.min(turns, done + each));
                piece.run();
            }
        };
    }
}
