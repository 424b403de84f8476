package org.molten.kernels.gpu;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/** One kernel on boxes that are independent of each other. */
record Part(Kernel kernel, KernelBody body, List<Box> boxes) {
    /** About how many accesses a script makes for each unit of its kernel's cost. */
    private static final int ACCESSES_OF_COST = 8;

    /** A longer kernel needs all the registers for itself. */
    private static final int MOST_VALUES = 800;

    /** The tasks in steps, each of which may run as a whole at one time. */
    static List<List<Part>> steps(List<Task> tasks, Device owner) {
        Map<Kernel, KernelBody> bodies = new HashMap<>();
        List<Map<Kernel, Part>> steps = new ArrayList<>();
        for (int k = 0; k < tasks.size(); k++) {
            Task task = tasks.get(k);
            if (k == 0 || !task.isIndependentOf(tasks.get(k - 1))) {
                steps.add(new LinkedHashMap<>());
            }
            KernelBody body = bodies.computeIfAbsent(task.kernel(), kernel -> new KernelBody(kernel, owner));
            steps.get(steps.size() - 1)
                    .computeIfAbsent(task.kernel(), kernel -> new Part(kernel, body, new ArrayList<>()))
                    .boxes
                    .add(task.box());
        }
        return steps.stream().map(step -> List.copyOf(step.values())).toList();
    }

    /** The arrays that a launch of these parts takes. */
    static List<ArrayRef> arrays(List<Part> parts) {
        return parts.stream()
                .flatMap(part -> Stream.of(part.body.arrays()))
                .distinct()
                .toList();
    }

    static List<Scalar> scalars(List<Part> parts) {
        return parts.stream()
                .flatMap(part -> Stream.of(part.body.scalars()))
                .distinct()
                .toList();
    }

    long points() {
        return boxes.stream().mapToLong(Box::size).sum();
    }

    /** Whether each point takes one thread, which waits for no other. */
    boolean isPlain() {
        return kernel.reductions().isEmpty() && kernel.team().isAlone();
    }

    /** Whether it may share a launch. */
    boolean isLight() {
        return isPlain() && body.valueCount() <= MOST_VALUES;
    }

    /** About how many accesses each thread makes, if so many share the part. */
    long depth(int threads) {
        List<Expr> nodes = kernel.nodes();
        boolean scripted =
                !kernel.scripts().isEmpty() || nodes.stream().anyMatch(node -> node.data() instanceof Script);
        long each =
                nodes.stream().filter(node -> node.data() instanceof Element).count()
                        + kernel.stores().size()
                        + (scripted ? (long) ACCESSES_OF_COST * kernel.cost() : 0);
        return boxes.stream()
                .mapToLong(
                        box -> (box.size() + threads - 1) / threads * each + body.offsets().length + body.ints().length)
                .sum();
    }
}
