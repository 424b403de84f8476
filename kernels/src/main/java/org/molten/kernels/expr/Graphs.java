package org.molten.kernels.expr;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Walks over expression graphs, without recursion, so that depth is no limit. */
public final class Graphs {
    private Graphs() {}

    /** Every node once, operands first. */
    public static List<Expr> nodes(Collection<Expr> roots) {
        Set<Expr> done = new LinkedHashSet<>();
        Deque<Expr> pending = new ArrayDeque<>(roots);
        while (!pending.isEmpty()) {
            Expr top = pending.peekFirst();
            Expr next = null;
            for (Expr operand : top.operands()) {
                if (next == null && !done.contains(operand)) {
                    next = operand;
                }
            }
            if (next == null) {
                done.add(pending.removeFirst());
            } else {
                pending.addFirst(next);
            }
        }
        return new ArrayList<>(done);
    }

    /** The symbols of one type at the leaves, each once. */
    public static <T> List<T> symbols(Collection<Expr> roots, Class<T> type) {
        List<T> found = new ArrayList<>();
        for (Expr node : nodes(roots)) {
            if (node.op() == Op.LEAF && type.isInstance(node.data())) {
                found.add(type.cast(node.data()));
            }
        }
        return found;
    }

    public static <T> List<T> symbols(Expr root, Class<T> type) {
        return symbols(List.of(root), type);
    }

    /** Maps each node, given what its operands were mapped to. */
    public static <T> Map<Expr, T> fold(Collection<Expr> roots, BiFunction<Expr, List<T>, T> rule) {
        Map<Expr, T> results = new HashMap<>();
        for (Expr node : nodes(roots)) {
            List<T> operands = new ArrayList<>(node.operands().size());
            for (Expr operand : node.operands()) {
                operands.add(requireNonNull(results.get(operand)));
            }
            results.put(node, rule.apply(node, operands));
        }
        return results;
    }

    public static Expr rewrite(Expr root, BiFunction<Expr, List<Expr>, Expr> rule) {
        return requireNonNull(fold(List.of(root), rule).get(root));
    }

    /** Replaces the leaves whose symbols have the given type. */
    public static <T> Expr substitute(Expr root, Class<T> type, Function<T, Expr> replacement) {
        return rewrite(
                root,
                (node, operands) -> node.op() == Op.LEAF && type.isInstance(node.data())
                        ? replacement.apply(type.cast(node.data()))
                        : node.with(operands));
    }

    /** Replaces whole subexpressions. */
    public static Expr replace(Expr root, Map<Expr, Expr> replacements) {
        return rewrite(
                root,
                (node, operands) -> replacements.containsKey(node) ? replacements.get(node) : node.with(operands));
    }

    public static boolean contains(Expr root, Expr part) {
        return nodes(List.of(root)).contains(part);
    }
}
