package org.molten.discretizations.boundary;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Nested;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Moves the conditions of an unknown of fourth order into the fluxes at the walls. */
final class FourthOrderWalls {
    private final WallFluxes walls;

    /** For a component of fourth order along an axis, its second derivative with the given slopes at the walls. */
    private final Map<Jet, Divergence> curvatures = new LinkedHashMap<>();

    FourthOrderWalls(WallFluxes walls) {
        this.walls = walls;
    }

    /** With u_x and u_xxx given at both ends, u_xx becomes a field with the first as its wall flux, and the flux has the second. */
    void absorb(int axis, int component) {
        Optional<FluxForm.Term> term = walls.equations.get(component).along(axis);
        if (term.isEmpty()
                || walls.part.grid().axis(axis).periodic()
                || walls.part.grid().isSpectral()
                || !walls.hasOrder(component, axis, 4)) {
            return;
        }
        Jet own = Jet.of(component);
        Divergence curvature = new Divergence(axis, own.along(axis, 1).expr());
        Map<Side, Expr> fluxes = new EnumMap<>(Side.class);
        for (Side side : List.of(Side.of(axis, 0), Side.of(axis, 1))) {
            List<Expr> given = walls.on(side)
                    .filter(condition -> condition.component() == component)
                    .sorted(Comparator.comparingInt(Condition::depth))
                    .map(Condition::residual)
                    .toList();
            Predicate<Expr> nonzero = divisor -> walls.part.isNonzeroOn(side, divisor);
            Optional<Expr> slope = given.size() != 2 || !walls.part.holdsOn(side, component)
                    ? Optional.empty()
                    : Elimination.of(given.get(0), own.along(axis, 1))
                            .flatMap(solved -> solved.from(own.along(axis, 1).expr(), nonzero))
                            .filter(value -> FluxForm.order(value, axis) == 0);
            Optional<Expr> flux = slope.flatMap(value -> Elimination.of(given.get(1), own.along(axis, 3))
                    .flatMap(solved -> solved.from(term.get().flux(), nonzero))
                    .filter(without -> !without.equals(term.get().flux()))
                    .map(without -> Graphs.substitute(
                            without,
                            Jet.class,
                            jet -> jet.component() == component && jet.order(axis) == 1
                                    ? Calculus.jetOf(value, jet.along(axis, -1))
                                    : jet.expr())));
            if (flux.isEmpty()) {
                return;
            }
            curvature = curvature.withWall(side.end(), side.restrict(slope.orElseThrow(), walls.part.grid()));
            fluxes.put(side, flux.get());
        }
        fluxes.forEach((side, flux) -> walls.setWall(component, side, flux));
        walls.conditions.removeIf(condition ->
                condition.component() == component && condition.side().axis() == axis);
        curvatures.put(own.along(axis, 2), curvature);
    }

    /** An expression with its second and higher derivatives taken from those fields. */
    Expr nested(Expr expr) {
        return Graphs.substitute(
                expr,
                Jet.class,
                jet -> curvatures.values().stream()
                        .filter(curvature -> curvature.equals(
                                        curvatures.get(Jet.of(jet.component()).along(curvature.axis(), 2)))
                                && jet.order(curvature.axis()) >= 2)
                        .findFirst()
                        .map(curvature -> new Nested(curvature.expr(), jet.along(curvature.axis(), -2)).expr())
                        .orElse(jet.expr()));
    }
}
