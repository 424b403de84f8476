package org.molten.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.molten.solver.Frame;
import org.molten.solver.Simulation;
import org.molten.solver.output.Exports;
import org.molten.solver.output.FrameStore;
import org.molten.solver.output.ResultFolder;

/** Records a run in its folder: frames as they come, a checkpoint from time to time and on Ctrl-C, exports at the end. */
final class Recorder implements AutoCloseable {
    /** The user has interrupted the run, and its checkpoint is written. */
    static final class Interrupted extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Checkpoints take at most about this share of the run. */
    private static final int COST_RATIO = 10;

    private static final long PATIENCE_SECONDS = 60;

    private final ResultFolder folder;
    private final PrintWriter err;
    private final long intervalNanos;
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
    private final Thread hook = new Thread(this::awaitCheckpoint, "molten-interrupt");
    private volatile boolean interrupted;
    private long due;

    Recorder(ResultFolder folder, double intervalSeconds, PrintWriter err) {
        this.folder = folder;
        this.err = err;
        intervalNanos = (long) (Math.min(intervalSeconds, 1e9) * 1e9);
        due = System.nanoTime() + intervalNanos;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    private void awaitCheckpoint() {
        interrupted = true;
        closed.completeOnTimeout(true, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    }

    Simulation attach(Simulation simulation, Consumer<Simulation.Moment> also) {
        return simulation.resumingFrom(folder.snapshot()).onFrame(this::append).onStep(also.andThen(this::step));
    }

    private void append(Frame frame) {
        try {
            folder.append(frame);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void step(Simulation.Moment moment) {
        long now = System.nanoTime();
        boolean stopping = interrupted;
        try {
            folder.log().add(moment);
            if (stopping || moment.last() || now - due >= 0) {
                folder.checkpoint(moment);
                due = System.nanoTime() + Math.max(intervalNanos, COST_RATIO * (System.nanoTime() - now));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (stopping) {
            err.println("\ninterrupted at t = "
                    + folder.frames().plan().model().grid().geometry().time(moment.t())
                    + "; add --resume to the same command to go on");
            throw new Interrupted();
        }
    }

    /** Also after a failed solve, so that the frames so far can be looked at. */
    @Override
    public void close() throws IOException {
        closed.complete(true);
        FrameStore frames = folder.frames();
        if (interrupted) {
            return;
        }
        Runtime.getRuntime().removeShutdownHook(hook);
        List<String> formats = frames.count() == 0 ? List.of() : frames.plan().formats();
        folder.log().flush();
        if (formats.contains("png") && !folder.log().names().isEmpty()) {
            Histories.reports(
                    folder.log(), frames.plan().title(), frames.folder().resolve("reports.png"));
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
}
