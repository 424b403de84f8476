package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Normal;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.problem.Pairing;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.control.TimeOptions;

/** Turns settings into a problem: names, equations, conditions and initial values. */
public final class ProblemReader {
    private static final List<String> FORMATS = List.of("npy", "csv", "vtk", "png", "gif", "netcdf");

    private final Settings settings;
    private final Map<String, Setting> sources = new LinkedHashMap<>();

    private final Map<String, Value> exact = new LinkedHashMap<>();
    private final List<Position> places = new ArrayList<>();
    private final Unknowns unknowns;
    private final Scope scope;
    private final Geometry geometry;
    private final DataReader data;

    /** The unknowns whose time derivatives are unknowns too. */
    private final List<String> ofSecondOrder;

    private ProblemReader(Settings settings, Choices method) {
        this.settings = settings;
        settings.require("equations", "a line such as equations = [\"u_t = u_xx\"] above the first table");
        // Later tables win as the source of an initial value.
        Stream.of("manufactured", "exact", "initial").forEach(table -> sources.putAll(settings.table(table)));
        if (sources.isEmpty()) {
            throw settings.positionOf("initial")
                    .error("there is no unknown; give each an initial value in [initial], such as u = 0");
        }
        ofSecondOrder = settings.require("equations", "").items().stream()
                .flatMap(item -> Scope.words(item.text()).stream())
                .flatMap(word -> Stream.of(Scope.ofSecondOrder(word))
                        .filter(name -> !name.equals(word) && sources.containsKey(name)))
                .distinct()
                .toList();
        Geometry forward = DomainReader.geometry(settings);
        sources.forEach((name, setting) -> {
            if (!ofSecondOrder.contains(name.replaceFirst("_t$", "")) || !name.endsWith("_t")) {
                Scope.checkName(name, setting.position(), sources.keySet(), forward);
            }
        });
        ofSecondOrder.forEach(name -> sources.putIfAbsent(
                name + "_t",
                new Setting(
                        "initial." + name + "_t",
                        settings.table("initial").containsKey(name)
                                ? (Object) 0.0
                                : "dt("
                                        + requireNonNull(sources.get(name))
                                                .text()
                                                .value()
                                        + ")",
                        settings.positionOf("initial"))));
        unknowns = new Unknowns(List.copyOf(sources.keySet()), isComplex());
        Map<String, Text> definitions = new LinkedHashMap<>();
        settings.table("let").forEach((name, setting) -> {
            checkDefinition(name, setting, forward);
            if (!setting.isTable()) {
                definitions.put(name, setting.text());
            }
        });
        geometry = DomainReader.directed(forward, settings, numbers(definitions, "domain.t"), method);
        scope = new Scope(geometry, unknowns.complex(), unknowns.names());
        Side.upTo(geometry.dimensions()).forEach(scope::add);
        settings.find("seed").ifPresent(seed -> scope.seed(seed.whole(Scope.empty(), 0)));
        data = new DataReader(settings, geometry, scope, () -> numbers(definitions, ""));
        settings.table("let").forEach((name, setting) -> {
            if (setting.isTable()) {
                data.add(name, setting);
            }
        });
        scope.define(definitions, WatchReader.changing(settings));
        for (String table : List.of("exact", "manufactured")) {
            settings.table(table).forEach((name, setting) -> {
                if (exact.put(name, function(setting, scope)) != null) {
                    throw setting.error("'" + name + "' is in both [exact] and [manufactured]; keep one");
                }
            });
        }
        ofSecondOrder.stream()
                .filter(exact::containsKey)
                .forEach(name -> exact.putIfAbsent(
                        name + "_t",
                        requireNonNull(exact.get(name))
                                .each(part -> Calculus.total(part, Coordinate.T).times(geometry.direction()))));
    }

    /** A scope with those definitions that are plain numbers, as far as a key needs them, or with "" all of them. */
    private Scope numbers(Map<String, Text> definitions, String key) {
        Map<String, Text> plain = new LinkedHashMap<>();
        Deque<Text> pending = new ArrayDeque<>();
        (key.isEmpty()
                        ? Stream.concat(
                                settings.table("domain").values().stream(),
                                settings.table("let").values().stream()
                                        .filter(Setting::isTable)
                                        .flatMap(table -> table.entries().entrySet().stream())
                                        .filter(entry -> entry.getKey().length() == 1
                                                || entry.getKey().equals("theta"))
                                        .map(Map.Entry::getValue))
                        : settings.find(key).stream())
                .flatMap(setting -> setting.items().stream())
                .forEach(item -> pending.add(item.text()));
        while (!pending.isEmpty()) {
            Scope.words(pending.pop()).stream()
                    .filter(word -> definitions.containsKey(word) && plain.put(word, definitions.get(word)) == null)
                    .forEach(word -> pending.add(requireNonNull(definitions.get(word))));
        }
        Scope numbers = Scope.empty();
        numbers.define(plain, Set.of());
        return numbers;
    }

    /** Of an earlier {@code method}, it keeps the origin of time. */
    public static ProblemFile read(Settings settings, Choices method) {
        return new ProblemReader(settings, method).file();
    }

    private boolean isComplex() {
        Stream<Setting> expressions = Stream.concat(
                settings.find("equations").stream(),
                Stream.of("let", "initial", "exact", "manufactured", "boundary")
                        .flatMap(table -> settings.table(table).values().stream()));
        return expressions
                        .flatMap(setting -> setting.items().stream())
                        .anyMatch(item -> item.value() instanceof String && Scope.hasImaginaryNumber(item.text()))
                || settings.table("initial").values().stream()
                        .anyMatch(setting -> InitialValue.isComplexFile(settings, setting));
    }

    private void checkDefinition(String name, Setting setting, Geometry axes) {
        Scope.checkName(name, setting.position(), sources.keySet(), axes);
        if (sources.containsKey(name)) {
            throw setting.error("'" + name + "' is both an unknown and a definition; rename one");
        }
        if (setting.position().line() == 0) {
            Pattern word = Pattern.compile("(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])");
            boolean used = settings.texts().stream().anyMatch(word.asPredicate());
            Set<String> others = settings.table("let").keySet();
            others.remove(name);
            if (!used && !settings.wasInFile("let." + name)) {
                throw setting.error("the problem does not use '" + name + "'; "
                        + (others.isEmpty() ? "it has no [let]" : Spelling.advice(name, others)));
            }
        }
    }

    /** Refuses a value that has a kind of symbol in it. */
    static void refuse(Setting setting, Value value, Class<?> kind, String message) {
        if (!Graphs.symbols(value.each(Calculus::expand).parts(true), kind).isEmpty()) {
            throw setting.error(message);
        }
    }

    /** An expression in the coordinates alone. */
    static Value function(Setting setting, Scope scope) {
        Value value = scope.expression(setting.text());
        Stream.of(Jet.class, Normal.class, Measure.class)
                .forEach(
                        kind -> refuse(
                                setting,
                                value,
                                kind,
                                setting.key()
                                        + " may depend on the coordinates and t, but on no unknown or integral; write the value out"));
        return value;
    }

    private ProblemFile file() {
        List<Expr> equations = equations();
        TimeReader timeReader = new TimeReader(settings, scope, geometry);
        TimeOptions time = timeReader.options(unknowns.names());
        SpaceReader space = new SpaceReader(settings, scope, geometry);
        int highest = equations.stream()
                .flatMap(e -> Calculus.jets(e).stream())
                .mapToInt(Jet::order)
                .max()
                .orElse(0);
        int[] cells = space.cells(highest);
        List<InitialValue> initial = sources.values().stream()
                .map(source -> new InitialValue(data, source, scope, geometry))
                .toList();
        BoundaryReader boundary = new BoundaryReader(settings, space, this::condition);
        List<Expr> starts = IntStream.range(0, unknowns.components())
                .mapToObj(
                        c -> at(time.start(), initial.get(c / unknowns.parts()).function(c % unknowns.parts())))
                .toList();
        return new ProblemFile(
                settings.find("title").map(Setting::string).orElse(""),
                new Written(unknowns, equations, boundary.entries(), starts, places, settings.positionOf("boundary")),
                timeReader.pin(space.pinned()),
                exact,
                data.tables(),
                data.readings(),
                units(),
                IntStream.range(0, unknowns.names().size())
                        .filter(k -> isOneNumber(equations, initial, k * unknowns.parts()))
                        .mapToObj(unknowns.names()::get)
                        .toList(),
                space,
                cells,
                initial,
                time,
                new WatchReader(settings, scope, unknowns, c -> isOneNumber(equations, initial, c)).read(),
                timeReader.solver(),
                settings.find("output.formats")
                        .map(list -> list.items().stream()
                                .map(item -> item.choice(FORMATS))
                                .distinct()
                                .toList())
                        .orElse(List.of("npy")),
                Stream.concat(
                                scope.warnings().stream(),
                                data.readings().stream().flatMap(reading -> reading.warnings().stream()))
                        .toList(),
                settings);
    }

    private List<Expr> equations() {
        Setting list = settings.require("equations", "");
        boolean manufactured = !settings.table("manufactured").isEmpty();
        List<Expr> equations = new ArrayList<>();
        List<Text> texts = new ArrayList<>();
        for (Setting item : list.items()) {
            List<Value> sides = scope.sides(item.text());
            if (sides.size() != 2) {
                throw item.error("an equation needs an '='; write it as in u_t = u_xx");
            }
            Value residual = solvable(item, sides.get(0).minus(sides.get(1)));
            refuse(
                    item,
                    residual,
                    Normal.class,
                    "a normal derivative belongs to a side; use it in [boundary], or in integral(..., right)");
            equations.addAll((manufactured ? lessExact(residual, item) : residual).parts(unknowns.complex()));
            texts.addAll(Collections.nCopies(unknowns.parts(), item.text()));
        }
        for (String name : ofSecondOrder) {
            Value tie = scope.jet(unknowns.names().indexOf(name), Jet.rateOf(0))
                    .minus(scope.jet(unknowns.names().indexOf(name + "_t"), Jet.of(0)));
            equations.addAll(tie.parts(unknowns.complex()));
            texts.addAll(Collections.nCopies(unknowns.parts(), texts.get(0)));
        }
        if (list.items().size() != sources.size() - ofSecondOrder.size()) {
            throw list.error("the number of equations (" + list.items().size() + ") differs from that of unknowns ("
                    + String.join(", ", unknowns.names())
                    + "); write one equation for each, and put constants in [let]");
        }
        List<Expr> paired = Pairing.byComponent(equations, texts, unknowns);
        paired.forEach(
                equation -> places.add(texts.get(equations.indexOf(equation)).start()));
        return paired;
    }

    /** The value, less what it is for the exact solution. */
    private Value lessExact(Value value, Setting blame) {
        return value.minus(value.each(part -> Calculus.at(part, component -> {
            Value known = exact.get(unknowns.nameOf(component));
            if (known == null) {
                throw blame.error(
                        "this needs the exact solution of '" + unknowns.nameOf(component)
                                + "'; give it in [exact] or [manufactured], or write a condition as an equation such as \"u = 0\"");
            }
            return known.parts(true).get(component % unknowns.parts());
        })));
    }

    /** Whether neither a component's equation nor its start varies in space. Such a component takes no condition. */
    private boolean isOneNumber(List<Expr> equations, List<InitialValue> initial, int component) {
        Set<Integer> seen = new HashSet<>();
        Deque<Integer> pending = new ArrayDeque<>(List.of(component));
        while (geometry.dimensions() > 0 && !pending.isEmpty()) {
            int c = pending.pop();
            InitialValue start = initial.get(c / unknowns.parts());
            for (Object symbol : Graphs.symbols(
                    List.of(Calculus.expand(equations.get(c)), start.function(c % unknowns.parts())), Object.class)) {
                if (start.isArray()
                        || (symbol instanceof Jet jet
                                ? jet.order() > 0
                                : symbol instanceof Delta
                                        || (symbol instanceof Known known
                                                && known.mask() % Coordinate.T.mask() != 0))) {
                    return false;
                }
                if (symbol instanceof Jet jet && seen.add(jet.component())) {
                    pending.add(jet.component());
                }
            }
        }
        return true;
    }

    private static Value solvable(Setting item, Value residual) {
        if (Measure.in(residual.parts(true)).stream()
                .anyMatch(measure -> measure.kind() == Measure.Kind.MAX || measure.kind() == Measure.Kind.MIN)) {
            throw item.error(
                    "max and min take 2 arguments here, as in max(u, 0); an extreme over the domain can stand in reports, events and stop_when");
        }
        return residual;
    }

    private Value condition(Setting item, Side side) {
        List<Value> sides = scope.sides(item.text()).stream()
                .map(value -> value.each(part -> Normal.on(part, geometry, side)))
                .toList();
        return solvable(item, sides.size() == 2 ? sides.get(0).minus(sides.get(1)) : lessExact(sides.get(0), item));
    }

    private static Expr at(double t, Expr function) {
        return Graphs.substitute(
                Coordinate.T.fix(function, t),
                Delta.class,
                delta -> Expr.leaf(new Delta(Coordinate.T.fix(delta.argument(), t))));
    }

    private Map<String, String> units() {
        List<String> known = Stream.of(
                        List.of("t"),
                        geometry.axes(),
                        sources.keySet(),
                        settings.table("report").keySet())
                .flatMap(Collection::stream)
                .toList();
        Map<String, String> units = new LinkedHashMap<>();
        settings.table("units").forEach((name, unit) -> {
            if (!known.contains(name)) {
                throw unit.error("'" + name + "' is no axis, unknown or report; " + Spelling.advice(name, known));
            }
            units.put(name, unit.string().replaceAll("\\p{Cc}", " "));
        });
        return units;
    }
}
