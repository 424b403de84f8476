package org.molten.kernels;

import java.util.ArrayList;
import java.util.List;

/** Work in order. It hands each unbroken run of tasks to the back end at once, so that a GPU can merge their launches. */
public final class Batch {
    private final Device device;
    private final List<Launch> compiled = new ArrayList<>();
    private final List<Task> pending = new ArrayList<>();

    public Batch(Device device) {
        this.device = device;
    }

    public Batch add(Task task) {
        return add(List.of(task));
    }

    public Batch add(List<Task> tasks) {
        pending.addAll(tasks);
        return this;
    }

    /** Work that the back end cannot look into. */
    public Batch add(Launch launch) {
        flush();
        compiled.add(launch);
        return this;
    }

    /** Another batch's work, which may be added again. Unless it is all tasks, it is compiled only once. */
    public Batch add(Batch other) {
        return other.compiled.isEmpty() ? add(other.pending) : add(other.compile());
    }

    private void flush() {
        if (!pending.isEmpty()) {
            compiled.add(device.launch(pending));
            pending.clear();
        }
    }

    /** Compiles the last run of tasks one by one, for work that is too rare to pay for merged kernels. */
    public Launch compileApart() {
        pending.forEach(task -> compiled.add(device.launch(List.of(task))));
        pending.clear();
        return compile();
    }

    public Device device() {
        return device;
    }

    public Launch compile() {
        flush();
        return Launch.sequence(compiled);
    }
}
