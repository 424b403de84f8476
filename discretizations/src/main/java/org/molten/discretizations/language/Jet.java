package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.List;

/** A derivative of one real component of the solution: some number of times along each axis, and once in t if rate. */
public record Jet(int component, List<Integer> orders, boolean rate) implements Leaf {
    private static final List<Integer> NONE = List.of(0, 0, 0);

    public static Jet of(int component) {
        return new Jet(component, NONE, false);
    }

    public static Jet rateOf(int component) {
        return new Jet(component, NONE, true);
    }

    public int order(int axis) {
        return orders.get(axis);
    }

    /** The number of derivatives in space. */
    public int order() {
        return order(0) + order(1) + order(2);
    }

    /** Whether it is the component itself. */
    public boolean isValue() {
        return !rate && order() == 0;
    }

    public Jet along(int axis, int times) {
        List<Integer> higher = new ArrayList<>(orders);
        higher.set(axis, order(axis) + times);
        return new Jet(component, List.copyOf(higher), rate);
    }

    /** The same derivative of another component. */
    Jet ofComponent(int other) {
        return new Jet(other, orders, rate);
    }
}
