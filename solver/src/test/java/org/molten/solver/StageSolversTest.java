package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.kernels.backends.KernelCheck;
import org.molten.solver.input.Settings;
import org.molten.solver.linear.stage.Strategy;
import org.molten.solver.time.Work;

class StageSolversTest {
    private static Settings hard(String name, String... assignments) {
        return Fixtures.with(
                Settings.read(Fixtures.ROOT.resolve("benchmarks/problems/stage-solvers/" + name + ".toml")),
                assignments);
    }

    @ParameterizedTest
    @CsvSource({
        "gmres, multigrid, free",
        "gmres, ilu0, assembled",
        "gmres, jacobi, free",
        "gmres, none, free",
        "gmres, tensor, free",
        "gmres, banded, free",
        "gmres, dissection, free",
        "bicgstab, multigrid, free",
        "bicgstab, ilu0, free",
        "bicgstab, jacobi, assembled",
        "cg, multigrid, free",
        "cg, ilu0, free",
        "cg, jacobi, free",
        "multigrid, auto, auto",
        "tensor, auto, auto"
    })
    void everyMethodAgreesWithTheDirectSolver(String method, String preconditioner, String matrix) {
        Settings plate = Fixtures.file(
                "checks/mixed-derivative",
                "space.cells=23,30",
                "time.steps=3",
                "boundary.left=u_x",
                "solver.tolerance=1e-12");
        Outcome iterative = Fixtures.solve(Fixtures.with(
                plate,
                "solver.linear=" + method,
                "solver.preconditioner=" + preconditioner,
                "solver.matrix=" + matrix));
        assertThat(iterative.work().linearIterations()).isPositive();
        assertThat(iterative.last().state())
                .containsExactly(
                        Fixtures.solve(Fixtures.with(plate, "solver.linear=banded"))
                                .last()
                                .state(),
                        within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"advection", "anisotropy", "jump", "schroedinger", "cahn-hilliard", "reaction-diffusion"})
    void autoConvergesBeyondDiffusion(String name) {
        Settings problem = hard(name, "space.cells=25,22");
        double[] direct = Fixtures.solve(Fixtures.with(problem, "solver.linear=banded"))
                .last()
                .state();
        assertThat(KernelCheck.difference(direct, Fixtures.solve(problem).last().state()))
                .isLessThan(1e-7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rotation", "degenerate"})
    void whatDefeatsMultigridIsDissected(String name) {
        Work work = Fixtures.solve(hard(name, "let.n=100", "time.steps=2")).work();
        assertThat(work.strategy().preconditionerName()).isEqualTo("dissection");
        assertThat(work.linearIterations()).isLessThan(12 * work.newtonIterations());
    }

    /** At order 2 the preconditioner is the matrix's own inverse, on any shape of grid. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"schroedinger | 3,4", "schroedinger | 37,9", "rotation | 5,61", "rotation | 33,30"})
    void dissectionInvertsExactly(String name, String cells) {
        Work work = Fixtures.solve(
                        hard(name, "space.cells=" + cells, "space.order=2", "solver.preconditioner=dissection"))
                .work();
        assertThat(work.linearIterations()).isPositive().isLessThanOrEqualTo(work.newtonIterations());
    }

    private static long iterations(String... assignments) {
        return Fixtures.solve(Fixtures.with(
                        Fixtures.example("hot-spot-2d", "domain.t=0,0.0625", "time.steps=4"), assignments))
                .work()
                .linearIterations();
    }

    @Test
    void iterationsDoNotGrowWithTheGrid() {
        assertThat((double) iterations("space.cells=403")).isLessThan(1.5 * iterations("space.cells=101"));
        assertThat(iterations("space.method=chebyshev", "space.points=97"))
                .isLessThan(2 * iterations("space.method=chebyshev", "space.points=33"));
    }

    /** It takes four if the guesses amplify what earlier stages left, or if a cycle is poor on smooth errors. */
    @Test
    void aLooseToleranceNeedsAboutTwoCyclesAStage() {
        long cycles = iterations(
                "space.cells=400",
                "domain.t=0,0.25",
                "time.steps=16",
                "time.scheme=esdirk-9-4-4",
                "solver.tolerance=1e-7");
        assertThat((double) cycles).isLessThan(2.5 * 16 * 8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cahn-hilliard", "schroedinger"})
    void multigridServesUnknownsThatDiffuseEachOther(String name) {
        Work coarse =
                Fixtures.solve(hard(name, "let.n=32", "solver.linear=gmres")).work();
        Work fine =
                Fixtures.solve(hard(name, "let.n=80", "solver.linear=gmres")).work();
        assertThat(fine.strategy().preconditionerName()).isEqualTo("multigrid");
        assertThat((double) fine.linearIterations()).isLessThan(1.5 * coarse.linearIterations());
    }

    /** The same plate in other units of time and temperature, far beyond the range of floats. */
    @ParameterizedTest
    @CsvSource({"1, 1e-60", "1, 1e60", "1e-30, 1", "1e40, 1", "1e-15, 1e-30", "1e11, 1e30"})
    void multigridDoesNotDependOnUnits(double second, double kelvin) {
        Outcome usual = plateIn(1, 1);
        Outcome scaled = plateIn(second, kelvin);
        assertThat(Fixtures.errors(usual).max()).isLessThan(1e-5);
        assertThat(Fixtures.errors(scaled).max() / kelvin)
                .isCloseTo(Fixtures.errors(usual).max(), within(1e-10));
        assertThat(scaled.work().strategy().methodName()).isEqualTo("multigrid");
        assertThat((double) scaled.work().linearIterations())
                .isLessThan(1.3 * usual.work().linearIterations());
    }

    /** Insulated sides and long steps make the matrix nearly singular. The differences are exact for this solution. */
    @ParameterizedTest
    @CsvSource({"1e3", "1e5", "1e7"})
    void multigridPreconditionsANearlySingularMatrix(double conductivity) {
        Outcome outcome = Fixtures.solve(Fixtures.text("""
                equations = "u_t = k*(u_xx + u_yy)"
                domain = { x = [0, 1], y = [0, 1], t = [0, 1] }
                manufactured.u = "t*(1 + x^2 - x*y)"
                boundary = { left = "u_x", right = "u_x", bottom = "u_y", top = "u_y" }
                space.cells = 40
                time.steps = 2
                let.k = 1
                """, "let.k=" + conductivity));
        // Nothing damps the mean, which drifts by a rounding of u times the stencil's size, about 10·k/h².
        assertThat(Fixtures.errors(outcome).max()).isLessThan(Math.ulp(2.0) * 10 * conductivity * 40 * 40);
        assertThat(outcome.work().strategy().preconditioner()).isEqualTo(Strategy.Preconditioner.MULTIGRID);
        assertThat(outcome.work().linearIterations()).isLessThan(40 * 2 * 8);
    }

    private static Outcome plateIn(double second, double kelvin) {
        return Fixtures.solve(Fixtures.text("""
                equations = "u_t = (u_xx + u_yy)/s"
                domain = { x = [0, 1], y = [0, 1], t = [0, "s/2"] }
                exact.u = "k*exp(-2*t/s)*sin(x + y)"
                boundary.all = "u"
                space.cells = [30, 33]
                time.steps = 4
                let = { s = 1, k = 1 }
                """, "let.s=" + second, "let.k=" + kelvin));
    }

    /** Advection makes the eigenvalues complex. */
    @Test
    void aSeparableOperatorIsInvertedExactly() {
        Work work = Fixtures.solve(Fixtures.file(
                        "paper/advection-diffusion-2d",
                        "boundary.right=u + u_x",
                        "boundary.top=u_y",
                        "space.points=14,45"))
                .work();
        assertThat(work.strategy().methodName()).isEqualTo("tensor");
        assertThat(work.linearIterations()).isLessThanOrEqualTo(2 * 16 * 7 + 20);
    }

    /** A long step of centred advection has almost nothing on the diagonal. */
    @ParameterizedTest
    @ValueSource(ints = {7, 501, 2503, 70_001})
    void bandedSolvesNeedNoDiagonalDominance(int cells) {
        Settings flow =
                Fixtures.file("paper/advection", "exact.u=3 + (x - t)^2", "time.steps=1", "space.cells=" + cells);
        assertThat(Fixtures.error(flow)).isLessThan(1e-8);
    }
}
