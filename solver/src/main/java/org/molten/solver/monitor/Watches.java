package org.molten.solver.monitor;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Parameter;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** What is evaluated after each step: the condition that ends the run, which is 0 if there is none, the events and the reports. */
public record Watches(Expr stop, List<Event> events, Map<String, Expr> reports) {
    /** Each time that {@code when} turns true, it gives new values to numbers and to components. The condition reads the {@code watched} numbers. */
    public record Event(
            Expr when,
            Set<Parameter> watched,
            Map<Parameter, Expr> numbers,
            Map<Integer, Expr> components,
            String name) {
        /** Whether its condition has none of the numbers that another sets. */
        public boolean isUnmovedBy(Event other) {
            return Collections.disjoint(other.numbers.keySet(), watched);
        }

        Event each(UnaryOperator<Expr> change, UnaryOperator<Expr> ofFields) {
            return new Event(
                    change.apply(when), watched, changed(numbers, change), changed(components, ofFields), name);
        }
    }

    private static <K> Map<K, Expr> changed(Map<K, Expr> exprs, UnaryOperator<Expr> change) {
        Map<K, Expr> changed = new LinkedHashMap<>(exprs);
        changed.replaceAll((key, expr) -> change.apply(expr));
        return changed;
    }

    /** {@code ofFields} changes what is assigned to components, and {@code change} all else. */
    public Watches each(UnaryOperator<Expr> change, UnaryOperator<Expr> ofFields) {
        return new Watches(
                change.apply(stop),
                events.stream().map(event -> event.each(change, ofFields)).toList(),
                changed(reports, change));
    }

    /** The stopping condition, and then each event's. */
    public List<Expr> conditions() {
        return Stream.concat(Stream.of(stop), events.stream().map(Event::when)).toList();
    }

    public List<Parameter> parameters() {
        return events.stream()
                .flatMap(event -> event.numbers.keySet().stream())
                .distinct()
                .toList();
    }

    public List<Expr> all() {
        List<Expr> all = new ArrayList<>(conditions());
        all.addAll(reports.values());
        events.forEach(event ->
                Stream.of(event.numbers.values(), event.components.values()).forEach(all::addAll));
        return all;
    }

    public boolean readRates() {
        return Graphs.symbols(Calculus.withInner(all()), Jet.class).stream().anyMatch(Jet::rate);
    }

    /** The name under which {@link #terms} lists a report's. No report can have it. */
    public static String termsOf(String report) {
        return report + ": terms";
    }

    /** For each report, the size of its terms. */
    public Map<String, Expr> terms() {
        Map<String, Expr> terms = new LinkedHashMap<>();
        reports.forEach((name, report) -> terms.put(termsOf(name), ReportTerms.of(report)));
        return terms;
    }
}
