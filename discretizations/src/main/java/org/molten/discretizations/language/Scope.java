package org.molten.discretizations.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Operators.Quantity;
import org.molten.kernels.expr.Expr;

/** The names of a problem, which turns its texts into symbolic values. A name that the user defines hides any that the language has. */
public final class Scope {
    private static final Set<String> RESERVED = Set.of("x", "y", "t", "pi", "and", "or", "not");

    private static final Set<String> MEASURES = Set.of("integral", "mean", "max", "min");
    private static final Pattern DERIVATIVE = Pattern.compile("(.+)_((?:theta|[xyzrt]){1,20}|n)");
    private static final Pattern SUBSCRIPT = Pattern.compile("theta|.");

    private final Geometry geometry;
    private final boolean complex;
    private final Map<String, Integer> unknowns = new HashMap<>();
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, MapTable> maps = new HashMap<>();
    private final Map<String, Quantity> values = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Operators operators;
    private final Map<String, Surface> surfaces = new LinkedHashMap<>();
    private long seed;
    private long streams;

    /** An unknown that is named like another's time derivative, as u_t, is that derivative. */
    public Scope(Geometry geometry, boolean complex, List<String> names) {
        this.geometry = geometry;
        this.complex = complex;
        operators = new Operators(geometry, warnings);
        put("pi", Expr.of(Math.PI));
        if (!geometry.steady()) {
            put("t", Coordinate.T.expr().times(geometry.direction()).plus(Expr.of(geometry.origin())));
        }
        IntStream.range(0, geometry.dimensions())
                .forEach(axis ->
                        put(geometry.axes().get(axis), Coordinate.axis(axis).expr()));
        for (int k = 0; k < names.size(); k++) {
            unknowns.put(names.get(k), k);
            values.put(names.get(k), Quantity.of(jet(k, Jet.of(0))));
        }
    }

    /** For numbers alone. */
    public static Scope empty() {
        return new Scope(Geometry.cartesian(0), false, List.of());
    }

    private void put(String name, Expr meaning) {
        values.put(name, Quantity.of(Value.real(meaning)));
    }

    public void add(String name, Table table) {
        tables.put(name, table);
    }

    public void add(String name, MapTable map) {
        maps.put(name, map);
    }

    public void add(Surface surface) {
        surfaces.put(surface.key(), surface);
    }

    public void seed(long number) {
        seed = number;
    }

    public static boolean hasImaginaryNumber(Text text) {
        return Lexer.tokens(text).stream().anyMatch(Scope::isImaginary);
    }

    /** The names in a text, each once. */
    public static Set<String> words(Text text) {
        return Lexer.tokens(text).stream()
                .filter(token -> token.kind() == Lexer.Kind.NAME)
                .map(Lexer.Token::text)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The unknown of which a word is a second derivative in time, or else the word. */
    public static String ofSecondOrder(String word) {
        Matcher derivative = DERIVATIVE.matcher(word);
        return derivative.matches() && Collections.frequency(subscripts(derivative), "t") > 1
                ? derivative.group(1)
                : word;
    }

    private static List<String> subscripts(Matcher derivative) {
        return SUBSCRIPT
                .matcher(derivative.group(2))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static boolean isImaginary(Lexer.Token token) {
        return token.kind() == Lexer.Kind.NUMBER
                && (token.text().endsWith("i") || token.text().endsWith("j"));
    }

    /** Refuses a name that expressions could not use. Only a domain with such an axis takes z, r or theta for itself. */
    public static void checkName(String name, Position position, Collection<String> unknowns, Geometry geometry) {
        Matcher derivative = DERIVATIVE.matcher(name);
        if (!Lexer.NAME.matcher(name).matches()
                || (RESERVED.contains(name) && !(geometry.power() > 0 && name.matches("[xy]")))) {
            throw position.error("'" + name + "' cannot be a name: x, y, t, pi, and, or and not are reserved, and a"
                    + " name has letters, digits and '_' only; choose another");
        }
        if (geometry.axes().contains(name)) {
            throw position.error("'" + name + "' is an axis of [domain]; choose another name");
        }
        if (derivative.matches()
                && unknowns.contains(derivative.group(1))
                && subscripts(derivative).stream()
                        .allMatch(letter ->
                                RESERVED.contains(letter) || geometry.axes().contains(letter))) {
            throw position.error(
                    "'" + name + "' already means a derivative of " + derivative.group(1) + "; choose another name");
        }
    }

    /** Adds definitions, which may use each other in any order. Those that are {@code changing} are numbers that events set. */
    public void define(Map<String, Text> definitions, Set<String> changing) {
        Definitions.inOrder(definitions, (name, syntax) -> {
            Text text = requireNonNull(definitions.get(name));
            values.put(
                    name,
                    changing.contains(name)
                            ? Quantity.of(Value.real(Expr.leaf(new Parameter(name, number(text)))))
                            : evaluate(syntax, text));
        });
    }

    public Value expression(Text text) {
        return scalar(Parser.expression(text), text);
    }

    /** An expression in which {@code name} stands for {@code meaning}, whatever it means elsewhere. */
    public Value expression(Text text, String name, Expr meaning) {
        Quantity hidden = values.get(name);
        put(name, meaning);
        try {
            return expression(text);
        } finally {
            values.compute(name, (key, unused) -> hidden);
        }
    }

    /** One value, or the two sides of an equation. */
    public List<Value> sides(Text text) {
        List<Syntax> sides = Parser.sides(text);
        if (sides.size() == 1 && sides.get(0).token().is("==")) {
            sides = sides.get(0).arguments();
        }
        return sides.stream().map(side -> scalar(side, text)).toList();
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

    private Value scalar(Syntax syntax, Text text) {
        Quantity quantity = evaluate(syntax, text);
        return blaming(syntax, text, quantity::scalar);
    }

    private static <T> T blaming(Syntax syntax, Text text, Supplier<T> step) {
        try {
            return step.get();
        } catch (IllegalArgumentException e) {
            throw text.error(syntax.token().offset(), String.valueOf(e.getMessage()));
        }
    }

    private Quantity evaluate(Syntax syntax, Text text) {
        String name = syntax.token().text();
        boolean onSide = (name.equals("integral") || name.equals("mean"))
                && syntax.arguments().size() == 2;
        List<Quantity> arguments = new ArrayList<>();
        for (Syntax argument : onSide ? syntax.arguments().subList(0, 1) : syntax.arguments()) {
            arguments.add(evaluate(argument, text));
        }
        operators.countToken();
        return blaming(
                syntax,
                text,
                () -> onSide
                        ? Quantity.of(measure(
                                name,
                                arguments.get(0).scalar(),
                                surface(syntax.arguments().get(1))))
                        : syntax.call()
                                ? call(name, arguments, text)
                                : syntax.token().kind() == Lexer.Kind.NUMBER
                                        ? Quantity.of(literal(syntax.token()))
                                        : variable(name));
    }

    private Surface surface(Syntax name) {
        if (name.call() || !surfaces.containsKey(name.token().text())) {
            throw new IllegalArgumentException("the second argument is a side, one of " + surfaces.keySet()
                    + "; for a part of the domain, write integral(if(x < 1, u, 0))");
        }
        return surfaces.get(name.token().text());
    }

    private static Value literal(Lexer.Token token) {
        double number = Double.parseDouble(token.text().replace("i", "").replace("j", ""));
        if (Double.isInfinite(number)) {
            throw new IllegalArgumentException("this number is too large; the limit is 1e308");
        }
        return isImaginary(token) ? new Value(Expr.ZERO, Expr.of(number)) : Value.real(Expr.of(number));
    }

    private Quantity variable(String name) {
        Quantity known = values.get(name);
        if (known != null) {
            return known;
        }
        Matcher derivative = DERIVATIVE.matcher(name);
        Integer unknown = derivative.matches() ? unknowns.get(derivative.group(1)) : null;
        if (unknown == null) {
            throw new IllegalArgumentException("'" + name + "' is not defined; " + remedy(name, derivative));
        }
        if (derivative.group(2).equals("n")) {
            return Quantity.of(jet(unknown, Jet.of(0))
                    .each(part -> part.data() instanceof Jet jet ? Expr.leaf(new Normal(jet.component())) : part));
        }
        List<String> letters = new ArrayList<>(subscripts(derivative));
        Integer rate = unknowns.get(derivative.group(1) + "_t");
        unknown = rate != null && letters.remove("t") ? rate : unknown;
        Jet jet = letters.remove("t") ? Jet.rateOf(0) : Jet.of(0);
        if (letters.contains("t")) {
            throw new IllegalArgumentException(
                    "this derivative in time is too high: equations may have the second, and the rest only what they have; add an unknown v with "
                            + derivative.group(1) + "_t = v, and write v_t here");
        }
        for (String letter : letters) {
            jet = jet.along(operators.axis(letter), 1);
        }
        return Quantity.of(operators.bounded(jet(unknown, jet)));
    }

    private String remedy(String name, Matcher derivative) {
        if (geometry.power() > 0 && name.matches("[xy]")) {
            return "this domain has " + String.join(" and ", geometry.axes())
                    + "; define it in [let], as in x = \"r*cos(theta)\"";
        }
        if (name.matches("[xyzt]")) {
            return "add " + name + " = [start, end] to [domain]"
                    + (RESERVED.contains(name) ? "" : ", or define it in [let]");
        }
        if (tables.containsKey(name)
                || maps.containsKey(name)
                || Functions.names().contains(name)) {
            return "call it with an argument, as in " + name + (maps.containsKey(name) ? "(x, y)" : "(t)");
        }
        if (name.matches("d2?.+") && unknowns.containsKey(name.replaceFirst("d2?", ""))) {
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

    /** The derivative of an unknown that {@code like} is of its component. A rate is that in the user's time. */
    public Value jet(int unknown, Jet like) {
        Value value = complex
                ? new Value(
                        like.ofComponent(2 * unknown).expr(),
                        like.ofComponent(2 * unknown + 1).expr())
                : Value.real(like.ofComponent(unknown).expr());
        return like.rate() && geometry.backward() ? value.each(Expr::negate) : value;
    }

    private Quantity call(String name, List<Quantity> arguments, Text text) {
        boolean own = tables.containsKey(name) || maps.containsKey(name);
        if (!own && Operators.NAMES.contains(name) && !unknowns.containsKey(name)) {
            return operators.apply(name, only(name, arguments), text);
        }
        if (!own && arguments.stream().anyMatch(Quantity::vector)) {
            return Operators.onVectors(name, arguments);
        }
        List<Value> scalars = arguments.stream().map(Quantity::scalar).toList();
        return Quantity.of(own ? lookUp(name, scalars) : function(name, scalars));
    }

    private static <T> T only(String name, List<T> arguments) {
        if (arguments.size() != 1) {
            throw new IllegalArgumentException(name + " takes 1 argument, not " + arguments.size());
        }
        return arguments.get(0);
    }

    private Value lookUp(String name, List<Value> arguments) {
        List<Expr> point = arguments.stream()
                .map(argument -> Functions.real(name, argument))
                .toList();
        MapTable map = maps.get(name);
        if (map != null && map.arguments() != point.size()) {
            throw new IllegalArgumentException(
                    "the map " + name + " takes " + map.arguments() + " arguments, not " + point.size());
        }
        Table table = tables.get(name);
        if (table != null
                && only(name, point).isConstant()
                && !table.covers(point.get(0).value())) {
            throw new IllegalArgumentException(table.complaint(point.get(0).value()));
        }
        return Value.real(table == null ? requireNonNull(map).at(point) : table.at(point.get(0)));
    }

    private Value function(String name, List<Value> arguments) {
        if (MEASURES.contains(name) && arguments.size() == 1) {
            return measure(name, arguments.get(0), null);
        }
        if ((name.equals("rand") || name.equals("randn")) && arguments.isEmpty()) {
            Noise noise = new Noise(seed, streams++, name.equals("randn"), (1 << geometry.dimensions()) - 1);
            return Value.real(geometry.dimensions() == 0 ? Expr.of(noise.at(0)) : Expr.leaf(noise));
        }
        if (Functions.isKnown(name) && !arguments.isEmpty()) {
            return geometry.origin() == 0
                    ? Functions.apply(name, arguments)
                    : Functions.apply(name, arguments).each(Calculus::withoutOrigin);
        }
        Matcher derivative = DERIVATIVE.matcher(name);
        if (values.containsKey(name)
                ? Known.maskOf(variable(name).scalar().re()) >= Coordinate.SOLUTION
                : derivative.matches() && unknowns.containsKey(derivative.group(1))) {
            return probe(name, arguments);
        }
        Set<String> known = Functions.names();
        Stream.of(tables.keySet(), maps.keySet(), Operators.NAMES, MEASURES, Set.of("rand", "randn", "dot"))
                .forEach(known::addAll);
        throw new IllegalArgumentException(
                known.contains(name)
                        ? name + " does not take "
                                + (name.equals("dot")
                                        ? "numbers; give it two vectors"
                                        : arguments.size() + " arguments")
                        : "'" + name + "' is not a function; "
                                + (values.containsKey(name)
                                        ? "write it with no argument, or " + name + "*(...) for a product"
                                        : Spelling.nearest(name, known)
                                                .map(near -> "did you mean '" + near + "'?")
                                                .orElse(
                                                        "the functions are listed in the manual's page on the problem file")));
    }

    private Value measure(String name, Value argument, @Nullable Surface surface) {
        Measure.Kind kind = Measure.Kind.valueOf(name.toUpperCase(Locale.ROOT));
        if (kind == Measure.Kind.MAX || kind == Measure.Kind.MIN) {
            Functions.real(name, argument);
        }
        return measured(
                argument.each(part -> surface == null ? part : Normal.on(part, geometry, surface)),
                new Measure(kind, Expr.ZERO, List.of(), surface));
    }

    private Value measured(Value term, Measure how) {
        return term.each(part -> part.is(0) || geometry.dimensions() == 0
                ? part
                : how.of(Calculus.expand(part)).expr());
    }

    private Value probe(String name, List<Value> arguments) {
        if (arguments.size() != geometry.dimensions()
                || !arguments.stream()
                        .allMatch(argument -> argument.isReal() && argument.re().isConstant())) {
            throw new IllegalArgumentException("a value at a point takes one number for each axis, as in " + name + "("
                    + String.join(", ", Collections.nCopies(geometry.dimensions(), "0.5"))
                    + "); otherwise write it with no argument, or " + name + "*(...) for a product");
        }
        return measured(
                variable(name).scalar(),
                new Measure(
                        Measure.Kind.PROBE,
                        Expr.ZERO,
                        arguments.stream()
                                .map(argument -> argument.re().value())
                                .toList(),
                        null));
    }
}
