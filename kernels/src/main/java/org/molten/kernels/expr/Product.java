package org.molten.kernels.expr;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;

/** An expression taken apart into a number, factors and divisors. A factor cancels against an equal divisor. */
public record Product(double number, List<Expr> factors, List<Expr> divisors) {
    private static final Product ONE = new Product(1, List.of(), List.of());

    private record Pending(Expr expr, boolean divides) {}

    public static Product of(Expr expr) {
        Product product = ONE;
        Deque<Pending> pending = new ArrayDeque<>(List.of(new Pending(expr, false)));
        while (!pending.isEmpty()) {
            Pending next = pending.pop();
            Expr node = next.expr;
            if (node.op() == Op.MULTIPLY || node.op() == Op.DIVIDE) {
                pending.push(new Pending(node.operand(1), next.divides != (node.op() == Op.DIVIDE)));
                pending.push(new Pending(node.operand(0), next.divides));
            } else if (node.op() == Op.NEGATE) {
                pending.push(new Pending(node.operand(0), next.divides));
                pending.push(new Pending(Expr.of(-1), false));
            } else {
                Product one = node.isConstant()
                        ? new Product(node.value(), List.of(), List.of())
                        : new Product(1, List.of(node), List.of());
                product = next.divides ? product.over(one) : product.times(one);
            }
        }
        return product;
    }

    public Product times(Product other) {
        return joined(number * other.number, other.factors, other.divisors);
    }

    public Product over(Product other) {
        return joined(number / other.number, other.divisors, other.factors);
    }

    private Product joined(double value, List<Expr> moreFactors, List<Expr> moreDivisors) {
        List<Expr> above = new ArrayList<>(factors);
        List<Expr> below = new ArrayList<>(divisors);
        moreFactors.stream().filter(factor -> !below.remove(factor)).forEach(above::add);
        moreDivisors.stream().filter(divisor -> !above.remove(divisor)).forEach(below::add);
        return new Product(value, above, below);
    }

    /** The factors and divisors that pass a test, without the number. */
    public Product part(Predicate<Expr> wanted) {
        return new Product(
                1,
                factors.stream().filter(wanted).toList(),
                divisors.stream().filter(wanted).toList());
    }

    public boolean isNumber() {
        return factors.isEmpty() && divisors.isEmpty();
    }

    public Expr expr() {
        return factors.stream()
                .reduce(Expr.of(number), Expr::times)
                .over(divisors.stream().reduce(Expr.ONE, Expr::times));
    }
}
