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

/**
 * Flexible conjugate gradients (Notay, 2000), in the inner product that makes diffusion symmetric. Each direction is
 * made conjugate to the last explicitly, which tolerates the slight asymmetry of boundary stencils.
 */
public final class ConjugateGradients implements KrylovMethod {
    private static final int NORM = 0;
    private static final int Z_Q = 1;
    private static final int P_Q = 2;
    private static final int P_R = 3;

    private final InnerProduct inner;
    private final Buffer residual;
    private final Buffer preconditioned;
    private final Buffer direction;
    private final Buffer image;
    private final Totals dots;
    private final Slot solution = new Slot();
    private final Launch start;
    private final Launch step;
    private final Launch turn;

    /** Multiplying each row by its entry of {@code rowFactors} must make the matrix nearly symmetric. */
    public ConjugateGradients(InnerProduct inner, Buffer rowFactors) {
        this.inner = inner;
        Vectors vectors = inner.vectors();
        residual = vectors.allocate();
        preconditioned = vectors.allocate();
        direction = vectors.allocate();
        image = vectors.allocate();
        dots = new Totals(vectors.device(), 4);
        Element x = inner.entry(solution);
        Expr w = inner.entry(rowFactors).get();
        Expr r = inner.entry(residual).get();
        Expr z = inner.entry(preconditioned).get();
        Expr p = inner.entry(direction).get();
        Expr q = inner.entry(image).get();
        Expr alpha = dots.get(P_R).over(dots.get(P_Q));
        Expr beta = dots.get(Z_Q).over(dots.get(P_Q));
        start = inner.launch(new Kernel("cg_start")
                .store(x, Expr.ZERO)
                .store(inner.entry(direction), z)
                .sum(dots, NORM, inner.term(z, z)));
        step = Launch.sequence(List.of(
                inner.launch(new Kernel("cg_dots")
                        .sum(dots, P_Q, inner.term(p.times(w), q))
                        .sum(dots, P_R, inner.term(p.times(w), r))),
                inner.launch(new Kernel("cg_step")
                        .store(x, x.get().plus(alpha.times(p)))
                        .store(inner.entry(residual), r.minus(alpha.times(q))))));
        turn = Launch.sequence(List.of(
                inner.launch(new Kernel("cg_norm")
                        .sum(dots, NORM, inner.term(z, z))
                        .sum(dots, Z_Q, inner.term(z.times(w), q))),
                inner.launch(new Kernel("cg_turn").store(inner.entry(direction), z.minus(beta.times(p))))));
    }

    @Override
    public LinearResult solve(LinearSystem system, Buffer b, Buffer x, Criterion criterion) {
        solution.set(x);
        inner.vectors().copy(b, residual);
        system.precondition(residual, preconditioned);
        inner.begin(preconditioned);
        start.run();
        double first = Math.sqrt(dots.read()[NORM]);
        double norm = first;
        int iterations = 0;
        for (; criterion.goesOn(iterations, norm, first); iterations++) {
            system.multiply(direction, image);
            step.run();
            system.precondition(residual, preconditioned);
            turn.run();
            norm = Math.sqrt(dots.read()[NORM]);
        }
        return criterion.result(iterations, norm, first);
    }
}
