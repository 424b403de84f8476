package org.molten.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.solver.Frame;
import org.molten.solver.input.Plan;
import org.molten.solver.output.FrameWriter;
import org.molten.solver.output.NpyFrames;
import org.molten.solver.output.ResultFolder;

/** The writers of all formats that a run asked for. */
final class ResultFiles implements AutoCloseable {
    private final List<FrameWriter> writers = new ArrayList<>();

    ResultFiles(@Nullable Path folder, boolean force, Plan plan) throws IOException {
        if (folder != null) {
            ResultFolder.prepare(folder, force);
            writers.add(new NpyFrames(folder, plan.model()));
        }
    }

    void write(Frame frame) {
        try {
            for (FrameWriter writer : writers) {
                writer.write(frame);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (FrameWriter writer : writers) {
            writer.finish();
        }
    }
}
