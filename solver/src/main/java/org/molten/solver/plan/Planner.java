package org.molten.solver.plan;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.FrontRule;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.passes.Discretisation;
import org.molten.discretizations.problem.Binding;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.expr.Expr;
import org.molten.schemes.Tableau;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.dirk.BdfCandidate;
import org.molten.solver.input.ProblemFile;
import org.molten.solver.input.Settings;
import org.molten.solver.monitor.Watches;

/** Adds to a discretisation the choices of how it is stepped and solved. */
record Planner(ProblemFile file, Discretisation space, Binding binding) {

    /** {@code unknowns} counts those of the grid that will be solved on. */
    Plan plan(double unknowns, BiFunction<Choices, Binding, Plan> again) {
        Model model = space.model();
        Settings settings = file.settings();
        TimeOptions asked = file.time();
        Watches watches = watches();
        Choices choices = space.choices();
        boolean shocks = model.structure().shocks();
        boolean fronts = shocks
                || (choices.has(FrontRule.FRONTS)
                        && choices.get(FrontRule.FRONTS)
                        && model.grid().dimensions() > 0);
        boolean chooses = asked.chooses() || settings.isList("time.scheme");
        if (model.grid().geometry().steady()) {
            choices = choices.and(Choice.of(
                            "analysis",
                            "steady state",
                            null,
                            "there is no t: Newton's method, with pseudo-transient continuation if that fails"))
                    .and(StepRule.newton(asked));
        } else if (chooses) {
            choices = choices.decide(
                    TimeOptions.STEPPERS,
                    () -> StepRule.steppers(new StepRule.Facts(
                            asked.isAdaptive(),
                            Steppers.mayBeExplicit(model, watches),
                            shocks,
                            fronts,
                            model.structure().diffusive()
                                    && model.unknowns().stores().isEmpty(),
                            model.size())));
        } else {
            boolean given = settings.has("time.scheme");
            choices = choices.and(new Choice(
                    "stepper",
                    asked.scheme().name(),
                    given ? Settings.GIVEN : "a linear solver is named, so the steps are implicit",
                    !given || settings.texts().contains(asked.scheme().name()) ? "time.scheme" : null));
        }
        Choice rtol = StepRule.rtol(
                asked.rtol(), settings.has("time.rtol"), shocks, file.space().wantedError());
        TimeOptions time = asked.forModel(
                model.unknowns(),
                chooses ? implicitScheme(choices.get(TimeOptions.STEPPERS)) : asked.scheme(),
                chooses,
                fronts,
                (Double) rtol.value());
        if (!model.grid().geometry().steady()) {
            choices = StepRule.control(time, settings).stream()
                    .reduce(time.isAdaptive() ? choices.and(rtol) : choices, Choices::and, (a, b) -> b);
        }
        double origin = model.grid().geometry().origin();
        Choice clock =
                TimeOptions.ORIGIN.is(origin, "the start is so far from 0 that short steps would be lost in rounding");
        choices = origin == 0 ? choices.pin(clock) : choices.decide(TimeOptions.ORIGIN, () -> clock);
        choices = SolverRule.decide(choices, file.solver().ladder().get(0), model, settings);
        Set<String> warnings = new LinkedHashSet<>(file.warnings());
        warnings.addAll(space.warnings());
        if (!model.structure().constantJacobian() && time.scheme().isForLinearProblems()) {
            warnings.add(
                    time.scheme().name()
                            + " has its full order only on linear problems with steady coefficients, and may be far off or unstable on this one; use the default scheme");
        }
        Choices method = choices;
        return new Plan(
                file,
                space,
                choices,
                time,
                watches,
                file.solver().with(SolverRule.strategies(choices), unknowns),
                List.copyOf(warnings),
                binding,
                changed -> again.apply(method, changed));
    }

    /** The selector needs error estimates of the same kind from all, and an implicit scheme to fall back on. */
    private Tableau implicitScheme(List<String> names) {
        Optional<Tableau> implicit = Steppers.firstOf(names, false);
        List<Tableau> tableaux = Stream.concat(implicit.stream(), Steppers.firstOf(names, true).stream())
                .toList();
        if (names.size() > tableaux.size() + (implicit.isPresent() && names.contains(BdfCandidate.NAME) ? 1 : 0)
                || (names.size() > 1
                        && (implicit.isEmpty() || tableaux.stream().anyMatch(scheme -> scheme.embedded() == null)))) {
            throw file.settings()
                    .place("time.scheme")
                    .error(
                            "a list of several schemes has one that is implicit, and beside it at most one that is explicit and "
                                    + BdfCandidate.NAME + "; each tableau needs embedded weights");
        }
        return implicit.orElse(file.time().scheme());
    }

    /** An event that sets an unknown also sets what that stores. */
    private Watches watches() {
        Watches written = file.watches().each(binding::apply, binding::apply);
        Unknowns unknowns = space.model().unknowns();
        if (written.readRates() && !file.time().scheme().isStifflyAccurate()) {
            throw file.settings()
                    .place("time")
                    .error(
                            "a report or an event has a time derivative, which this scheme does not give; use the default one");
        }
        return new Watches(
                        written.stop(),
                        written.events().stream()
                                .map(event -> {
                                    Map<Integer, Expr> components = new TreeMap<>(event.components());
                                    for (int c = unknowns.named(); c < unknowns.components(); c++) {
                                        if (event.components().containsKey(unknowns.ownerOf(c))) {
                                            components.put(
                                                    c,
                                                    Calculus.at(
                                                            unknowns.stored(c),
                                                            other -> event.components()
                                                                    .getOrDefault(
                                                                            other,
                                                                            Jet.of(other)
                                                                                    .expr())));
                                        }
                                    }
                                    components.replaceAll(space.meaning()::assigned);
                                    return new Watches.Event(
                                            event.when(), event.watched(), event.numbers(), components, event.name());
                                })
                                .toList(),
                        written.reports())
                .each(space.meaning()::watched, UnaryOperator.identity());
    }
}
