package org.molten.discretizations.passes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.molten.discretizations.Problems.value;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.molten.discretizations.Problems;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.language.Captured;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Nested;
import org.molten.discretizations.language.Parameter;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Printer;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Text;
import org.molten.discretizations.problem.Binding;
import org.molten.discretizations.problem.FluxForm;
import org.molten.discretizations.problem.Written;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Each pass alone. Values are those of {@link Problems#value}. */
class PassesTest {
    private static Written insulated(String equation, String start) {
        return Problems.written(equation, start, "u_x = 0", "u_x = 0");
    }

    private static Divergence flux(Expr equation) {
        return Graphs.symbols(equation, Divergence.class).get(0);
    }

    @Test
    void storageIntegratesACapacityOnlyIfAsked() {
        Written problem = insulated("3*u^2*u_t = u_xx", "1 + x");
        assertThat(Storage.apply(problem, List.of(), Problems.survey(problem))
                        .unknowns()
                        .stores())
                .isEmpty();
        Written stored = Storage.apply(problem, List.of("u"), Problems.survey(problem));
        assertThat(value(stored.unknowns().stores().get(0).quantity())).isCloseTo(8, within(1e-12));
        assertThat(stored.unknowns().stores().get(0).scale()).isCloseTo(7, within(1e-12));
        assertThat(value(stored.unknowns().byChainRule(stored.equations().get(0))))
                .isCloseTo(value(problem.equations().get(0)), within(1e-11));
    }

    @Test
    void anIntegralWithNoClosedFormIsTabulated() {
        Expr integral = new Antiderivative(Jet.of(0), Problems.survey(insulated("u_t = 0", "x")))
                .of(Problems.expr("exp(u)"))
                .orElseThrow();
        assertThat(value(integral)).isCloseTo(Math.exp(2) - 1, within(1e-6));
    }

    @Test
    void kirchhoffTakesTheSlopeOfThePotential() {
        Written problem = insulated("u_t = dx(u^2*u_x)", "x");
        Nested slope = Graphs.symbols(
                        flux(new Kirchhoff(List.of(0), Problems.survey(problem))
                                        .apply(problem.equations().get(0)))
                                .flux(),
                        Nested.class)
                .get(0);
        assertThat(value(slope.field())).isCloseTo(8.0 / 3, within(1e-12));
    }

    @Test
    void substitutionRemovesWhatAConstraintGives() {
        Written problem = Problems.written("u_t + v_x = 0; v = u^2", "0; 0", "", "");
        assertThat(value(Substitution.of(problem.equations())
                        .orElseThrow()
                        .equations()
                        .get(0)))
                .isEqualTo(11 + 2 * 2 * 5);
        assertThat(Substitution.of(Problems.written("u_t + v_x = 0; v_x = u", "0; 0", "", "")
                        .equations()))
                .isEmpty();
    }

    @Test
    void transportBecomesAFluxThatIsSplitAndLimitsTheStep() {
        Written problem = Problems.written("u_t + u*u_x = 0", "x", "", "");
        ConservationLaws laws = new ConservationLaws(problem, Problems.sampler(problem));
        Expr equation = laws.conservative().equations().get(0);
        assertThat(value(flux(equation).flux())).isCloseTo(2, within(1e-12));
        FluxForm split = new ShockCapturing(laws.waves).apply(0, FluxForm.of(equation, 0, axis -> true));
        assertThat(value(Graphs.symbols(flux(split.expr()).flux(), Captured.class)
                        .get(0)
                        .speed()
                        .bound()))
                .isBetween(2.0, 2.5);
    }

    @Test
    void aSystemWithNoFluxIsNotCaptured() {
        Written problem = Problems.written("u_t + v*u_x = 0; v_t + v*v_x = 0", "x; if(x < 0.5, 2, 1)", "", "");
        List<String> warnings = new ArrayList<>();
        assertThat(new ConservationLaws(problem, Problems.sampler(problem))
                        .expectation(warnings::add)
                        .value())
                .isEqualTo(false);
        assertThat(warnings).singleElement().asString().contains("conservative form");
    }

    /** The slowest mode of 3·u_xx decays at 3π². */
    @Test
    void pseudoTimeDampsTheSlowestModeAtTheRateOne() {
        Written problem = insulated("-3*u_xx + u^3 = 1", "1");
        Sampler data = Problems.sampler(problem);
        assertThat(value(Derivatives.partial(
                        PseudoTime.apply(problem, data.grid(), data.initial())
                                .equations()
                                .get(0),
                        Jet.rateOf(0))))
                .isCloseTo(3 * Math.PI * Math.PI, within(1e-12));
    }

    @Test
    void aFaceHasTheHarmonicMeanOfItsCell() {
        Discretisation space = Problems.discretised(insulated("u_t = dx(if(x < 0.305, 1, 3)*u_x)", "0"));
        Expr conductivity = Derivatives.partial(
                flux(space.model().equations().get(0)).flux(), Jet.of(0).along(0, 1));
        assertThat(new Evaluator(conductivity).at(symbol -> space.model().grid().known(symbol, 15, 0)))
                .isCloseTo(-1 / (0.25 + 0.75 / 3), within(1e-9));
        assertThat(space.model().structure().jumps()).containsExactly(true, false, false);
    }

    @Test
    void aStartThinnerThanACellKeepsItsTotal() {
        Discretisation space = Problems.discretised(insulated("u_t = u_xx", "if(abs(x - 0.31) < 0.001, 500, 0)"));
        assertThat(space.functions().integral(space.initial(), 0)).isCloseTo(1, within(1e-9));
    }

    @Test
    void eachFormPrints() {
        Discretisation space = Problems.discretised(Problems.written("u_t = u_xx", "0", "u_x = 1", "u = 0"));
        assertThat(new Printer(c -> "u", Geometry.cartesian(1))
                        .text(space.forms().get("flux form").get(0)))
                .isEqualTo("u_t + dx(-1; -u_x)");
    }

    @Test
    void onlyANumberThatShapesNothingGoesLive() {
        Scope scope = Problems.scope();
        Position place = Position.of("test");
        scope.define(Map.of("a", new Text("0.5", place), "power", new Text("2", place)), Set.of("a", "power"));
        Expr source = scope.expression(new Text("if(x < a, power, 0)", place)).re();
        Binding first = Binding.first(Graphs.symbols(source, Parameter.class));
        assertThat(first.apply(source)).isEqualTo(Problems.expr("if(x < 0.5, 2, 0)"));
        Binding later = first.after(first.values(), List.of(source));
        assertThat(List.of(later.follow(new double[] {0.5, 3}), later.follow(new double[] {0.6, 2})))
                .containsExactly(true, false);
    }
}
