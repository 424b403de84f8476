package org.molten;

import java.util.Map;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Structure;
import org.molten.solver.Hardware;
import org.molten.solver.Simulation;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;

/**
 * Solves problems on one back end. Several threads may share a solver. Each solve frees its device memory and threads
 * when it ends; compiled kernels are kept for the process, so a solve with other numbers compiles nothing.
 */
public final class Solver implements AutoCloseable {
    private final Hardware hardware;
    private volatile boolean closed;

    /** A solver that chooses its back end. */
    public Solver() {
        this("auto");
    }

    /** A solver on "auto", "cpu", "opencl" or "cuda". */
    public Solver(String backend) {
        this(backend, 0, Runtime.getRuntime().availableProcessors());
    }

    /** A solver on a back end's device, numbered from 0. {@code threads} is for the cpu back end. */
    public Solver(String backend, int device, int threads) {
        hardware = MoltenException.translating(() -> Hardware.checked(backend, device, threads, Position.of("Solver")));
    }

    /** Returns the solution at the final time, or where {@code stop_when} ended the run. */
    public Solution solve(Problem problem) {
        return solve(problem, (t, solution) -> true);
    }

    /** Solves with an observer, which may cancel. */
    public Solution solve(Problem problem, StepObserver observer) {
        return MoltenException.translating(() -> {
            OdeSystem system = problem.system();
            Verdict verdict = Study.run(
                    new Request(problem.settings(), system == null ? hardware : Hardware.of("cpu")),
                    simulation -> observed(system == null ? simulation : inJava(simulation, system), observer));
            return new Solution(verdict.outcome().last(), verdict.warnings())
                    .with(verdict.outcome().reports(), verdict.resolved(), verdict.estimatedErrors());
        });
    }

    private Simulation observed(Simulation simulation, StepObserver observer) {
        return simulation.onStep(moment -> {
            double t = simulation.plan().model().grid().geometry().time(moment.t());
            if (closed
                    || Thread.currentThread().isInterrupted()
                    || !observer.onStep(
                            t,
                            () -> new Solution(
                                            moment.frame().get(),
                                            simulation.plan().warnings())
                                    .with(moment.reports().get(), true, Map.of()))) {
                throw new MoltenException(MoltenException.Kind.CANCELLED, "the solve was cancelled at t = " + t, null);
            }
        });
    }

    private static Simulation inJava(Simulation simulation, OdeSystem system) {
        Model model = simulation.plan().model();
        if (model.grid().dimensions() > 0
                || !simulation.plan().solver().ladder().get(0).isDirect()) {
            throw Position.of("Problem")
                    .error("a system in Java code has no x, and is solved directly; remove those keys");
        }
        return simulation.withOperator(
                device -> new CallbackOperator(model.with(Structure.opaque(model.components())), device, system));
    }

    /** Cancels any solve that is running, at its next step, and every later one. */
    @Override
    public void close() {
        closed = true;
    }
}
