package org.molten.discretizations.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Values to compute and store at every point of a box. The leaves are samples, elements and scalars. */
record Pass(String name, Box box, List<Kernel.Store> stores) {
    /** Below this many points, compiling a second kernel for the interior costs more than it saves. */
    private static final int LEAST_INTERIOR = 1500;

    /** Below this many points along an axis, stencils on differences are as fast as products, and more accurate. */
    private static final int LEAST_PRODUCT = 40;

    private static final int COST_OF_FUNCTION = 16;
    private static final int MOST_LIFTED_CONSTANTS = 48;

    List<Sample> samples() {
        return Graphs.symbols(stores.stream().map(Kernel.Store::value).toList(), Sample.class);
    }

    /** A kernel with fixed offsets for the interior, and one that reads tables for the strips around it. */
    Launch compile(Device device, boolean frequent) {
        List<Sample> dense = samples().stream()
                .filter(sample -> sample.stencil() != null && sample.stencil().isDense())
                .toList();
        if (!dense.isEmpty() && Math.min(box.width(), box.height()) >= LEAST_PRODUCT) {
            return withProducts(dense, device, frequent);
        }
        int[] from = {box.i0(), box.j0()};
        int[] to = {box.i1(), box.j1()};
        int cost = 0;
        for (Sample sample : samples()) {
            Stencil stencil = sample.stencil();
            if (stencil != null) {
                int axis = stencil.kind().axis();
                from[axis] = Math.max(from[axis], stencil.regularStart());
                to[axis] = Math.min(to[axis], stencil.regularEnd());
                cost += stencil.count(0);
            }
        }
        cost += COST_OF_FUNCTION
                * (int) Graphs.nodes(stores.stream().map(Kernel.Store::value).toList()).stream()
                        .filter(node -> node.op().isCostly())
                        .count();
        Box interior = new Box(from[0], to[0], from[1], to[1]);
        List<Launch> launches = new ArrayList<>();
        List<Box> strips = List.of(box);
        if (interior.size() >= LEAST_INTERIOR) {
            Kernel inner = kernel(name, (stencil, field) -> stencil.interior(field, device))
                    .costing(1 + cost / 8);
            launches.add(device.launch(frequent ? inner.frequent() : inner, interior));
            strips = box.without(interior);
        }
        Kernel edge = kernel(name + "_edge", (stencil, field) -> stencil.anywhere(field, device))
                .costing(1 + cost);
        strips.forEach(strip -> launches.add(device.launch(edge, strip)));
        return Launch.sequence(launches);
    }

    /** Chebyshev derivatives in 2D are matrix products, whose results the pass then reads. */
    private Launch withProducts(List<Sample> dense, Device device, boolean frequent) {
        List<Launch> launches = new ArrayList<>();
        Map<Sample, Expr> results = new HashMap<>();
        for (Sample sample : dense) {
            Element result = device.doubles(box.size()).grid(0, box.width());
            launches.add(
                    device.launch(requireNonNull(sample.stencil()).asProduct(sample.field(), result, box, device)));
            results.put(sample, result.get());
        }
        List<Kernel.Store> rest = stores.stream()
                .map(store -> new Kernel.Store(
                        store.target(),
                        Graphs.substitute(
                                store.value(), Sample.class, sample -> results.getOrDefault(sample, sample.expr()))))
                .toList();
        launches.add(new Pass(name, box, rest).compile(device, frequent));
        return Launch.sequence(launches);
    }

    private Kernel kernel(String title, BiFunction<Stencil, Element, Expr> apply) {
        Map<Sample, Expr> applied = new HashMap<>();
        Map<Expr, Expr> lifted = new HashMap<>();
        Kernel kernel = new Kernel(title);
        for (Kernel.Store store : stores) {
            Expr value = Graphs.substitute(
                    store.value(),
                    Sample.class,
                    sample -> applied.computeIfAbsent(
                            sample, s -> s.stencil() == null ? s.field().get() : apply.apply(s.stencil(), s.field())));
            kernel.store(
                    store.target(),
                    Graphs.rewrite(
                            value, (node, operands) -> node.isConstant() ? lift(node, lifted) : node.with(operands)));
        }
        return kernel;
    }

    /** Numbers become arguments, so that another grid size or parameter value needs no new kernel. */
    private static Expr lift(Expr constant, Map<Expr, Expr> lifted) {
        if (constant.is(0)
                || constant.is(1)
                || (lifted.size() >= MOST_LIFTED_CONSTANTS && !lifted.containsKey(constant))) {
            return constant;
        }
        return lifted.computeIfAbsent(constant, unused -> {
            Scalar scalar = new Scalar();
            scalar.set(constant.value());
            return scalar.expr();
        });
    }
}
