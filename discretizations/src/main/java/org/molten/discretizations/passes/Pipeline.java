package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.analysis.AxisFacts;
import org.molten.discretizations.analysis.Drivers;
import org.molten.discretizations.analysis.Material;
import org.molten.discretizations.analysis.PointSources;
import org.molten.discretizations.analysis.Posedness;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.analysis.Waves;
import org.molten.discretizations.boundary.Boundary;
import org.molten.discretizations.boundary.ImpliedConditions;
import org.molten.discretizations.boundary.WallFluxes;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.ClosureRule;
import org.molten.discretizations.choice.FrontRule;
import org.molten.discretizations.choice.ShockRule;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Structure;
import org.molten.discretizations.model.Upwinding;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Written;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Leads from what was written to a model. Analyses give facts, rules turn those into choices, and passes read only the choices. */
public final class Pipeline {
    private final Grid grid;
    private final Features features;
    private final Map<String, List<Expr>> forms = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private Choices choices;
    private Sampler sampler;
    private final List<Expr> watched;
    private Written problem;
    private @Nullable Waves captured;

    private Pipeline(Written written, List<Expr> watched, Sampler data, Choices pinned) {
        this.watched = watched;
        grid = data.grid();
        features = new Features(grid, data.run());
        choices = pinned;
        sampler = data;
        problem = written;
    }

    /** {@code data} has the named components' initial values, and {@code watched} the reports and what events read. */
    public static Discretisation run(Written written, List<Expr> watched, Sampler data, Choices pinned) {
        Pipeline pipeline = new Pipeline(written, watched, data, pinned);
        pipeline.formulate();
        return pipeline.discretise();
    }

    /** The passes that choose what is solved for. */
    private void formulate() {
        rewrite("as written", problem);
        Survey survey = new Survey(sampler, problem);
        if (grid.geometry().steady()) {
            rewrite("pseudo-time", PseudoTime.apply(problem, grid, sampler.initial()));
        }
        if (grid.dimensions() > 0) {
            choices = FrontRule.decide(
                    choices,
                    IntStream.range(
                                    0,
                                    problem.unknowns().complex()
                                            ? 0
                                            : problem.equations().size())
                            .mapToObj(c -> Material.of(c, problem, survey))
                            .toList(),
                    !grid.isSpectral());
        }
        rewrite(
                "stored quantities",
                Storage.apply(problem, grid.dimensions() > 0 ? choices.get(FrontRule.ENTHALPY) : List.of(), survey));
        sampler = new Sampler(
                grid,
                problem.unknowns()
                        .complete(sampler.initial(), grid, sampler.run().low()),
                sampler.run());
        if (grid.dimensions() > 0
                && !problem.unknowns().complex()
                && !grid.isSpectral()
                && !grid.geometry().steady()) {
            ConservationLaws laws = new ConservationLaws(problem, sampler);
            choices = choices.decide(ShockRule.SHOCKS, () -> laws.expectation(warnings::add));
            if (choices.get(ShockRule.SHOCKS) && IntStream.range(0, Box.AXES).anyMatch(laws.waves::actsAlong)) {
                rewrite("conservative form", laws.conservative());
                captured = laws.waves;
            }
        } else if (choices.has(ShockRule.SHOCKS) && choices.get(ShockRule.SHOCKS)) {
            throw problem.error(
                    0,
                    "shocks are captured for real unknowns that change in time, on finite differences only; remove space.shocks");
        }
    }

    /** The passes that put it on the grid. */
    private Discretisation discretise() {
        PrincipalPart part = PrincipalPart.of(sampler, problem);
        if (!grid.geometry().steady()) {
            new Posedness(part).check(problem);
        }
        ImpliedConditions implied = new ImpliedConditions(problem.unknowns(), part);
        List<Condition> conditions = Boundary.place(implied.onViscousRates(problem), part).stream()
                .map(condition -> condition.withResidual(features.withBoxesForDeltas(condition.residual())))
                .toList();
        PointSources sources = new PointSources(problem.equations(), part);
        List<Expr> data = new ArrayList<>(problem
                .eachEquation(equation -> sources.arePoints()
                        ? Graphs.substitute(equation, Delta.class, delta -> Expr.ZERO)
                        : features.withBoxesForDeltas(equation))
                .equations()
                .stream()
                .map(grid::localised)
                .toList());
        rewrite("point sources", problem.eachEquation(features::withBoxesForDeltas));
        List<Expr> terms = new ArrayList<>(problem.equations());
        Graphs.symbols(problem.equations(), Divergence.class).forEach(term -> terms.add(term.flux()));
        List<BitSet> jumps = jumps(terms);
        WallFluxes tried = wallFluxes(part, conditions, (c, axis) -> true);
        chooseStencils(part, conditions, jumps, tried);
        Stencils stencils = Stencils.of(grid, choices, jumps, this::captures);

        WallFluxes walls = wallFluxes(
                part, conditions, (c, axis) -> isGathered(part, stencils.rules().get(axis), tried, c, axis));
        Kirchhoff kirchhoff = kirchhoff();
        Balances balances = new Balances(walls.equations(), part, features, stencils, problem.unknowns(), kirchhoff);
        List<FluxForm> fluxes = balances.forms;
        pass("flux form", c -> fluxes.get(c).expr());
        ShockCapturing capturing = captured == null ? null : new ShockCapturing(captured);
        List<Expr> averaged = pass(
                "cell means",
                c -> balances.averaged(capturing == null ? fluxes.get(c) : capturing.apply(c, fluxes.get(c))));

        List<Expr> transformed = pass("Kirchhoff transform", c -> kirchhoff.apply(averaged.get(c)));

        GridFunctions functions = new GridFunctions(
                grid, order(), stencils.volumes(), balances.averaging.occupancy(), balances::upperShare);
        boolean upwind = captured == null && choices.has(ClosureRule.UPWIND) && choices.get(ClosureRule.UPWIND);
        List<Condition> placed =
                implied.complete(walls.conditions(transformed, balances::averaged), problem.equations(), warnings::add);
        List<Expr> biased = IntStream.range(0, transformed.size())
                .mapToObj(c -> Upwinding.apply(transformed.get(c), c, upwind, List.of(), grid))
                .toList();
        Meaning meaning = new Meaning(
                balances, new WallSlopes(balances, biased, placed, problem.unknowns(), stencils, grid), functions);
        List<Expr> equations = pass("sums", c -> meaning.inRow(transformed.get(c)));
        List<Condition> rows = placed.stream()
                .map(condition -> condition.withResidual(meaning.inRow(condition.residual())))
                .toList();

        Structure structure = Structure.of(
                grid,
                equations,
                rows,
                stencils.rules(),
                jumps.stream().map(cells -> !cells.isEmpty()).toList());
        Model model = new Model(
                problem.unknowns(),
                grid,
                equations,
                rows,
                stencils.rules(),
                upwind,
                capturing == null
                        ? List.of()
                        : capturing.cflRates().stream().map(meaning::inRow).toList(),
                structure);
        Drivers drivers = new Drivers(sampler, problem.equations(), conditions);
        List<Expr> starts =
                problem.starts().stream().map(features::withBoxesForDeltas).toList();
        data.addAll(starts);
        drivers.rows().stream().filter(row -> row.side() != null).forEach(row -> data.add(row.residual()));
        return new Discretisation(
                model,
                choices,
                new InitialMeans(balances, sampler, problem.unknowns()).of(starts),
                drivers,
                functions,
                meaning,
                jumps(data),
                sources,
                part.leastStiffness(),
                forms,
                warnings);
    }

    private void rewrite(String pass, Written result) {
        problem = result;
        forms.put(pass, result.equations());
    }

    private List<Expr> pass(String name, IntFunction<Expr> equation) {
        return forms.computeIfAbsent(
                name,
                unused -> IntStream.range(0, problem.equations().size())
                        .mapToObj(equation)
                        .toList());
    }

    private List<BitSet> jumps(List<Expr> exprs) {
        return IntStream.range(0, Box.AXES)
                .mapToObj(axis -> features.cuts(exprs, axis))
                .toList();
    }

    /** Whether anything reads the slope of a diffusing component on a side across an axis. */
    private boolean readsWallFlux(PrincipalPart part, int axis) {
        return Measure.in(Stream.of(problem.equations(), problem.conditions(), watched)
                        .flatMap(List::stream)
                        .toList())
                .stream()
                .filter(measure -> Meaning.wallOf(measure, grid)
                        .filter(side -> side.axis() == axis)
                        .isPresent())
                .flatMap(measure -> Calculus.jets(measure.term()).stream())
                .anyMatch(jet -> jet.order(axis) == 1 && part.highest(jet.component(), axis) == 2);
    }

    private boolean captures(int axis) {
        return captured != null && captured.actsAlong(axis);
    }

    private void chooseStencils(PrincipalPart part, List<Condition> conditions, List<BitSet> jumps, WallFluxes tried) {
        List<AxisFacts> axes = new ArrayList<>();
        for (int axis = 0; axis < grid.dimensions(); axis++) {
            String name = grid.geometry().axes().get(axis);
            if (grid.isSpectral() && !jumps.get(axis).isEmpty()) {
                warnings.add("the data jump, or are narrower than the points' spacing, along " + name
                        + ", where Chebyshev points converge slowly and may oscillate; use method = \"fd\"");
            } else if (captures(axis)) {
                choices = choices.and(Choice.of(
                        "limiter along " + name,
                        "WENO-Z of order 5",
                        null,
                        "shocks are captured, with a local Lax-Friedrichs split; other terms have the order 2"));
            } else if (!grid.isSpectral()) {
                AxisFacts facts =
                        AxisFacts.of(axis, part, conditions, !jumps.get(axis).isEmpty());
                axes.add(facts);
                choices = ClosureRule.decide(choices, facts, tried.conserves(axis) || readsWallFlux(part, axis));
                if (choices.get(FrontRule.ORDER) > 4
                        && choices.get(ClosureRule.closure(name)) != Differencing.Closure.FULL) {
                    warnings.add("one-sided differences of order " + choices.get(FrontRule.ORDER)
                            + " are unstable without diffusion, so near the boundary the order is 4");
                }
            }
        }
        if (captured == null && !axes.isEmpty()) {
            choices = choices.decide(ClosureRule.UPWIND, () -> ClosureRule.upwind(choices, axes));
        }
    }

    /** Whether a component's terms along an axis become one flux. Between walls, transport alone keeps its energy better at the nodes. */
    private boolean isGathered(PrincipalPart part, Differencing rule, WallFluxes tried, int component, int axis) {
        return (rule.hasVolumes() || (grid.isSpectral() && tried.conserves(axis)))
                && (part.highest(component, axis) > 1
                        || captures(axis)
                        || grid.axis(axis).pole() > 0
                        || rule.hasCuts()
                        || grid.axis(axis).periodic()
                        || tried.isSealed(component, axis));
    }

    private WallFluxes wallFluxes(
            PrincipalPart part, List<Condition> conditions, BiPredicate<Integer, Integer> gathered) {
        return new WallFluxes(
                part,
                IntStream.range(0, problem.equations().size())
                        .mapToObj(c -> FluxForm.of(problem.equations().get(c), c, axis -> gathered.test(c, axis)))
                        .toList(),
                conditions);
    }

    /** The order of interpolation and sums. */
    private int order() {
        return captured != null
                ? 2
                : grid.isSpectral() || grid.dimensions() == 0 ? FrontRule.DEFAULT_ORDER : choices.get(FrontRule.ORDER);
    }

    private Kirchhoff kirchhoff() {
        return new Kirchhoff(
                !choices.has(FrontRule.KIRCHHOFF)
                        ? List.of()
                        : choices.get(FrontRule.KIRCHHOFF).stream()
                                .map(problem.unknowns().names()::indexOf)
                                .toList(),
                new Survey(sampler, problem));
    }
}
