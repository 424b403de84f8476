package org.molten.kernels;

import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * What to do at each point of a box. All expressions are evaluated before any is stored, and no point may read what
 * another point writes. The leaves of the expressions are {@link Element}s, {@link Scalar}s and {@link Script}s.
 */
public final class Kernel {
    /** Writes a value at every point. */
    public record Store(Element target, Expr value) {}

    private final String name;
    private final List<Store> stores = new ArrayList<>();
    private final List<Reduction> reductions = new ArrayList<>();
    private final List<Script> scripts = new ArrayList<>();
    private int cost = 1;
    private boolean frequent;
    private Team team = Team.ALONE;

    public Kernel(String name) {
        this.name = name;
    }

    public Kernel store(Element target, Expr value) {
        stores.add(new Store(target, value));
        return this;
    }

    public Kernel reduce(Reduction.Kind kind, Totals totals, int index, Expr term) {
        reductions.add(new Reduction(kind, totals, index, term));
        return this;
    }

    public Kernel sum(Totals totals, int index, Expr term) {
        return reduce(Reduction.Kind.SUM, totals, index, term);
    }

    /** The largest magnitude. */
    public Kernel largest(Totals totals, int index, Expr term) {
        return reduce(Reduction.Kind.MAX, totals, index, term.abs());
    }

    /** Runs a script at each point, before the expressions. */
    public Kernel run(Script script) {
        scripts.add(script);
        return this;
    }

    /** Says that a point costs about this many simple points, so that small boxes are still shared among threads. */
    public Kernel costing(int points) {
        cost = Math.max(1, points);
        return this;
    }

    /** Says that it runs at every stage, so that optimising it need not wait. */
    public Kernel frequent() {
        frequent = true;
        return this;
    }

    /** Gives each point a team of threads. The kernel must consist of scripts. */
    public Kernel by(Team threads) {
        team = threads;
        return this;
    }

    public Team team() {
        return team;
    }

    public boolean isFrequent() {
        return frequent;
    }

    public String name() {
        return name;
    }

    public List<Store> stores() {
        return stores;
    }

    public List<Reduction> reductions() {
        return reductions;
    }

    public List<Script> scripts() {
        return scripts;
    }

    public int cost() {
        return cost;
    }

    /** Plain arithmetic among arrays of floats is done in single precision, and all else in double. */
    public NumberType precision() {
        boolean single = reductions.isEmpty()
                && stores.stream().allMatch(store -> store.target().array().type() == NumberType.FLOAT)
                && nodes().stream().allMatch(Kernel::suitsFloats);
        return single ? NumberType.FLOAT : NumberType.DOUBLE;
    }

    private static boolean suitsFloats(Expr node) {
        return switch (node.op()) {
            case CONSTANT, ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE -> true;
            case LEAF ->
                node.data() instanceof Scalar
                        || (node.data() instanceof Element element
                                && element.array().type() == NumberType.FLOAT);
            default -> false;
        };
    }

    /** Whether SIMD lanes can do neighbouring points: it has no script, strided access or costly function. */
    public boolean isLanewise() {
        return scripts.isEmpty()
                && nodes().stream().allMatch(Kernel::suitsLanes)
                && stores.stream().allMatch(store -> store.target().step() == 1);
    }

    private static boolean suitsLanes(Expr node) {
        if (node.data() instanceof Element element) {
            return element.array().type() != NumberType.INT && (element.step() == 0 || element.step() == 1);
        }
        return !node.op().isCostly() && !(node.data() instanceof Script);
    }

    /** The nodes of all expressions, operands first. */
    public List<Expr> nodes() {
        List<Expr> roots = new ArrayList<>();
        stores.forEach(store -> roots.add(store.value()));
        reductions.forEach(reduction -> roots.add(reduction.term()));
        return Graphs.nodes(roots);
    }
}
