package org.molten.solver.linear;

import java.util.stream.Stream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;

/** Restarted GMRES, preconditioned from the left, with modified Gram-Schmidt. */
final class Gmres implements Iteration {
    private final Vectors vectors;
    private final Buffer[] basis;
    private final Buffer work;
    private final Buffer product;
    private final Buffer dots;
    private final Slot solution = new Slot();
    private final Launch clear;
    private final Launch firstDot;
    private final Launch firstNorm;
    private final Launch[] projectOnward;
    private final Launch[] projectLast;
    private final Launch[] normalise;
    private final double[][] hessenberg;
    private final double[] cosines;
    private final double[] sines;
    private final double[] residuals;

    Gmres(Vectors vectors, int restart) {
        this.vectors = vectors;
        work = vectors.allocate();
        basis = Stream.generate(() -> vectors.device().spareDoubles(work.length()))
                .limit(restart)
                .toArray(Buffer[]::new);
        product = vectors.allocate();
        dots = vectors.device().doubles(restart + 1L);
        Expr w = work.element().get();
        clear = vectors.launch(new Kernel("clear").store(solution.element(), Expr.ZERO));
        firstDot = vectors.launch(
                new Kernel("dot").sum(dots, 0, w.times(basis[0].element().get())));
        firstNorm = vectors.launch(new Kernel("norm").sum(dots, 0, w.square()));
        projectOnward = new Launch[restart];
        projectLast = new Launch[restart];
        normalise = new Launch[restart];
        for (int k = 0; k < restart; k++) {
            Expr dot = new Element(dots, 0, 0, k, 0).get();
            Expr rest = w.minus(dot.times(basis[k].element().get()));
            Expr next = basis[(k + 1) % restart].element().get();
            projectOnward[k] = vectors.launch(
                    new Kernel("project").store(work.element(), rest).sum(dots, k + 1, rest.times(next)));
            projectLast[k] = vectors.launch(
                    new Kernel("project").store(work.element(), rest).sum(dots, k + 1, rest.square()));
            normalise[k] = vectors.launch(new Kernel("normalise").store(basis[k].element(), w.over(dot.map(Op.SQRT))));
        }
        hessenberg = new double[restart][restart + 1];
        cosines = new double[restart];
        sines = new double[restart];
        residuals = new double[restart + 1];
    }

    @Override
    public int solve(LinearSystem system, Buffer b, Buffer x, double reduction, int limit) {
        solution.set(x);
        clear.run();
        system.precondition(b, work);
        double goal = 0;
        int iterations = 0;
        while (true) {
            firstNorm.run();
            vectors.device().read(dots, residuals);
            residuals[0] = Math.sqrt(residuals[0]);
            goal = iterations == 0 ? reduction * residuals[0] : goal;
            int size = 0;
            while (size < basis.length && iterations < limit && Math.abs(residuals[size]) > goal) {
                extend(system, size++);
                iterations++;
            }
            double left = Math.abs(residuals[size]);
            for (int k = size - 1; k >= 0; k--) {
                double weight = residuals[k] / hessenberg[k][k];
                for (int row = 0; row < k; row++) {
                    residuals[row] -= weight * hessenberg[k][row];
                }
                vectors.combine(1, x, weight, basis[k], x);
            }
            if (!(left > goal) || iterations >= limit) {
                return Iteration.outcome(iterations, left, goal);
            }
            system.multiply(x, product);
            vectors.combine(1, b, -1, product, product);
            system.precondition(product, work);
        }
    }

    /** One Arnoldi step, then the Givens rotations that keep the Hessenberg matrix triangular. */
    private void extend(LinearSystem system, int k) {
        normalise[k].run();
        system.multiply(basis[k], product);
        system.precondition(product, work);
        firstDot.run();
        for (int earlier = 0; earlier < k; earlier++) {
            projectOnward[earlier].run();
        }
        projectLast[k].run();
        double[] column = hessenberg[k];
        vectors.device().read(dots, column);
        for (int row = 0; row < k; row++) {
            double upper = cosines[row] * column[row] + sines[row] * column[row + 1];
            column[row + 1] = cosines[row] * column[row + 1] - sines[row] * column[row];
            column[row] = upper;
        }
        double below = Math.sqrt(column[k + 1]);
        double length = Math.hypot(column[k], below);
        cosines[k] = column[k] / length;
        sines[k] = below / length;
        column[k] = length;
        residuals[k + 1] = -sines[k] * residuals[k];
        residuals[k] *= cosines[k];
    }
}
