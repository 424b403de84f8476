package org.molten.solver.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Imposition;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.SeparablePart;
import org.molten.discretizations.operator.KernelOperator;
import org.molten.discretizations.operator.Operator;
import org.molten.kernels.Device;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.solver.control.Control;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.dirk.BdfCandidate;
import org.molten.solver.dirk.DirkStepper;
import org.molten.solver.explicit.ExplicitCandidate;
import org.molten.solver.explicit.ExplicitStepper;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.stage.StageSolver;
import org.molten.solver.monitor.Watches;
import org.molten.solver.step.Candidate;
import org.molten.solver.step.StepCosts;
import org.molten.solver.step.StepDoubling;
import org.molten.solver.step.StepSelector;
import org.molten.solver.step.Stepper;

/** Builds the steppers that a plan has chosen. */
public final class Steppers {
    private final Plan plan;
    private final Vectors vectors;
    private final Control control;
    private final @Nullable Function<Device, Operator> operator;
    private @Nullable DirkStepper implicit;

    /** With an {@code operator}, the residual comes from there, and all steps are implicit. */
    public Steppers(Plan plan, Vectors vectors, Control control, @Nullable Function<Device, Operator> operator) {
        this.plan = plan;
        this.vectors = vectors;
        this.control = control;
        this.operator = operator;
    }

    /** Whether a stage's time derivatives can be had with no solve, and nothing asks for those at the end of a step. */
    static boolean mayBeExplicit(Model model, Watches watches) {
        return !watches.readRates() && Imposition.of(model).isPresent();
    }

    static Optional<Tableau> firstOf(List<String> names, boolean explicit) {
        return names.stream()
                .filter(Schemes.NAMES::contains)
                .map(Schemes::named)
                .filter(scheme -> scheme.isExplicit() == explicit)
                .findFirst();
    }

    public Stepper build() {
        Model model = plan.model();
        TimeOptions options = control.options();
        List<String> names = options.chooses() ? plan.choices().get(TimeOptions.STEPPERS) : List.of();
        Optional<Tableau> explicit = (options.chooses()
                        ? firstOf(names, true)
                        : Optional.of(options.scheme()).filter(Tableau::isExplicit))
                .filter(unused -> operator == null && mayBeExplicit(model, plan.watches()));
        if (names.size() < 2 || !options.isAdaptive()) {
            return explicit.isPresent() && names.size() < 2
                    ? estimating(ExplicitStepper.of(model, explicit.get(), vectors, control), explicit.get())
                    : estimating(implicit(), options.scheme());
        }
        StepCosts costs = new StepCosts(model.grid().dimensions(), model.size());
        List<Candidate> others = new ArrayList<>();
        explicit.ifPresent(scheme -> others.add(new ExplicitCandidate(
                scheme.name(),
                () -> ExplicitStepper.of(model, scheme, vectors, control),
                costs,
                options.end(),
                plan.space().leastStiffness())));
        if (names.contains(BdfCandidate.NAME)) {
            others.add(new BdfCandidate(this::implicit, costs, vectors, control));
        }
        return new StepSelector(this::implicit, others, costs, control);
    }

    private Stepper estimating(Stepper stepper, Tableau scheme) {
        return control.options().isAdaptive() && scheme.embedded() == null
                ? new StepDoubling(stepper, vectors, control.norm(vectors))
                : stepper;
    }

    private DirkStepper implicit() {
        if (implicit == null) {
            Operator residual = operator == null
                    ? new KernelOperator(plan.model(), vectors.device())
                    : operator.apply(vectors.device());
            implicit = DirkStepper.of(
                    residual,
                    matrices -> new StageSolver(
                            residual,
                            vectors,
                            plan.solver(),
                            matrices,
                            () -> new SeparablePart(
                                    plan.model(),
                                    plan.initial(),
                                    control.options().start())),
                    vectors,
                    control);
        }
        return implicit;
    }
}
