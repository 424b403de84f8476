package org.molten.solver.control;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** The times at which the data jump, kink or end. Each is kept as the last time before it and the first after it. */
public final class Breakpoints {
    /** A closed interval of time. */
    public record Span(double from, double to) {
        public double clamp(double t) {
            return Math.max(from, Math.min(to, t));
        }
    }

    private static final int SAMPLES = 4096;
    private static final int MOST = 2_000_000;

    private final List<Span> switches = new ArrayList<>();
    private final TreeSet<Double> samples = new TreeSet<>();
    private final List<Span> smooth = new ArrayList<>();
    private final double slack;
    private final Position position;

    /** Searches from the start of the run to {@code horizon}. */
    public Breakpoints(List<Expr> written, List<Table> tables, TimeOptions options, double horizon) {
        double start = options.start();
        position = options.position();
        slack = options.slack() / 4;
        for (double listed : options.breakpoints()) {
            switches.add(new Span(listed - Math.ulp(listed), listed + Math.ulp(listed)));
        }
        List<Expr> residuals = Stream.concat(
                        written.stream(), Measure.in(written).stream().map(Measure::term))
                .toList();
        for (Table table : tables) {

            for (Expr argument : table.arguments(residuals)) {
                if (isOfTimeAlone(argument)) {
                    search(argument, table::smoothPiece, start, horizon);
                }
            }
        }
        // Operands come first, so the kink of |t - 5| is a sample when |t - 5| < 0.001 is searched.
        for (Expr node : Graphs.nodes(residuals)) {
            Expr watched = switch (node.op()) {
                case LESS, LESS_EQUAL, EQUAL, MIN, MAX -> node.operand(0).minus(node.operand(1));
                case ABS, FLOOR -> node.operand(0);
                default -> Expr.ZERO;
            };
            if (isOfTimeAlone(watched)) {
                search(watched, node.op() == Op.FLOOR ? Math::floor : Math::signum, start, horizon);
            }
        }
        switches.sort(Comparator.comparingDouble(Span::from));
        double from = Double.NEGATIVE_INFINITY;
        for (Span jump : switches) {
            if (jump.from > from + slack) {
                smooth.add(new Span(from, jump.from));
            }
            from = Math.max(from, jump.to);
        }
        smooth.add(new Span(from, Double.POSITIVE_INFINITY));
    }

    private static boolean isOfTimeAlone(Expr expr) {
        return Graphs.symbols(expr, Object.class).equals(List.of(Coordinate.T));
    }

    /** Finds where the class of a function's value changes. Its extrema are sampled too, which catches brief crossings. */
    private void search(Expr function, DoubleUnaryOperator classOf, double start, double horizon) {
        for (int k = 0; samples.size() <= SAMPLES && k <= SAMPLES; k++) {
            samples.add(start + (horizon - start) * k / SAMPLES);
        }
        samples.add(start - slack);
        Evaluator slope = new Evaluator(Calculus.total(function, Coordinate.T));
        Evaluator value = new Evaluator(function);
        changes(t -> Math.signum(slope.at(unused -> t)));
        switches.addAll(changes(t -> classOf.applyAsDouble(value.at(unused -> t))));
    }

    private List<Span> changes(DoubleUnaryOperator label) {
        List<Span> found = new ArrayList<>();
        double before = samples.first();
        double labelBefore = label.applyAsDouble(before);
        for (double t : samples) {
            double labelNow = label.applyAsDouble(t);
            bisect(label, before, labelBefore, t, labelNow, found);
            before = t;
            labelBefore = labelNow;
        }
        found.forEach(span -> samples.addAll(List.of(span.from, span.to)));
        return found;
    }

    private void bisect(
            DoubleUnaryOperator label, double from, double fromLabel, double to, double toLabel, List<Span> found) {
        if (fromLabel == toLabel || (Double.isNaN(fromLabel) && Double.isNaN(toLabel))) {
            return;
        }
        double middle = from + (to - from) / 2;
        if (to - from <= slack / 8 || middle <= from || middle >= to) {
            found.add(new Span(from, to));
            if (found.size() > MOST) {
                throw position.error("the data switch over " + MOST + " times; shorten the run, or smooth the data");
            }
            return;
        }
        double middleLabel = label.applyAsDouble(middle);
        bisect(label, from, fromLabel, middle, middleLabel, found);
        bisect(label, middle, middleLabel, to, toLabel, found);
    }

    /** Times nearer than this count as one. */
    public double slack() {
        return 4 * slack;
    }

    /** The smooth span in which a step from t begins. */
    public Span after(double t) {
        int low = 0;
        int high = smooth.size() - 1;
        while (low < high) {
            int middle = (low + high) / 2;
            if (smooth.get(middle).to > t + slack()) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return smooth.get(low);
    }

    /** The length of the shortest smooth span that lies within an interval of time. */
    public double shortest(double start, double end) {
        return smooth.stream()
                .mapToDouble(span -> Math.min(end, span.to) - Math.max(start, span.from))
                .filter(length -> length > slack())
                .min()
                .orElse(end - start);
    }

    /** The number of breakpoints within an interval of time. */
    public long count(double start, double end) {
        return smooth.stream().filter(span -> span.to > start && span.to < end).count();
    }
}
