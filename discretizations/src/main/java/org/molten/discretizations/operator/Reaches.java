package org.molten.discretizations.operator;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Stencil;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.expr.Graphs;

/** Follows each result back through its stencils to the entries of the solution that it reads. */
final class Reaches {
    /** The result at node (i, j) reads a component at the nodes that x gives for i and y gives for j. */
    record Reach(int component, Span x, Span y) {
        Span along(int axis) {
            return axis == 0 ? x : y;
        }
    }

    private record Widening(Span span, Stencil stencil) {}

    private final Grid grid;
    private final Lowering lowering;
    private final Span ownX;
    private final Span ownY;
    private final Map<Element, Reach[]> intermediates = new HashMap<>();
    private final Map<Widening, Span> widened = new HashMap<>();

    Reaches(Grid grid, Lowering lowering) {
        this.grid = grid;
        this.lowering = lowering;
        ownX = Span.identity(grid.nx());
        ownY = Span.identity(grid.ny());
        for (Pass pass : lowering.preparations()) {
            intermediates.put(pass.stores().get(0).target(), of(pass.stores().get(0)));
        }
    }

    Reach[] ofEquation(int component) {
        return of(lowering.equations().stores().get(component));
    }

    Reach[] ofCondition(int index) {
        return of(lowering.conditions().get(index).stores().get(0));
    }

    /** Whether a span is that of no stencil. */
    boolean isPointwise(Span span) {
        return span.equals(ownX) || span.equals(ownY);
    }

    private Reach[] of(Kernel.Store store) {
        Set<Reach> all = new LinkedHashSet<>();
        for (Sample sample : Graphs.symbols(store.value(), Sample.class)) {
            Reach[] own = {new Reach(sample.field().base() / grid.size(), ownX, ownY)};
            Stencil stencil = sample.stencil();
            for (Reach reach : intermediates.getOrDefault(sample.field(), own)) {
                all.add(
                        stencil == null
                                ? reach
                                : stencil.kind().axis() == 0
                                        ? new Reach(reach.component, widen(reach.x, stencil), reach.y)
                                        : new Reach(reach.component, reach.x, widen(reach.y, stencil)));
            }
        }
        return all.toArray(new Reach[0]);
    }

    private Span widen(Span span, Stencil stencil) {
        return widened.computeIfAbsent(new Widening(span, stencil), unused -> span.through(stencil));
    }
}
