package org.molten.solver.nonlinear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.solver.Fixtures;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.stage.StageSolver;
import org.molten.solver.plan.Plan;

/** Single stages k = f(g) with g = r + γ·k, whose roots are known. */
class NewtonTest {
    private final Device device = new Device(new CpuBackend(1));
    private final Buffer value = device.doubles(1);
    private final Buffer slope = device.doubles(1);

    @AfterEach
    void free() {
        device.close();
    }

    private Newton newton(String equation) {
        Plan plan = Fixtures.plan(Fixtures.text("domain.t = [0, 1]\ninitial.u = 0", "equations=" + equation));
        Operator operator = new KernelOperator(plan.model(), device);
        Vectors vectors = new Vectors(device, 1, 1);
        return new Newton(
                operator,
                new StageSolver(operator, vectors, plan.solver(), 1, null),
                vectors,
                Tolerance.ofScale(1, 1e-13),
                1);
    }

    private Newton.Outcome solve(Newton newton, double t, double start) {
        device.upload(new double[] {start}, value);
        device.upload(new double[1], slope);
        return newton.solve(t, 1, value, slope);
    }

    @Test
    void findsTheRoot() {
        assertThat(solve(newton("u_t = -u^3"), 0, 10)).isEqualTo(Newton.Outcome.SOLVED);
        assertThat(device.download(value)[0]).isCloseTo(2, within(1e-12));
        assertThat(device.download(slope)[0]).isCloseTo(-8, within(1e-12));
    }

    @Test
    void aStiffMatrixThatNoLongerHoldsIsRenewed() {
        Newton newton = newton("u_t = t + 1e14*max(-u, 0)");
        assertThat(solve(newton, -1, -1e-14)).isEqualTo(Newton.Outcome.SOLVED);
        assertThat(solve(newton, 0.5, 1)).isEqualTo(Newton.Outcome.SOLVED);
        assertThat(device.download(value)[0]).isCloseTo(1.5, within(1e-12));
    }

    @Test
    void saysWhenThereIsNoRoot() {
        assertThat(solve(newton("u_t = u^2"), 0, 1)).isNotEqualTo(Newton.Outcome.SOLVED);
        assertThat(solve(newton("u_t = sqrt(u)"), 0, -1)).isEqualTo(Newton.Outcome.NOT_FINITE);
    }
}
