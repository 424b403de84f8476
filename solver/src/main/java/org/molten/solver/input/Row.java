package org.molten.solver.input;

import java.util.List;
import java.util.regex.Pattern;
import org.molten.discretizations.language.Position;

/** The cells of a row of a data file, and its line. A gap, however it is written, is an empty cell. */
record Row(List<String> cells, Position position) {
    private static final Pattern GAP = Pattern.compile("-?(?i:nan)|NA|(?i:#?n/a|null)|#NV|<NA>|-{1,4}|—");

    Row {
        cells = cells.stream()
                .map(cell -> GAP.matcher(cell).matches() ? "" : cell)
                .toList();
    }

    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** The number of cells, without any empty ones at the end. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }
}
