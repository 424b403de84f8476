package org.molten.solver.linear;

import java.util.List;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;

/**
 * Flexible conjugate gradients (Notay, 2000), in the inner product that makes diffusion symmetric. Each direction is
 * made conjugate to the last explicitly, which tolerates the slight asymmetry of boundary stencils.
 */
final class ConjugateGradients implements Iteration {
    private static final int NORM = 0;
    private static final int Z_Q = 1;
    private static final int P_Q = 2;
    private static final int P_R = 3;

    private final Vectors vectors;
    private final Buffer residual;
    private final Buffer preconditioned;
    private final Buffer direction;
    private final Buffer image;
    private final Buffer scalars;
    private final Slot solution = new Slot();
    private final double[] norm = new double[1];
    private final Launch start;
    private final Launch step;
    private final Launch turn;

    ConjugateGradients(Vectors vectors, Buffer rowFactors) {
        this.vectors = vectors;
        residual = vectors.allocate();
        preconditioned = vectors.allocate();
        direction = vectors.allocate();
        image = vectors.allocate();
        scalars = vectors.device().doubles(4);
        Element x = solution.element();
        Expr w = rowFactors.element().get();
        Expr r = residual.element().get();
        Expr z = preconditioned.element().get();
        Expr p = direction.element().get();
        Expr q = image.element().get();
        Expr alpha = scalars.fixed(P_R).get().over(scalars.fixed(P_Q).get());
        Expr beta = scalars.fixed(Z_Q).get().over(scalars.fixed(P_Q).get());
        start = vectors.launch(new Kernel("cg_start")
                .store(x, Expr.ZERO)
                .store(direction.element(), z)
                .sum(scalars, NORM, z.square()));
        step = Launch.sequence(List.of(
                vectors.launch(new Kernel("cg_dots")
                        .sum(scalars, P_Q, p.times(w).times(q))
                        .sum(scalars, P_R, p.times(w).times(r))),
                vectors.launch(new Kernel("cg_step")
                        .store(x, x.get().plus(alpha.times(p)))
                        .store(residual.element(), r.minus(alpha.times(q))))));
        turn = Launch.sequence(List.of(
                vectors.launch(new Kernel("cg_norm")
                        .sum(scalars, NORM, z.square())
                        .sum(scalars, Z_Q, z.times(w).times(q))),
                vectors.launch(new Kernel("cg_turn").store(direction.element(), z.minus(beta.times(p))))));
    }

    @Override
    public int solve(LinearSystem system, Buffer b, Buffer x, double reduction, int limit) {
        solution.set(x);
        vectors.copy(b, residual);
        system.precondition(residual, preconditioned);
        start.run();
        vectors.device().read(scalars, norm);
        double goal = reduction * reduction * norm[0];
        int iterations = 0;
        for (; norm[0] > goal && iterations < limit; iterations++) {
            system.multiply(direction, image);
            step.run();
            system.precondition(residual, preconditioned);
            turn.run();
            vectors.device().read(scalars, norm);
        }
        return Iteration.outcome(iterations, norm[0], goal);
    }
}
