package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.language.Position;

/** Reads LabVIEW's .lvm: segments of rows, each of which may have a header. A segment with no times gives its first time and its step there. */
final class LabView {
    private LabView() {}

    static List<Row> rows(DataFile file) {
        String[] lines = file.text().split("\n", -1);
        char separator = lines[0].contains(",")
                ? ','
                : Arrays.stream(lines).limit(8).anyMatch(line -> line.startsWith("Separator,")) ? ',' : '\t';
        Map<String, String> header = new HashMap<>();
        List<Row> rows = new ArrayList<>();
        int sample = -1;
        for (int k = 0; k < lines.length; k++) {
            Row row = Delimited.row(lines[k], separator, new Position(file.path.toString(), k + 1, 1));
            if (row.cell(0).equals("X_Value")) {
                List<String> names = new ArrayList<>(row.cells());
                names.set(0, "time");
                rows.add(new Row(names, row.position()));
                sample = 0;
            } else if (sample < 0 || row.cell(0).matches("Channels|\\*{3}.*|Notes")) {
                sample =
                        row.cell(0).equals("***End_of_Header***") || row.cell(0).equals("***End_Special***") ? 0 : -1;
                header.put(row.cell(0), row.cell(1));
            } else if (row.width() > 0) {
                List<String> cells = new ArrayList<>(row.cells());
                if (header.getOrDefault("Decimal_Separator", ".").equals(",")) {
                    cells.replaceAll(cell -> cell.replace(',', '.'));
                }
                if (row.cell(0).isEmpty()) {
                    cells.set(0, String.valueOf(number(file, header, "X0") + sample * number(file, header, "Delta_X")));
                }
                sample++;
                rows.add(new Row(cells, row.position()));
            }
        }
        return rows;
    }

    private static double number(DataFile file, Map<String, String> header, String key) {
        try {
            return Double.parseDouble(header.getOrDefault(key, "").replace(',', '.'));
        } catch (NumberFormatException e) {
            throw file.error(
                    "has a row with no time, and no " + key + " in its header; save it with a column of times");
        }
    }
}
