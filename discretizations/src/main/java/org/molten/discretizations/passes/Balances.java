package org.molten.discretizations.passes;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.molten.discretizations.analysis.PrincipalPart;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Terms;
import org.molten.discretizations.subgrid.Averaging;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Product;

/** Turns equations in flux form into balances of control volumes, with whatever is finer than a cell averaged. */
final class Balances {
    final Averaging averaging;
    final List<FluxForm> forms;
    private final PrincipalPart part;
    private final Grid grid;
    private final Features features;
    private final Stencils stencils;

    Balances(List<FluxForm> equations, PrincipalPart part, Features features, Stencils stencils) {
        this.part = part;
        this.features = features;
        this.stencils = stencils;
        grid = part.grid();
        forms = equations.stream().map(this::withSmoothOuterFactor).toList();
        averaging = Averaging.of(
                features,
                stencils.volumes(),
                forms.stream()
                        .flatMap(form -> form.terms().values().stream())
                        .map(FluxForm.Term::divergence)
                        .toList(),
                part.sampler()::frozen);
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
        return Calculus.isPlain(term) && !features.areIn(term.flux()) ? Calculus.expand(term.expr()) : term.expr();
    }

    private Divergence averaged(Divergence term) {
        Map<Integer, Expr> walls = new TreeMap<>(term.walls());
        walls.replaceAll((end, flux) -> onWall(Side.of(term.axis(), end)).overVolumes(flux));
        return new Divergence(term.axis(), averaging.throughFaces(term), walls);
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
        return forms.get(component)
                .along(axis)
                .map(term -> averaging.upperShare(term.divergence(), cell, point))
                .orElse(OptionalDouble.empty());
    }
}
