package org.molten.discretizations.passes;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Linearity;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.Product;

/** Integrates an expression by one component's value, for fixed coordinates and other components. */
final class Antiderivative {
    /** Exact up to degree 7. */
    private static final GaussIntegrator GAUSS = new GaussIntegratorFactory().legendre(4);

    private static final int HIGHEST_DEGREE = 7;

    private final Jet variable;
    private final Survey survey;

    Antiderivative(Jet variable, Survey survey) {
        this.variable = variable;
        this.survey = survey;
    }

    /** Nothing, unless the expression is a sum of functions of the value alone, with factors that are free of it. */
    Optional<Expr> of(Expr expr) {
        if (!Graphs.contains(expr, variable.expr())) {
            return Optional.of(expr.times(variable.expr()));
        }
        if (Linearity.degree(expr, variable) <= HIGHEST_DEGREE) {
            return Optional.of(alongRay(Map.of(variable, expr)));
        }
        if (expr.op() == Op.SELECT && !Graphs.contains(expr.operand(0), variable.expr())) {
            return of(expr.operand(1))
                    .flatMap(
                            yes -> of(expr.operand(2)).map(no -> expr.operand(0).select(yes, no)));
        }
        if (!isAlone(expr) && (expr.op() == Op.ADD || expr.op() == Op.SUBTRACT)) {
            return of(expr.operand(0))
                    .flatMap(first -> of(expr.operand(1)).map(second -> expr.with(List.of(first, second))));
        }
        Product whole = Product.of(expr);
        Product varying = whole.part(factor -> Graphs.contains(factor, variable.expr()));
        Expr function = varying.expr();
        Optional<Expr> integral = isAlone(function)
                ? Optional.of(ofFunction(varying))
                : function.equals(expr) || varying.factors().size() != 1 ? Optional.empty() : of(function);
        return integral.map(whole.over(varying).expr()::times);
    }

    private boolean isAlone(Expr expr) {
        return Graphs.symbols(expr, Object.class).equals(List.of(variable));
    }

    /** A power is continued oddly below zero, where rounding may put a front's foot. */
    private Expr ofFunction(Product function) {
        double power = 1
                + function.factors().stream().mapToDouble(this::exponent).sum()
                - function.divisors().stream().mapToDouble(this::exponent).sum();
        Expr value = variable.expr();
        if (power == 0) {
            return value.abs().map(Op.LOG);
        }
        return Double.isNaN(power)
                ? new IntegralTable(
                                function.expr(), survey.range(variable.component()), survey.scale(variable.component()))
                        .at(value)
                : value.times(value.abs().pow(Expr.of(power - 1))).times(1 / power);
    }

    private double exponent(Expr factor) {
        if (factor.equals(variable.expr()) || factor.equals(variable.expr().map(Op.SQRT))) {
            return factor.op() == Op.SQRT ? 0.5 : 1;
        }
        return factor.op() == Op.POW
                        && factor.operand(0).equals(variable.expr())
                        && factor.operand(1).isConstant()
                ? factor.operand(1).value()
                : Double.NaN;
    }

    /** The integral of Σ slope·d(value) on the line from zero. It is the slopes' potential, if they are polynomials and have one. */
    static Expr alongRay(Map<Jet, Expr> slopes) {
        Expr work = Expr.sum(slopes.entrySet().stream()
                .map(slope -> slope.getValue().times(Expr.leaf(List.of(slope.getKey()))))
                .toList());
        return Expr.sum(IntStream.range(0, GAUSS.getNumberOfPoints())
                .mapToObj(k -> Graphs.substitute(
                                work,
                                Object.class,
                                symbol -> symbol instanceof List<?> direction
                                        ? Expr.leaf(direction.get(0))
                                        : Expr.leaf(symbol)
                                                .times(
                                                        symbol instanceof Jet jet && slopes.containsKey(jet)
                                                                ? (1 + GAUSS.getPoint(k)) / 2
                                                                : 1))
                        .times(GAUSS.getWeight(k) / 2))
                .toList());
    }
}
