package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.molten.discretizations.choice.Choices;
import org.molten.solver.input.Settings;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;

/** Reports, and features in combination. */
class NumbersTest {
    private static final List<String> LONG = List.of(
            "numbers/free-corners",
            "numbers/layered-well",
            "numbers/saturated-top",
            "numbers/scanned-plate",
            "numbers/ring-torch",
            "numbers/stretched-torch",
            "numbers/holed-strip",
            "numbers/diode");

    static List<String> problems() throws IOException {
        return Expectations.folder("numbers").stream()
                .filter(name -> !LONG.contains(name))
                .toList();
    }

    static List<String> longProblems() {
        return LONG;
    }

    private static Verdict run(Settings problem, boolean estimate) {
        return Study.run(new Request(problem, Hardware.of("cpu"), estimate, Choices.NONE), run -> run);
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemsGiveTheirKnownValues(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("longProblems")
    void soDoTheLongOnes(String name) throws IOException {
        Expectations.check(name, Hardware.of("cpu"));
    }

    /** A force P at the free corner of a plate that rests on two edges twists it evenly: w = P·x·y/(2·D·(1 - ν)). */
    @Test
    void aFreeCornerBearsItsLoad() {
        assertThat(Fixtures.solve(Fixtures.file(
                                "numbers/free-corners",
                                "space.cells=16",
                                "boundary.left=['w = 0', 'w_xx = 0']",
                                "boundary.bottom=['w = 0', 'w_yy = 0']",
                                "equations=laplace(laplace(w)) = delta(x - 1)*delta(y - 1)"))
                        .last()
                        .at("w", 1, 1)[0])
                .isCloseTo(1 / 1.4, withinPercentage(0.5));
    }

    private static final Settings MODE = Fixtures.text("""
   equations = "u_t = u_xx"
   domain = { x = [0, "pi"], t = [0, 1] }
   initial.u = "sin(x)"
   boundary.all = "u = 0"
   space.cells = 40
   """);

    /** The field is right to 1e-6, but a quadrature on 40 cells cannot follow sin(60x). */
    @Test
    void aDoubtfulReportIsFlaggedThoughTheFieldIsSmooth() {
        Verdict verdict = run(Fixtures.with(MODE, "report.wiggle=integral(u*sin(60*x)^2*x^2*cos(19*x)^2)"), false);
        assertThat(verdict.resolved()).isFalse();
        assertThat(verdict.warnings()).singleElement().asString().contains("the report 'wiggle'");
    }

    @Test
    void aReportThatShouldBeZeroIsJudgedAgainstItsTerms() {
        assertThat(run(
                                Fixtures.with(
                                        MODE,
                                        "report.slope=u_x(pi/2)",
                                        "report.odd=integral(u*cos(x))",
                                        "report.error=max(abs(u - exp(-t)*sin(x)))",
                                        "report.net=integral(u_n, left) - integral(u_n, right)"),
                                true)
                        .warnings())
                .isEmpty();
    }

    /** The loss is -1/e at the end, and the peak has halved at t = log 2. */
    @Test
    void theEstimateCoversReportsAndTheStop() {
        Settings rough = Fixtures.with(MODE, "space.order=2", "space.cells=20", "report.loss=integral(u_n, left)");
        Verdict verdict = run(rough, true);
        assertThat(verdict.estimatedReportErrors().get("loss")
                        / Math.abs(verdict.outcome().reports().get("loss") + 1 / Math.E))
                .isBetween(1.0, 1.5);
        verdict = run(Fixtures.with(rough, "time.stop_when=max(u) < 0.5"), true);
        assertThat(verdict.estimatedReportErrors().get("t")
                        / Math.abs(verdict.outcome().last().t() - Math.log(2)))
                .isBetween(1.0, 1.5);
    }

    @Test
    void aLargeEstimateIsNotResolved() {
        Settings hasty =
                Fixtures.with(MODE, "initial.u=sin(3*x)", "space.cells=200", "time.steps=1", "time.scheme=dirk-5-4-1");
        assertThat(List.of(run(hasty, false).resolved(), run(hasty, true).resolved()))
                .containsExactly(true, false);
    }

    @Test
    void aSmallUnknownIsJudgedBesideALargeOne() {
        Settings pair = Fixtures.with(
                MODE,
                "equations=['u_t = u_xx', 'v_t = 1e-3*v_xx']",
                "initial.u=1e12*sin(x)",
                "initial.v=1e-9*sin(25*x)",
                "boundary.all=['u = 0', 'v = 0']");
        assertThat(run(pair, false).warnings()).singleElement().asString().contains("too coarse for v");
    }

    @Test
    void adviceThatIsFollowedWorks() {
        assertThat(run(Fixtures.file("numbers/well-bore"), false).warnings())
                .singleElement()
                .asString()
                .contains("try --cells auto");
        Settings layer = Fixtures.with(MODE, "initial.u=sin(25*x)", "domain.t=0,0.003");
        String cells = run(layer, false).warnings().get(0).replaceFirst(".*try --cells (\\d+).*", "$1");
        assertThat(run(Fixtures.with(layer, "space.cells=" + cells), false).resolved())
                .isTrue();
    }

    @Test
    void aGradedGridIsPinnedByItsChoices() {
        Outcome graded = run(Fixtures.file("numbers/catalyst-skin", "space.cells=auto"), false)
                .outcome();
        String[] pins = graded.choices().stream()
                .filter(choice -> List.of("cells", "grading along r").contains(choice.name()))
                .map(choice -> choice.key() + "=" + choice.text())
                .toArray(String[]::new);
        assertThat(pins).hasSize(2);
        assertThat(Fixtures.solve(Fixtures.file("numbers/catalyst-skin", pins))
                        .last()
                        .state())
                .isEqualTo(graded.last().state());
    }

    /** Cells crowded where a hill starts and ends would be missing on its way. */
    @Test
    @Tag("slow")
    void anAutomaticGridStaysEvenForAHillThatTravels() {
        Settings hill = Fixtures.text(
                "equations = 'u_t + u_x = 1e-5*u_xx'\ndomain = { x = [0, 1], t = [0, 0.6] }\ninitial.u = 'exp(-((x - 0.2)/0.015)^2)'\nboundary.all = 'u = 0'\nspace.cells = 'auto'");
        Frame last = Study.run(new Request(hill, Hardware.of("cpu")), run -> run)
                .outcome()
                .last();
        double[] nodes = last.grid().axis(0).nodes();
        assertThat(nodes[nodes.length / 4]).isCloseTo((double) (nodes.length / 4) / (nodes.length - 1), within(1e-9));
        assertThat(last.at("u", 0.8)[0]).isCloseTo(1 / Math.sqrt(1 + 4 * 1e-5 * 0.6 / 0.015 / 0.015), within(3e-4));
    }
}
