package org.molten.kernels;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Completes some kernels' reductions, by joining each rank's share of their totals. Only those few numbers leave the device. */
final class Joining implements Launch {
    /** A reduction, and whether this rank has any point of its box. */
    private record Share(Reduction reduction, boolean present) {}

    private final Device device;
    private final List<Share> sums = new ArrayList<>();
    private final List<Share> extremes = new ArrayList<>();
    private final Map<Buffer, double[]> copies = new LinkedHashMap<>();

    private Joining(Device device) {
        this.device = device;
    }

    /** Runs the tasks in order, with the totals of each run of reductions joined before another task can read them. */
    static Launch of(List<Task> tasks, Device device, Function<List<Task>, Launch> compiler) {
        List<Launch> launches = new ArrayList<>();
        for (int next = 0; next < tasks.size(); ) {
            int first = next;
            Joining joining = new Joining(device);
            while (next < tasks.size() && joining.takes(tasks.get(next))) {
                next++;
            }
            launches.add(compiler.apply(tasks.subList(first, next)));
            launches.add(joining);
        }
        return Launch.sequence(launches);
    }

    private boolean takes(Task task) {
        Kernel kernel = task.kernel();
        if (!copies.isEmpty()
                && (kernel.reductions().isEmpty()
                        || kernel.nodes().stream()
                                .anyMatch(node -> node.data() instanceof Element element
                                        && copies.containsKey(element.array())))) {
            return false;
        }
        for (Reduction reduction : kernel.reductions()) {
            (reduction.kind() == Reduction.Kind.SUM ? sums : extremes)
                    .add(new Share(reduction, task.box().size() > 0));
            copies.computeIfAbsent(reduction.totals().buffer(), buffer -> new double[buffer.length()]);
        }
        return true;
    }

    @Override
    public void run() {
        copies.forEach(device::read);
        join(sums, device.ranks()::sum);
        join(extremes, device.ranks()::greatest);
        copies.forEach((buffer, values) -> device.write(values, buffer));
    }

    private void join(List<Share> shares, Consumer<double[]> operation) {
        double[] values = new double[shares.size()];
        for (int k = 0; k < values.length; k++) {
            Reduction reduction = shares.get(k).reduction;
            values[k] = sign(reduction)
                    * (shares.get(k).present
                            ? copy(reduction)[reduction.index()]
                            : reduction.kind().neutral());
        }
        operation.accept(values);
        for (int k = 0; k < values.length; k++) {
            Reduction reduction = shares.get(k).reduction;
            copy(reduction)[reduction.index()] = sign(reduction) * values[k];
        }
    }

    private double[] copy(Reduction reduction) {
        return requireNonNull(copies.get(reduction.totals().buffer()));
    }

    private static int sign(Reduction reduction) {
        return reduction.kind() == Reduction.Kind.MIN ? -1 : 1;
    }
}
