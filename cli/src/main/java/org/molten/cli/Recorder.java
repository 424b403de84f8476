package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.Ranks;
import org.molten.solver.Frame;
import org.molten.solver.Simulation;
import org.molten.solver.archive.FirstRank;
import org.molten.solver.archive.Values;
import org.molten.solver.output.Exports;
import org.molten.solver.output.FrameStore;
import org.molten.solver.output.ResultFolder;

/**
 * Records a run in its folder: frames as they come, a checkpoint from time to time and on Ctrl-C, exports at the end. Of ranks that share the run,
 * only the first opens the folder.
 */
final class Recorder implements AutoCloseable {
    /** The user has interrupted the run, and its checkpoint is written. */
    static final class Interrupted extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Opens the folder. */
    interface Opener {
        ResultFolder open() throws IOException;
    }

    /** Checkpoints take at most about this share of the run. */
    private static final int COST_RATIO = 10;

    private final Ranks ranks;
    private final PrintWriter err;
    private final long intervalNanos;
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
    private final Thread hook = new Thread(this::awaitCheckpoint, "molten-interrupt");
    private @Nullable ResultFolder folder;
    private volatile boolean interrupted;
    private long due;

    Recorder(Ranks ranks, Opener opener, double intervalSeconds, PrintWriter err) throws IOException {
        this.ranks = ranks;
        this.err = err;
        FirstRank.does(ranks, Map.of(), unused -> folder = opener.open());
        intervalNanos = (long) (Math.min(intervalSeconds, 1e9) * 1e9);
        due = System.nanoTime() + intervalNanos;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** It sets no time limit of its own: whoever sent the signal knows how long there is. */
    private void awaitCheckpoint() {
        interrupted = true;
        closed.join();
    }

    Simulation attach(Simulation simulation, Consumer<Simulation.Moment> also) {
        return simulation
                .resumingFrom(FirstRank.shows(ranks, folder == null ? Map.of() : folder.snapshot()))
                .onFrame(this::append)
                .onStep(also.andThen(this::step));
    }

    private void onFirst(Map<String, Values> shares, FirstRank.Job job) {
        try {
            FirstRank.does(ranks, shares, job);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void append(Frame frame) {
        onFirst(frame.shares(), wholes -> requireNonNull(folder).append(frame.time(), wholes));
    }

    private void step(Simulation.Moment moment) {
        long now = System.nanoTime();
        double[] wishes = {interrupted ? 1 : 0, ranks.isFirst() && now - due >= 0 ? 1 : 0};
        ranks.greatest(wishes);
        boolean stopping = wishes[0] > 0;
        boolean saving = stopping || moment.last() || wishes[1] > 0;
        Map<String, Double> reports = moment.reports().get();
        onFirst(saving ? moment.snapshot().get() : Map.of(), snapshot -> {
            ResultFolder own = requireNonNull(folder);
            own.log().add(moment, reports);
            if (saving) {
                own.checkpoint(moment.t(), snapshot);
                due = System.nanoTime() + Math.max(intervalNanos, COST_RATIO * (System.nanoTime() - now));
            }
            if (stopping) {
                err.println(
                        "\ninterrupted at t = " + own.frames().grid().geometry().time(moment.t())
                                + "; add --resume to the same command to go on");
            }
        });
        if (stopping) {
            throw new Interrupted();
        }
    }

    /** Writes the exports, also after a failed solve, so that the frames so far can be looked at. */
    void export() throws IOException {
        release();
        FirstRank.does(ranks, Map.of(), unused -> {
            if (!interrupted) {
                export(requireNonNull(folder));
            }
        });
    }

    private static void export(ResultFolder folder) throws IOException {
        FrameStore frames = folder.frames();
        List<String> formats =
                frames.count() == 0 ? List.of() : frames.plan().file().formats();
        folder.log().flush();
        if (formats.contains("png") && !folder.log().names().isEmpty()) {
            Histories.reports(
                    folder.log(), frames.plan().file(), frames.folder().resolve("reports.png"));
        }
        if (formats.contains("csv")) {
            Exports.csv(frames);
        }
        if (formats.contains("vtk")) {
            Exports.vtk(frames);
        }
        for (String unknown : frames.plan().model().unknowns().names()) {
            Optional<FrameStore> steps = folder.log().steps();
            if (formats.contains("png") && steps.isPresent()) {
                Histories.unknown(steps.get(), unknown, frames.folder().resolve(frames.stem(unknown) + ".png"));
            } else if (formats.contains("png")) {
                new Pictures(frames, unknown).png();
            }
            if (formats.contains("gif")) {
                new Pictures(frames, unknown).gif();
            }
        }
    }

    private void release() {
        if (closed.complete(true) && !interrupted) {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException justInterrupted) {
                interrupted = true;
            }
        }
    }

    @Override
    public void close() {
        release();
    }
}
