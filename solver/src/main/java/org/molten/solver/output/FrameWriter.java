package org.molten.solver.output;

import java.io.IOException;
import org.molten.solver.Frame;

/** Streams frames to files of one format, which are readable after each frame. */
public interface FrameWriter {
    void write(Frame frame) throws IOException;

    /** Called once at the end, also of a run that failed. */
    default void finish() throws IOException {}
}
