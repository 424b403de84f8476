package org.molten.discretizations.subgrid;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Known;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.StepFunction;

/**
 * Finds the features of expressions on a grid. It halves the domain until bounds on a value show that little happens in a
 * part, so nothing can hide between samples, and a smooth function costs a few evaluations.
 */
public final class Features {
    /** The functions that can make a narrow bump or step out of gentle arguments. */
    private static final Set<Op> SHAPES =
            EnumSet.of(Op.EXP, Op.TANH, Op.ERF, Op.ERFC, Op.ATAN, Op.DIVIDE, Op.POW, Op.MIN, Op.MAX, Op.LOOKUP);
    /** exp(-(x/w)²) changes by this share in a cell of 0.6·w. On finer cells, sampling gets its integral to 1e-11. */
    private static final double NARROW = 0.5;
    /** Stencils keep clear of cells in which a narrow feature changes by more than this share. */
    private static final double STEEP = 0.1;
    /** Its tails are averaged down to this share, since a mix of means and samples would misjudge the total. */
    static final double TAIL = 1e-9;
    /** A delta is a box of twice this share of a cell. A narrower one would lose its width to rounding. */
    private static final double DELTA_WIDTH = 1e-4;

    final Grid grid;
    final Instant instant;

    private final Map<Expr, Optional<Feature>> found = new HashMap<>();

    /** A step that moves counts wherever it is during the {@code run}. */
    public Features(Grid grid, Interval run) {
        instant = new Instant(run);
        this.grid = grid;
    }

    /** The features of an expression, apart from those inside its divergences. */
    List<Feature> in(Expr expr) {
        List<Feature> features = new ArrayList<>();
        Set<Expr> stepped = new HashSet<>();
        Graphs.<Integer>fold(List.of(expr), (node, masks) -> {
            int own = node.op() != Op.LEAF
                    ? 0
                    : node.data() instanceof Coordinate variable
                            ? variable.mask()
                            : node.data() instanceof Instant ? 0 : Coordinate.SOLUTION;
            int mask = masks.stream().reduce(own, (a, b) -> a | b);
            // A map is looked up by the result of another lookup, and has no useful bounds.
            boolean map = node.op() == Op.LOOKUP
                    && Graphs.nodes(node.operands()).stream().anyMatch(inner -> inner.op() == Op.LOOKUP);
            if (map || node.op().isStep() || node.operands().stream().anyMatch(stepped::contains)) {
                stepped.add(node);
            }
            if (mask > 0
                    && mask < Coordinate.T.mask()
                    && (node.op().isStep() || (SHAPES.contains(node.op()) && !stepped.contains(node)))) {
                found.computeIfAbsent(node, this::examine).ifPresent(features::add);
            }
            return mask;
        });
        return features;
    }

    /** Whether it has any, fixed or moving. */
    public boolean touch(Expr expr) {
        return areIn(instant.freeze(expr));
    }

    /** The axes along which they vary, as bits. */
    public int axesOf(Expr expr) {
        return in(instant.freeze(expr)).stream()
                .mapToInt(feature -> feature.mask)
                .reduce(0, (a, b) -> a | b);
    }

    public boolean areIn(Expr expr) {
        return !in(expr).isEmpty();
    }

    /** The cells along an axis that a feature of the expressions cuts, anywhere across it. */
    public BitSet cuts(List<Expr> exprs, int axis) {
        BitSet cuts = new BitSet();
        exprs.stream()
                .flatMap(expr -> in(instant.freeze(expr)).stream())
                .filter(feature -> feature.has(axis))
                .flatMap(feature -> feature.steepCells.stream())
                .forEach(box -> cuts.set(box.from(axis), box.to(axis)));
        return cuts;
    }

    private Optional<Feature> examine(Expr node) {
        Box all = Place.cells(grid);
        Interval[] domain = Place.inside(grid, all);
        // Behind a surface, exp(-(x - a)/d) overflows where nobody uses it. What matters is its decay from 1.
        boolean clipped = node.op() == Op.EXP
                && new Place.Function(node.operand(0)).over(domain).contains(0);
        Feature feature = new Feature(
                clipped ? Expr.apply(Op.MIN, node.operand(0), Expr.ZERO).map(Op.EXP) : node, domain);
        // 1/r is steep beside the axis on every grid, and the volumes there are made for it.
        boolean ofRadius = grid.axis(0).pole() > 0
                && !Double.isFinite(feature.over(Place.with(domain, 0, new Interval(0, domain[0].high())))
                        .width());
        if (ofRadius || !(feature.range > 0 && Double.isFinite(feature.range))) {
            return Optional.empty();
        }
        List<Box> narrowCells = new ArrayList<>();
        search(feature, all, NARROW, narrowCells);
        if (node.op() == Op.LOOKUP) {
            // A table with a row in every few cells is resolved, however its pieces differ.
            Place.Function argument = new Place.Function(node.operand(0));
            narrowCells.removeIf(cell -> ((StepFunction) node.data()).knotsIn(argument.over(Place.of(grid, cell))) < 2);
        }
        if (narrowCells.isEmpty()) {
            return Optional.empty();
        }
        if (feature.isStep()) {
            for (int axis = 0; axis < grid.dimensions(); axis++) {
                if (grid.axis(axis).periodic() && feature.has(axis)) {
                    narrowCells.add(all.layer(axis, all.to(axis) - 1));
                }
            }
            feature.cells.addAll(narrowCells);
            feature.steepCells.addAll(narrowCells);
        } else {
            search(feature, all, TAIL, feature.cells);
            search(feature, all, STEEP, feature.steepCells);
        }
        return Optional.of(feature);
    }

    /** Collects the cells in which a feature may change by more than a share. They span the axes that it lacks. */
    private void search(Feature feature, Box cells, double share, List<Box> result) {
        if (feature.change(Place.inside(grid, cells)) <= share) {
            return;
        }
        int longest = -1;
        for (int axis = 0; axis < Box.AXES; axis++) {
            if (feature.has(axis) && cells.size(axis) > (longest < 0 ? 1 : cells.size(longest))) {
                longest = axis;
            }
        }
        if (longest < 0) {
            result.add(cells);
            return;
        }
        int middle = cells.from(longest) + cells.size(longest) / 2;
        search(feature, cells.with(longest, cells.from(longest), middle), share, result);
        search(feature, cells.with(longest, middle, cells.to(longest)), share, result);
    }

    /** Writes each delta that stays in place as a box of unit area, far thinner than a cell. */
    public Expr withBoxesForDeltas(Expr expr) {
        return Graphs.substitute(
                expr,
                Delta.class,
                delta -> Known.isSpatial(delta.argument()) ? box(delta.argument()) : Expr.leaf(delta));
    }

    private Expr box(Expr level) {
        Expr width = Expr.ZERO;
        double strength = 1;
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            Axis along = grid.axis(axis);
            Coordinate variable = Coordinate.axis(axis);
            width = width.plus(
                    Calculus.total(level, variable).abs().times(DELTA_WIDTH * along.length() / along.faces().length));
            for (double wall : new double[] {along.nodes()[0], along.position(along.faces().length, false)}) {
                // Half of a box on a wall lies outside, and the source is meant to give all it has.
                Expr distance = variable.fix(level.over(Calculus.total(level, variable)), wall);
                strength *= distance.isConstant() && Math.abs(distance.value()) < Place.RIM * along.length() ? 2 : 1;
            }
        }
        return Expr.apply(Op.AND, level.less(width), width.negate().less(level))
                .select(Expr.of(strength / 2).over(width), Expr.ZERO);
    }
}
