package org.molten.solver.linear.multigrid;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Halo;
import org.molten.discretizations.grid.Layout;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.NumberType;
import org.molten.kernels.Scalar;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/**
 * One multigrid level's operator: a stencil K on a node and its nearest neighbours, and a lumped mass M, for each pair of
 * components, so that γ is only a scalar. In place of its centre, a stencil holds its sum and acts on differences: rounding
 * the centre would add a reaction as large as the rounding error. Each term has a plane, which is an array over the nodes
 * and one layer of ghosts, unless it is always zero.
 */
final class Level {
    /** A stencil's points are numbered as the nodes of a box of three along each axis. */
    static final Layout STENCIL = Layout.of(Box.of(3, 3, 3));

    static final int SUM = STENCIL.index(1, 1, 1);
    static final int MASS = STENCIL.length();
    static final int TERMS = MASS + 1;

    final Device device;
    final NumberType type;
    final Grid grid;
    final Layout layout;
    final int components;
    final Buffer coefficients;

    /** The right side b, and the approximate solution x. */
    final Buffer right;

    final Buffer iterate;

    /** Where the plane of each term starts, or -1; indexed by {@link #term}. */
    private final int[] planes;

    Level(Device device, NumberType type, Grid grid, int components, IntPredicate isUsed) {
        this.device = device;
        this.type = type;
        this.grid = grid;
        this.components = components;
        layout = grid.block().withGhosts(axis -> axis < grid.dimensions() ? 1 : 0);
        planes = new int[components * components * TERMS];
        long length = 0;
        for (int term = 0; term < planes.length; term++) {
            planes[term] = isUsed.test(term) ? (int) length : -1;
            length += planes[term] < 0 ? 0 : layout.length();
        }
        coefficients = allocate(length);
        right = allocateVector();
        iterate = allocateVector();
    }

    /** How far a stencil's point lies from its centre along an axis: -1, 0 or 1. */
    static int distance(int which, int axis) {
        return STENCIL.position(which, axis) - 1;
    }

    /** A bit for each axis along which a stencil's point lies off the centre. */
    static int axesOf(int which) {
        return IntStream.range(0, Box.AXES)
                .map(axis -> Math.abs(distance(which, axis)) << axis)
                .sum();
    }

    /** Whether a term couples a node to another. */
    static boolean isNeighbour(int which) {
        return which != SUM && which != MASS;
    }

    /** {@code which} is a point of {@link #STENCIL}, or {@link #MASS}. */
    int term(int row, int column, int which) {
        return (row * components + column) * TERMS + which;
    }

    IntStream usedTerms() {
        return IntStream.range(0, planes.length).filter(this::uses);
    }

    boolean uses(int term) {
        return planes[term] >= 0;
    }

    /** The block's nodes that are on no side. */
    Box interior() {
        Box box = grid.box();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            box = box.within(axis, 1, box.to(axis) - 1);
        }
        return grid.own(box);
    }

    Buffer allocateVector() {
        return allocate((long) components * layout.length());
    }

    /** Restriction may read one node past the last ghosts along each axis, with the weight zero. */
    private Buffer allocate(long length) {
        return device.allocate(type, length + place(0));
    }

    /** The index in a plane of a node of the block. */
    int place(int node) {
        return layout.indexOf(grid.block().inComponent(node, 0), grid.block());
    }

    /** The index of a term's coefficient at a node of the block, or -1. */
    int find(int term, int node) {
        return uses(term) ? planes[term] + place(node) : -1;
    }

    Element field(ArrayRef vector, int component) {
        return layout.field(vector, component);
    }

    List<Element> fields(ArrayRef vector) {
        return IntStream.range(0, components).mapToObj(c -> field(vector, c)).toList();
    }

    Element plane(int term) {
        return field(coefficients, 0).offset(planes[term]);
    }

    Expr coefficient(int row, int column, int which) {
        int term = term(row, column, which);
        return uses(term) ? plane(term).get() : Expr.ZERO;
    }

    /** The centre of K's stencil. */
    Expr diagonal(int row, int column) {
        return coefficient(row, column, SUM)
                .minus(Expr.sum(neighbours(row, column)
                        .mapToObj(which -> coefficient(row, column, which))
                        .toList()));
    }

    private IntStream neighbours(int row, int column) {
        return IntStream.range(0, MASS).filter(which -> which != SUM && uses(term(row, column, which)));
    }

    /** A row of K·x without the stencil's sum: each neighbour's coefficient times its difference from the centre. */
    Expr coupling(int row, Buffer x) {
        List<Expr> terms = new ArrayList<>();
        for (int column = 0; column < components; column++) {
            Element own = field(x, column);
            for (int which : neighbours(row, column).toArray()) {
                Element other = own;
                for (int axis = 0; axis < Box.AXES; axis++) {
                    other = other.moved(axis, distance(which, axis));
                }
                terms.add(coefficient(row, column, which).times(other.get().minus(own.get())));
            }
        }
        return Expr.sum(terms);
    }

    /** b - (K + shift·M)·x, for each component. */
    Expr[] residual(Buffer x, Expr shift) {
        Expr[] result = new Expr[components];
        for (int row = 0; row < components; row++) {
            result[row] = field(right, row).get().minus(coupling(row, x));
            for (int column = 0; column < components; column++) {
                Expr own = coefficient(row, column, SUM).plus(shift.times(coefficient(row, column, MASS)));
                result[row] = result[row].minus(own.times(field(x, column).get()));
            }
        }
        return result;
    }

    /** Binds the planes for a script, with the sizes that index them. */
    Script names() {
        return Script.names()
                .with("plane", layout.length())
                .with("planes", device.constant(planes))
                .with("coefficients", coefficients)
                .with("components", components)
                .with("real", type)
                .withLiteral("TERMS", TERMS)
                .withLiteral("SUM", SUM)
                .withLiteral("MASS", MASS);
    }

    /** Adds a kernel over the block that applies the stencils to x. */
    void apply(Kernel kernel, Buffer x, Batch batch) {
        boolean diagonal = usedTerms()
                .map(term -> term % TERMS)
                .anyMatch(which -> isNeighbour(which) && Integer.bitCount(axesOf(which)) > 1);
        new Halo(grid, fields(x), 1, diagonal).before(new Task(kernel, layout.box()), batch);
    }

    /** Sets every coefficient to zero. */
    Launch clear() {
        return device.launch(
                new Kernel("clear").store(coefficients.element(), Expr.ZERO), Box.of(coefficients.length()));
    }

    /** Copies x to {@code kept}, and replaces b by b - A·x. */
    void keepDefect(Buffer kept, Scalar shift, Batch batch) {
        Expr[] defect = residual(iterate, shift.expr());
        Kernel kernel = new Kernel("defect").costing(2 * components);
        for (int c = 0; c < components; c++) {
            kernel.store(field(right, c), defect[c])
                    .store(field(kept, c), field(iterate, c).get());
        }
        apply(kernel, iterate, batch);
    }

    /** Adds to x. */
    Task add(Buffer term) {
        Kernel kernel = new Kernel("add");
        for (int c = 0; c < components; c++) {
            kernel.store(
                    field(iterate, c),
                    field(iterate, c).get().plus(field(term, c).get()));
        }
        return new Task(kernel, layout.box());
    }
}
