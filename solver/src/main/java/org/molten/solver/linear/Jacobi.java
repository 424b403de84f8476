package org.molten.solver.linear;

import java.util.stream.IntStream;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;

/** Divides by the diagonal. */
final class Jacobi implements Inverse {
    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch divide;

    Jacobi(StageMatrix matrix) {
        SparsePattern pattern = matrix.pattern();
        int[] diagonals = IntStream.range(0, pattern.rows()).map(row -> pattern.find(row, row)).toArray();
        Script script = new Script("x[i] = b[i] / (stiffness[diagonals[i]] + shift * mass[diagonals[i]]);\n")
                .with("diagonals", matrix.device().constant(diagonals))
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass())
                .with("shift", shift)
                .with("b", right)
                .with("x", solution);
        divide = matrix.device().launch(new Kernel("jacobi").run(script), Box.line(pattern.rows()));
    }

    @Override
    public void refresh() {}

    @Override
    public void apply(double gamma, Buffer b, Buffer x) {
        shift.set(1 / gamma);
        right.set(b);
        solution.set(x);
        divide.run();
    }
}
