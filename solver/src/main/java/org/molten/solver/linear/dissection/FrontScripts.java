package org.molten.solver.linear.dissection;

/** The text of {@link FrontalSolver}'s kernels. The point's k, or for a vector its j, is the front. */
final class FrontScripts {
    private FrontScripts() {}

    /** What the two fronts below have left, and the identity for pivots that are padding. */
    static final String INHERIT = """
            double sum = i == j && i < pivots && rows[k * size + i] < 0 ? 1.0 : 0.0;
            for (int child = 2 * k; child < 2 * k + 2; child++) {
                int row = inChild[child * size + j];
                int column = inChild[child * size + i];
                if (row >= 0 && column >= 0) { sum += below[(child * childSize + row) * childSize + column]; }
            }
            front[(k * size + j) * size + i] = sum;
            """;

    static final String SCATTER = "front[entries[2 * i + 1]] += values[entries[2 * i]];\n";

    /** Gauss-Jordan elimination on the scaled rows of a diagonal block, beside the identity. Rows are swapped only within it. */
    static final String INVERT = """
            int corner = i * size * size + (int) first * (size + 1);
            int at = i * 2 * BLOCK * BLOCK;
            for (int r = 0; r < BLOCK; r++) {
                double most = 0.0;
                for (int c = 0; c < BLOCK; c++) {
                    if (fabs(front[corner + r * size + c]) > most) { most = fabs(front[corner + r * size + c]); }
                }
                double scale = 1.0 / most;
                for (int c = 0; c < BLOCK; c++) {
                    blocks[at + 2 * BLOCK * r + c] = front[corner + r * size + c] * scale;
                    blocks[at + 2 * BLOCK * r + BLOCK + c] = r == c ? scale : 0.0;
                }
            }
            for (int m = 0; m < BLOCK; m++) {
                int lead = at + 2 * BLOCK * m;
                int best = lead;
                for (int r = m + 1; r < BLOCK; r++) {
                    if (fabs(blocks[at + 2 * BLOCK * r + m]) > fabs(blocks[best + m])) { best = at + 2 * BLOCK * r; }
                }
                double reciprocal = 1.0 / blocks[best + m];
                for (int c = m; c < 2 * BLOCK; c++) {
                    double entry = blocks[best + c] * reciprocal;
                    blocks[best + c] = blocks[lead + c];
                    blocks[lead + c] = entry;
                }
                for (int r = 0; r < BLOCK; r++) {
                    double factor = r == m ? 0.0 : blocks[at + 2 * BLOCK * r + m];
                    for (int c = m; factor != 0.0 && c < 2 * BLOCK; c++) { blocks[at + 2 * BLOCK * r + c] -= factor * blocks[lead + c]; }
                }
            }
            """;

    /**
     * Moves the block's rows, times its inverse D, to {@code across}, and its columns to {@code down}. Within the block they
     * hold D and -I, so that subtracting down·across from the front is one Gauss-Jordan step.
     */
    static final String LIFT = """
            int start = (int) first;
            int own = i - start;
            int origin = j * size * size;
            for (int q = 0; q < BLOCK; q++) {
                int inverse = (j * BLOCK + q) * 2 * BLOCK + BLOCK;
                int target = (j * BLOCK + q) * size + i;
                if (own >= 0 && own < BLOCK) {
                    across[target] = blocks[inverse + own];
                    down[target] = own == q ? -1.0 : 0.0;
                } else {
                    double sum = 0.0;
                    for (int c = 0; c < BLOCK; c++) { sum += blocks[inverse + c] * front[origin + (start + c) * size + i]; }
                    across[target] = fabs(sum) < 1.0e-140 ? 0.0 : sum;
                    down[target] = front[origin + i * size + start + q];
                    front[origin + i * size + start + q] = 0.0;
                }
            }
            for (int q = 0; q < BLOCK; q++) { front[origin + (start + q) * size + i] = 0.0; }
            """;

    /** A front [A B; C E] has become [A⁻¹, A⁻¹B; -CA⁻¹, E - CA⁻¹B]. These keep its left columns, and the rest of its top rows. */
    static final String KEEP_LEFT =
            "left[k * size * pivots + j * leftRow + i * leftColumn] = front[(k * size + j) * size + i];\n";

    static final String KEEP_TOP =
            "top[k * (size - pivots) * pivots + j * topRow + i * topColumn] = front[(k * size + j) * size + pivots + i];\n";

    static final String GATHER = """
            int row = rows[j * size + i];
            double sum = i < pivots && row >= 0 ? b[row] : 0.0;
            for (int child = 2 * j; child < 2 * j + 2; child++) {
                int place = inChild[child * size + i];
                if (place >= 0) { sum += passedBelow[child * childSize + place]; }
            }
            given[j * size + i] = sum;
            """;

    static final String FORWARD = """
            double sum = i < pivots ? 0.0 : given[j * size + i];
            int at = j * size * pivots + i * leftRow;
            int count = rows[j * size + i] < 0 ? 0 : counts[2 * j];
            for (int c = 0; c < count; c++) { sum += left[at + c * leftColumn] * given[j * size + c]; }
            passed[j * size + i] = sum;
            """;

    static final String BORDER = "given[j * size + i] = rows[j * size + i] < 0 ? 0.0 : x[rows[j * size + i]];\n";

    static final String BACKWARD = """
            int row = rows[j * size + i];
            if (row >= 0) {
                double sum = passed[j * size + i];
                int at = j * (size - pivots) * pivots + i * topRow;
                int count = counts[2 * j + 1];
                for (int c = 0; c < count; c++) { sum -= top[at + c * topColumn] * given[j * size + pivots + c]; }
                x[row] = sum;
            }
            """;
}
