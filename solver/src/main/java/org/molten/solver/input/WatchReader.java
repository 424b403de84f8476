package org.molten.solver.input;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Normal;
import org.molten.discretizations.language.Parameter;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;
import org.molten.solver.monitor.Watches;

/** Reads stop_when, [[event]] and [report]. */
final class WatchReader {
    private final Settings settings;
    private final Scope scope;
    private final Unknowns unknowns;
    private final IntPredicate uniform;

    /** A {@code uniform} component does not vary in space. */
    WatchReader(Settings settings, Scope scope, Unknowns unknowns, IntPredicate uniform) {
        this.uniform = uniform;
        this.settings = settings;
        this.scope = scope;
        this.unknowns = unknowns;
    }

    private static List<Setting> events(Settings settings) {
        return settings.find("event").map(Setting::items).orElse(List.of());
    }

    private static Setting part(Setting event, String key) {
        Map<String, Setting> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        parts.putAll(event.entries());
        parts.forEach((name, part) -> {
            if (!name.matches("(?i)when|set")) {
                throw part.error("unknown key '" + name
                        + "'; an event has 'when' and 'set', and keys after [[event]] belong to it");
            }
        });
        return Optional.ofNullable(parts.get(key))
                .orElseThrow(() -> event.error(
                        "this event has no '" + key + "'; write it as in when = \"u(0.5) > 1\" and set.power = 0"));
    }

    /** The names that events assign to. */
    static Set<String> changing(Settings settings) {
        return events(settings).stream()
                .flatMap(event -> part(event, "set").entries().keySet().stream())
                .collect(Collectors.toSet());
    }

    Watches read() {
        Map<String, Expr> reports = new LinkedHashMap<>();
        settings.table("report").forEach((name, setting) -> {
            if (!name.matches("[\\p{L}\\p{N}_ -]+") || name.equals("t")) {
                throw setting.error("a report's name has letters, digits, '_' and '-' only, and is not t");
            }
            reports.put(name, number(setting));
        });
        return new Watches(
                settings.find("time.stop_when")
                        .map(setting -> condition(setting, "stop_when"))
                        .orElse(Expr.ZERO),
                events(settings).stream().map(this::event).toList(),
                reports);
    }

    private Value value(Setting setting) {
        Value value = scope.expression(setting.text()).each(Calculus::expand);
        ProblemReader.refuse(
                setting,
                value,
                Normal.class,
                "a normal derivative belongs to a side; write it as in integral(u_n, right), or u_x(0)");
        ProblemReader.refuse(setting, value, Delta.class, "delta has no value of its own; use it in an equation");
        return value;
    }

    private Expr number(Setting setting) {
        Value value = value(setting);
        if (!value.isReal()) {
            throw setting.expected("real; use re(...), im(...) or abs(...)");
        }
        // An unknown that is one number is stored as a field, and its greatest value is that number.
        return Graphs.substitute(value.re(), Object.class, symbol -> {
            if (symbol instanceof Jet jet && jet.order() == 0 && uniform.test(jet.component())) {
                return new Measure(Measure.Kind.MAX, jet.expr(), List.of(), null).expr();
            }
            if (symbol instanceof Jet || (symbol instanceof Known known && known.mask() % Coordinate.T.mask() != 0)) {
                throw setting.expected(
                        "one number, but varies in space; take its integral(...), mean(...), max(...) or min(...), or a value such as u(0.5)");
            }
            return Expr.leaf(symbol);
        });
    }

    private Expr condition(Setting setting, String key) {
        Expr condition = value(setting).re();
        if (condition.isConstant() && Double.isNaN(condition.value())) {
            throw setting.error(
                    key + " compares a value that is not a number; look for a root or logarithm of a negative number");
        }
        if (!EnumSet.of(Op.LESS, Op.LESS_EQUAL, Op.AND, Op.SELECT).contains(condition.op())) {
            throw setting.expected("a comparison with < or >, such as \"max(u) > 2\"");
        }
        return condition;
    }

    private Watches.Event event(Setting event) {
        Map<Parameter, Expr> numbers = new LinkedHashMap<>();
        Map<Integer, Expr> components = new TreeMap<>();
        part(event, "set").entries().forEach((name, setting) -> {
            int unknown = unknowns.names().indexOf(name);
            if (unknown >= 0) {
                List<Expr> parts = value(setting).parts(unknowns.complex());
                IntStream.range(0, parts.size()).forEach(k -> components.put(unknown * parts.size() + k, parts.get(k)));
            } else if (settings.table("let").containsKey(name)
                    && scope.expression(new Text(name, setting.position())).re().data()
                            instanceof Parameter parameter) {
                numbers.put(parameter, number(setting));
            } else {
                throw setting.error("an event can set an unknown or a number of [let], and '" + name + "' is neither; "
                        + Spelling.advice(
                                name,
                                Stream.concat(unknowns.names().stream(), settings.table("let").keySet().stream())
                                        .toList()));
            }
        });
        Setting when = part(event, "when");
        Expr condition = condition(when, "when");
        return new Watches.Event(
                condition,
                Set.copyOf(Graphs.symbols(Calculus.withInner(List.of(condition)), Parameter.class)),
                numbers,
                components,
                when.string());
    }
}
