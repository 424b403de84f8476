package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Values to compute and store at every point of a box. The leaves are samples, elements and scalars. */
record Pass(String name, Box box, List<Kernel.Store> stores) {
    /** Below this many points, compiling a second kernel for the interior costs more than it saves. */
    private static final int LEAST_INTERIOR = 1500;

    /** Likewise for one more kernel for the layers next to a side, which in effect only 3D grids get. */
    private static final int LEAST_NEAR_END = 4000;

    /** Below this many points along an axis, stencils on differences are as fast as products, and more accurate. */
    private static final int LEAST_PRODUCT = 40;

    private static final int COST_OF_FUNCTION = 16;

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

    /** A pass over the same box, with each store changed. */
    Pass map(String newName, UnaryOperator<Kernel.Store> change) {
        return new Pass(newName, box, stores.stream().map(change).toList());
    }

    /** A kernel with fixed offsets for the interior, and one that reads tables for the strips around it. */
    Launch compile(Device device, boolean frequent) {
        List<Stencil> stencils = stencils();
        if (stencils.stream().anyMatch(Stencil::isDense)
                && Math.min(box.size(0), box.size(1)) >= LEAST_PRODUCT
                && box.size(2) == 1) {
            return withProducts(device, frequent);
        }
        Box interior = box;
        int cost = COST_OF_FUNCTION
                * (int) Graphs.nodes(values()).stream()
                        .filter(node -> node.op().isCostly())
                        .count();
        for (Stencil stencil : stencils) {
            interior = interior.within(stencil.kind().axis(), stencil.regularStart(), stencil.regularEnd());
            cost += stencil.count(0);
        }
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
        return Launch.sequence(tasks.stream()
                .collect(Collectors.groupingBy(Task::kernel, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(device::launch)
                .toList());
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

    /** Chebyshev derivatives in 2D are matrix products, whose results the pass then reads. */
    private Launch withProducts(Device device, boolean frequent) {
        List<Launch> launches = new ArrayList<>();
        Map<Sample, Expr> results = new HashMap<>();
        for (Sample sample : samples()) {
            Stencil stencil = sample.stencil();
            if (stencil != null && stencil.isDense()) {
                Element result = Layout.of(box).field(device.doubles(box.size()), 0);
                launches.add(device.launch(stencil.asProduct(sample.field(), result, box, device)));
                results.put(sample, result.get());
            }
        }
        Pass rest = map(
                name,
                store -> new Kernel.Store(
                        store.target(),
                        Graphs.substitute(
                                store.value(), Sample.class, sample -> results.getOrDefault(sample, sample.expr()))));
        launches.add(rest.compile(device, frequent));
        return Launch.sequence(launches);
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
