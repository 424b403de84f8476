package org.molten.solver.linear.dissection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.model.Model;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.CapacityException;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Factors;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.assembly.StageMatrix;
import org.molten.solver.linear.banded.JoinedBlocks;

/**
 * A multifrontal solver on a {@link Dissection}. On an n by n grid it takes about n³ operations and n²·log n numbers, where a band
 * takes n⁴ and n³. It keeps each front's pivots inverted, so that a solve is two products at each depth, with no serial sweep.
 */
public final class FrontalSolver {
    private final Device device;
    private final List<Tier> tiers;
    private final List<Script> names = new ArrayList<>();
    private final Buffer[] fronts = new Buffer[2];
    private final Buffer across;
    private final Buffer down;
    private final Scalar first = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();

    private FrontalSolver(Model model, StageMatrix matrix) {
        device = matrix.device();
        Layout layout = model.grid().block();
        tiers = new Dissection(layout, matrix.pattern())
                .depths.stream()
                        .map(depth -> new Tier(depth, layout, model.components()))
                        .toList();
        long area = tiers.stream().mapToLong(Tier::area).max().orElse(0);
        long bytes =
                Double.BYTES * (2 * area + tiers.stream().mapToLong(Tier::kept).sum());
        // The host's heap holds more than buffers.
        if (device.ranks().any(bytes > device.bytesFree() / 2)) {
            throw new CapacityException(
                    "a factorisation by dissection needs " + (bytes >> 20) + " MB, which does not fit");
        }
        Arrays.setAll(fronts, unused -> device.doubles(area));
        long places = tiers.stream()
                .mapToLong(tier -> (long) tier.fronts * tier.size)
                .max()
                .orElse(0);
        across = device.doubles(places * Tier.BLOCK);
        down = device.doubles(places * Tier.BLOCK);
        Buffer given = device.doubles(places);
        Buffer blocks = device.doubles(2L * Tier.BLOCK * Tier.BLOCK * tiers.get(tiers.size() - 1).fronts);
        Buffer passedBelow = across;
        // Each core reads along a row. Neighbouring threads of a GPU take neighbouring rows, so there columns are
        // contiguous.
        boolean byRows = device.strengths().longRows();
        for (int depth = tiers.size() - 1; depth >= 0; depth--) {
            Tier tier = tiers.get(depth);
            Buffer passed = device.doubles((long) tier.fronts * tier.size);
            names.add(
                    0,
                    tier.names(device, matrix.pattern(), depth + 1 < tiers.size() ? tiers.get(depth + 1) : null)
                            .with("front", fronts[depth % 2])
                            .with("below", fronts[1 - depth % 2])
                            .with("blocks", blocks)
                            .with("across", across)
                            .with("down", down)
                            .with("first", first)
                            .with("given", given)
                            .with("passed", passed)
                            .with("passedBelow", passedBelow)
                            .with("b", right)
                            .with("x", solution)
                            .with("leftRow", byRows ? tier.pivots : 1)
                            .with("leftColumn", byRows ? 1 : tier.size)
                            .with("topRow", byRows ? tier.size - tier.pivots : 1)
                            .with("topColumn", byRows ? 1 : tier.pivots));
            passedBelow = passed;
        }
    }

    /** Factorisations for this many values of γ. */
    public static Inverse of(Assembly assembly, int matrices) {
        return JoinedBlocks.of(assembly, matrices, new FrontalSolver(assembly.model(), assembly.matrix())::factors);
    }

    private Factors factors(Buffer values) {
        List<Launch> factoring = new ArrayList<>();
        List<Task> forward = new ArrayList<>();
        List<Task> backward = new ArrayList<>();
        for (int depth = tiers.size() - 1; depth >= 0; depth--) {
            Tier tier = tiers.get(depth);
            int border = tier.size - tier.pivots;
            Script own = Script.names()
                    .with(names.get(depth))
                    .with("values", values)
                    .with("left", device.doubles((long) tier.fronts * tier.size * tier.pivots))
                    .with("top", device.doubles((long) tier.fronts * border * tier.pivots));
            factoring.add(factoring(tier, own, fronts[depth % 2]));
            forward.add(task("front_gather", FrontScripts.GATHER, own, 2, Box.of(tier.size, tier.fronts), "given"));
            forward.add(task(
                    "front_forward",
                    FrontScripts.FORWARD,
                    own,
                    tier.pivots / 3,
                    Box.of(tier.size, tier.fronts),
                    "passed"));
            backward.add(
                    0,
                    task(
                            "front_backward",
                            FrontScripts.BACKWARD,
                            own,
                            border / 3,
                            Box.of(tier.pivots, tier.fronts),
                            "x"));
            backward.add(
                    0,
                    task(
                            "front_border",
                            FrontScripts.BORDER,
                            own,
                            1,
                            Box.of(tier.size, tier.fronts).with(0, tier.pivots, tier.size),
                            "given"));
        }
        forward.addAll(backward);
        Launch solve = device.launch(forward);
        return new Factors() {
            @Override
            public void compute() {
                factoring.forEach(Launch::run);
            }

            @Override
            public void solve(Buffer b, Buffer x) {
                right.set(b);
                solution.set(x);
                solve.run();
            }
        };
    }

    private Launch factoring(Tier tier, Script own, Buffer work) {
        Box all = Box.of(tier.size, tier.size, tier.fronts);
        Launch assemble = device.launch(List.of(
                task("front_inherit", FrontScripts.INHERIT, own, 2, all, "front"),
                task("front_scatter", FrontScripts.SCATTER, own, 1, Box.of(tier.entryCount), "front")));
        Element front = work.matrix(0, tier.size).withStride(2, tier.size * tier.size);
        Expr product = Expr.sum(IntStream.range(0, Tier.BLOCK)
                .mapToObj(q -> down.along(1)
                        .offset(q * tier.size)
                        .withStride(2, Tier.BLOCK * tier.size)
                        .get()
                        .times(across.along(0)
                                .offset(q * tier.size)
                                .withStride(2, Tier.BLOCK * tier.size)
                                .get()))
                .toList());
        Launch step = device.launch(List.of(
                task("front_invert", FrontScripts.INVERT, own, 400, Box.of(tier.fronts), "blocks"),
                task(
                        "front_lift",
                        FrontScripts.LIFT,
                        own,
                        24,
                        Box.of(tier.size, tier.fronts),
                        "across",
                        "down",
                        "front"),
                new Task(
                        new Kernel("front_update")
                                .frequent()
                                .store(front, front.get().minus(product))
                                .costing(2),
                        all)));
        Launch keep = device.launch(Task.independent(List.of(
                task("front_left", FrontScripts.KEEP_LEFT, own, 1, all.with(0, 0, tier.pivots), "left"),
                task(
                        "front_top",
                        FrontScripts.KEEP_TOP,
                        own,
                        1,
                        Box.of(tier.size - tier.pivots, tier.pivots, tier.fronts),
                        "top"))));
        return () -> {
            assemble.run();
            for (int pivot = 0; pivot < tier.pivots; pivot += Tier.BLOCK) {
                first.set(pivot);
                step.run();
            }
            keep.run();
        };
    }

    private static Task task(String name, String text, Script names, int cost, Box box, String... written) {
        return new Task(
                new Kernel(name)
                        .run(new Script(text).with(names).writes(written))
                        .costing(cost),
                box);
    }
}
