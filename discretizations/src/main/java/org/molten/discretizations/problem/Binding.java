package org.molten.discretizations.problem;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Leaf;
import org.molten.discretizations.language.Parameter;
import org.molten.kernels.Scalar;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * The values of a run's parameters, as one model has them. At first all are constants, so that the model is the very one that it would be without events.
 * Once an event has changed one, the model is made again. Those that only scale or shift terms are then live, so that further changes cost nothing.
 */
public record Binding(
        List<Parameter> parameters, double[] values, Map<Parameter, Parameter.Live> live, boolean afterEvent) {
    private static final Set<Op> SCALING =
            EnumSet.of(Op.ADD, Op.SUBTRACT, Op.NEGATE, Op.MULTIPLY, Op.DIVIDE, Op.SELECT);

    public static Binding first(List<Parameter> parameters) {
        return new Binding(
                parameters, parameters.stream().mapToDouble(Parameter::first).toArray(), Map.of(), false);
    }

    /** The binding after an event, for a problem with these expressions. */
    public Binding after(double[] changed, List<Expr> exprs) {
        Set<Parameter> shaping = shaping(exprs);
        Map<Parameter, Parameter.Live> free = new HashMap<>();
        IntStream.range(0, changed.length)
                .filter(k -> !shaping.contains(parameters.get(k)))
                .forEach(
                        k -> free.put(parameters.get(k), new Parameter.Live(parameters.get(k), Scalar.of(changed[k]))));
        return new Binding(parameters, changed.clone(), free, true);
    }

    /** The parameters that place or widen something in space, which cell means must know. */
    private static Set<Parameter> shaping(List<Expr> exprs) {
        Set<Parameter> shaping = new HashSet<>();
        for (Expr node : Graphs.nodes(Calculus.withInner(exprs))) {
            Expr shape = node.data() instanceof Delta delta
                    ? delta.argument()
                    : node.op() == Op.DIVIDE ? node.operand(1) : SCALING.contains(node.op()) ? Expr.ZERO : node;
            if (Known.maskOf(shape) % Coordinate.T.mask() != 0) {
                shaping.addAll(Graphs.symbols(shape, Parameter.class));
            }
        }
        return shaping;
    }

    public Expr apply(Expr expr) {
        return parameters.isEmpty()
                ? expr
                : Graphs.rewrite(expr, (node, operands) -> {
                    if (node.data() instanceof Parameter parameter) {
                        return live.containsKey(parameter)
                                ? Expr.leaf(live.get(parameter))
                                : Expr.of(values[parameters.indexOf(parameter)]);
                    }
                    if (node.data() instanceof Delta delta) {
                        return Expr.leaf(new Delta(apply(delta.argument())));
                    }
                    if (node.data() instanceof Leaf leaf) {
                        return leaf.each(this::apply).expr();
                    }
                    return node.op() == Op.POW ? operands.get(0).pow(operands.get(1)) : node.with(operands);
                });
    }

    /** Gives the live parameters their values, and returns whether the constants still hold. */
    public boolean follow(double[] now) {
        live.forEach((parameter, number) -> number.value().set(now[parameters.indexOf(parameter)]));
        return IntStream.range(0, now.length).allMatch(k -> now[k] == values[k] || live.containsKey(parameters.get(k)));
    }
}
