package org.molten.solver.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.molten.discretizations.choice.Choices;
import org.molten.kernels.Device;
import org.molten.solver.Admission;
import org.molten.solver.Hardware;
import org.molten.solver.Outcome;
import org.molten.solver.Simulation;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/** Opens a device for a problem, chooses its grid, and judges its run. */
public final class Study implements AutoCloseable {
    private final long started = System.nanoTime();
    private final Request request;
    private final Specification specification;
    private final List<String> notes = new ArrayList<>();
    private final Device device;
    private final Trials trials;

    public Study(Request request) {
        this.request = request;
        Hardware hardware = request.hardware();
        specification = new Specification(request.settings(), request.method());
        specification.shareAmong(hardware.ranks());
        device = new Admission(specification).open(hardware, notes::add);
        trials = new Trials(specification, device);
    }

    /** The whole of it, with the run made as {@code prepare} says. */
    public static Verdict run(Request request, UnaryOperator<Simulation> prepare) {
        try (Study study = new Study(request)) {
            return study.judge(study.solve(prepare.apply(study.simulation())));
        }
    }

    /** The plan on the grid that the problem names, or that an automatic one starts from, and the bytes that it needs. Nothing is solved. */
    public record Preview(Plan plan, double bytes) {}

    public Preview preview() {
        Admission admission = new Admission(specification);
        return new Preview(admission.admit(device, request.method()), admission.bytes(device));
    }

    /** The problem on the grid that it names, or on one that is found by trial solves. If that is too small to share, the rank goes on alone. */
    public Simulation simulation() {
        Choices method = request.method();
        OptionalDouble wanted = specification.wantedError();
        if (wanted.isPresent() && !method.has(Specification.NODES)) {
            method = new Refinement(trials, wanted.getAsDouble(), notes::add)
                    .grid()
                    .keeping(method);
        }
        Plan plan = new Admission(specification, specification.cells(method)).admit(device, method);
        specification.shareAmong(plan.model().grid().ranks());
        return new Simulation(plan, started);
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

    /** An automatic grid always gets an estimate of its error. */
    public Verdict judge(Outcome outcome) {
        long begun = System.nanoTime();
        List<String> warnings = new ArrayList<>(outcome.warnings());
        Optional<String> complaint = new GridCheck(trials, outcome).complaint();
        complaint.ifPresent(warnings::add);
        ErrorEstimate estimate =
                request.estimate() || specification.wantedError().isPresent()
                        ? ErrorEstimate.of(trials, outcome, warnings::add)
                        : ErrorEstimate.NONE;
        return new Verdict(
                outcome,
                complaint.isEmpty() && estimate.small(),
                estimate.fields(),
                estimate.reports(),
                warnings,
                (System.nanoTime() - begun) * 1e-9);
    }

    @Override
    public void close() {
        device.close();
    }
}
