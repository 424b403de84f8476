package org.molten.kernels;

import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.expr.Expr;

/** result = left·right, for matrices stored by rows: {@code rows} by {@code inner}, and {@code inner} by {@code columns}. */
public record MatrixProduct(Element left, Element right, Element result, int rows, int inner, int columns) {
    private static final int SLICE = 12;

    /** As a kernel, whose neighbouring points read neighbouring entries of the right factor. */
    Task task() {
        Script sum = new Script(
                        "for (int m = 0; m < inner; m++) { value += left[row + m] * right[column + m * rightStride]; }\n")
                .with("inner", inner)
                .with("left", left.array())
                .withIndex("row", left.pinned(0, 0))
                .with("right", right.array())
                .withIndex("column", right.pinned(1, 0))
                .with("rightStride", right.rowStride());
        return new Task(new Kernel("matrix_product").store(result, sum.value()).costing(inner), Box.of(columns, rows));
    }

    /** As kernels that each add a few terms of every sum. They have no inner loop, so that a CPU can use its vectors. */
    public List<Task> inSlices() {
        List<Task> tasks = new ArrayList<>();
        for (int first = 0; first < inner; first += SLICE) {
            List<Expr> terms = new ArrayList<>(first == 0 ? List.of() : List.of(result.get()));
            for (int k = first; k < Math.min(inner, first + SLICE); k++) {
                Element factor = new Element(left.array(), 0, left.rowStride(), 0, left.base() + first, k - first);
                Element row = right.pinned(1, k);
                terms.add(factor.get().times(row.get()));
            }
            Kernel kernel = new Kernel("matrix_slice").store(result, Expr.sum(terms));
            tasks.add(new Task(kernel.costing(SLICE / 4), Box.of(columns, rows)));
        }
        return tasks;
    }
}
