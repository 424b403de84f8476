package org.molten.solver.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.molten.kernels.Device;
import org.molten.solver.Admission;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.input.Settings;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/** Opens a device for a problem, chooses its grid, and judges its run. */
public final class Study implements AutoCloseable {
    private final Specification specification;
    private final List<String> notes = new ArrayList<>();
    private final Device device;
    private final Trials trials;

    public Study(Settings settings, Hardware hardware) {
        specification = new Specification(settings);
        specification.shareAmong(hardware.ranks());
        device = new Admission(specification).open(hardware, notes::add);
        trials = new Trials(specification, device);
    }

    /** The whole of it, with the run made as {@code prepare} says. */
    public static Verdict run(
            Settings settings, Hardware hardware, boolean estimate, UnaryOperator<Simulation> prepare) {
        long started = System.nanoTime();
        try (Study study = new Study(settings, hardware)) {
            return study.judge(study.solve(prepare.apply(new Simulation(study.plan(), started))), estimate);
        }
    }

    /** The problem on the grid that it names, or on one that is found by trial solves. If that is too small to share, the rank goes on alone. */
    public Plan plan() {
        OptionalDouble wanted = specification.wantedError();
        Plan plan = new Admission(
                        specification,
                        wanted.isPresent()
                                ? new Refinement(trials, wanted.getAsDouble(), notes::add).counts()
                                : specification.cells())
                .admit(device);
        specification.shareAmong(plan.model().grid().ranks());
        return plan;
    }

    /** Why ranks cannot share the problem on any grid, if that is so. */
    public Optional<String> obstacleToSharing() {
        return specification.obstacleToSharing();
    }

    /** What there is to warn of so far, beside the plan's own warnings. */
    public List<String> notes() {
        return notes;
    }

    public Outcome solve(Simulation simulation) {
        return simulation.run(device, notes);
    }

    /** An automatic grid always gets an {@code estimate} of its error. */
    public Verdict judge(Outcome outcome, boolean estimate) {
        long started = System.nanoTime();
        List<String> warnings = new ArrayList<>(outcome.warnings());
        Optional<String> complaint = new GridCheck(trials, outcome).complaint();
        complaint.ifPresent(warnings::add);
        Map<String, Double> errors = estimate || specification.wantedError().isPresent()
                ? ErrorEstimate.of(trials, outcome, warnings::add)
                : Map.of();
        return new Verdict(outcome, complaint.isEmpty(), errors, warnings, (System.nanoTime() - started) * 1e-9);
    }

    @Override
    public void close() {
        device.close();
    }
}
