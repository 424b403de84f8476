package org.molten.discretizations.choice;

import java.util.List;
import java.util.function.Predicate;
import org.molten.discretizations.analysis.Material;

/** Whether what is stored or conducted changes so steeply with the solution that it makes fronts, and how those are treated. */
public final class FrontRule {
    public static final Topic<Boolean> FRONTS = Topic.flag("diffusion fronts", "space.fronts");
    public static final Topic<List<String>> ENTHALPY = Topic.list("enthalpy form", null);
    public static final Topic<List<String>> KIRCHHOFF = Topic.list("Kirchhoff transform", null);
    public static final Topic<Integer> ORDER = new Topic<>("order", "space.order", Integer::valueOf);

    public static final int DEFAULT_ORDER = 4;

    /** Beyond this ratio over the range of the data, a front is about as sharp as if k vanished. */
    private static final double DEGENERATE = 100;

    /** Beyond this ratio the least conductivity is below any tolerance, and no source could hold a profile against the front. */
    private static final double VANISHING = 1e8;

    private FrontRule() {}

    /** Chebyshev points have no faces to integrate a conductivity between, and no order to lower. */
    public static Choices decide(Choices pinned, List<Material> materials, boolean differences) {
        Choices choices = pinned.decide(FRONTS, () -> fronts(materials, differences));
        boolean fronts = choices.get(FRONTS);
        choices = choices.decide(
                ENTHALPY,
                () -> ENTHALPY.is(
                        names(materials, each -> each.hasCapacity() && (each.transported() || each.steepCapacity())),
                        "a capacity C(u) is integrated, and the integral stepped, if it is steep or nothing diffuses"));
        if (!differences) {
            return choices;
        }
        return choices.decide(
                        KIRCHHOFF,
                        () -> KIRCHHOFF.is(
                                names(materials, each -> fronts && each.conductivityRatio() >= DEGENERATE),
                                "at fronts, a conductivity k(u) that varies by a factor of %s or more is integrated between the nodes",
                                DEGENERATE))
                .decide(
                        ORDER,
                        () -> fronts
                                ? ORDER.is(2, "wider stencils gain nothing at a front, and overshoot there")
                                : ORDER.is(DEFAULT_ORDER, "the default, where an axis needs no lower one"));
    }

    private static Choice fronts(List<Material> materials, boolean differences) {
        Choice choice = FRONTS.is(false, "no capacity or conductivity changes steeply with the solution");
        for (Material each : materials) {
            boolean stores = each.steepCapacity() || each.steepStore();
            boolean conducts = differences && each.conductivityRatio() >= DEGENERATE;
            if ((stores || conducts) && each.held() && each.conductivityRatio() < VANISHING) {
                choice = FRONTS.is(
                        false,
                        "the properties of %s change much with its value, but it starts smooth, and a source that varies in space may keep it so",
                        each.unknown());
            } else if (stores) {
                return FRONTS.is(true, "the capacity of %s jumps, or changes steeply with its value", each.unknown());
            } else if (conducts) {
                return FRONTS.is(
                        true,
                        "over the values of the data, the ratio of the greatest conductivity of %s to the least is %s",
                        each.unknown(),
                        each.conductivityRatio());
            }
        }
        return choice;
    }

    private static List<String> names(List<Material> materials, Predicate<Material> test) {
        return materials.stream().filter(test).map(Material::unknown).toList();
    }
}
