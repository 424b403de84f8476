package org.molten.solver.time;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Buffer;
import org.molten.solver.input.Plan;
import org.molten.solver.linear.StageSolver;
import org.molten.solver.linear.Vectors;

/** Integrates an operator in time. Creating it allocates and compiles; {@link #run} then only launches. */
public final class Integrator {
    private final Marcher marcher;
    private final StageSolver linear;
    private final Stepping stepping;
    private final Observer observer;

    public Integrator(Operator operator, Plan plan, Observer observer) {
        this.observer = observer;
        TimeOptions options = plan.time();
        Vectors vectors = new Vectors(operator.device(), operator.model().size());
        int matrices = options.scheme().distinctDiagonals() + (options.scheme().isStifflyAccurate() ? 0 : 1);
        linear = new StageSolver(
                operator,
                vectors,
                plan.solver(),
                matrices,
                () -> new SeparablePart(plan.model(), plan.initial(), options.start()));
        marcher = new Marcher(operator, linear, vectors, plan, observer);
        operator.device().upload(plan.initial(), marcher.current.u);
        stepping = options.isAdaptive()
                ? new AdaptiveSteps(marcher)
                : new FixedSteps(marcher, !linear.strategy().isDirect());
        stepping.start();
    }

    /** Goes on from a snapshot, exactly as the run that made it would have. */
    public void restore(Map<String, double[]> snapshot) {
        exchange(snapshot, true);
    }

    private Map<String, double[]> exchange(Map<String, double[]> entries, boolean restoring) {
        Archive archive = new Archive(marcher.vectors.device(), entries, restoring);
        marcher.exchange(archive);
        stepping.exchange(archive);
        return entries;
    }

    /** Runs to the end, and returns the solution there. */
    public Buffer run() {
        Supplier<Map<String, double[]>> snapshot = () -> exchange(new LinkedHashMap<>(), false);
        marcher.begin();
        observer.reached(time(), marcher.isFinished(), marcher.current.u, snapshot);
        while (!marcher.isFinished()) {
            stepping.advance();
            observer.reached(time(), marcher.isFinished(), marcher.current.u, snapshot);
        }
        return marcher.current.u;
    }

    public double time() {
        return marcher.isFinished() && !marcher.stopped ? marcher.options.end() : marcher.current.t;
    }

    public Work work() {
        return new Work(
                marcher.steps,
                marcher.rejections,
                marcher.newton.iterations(),
                linear.iterations(),
                linear.strategy(),
                marcher.stopped);
    }
}
