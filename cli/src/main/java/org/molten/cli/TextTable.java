package org.molten.cli;

import java.util.List;
import java.util.StringJoiner;

/** Lines up rows of text in columns. */
final class TextTable {
    private TextTable() {}

    static String of(List<String[]> rows) {
        StringJoiner lines = new StringJoiner("\n");
        for (String[] row : rows) {
            StringBuilder line = new StringBuilder();
            for (int k = 0; k < row.length; k++) {
                int column = k;
                int width = rows.stream()
                        .filter(other -> column < other.length)
                        .mapToInt(other -> other[column].length())
                        .max()
                        .orElse(0);
                line.append(row[k]).append(" ".repeat(width - row[k].length() + 2));
            }
            lines.add(line.toString().stripTrailing());
        }
        return lines.toString();
    }
}
