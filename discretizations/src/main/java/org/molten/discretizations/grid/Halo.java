package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Task;

/**
 * Fills a field's ghost nodes from the neighbour beyond each end of an axis. On a periodic axis, the grid is its own
 * neighbour. A wall has none, and its ghosts are left alone. All ghost values pass through here.
 */
public final class Halo {
    private Halo() {}

    /** A task, after so many ghosts of the fields that it reads have been filled along every axis. */
    public static List<Task> before(Task task, Grid grid, List<Element> fields, int width) {
        List<Task> tasks = fill(grid, fields, Layout.eachAxis(axis -> width));
        tasks.add(task);
        return tasks;
    }

    /** Fills {@code widths[axis]} ghosts at each end. Each axis also carries the ghosts of those before it, which fills corners. */
    public static List<Task> fill(Grid grid, List<Element> fields, int[] widths) {
        List<Task> tasks = new ArrayList<>();
        Box filled = grid.box();
        for (int axis = 0; axis < Box.AXES; axis++) {
            int size = grid.axis(axis).size();
            int width = grid.axis(axis).periodic() ? widths[axis] : 0;
            // A very short axis has fewer nodes than ghosts, which are then filled a period at a time.
            for (int done = 0; done < width; done += size) {
                int count = Math.min(size, width - done);
                Kernel kernel = new Kernel("halo");
                for (Element field : fields) {
                    int stride = field.stride(axis);
                    Element below = field.offset(-(done + count) * stride);
                    Element above = field.offset((size + done) * stride);
                    kernel.store(below, below.offset(size * stride).get())
                            .store(above, above.offset(-size * stride).get());
                }
                tasks.add(new Task(kernel, filled.with(axis, 0, count)));
            }
            filled = filled.with(axis, -width, size + width);
        }
        return tasks;
    }
}
