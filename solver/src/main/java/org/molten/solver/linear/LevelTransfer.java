package org.molten.solver.linear;

import static org.molten.kernels.Script.each;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Box;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Expr;

/** Moves vectors between a multigrid level and the next coarser, whose couplings are the Galerkin product R·K·P. */
final class LevelTransfer {
    /**
     * The 3 by 3 fine nodes under coarse node (i, j) start at {@code corner}. Each one's stencil k is carried to the coarse
     * neighbours along x, which gives t, and then along y.
     */
    private static final String GALERKIN = """
            int corner = centresY[j] * pitch + centresX[i];
            int own = (j + 1) * pitchCoarse + i + 1;
            for (int pair = 0; pair < components * components * 10; pair += 10) {
                if (planesCoarse[pair] >= 0) {
                    %s
                    for (int node = 0; node < 9; node++) {
                        int at = corner + node / 3 * pitch + node %% 3;
                        int x = 27 * i + 3 * (node %% 3);
                        int y = 27 * j + 3 * (node / 3);
                        %s
                        double k4 = -(k0 + k1 + k2 + k3 + k5 + k6 + k7 + k8);
                        %s%s
                    }
                    %s
                }
            }
            """.formatted(
            forNeighbours("double sum# = 0.0;"),
            forNeighbours("double k# = planes[pair + #] < 0 ? 0.0 : coefficients[planes[pair + #] + at];"),
            each(9, n -> "double t" + (n - 1) + " = " + carried("galerkinX[x", (n - 1) % 3, "k", (n - 1) / 3 * 3, 1)),
            each(
                    9,
                    n -> n - 1 == LevelOperator.SUM
                            ? ""
                            : "sum" + (n - 1) + " += " + carried("galerkinY[y", (n - 1) / 3, "t", (n - 1) % 3, 3)),
            forNeighbours("coefficientsCoarse[planesCoarse[pair + #] + own] = (real) sum#;"));

    private final LevelOperator fine;
    private final LevelOperator coarse;
    private final Coarsening x;
    private final Coarsening y;

    LevelTransfer(LevelOperator fine, boolean halveX, boolean halveY) {
        this.fine = fine;
        x = Coarsening.of(fine.grid.x(), halveX);
        y = Coarsening.of(fine.grid.y(), halveY);
        coarse = new LevelOperator(fine.device, fine.type, new Grid(x.coarse(), y.coarse()), fine.components, term -> {
            int which = term % LevelOperator.TERMS;
            return isLumped(which)
                    ? fine.planes[term] >= 0
                    : IntStream.range(0, LevelOperator.MASS)
                            .anyMatch(k -> !isLumped(k) && fine.planes[term - which + k] >= 0);
        });
    }

    private static boolean isLumped(int which) {
        return which == LevelOperator.SUM || which == LevelOperator.MASS;
    }

    private static String forNeighbours(String statement) {
        return each(9, n -> isLumped(n - 1) ? "" : statement.replace("#", Integer.toString(n - 1)) + "\n");
    }

    /** What three values along an axis add to the coarse neighbour {@code to}. */
    private static String carried(String weights, int to, String values, int first, int step) {
        return each(
                        3,
                        n -> (n > 1 ? " + " : "") + weights + " + " + (9 * to + n - 1) + "] * " + values
                                + (first + (n - 1) * step))
                + ";\n";
    }

    LevelOperator coarse() {
        return coarse;
    }

    Launch galerkin() {
        Script script = fine.script(GALERKIN)
                .with(fine.names(""))
                .with(coarse.names("Coarse"))
                .with(x.names(fine.device, "X"))
                .with(y.names(fine.device, "Y"));
        Kernel product = new Kernel("galerkin").run(script).costing(100);
        return fine.device.launch(fine.afterWrapping(fine.coefficients, product, coarse.box()));
    }

    /** Row sums and masses are lumped: they are restricted as a right side is. */
    Launch lump() {
        List<Task> tasks = fine.wrap(fine.coefficients);
        for (int term = 0; term < fine.planes.length; term++) {
            if (isLumped(term % LevelOperator.TERMS) && fine.planes[term] >= 0) {
                Kernel kernel = new Kernel("restriction").store(coarse.plane(term), restricted(fine.plane(term)));
                tasks.add(new Task(kernel.costing(2), coarse.box()));
            }
        }
        return fine.device.launch(tasks);
    }

    List<Task> restrict() {
        Kernel kernel = new Kernel("restriction").costing(2 * fine.components);
        for (int c = 0; c < fine.components; c++) {
            kernel.store(coarse.field(coarse.right(), c), restricted(fine.field(fine.right(), c)));
        }
        return fine.afterWrapping(fine.right(), kernel, coarse.box());
    }

    private Expr restricted(Element field) {
        List<Expr> rows = new ArrayList<>();
        for (int dj = -1; dj <= 1; dj++) {
            List<Expr> terms = new ArrayList<>();
            for (int di = -1; di <= 1; di++) {
                terms.add(x.weight(fine, 0, di).times(under(field, di, dj).get()));
            }
            rows.add(y.weight(fine, 1, dj).times(Expr.sum(terms)));
        }
        return Expr.sum(rows);
    }

    /** Each coarse node fills the fine node under it, and those between it and the next. The last of them may be ghosts. */
    List<Task> prolong() {
        Kernel kernel = new Kernel("prolongation").costing(2 * fine.components);
        for (int c = 0; c < fine.components; c++) {
            Element from = coarse.field(coarse.iterate(), c);
            for (int di = 0; di < x.step(); di++) {
                Expr here = di == 0 ? from.get() : between(from.get(), from.get(1, 0), x.weight(fine, 0, 1));
                Expr north = di == 0 ? from.get(0, 1) : between(from.get(0, 1), from.get(1, 1), x.weight(fine, 0, 1));
                for (int dj = 0; dj < y.step(); dj++) {
                    kernel.store(
                            under(fine.field(fine.iterate(), c), di, dj),
                            dj == 0 ? here : between(here, north, y.weight(fine, 1, 1)));
                }
            }
        }
        Box box = Box.of((fine.grid.nx() - 1) / x.step() + 1, (fine.grid.ny() - 1) / y.step() + 1);
        return coarse.afterWrapping(coarse.iterate(), kernel, box);
    }

    private static Expr between(Expr near, Expr far, Expr shareOfNear) {
        return far.plus(shareOfNear.times(near.minus(far)));
    }

    /** The fine node (step·i + di, step·j + dj), for the coarse node (i, j). */
    private Element under(Element field, int di, int dj) {
        return new Element(field.array(), x.step(), y.step() * fine.pitch, field.base() + dj * fine.pitch, di);
    }
}
