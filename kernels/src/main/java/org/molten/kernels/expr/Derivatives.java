package org.molten.kernels.expr;

import java.util.List;
import java.util.function.Function;

/** Forward-mode symbolic differentiation. A jump has derivative zero. */
public final class Derivatives {
    private Derivatives() {}

    /** The derivative of {@code root}, given that of each leaf's symbol. */
    public static Expr along(Expr root, Function<Object, Expr> ofSymbol) {
        return Graphs.rewrite(root, (node, slopes) -> {
            if (node.op() == Op.LEAF) {
                return ofSymbol.apply(node.data());
            }
            return slopes.stream().allMatch(slope -> slope.is(0)) ? Expr.ZERO : chain(node, slopes);
        });
    }

    public static Expr partial(Expr root, Object symbol) {
        return along(root, other -> other.equals(symbol) ? Expr.ONE : Expr.ZERO);
    }

    private static Expr chain(Expr f, List<Expr> slopes) {
        int second = Math.min(1, slopes.size() - 1);
        Expr a = f.operand(0);
        Expr b = f.operand(second);
        Expr da = slopes.get(0);
        Expr db = slopes.get(second);
        Expr one = Expr.ONE;
        return switch (f.op()) {
            case CONSTANT, LEAF, LOOKUP, LESS, LESS_EQUAL, EQUAL, AND, FLOOR -> Expr.ZERO;
            case ADD -> da.plus(db);
            case SUBTRACT -> da.minus(db);
            case MULTIPLY -> a.equals(b) ? a.times(2).times(da) : da.times(b).plus(a.times(db));
            case DIVIDE -> da.minus(f.times(db)).over(b);
            case FINITE -> da.map(Op.FINITE);
            case NEGATE -> da.negate();
            case ABS -> a.sign().times(da);
            case SQRT -> unlessStill(da, da.over(f.times(2)));
            case MIN -> a.less(b).select(da, db);
            case MAX -> b.less(a).select(da, db);
            case SELECT -> a.select(db, slopes.get(2));
            case POW ->
                unlessStill(da, b.times(a.pow(b.minus(one))).times(da))
                        .plus(f.times(a.map(Op.LOG)).times(db));
            case ATAN2 ->
                b.times(da).minus(a.times(db)).over(a.square().plus(b.square())).map(Op.FINITE);
            case EXP -> f.times(da);
            case LOG -> da.over(a);
            case SIN -> a.map(Op.COS).times(da);
            case COS -> a.map(Op.SIN).times(da).negate();
            case TAN -> one.plus(f.square()).times(da);
            case ASIN -> da.over(one.minus(a.square()).map(Op.SQRT));
            case ACOS -> da.over(one.minus(a.square()).map(Op.SQRT)).negate();
            case ATAN -> da.over(one.plus(a.square()));
            case SINH -> a.map(Op.COSH).times(da);
            case COSH -> a.map(Op.SINH).times(da);
            case TANH -> one.minus(f.square()).times(da);
            case ASINH -> da.over(a.square().plus(one).map(Op.SQRT));
            case ACOSH -> da.over(a.square().minus(one).map(Op.SQRT));
            case ATANH -> da.over(one.minus(a.square()));
            case ERF -> gaussian(a).times(da);
            case ERFC -> gaussian(a).times(da).negate();
        };
    }

    /** A root is infinitely steep at 0, as in sqrt(u² + v²); where its argument is still, the product is 0, not NaN. */
    private static Expr unlessStill(Expr slope, Expr derivative) {
        return slope.select(derivative, Expr.ZERO);
    }

    private static Expr gaussian(Expr a) {
        return a.square().negate().map(Op.EXP).times(2 / Math.sqrt(Math.PI));
    }

    /** Whether an expression is a·symbol + b, with the symbol in neither a nor b. */
    public static boolean isLinear(Expr root, Object symbol) {
        Expr leaf = Expr.leaf(symbol);
        return !Graphs.contains(partial(root, symbol), leaf)
                && Graphs.nodes(List.of(root)).stream()
                        .noneMatch(
                                node -> (node.op().isStep() || node.op() == Op.LOOKUP) && Graphs.contains(node, leaf));
    }
}
