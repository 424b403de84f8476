package org.molten.solver.linear.multigrid;

import java.util.Arrays;
import java.util.List;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Span;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.solver.linear.assembly.Prober;

/** Adds the product of a matrix and a probe to a level's planes: each row's entry to the plane of the neighbour that was probed. */
final class PlaneSorter {
    /** An entry further away than a neighbour goes to the nearest neighbour. An infinite slope, as of sqrt(u) at 0, is left out. */
    private static final String SORT = """
            int which = SUM + sides0[(int) colour0 * size0 + i] + sides1[(int) colour1 * size1 + j] + sides2[(int) colour2 * size2 + k];
            for (int c = 0; c < components; c++) {
                int start = planes[(c * components + (int) component) * TERMS + which];
                double entry = product[source + c * sourceGap];
                if (start >= 0 && fabs(entry) < INFINITY) { coefficients[start + own] += (real) entry; }
            }
            """;

    private PlaneSorter() {}

    /** {@code windows} says which nodes each row reads along each axis. */
    static Task task(Level level, Prober prober, List<Span> windows, Layout ofProduct, Buffer product) {
        Script script = new Script(SORT)
                .with(level.names())
                .with(prober.names())
                .with("product", product)
                .withIndex("source", ofProduct.field(product, 0))
                .with("sourceGap", ofProduct.length())
                .withIndex("own", level.field(level.coefficients, 0))
                .writes("coefficients");
        for (int axis = 0; axis < Box.AXES; axis++) {
            Colouring colouring = prober.colourings().get(axis);
            int stride = Level.STENCIL.stride(axis);
            int[] sides = Arrays.stream(colouring.directions(windows.get(axis)))
                    .map(side -> side * stride)
                    .toArray();
            script.with("sides" + axis, level.device.constant(sides)).with("size" + axis, colouring.size());
        }
        return new Task(new Kernel("sort").run(script).costing(3), level.layout.box());
    }
}
