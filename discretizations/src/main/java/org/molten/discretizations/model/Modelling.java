package org.molten.discretizations.model;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.molten.discretizations.fronts.Shocks;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.subgrid.Averaging;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/** Turns equations and conditions, as written, into a model on one grid: in flux form, and with their features averaged. */
public final class Modelling {
    /** How to differentiate. */
    public record Method(int order, boolean upwind, Consumer<String> warnings) {}

    private final Formulation formulation;
    private final PrincipalPart part;
    private final Grid grid;
    private final Features features;
    private final List<ControlVolumes> volumes = new ArrayList<>();
    private final List<FluxForm> forms;
    private final Averaging averaging;
    private final Model model;
    private final Drivers drivers;
    private final Map<Measure, Expr> sums = new HashMap<>();
    private final GridFunctions functions;

    /** {@code table} is where a missing condition should be added. */
    public Modelling(Formulation formulation, Features features, Method method, Position table) {
        this.formulation = formulation;
        part = formulation.principalPart();
        this.features = features;
        grid = part.grid();
        List<Expr> equations = formulation.equations().stream()
                .map(features::withBoxesForDeltas)
                .toList();
        List<Condition> conditions = formulation.conditions(part, table).stream()
                .map(condition -> condition.withResidual(features.withBoxesForDeltas(condition.residual())))
                .toList();
        drivers = new Drivers(part, equations, conditions);
        List<Expr> exprs = new ArrayList<>(equations);
        Graphs.symbols(equations, Divergence.class).forEach(term -> exprs.add(term.flux()));

        WallFluxes tried = wallFluxes(equations, conditions, (c, axis) -> true);

        List<Differencing> rules = new ArrayList<>();
        boolean upwind = method.upwind;
        for (int axis = 0; axis < Box.AXES; axis++) {
            Axis along = grid.axis(axis);
            BitSet cuts = features.cuts(exprs, axis);
            if (captures(axis)) {
                volumes.add(new ControlVolumes(along, 2, 2, cuts));
                rules.add(new Differencing(2, Differencing.Closure.CAPTURING, volumes.get(axis)));
                continue;
            }
            Closures closures = new Closures(axis, part, conditions, cuts, method.order);
            volumes.add(closures.volumes());
            boolean balanced = !cuts.isEmpty()
                    || tried.conserves(axis)
                    || (along.periodic() && along.spacing() == Axis.Spacing.STRETCHED);
            rules.add(closures.rule(balanced ? volumes.get(axis) : null));
            upwind |= rules.get(axis).isBalanced() && closures.needsUpwinding();
            if (closures.losesOrder()) {
                method.warnings.accept("one-sided differences of order " + method.order
                        + " are unstable without diffusion, so near the boundary the order is 4");
            }
            if (grid.isSpectral() && !cuts.isEmpty()) {
                method.warnings.accept("the data jump, or are narrower than the points' spacing, along "
                        + grid.geometry().axes().get(axis)
                        + ", where Chebyshev points converge slowly and may oscillate; use method = \"fd\"");
            }
        }
        WallFluxes walls = wallFluxes(
                equations,
                conditions,
                (c, axis) -> (rules.get(axis).isBalanced() || (grid.isSpectral() && tried.conserves(axis)))
                        && (part.highest(c, axis) > 1
                                || captures(axis)
                                || grid.axis(axis).pole() > 0
                                || rules.get(axis).hasCuts()
                                || grid.axis(axis).periodic()
                                || tried.isSealed(c, axis)));
        forms = walls.equations().stream().map(this::withSmoothOuterFactor).toList();
        List<Divergence> fluxes = forms.stream()
                .flatMap(form -> form.terms().values().stream())
                .map(FluxForm.Term::divergence)
                .toList();
        averaging = Averaging.of(features, volumes, fluxes, part::frozen);
        List<Expr> balances = IntStream.range(0, forms.size())
                .mapToObj(c -> averaged(c, rules))
                .toList();
        functions = new GridFunctions(
                grid,
                formulation.shocks().isPresent() ? 2 : method.order,
                volumes,
                averaging.occupancy(),
                this::upperShare);
        model = new Model(
                formulation.unknowns(),
                grid,
                balances.stream().map(this::summed).toList(),
                walls.conditions(balances, this::averaged).stream()
                        .map(condition -> condition.withResidual(summed(condition.residual())))
                        .toList(),
                rules,
                upwind && formulation.shocks().isEmpty(),
                formulation.shocks().map(Shocks::paces).orElse(List.of()).stream()
                        .map(this::summed)
                        .toList());
    }

    /** An expression with its means, integrals and point values as sums over this grid. */
    public Expr summed(Expr expr) {
        return functions.summed(expr, term -> averaging.overVolumes(features.withBoxesForDeltas(term)), sums);
    }

    private boolean captures(int axis) {
        return formulation.shocks().filter(shocks -> shocks.actsAlong(axis)).isPresent();
    }

    private WallFluxes wallFluxes(
            List<Expr> equations, List<Condition> conditions, BiPredicate<Integer, Integer> wanted) {
        return new WallFluxes(
                part,
                IntStream.range(0, equations.size())
                        .mapToObj(c -> FluxForm.of(equations.get(c), c, axis -> wanted.test(c, axis)))
                        .toList(),
                conditions);
    }

    /** In u_t = dx(k*u_x)/C, it is C that must be averaged, and not its reciprocal. */
    private FluxForm withSmoothOuterFactor(FluxForm form) {
        return form.terms().values().stream()
                .map(term -> Product.of(term.outer()).part(features::areIn))
                .filter(outer -> !outer.isNumber() && outer.factors().stream().allMatch(part::isNonzero))
                .findFirst()
                .map(outer -> form.over(outer.expr()))
                .orElse(form);
    }

    private Expr averaged(int component, List<Differencing> rules) {
        FluxForm form = forms.get(component);
        Expr rest = Graphs.substitute(form.rest(), Divergence.class, term -> {
            if (captures(term.axis())) {
                Divergence open = term;
                for (int end = 0; end < 2 && !grid.axis(term.axis()).periodic(); end++) {
                    open = open.withWall(end, Side.of(term.axis(), end).restrict(term.flux(), grid));
                }
                return averaged(component, Derivatives.partial(form.rest(), term), open)
                        .expr();
            }
            if (rules.get(term.axis()).hasCuts()
                    || (rules.get(term.axis()).isBalanced() && FluxForm.order(term.flux(), term.axis()) > 0)) {
                return averaged(component, Expr.ONE, term).expr();
            }
            return Calculus.isPlain(term) && !features.areIn(term.flux())
                    ? Calculus.expand(term.expr())
                    : withPotential(term).expr();
        });
        Expr sum = averaging.overVolumes(rest);
        for (FluxForm.Term term : form.terms().values()) {
            sum = sum.plus(averaging
                    .atNodes(term.outer())
                    .times(
                            grid.isSpectral()
                                    ? collocated(term.divergence())
                                    : averaged(component, term.outer(), term.divergence())
                                            .expr()));
        }
        return sum;
    }

    /** On Chebyshev points, the derivatives sum to the fluxes at the two end nodes. A term at each puts the wall's in that one's place. */
    private Expr collocated(Divergence term) {
        Divergence inside = new Divergence(term.axis(), term.flux());
        Expr sum = Calculus.isPlain(inside) ? Calculus.expand(inside.expr()) : inside.expr();
        for (Map.Entry<Integer, Expr> wall : term.walls().entrySet()) {
            Side side = Side.of(term.axis(), wall.getKey());
            double[] weights = new double[grid.axis(term.axis()).size()];
            weights[side.position(grid, 0)] =
                    side.inward() / volumes.get(term.axis()).size(side.position(grid, 0));
            Expr weight = Tabulated.along(term.axis(), weights).expr();
            sum = sum.plus(weight.select(
                    weight.times(term.flux().minus(onWall(side).overVolumes(wall.getValue()))), Expr.ZERO));
        }
        return sum;
    }

    private Divergence withPotential(Divergence term) {
        return formulation
                .kirchhoff()
                .map(transform -> term.withFlux(transform.flux(term)))
                .orElse(term);
    }

    private Divergence averaged(int component, Expr outer, Divergence written) {
        Divergence term = formulation
                .shocks()
                .map(shocks -> shocks.captured(component, outer, written))
                .orElse(written);
        Map<Integer, Expr> walls = new TreeMap<>(term.walls());
        walls.replaceAll((end, flux) -> onWall(Side.of(term.axis(), end)).overVolumes(flux));
        return withPotential(new Divergence(term.axis(), averaging.throughFaces(term), walls));
    }

    /** A condition that changes its kind along a side has no mean, so only its data are averaged, and only if it has one kind. */
    private Condition averaged(Condition condition) {
        Expr residual = condition.side().restrict(condition.residual(), grid);
        Expr data = Terms.sources(residual);
        Expr mean = onWall(condition.side()).atNodes(data);
        boolean sampled = mean.equals(data) || features.areIn(Terms.withoutSources(residual));
        return sampled
                ? condition
                : condition.withResidual(Terms.withoutSources(residual).plus(mean));
    }

    private Averaging onWall(Side side) {
        return averaging.onWall(side.axis(), side.coordinate(grid));
    }

    private OptionalDouble upperShare(int component, int axis, int cell, double[] point) {
        return forms.get(component)
                .along(axis)
                .map(term -> averaging.upperShare(term.divergence(), cell, point))
                .orElse(OptionalDouble.empty());
    }

    public Model model() {
        return model;
    }

    /** See {@link PrincipalPart#leastStiffness}. */
    public double leastStiffness() {
        return part.leastStiffness();
    }

    /** What a component with no name equals. */
    public Expr stored(int component) {
        return formulation
                .storage()
                .quantities()
                .get(component - model.unknowns().named());
    }

    public Drivers drivers() {
        return drivers;
    }

    public GridFunctions functions() {
        return functions;
    }

    /**
     * The initial values of all components. Those whose function has features are means that hold the total. {@code starts} has
     * those of the named components, or 0 for one that is given by its values.
     */
    public double[] start(List<Expr> starts) {
        double[] state = formulation.state();
        IntStream.range(0, starts.size()).forEach(c -> averageStart(c, starts.get(c), state));
        List<Expr> quantities = formulation.storage().quantities();
        double[] whole = formulation.storage().complete(state, part.start());
        for (int k = 0; k < quantities.size(); k++) {
            if (Calculus.jets(quantities.get(k)).stream()
                    .allMatch(jet -> !starts.get(jet.component()).is(0) || part.isZero(jet))) {
                averageStart(
                        starts.size() + k,
                        Coordinate.T.fix(Calculus.at(quantities.get(k), starts::get), part.start()),
                        whole);
            }
        }
        return whole;
    }

    private void averageStart(int component, Expr function, double[] state) {
        if (!features.areIn(function)) {
            return;
        }
        Expr mass = part.frozen(Derivatives.partial(
                formulation.storage().byChainRule(forms.get(component).rest()), Jet.rateOf(component)));
        Expr capacity = features.areIn(mass) ? mass : Expr.ONE;
        Evaluator mean =
                new Evaluator(averaging.overVolumes(capacity.times(function)).over(averaging.overVolumes(capacity)));
        for (int place = 0; place < grid.block().length(); place++) {
            int at = grid.indexAt(place);
            double value = mean.at(symbol -> grid.known(symbol, at, 0));
            if (Double.isFinite(value)) {
                state[grid.block().inComponent(place, component)] = value;
            }
        }
    }
}
