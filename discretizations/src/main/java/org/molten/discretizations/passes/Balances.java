package org.molten.discretizations.passes;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Terms;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.subgrid.Averaging;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/** Turns equations in flux form into balances of control volumes, with whatever is finer than a cell averaged. */
final class Balances {
    final Averaging averaging;
    final Gradients gradients;

    /** The equations before and after their slopes are taken from fluxes. */
    final List<FluxForm> written;

    final List<FluxForm> forms;
    private final Unknowns unknowns;
    private final PrincipalPart part;
    private final Grid grid;
    final Features features;
    private final Stencils stencils;

    Balances(
            List<FluxForm> equations,
            PrincipalPart part,
            Features features,
            Stencils stencils,
            Unknowns unknowns,
            Kirchhoff kirchhoff) {
        this.unknowns = unknowns;
        this.part = part;
        this.features = features;
        this.stencils = stencils;
        grid = part.grid();
        written = equations.stream().map(this::withSmoothOuterFactor).toList();
        averaging = Averaging.of(
                features,
                stencils.volumes(),
                written.stream()
                        .flatMap(form -> form.terms().values().stream())
                        .map(FluxForm.Term::divergence)
                        .toList(),
                part.sampler()::frozen,
                unknowns.complex());
        gradients = new Gradients(
                grid.isSpectral() ? Collections.nCopies(written.size(), new FluxForm(Map.of(), Expr.ZERO)) : written,
                unknowns,
                features,
                term -> kirchhoff.apply(averaged(term)));
        forms = IntStream.range(0, written.size())
                .mapToObj(c -> gradients.apply(c, written.get(c)))
                .toList();
    }

    Expr averaged(FluxForm form) {
        Expr sum = averaging.overVolumes(Graphs.substitute(form.rest(), Divergence.class, this::ungathered));
        for (FluxForm.Term term : form.terms().values()) {
            sum = sum.plus(averaging
                    .atNodes(term.outer())
                    .times(
                            grid.isSpectral()
                                    ? collocated(term.divergence())
                                    : averaged(term.divergence()).expr()));
        }
        return sum;
    }

    /** A divergence that is not part of its axis's one flux needs faces only where stencils could not take it. */
    private Expr ungathered(Divergence term) {
        Differencing rule = stencils.rules().get(term.axis());
        if (rule.closure() == Differencing.Closure.CAPTURING
                || rule.hasCuts()
                || (rule.hasVolumes() && FluxForm.order(term.flux(), term.axis()) > 0)) {
            return averaged(term).expr();
        }
        return Calculus.isPlain(term) && !features.touch(term.flux()) ? Calculus.expand(term.expr()) : term.expr();
    }

    private Divergence averaged(Divergence term) {
        Map<Integer, Expr> walls = new TreeMap<>(term.walls());
        walls.replaceAll((end, flux) -> onWall(Side.of(term.axis(), end)).overVolumes(flux));
        return new Divergence(term.axis(), averaging.throughFaces(term), walls);
    }
    /** In u_t = dx(k*u_x)/C, it is C that must be averaged, and not its reciprocal. */
    private FluxForm withSmoothOuterFactor(FluxForm form) {
        return form.terms().values().stream()
                .map(term -> Product.of(term.outer()).part(features::touch))
                .filter(outer -> !outer.isNumber() && outer.factors().stream().allMatch(part::isNonzero))
                .findFirst()
                .map(outer -> form.over(outer.expr()))
                .orElse(form);
    }

    /** On Chebyshev points, the derivatives sum to the fluxes at the two end nodes. A term at each puts the wall's in that one's place. */
    private Expr collocated(Divergence term) {
        Divergence inside = new Divergence(term.axis(), term.flux());
        Expr sum = Calculus.isPlain(inside) ? Calculus.expand(inside.expr()) : inside.expr();
        for (Map.Entry<Integer, Expr> wall : term.walls().entrySet()) {
            Side side = Side.of(term.axis(), wall.getKey());
            double[] weights = new double[grid.axis(term.axis()).size()];
            weights[side.position(grid, 0)] =
                    side.inward() / stencils.volumes().get(term.axis()).size(side.position(grid, 0));
            Expr weight = Tabulated.along(term.axis(), weights).expr();
            sum = sum.plus(weight.select(
                    weight.times(term.flux().minus(onWall(side).overVolumes(wall.getValue()))), Expr.ZERO));
        }
        return sum;
    }

    /** A condition that changes its kind along a side has no mean, so only its data are averaged, and only if it has one kind. */
    Condition averaged(Condition condition) {
        Expr residual = condition.side().restrict(condition.residual(), grid);
        Expr data = Terms.sources(residual);
        Expr mean = onWall(condition.side()).atNodes(data);
        boolean sampled = mean.equals(data) || features.areIn(Terms.withoutSources(residual));
        return sampled
                ? condition
                : condition.withResidual(Terms.withoutSources(residual).plus(mean));
    }

    Averaging onWall(Side side) {
        return averaging.onWall(side.axis(), side.coordinate(grid));
    }

    OptionalDouble upperShare(int component, int axis, int cell, double[] point) {
        return written.get(component)
                .along(axis)
                .map(term -> averaging.upperShare(term.divergence(), cell, point))
                .orElse(OptionalDouble.empty());
    }

    /** The values at the nodes that hold a function's total, with a component's capacity as its weight. */
    Expr conserved(int component, Expr function) {
        if (!features.touch(function)) {
            return function;
        }
        Expr mass = part.sampler()
                .frozen(Derivatives.partial(
                        unknowns.byChainRule(written.get(component).rest()), Jet.rateOf(component)));
        Expr capacity = features.areIn(mass) ? mass : Expr.ONE;
        Expr weight = averaging.overVolumes(capacity);
        return weight.select(averaging.overVolumes(capacity.times(function)).over(weight), function);
    }
}
