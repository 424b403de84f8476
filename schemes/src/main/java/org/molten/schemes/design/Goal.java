package org.molten.schemes.design;

import java.util.Arrays;
import java.util.Optional;
import org.molten.schemes.Orders;
import org.molten.schemes.Stability;
import org.molten.schemes.StageResiduals;
import org.molten.schemes.Tableau;

/**
 * The scheme that is wanted. It has no negative abscissa, and unless it is explicit, it is stiffly accurate and A-stable.
 */
public record Goal(
        int stages,
        int order,
        int weakStageOrder,
        boolean singleDiagonal,
        boolean explicitFirstStage,
        double largestAbscissa,
        Objective objective) {
    /** What the search minimises. */
    public enum Objective {
        /** The paper's F: the classical error of the next order. */
        CLASSICAL,
        /** The error at every stiffness, steady or drifting. */
        STIFF,
        /** The error on linear problems with steady coefficients. */
        LINEAR,
        /** The classical error, of an explicit scheme. */
        EXPLICIT
    }

    private static final int MOST_STAGES = 32;
    private static final int HIGHEST_ORDER = 7;

    /** Why no search can succeed, if that is known. */
    public Optional<String> obstacle() {
        if (stages < 1
                || stages > MOST_STAGES
                || order < 1
                || order > HIGHEST_ORDER
                || weakStageOrder < 1
                || weakStageOrder > HIGHEST_ORDER) {
            return Optional.of(
                    "the search takes 1 to " + MOST_STAGES + " stages, and orders from 1 to " + HIGHEST_ORDER);
        }
        if (!(largestAbscissa >= 1)) {
            return Optional.of("the last stage is at the step's end, so the largest abscissa is at least 1");
        }
        if (objective == Objective.EXPLICIT) {
            // Biswas, Ketcheson, Roberts, Seibold and Shirokoff, arXiv:2310.02817.
            int least = order == 1 ? 1 : order + weakStageOrder - 1;
            return stages >= least
                    ? Optional.empty()
                    : Optional.of("the stage bound rules this out: an explicit scheme of order " + order
                            + " and weak stage order " + weakStageOrder + " needs at least " + least + " stages");
        }
        if (objective == Objective.LINEAR
                && !(singleDiagonal && explicitFirstStage && weakStageOrder >= 2 && stages >= 2 * weakStageOrder + 2)) {
            return Optional.of("the linear objective needs a single diagonal, an explicit first stage,"
                    + " a weak stage order q of at least 2, and at least 2q + 2 stages");
        }
        int least = Math.max(order + leastDegree(), explicitFirstStage ? 2 : 1);
        return stages >= least
                ? Optional.empty()
                : Optional.of("the stage bound rules this out: a stiffly accurate DIRK scheme of order " + order
                        + " and weak stage order " + weakStageOrder + " needs at least " + least + " stages");
    }

    /** Trusts only the analysis that users' tableaux get too. */
    boolean isMetBy(Tableau tableau) {
        return Arrays.stream(tableau.abscissae()).allMatch(c -> c >= 0 && c <= largestAbscissa)
                && Orders.classical(tableau, tableau.b()) >= order
                && StageResiduals.weakStageOrder(tableau, tableau.b()) >= weakStageOrder
                && (objective == Objective.EXPLICIT || Stability.of(tableau).isLStable());
    }

    /** The least degree of A's minimal polynomial on K_q (Biswas, Ketcheson, Seibold and Shirokoff). */
    int leastDegree() {
        return (weakStageOrder - firstImplicit()) / 2;
    }

    int firstImplicit() {
        return explicitFirstStage ? 1 : 0;
    }

    /** How many numbers make up the first rows: the shared diagonal, if there is one, then each row's entries. */
    int variables(int rows) {
        int below = rows * (rows - 1) / 2;
        return below + (singleDiagonal ? 1 : rows - firstImplicit());
    }

    Tableau tableau(double[] x, int rows) {
        double[][] a = new double[rows][];
        int next = singleDiagonal ? 1 : 0;
        for (int i = 0; i < rows; i++) {
            a[i] = new double[i + 1];
            for (int j = 0; j <= i && i >= firstImplicit(); j++) {
                a[i][j] = j == i && singleDiagonal ? x[0] : x[next++];
            }
        }
        return new Tableau("", "", a, a[rows - 1], null);
    }
}
