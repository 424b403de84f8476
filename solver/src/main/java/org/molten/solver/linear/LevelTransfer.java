package org.molten.solver.linear;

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

    private static final String GALERKIN = UNDER + """
            for (int term = 0; term < components * components * 10; term++) {
                int to = term % 10;
                double sum = 0.0;
                for (int across = 0; planesCoarse[term] >= 0 && across < 9; across++) {
                    double weight = to == 9 ? (across % 3 == 0 ? restrictionX[3 * i + across / 3] : 0.0) : galerkinX[27 * i + 9 * (to % 3) + across];
                    for (int up = 0; weight != 0.0 && up < 9; up++) {
                        double other = to == 9 ? (up % 3 == 0 ? restrictionY[3 * j + up / 3] : 0.0) : galerkinY[27 * j + 9 * (to / 3) + up];
                        int from = planes[to == 9 ? term : term - to + 3 * (up % 3) + across % 3];
                        if (other != 0.0 && from >= 0) { sum += weight * other * coefficients[from + corner + up / 3 * pitch + across / 3]; }
                    }
                }
                if (planesCoarse[term] >= 0) { coefficientsCoarse[planesCoarse[term] + own] = sum; }
            }
            """;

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

    LevelOperator coarse() {
        return coarse;
    }

    Launch galerkin() {
        Kernel product =
                new Kernel("galerkin").run(new Script(GALERKIN).with(names)).costing(200);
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
