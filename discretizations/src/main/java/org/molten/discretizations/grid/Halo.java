package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Task;

/**
 * Fills the ghost nodes of some fields from the neighbour beyond each end of a block. That is another rank, or on a periodic axis that is not
 * cut, the block itself. A wall has none, and its ghosts are left alone. All ghost values pass through here.
 *
 * @param widths the ghosts at each end of each axis
 * @param corners whether ghosts that lie beyond the cuts of several axes are read too
 */
public record Halo(Grid grid, List<Element> fields, int[] widths, boolean corners) {
    public Halo(Grid grid, List<Element> fields, int width, boolean corners) {
        this(grid, fields, Layout.eachAxis(axis -> width), corners);
    }

    /** Adds the halo, and then a task that reads it. Its points that lie away from the cuts are done while the ghosts travel. */
    public void before(Task reader, Batch batch) {
        batch.add(wrapped(false));
        if (!travels()) {
            batch.add(reader);
            return;
        }
        Exchange exchange = exchange(batch);
        Box inner = inner(reader.box());
        exchange.start(batch);
        batch.add(inside(List.of(reader), inner));
        exchange.finish(batch);
        batch.add(corners ? wrapped(true) : List.of()).add(outside(List.of(reader), inner));
    }

    /** Adds independent tasks that write the fields, and then the halo. Their points beside the cuts come first, and travel during the rest. */
    public void after(List<Task> writers, Batch batch) {
        if (travels()) {
            Exchange exchange = exchange(batch);
            Box inner = inner(grid.block().box());
            batch.add(outside(writers, inner));
            exchange.start(batch);
            batch.add(inside(writers, inner));
            exchange.finish(batch);
        } else {
            batch.add(Task.independent(writers));
        }
        batch.add(wrapped(corners));
    }

    private int across(int axis) {
        return grid.isCut(axis) ? widths[axis] : 0;
    }

    private boolean travels() {
        return !fields.isEmpty() && IntStream.range(0, Box.AXES).anyMatch(axis -> across(axis) > 0);
    }

    private Exchange exchange(Batch batch) {
        return new Exchange(
                batch.device(), Routes.of(grid, rank -> wanted(grid.partition().box(rank)), false), fields);
    }

    private List<Box> wanted(Box block) {
        if (!corners) {
            return IntStream.range(0, Box.AXES)
                    .mapToObj(axis -> block.grown(axis, across(axis)))
                    .toList();
        }
        return List.of(block.grown(0, across(0)).grown(1, across(1)).grown(2, across(2)));
    }

    /** A box without the layers at its ends that face another rank. */
    private Box inner(Box box) {
        Box own = grid.block().box();
        Box inner = box;
        for (int axis = 0; axis < Box.AXES; axis++) {
            Axis along = grid.axis(axis);
            inner = inner.with(
                    axis,
                    box.from(axis) + (along.periodic() || own.from(axis) > 0 ? across(axis) : 0),
                    box.to(axis) - (along.periodic() || own.to(axis) < along.size() ? across(axis) : 0));
        }
        return inner;
    }

    private static List<Task> inside(List<Task> tasks, Box inner) {
        return Task.independent(tasks.stream()
                .map(task -> new Task(task.kernel(), task.box().within(inner)))
                .toList());
    }

    private static List<Task> outside(List<Task> tasks, Box inner) {
        return Task.independent(tasks.stream()
                .flatMap(task -> task.box().without(inner).stream().map(box -> new Task(task.kernel(), box)))
                .toList());
    }

    /**
     * Fills the ghosts that are the block's own nodes in another period. Each axis also carries the ghosts of those before it, which fills corners,
     * and {@code withOthers} those that came from other ranks.
     */
    private List<Task> wrapped(boolean withOthers) {
        List<Task> tasks = new ArrayList<>();
        Box filled = grid.block().box();
        for (int axis = 0; axis < Box.AXES && withOthers; axis++) {
            filled = filled.grown(axis, across(axis));
        }
        for (int axis = 0; axis < Box.AXES && !fields.isEmpty(); axis++) {
            int size = grid.axis(axis).size();
            int width = grid.axis(axis).periodic() && !grid.isCut(axis) ? widths[axis] : 0;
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
            filled = filled.grown(axis, width);
        }
        return tasks;
    }
}
