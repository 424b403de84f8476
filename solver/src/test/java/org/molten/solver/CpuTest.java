package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;
import org.molten.solver.input.ProblemReader;
import org.molten.solver.input.Settings;

class CpuTest extends BackendSuite {
    @Override
    String backend() {
        return "cpu";
    }

    @Test
    void resultsRepeatExactly() {
        Settings plate = Fixtures.example("hot-spot-2d", "space.cells=150", "time.steps=4", "solver.linear=gmres");
        assertThat(Fixtures.solve(plate).last().state())
                .isEqualTo(Fixtures.solve(plate).last().state());
    }

    @Test
    void stepsAllocateAlmostNothing() {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        double[] allocated = new double[2];
        new Simulation(ProblemReader.read(Fixtures.file("checks/mixed-derivative", "time.steps=100")), 0)
                .onStep(moment -> allocated[moment.t() < 0.25 ? 0 : 1] = threads.getCurrentThreadAllocatedBytes())
                .run(new Hardware("cpu", 0, 1));
        // What is left is the few words that tell the observer of the step.
        assertThat((allocated[1] - allocated[0]) / 50).isLessThan(500);
    }
}
