package org.molten.solver.linear;

import static org.molten.kernels.Script.each;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;

/** Moves vectors between a multigrid level and the next coarser, whose couplings are the Galerkin product R·K·P. */
final class LevelTransfer {
    /** The 3 by 3 fine nodes under coarse node (i, j) start at {@code corner}. */
    private static final String UNDER = """
            int corner = centresY[j] * pitch + centresX[i];
            int own = (j + 1) * pitchCoarse + i + 1;
            """;

    /** Each fine node's stencil k is carried to the coarse neighbours along x, which gives t, and then along y. */
    private static final String GALERKIN = UNDER
            + """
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
                    each(
                            9,
                            n -> "double t" + (n - 1) + " = "
                                    + carried("galerkinX[x", (n - 1) % 3, "k", (n - 1) / 3 * 3, 1)),
                    each(
                            9,
                            n -> n - 1 == LevelOperator.SUM
                                    ? ""
                                    : "sum" + (n - 1) + " += "
                                            + carried("galerkinY[y", (n - 1) / 3, "t", (n - 1) % 3, 3)),
                    forNeighbours("coefficientsCoarse[planesCoarse[pair + #] + own] = (real) sum#;"));

    private static final String RESTRICT = UNDER + """
            int at = base + corner;
            real west = restrictionX[3 * i];
            real east = restrictionX[3 * i + 2];
            coarse[baseCoarse + own] = restrictionY[3 * j] * (west * fine[at] + fine[at + 1] + east * fine[at + 2])
                + (west * fine[at + pitch] + fine[at + pitch + 1] + east * fine[at + pitch + 2])
                + restrictionY[3 * j + 2] * (west * fine[at + 2 * pitch] + fine[at + 2 * pitch + 1] + east * fine[at + 2 * pitch + 2]);
            """;

    /** Fills the fine node under a coarse one, and those between it and the next, if there are any. */
    private static final String PROLONG = UNDER + """
            int at = base + corner + pitch + 1;
            int from = baseCoarse + own;
            real across = restrictionX[3 * i + 2];
            real up = restrictionY[3 * j + 2];
            real here = coarse[from];
            real north = coarse[from + pitchCoarse];
            real east = coarse[from + 1];
            real northEast = coarse[from + pitchCoarse + 1];
            real below = east + across * (here - east);
            real above = northEast + across * (north - northEast);
            fine[at] = here;
            if (across > 0) { fine[at + 1] = below; }
            if (up > 0) { fine[at + pitch] = north + up * (here - north); }
            if (across > 0 && up > 0) { fine[at + pitch + 1] = above + up * (below - above); }
            """;

    private final LevelOperator fine;
    private final LevelOperator coarse;
    private final Script names;

    LevelTransfer(LevelOperator fine, boolean halveX, boolean halveY) {
        this.fine = fine;
        Coarsening x = Coarsening.of(fine.grid.x(), halveX);
        Coarsening y = Coarsening.of(fine.grid.y(), halveY);
        coarse = new LevelOperator(fine.device, fine.type, new Grid(x.coarse(), y.coarse()), fine.components, term -> {
            int which = term % LevelOperator.TERMS;
            return isLumped(which)
                    ? fine.planes[term] >= 0
                    : IntStream.range(0, LevelOperator.MASS)
                            .anyMatch(k -> !isLumped(k) && fine.planes[term - which + k] >= 0);
        });
        names = fine.names("")
                .with(coarse.names("Coarse"))
                .with(x.names(fine, "X"))
                .with(y.names(fine, "Y"));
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
        Kernel product =
                new Kernel("galerkin").run(fine.script(GALERKIN).with(names)).costing(100);
        return fine.device.launch(fine.afterWrapping(fine.coefficients, product, coarse.box()));
    }

    /** Row sums and masses are lumped: they are restricted as a right side is. */
    Launch lump() {
        List<Task> tasks = new ArrayList<>();
        for (int term = 0; term < fine.planes.length; term++) {
            if (isLumped(term % LevelOperator.TERMS) && fine.planes[term] >= 0) {
                Script script = script(
                        RESTRICT, fine.coefficients, fine.planes[term], coarse.coefficients, coarse.planes[term]);
                tasks.add(new Task(new Kernel("restriction").run(script).costing(3), coarse.box()));
            }
        }
        tasks.addAll(0, fine.wrap(fine.coefficients));
        return fine.device.launch(tasks);
    }

    List<Task> restrict() {
        return fine.afterWrapping(
                fine.right(), kernel("restriction", RESTRICT, fine.right(), coarse.right()), coarse.box());
    }

    List<Task> prolong() {
        return coarse.afterWrapping(
                coarse.iterate(), kernel("prolongation", PROLONG, fine.iterate(), coarse.iterate()), coarse.box());
    }

    private Kernel kernel(String name, String text, Buffer fineVector, Buffer coarseVector) {
        Kernel kernel = new Kernel(name).costing(3 * fine.components);
        for (int c = 0; c < fine.components; c++) {
            kernel.run(script(text, fineVector, c * fine.plane, coarseVector, c * coarse.plane));
        }
        return kernel;
    }

    private Script script(String text, Buffer fineArray, int base, Buffer coarseArray, int coarseBase) {
        return fine.script(text)
                .with(names)
                .with("fine", fineArray)
                .with("coarse", coarseArray)
                .with("base", base)
                .with("baseCoarse", coarseBase);
    }
}
