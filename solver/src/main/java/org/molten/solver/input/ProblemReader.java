package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Formulation;
import org.molten.discretizations.model.Pairing;
import org.molten.discretizations.model.Unknowns;
import org.molten.kernels.expr.Expr;
import org.molten.solver.time.TimeOptions;

/** Turns settings into a specification: names, equations, conditions and initial values. */
public final class ProblemReader {
    private static final List<String> FORMATS = List.of("npy", "csv", "vtk", "png", "gif");

    private final Settings settings;
    private final Map<String, Setting> sources = new LinkedHashMap<>();
    private final Map<String, Table> tables = new LinkedHashMap<>();
    private final Map<String, Value> exact = new LinkedHashMap<>();
    private final List<Position> places = new ArrayList<>();
    private final Unknowns unknowns;
    private final Scope scope;
    private final int dimensions;

    private ProblemReader(Settings settings) {
        this.settings = settings;
        settings.require("equations", "a line such as equations = [\"u_t = u_xx\"] above the first table");
        // Later tables win as the source of an initial value.
        Stream.of("manufactured", "exact", "initial").forEach(table -> sources.putAll(settings.table(table)));
        if (sources.isEmpty()) {
            throw settings.positionOf("initial")
                    .error("there is no unknown; give each an initial value in [initial], such as u = 0");
        }
        dimensions = SpaceReader.dimensions(settings);
        List<String> names = List.copyOf(sources.keySet());
        sources.forEach((name, setting) -> Scope.checkName(name, setting.position(), names, dimensions));
        unknowns = new Unknowns(names, isComplex());
        Map<String, Text> definitions = new LinkedHashMap<>();
        settings.table("let").forEach((name, setting) -> {
            checkDefinition(name, setting);
            if (setting.isTable()) {
                tables.put(name, table(name, setting));
            } else {
                definitions.put(name, setting.text());
            }
        });
        scope = new Scope(dimensions, unknowns.complex(), names, tables);
        scope.define(definitions);
        for (String table : List.of("exact", "manufactured")) {
            settings.table(table).forEach((name, setting) -> {
                if (exact.put(name, function(setting, scope)) != null) {
                    throw setting.error("'" + name + "' is in both [exact] and [manufactured]; keep one");
                }
            });
        }
    }

    public static Specification read(Settings settings) {
        return new ProblemReader(settings).specification();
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

    private void checkDefinition(String name, Setting setting) {
        Scope.checkName(name, setting.position(), unknowns.names(), dimensions);
        if (sources.containsKey(name)) {
            throw setting.error("'" + name + "' is both an unknown and a definition; rename one");
        }
        if (setting.position().line() == 0) {
            Pattern word = Pattern.compile("(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])");
            boolean used = settings.all().stream()
                    .filter(other -> !other.key().equalsIgnoreCase("title"))
                    .flatMap(other -> other.items().stream())
                    .anyMatch(item -> item.value() instanceof String text
                            && word.matcher(text).find());
            Set<String> others = settings.table("let").keySet();
            others.remove(name);
            if (!used && !settings.wasInFile("let." + name)) {
                throw setting.error("the problem does not use '" + name + "'; "
                        + (others.isEmpty() ? "it has no [let]" : Spelling.advice(name, others)));
            }
        }
    }

    private Table table(String name, Setting setting) {
        Map<String, Setting> entries = Settings.fileEntries(setting, List.of("file", "interpolation"));
        Setting file = requireNonNull(entries.get("file"));
        Setting interpolation = entries.get("interpolation");
        boolean spline = interpolation != null
                && interpolation.choice(List.of("linear", "spline")).equals("spline");
        return NumberTable.function(name, NumberTable.read(settings.path(file), file.position()), spline);
    }

    /** An expression in the coordinates alone. */
    static Value function(Setting setting, Scope scope) {
        Value value = scope.expression(setting.text());
        if (!Calculus.jets(value.re()).isEmpty() || !Calculus.jets(value.im()).isEmpty()) {
            throw setting.error(
                    setting.key() + " may depend on the coordinates and t, but on no unknown; write the value out");
        }
        return value;
    }

    private Specification specification() {
        List<Expr> equations = equations();
        TimeReader timeReader = new TimeReader(settings, scope);
        TimeOptions time = timeReader.options(unknowns.names());
        SpaceReader space = new SpaceReader(settings, scope);
        int highest = equations.stream()
                .flatMap(e -> Calculus.jets(e).stream())
                .mapToInt(Jet::order)
                .max()
                .orElse(0);
        int[] cells = space.cells(highest);
        List<InitialValue> initial = sources.values().stream()
                .map(source -> new InitialValue(settings, source, scope, dimensions))
                .toList();
        BoundaryReader boundary = new BoundaryReader(settings, space::hasSide, this::condition);
        Specification.Parts parts = new Specification.Parts(
                settings.find("title").map(Setting::string).orElse(""),
                new Formulation.Written(
                        unknowns,
                        equations,
                        places,
                        boundary.entries(),
                        exact.size() < sources.size()
                                ? List.of()
                                : exact.values().stream().map(Value::re).toList(),
                        !settings.table("manufactured").isEmpty(),
                        space.capturing()),
                exact,
                List.copyOf(tables.values()),
                time,
                timeReader.stopCondition(),
                timeReader.solver(),
                settings.find("output.formats")
                        .map(list -> list.items().stream()
                                .map(item -> item.choice(FORMATS))
                                .distinct()
                                .toList())
                        .orElse(List.of("npy")),
                List.copyOf(scope.warnings()));
        return new Specification(parts, settings, space, cells, initial);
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
            Value residual = sides.get(0).minus(sides.get(1));
            equations.addAll((manufactured ? lessExact(residual, item) : residual).parts(unknowns.complex()));
            texts.addAll(Collections.nCopies(unknowns.parts(), item.text()));
        }
        if (list.items().size() != sources.size()) {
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

    private Value condition(Setting item) {
        List<Value> sides = scope.sides(item.text());
        return sides.size() == 2 ? sides.get(0).minus(sides.get(1)) : lessExact(sides.get(0), item);
    }
}
