package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Kernel;
import org.molten.kernels.expr.Graphs;

/** Follows each result back through its stencils to the entries of the solution that it reads. */
final class Reaches {
    /** The result at a node reads a component at the nodes that each axis's span gives for the node's position. */
    record Reach(int component, List<Span> spans) {
        Span along(int axis) {
            return spans.get(axis);
        }
    }

    private record Widening(Span span, Stencil stencil) {}

    private final Grid grid;
    private final Lowering lowering;
    private final List<Span> own;
    private final Map<ArrayRef, Reach[]> intermediates = new HashMap<>();
    private final Map<Widening, Span> widened = new HashMap<>();

    Reaches(Grid grid, Lowering lowering) {
        this.grid = grid;
        this.lowering = lowering;
        own = IntStream.range(0, Box.AXES)
                .mapToObj(axis -> Span.identity(grid.axis(axis).size()))
                .toList();
        for (Pass pass : lowering.preparations()) {
            if (pass.fillsGhosts()) {
                continue;
            }
            intermediates.merge(
                    pass.target(),
                    of(pass.stores().get(0)),
                    (faces, wall) -> Stream.concat(
                                    Stream.of(faces), Stream.of(wall).map(reach -> atWall(reach, pass.box())))
                            .distinct()
                            .toArray(Reach[]::new));
        }
    }

    /** What a wall's flux reads, as a reach of the faces: the one beside the wall reads that, and the others nothing. */
    private Reach atWall(Reach reach, Box wall) {
        int axis = IntStream.range(0, Box.AXES)
                .filter(a -> wall.size(a) == 1)
                .findFirst()
                .orElseThrow();
        List<Span> spans = new ArrayList<>(reach.spans);
        spans.set(axis, reach.along(axis).only(wall.from(axis), grid.axis(axis).faces().length));
        return new Reach(reach.component, spans);
    }

    Reach[] ofEquation(int component) {
        return of(lowering.equations().stores().get(component));
    }

    Reach[] ofCondition(int index) {
        return of(lowering.conditions().get(index).stores().get(0));
    }

    /** A bit for each axis along which a stencil has acted. */
    int axesOf(Reach reach) {
        return IntStream.range(0, Box.AXES)
                .map(axis -> reach.along(axis).equals(own.get(axis)) ? 0 : 1 << axis)
                .sum();
    }

    private Reach[] of(Kernel.Store store) {
        Set<Reach> all = new LinkedHashSet<>();
        for (Sample sample : Graphs.symbols(store.value(), Sample.class)) {
            Reach[] direct = {new Reach(grid.block().component(sample.field()), own)};
            Stencil stencil = sample.stencil();
            for (Reach reach : intermediates.getOrDefault(sample.field().array(), direct)) {
                all.add(stencil == null ? reach : widen(reach, stencil));
            }
        }
        return all.toArray(new Reach[0]);
    }

    private Reach widen(Reach reach, Stencil stencil) {
        int axis = stencil.kind().axis();
        List<Span> spans = new ArrayList<>(reach.spans);
        spans.set(
                axis,
                widened.computeIfAbsent(new Widening(spans.get(axis), stencil), key -> key.span.through(stencil)));
        return new Reach(reach.component, spans);
    }
}
