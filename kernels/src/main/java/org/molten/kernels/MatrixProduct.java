package org.molten.kernels;

/** result = left·right, for matrices stored by rows: {@code rows} by {@code inner}, and {@code inner} by {@code columns}. */
public record MatrixProduct(Element left, Element right, Element result, int rows, int inner, int columns) {
    /** As a kernel, whose neighbouring points read neighbouring entries of the right factor. */
    Task task() {
        Script sum = new Script(
                        "for (int k = 0; k < inner; k++) { value += left[leftBase + j * leftStride + k] * right[rightBase + k * rightStride + i]; }\n")
                .with("inner", inner)
                .with("left", left.array())
                .with("leftBase", left.base())
                .with("leftStride", left.stride())
                .with("right", right.array())
                .with("rightBase", right.base())
                .with("rightStride", right.stride());
        return new Task(new Kernel("matrix_product").store(result, sum.value()).costing(inner), Box.of(columns, rows));
    }
}
