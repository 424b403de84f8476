package org.molten.discretizations.boundary;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.FluxForm;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Two free edges of a plate leave the twist w = x·y open: Kirchhoff's corner force, which is in proportion to w_xy, must vanish where they meet.
 * It takes the corner's entry of the {@code row} that gives the moment on a side across x.
 */
record FreeCorners(Condition row, List<Condition> rows, Grid grid) {
    /** The row with w_xy = 0 at each free corner. */
    Condition untwisted() {
        return atCorners(other -> jet(1, 1).expr());
    }

    /**
     * The solution is singular at the corner, so w_xy = 0 there converges only as h^0.7. In a steady plate of constant rigidity, the force is found from the weak form instead.
     * Preconditioners leave sums out, and so see w_xy alone.
     */
    Condition balanced(Expr equation, Consumer<String> warnings) {
        if (Calculus.jets(equation).stream().anyMatch(Jet::rate)
                || Stream.of(jet(4, 0), jet(2, 2), jet(0, 4))
                        .anyMatch(jet -> !Derivatives.partial(equation, jet).isConstant())) {
            if (!untwisted().residual().equals(row.residual())) {
                warnings.accept(
                        "at a free corner of a plate that moves or varies in rigidity, the error falls only as h^0.7, and may be several per cent; compare two grids");
            }
            return untwisted();
        }
        return atCorners(other -> jet(1, 1)
                .expr()
                .plus(force(equation, other))
                .minus(new Measure(
                                Measure.Kind.PROBE,
                                jet(1, 1).expr(),
                                List.of(row.side().coordinate(grid), other.coordinate(grid)),
                                null)
                        .expr()));
    }

    private Condition atCorners(Function<Side, Expr> twist) {
        Expr residual = row.residual();
        for (Side other : grid.dimensions() == 2 && row.side().axis() == 0 && row.depth() == 0 && isFree(row.side())
                ? List.of(Side.BOTTOM, Side.TOP)
                : List.<Side>of()) {
            residual = isFree(other)
                    ? other.indicator(grid)
                            .select(
                                    Derivatives.partial(row.residual(), jet(2, 0))
                                            .times(twist.apply(other)),
                                    residual)
                    : residual;
        }
        return row.withResidual(residual);
    }

    private Jet jet(int x, int y) {
        return Jet.of(row.component()).along(0, x).along(1, y);
    }

    /** A derivative across a side and along it. */
    private Jet jet(Side side, int across, int along) {
        return side.axis() == 0 ? jet(across, along) : jet(along, across);
    }

    private Optional<Expr> condition(Side side, int order) {
        return rows.stream()
                .filter(each -> each.side() == side && each.component() == row.component())
                .map(Condition::residual)
                .filter(residual -> FluxForm.order(residual, side.axis()) == order)
                .findFirst();
    }

    private boolean isFree(Side side) {
        return condition(side, 2).isPresent()
                && condition(side, 3)
                        .filter(shear -> Calculus.jets(shear).contains(jet(side, 1, 2)))
                        .isPresent();
    }

    /**
     * The equation is M_x,xx + M_y,yy + T·w_xxyy + rest. Times ψ = (ξ·η)², with ξ and η the distances from the opposite sides, and integrated by parts, it leaves
     * ∫ M_x·ψ_xx + M_y·ψ_yy + T·w_xy·ψ_xy + rest·ψ, and the loads ∮ V·ψ - M·ψ_n on the two edges. Their sum is the corner force, and is returned as a twist.
     */
    private Expr force(Expr equation, Side other) {
        List<Side> sides = List.of(row.side(), other);
        Expr test = sides.stream()
                .map(side -> Coordinate.axis(side.axis())
                        .expr()
                        .minus(Expr.of(side.opposite().coordinate(grid)))
                        .times(1 / grid.axis(side.axis()).length())
                        .square())
                .reduce(Expr.ONE, Expr::times);
        Expr twisting = Derivatives.partial(equation, jet(2, 2));
        Expr inside = without(equation, jet(4, 0), jet(2, 2), jet(0, 4)).times(test);
        Expr edges = Expr.ZERO;
        for (Side side : sides) {
            Expr rigidity = Derivatives.partial(equation, jet(side, 4, 0));
            Expr moment = scaled(condition(side, 2).orElseThrow(), jet(side, 2, 0), rigidity);
            Expr shear = scaled(condition(side, 3).orElseThrow(), jet(side, 3, 0), rigidity);
            Expr applied = without(moment, jet(side, 2, 0), jet(side, 0, 2));
            Expr poisson = Derivatives.partial(moment, jet(side, 0, 2));
            twisting = twisting.minus(poisson);
            inside = inside.plus(rigidity.times(jet(side, 2, 0).expr())
                    .plus(poisson.times(jet(side, 0, 2).expr()))
                    .times(Calculus.jetOf(test, jet(side, 2, 0))));
            Expr load = without(shear, jet(side, 3, 0), jet(side, 1, 2))
                    .times(test)
                    .minus(applied.times(Calculus.jetOf(test, jet(side, 1, 0))));
            edges = edges.plus(
                    load.is(0)
                            ? load
                            : new Measure(Measure.Kind.INTEGRAL, load, List.of(), side)
                                    .expr()
                                    .times(side.inward()));
        }
        inside = inside.plus(twisting.times(jet(1, 1).expr()).times(Calculus.jetOf(test, jet(1, 1))));
        return new Measure(Measure.Kind.INTEGRAL, inside, List.of(), null)
                .expr()
                .plus(edges)
                .over(twisting)
                .times(row.side().inward() * other.inward());
    }

    private static Expr scaled(Expr residual, Jet leading, Expr coefficient) {
        return residual.times(coefficient.over(Derivatives.partial(residual, leading)));
    }

    private static Expr without(Expr expr, Jet... jets) {
        return Graphs.replace(expr, Stream.of(jets).collect(Collectors.toMap(Jet::expr, jet -> Expr.ZERO)));
    }
}
