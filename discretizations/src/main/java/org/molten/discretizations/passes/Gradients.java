package org.molten.discretizations.passes;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Flux;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Unknowns;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.Product;

/**
 * Takes slopes from fluxes where a conductivity k jumps. There the flux F = k·u_x + b is continuous and the slope is not, so u_x means (F - b)/k
 * on either side. That holds across flat layers. Where k varies along other axes too, only k·u_x and k·u_x² are taken from the faces, since those keep the totals.
 */
final class Gradients {
    /** A component's slope along an axis, and the factors of its conductivity that have features. {@code across} is the flux as the scheme has it. */
    private record Inclusion(Jet slope, Product conductivity, Divergence across) {}

    private final Map<Jet, Expr> layered = new LinkedHashMap<>();
    private final List<Inclusion> inclusions = new ArrayList<>();
    private final int parts;

    /** {@code scheme} gives a flux as it is discretised. */
    Gradients(List<FluxForm> forms, Unknowns unknowns, Features features, UnaryOperator<Divergence> scheme) {
        parts = unknowns.parts();
        for (int first = 0; first < unknowns.named(); first += parts) {
            for (int axis : forms.get(first).terms().keySet()) {
                List<Jet> slopes = IntStream.range(first, first + parts)
                        .mapToObj(c -> Jet.of(c).along(axis, 1))
                        .toList();
                List<Expr> fluxes = slopes.stream()
                        .flatMap(slope -> forms.get(slope.component()).along(axis).stream())
                        .map(FluxForm.Term::flux)
                        .toList();
                if (fluxes.size() == parts && fluxes.stream().allMatch(flux -> isFickian(flux, slopes, axis))) {
                    recover(slopes, fluxes, axis, features, scheme);
                }
            }
        }
    }

    private static boolean isFickian(Expr flux, List<Jet> slopes, int axis) {
        return FluxForm.order(flux, axis) == 1
                && slopes.stream()
                        .allMatch(slope -> Derivatives.isLinear(flux, slope)
                                && Calculus.jets(Derivatives.partial(flux, slope)).stream()
                                        .allMatch(Jet::isValue));
    }

    private void recover(
            List<Jet> slopes, List<Expr> fluxes, int axis, Features features, UnaryOperator<Divergence> scheme) {
        int axes = fluxes.stream()
                .flatMap(flux -> slopes.stream().map(slope -> Derivatives.partial(flux, slope)))
                .mapToInt(features::axesOf)
                .reduce(0, (a, b) -> a | b);
        Map<Expr, Expr> still = slopes.stream().collect(Collectors.toMap(Jet::expr, slope -> Expr.ZERO));
        List<Expr> carried = new ArrayList<>();
        for (Expr flux : fluxes) {
            // A smooth b is continuous by itself, and if it is large, taking it off again would cost digits.
            Expr other = Graphs.replace(flux, still);
            Expr conducted = Expr.sum(slopes.stream()
                    .map(slope -> Derivatives.partial(flux, slope).times(slope.expr()))
                    .toList());
            carried.add(
                    axes != 1 << axis
                            ? Expr.ZERO
                            : features.touch(other)
                                    ? new Flux(scheme.apply(new Divergence(axis, flux)))
                                            .expr()
                                            .minus(other)
                                    : new Flux(scheme.apply(new Divergence(axis, conducted))).expr());
        }
        if (axes == 1 << axis && parts == 1) {
            Product conductivity = Product.of(Derivatives.partial(fluxes.get(0), slopes.get(0)));
            Product jumping = conductivity.part(features::touch);
            layered.put(
                    slopes.get(0),
                    reciprocal(jumping.expr())
                            .times(carried.get(0)
                                    .times(reciprocal(conductivity.over(jumping).expr()))));
        } else if (axes == 1 << axis) {
            // The two columns of a complex factor are orthogonal.
            for (Jet slope : slopes) {
                List<Expr> column = fluxes.stream()
                        .map(flux -> Derivatives.partial(flux, slope))
                        .toList();
                Expr inverse =
                        reciprocal(column.get(0).square().plus(column.get(1).square()));
                layered.put(
                        slope,
                        column.get(0)
                                .times(inverse)
                                .times(carried.get(0))
                                .plus(column.get(1).times(inverse).times(carried.get(1))));
            }
        } else if ((axes & 1 << axis) != 0 && parts == 1) {
            Product jumping = Product.of(Derivatives.partial(fluxes.get(0), slopes.get(0)))
                    .part(features::touch);
            inclusions.add(new Inclusion(
                    slopes.get(0),
                    jumping,
                    scheme.apply(new Divergence(
                            axis, jumping.expr().times(slopes.get(0).expr())))));
        }
    }

    /** Nothing flows in an insulator, so its slope counts as 0. */
    private static Expr reciprocal(Expr conductivity) {
        return conductivity.select(Expr.ONE.over(conductivity), Expr.ZERO);
    }

    /** An equation's sources, and the slopes of other unknowns in its fluxes. Its own transport keeps its stencils. */
    FluxForm apply(int component, FluxForm equation) {
        Predicate<Jet> foreign = slope -> slope.component() / parts != component / parts;
        UnaryOperator<Divergence> inFlux = term -> term.withFlux(apply(term.flux(), foreign));
        Expr rest =
                apply(equation.rest(), slope -> foreign.test(slope) || !Derivatives.isLinear(equation.rest(), slope));
        return layered.isEmpty() && inclusions.isEmpty()
                ? equation
                : new FluxForm(
                        equation.each(inFlux).terms(),
                        Graphs.substitute(
                                rest,
                                Divergence.class,
                                term -> inFlux.apply(term).expr()));
    }

    Expr apply(Expr expr, Predicate<Jet> wanted) {
        Expr result = expr;
        for (Inclusion inclusion : inclusions) {
            result = wanted.test(inclusion.slope) ? fromFaces(result, inclusion) : result;
        }
        return layered.isEmpty()
                ? result
                : Graphs.substitute(
                        result,
                        Jet.class,
                        jet -> layered.containsKey(jet) && wanted.test(jet) ? layered.get(jet) : jet.expr());
    }

    /** Replaces k·u_x and k·u_x², with a factor distributed over a sum where that brings the two together. */
    private static Expr fromFaces(Expr expr, Inclusion inclusion) {
        Expr slope = inclusion.slope.expr();
        if (!Graphs.contains(expr, slope)
                || !Graphs.contains(
                        expr,
                        inclusion.conductivity.factors().stream().findFirst().orElse(slope))) {
            return expr;
        }
        Product whole = Product.of(expr);
        Product rest = whole.over(inclusion.conductivity);
        if (rest.factors().size()
                        + rest.divisors().size()
                        + inclusion.conductivity.factors().size()
                        + inclusion.conductivity.divisors().size()
                != whole.factors().size() + whole.divisors().size()) {
            return expr.with(expr.operands().stream()
                    .map(operand -> fromFaces(operand, inclusion))
                    .toList());
        }
        List<Expr> sloped = rest.factors().stream()
                .filter(factor -> Graphs.contains(factor, slope))
                .toList();
        Expr others = rest.part(factor -> !sloped.contains(factor)).expr().times(rest.number());
        if (!sloped.isEmpty() && sloped.size() <= 2 && sloped.stream().allMatch(slope::equals)) {
            return others.times(new Flux(inclusion.across.withFlux(
                            inclusion.across.flux().times(sloped.size() == 2 ? slope : Expr.ONE)))
                    .expr());
        }
        if (sloped.size() == 1 && (sloped.get(0).op() == Op.ADD || sloped.get(0).op() == Op.SUBTRACT)) {
            return sloped.get(0)
                    .with(sloped.get(0).operands().stream()
                            .map(term -> fromFaces(
                                    others.times(inclusion.conductivity.expr()).times(term), inclusion))
                            .toList());
        }
        return expr;
    }
}
