package org.molten.solver.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * One multigrid level's operator: a 3 by 3 stencil K and a lumped mass M for each pair of components, so that γ is only
 * a scalar. In place of its centre, a stencil holds its sum and acts on differences: rounding the centre would add a
 * reaction as large as the rounding error. Arrays are planes with one ring of ghost nodes; a coefficient that is always
 * zero has no plane.
 */
final class LevelOperator {
    static final int SUM = 4;
    static final int MASS = 9;
    static final int TERMS = 10;

    final Device device;
    final NumberType type;
    final Grid grid;
    final int components;
    final int pitch;
    final int plane;
    final Buffer coefficients;

    /** Where the plane of each term starts, or -1; indexed by {@link #term}. */
    final int[] planes;

    private @Nullable Buffer right;
    private @Nullable Buffer iterate;

    LevelOperator(Device device, NumberType type, Grid grid, int components, IntPredicate isUsed) {
        this.device = device;
        this.type = type;
        this.grid = grid;
        this.components = components;
        pitch = grid.nx() + 2;
        plane = pitch * (grid.ny() + 2);
        planes = new int[components * components * TERMS];
        long length = 0;
        for (int term = 0; term < planes.length; term++) {
            planes[term] = isUsed.test(term) ? (int) length : -1;
            length += planes[term] < 0 ? 0 : plane;
        }
        coefficients = allocate(length);
    }

    /** {@code which} is 3·(dj + 1) + di + 1 for the neighbour (di, dj), or {@link #MASS}. */
    int term(int row, int column, int which) {
        return (row * components + column) * TERMS + which;
    }

    Box box() {
        return Box.of(grid.nx(), grid.ny());
    }

    /** The nodes that are on no side. */
    Box interior() {
        return new Box(1, grid.nx() - 1, 1, grid.ny() - 1);
    }

    Buffer allocateVector() {
        return allocate((long) components * plane);
    }

    /** Restriction may read one row past the last ghosts, with the weight zero. */
    private Buffer allocate(long length) {
        return device.allocate(type, length + pitch + 1);
    }

    /** The right side b. */
    Buffer right() {
        right = right == null ? allocateVector() : right;
        return right;
    }

    /** The approximate solution x. */
    Buffer iterate() {
        iterate = iterate == null ? allocateVector() : iterate;
        return iterate;
    }

    /** A node's index in a plane. */
    int offset(int node) {
        return (node / grid.nx() + 1) * pitch + node % grid.nx() + 1;
    }

    /** A script in which {@code real} is the level's type. */
    Script script(String text) {
        return new Script(text.replace("real", type.keyword()));
    }

    Element field(ArrayRef vector, int component) {
        return vector.grid(component * plane + pitch + 1, pitch);
    }

    Element plane(int term) {
        return coefficients.grid(planes[term] + pitch + 1, pitch);
    }

    Expr coefficient(int row, int column, int which) {
        int term = term(row, column, which);
        return planes[term] < 0 ? Expr.ZERO : plane(term).get();
    }

    /** The centre of K's stencil. */
    Expr diagonal(int row, int column) {
        return coefficient(row, column, SUM)
                .minus(Expr.sum(IntStream.range(0, MASS)
                        .filter(which -> which != SUM && planes[term(row, column, which)] >= 0)
                        .mapToObj(which -> coefficient(row, column, which))
                        .toList()));
    }

    /** b - (K + shift·M)·x, for each component. */
    private Expr[] residual(Buffer x, Expr shift) {
        Expr[] result = new Expr[components];
        for (int row = 0; row < components; row++) {
            List<Expr> terms = new ArrayList<>();
            for (int k = 0; k < components * MASS; k++) {
                Element own = field(x, k / MASS);
                Expr entry = coefficient(row, k / MASS, k % MASS);
                terms.add(
                        k % MASS == SUM
                                ? entry.plus(shift.times(coefficient(row, k / MASS, MASS)))
                                        .times(own.get())
                                : entry.times(
                                        own.get(k % 3 - 1, k % MASS / 3 - 1).minus(own.get())));
            }
            terms.removeIf(term -> term.is(0));
            result[row] = field(right(), row).get().minus(Expr.sum(terms));
        }
        return result;
    }

    /** Solves with the block that couples a node's own components, by Gauss-Jordan elimination written out. */
    private Expr[] solveAtNode(Expr[] sides, Expr shift) {
        Expr[][] rows = new Expr[components][components + 1];
        for (int row = 0; row < components; row++) {
            for (int column = 0; column <= components; column++) {
                rows[row][column] = column == components
                        ? sides[row]
                        : diagonal(row, column).plus(shift.times(coefficient(row, column, MASS)));
            }
        }
        if (components == 2) {
            // Cramer's rule needs no pivot, and exchanged conditions have none.
            BiFunction<Integer, Integer, Expr> minor =
                    (a, b) -> rows[0][a].times(rows[1][b]).minus(rows[0][b].times(rows[1][a]));
            return new Expr[] {
                minor.apply(2, 1).over(minor.apply(0, 1)), minor.apply(0, 2).over(minor.apply(0, 1))
            };
        }
        for (int pivot = 0; pivot < components; pivot++) {
            for (int column = components; column > pivot; column--) {
                rows[pivot][column] = rows[pivot][column].over(rows[pivot][pivot]);
                for (int row = 0; row < components; row++) {
                    rows[row][column] = rows[row][column].minus(
                            row == pivot ? Expr.ZERO : rows[row][pivot].times(rows[pivot][column]));
                }
            }
        }
        return Arrays.stream(rows).map(row -> row[components]).toArray(Expr[]::new);
    }

    /** Fills the ghost nodes of every plane of an array along periodic axes. All ghost values pass through here. */
    List<Task> wrap(Buffer array) {
        int nx = grid.nx();
        int ny = grid.ny();
        List<Task> tasks = new ArrayList<>();
        int count = array.length() / plane;
        if (grid.x().periodic()) {
            Script across = new Script(
                    "int row = j * plane + (i + 1) * pitch;\nv[row] = v[row + n];\nv[row + n + 1] = v[row + 1];\n");
            tasks.add(new Task(
                    new Kernel("wrap_x")
                            .run(across.with(names("")).with("v", array).with("n", nx)),
                    Box.of(ny, count)));
        }
        if (grid.y().periodic()) {
            Element bottom = array.grid(0, plane);
            Kernel up = new Kernel("wrap_y")
                    .store(bottom, array.grid(ny * pitch, plane).get())
                    .store(
                            array.grid((ny + 1) * pitch, plane),
                            array.grid(pitch, plane).get());
            tasks.add(new Task(up, Box.of(pitch, count)));
        }
        return tasks;
    }

    /** Binds {@code pitch}, {@code plane}, {@code planes} and {@code coefficients}, each with a suffix. */
    Script names(String suffix) {
        return new Script("")
                .with("pitch" + suffix, pitch)
                .with("plane" + suffix, plane)
                .with("planes" + suffix, device.constant(planes))
                .with("coefficients" + suffix, coefficients)
                .with("components", components);
    }

    /** A kernel on a box, after the ghost nodes of the array that it reads have been filled. */
    List<Task> afterWrapping(Buffer array, Kernel kernel, Box box) {
        List<Task> tasks = wrap(array);
        tasks.add(new Task(kernel, box));
        return tasks;
    }

    /** Copies x to {@code kept}, and replaces b by b - A·x. */
    List<Task> keepDefect(Buffer kept, Scalar shift) {
        Buffer x = iterate();
        Expr[] defect = residual(x, shift.expr());
        Kernel kernel = new Kernel("defect").costing(2 * components);
        for (int c = 0; c < components; c++) {
            kernel.store(field(right(), c), defect[c])
                    .store(field(kept, c), field(x, c).get());
        }
        return afterWrapping(x, kernel, box());
    }

    /** Adds to x. */
    Task add(Buffer term) {
        Buffer total = iterate();
        Kernel kernel = new Kernel("add");
        for (int c = 0; c < components; c++) {
            kernel.store(
                    field(total, c), field(total, c).get().plus(field(term, c).get()));
        }
        return new Task(kernel, box());
    }

    /**
     * result = x + (D/ω + shift·M)⁻¹·(b - A·x), with D the diagonal of K. The mass needs no damping, so a short step is solved
     * at once. It reads every plane of coefficients, b and x once.
     */
    Kernel sweep(Buffer x, Scalar shift, Scalar omega, IntFunction<Element> result) {
        Expr[] correction = solveAtNode(residual(x, shift.expr()), omega.expr().times(shift.expr()));
        Kernel kernel = new Kernel("smooth").frequent().costing(2 * components);
        for (int c = 0; c < components; c++) {
            kernel.store(result.apply(c), field(x, c).get().plus(omega.expr().times(correction[c])));
        }
        return kernel;
    }
}
