package org.molten.kernels;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A kernel, and the box to run it on. Neighbours in a list that have the same {@code company} may run at the same time. */
public record Task(Kernel kernel, Box box, @Nullable Object company) {
    public Task(Kernel kernel, Box box) {
        this(kernel, box, null);
    }

    /** Says that none of these tasks reads or writes an element that another writes. */
    public static List<Task> independent(List<Task> tasks) {
        Object company = new Object();
        return tasks.stream()
                .map(task -> new Task(task.kernel, task.box, company))
                .toList();
    }

    public boolean isIndependentOf(Task other) {
        return company != null && company.equals(other.company);
    }
}
