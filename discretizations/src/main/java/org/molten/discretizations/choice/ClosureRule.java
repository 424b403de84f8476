package org.molten.discretizations.choice;

import java.util.List;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.AxisFacts;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Differencing;
import org.molten.discretizations.grid.Side;

/** Chooses the differences along each axis so that no mode grows. The rules come from eigenvalues, which StabilityTest computes. */
public final class ClosureRule {
    public static final Topic<Boolean> UPWIND = Topic.flag("upwinding", "space.upwind");

    /** Above these cell Péclet numbers, one-sided stencils are unstable: of orders 6 and 8, and of order 4. */
    private static final double MOST_PECLET_AT_HIGH_ORDER = 2;

    private static final double MOST_PECLET = 4;

    private ClosureRule() {}

    /** The sides whose cell has the order 2. */
    public static Topic<List<String>> lowEnds(String axis) {
        return Topic.list("ends of order 2 along " + axis, null);
    }

    public static Topic<Integer> order(String axis) {
        return new Topic<>("order along " + axis, null, Integer::valueOf);
    }

    public static Topic<Differencing.Closure> closure(String axis) {
        return new Topic<>("closure along " + axis, null, Differencing.Closure::named);
    }

    /** Whether fluxes are differenced over control volumes. */
    public static Topic<Boolean> fluxForm(String axis) {
        return Topic.flag("control volumes along " + axis, null);
    }

    /** {@code wallFlux} is whether the flux through a wall of the axis is known or asked for. */
    public static Choices decide(Choices before, AxisFacts facts, boolean wallFlux) {
        String axis = facts.name();
        Choices choices = before.decide(lowEnds(axis), () -> lowEnds(facts));
        boolean shortened = facts.dataJump() || !choices.get(lowEnds(axis)).isEmpty();
        choices = choices.decide(order(axis), () -> order(facts, shortened, before.get(FrontRule.ORDER)));
        int order = choices.get(order(axis));
        boolean stretchedRing = facts.axis().periodic() && facts.axis().spacing() == Axis.Spacing.STRETCHED;
        return choices.decide(closure(axis), () -> closure(facts, order))
                .decide(
                        fluxForm(axis),
                        () -> fluxForm(axis)
                                .is(
                                        shortened || wallFlux || stretchedRing,
                                        facts.dataJump()
                                                ? "the data jump, or are narrower than a cell, and are averaged there"
                                                : wallFlux
                                                        ? "the flux through a wall is known or asked for, and enters the balance of its nodes"
                                                        : shortened || stretchedRing
                                                                ? "uneven stencils would not keep the total"
                                                                : "no wall's flux is known or asked for, and the data are smooth"));
    }

    private static List<String> fastInflows(AxisFacts facts) {
        return facts.neumannInflows().entrySet().stream()
                .filter(side -> side.getValue() > MOST_PECLET)
                .map(side -> side.getKey().key())
                .toList();
    }

    private static Choice lowEnds(AxisFacts facts) {
        Topic<List<String>> topic = lowEnds(facts.name());
        if (facts.axis().pole() > 0 && !facts.diffusive()) {
            return topic.is(
                    Stream.concat(Stream.of(Side.LEFT.key()), fastInflows(facts).stream())
                            .distinct()
                            .toList(),
                    "the closure at r = 0 has complex eigenvalues, which only diffusion can bear");
        }
        return topic.is(
                fastInflows(facts),
                "needed where a flow enters through a Neumann condition at a cell Péclet number above %s",
                MOST_PECLET);
    }

    private static Choice order(AxisFacts facts, boolean shortened, int wanted) {
        Topic<Integer> topic = order(facts.name());
        if (shortened && facts.carriesOthers()) {
            return topic.is(2, "where stencils shorten, centred differences feed a system of waves");
        }
        return wanted > 4 && !fastInflows(facts).isEmpty()
                ? topic.is(4, "a fast flow enters through a Neumann condition")
                : topic.is(wanted, "that of the method");
    }

    private static Choice closure(AxisFacts facts, int order) {
        Topic<Differencing.Closure> topic = closure(facts.name());
        if (facts.diffusive() && facts.peclet() <= (order > 4 ? MOST_PECLET_AT_HIGH_ORDER : MOST_PECLET)) {
            return facts.axis().periodic()
                    ? topic.is(Differencing.Closure.FULL, "the axis is periodic, and needs none")
                    : topic.is(
                            Differencing.Closure.FULL,
                            "diffusion keeps one-sided stencils of the full order stable, at a cell Péclet number of %s",
                            facts.peclet());
        }
        return order > 2 && facts.carriesOthers()
                ? topic.is(Differencing.Closure.SUMMING, "waves that reflect between walls must keep their energy")
                : topic.is(
                        Differencing.Closure.GRADED,
                        "diffusion is too weak for one-sided stencils of the full order, so they shorten towards the walls");
    }

    /** Centred fluxes between control volumes need diffusion at the walls, and at cells where stencils shorten. */
    public static Choice upwind(Choices choices, List<AxisFacts> axes) {
        for (AxisFacts facts : axes) {
            if (choices.get(fluxForm(facts.name())) && facts.peclet() > MOST_PECLET_AT_HIGH_ORDER) {
                return UPWIND.is(true, "along %s the cell Péclet number at a wall is %s", facts.name(), facts.peclet());
            }
            if (facts.carriesOwn()
                    && (facts.dataJump() || !choices.get(lowEnds(facts.name())).isEmpty())) {
                return UPWIND.is(
                        true, "along %s, centred transport would gain energy where stencils shorten", facts.name());
            }
        }
        return UPWIND.is(false, "centred differences are stable here");
    }
}
