package org.molten.solver;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.Partition;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.Device;
import org.molten.kernels.backends.Backends;
import org.molten.kernels.backends.CountingBackend;
import org.molten.schemes.Schemes;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/**
 * Lets a grid in only if it fits in memory, before anything is allocated for it. What a run needs is measured, not tallied
 * by hand: the same problem is set up on a small grid, on a back end that only counts.
 */
public final class Admission {
    /** Rehearsal grids, by dimension, on which the ghosts and the tables for the sides are a few per cent of the memory. */
    private static final int[] REHEARSAL_CELLS = {0, 40_000, 200, 64};

    /** No solver takes more bytes at a node than the first for each component, and the second for each pair of them. */
    private static final double MOST_BYTES = 4000;

    private static final double MOST_BYTES_OF_PAIR = 1000;

    /** What a scalar problem usually takes, for when there can be no rehearsal. */
    private static final double USUAL_BYTES = 300;

    /** The host keeps the initial values and one frame, and for each point of an axis its coordinates and stencils' windows. */
    private static final double HOST_BYTES = 2 * Double.BYTES;

    private static final double HOST_BYTES_ON_AXIS = 64;

    /** Java's young generation and Molten's own objects. */
    private static final double HEAP_IN_USE = 48 << 20;

    /** A rank also keeps copies with ghosts, and vectors to join exact solves, which a rehearsal does not show. */
    private static final double SHARING_BYTES = 6 * Double.BYTES;

    private static final double MEGABYTE = 1 << 20;

    /** For each node: the bytes in buffers, those on the host, and the elements of the longest buffer. */
    private record Need(double buffers, double host, double longest) {}

    private static final class Rehearsed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private final Specification specification;
    private final int[] cells;
    private final Map<String, Need> needs = new HashMap<>();

    public Admission(Specification specification) {
        this(specification, specification.cells());
    }

    public Admission(Specification specification, int[] cells) {
        this.specification = specification;
        this.cells = cells;
    }

    /** Opens the device that the hardware names, or chooses one with room for the problem. */
    public Device open(Hardware hardware, Consumer<String> notes) {
        long unknowns = (long) (own(cells) * specification.unknowns().components());
        return hardware.open(new Backends.Demand(unknowns, this::fits), notes);
    }

    /** Discretises the problem, unless it is too large for the device or the host. */
    public Plan admit(Device device, Choices method) {
        Optional<String> objection = specification.ranks().objection(fits(device) ? "" : refusal(device));
        if (objection.isPresent()) {
            throw specification.sizePosition().error(objection.get());
        }
        return specification.discretise(cells, method);
    }

    /** The memory that a rank needs, on the host and the device together. */
    public double bytes(Device device) {
        return cells.length == 0
                ? 0
                : heapBytes(cells, device) + (device.backend().equals("cpu") ? 0 : bufferBytes(cells, device));
    }

    /** Whether it fits on every rank. This is collective. */
    public boolean fitsEverywhere(Device device) {
        return !specification.ranks().any(!fits(device));
    }

    public boolean fits(Device device) {
        double least = Math.min(Math.min((double) device.capacity(), heap()), longest(device) * Double.BYTES);
        boolean surely = own(cells) * ceiling()
                                + HOST_BYTES_ON_AXIS
                                        * Arrays.stream(cells).asDoubleStream().sum()
                        <= least
                && entries(cells) <= Buffer.LONGEST;
        return cells.length == 0 || surely || load(cells, device) <= 1;
    }

    private double ceiling() {
        int components = specification.unknowns().components();
        return components * (MOST_BYTES + components * MOST_BYTES_OF_PAIR);
    }

    private static double heap() {
        return Runtime.getRuntime().maxMemory() - HEAP_IN_USE;
    }

    private static double nodes(int[] counts) {
        return Arrays.stream(counts).asDoubleStream().reduce(1, (a, b) -> a * (b + 1));
    }

    /** Files and messages number the entries of the whole grid. */
    private double entries(int[] counts) {
        return nodes(counts) * specification.unknowns().components();
    }

    /** The nodes of the largest block. */
    private double own(int[] counts) {
        Partition partition = specification.partition(counts);
        return IntStream.range(0, counts.length)
                .mapToDouble(axis -> Math.ceil((counts[axis] + 1.0) / partition.parts(axis)))
                .reduce(1, (a, b) -> a * b);
    }

    private double bufferBytes(int[] counts, Device device) {
        return own(counts)
                * (need(device).buffers
                        + (own(counts) < nodes(counts)
                                ? SHARING_BYTES * specification.unknowns().components()
                                : 0));
    }

    private double heapBytes(int[] counts, Device device) {
        return own(counts) * need(device).host
                + (device.backend().equals("cpu") ? bufferBytes(counts, device) : 0)
                + HOST_BYTES_ON_AXIS * Arrays.stream(counts).asDoubleStream().sum();
    }

    /** The largest share that a grid takes of any limit. */
    private double load(int[] counts, Device device) {
        double memory = Math.max(heapBytes(counts, device) / heap(), bufferBytes(counts, device) / device.capacity());

        return Math.max(
                memory,
                Math.max(own(counts) * need(device).longest / longest(device), entries(counts) / Buffer.LONGEST));
    }

    private String refusal(Device device) {
        int[] fitting = cells;
        for (double factor = Math.pow(load(cells, device), -1.0 / cells.length);
                load(fitting, device) > 1 && Arrays.stream(fitting).anyMatch(count -> count > 2);
                factor *= 0.995) {
            double shrinkage = factor;
            fitting = Arrays.stream(cells)
                    .map(count -> (int) Math.max(2, count * shrinkage))
                    .toArray();
        }
        double onDevice = bufferBytes(cells, device);
        boolean deviceFull = !device.backend().equals("cpu") && onDevice > device.capacity();
        double needed = deviceFull ? onDevice : heapBytes(cells, device);
        double available = deviceFull ? (double) device.capacity() : heap();
        return "this grid needs about " + Math.round(needed / MEGABYTE) + " MB of memory"
                + (deviceFull ? " on the device" : "") + (own(cells) < nodes(cells) ? " for each rank" : "")
                + ", and "
                + (needed > available
                        ? Math.round(available / MEGABYTE) + " MB are available"
                        : longest(device) < Buffer.LONGEST
                                ? "an array beyond the " + (device.largestBuffer() >> 20)
                                        + " MB that the device allows for one"
                                : "arrays that are too long to index")
                + "; --cells "
                + Arrays.stream(fitting).mapToObj(Integer::toString).collect(Collectors.joining("x"))
                + " would fit";
    }

    private Need need(Device device) {
        return needs.computeIfAbsent(device.backend(), unused -> rehearse(device));
    }

    /**
     * The vectors that a run may take after its start: for the scheme that steps near a breakpoint, and for explicit steps, with
     * their fluxes. Few runs take them, so they are counted only where memory cannot grow.
     */
    private double laterVectors(Plan plan) {
        return Schemes.named(Schemes.INSIDE_STEP).stages()
                + (plan.time().chooses() ? Schemes.named(Schemes.EXPLICIT).stages() + 3 * cells.length : 0);
    }

    private Need rehearse(Device like) {
        int components = specification.unknowns().components();
        Need usual =
                new Need(components * (USUAL_BYTES - HOST_BYTES), components * HOST_BYTES, components * components);
        if (specification.isSpectral()) {
            return usual;
        }
        // A large system has so many entries at each node that a smaller grid must do.
        int most = (int) Math.max(16, REHEARSAL_CELLS[cells.length] / Math.pow(components, 1.0 / cells.length));
        int[] small = Arrays.stream(cells).map(count -> Math.min(count, most)).toArray();
        CountingBackend counter = new CountingBackend(like);
        boolean strict = !like.backend().equals("cpu");
        double later = 0;
        try (Device device = new Device(counter)) {
            try {
                Plan plan = specification.rehearsal(small, cells);
                Simulation simulation = new Simulation(plan, 0);
                later = strict ? laterVectors(plan) * plan.model().components() * Double.BYTES : 0;
                if (strict && plan.time().chooses() && !plan.model().structure().shocks()) {
                    // With an operator given, the steps are implicit, as they may become at any time.
                    simulation.withOperator(scope -> new KernelOperator(plan.model(), scope));
                }
                simulation
                        .onStep(moment -> {
                            throw new Rehearsed();
                        })
                        .run(device, List.of());
                return usual;
            } catch (Rehearsed done) {
                double nodes = nodes(small);
                // Whatever was sent to the device is kept on the host too. That includes the initial values.
                double host = device.traffic().bytesTransferred() / nodes + components * HOST_BYTES / 2;
                return new Need(device.mostBytesHeld() / nodes + later, host, counter.longest() / nodes);
            }
        } catch (InputException | CapacityException onlyOnThisGrid) {
            return usual;
        }
    }

    /** The most doubles in one buffer. */
    private static double longest(Device device) {
        return Math.min(Buffer.LONGEST, (double) device.largestBuffer() / Double.BYTES);
    }
}
