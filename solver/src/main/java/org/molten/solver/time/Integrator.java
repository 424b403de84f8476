package org.molten.solver.time;

import java.util.List;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.solver.linear.SolverOptions;
import org.molten.solver.linear.StageSolver;
import org.molten.solver.linear.Vectors;

/** Integrates an operator in time. Creating it allocates and compiles; {@link #run} then only launches. */
public final class Integrator {
    private final Marcher marcher;
    private final StageSolver linear;
    private final Runnable stepping;

    public Integrator(Operator operator, double[] initial, List<Table> tables, TimeOptions options, SolverOptions solver, Observer observer) {
        Vectors vectors = new Vectors(operator.device(), operator.model().size());
        linear = new StageSolver(operator, vectors, solver, options.scheme().distinctDiagonals() + (options.scheme().isStifflyAccurate() ? 0 : 1));
        marcher = new Marcher(operator, linear, vectors, tables, options, observer);
        operator.device().upload(initial, marcher.current.u);
        if (options.isAdaptive()) {
            AdaptiveSteps steps = new AdaptiveSteps(marcher);
            steps.start();
            stepping = steps::run;
        } else {
            FixedSteps steps = new FixedSteps(marcher, !linear.strategy().isDirect());
            steps.start();
            stepping = steps::run;
        }
    }

    /** Runs to the end, and returns the solution there. */
    public Buffer run() {
        marcher.emit(marcher.current);
        stepping.run();
        return marcher.current.u;
    }

    public double time() {
        return marcher.isFinished() ? marcher.options.end() : marcher.current.t;
    }

    public Work work() {
        return new Work(marcher.steps, marcher.rejections, marcher.newton.iterations(), linear.iterations(), linear.strategy());
    }
}
