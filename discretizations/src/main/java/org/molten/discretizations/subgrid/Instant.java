package org.molten.discretizations.subgrid;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Known;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;

/** The time inside a step that moves through space. It counts as a constant, so that the step is averaged as a fixed one is, at each moment of a {@code span}. */
record Instant(Interval span) implements Known {
    @Override
    public int mask() {
        return 0;
    }

    /** An expression with this in the place of t, in each largest part that has a moving comparison and only coordinates. */
    Expr freeze(Expr expr) {
        Map<Expr, Expr> frozen = new HashMap<>();
        Set<Expr> moving = new HashSet<>();
        Graphs.<Integer>fold(List.of(expr), (node, masks) -> {
            int mask = masks.stream()
                    .reduce(
                            node.op() != Op.LEAF
                                    ? 0
                                    : node.data() instanceof Coordinate variable
                                            ? variable.mask()
                                            : Coordinate.SOLUTION,
                            (a, b) -> a | b);
            if (mask > Coordinate.T.mask()
                    && mask < Coordinate.SOLUTION
                    && ((node.op().isStep() && node.op() != Op.FLOOR)
                            || node.operands().stream().anyMatch(moving::contains))) {
                moving.add(node);
                frozen.put(node, Graphs.replace(node, Map.of(Coordinate.T.expr(), Expr.leaf(this))));
            }
            return mask;
        });
        return frozen.isEmpty() ? expr : Graphs.replace(expr, frozen);
    }

    static boolean isIn(Expr expr) {
        return !Graphs.symbols(expr, Instant.class).isEmpty();
    }

    static Expr at(Expr expr, Expr time) {
        return Graphs.substitute(expr, Instant.class, unused -> time);
    }

    /** A choice by a moving test as a sum, in which the test stands alone. */
    static Expr separated(Expr expr) {
        return Graphs.rewrite(
                expr,
                (node, parts) -> node.op() == Op.SELECT
                                && isIn(parts.get(0))
                                && Known.isSpatial(parts.get(0))
                                && !Known.isSpatial(node)
                        ? parts.get(0)
                                .times(parts.get(1))
                                .plus(Expr.ONE.minus(parts.get(0)).times(parts.get(2)))
                        : node.with(parts));
    }
}
