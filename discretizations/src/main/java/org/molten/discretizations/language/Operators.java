package org.molten.discretizations.language;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** The derivatives and the delta of the language, in a domain's own coordinates. Each throws an {@link IllegalArgumentException} that says what is wrong. */
final class Operators {
    /** What an expression stands for: one value, or a {@code vector} with one for each axis. */
    record Quantity(List<Value> parts, boolean vector) {
        static Quantity of(Value value) {
            return new Quantity(List.of(value), false);
        }

        Value scalar() {
            if (vector) {
                throw new IllegalArgumentException(
                        "this is a vector; take its div(...), its abs(...), or dot(...) with another");
            }
            return parts.get(0);
        }
    }

    private static final int MOST_NODES = 10_000;

    /** Nodes for each token read, beyond that allowance: long input may have long derivatives. */
    private static final int MOST_GROWTH = 10;

    private static final int HIGHEST_DERIVATIVE = 4;

    private final Geometry geometry;
    private final Set<String> warnings;
    private long tokensRead;

    Operators(Geometry geometry, Set<String> warnings) {
        this.geometry = geometry;
        this.warnings = warnings;
    }

    static final Set<String> NAMES = Set.of("dx", "dy", "dz", "dr", "dtheta", "dt", "laplace", "delta", "grad", "div");

    void countToken() {
        tokensRead++;
    }

    int axis(String name) {
        if (!geometry.axes().contains(name)) {
            throw new IllegalArgumentException("there is no " + name + " axis; "
                    + (geometry.power() > 0
                            ? "this domain has " + String.join(" and ", geometry.axes())
                            : "add " + name + " = [start, end] to [domain]"));
        }
        return geometry.axes().indexOf(name);
    }

    Quantity apply(String name, Quantity argument, Text text) {
        return switch (name) {
            case "dt" -> Quantity.of(argument.scalar().each(this::rateOf));
            case "delta" -> Quantity.of(delta(Functions.real(name, argument.scalar())));
            case "grad" -> gradient(argument.scalar(), text);
            case "div" -> Quantity.of(divergence(argument, text));
            case "laplace" -> Quantity.of(divergence(gradient(argument.scalar(), text), text));
            default -> Quantity.of(derivative(argument.scalar(), axis(name.substring(1)), text));
        };
    }

    private Quantity gradient(Value value, Text text) {
        if (geometry.dimensions() == 0) {
            axis("x");
        }
        return new Quantity(
                IntStream.range(0, geometry.dimensions())
                        .mapToObj(axis -> derivative(value, axis, text).over(Value.real(geometry.stride(axis))))
                        .toList(),
                true);
    }

    private Value divergence(Quantity flux, Text text) {
        if (!flux.vector) {
            throw new IllegalArgumentException("div takes a vector, as in div(k*grad(u)); for one component, write d"
                    + geometry.axes().stream().findFirst().orElse("x") + "(...)");
        }
        return IntStream.range(0, geometry.dimensions())
                .mapToObj(axis -> {
                    Value area = Value.real(geometry.area(axis));
                    return derivative(flux.parts.get(axis).times(area), axis, text)
                            .over(area.times(Value.real(geometry.stride(axis))));
                })
                .reduce(Value::plus)
                .orElseThrow();
    }

    /** A function or an operator, some of whose arguments are vectors. */
    static Quantity onVectors(String name, List<Quantity> arguments) {
        Quantity first = arguments.get(0);
        Quantity last = arguments.get(arguments.size() - 1);
        boolean both = arguments.size() == 2 && first.vector && last.vector;
        if ((both && (name.equals("dot") || name.equals("*"))) || (arguments.size() == 1 && name.equals("abs"))) {
            Value product = IntStream.range(0, first.parts.size())
                    .mapToObj(k -> first.parts
                            .get(k)
                            .times(both ? last.parts.get(k) : last.parts.get(k).conjugate()))
                    .reduce(Value::plus)
                    .orElseThrow();
            return Quantity.of(both ? product : Value.real(product.re().map(Op.SQRT)));
        }
        boolean linear = switch (name) {
            case "+", "-" -> first.vector && last.vector;
            case "*" -> true;
            case "/" -> !last.vector;
            case "if" -> !first.vector && arguments.stream().skip(1).allMatch(Quantity::vector);
            default -> false;
        };
        if (!linear) {
            throw new IllegalArgumentException(
                    "'" + name
                            + "' cannot take a vector here; vectors can be added, scaled, and given to div(...), dot(...) and abs(...)");
        }
        return new Quantity(
                IntStream.range(0, Math.max(first.parts.size(), last.parts.size()))
                        .mapToObj(k -> Functions.apply(
                                name,
                                arguments.stream()
                                        .map(argument -> argument.parts.get(argument.vector ? k : 0))
                                        .toList()))
                        .toList(),
                true);
    }

    /** A sum of unknowns with constant factors needs no care, and nor does a function with none. */
    private Expr rateOf(Expr written) {
        Expr quantity = Calculus.expand(written);
        List<Jet> jets = Calculus.jets(quantity);
        if (jets.stream().anyMatch(Jet::rate)
                || Graphs.symbols(quantity, Object.class).stream()
                        .anyMatch(symbol -> symbol instanceof Delta || symbol instanceof Measure)) {
            throw new IllegalArgumentException(
                    "dt takes an expression with no time derivative, delta, integral or point value in it");
        }
        boolean plain = jets.stream()
                .allMatch(jet ->
                        Derivatives.isLinear(quantity, jet) && Known.isSpatial(Derivatives.partial(quantity, jet)));
        return (plain ? new Stored(quantity).rate() : Expr.leaf(new Stored(quantity))).times(geometry.direction());
    }

    private static Value delta(Expr argument) {
        int mask = Known.maskOf(argument);
        int axes = Integer.bitCount(mask % Coordinate.T.mask());
        if (mask >= Coordinate.SOLUTION
                || axes == 0
                || !Graphs.symbols(argument, Delta.class).isEmpty()) {
            throw new IllegalArgumentException(
                    "delta marks a place in an equation, a condition or an initial value, as in"
                            + " delta(x - 0.5); for a pulse in time, write one of finite length, such as if(t < 0.01, 100, 0)");
        }
        if (axes > 1 && !Known.isSpatial(argument)) {
            throw new IllegalArgumentException(
                    "a moving delta takes one axis; write a product, as in delta(x - v*t)*delta(y - 0.5)");
        }
        return Value.real(Expr.leaf(new Delta(argument)));
    }

    private Value derivative(Value value, int axis, Text text) {
        if (!Graphs.symbols(value.parts(true), Delta.class).isEmpty()) {
            throw new IllegalArgumentException("delta has no derivative; write it as a source, outside of dx(...)");
        }
        if (!Graphs.symbols(value.parts(true), Normal.class).isEmpty()) {
            throw new IllegalArgumentException(
                    "a normal derivative cannot be differentiated; write it along its axis, as in u_xy");
        }
        boolean spiked = Graphs.symbols(value.parts(true), Divergence.class).stream()
                        .anyMatch(inner -> Calculus.jumps(inner.flux(), inner.axis()))
                || (Calculus.jets(value.re()).isEmpty() && Calculus.jumps(value.re(), axis));
        if (spiked) {
            warnings.add(text.start() + ": a piecewise expression is differentiated piece by piece, which misses the"
                    + " spike at a jump; a jump is safe inside a flux, as in dx(k*u_x)");
        }
        return bounded(value.each(part -> Calculus.conservative(part, axis)));
    }

    Value bounded(Value value) {
        List<Expr> expanded = value.each(Calculus::expand).parts(true);
        if (Graphs.nodes(expanded).size() > MOST_NODES + MOST_GROWTH * tokensRead) {
            throw new IllegalArgumentException("this derivative expands to too many terms; simplify it");
        }
        if (Graphs.symbols(expanded, Jet.class).stream().anyMatch(jet -> jet.order() > HIGHEST_DERIVATIVE)) {
            throw new IllegalArgumentException(
                    "derivatives above the fourth are not supported; add an unknown for a lower one");
        }
        return value;
    }
}
