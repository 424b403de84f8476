package org.molten.solver.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Position;

/** Tells the rows of data in a file from its titles, headings and footer. */
final class Sheet {
    /** For cells that came apart already. */
    static final char NO_SEPARATOR = 0;

    final Reading reading;
    final String source;
    final char separator;

    /** The rows of names and units just above the data, and at least one row of data. */
    final List<Row> headings = new ArrayList<>();

    final List<Row> rows;

    /** The columns that hold numbers or times. */
    final List<Integer> columns;

    Sheet(List<Row> all, String source, char separator, Reading reading) {
        this.source = source;
        this.separator = separator;
        this.reading = reading;
        List<Row> counted = all.stream()
                .filter(row -> row.cells().stream().anyMatch(Sheet::isValue))
                .toList();
        columns = IntStream.range(
                        0,
                        counted.isEmpty()
                                ? 0
                                : counted.stream()
                                        .skip(counted.size() / 2)
                                        .mapToInt(Row::width)
                                        .max()
                                        .orElseThrow())
                .filter(column -> holdsValues(counted, column))
                .boxed()
                .toList();
        int first = IntStream.range(0, all.size())
                .filter(k -> isData(all.get(k)) && !namesAnIndex(all, k))
                .findFirst()
                .orElseThrow(() -> Position.of(source)
                        .error("no row of numbers was found; each row needs plain numbers or times, with no units"));
        int end = all.size();
        while (end > first + 1 && isFooter(all.get(end - 1))) {
            end--;
        }
        Set<List<String>> top = all.stream().limit(first).map(Row::cells).collect(Collectors.toSet());
        rows = all.subList(first, end).stream()
                .filter(row -> !top.contains(row.cells()))
                .toList();
        reading.leftOut("footer rows", all.size() - end);
        reading.leftOut("repeated headings", end - first - rows.size());
        for (int k = first - 1;
                k >= 0 && (namesAnIndex(all, k) || all.get(k).cells().stream().noneMatch(Sheet::isValue));
                k--) {
            headings.add(all.get(k));
        }
        if (first > 0
                && headings.isEmpty()
                && all.get(first - 1).width() == rows.get(0).width()) {
            Row above = all.get(first - 1);
            throw above.position()
                    .error("'"
                            + columns.stream()
                                    .map(above::cell)
                                    .filter(cell -> !isValue(cell))
                                    .findFirst()
                                    .orElse("")
                            + "' is not a number; correct it, or if this row is a title, start it with '# '");
        }
    }

    /** It has a word where the first number should be, or text and no number. */
    private boolean isFooter(Row row) {
        String lead = row.cell(columns.get(0));
        return lead.matches("[^-+.\\d].*|[-=*_]{3}.*")
                || (row.cells().stream().noneMatch(Sheet::isValue) && lead.isEmpty())
                || row.cell(0).matches("(?i)(average|mean|total|sum|min(imum)?|max(imum)?|count|std)\\W*");
    }

    static boolean isValue(String cell) {
        return Numerals.isNumber(cell) || Clock.matches(cell);
    }

    private static boolean holdsValues(List<Row> rows, int column) {
        long values = rows.stream().filter(row -> isValue(row.cell(column))).count();
        return values > 0
                && 2 * values
                        >= rows.stream()
                                .filter(row -> !row.cell(column).isEmpty())
                                .count();
    }

    private boolean isData(Row row) {
        return columns.stream().map(row::cell).allMatch(cell -> cell.isEmpty() || isValue(cell))
                && columns.stream().map(row::cell).anyMatch(Sheet::isValue);
    }

    /** pandas heads its index with nothing, and may name the other columns 0, 1 and so on. */
    private static boolean namesAnIndex(List<Row> all, int k) {
        return k == 0
                && all.size() > 2
                && all.get(0).cell(0).isEmpty()
                && all.get(1).cell(0).equals("0")
                && all.get(2).cell(0).equals("1");
    }

    /** What a column is called: its cell in each row of headings. */
    List<String> names(int column) {
        return headings.stream()
                .filter(heading -> heading.width() >= Math.min(2, columns.size()))
                .map(heading -> heading.cell(column))
                .toList();
    }
}
