package org.molten.solver.linear.sparse;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.operator.ConditionRows;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Slot;
import org.molten.kernels.SparsePattern;
import org.molten.solver.linear.Inverse;
import org.molten.solver.linear.assembly.Assembly;
import org.molten.solver.linear.assembly.StageMatrix;

/** Divides each row by a diagonal entry. */
public final class Jacobi implements Inverse {
    private final Scalar shift = new Scalar();
    private final Slot right = new Slot();
    private final Slot solution = new Slot();
    private final Launch divide;

    public static Jacobi of(Assembly assembly) {
        return new Jacobi(assembly.matrix(), row -> row);
    }

    /** No preconditioning, except that conditions and unknowns are brought to one scale: all of an unknown's equations share a divisor. */
    public static Jacobi unitsOnly(Assembly assembly) {
        Grid grid = assembly.model().grid().blockAlone();
        int[] conditionOf = ConditionRows.of(assembly.model());
        Layout layout = grid.layout();
        int middle = layout.index(Layout.eachAxis(axis -> grid.axis(axis).size() / 2));
        return new Jacobi(
                assembly.matrix(),
                row -> conditionOf[row] >= 0 ? row : layout.inComponent(middle, layout.component(row)));
    }

    private Jacobi(StageMatrix matrix, IntUnaryOperator divisorRow) {
        SparsePattern pattern = matrix.pattern();
        int[] diagonals = IntStream.range(0, pattern.rows())
                .map(divisorRow)
                .map(row -> pattern.find(row, row))
                .toArray();
        Script script = new Script("x[i] = b[i] / (stiffness[diagonals[i]] + shift * mass[diagonals[i]]);\n")
                .with("diagonals", matrix.device().constant(diagonals))
                .with("stiffness", matrix.stiffness())
                .with("mass", matrix.mass())
                .with("shift", shift)
                .with("b", right)
                .with("x", solution)
                .writes("x");
        divide = matrix.device().launch(new Kernel("jacobi").run(script), Box.of(pattern.rows()));
    }

    @Override
    public void apply(double gamma, Buffer b, Buffer x) {
        shift.set(1 / gamma);
        right.set(b);
        solution.set(x);
        divide.run();
    }
}
