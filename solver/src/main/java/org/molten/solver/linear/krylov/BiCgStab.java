package org.molten.solver.linear.krylov;

import java.util.List;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.solver.linear.Vectors;

/** BiCGStab (van der Vorst, 1992) on P⁻¹A. */
public final class BiCgStab implements KrylovMethod {
    private static final int NORM = 0;
    private static final int RHO = 1;
    private static final int SHADOW_V = 2;
    private static final int T_S = 3;
    private static final int T_T = 4;

    private final InnerProduct inner;
    private final Buffer residual;
    private final Buffer direction;
    private final Buffer directionImage;
    private final Buffer residualImage;
    private final Buffer product;
    private final Totals dots;
    private final Slot solution = new Slot();
    private final Launch start;
    private final Launch halfStep;
    private final Launch fullStep;

    public BiCgStab(InnerProduct inner) {
        this.inner = inner;
        Vectors vectors = inner.vectors();
        residual = vectors.allocate();
        direction = vectors.allocate();
        directionImage = vectors.allocate();
        residualImage = vectors.allocate();
        product = vectors.allocate();
        dots = new Totals(vectors.device(), 5);
        Element shadow = inner.entry(vectors.allocate());
        Element x = inner.entry(solution);
        Expr r = inner.entry(residual).get();
        Expr p = inner.entry(direction).get();
        Expr v = inner.entry(directionImage).get();
        Expr t = inner.entry(residualImage).get();
        Expr alpha = dots.get(RHO).over(dots.get(SHADOW_V));
        Expr omega = dots.get(T_T).select(dots.get(T_S).over(dots.get(T_T)), Expr.ZERO);
        // β = (ρ'/ρ)·(α/ω), and ρ' has by then replaced ρ, so α stands for ρ'·α/ρ.
        Expr beta = alpha.over(omega);
        Expr next = r.minus(omega.times(t));
        start = inner.launch(new Kernel("bicgstab_start")
                .store(x, Expr.ZERO)
                .store(shadow, r)
                .store(inner.entry(direction), r)
                .sum(dots, NORM, inner.term(r, r))
                .sum(dots, RHO, inner.term(r, r)));
        halfStep = Launch.sequence(List.of(
                inner.launch(new Kernel("dot").sum(dots, SHADOW_V, inner.term(shadow.get(), v))),
                inner.launch(new Kernel("bicgstab_half").store(inner.entry(residual), r.minus(alpha.times(v))))));
        fullStep = Launch.sequence(List.of(
                inner.launch(new Kernel("bicgstab_dots")
                        .sum(dots, T_S, inner.term(t, r))
                        .sum(dots, T_T, inner.term(t, t))),
                inner.launch(new Kernel("bicgstab_full")
                        .store(x, x.get().plus(alpha.times(p)).plus(omega.times(r)))
                        .store(inner.entry(residual), next)
                        .sum(dots, NORM, inner.term(next, next))
                        .sum(dots, RHO, inner.term(shadow.get(), next))),
                inner.launch(new Kernel("bicgstab_turn")
                        .store(inner.entry(direction), r.plus(beta.times(p.minus(omega.times(v))))))));
    }

    @Override
    public LinearResult solve(LinearSystem system, Buffer b, Buffer x, Criterion criterion) {
        solution.set(x);
        system.precondition(b, residual);
        inner.begin(residual);
        start.run();
        double first = Math.sqrt(dots.read()[NORM]);
        double norm = first;
        int iterations = 0;
        for (; criterion.goesOn(iterations, norm, first); iterations++) {
            system.multiply(direction, product);
            system.precondition(product, directionImage);
            halfStep.run();
            system.multiply(residual, product);
            system.precondition(product, residualImage);
            fullStep.run();
            norm = Math.sqrt(dots.read()[NORM]);
        }
        return criterion.result(iterations, norm, first);
    }
}
