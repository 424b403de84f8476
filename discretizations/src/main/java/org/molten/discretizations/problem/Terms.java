package org.molten.discretizations.problem;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** Picks terms out of an equation. A factor with no unknown is distributed over the sum that it multiplies. */
public final class Terms {
    /** What a term reads of the solution. Each kind includes those before it. */
    private enum Kind {
        SOURCE,
        REACTION,
        DIFFERENTIAL
    }

    private record Part(Kind kind, Expr kept) {}

    private Terms() {}

    /** The terms that have an unknown. */
    public static Expr withoutSources(Expr equation) {
        return part(equation, kind -> kind != Kind.SOURCE).kept;
    }

    public static Expr sources(Expr equation) {
        return part(equation, kind -> kind == Kind.SOURCE).kept;
    }

    /** The terms that have an unknown, and no derivative of one. */
    public static Expr reactions(Expr equation) {
        return part(equation, kind -> kind == Kind.REACTION).kept;
    }

    public static Expr withoutReactions(Expr equation) {
        return part(equation, kind -> kind != Kind.REACTION).kept;
    }

    /** Whether an expression has no derivative of an unknown. */
    public static boolean isPointwise(Expr expr) {
        return part(expr, kind -> true).kind != Kind.DIFFERENTIAL;
    }

    private static Part part(Expr root, Predicate<Kind> wanted) {
        Map<Expr, Part> parts = Graphs.fold(List.of(root), (node, operands) -> {
            Kind kind = operands.stream()
                    .map(Part::kind)
                    .max(Comparator.naturalOrder())
                    .orElseGet(() -> ofLeaf(node));
            if (kind == Kind.SOURCE || !isLinear(node, operands)) {
                return new Part(kind, wanted.test(kind) ? node : Expr.ZERO);
            }
            boolean scaled = node.op() == Op.MULTIPLY || node.op() == Op.DIVIDE;
            return new Part(
                    kind,
                    node.with(IntStream.range(0, operands.size())
                            .mapToObj(k -> scaled && operands.get(k).kind == Kind.SOURCE
                                    ? node.operand(k)
                                    : operands.get(k).kept)
                            .toList()));
        });
        return requireNonNull(parts.get(root));
    }

    private static boolean isLinear(Expr node, List<Part> operands) {
        return switch (node.op()) {
            case ADD, SUBTRACT, NEGATE -> true;
            case MULTIPLY -> operands.get(0).kind == Kind.SOURCE || operands.get(1).kind == Kind.SOURCE;
            case DIVIDE -> operands.get(1).kind == Kind.SOURCE;
            default -> false;
        };
    }

    private static Kind ofLeaf(Expr leaf) {
        if (leaf.isConstant() || leaf.data() instanceof Known) {
            return Kind.SOURCE;
        }
        return leaf.data() instanceof Jet jet && jet.isValue() ? Kind.REACTION : Kind.DIFFERENTIAL;
    }
}
