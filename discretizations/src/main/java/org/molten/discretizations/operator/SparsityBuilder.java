package org.molten.discretizations.operator;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Side;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.expr.Graphs;

/** Follows each result back through its stencils to the entries of the solution that it reads. */
final class SparsityBuilder {
    /** For each point along one axis, the lowest and the highest node read. Indices may pass a periodic end. */
    private record Span(int[] low, int[] high) {
        static Span identity(int size) {
            int[] self = IntStream.range(0, size).toArray();
            return new Span(self, self);
        }

        Span through(Stencil stencil) {
            Span wider = new Span(new int[stencil.targets()], new int[stencil.targets()]);
            for (int target = 0; target < stencil.targets(); target++) {
                int least = Integer.MAX_VALUE;
                int most = Integer.MIN_VALUE;
                int first = stencil.first(target);
                for (int k = first, end = first + stencil.count(target); k < end; k++) {
                    int source = k >= 0 && k < low.length ? k : Math.floorMod(k, low.length);
                    least = Math.min(least, low[source] + k - source);
                    most = Math.max(most, high[source] + k - source);
                }
                wider.low[target] = least;
                wider.high[target] = most;
            }
            return wider;
        }
    }

    private record Reach(int component, Span x, Span y) {}

    private record Widening(Span span, Stencil stencil) {}

    private final Model model;
    private final Lowering lowering;
    private final Grid grid;
    private final Span ownX;
    private final Span ownY;
    private final Map<Element, Reach[]> intermediates = new HashMap<>();
    private final Map<Widening, Span> widened = new HashMap<>();
    private final int[] widest = {1, 1};
    private int[] columns = new int[1024];
    private int count;

    SparsityBuilder(Model model, Lowering lowering) {
        this.model = model;
        this.lowering = lowering;
        this.grid = model.grid();
        ownX = Span.identity(grid.nx());
        ownY = Span.identity(grid.ny());
    }

    Sparsity build() {
        lowering.preparations()
                .forEach(pass -> intermediates.put(
                        pass.stores().get(0).target(), reaches(pass.stores().get(0))));
        Reach[][] ofCondition = lowering.conditions().stream()
                .map(pass -> reaches(pass.stores().get(0)))
                .toArray(Reach[][]::new);
        int[] conditionOf = ConditionRows.of(model);
        int[] rowStarts = new int[model.size() + 1];
        for (int component = 0; component < model.components(); component++) {
            Reach[] ofEquation = reaches(lowering.equations().stores().get(component));
            for (int node = 0; node < grid.size(); node++) {
                int row = component * grid.size() + node;
                int i = node % grid.nx();
                int j = node / grid.nx();
                if (conditionOf[row] < 0) {
                    addRow(row, ofEquation, i, j);
                } else {
                    Side side = model.conditions().get(conditionOf[row]).side();
                    Box line = side.line(grid, 0);
                    addRow(
                            row,
                            ofCondition[conditionOf[row]],
                            side.axis() == 0 ? line.i0() : i,
                            side.axis() == 1 ? line.j0() : j);
                }
                rowStarts[row + 1] = count;
            }
        }
        int[] across = colours(0);
        int[] up = colours(1);
        int wide = Arrays.stream(across).max().orElse(0) + 1;
        int high = Arrays.stream(up).max().orElse(0) + 1;
        int[] colours = new int[model.size()];
        for (int line = 0; line < model.components() * up.length; line++) {
            int first = (line / up.length * high + up[line % up.length]) * wide;
            for (int i = 0; i < across.length; i++) {
                colours[line * across.length + i] = first + across[i];
            }
        }
        return new Sparsity(rowStarts, Arrays.copyOf(columns, count), colours, model.components() * high * wide);
    }

    private Reach[] reaches(Kernel.Store store) {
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

    /** Adds the row whose residual is evaluated at node (i, j). */
    private void addRow(int row, Reach[] reaches, int i, int j) {
        int start = count;
        int nx = grid.nx();
        int left = row % nx;
        int right = left;
        int bottom = row % grid.size() / nx;
        int top = bottom;
        add(row);
        for (Reach reach : reaches) {
            left = Math.min(left, reach.x.low[i]);
            right = Math.max(right, reach.x.high[i]);
            bottom = Math.min(bottom, reach.y.low[j]);
            top = Math.max(top, reach.y.high[j]);
            for (int b = reach.y.low[j]; b <= reach.y.high[j]; b++) {
                int line = reach.component * grid.size() + nx * Math.floorMod(b, grid.ny());
                for (int a = reach.x.low[i]; a <= reach.x.high[i]; a++) {
                    add(line + (a >= 0 && a < nx ? a : Math.floorMod(a, nx)));
                }
            }
        }
        widest[0] = Math.max(widest[0], right - left + 1);
        widest[1] = Math.max(widest[1], top - bottom + 1);
        Arrays.sort(columns, start, count);
        int end = count;
        count = start + 1;
        for (int k = start + 1; k < end; k++) {
            if (columns[k] != columns[count - 1]) {
                columns[count++] = columns[k];
            }
        }
    }

    private void add(int column) {
        if (count == columns.length) {
            columns = Arrays.copyOf(columns, Math.addExact(count, count / 2));
        }
        columns[count++] = column;
    }

    /** Colours repeat with the widest row; on a periodic axis, the nodes left over have colours of their own. */
    private int[] colours(int axis) {
        int size = grid.axis(axis).size();
        int period = Math.min(widest[axis], size);
        int repeating = grid.axis(axis).periodic() ? size / period * period : size;
        return IntStream.range(0, size)
                .map(k -> k < repeating ? k % period : period + k - repeating)
                .toArray();
    }
}
