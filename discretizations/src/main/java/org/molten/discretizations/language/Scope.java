package org.molten.discretizations.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** The names of a problem, which turns its texts into symbolic values. */
public final class Scope {
    private static final Set<String> RESERVED = Set.of("x", "y", "t", "pi", "and", "or", "not");
    private static final List<String> LETTERS = Coordinate.letters(Box.AXES);
    private static final Set<String> OPERATORS = Set.of("dx", "dy", "dz", "dt", "laplace", "delta");
    private static final Pattern DERIVATIVE = Pattern.compile("(.+)_([xyzt]+)");
    private static final int MOST_NODES = 10_000;
    /** Nodes for each token read, beyond that allowance: long input may have long derivatives. */
    private static final int MOST_GROWTH = 10;

    private static final int HIGHEST_DERIVATIVE = 4;

    private final int dimensions;
    private final boolean complex;
    private final List<String> unknowns;
    private final Map<String, Table> tables;
    private final Map<String, Value> values = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private boolean measuring;
    private long tokensRead;

    public Scope(int dimensions, boolean complex, List<String> unknowns, Map<String, Table> tables) {
        this.dimensions = dimensions;
        this.complex = complex;
        this.unknowns = unknowns;
        this.tables = tables;
        values.put("pi", Value.real(Expr.of(Math.PI)));
        values.put("t", Value.real(Coordinate.T.expr()));
        for (int axis = 0; axis < dimensions; axis++) {
            values.put(
                    Coordinate.axis(axis).letter(),
                    Value.real(Coordinate.axis(axis).expr()));
        }
        for (int k = 0; k < unknowns.size(); k++) {
            values.put(unknowns.get(k), jet(k, Jet.of(0)));
        }
    }

    public static boolean hasImaginaryNumber(Text text) {
        return Lexer.tokens(text).stream().anyMatch(Scope::isImaginary);
    }

    private static boolean isImaginary(Lexer.Token token) {
        return token.kind() == Lexer.Kind.NUMBER
                && (token.text().endsWith("i") || token.text().endsWith("j"));
    }

    /** Refuses a name that expressions could not use. Only a domain with a z axis takes that letter for itself. */
    public static void checkName(String name, Position position, Collection<String> unknowns, int dimensions) {
        Matcher derivative = DERIVATIVE.matcher(name);
        if (!Lexer.NAME.matcher(name).matches() || RESERVED.contains(name)) {
            throw position.error("'" + name + "' cannot be a name: x, y, t, pi, and, or and not are reserved, and a"
                    + " name has letters, digits and '_' only; choose another");
        }
        if (Coordinate.letters(dimensions).contains(name)) {
            throw position.error("'" + name + "' is an axis of [domain]; choose another name");
        }
        if (derivative.matches()
                && unknowns.contains(derivative.group(1))
                && (dimensions == Box.AXES || !derivative.group(2).contains("z"))) {
            throw position.error(
                    "'" + name + "' already means a derivative of " + derivative.group(1) + "; choose another name");
        }
    }

    /** Adds definitions, which may use each other in any order. */
    public void define(Map<String, Text> definitions) {
        Map<String, Syntax> parsed = new HashMap<>();
        Map<String, Set<String>> waitingFor = new LinkedHashMap<>();
        Map<String, List<String>> users = new HashMap<>();
        Deque<String> ready = new ArrayDeque<>();
        definitions.forEach((name, text) -> {
            Syntax syntax = Parser.expression(text);
            parsed.put(name, syntax);
            Set<String> needs = syntax.atoms().stream()
                    .map(Lexer.Token::text)
                    .filter(definitions::containsKey)
                    .collect(Collectors.toCollection(TreeSet::new));
            needs.forEach(need ->
                    users.computeIfAbsent(need, unused -> new ArrayList<>()).add(name));
            waitingFor.put(name, needs);
            if (needs.isEmpty()) {
                ready.add(name);
            }
        });
        while (!ready.isEmpty()) {
            String name = ready.poll();
            waitingFor.remove(name);
            values.put(name, evaluate(requireNonNull(parsed.get(name)), requireNonNull(definitions.get(name))));
            for (String user : users.getOrDefault(name, List.of())) {
                Set<String> needs = requireNonNull(waitingFor.get(user));
                if (needs.remove(name) && needs.isEmpty()) {
                    ready.add(user);
                }
            }
        }
        if (!waitingFor.isEmpty()) {
            Set<String> seen = new HashSet<>();
            String name = waitingFor.keySet().iterator().next();
            while (seen.add(name)) {
                name = requireNonNull(waitingFor.get(name)).iterator().next();
            }
            throw requireNonNull(definitions.get(name))
                    .error("the definition of '" + name + "' is circular: it needs '"
                            + requireNonNull(waitingFor.get(name)).iterator().next()
                            + "', which leads back to it; give one a value");
        }
    }

    public Value expression(Text text) {
        return evaluate(Parser.expression(text), text);
    }

    /** An expression in which {@code name} stands for {@code meaning}, whatever it means elsewhere. */
    public Value expression(Text text, String name, Expr meaning) {
        Scope inner = new Scope(dimensions, complex, unknowns, tables);
        inner.values.putAll(values);
        inner.values.put(name, Value.real(meaning));
        return inner.expression(text);
    }

    /** An expression that may also use max(…), min(…), mean(…) and probes such as u(0.5). */
    public Value condition(Text text) {
        measuring = true;
        try {
            return expression(text);
        } finally {
            measuring = false;
        }
    }

    /** One value, or the two sides of an equation. */
    public List<Value> sides(Text text) {
        List<Syntax> sides = Parser.sides(text);
        if (sides.size() == 1 && sides.get(0).token().is("==")) {
            sides = sides.get(0).arguments();
        }
        return sides.stream().map(side -> evaluate(side, text)).toList();
    }

    public double number(Text text) {
        Value value = expression(text);
        if (!value.isReal()
                || !value.re().isConstant()
                || !Double.isFinite(value.re().value())) {
            throw text.error("expected a finite real number, or an expression with no variable in it");
        }
        return value.re().value();
    }

    public Set<String> warnings() {
        return warnings;
    }

    private Value evaluate(Syntax syntax, Text text) {
        List<Value> arguments = new ArrayList<>();
        for (Syntax argument : syntax.arguments()) {
            arguments.add(evaluate(argument, text));
        }
        Lexer.Token token = syntax.token();
        tokensRead++;
        try {
            if (syntax.call()) {
                return call(token.text(), arguments, text);
            }
            return token.kind() == Lexer.Kind.NUMBER ? literal(token) : variable(token.text());
        } catch (IllegalArgumentException e) {
            throw text.error(token.offset(), String.valueOf(e.getMessage()));
        }
    }

    private static Value literal(Lexer.Token token) {
        double number = Double.parseDouble(token.text().replaceAll("[ij]", ""));
        if (Double.isInfinite(number)) {
            throw new IllegalArgumentException("this number is too large; the limit is 1e308");
        }
        return isImaginary(token) ? new Value(Expr.ZERO, Expr.of(number)) : Value.real(Expr.of(number));
    }

    private Value variable(String name) {
        Value known = values.get(name);
        if (known != null) {
            return known;
        }
        Matcher derivative = DERIVATIVE.matcher(name);
        if (!derivative.matches() || !unknowns.contains(derivative.group(1))) {
            throw new IllegalArgumentException("'" + name + "' is not defined; " + remedy(name, derivative));
        }
        String letters = derivative.group(2);
        if (letters.indexOf('t') != letters.lastIndexOf('t')) {
            throw new IllegalArgumentException("only first time derivatives are allowed; add an unknown v with "
                    + derivative.group(1) + "_t = v, and write v_t here");
        }
        Jet jet = letters.contains("t") ? Jet.rateOf(0) : Jet.of(0);
        for (char letter : letters.replace("t", "").toCharArray()) {
            int axis = LETTERS.indexOf(String.valueOf(letter));
            requireAxes(axis + 1);
            jet = jet.along(axis, 1);
        }
        return bounded(jet(unknowns.indexOf(derivative.group(1)), jet));
    }

    private String remedy(String name, Matcher derivative) {
        if (LETTERS.contains(name)) {
            return "add " + name + " = [start, end] to [domain]"
                    + (RESERVED.contains(name) ? "" : ", or define it in [let]");
        }
        if (tables.containsKey(name) || Functions.names().contains(name)) {
            return "call it with an argument, as in " + name + "(t)";
        }
        if (name.matches("d2?.+") && unknowns.contains(name.replaceFirst("d2?", ""))) {
            return "write derivatives as u_t, u_x and u_xx";
        }
        if (derivative.matches() && values.containsKey(derivative.group(1))) {
            return "only unknowns take a subscript; write dx(" + derivative.group(1) + ") or dy(" + derivative.group(1)
                    + ")";
        }
        return Spelling.nearest(name, new TreeSet<>(values.keySet()))
                .map(near -> "did you mean '" + near + "'?")
                .orElse(
                        name.equals("e")
                                ? "write exp(1)"
                                : name.matches("[ijI]")
                                        ? "write 1i for the imaginary unit"
                                        : "define it in [let], or give it a value in [initial] if it is an unknown");
    }

    /** The derivative of an unknown that {@code like} is of its component. */
    private Value jet(int unknown, Jet like) {
        return complex
                ? new Value(
                        like.ofComponent(2 * unknown).expr(),
                        like.ofComponent(2 * unknown + 1).expr())
                : Value.real(like.ofComponent(unknown).expr());
    }

    private void requireAxes(int needed) {
        if (dimensions < needed) {
            String letter = Coordinate.axis(needed - 1).letter();
            throw new IllegalArgumentException(
                    "there is no " + letter + " axis; add " + letter + " = [start, end] to [domain]");
        }
    }

    private Value call(String name, List<Value> arguments, Text text) {
        if (measuring
                && (unknowns.contains(name)
                        || (arguments.size() == 1
                                && List.of("max", "min", "mean").contains(name)))) {
            return measure(name, arguments);
        }
        Table table = tables.get(name);
        if (table == null && !OPERATORS.contains(name)) {
            if (!Functions.names().contains(name)) {
                Set<String> known = Functions.names();
                known.addAll(tables.keySet());
                known.addAll(OPERATORS);
                throw new IllegalArgumentException("'" + name + "' is not a function; "
                        + (values.containsKey(name)
                                ? "write it with no argument, or " + name + "*(...) for a product"
                                : Spelling.nearest(name, known)
                                        .map(near -> "did you mean '" + near + "'?")
                                        .orElse("the functions are listed in the manual's page on the problem file")));
            }
            return Functions.apply(name, arguments);
        }
        if (arguments.size() != 1) {
            throw new IllegalArgumentException(name + " takes 1 argument, not " + arguments.size());
        }
        Value argument = arguments.get(0);
        if (table != null) {
            Expr at = Functions.real(name, argument);
            if (at.isConstant() && !table.covers(at.value())) {
                throw new IllegalArgumentException(table.complaint(at.value()));
            }
            return Value.real(table.at(at));
        }
        if (name.equals("dt")) {
            return argument.each(Scope::rateOf);
        }
        if (name.equals("delta")) {
            return delta(Functions.real(name, argument));
        }
        if (!name.equals("laplace")) {
            return derivative(argument, LETTERS.indexOf(name.substring(1)), text);
        }
        Value sum = derivative(derivative(argument, 0, text), 0, text);
        for (int axis = 1; axis < dimensions; axis++) {
            sum = sum.plus(derivative(derivative(argument, axis, text), axis, text));
        }
        return sum;
    }

    /** A sum of unknowns with constant factors needs no care, and nor does a function with none. */
    private static Expr rateOf(Expr written) {
        Expr quantity = Calculus.expand(written);
        List<Jet> jets = Calculus.jets(quantity);
        if (jets.stream().anyMatch(Jet::rate)
                || !Graphs.symbols(quantity, Delta.class).isEmpty()) {
            throw new IllegalArgumentException("dt takes an expression with no time derivative and no delta in it");
        }
        boolean plain = jets.stream()
                .allMatch(jet ->
                        Derivatives.isLinear(quantity, jet) && Known.isSpatial(Derivatives.partial(quantity, jet)));

        return plain ? new Stored(quantity).rate() : Expr.leaf(new Stored(quantity));
    }

    private Value delta(Expr argument) {
        int mask = Known.maskOf(argument);
        int axes = Integer.bitCount(mask % Coordinate.T.mask());
        if (measuring
                || mask >= Coordinate.SOLUTION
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

    private Value measure(String name, List<Value> arguments) {
        if (!unknowns.contains(name)) {
            Measure.Kind kind = Measure.Kind.valueOf(name.toUpperCase(Locale.ROOT));
            return Value.real(Expr.leaf(new Measure(kind, Functions.real(name, arguments.get(0)), List.of())));
        }
        if (!arguments.stream()
                .allMatch(argument -> argument.isReal() && argument.re().isConstant())) {
            throw new IllegalArgumentException("a probe takes numbers, as in " + name + "(0.5)");
        }
        List<Double> point =
                arguments.stream().map(argument -> argument.re().value()).toList();
        return variable(name).each(part -> part.is(0) ? part : Expr.leaf(new Measure(Measure.Kind.PROBE, part, point)));
    }

    private Value derivative(Value value, int axis, Text text) {
        requireAxes(axis + 1);
        if (!Graphs.symbols(value.parts(true), Delta.class).isEmpty()) {
            throw new IllegalArgumentException("delta has no derivative; write it as a source, outside of dx(...)");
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

    private Value bounded(Value value) {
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
