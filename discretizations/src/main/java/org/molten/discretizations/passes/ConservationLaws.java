package org.molten.discretizations.passes;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.analysis.Survey;
import org.molten.discretizations.analysis.Waves;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.ShockRule;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;

/** A problem as a system in its conserved quantities alone. One whose wave speeds are not real is refused. */
final class ConservationLaws {
    private static final String NO_FLUX =
            "this equation cannot be put in conservative form, so a shock in it would move at the wrong speed; write it for a conserved quantity, as in dt(rho*u) + dx(rho*u^2 + p) = 0";

    final Waves waves;
    private final Written system;
    private final boolean substituted;

    ConservationLaws(Written problem, Sampler sampler) {
        Optional<Substitution> change = Substitution.of(problem.equations());
        substituted = change.isPresent();
        system = change.map(found ->
                        problem.with(problem.unknowns(), found.equations()).eachCondition(found::apply))
                .orElse(problem);
        List<Expr> equations = system.equations();
        waves = Waves.of(
                equations,
                IntStream.range(0, equations.size())
                        .mapToObj(c -> Derivatives.partial(
                                substituted
                                        ? equations.get(c)
                                        : problem.unknowns().byChainRule(equations.get(c)),
                                Jet.rateOf(c)))
                        .toList(),
                new Survey(sampler, system));
        Optional<String> place = substituted ? waves.notHyperbolic() : Optional.empty();
        if (place.isPresent()) {
            throw problem.error(
                    0,
                    "the system is not hyperbolic" + place.get()
                            + ": its wave speeds are not real, so the shortest waves grow without bound; check the signs of the fluxes, and that pressures and densities are positive");
        }
    }

    /** What the rule expects, as far as the system can be captured. */
    Choice expectation(Consumer<String> warnings) {
        if (!waves.areEvolving(system.unknowns().named(), substituted)) {
            return ShockRule.SHOCKS.is(false, "an equation is a constraint, or has a third or fourth derivative");
        }
        Choice expected = ShockRule.expected(waves.families());
        for (int c = 0; expected.value().equals(true) && c < system.equations().size(); c++) {
            if (new ConservativeForm(waves).of(c).isEmpty()) {
                warnings.accept(system.error(c, NO_FLUX).getMessage()
                        + ", or set space.shocks = false if the solution stays smooth");
                return ShockRule.SHOCKS.is(
                        false,
                        "the equation of %s has no conservative form",
                        system.unknowns().nameOf(c));
            }
        }
        return expected;
    }

    Written conservative() {
        return system.with(
                system.unknowns(),
                IntStream.range(0, system.equations().size())
                        .mapToObj(c -> new ConservativeForm(waves).of(c).orElseThrow(() -> system.error(c, NO_FLUX)))
                        .toList());
    }
}
