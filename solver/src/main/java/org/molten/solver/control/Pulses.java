package org.molten.solver.control;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Parameter;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;

/** Keeps a step from passing over a narrow pulse in the data. It goes by bounds on their expressions, so nothing can hide between samples. */
public final class Pulses {
    /** The functions that can make a narrow bump or step out of gentle arguments. */
    private static final Set<Op> SHAPES =
            EnumSet.of(Op.EXP, Op.TANH, Op.ERF, Op.ERFC, Op.ATAN, Op.DIVIDE, Op.POW, Op.SQRT);

    /** A change that is this much within one quarter of a step could be missed by its stages. */
    private static final double CONCENTRATED = 0.9;

    /** A change below this share of a shape's range does not count. */
    private static final double FAINT = 1e-7;

    /** Fixed steps are only warned of a change above this share. */
    private static final double SEEN = 0.01;

    /** No step is cut below this share of the run: the bounds are then blind, as beside 0/0. */
    private static final double SHORTEST = 1e-13;

    /** So many steps show the heights and widths of a train of pulses. */
    private static final int MOST_SURVEYED = 300;

    /** A function of time, and perhaps of the place, by its bounds over the whole domain. */
    private record Shape(Function<Interval, Interval> bounds, double range, double faint, Predicate<Interval> isPlain) {
        /** How far either bound passes what it is at an end of the span. */
        double change(double from, double to) {
            Interval whole = bounds.apply(new Interval(from, to));
            Interval first = bounds.apply(Interval.of(from));
            Interval last = bounds.apply(Interval.of(to));
            return Math.max(
                    whole.high() - Math.min(first.high(), last.high()),
                    Math.max(first.low(), last.low()) - whole.low());
        }

        /** How far either bound passes what it is at both ends of the span. */
        double bump(double from, double to) {
            Interval whole = bounds.apply(new Interval(from, to));
            Interval ends = bounds.apply(Interval.of(from)).hull(bounds.apply(Interval.of(to)));
            return Math.max(whole.high() - ends.high(), ends.low() - whole.low());
        }

        boolean hides(double from, double h, double share) {
            double whole = change(from, from + h);
            return whole > Math.max(share, faint) * range
                    && !isPlain.test(new Interval(from, from + h))
                    && IntStream.range(0, 4)
                            .anyMatch(k -> change(from + h * k / 4, from + h * (k + 1) / 4) >= CONCENTRATED * whole);
        }
    }

    private final List<Shape> shapes = new ArrayList<>();
    private final TimeOptions options;
    private final Grid grid;
    private final List<Expr> residuals;
    private final List<Table> tables;
    private final Breakpoints breakpoints;

    public Pulses(Drivers drivers, List<Table> tables, TimeOptions options, Breakpoints breakpoints) {
        this.options = options;
        this.breakpoints = breakpoints;
        grid = drivers.grid();
        this.tables = tables;
        residuals = drivers.rows().stream().map(Drivers.Row::residual).toList();
        findShapes();
    }

    /** It is called again after an event, which may have moved them. */
    public void findShapes() {
        shapes.clear();
        Set<Expr> stepped = new HashSet<>();
        Graphs.<Integer>fold(residuals, (node, masks) -> {
            int own = node.op() != Op.LEAF
                    ? 0
                    : node.data() instanceof Coordinate variable
                            ? variable.mask()
                            : node.data() instanceof Parameter.Live ? 0 : Coordinate.SOLUTION;
            int mask = masks.stream().reduce(own, (a, b) -> a | b);
            if (node.op() == Op.LOOKUP || node.operands().stream().anyMatch(stepped::contains)) {
                stepped.add(node);
            }
            // Breakpoints finds the switches that depend on the time alone.
            boolean shape = node.op().isStep()
                    ? mask != Coordinate.T.mask()
                            || !Graphs.symbols(node, Parameter.Live.class).isEmpty()
                    : SHAPES.contains(node.op())
                            && (node.op() != Op.DIVIDE || (masks.get(1) & Coordinate.T.mask()) != 0);
            if (shape && isOfTime(mask) && !stepped.contains(node)) {
                watch(node, FAINT, span -> false);
            }
            return mask;
        });
        for (Table table : tables) {
            for (Expr argument : table.arguments(residuals)) {
                if (isOfTime(Known.maskOf(argument))) {
                    Function<Interval, Interval> read = bounds(argument);
                    watch(table.atRows(argument), Table.SLIGHT, span -> table.rowsIn(read.apply(span)) < 2);
                }
            }
        }
    }

    private static boolean isOfTime(int mask) {
        return mask >= Coordinate.T.mask() && mask < Coordinate.SOLUTION;
    }

    private void watch(Expr node, double faint, Predicate<Interval> isPlain) {
        Interval run = new Interval(options.start(), options.end());
        // Before its time, exp(-(t - a)/b) is huge and unused. What matters is its decay from 1.
        boolean clipped =
                node.op() == Op.EXP && bounds(node.operand(0)).apply(run).contains(0);
        Function<Interval, Interval> bounds =
                bounds(clipped ? Expr.apply(Op.MIN, node.operand(0), Expr.ZERO).map(Op.EXP) : node);
        double range = bounds.apply(run).width();
        if (range > 0 && Double.isFinite(range)) {
            shapes.add(new Shape(bounds, range, faint, isPlain));
        }
    }

    private Function<Interval, Interval> bounds(Expr expr) {
        Evaluator evaluator = new Evaluator(expr);
        return span -> evaluator.over(symbol -> {
            if (symbol == Coordinate.T) {
                return span;
            }
            if (symbol instanceof Parameter.Live parameter) {
                return Interval.of(parameter.value().get());
            }
            Axis axis = grid.axis(symbol instanceof Coordinate variable ? variable.index() : 0);
            return new Interval(axis.start(), axis.end());
        });
    }

    /** The step h from t, halved until the stages would see every change in it. The data jump at the end of the smooth span. */
    public double limit(double t, double h, Breakpoints.Span smooth) {
        double from = smooth.clamp(t);
        double shortest = Math.max(SHORTEST * (options.end() - options.start()), 8 * options.slack());
        double limit = h;
        for (Shape shape : shapes) {
            double whole = Math.min(limit, smooth.to() - from);
            double step = whole;
            while (step > shortest && shape.hides(from, step, 0)) {
                step /= 2;
            }
            limit = step < whole && (step > shortest || shape.change(from, from + step) > 0) ? step : limit;
        }
        return limit;
    }

    /** For a step that sees the data only at its ends: h, halved until no bump could rise and fall within it that the step before did not announce. */
    public double limitUnsampled(double t, double h, Breakpoints.Span smooth) {
        double limit = h;
        for (Shape shape : shapes) {
            double announced = Math.max(shape.faint * shape.range, shape.change(smooth.clamp(t - h), t));
            while (limit > h / 64 && shape.bump(t, smooth.clamp(t + limit)) > announced) {
                limit /= 2;
            }
        }
        return limit;
    }

    /** The start of the first of some equal steps that has in it, unseen, a change of more than a hundredth of a shape's range. */
    public OptionalDouble missed(double from, double to, double h) {
        return shapes.stream()
                .map(shape -> missed(shape, from, to, h))
                .flatMapToDouble(OptionalDouble::stream)
                .min();
    }

    private static OptionalDouble missed(Shape shape, double from, double to, double h) {
        if (to - from < 1.5 * h || !(shape.change(from, to) > SEEN * shape.range)) {
            return shape.hides(from, to - from, SEEN) ? OptionalDouble.of(from) : OptionalDouble.empty();
        }
        double middle = from + h * Math.rint((to - from) / h / 2);
        OptionalDouble first = missed(shape, from, middle, h);
        return first.isPresent() ? first : missed(shape, middle, to, h);
    }

    /** Times spread over the run, and through its first pulses. */
    public double[] samples() {
        double length = options.end() - options.start();

        return DoubleStream.concat(
                        DoubleStream.iterate(
                                        options.start(),
                                        t -> t < options.end() && !shapes.isEmpty(),
                                        t -> t
                                                + limit(
                                                        t,
                                                        Math.min(
                                                                length / 7,
                                                                breakpoints
                                                                                .after(t)
                                                                                .to()
                                                                        - t),
                                                        breakpoints.after(t)))
                                .limit(MOST_SURVEYED),
                        IntStream.range(0, 16)
                                .mapToDouble(k -> options.start() + length * (k * 0.6180339887498949 % 1)))
                .toArray();
    }

    /** The shortest time in which a shape changes by a tenth of its range, among the samples, or in which the data jump twice. */
    public double briefest(double[] samples) {
        return IntStream.range(1, samples.length)
                .filter(k -> samples[k] > samples[k - 1]
                        && shapes.stream()
                                .anyMatch(shape -> shape.change(samples[k - 1], samples[k]) > shape.range / 10))
                .mapToDouble(k -> samples[k] - samples[k - 1])
                .reduce(breakpoints.shortest(options.start(), options.end()), Math::min);
    }
}
