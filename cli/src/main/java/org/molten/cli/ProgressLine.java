package org.molten.cli;

import java.io.PrintWriter;
import java.util.Locale;
import org.molten.discretizations.language.Geometry;
import org.molten.solver.control.TimeOptions;

/** A bar with the simulated time and the time left. It appears on a terminal only, once a run has taken a second. */
final class ProgressLine implements AutoCloseable {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = 200_000_000;

    private final TimeOptions time;
    private final PrintWriter err;
    private final Geometry geometry;
    private final boolean terminal = Boolean.getBoolean("molten.terminal");
    private final long started = System.nanoTime();
    private long nextDraw = started + 5 * REDRAW_NANOS;
    private int drawn;

    ProgressLine(TimeOptions time, Geometry geometry, PrintWriter err) {
        this.geometry = geometry;
        this.time = time;
        this.err = err;
    }

    void show(double t) {
        long now = terminal ? System.nanoTime() : started;
        if (now - nextDraw >= 0) {
            nextDraw = now + REDRAW_NANOS;
            double share = (t - time.start()) / (time.end() - time.start());
            int filled = (int) (WIDTH * share);
            double left = Math.min(359_999, (now - started) * 1e-9 * (1 - share) / share);
            draw(String.format(
                    Locale.ROOT,
                    "[%s%s] t = %.4g, %.0f s left",
                    "#".repeat(filled),
                    " ".repeat(WIDTH - filled),
                    geometry.time(t),
                    left));
        }
    }

    private void draw(String line) {
        err.print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())) + "\r");
        err.flush();
        drawn = line.length();
    }

    @Override
    public void close() {
        if (drawn > 0) {
            draw("");
        }
    }
}
