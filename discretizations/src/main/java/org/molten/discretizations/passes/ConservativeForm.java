package org.molten.discretizations.passes;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.analysis.Transport;
import org.molten.discretizations.analysis.Waves;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Writes transport terms as divergences, so that a shock moves at the speed that conservation gives it. */
record ConservativeForm(List<Expr> equations, List<Expr> masses, List<Transport> transports, Survey survey) {
    ConservativeForm(Waves waves) {
        this(waves.equations(), waves.masses(), waves.transports(), waves.survey());
    }

    /** A component's equation in that form; or nothing, if its terms are the divergence of no flux. */
    Optional<Expr> of(int component) {
        Optional<Expr> equation = Optional.of(equations.get(component));
        for (Transport transport : transports) {
            if (transport.groupOf(component).isPresent()) {
                equation = equation.flatMap(written -> conservative(written, transport));
            }
        }
        return equation;
    }

    private Optional<Expr> conservative(Expr equation, Transport transport) {
        int axis = transport.axis;
        Predicate<Expr> nonlinear =
                expr -> Graphs.symbols(expr, Jet.class).stream().anyMatch(jet -> transport.evolves(jet.component()));
        Map<Jet, Expr> slopes = new LinkedHashMap<>();
        Map<Expr, Expr> removed = new HashMap<>();
        for (int j = 0; j < equations.size(); j++) {
            Jet slope = Jet.of(j).along(axis, 1);
            if (transport.evolves(j) && transport.isTransport(equation, slope)) {
                slopes.put(Jet.of(j), Derivatives.partial(equation, slope));
                removed.put(slope.expr(), Expr.ZERO);
            }
        }
        // A factor that varies with the solution, on a time derivative or a divergence, would spoil the jump
        // conditions.
        if (Graphs.symbols(equation, Object.class).stream()
                .filter(symbol -> symbol instanceof Jet jet
                        ? jet.rate()
                        : symbol instanceof Divergence term
                                && !Calculus.jets(transport.withoutSlopes(term.flux()))
                                        .isEmpty())
                .anyMatch(symbol -> nonlinear.test(Derivatives.partial(equation, symbol)))) {
            return Optional.empty();
        }
        Expr rest = Graphs.replace(equation, removed);
        if (slopes.values().stream().noneMatch(nonlinear)) {
            return Optional.of(slopes.entrySet().stream()
                    .map(slope -> slope.getValue()
                            .times(new Divergence(axis, slope.getKey().expr()).expr()))
                    .reduce(rest, Expr::plus));
        }
        return potential(slopes)
                .map(flux -> rest.plus(new Divergence(axis, flux).expr())
                        .minus(Derivatives.partial(flux, Coordinate.axis(axis))));
    }

    private Optional<Expr> potential(Map<Jet, Expr> slopes) {
        List<Expr> parts = slopes.entrySet().stream()
                .flatMap(slope -> new Antiderivative(slope.getKey(), survey).of(slope.getValue()).stream())
                .toList();
        return Stream.of(Expr.sum(parts), Antiderivative.alongRay(slopes))
                .filter(flux -> IntStream.range(0, equations.size())
                        .mapToObj(Jet::of)
                        .allMatch(jet -> {
                            Expr wanted = slopes.getOrDefault(jet, Expr.ZERO);
                            // Data at rest would hide a term, so the values are moved off them.
                            Expr misfit = Graphs.substitute(
                                    Derivatives.partial(flux, jet)
                                            .minus(wanted)
                                            .abs()
                                            .minus(wanted.abs().times(1e-6)),
                                    Jet.class,
                                    value -> value.expr().plus(Expr.of(0.01 * survey.scale(value.component()))));
                            return masses.get(jet.component()).is(0)
                                    || survey.values(misfit).getMax() <= 0;
                        }))
                .findFirst();
    }
}
