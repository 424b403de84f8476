package org.molten.solver.linear.krylov;

import java.util.stream.Stream;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.solver.linear.Vectors;

/** Restarted GMRES, preconditioned from the left, with modified Gram-Schmidt. */
public final class Gmres implements KrylovMethod {
    private final InnerProduct inner;
    private final Vectors vectors;
    private final Buffer[] basis;
    private final Buffer work;
    private final Buffer product;
    private final Totals dots;

    private final Launch firstDot;
    private final Launch firstNorm;
    private final Launch[] projectOnward;
    private final Launch[] projectLast;
    private final Launch[] normalise;
    private final double[][] hessenberg;
    private final double[] cosines;
    private final double[] sines;
    private final double[] residuals;

    public Gmres(InnerProduct inner, int restart) {
        this.inner = inner;
        vectors = inner.vectors();
        work = vectors.allocate();
        basis = Stream.generate(() -> vectors.device().spareDoubles(work.length()))
                .limit(restart)
                .toArray(Buffer[]::new);
        product = vectors.allocate();
        dots = new Totals(vectors.device(), restart + 1);
        Expr w = inner.entry(work).get();
        firstDot = inner.launch(new Kernel("dot")
                .sum(dots, 0, inner.term(w, inner.entry(basis[0]).get())));
        firstNorm = inner.launch(new Kernel("norm").sum(dots, 0, inner.term(w, w)));
        projectOnward = new Launch[restart];
        projectLast = new Launch[restart];
        normalise = new Launch[restart];
        for (int k = 0; k < restart; k++) {
            int index = k;
            Expr rest = w.minus(dots.get(k).times(inner.entry(basis[k]).get()));
            Expr next = inner.entry(basis[(k + 1) % restart]).get();
            projectOnward[k] = vectors.device().whenNeeded(() -> project(rest, next, index + 1));
            projectLast[k] = vectors.device().whenNeeded(() -> project(rest, rest, index + 1));
            normalise[k] = vectors.device()
                    .whenNeeded(() -> inner.launch(new Kernel("normalise")
                            .store(
                                    inner.entry(basis[index]),
                                    w.over(dots.get(index).map(Op.SQRT)))));
        }
        hessenberg = new double[restart][restart + 1];
        cosines = new double[restart];
        sines = new double[restart];
        residuals = new double[restart + 1];
    }

    /** Stores what is left of the new vector, and in the same pass takes its next inner product. */
    private Launch project(Expr rest, Expr next, int total) {
        return inner.launch(
                new Kernel("project").store(inner.entry(work), rest).sum(dots, total, inner.term(rest, next)));
    }

    @Override
    public LinearResult solve(LinearSystem system, Buffer b, Buffer x, Criterion criterion) {
        vectors.fill(0, x);
        system.precondition(b, work);
        inner.begin(work);
        double first = 0;
        int iterations = 0;
        while (true) {
            firstNorm.run();
            residuals[0] = Math.sqrt(dots.read()[0]);
            first = iterations == 0 ? residuals[0] : first;
            int size = 0;
            while (size < basis.length && criterion.goesOn(iterations, Math.abs(residuals[size]), first)) {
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
            if (!criterion.goesOn(iterations, left, first)) {
                return criterion.result(iterations, left, first);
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
        System.arraycopy(dots.read(), 0, column, 0, column.length);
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
