package org.molten.kernels;

import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Joins a term's values at all points of a box into one of the totals. A NaN term makes the result NaN. */
public record Reduction(Kind kind, Totals totals, int index, Expr term) {
    /** How two values are joined. */
    public enum Kind {
        SUM(Op.ADD, 0),
        MAX(Op.MAX, Double.NEGATIVE_INFINITY),
        MIN(Op.MIN, Double.POSITIVE_INFINITY);

        private final Op op;
        private final double neutral;

        Kind(Op op, double neutral) {
            this.op = op;
            this.neutral = neutral;
        }

        public Op op() {
            return op;
        }

        /** The value that changes no other when it is joined to it. */
        public double neutral() {
            return neutral;
        }

        public double join(double a, double b) {
            return this == SUM ? a + b : this == MAX ? Math.max(a, b) : Math.min(a, b);
        }
    }
}
