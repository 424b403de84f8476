package org.molten.discretizations.operator;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Reduction;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Values to compute and store at every point of a box. The leaves are samples, elements and scalars.
 * If it {@code joins} them, every point gets the sum or the extreme of all. */
record Pass(String name, Box box, List<Kernel.Store> stores, Reduction.@Nullable Kind joins) {
    /** Below this many points, compiling a second kernel for the interior costs more than it saves. */
    private static final int LEAST_INTERIOR = 1500;

    /** Likewise for one more kernel for the layers next to a side, which in effect only 3D grids get. */
    private static final int LEAST_NEAR_END = 4000;

    /** Below this many points along an axis, stencils on differences are as fast as products, and more accurate. */
    private static final int LEAST_PRODUCT = 40;

    /** A kernel with more operations than this spills registers, and the JIT gives up on its vectors. */
    private static final int MOST_FUSED = 160;

    private static final int COST_OF_FUNCTION = 16;

    Pass(String name, Box box, List<Kernel.Store> stores) {
        this(name, box, stores, null);
    }

    List<Sample> samples() {
        return Graphs.symbols(values(), Sample.class);
    }

    private List<Expr> values() {
        return stores.stream().map(Kernel.Store::value).toList();
    }

    private List<Stencil> stencils() {
        return samples().stream().map(Sample::stencil).filter(Objects::nonNull).toList();
    }

    /** The array that it fills. */
    ArrayRef target() {
        return stores.get(0).target().array();
    }

    /** Whether it reads the array that it writes, as it may only to continue a field beyond a wall. */
    boolean fillsGhosts() {
        return samples().stream().anyMatch(sample -> sample.field().array().equals(target()));
    }

    /**
     * The same work in rounds, within each of which no pass needs another. Those over one box join, so that they share what they
     * read and compute. Passes that write {@code ordered} stay as they are, and last.
     */
    static List<List<Pass>> rounds(List<Pass> passes, ArrayRef ordered) {
        Map<ArrayRef, Integer> ready = new HashMap<>();
        Map<Integer, List<Pass>> rounds = new TreeMap<>();
        for (Pass pass : passes) {
            int round = pass.target().equals(ordered)
                    ? passes.size()
                    : pass.samples().stream()
                            .mapToInt(
                                    sample -> ready.getOrDefault(sample.field().array(), 0))
                            .max()
                            .orElse(0);
            ready.merge(pass.target(), round + 1, Math::max);
            List<Pass> others = rounds.computeIfAbsent(round, unused -> new ArrayList<>());
            OptionalInt partner = IntStream.range(0, others.size())
                    .filter(k -> round < passes.size()
                            && pass.joins == null
                            && others.get(k).joins == null
                            && others.get(k).box.without(pass.box).isEmpty()
                            && others.get(k).box.size() == pass.box.size()
                            && Graphs.nodes(others.get(k).joined(pass).values()).size() <= MOST_FUSED)
                    .findFirst();
            partner.ifPresentOrElse(k -> others.set(k, others.get(k).joined(pass)), () -> others.add(pass));
        }
        List<Pass> last = requireNonNullElse(rounds.remove(passes.size()), List.of());
        List<List<Pass>> all = new ArrayList<>(rounds.values());
        for (int k = 0; k < last.size(); k++) {
            if (k == 0 || all.get(all.size() - 1).stream().anyMatch(last.get(k)::mayOverlap)) {
                all.add(new ArrayList<>());
            }
            all.get(all.size() - 1).add(last.get(k));
        }
        return all;
    }

    /** Whether two passes that fill one array may write the same element. Conditions on different layers across one axis do not. */
    private boolean mayOverlap(Pass other) {
        Element own = stores.get(0).target();
        Element others = other.stores.get(0).target();
        return stores.size() > 1
                || other.stores.size() > 1
                || IntStream.range(0, Box.AXES)
                        .noneMatch(axis -> box.size(axis) == 1
                                && other.box.size(axis) == 1
                                && box.layer(axis, 0)
                                        .without(other.box.layer(axis, 0))
                                        .isEmpty()
                                && other.box
                                        .layer(axis, 0)
                                        .without(box.layer(axis, 0))
                                        .isEmpty()
                                && own.pinned(axis, box.from(axis)).base()
                                        != others.pinned(axis, other.box.from(axis))
                                                .base());
    }

    private Pass joined(Pass other) {
        return new Pass(
                name, box, Stream.concat(stores.stream(), other.stores.stream()).toList());
    }

    /** A pass over the same box, with each store changed. */
    Pass map(String newName, UnaryOperator<Kernel.Store> change) {
        return new Pass(newName, box, stores.stream().map(change).toList(), joins);
    }

    Launch compile(Box own, Device device, boolean frequent) {
        Batch batch = new Batch(device);
        return batch.add(Task.independent(tasks(own, batch, frequent))).compile();
    }

    /** Independent tasks for the points that are this rank's {@code own}. Work that must come before them is added to the batch. */
    List<Task> tasks(Box own, Batch batch, boolean frequent) {
        Device device = batch.device();
        if (joins == null) {
            // Kernels are chosen for the whole box, so that a node's rounding does not depend on the number of ranks.
            return afterProducts(batch, device).tasks(device, frequent).stream()
                    .map(task -> new Task(task.kernel(), task.box().within(own)))
                    .toList();
        }
        Totals total = new Totals(device, 1);
        Element field = stores.get(0).target();
        batch.add(new Pass(name, box, stores).compile(own, device, frequent))
                .add(new Task(new Kernel("join").reduce(joins, total, 0, field.get()), box.within(own)));
        return List.of(new Task(new Kernel("spread").store(field, total.get(0)), box.within(own)));
    }

    /** A kernel with fixed offsets for the interior, and one that reads tables for the strips around it. */
    private List<Task> tasks(Device device, boolean frequent) {
        List<Stencil> stencils = stencils();

        Box interior = box;
        int cost = COST_OF_FUNCTION
                * (int) Graphs.nodes(values()).stream()
                        .filter(node -> node.op().isCostly())
                        .count();
        for (Stencil stencil : stencils) {
            interior = interior.within(stencil.kind().axis(), stencil.regularStart(), stencil.regularEnd());
            cost += stencil.count(0);
        }
        cost += Math.max(0, Graphs.nodes(values()).size() - MOST_FUSED / 2);
        List<Task> tasks = new ArrayList<>();
        List<Box> strips = new ArrayList<>(List.of(box));
        if (interior.size() >= LEAST_INTERIOR || interior.size() == box.size()) {
            Kernel inner = plainKernel(name, interior, device).costing(1 + cost / 8);
            tasks.add(new Task(frequent ? inner.frequent() : inner, interior));
            strips = box.without(interior);
        }
        if (device.strengths().longRows() && !tasks.isEmpty()) {
            for (Box layers : layersAround(interior)) {
                tasks.add(new Task(plainKernel(name + "_end", layers, device).costing(1 + cost / 4), layers));
                strips = strips.stream()
                        .flatMap(strip -> strip.without(layers).stream())
                        .toList();
            }
        }
        if (!strips.isEmpty()) {
            Kernel edge = kernel(name + "_edge", (stencil, field) -> stencil.anywhere(field, device));
            edge.costing(1 + cost);
            strips.forEach(strip -> tasks.add(new Task(edge, strip)));
        }
        return tasks;
    }

    /** The large boxes that lie between the interior and one side. */
    private List<Box> layersAround(Box interior) {
        return IntStream.range(0, Box.AXES)
                .boxed()
                .flatMap(axis -> Stream.of(
                        interior.with(axis, box.from(axis), interior.from(axis)),
                        interior.with(axis, interior.to(axis), box.to(axis))))
                .filter(layers -> layers.size() >= LEAST_NEAR_END)
                .toList();
    }

    /** A kernel with no script, for a part of the box that is near at most one end of each axis. */
    private Kernel plainKernel(String title, Box part, Device device) {
        return kernel(title, (stencil, field) -> {
            int from = part.from(stencil.kind().axis());
            int to = part.to(stencil.kind().axis());
            return from >= stencil.regularStart() && to <= stencil.regularEnd()
                    ? stencil.interior(field, device)
                    : stencil.nearEnd(field, from, to, device);
        });
    }

    /** Chebyshev derivatives in 2D are matrix products. This adds them to the batch, and returns the pass that reads their results. */
    private Pass afterProducts(Batch batch, Device device) {
        if (stencils().stream().noneMatch(Stencil::isDense)
                || Math.min(box.size(0), box.size(1)) < LEAST_PRODUCT
                || box.size(2) > 1) {
            return this;
        }
        Map<Sample, Expr> results = new HashMap<>();
        for (Sample sample : samples()) {
            Stencil stencil = sample.stencil();
            if (stencil != null && stencil.isDense()) {
                Element result = Layout.of(box).field(device.doubles(box.size()), 0);
                batch.add(device.launch(stencil.asProduct(sample.field(), result, box, device)));
                results.put(sample, result.get());
            }
        }
        return map(
                name,
                store -> new Kernel.Store(
                        store.target(),
                        Graphs.substitute(
                                store.value(), Sample.class, sample -> results.getOrDefault(sample, sample.expr()))));
    }

    private Kernel kernel(String title, BiFunction<Stencil, Element, Expr> apply) {
        Map<Sample, Expr> applied = new HashMap<>();
        Constants constants = new Constants();
        Kernel kernel = new Kernel(title);
        for (Kernel.Store store : stores) {
            Expr value = Graphs.substitute(
                    store.value(),
                    Sample.class,
                    sample -> applied.computeIfAbsent(
                            sample, s -> s.stencil() == null ? s.field().get() : apply.apply(s.stencil(), s.field())));
            kernel.store(store.target(), constants.lift(value));
        }
        return kernel;
    }
}
