package org.molten.solver.linear;

import static org.molten.kernels.Script.each;

import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Buffer;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Script;
import org.molten.kernels.Task;

/** Moves vectors between a multigrid level and the next coarser, whose operator is the Galerkin product R·K·P. */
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
                double mass = 0.0;
                %s
                for (int node = 0; node < 9; node++) {
                    int at = corner + node / 3 * pitch + node %% 3;
                    int x = 27 * i + 3 * (node %% 3);
                    int y = 27 * j + 3 * (node / 3);
                    %s%s%s
                    mass += restrictionX[3 * i + node %% 3] * restrictionY[3 * j + node / 3] * k9;
                }
                if (planesCoarse[pair] >= 0) { %s }
                if (planesCoarse[pair + 9] >= 0) { coefficientsCoarse[planesCoarse[pair + 9] + own] = mass; }
            }
            """.formatted(
                    forTerms(9, "double sum# = 0.0;"),
                    forTerms(10, "double k# = planes[pair + #] < 0 ? 0.0 : coefficients[planes[pair + #] + at];"),
                    each(
                            9,
                            n -> "double t" + (n - 1) + " = "
                                    + carried("galerkinX[x", (n - 1) % 3, "k", (n - 1) / 3 * 3, 1)),
                    each(9, n -> "sum" + (n - 1) + " += " + carried("galerkinY[y", (n - 1) / 3, "t", (n - 1) % 3, 3)),
                    forTerms(9, "coefficientsCoarse[planesCoarse[pair + #] + own] = sum#;"));

    private static final String RESTRICT = UNDER + """
            int at = base + corner;
            double west = restrictionX[3 * i];
            double east = restrictionX[3 * i + 2];
            coarse[baseCoarse + own] = restrictionY[3 * j] * (west * fine[at] + fine[at + 1] + east * fine[at + 2])
                + (west * fine[at + pitch] + fine[at + pitch + 1] + east * fine[at + pitch + 2])
                + restrictionY[3 * j + 2] * (west * fine[at + 2 * pitch] + fine[at + 2 * pitch + 1] + east * fine[at + 2 * pitch + 2]);
            """;

    /** Fills the fine node under a coarse one, and those between it and the next, if there are any. */
    private static final String PROLONG = UNDER + """
            int at = base + corner + pitch + 1;
            int from = baseCoarse + own;
            double across = restrictionX[3 * i + 2];
            double up = restrictionY[3 * j + 2];
            double here = coarse[from];
            double north = coarse[from + pitchCoarse];
            double east = coarse[from + 1];
            double northEast = coarse[from + pitchCoarse + 1];
            double below = east + across * (here - east);
            double above = northEast + across * (north - northEast);
            fine[at] = here;
            if (across > 0.0) { fine[at + 1] = below; }
            if (up > 0.0) { fine[at + pitch] = north + up * (here - north); }
            if (across > 0.0 && up > 0.0) { fine[at + pitch + 1] = above + up * (below - above); }
            """;

    private final LevelOperator fine;
    private final LevelOperator coarse;
    private final Script names;

    LevelTransfer(LevelOperator fine, boolean halveX, boolean halveY) {
        this.fine = fine;
        Coarsening x = Coarsening.of(fine.grid.x(), halveX);
        Coarsening y = Coarsening.of(fine.grid.y(), halveY);
        coarse = new LevelOperator(fine.device, new Grid(x.coarse(), y.coarse()), fine.components, term -> {
            int which = term % LevelOperator.TERMS;
            return which == LevelOperator.MASS
                    ? fine.planes[term] >= 0
                    : IntStream.range(0, LevelOperator.MASS).anyMatch(k -> fine.planes[term - which + k] >= 0);
        });
        names = fine.names("")
                .with(coarse.names("Coarse"))
                .with(x.names(fine.device, "X"))
                .with(y.names(fine.device, "Y"));
    }

    private static String forTerms(int count, String statement) {
        return each(count, n -> statement.replace("#", Integer.toString(n - 1)) + "\n");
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
                new Kernel("galerkin").run(new Script(GALERKIN).with(names)).costing(100);
        return fine.device.launch(fine.afterWrapping(fine.coefficients, product, coarse.box()));
    }

    List<Task> restrict(Buffer fineVector, Buffer coarseVector) {
        return fine.afterWrapping(fineVector, kernel("restriction", RESTRICT, fineVector, coarseVector), coarse.box());
    }

    List<Task> prolong(Buffer coarseVector, Buffer fineVector) {
        return coarse.afterWrapping(
                coarseVector, kernel("prolongation", PROLONG, fineVector, coarseVector), coarse.box());
    }

    private Kernel kernel(String name, String text, Buffer fineVector, Buffer coarseVector) {
        Kernel kernel = new Kernel(name).costing(3 * fine.components);
        for (int c = 0; c < fine.components; c++) {
            kernel.run(new Script(text)
                    .with(names)
                    .with("fine", fineVector)
                    .with("coarse", coarseVector)
                    .with("base", c * fine.plane)
                    .with("baseCoarse", c * coarse.plane));
        }
        return kernel;
    }
}
