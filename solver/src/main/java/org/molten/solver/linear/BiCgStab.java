package org.molten.solver.linear;

import java.util.List;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;

/** BiCGStab (van der Vorst, 1992) on P⁻¹A. */
final class BiCgStab implements Iteration {
    private static final int NORM = 0;
    private static final int RHO = 1;
    private static final int SHADOW_V = 2;
    private static final int T_S = 3;
    private static final int T_T = 4;

    private final Device device;
    private final Buffer residual;
    private final Buffer direction;
    private final Buffer directionImage;
    private final Buffer residualImage;
    private final Buffer product;
    private final Buffer scalars;
    private final Slot solution = new Slot();
    private final double[] norm = new double[1];
    private final Launch start;
    private final Launch halfStep;
    private final Launch fullStep;

    BiCgStab(Vectors vectors) {
        device = vectors.device();
        residual = vectors.allocate();
        direction = vectors.allocate();
        directionImage = vectors.allocate();
        residualImage = vectors.allocate();
        product = vectors.allocate();
        scalars = device.doubles(5);
        Element shadow = vectors.allocate().element();
        Element x = solution.element();
        Expr r = residual.element().get();
        Expr p = direction.element().get();
        Expr v = directionImage.element().get();
        Expr t = residualImage.element().get();
        Expr alpha = scalar(RHO).over(scalar(SHADOW_V));
        Expr omega = scalar(T_T).select(scalar(T_S).over(scalar(T_T)), Expr.ZERO);
        // β = (ρ'/ρ)·(α/ω), and ρ' has by then replaced ρ, so α stands for ρ'·α/ρ.
        Expr beta = alpha.over(omega);
        Expr next = r.minus(omega.times(t));
        start = vectors.launch(new Kernel("bicgstab_start")
                .store(x, Expr.ZERO)
                .store(shadow, r)
                .store(direction.element(), r)
                .sum(scalars, NORM, r.square())
                .sum(scalars, RHO, r.square()));
        halfStep = Launch.sequence(List.of(
                vectors.launch(
                        new Kernel("dot").sum(scalars, SHADOW_V, shadow.get().times(v))),
                vectors.launch(new Kernel("bicgstab_half").store(residual.element(), r.minus(alpha.times(v))))));
        fullStep = Launch.sequence(List.of(
                vectors.launch(new Kernel("bicgstab_dots")
                        .sum(scalars, T_S, t.times(r))
                        .sum(scalars, T_T, t.square())),
                vectors.launch(new Kernel("bicgstab_full")
                        .store(x, x.get().plus(alpha.times(p)).plus(omega.times(r)))
                        .store(residual.element(), next)
                        .sum(scalars, NORM, next.square())
                        .sum(scalars, RHO, shadow.get().times(next))),
                vectors.launch(new Kernel("bicgstab_turn")
                        .store(direction.element(), r.plus(beta.times(p.minus(omega.times(v))))))));
    }

    private Expr scalar(int index) {
        return scalars.fixed(index).get();
    }

    @Override
    public int solve(LinearSystem system, Buffer b, Buffer x, double reduction, int limit) {
        solution.set(x);
        system.precondition(b, residual);
        start.run();
        device.read(scalars, norm);
        double goal = reduction * reduction * norm[0];
        int iterations = 0;
        for (; norm[0] > goal && iterations < limit; iterations++) {
            system.multiply(direction, product);
            system.precondition(product, directionImage);
            halfStep.run();
            system.multiply(residual, product);
            system.precondition(product, residualImage);
            fullStep.run();
            device.read(scalars, norm);
        }
        return Iteration.outcome(iterations, norm[0], goal);
    }
}
