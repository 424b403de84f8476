package org.molten.solver.input;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Position;

/** The cells of a text file as spreadsheets, loggers and pandas save it: with any common separator, quotes, titles, comments and blank rows. */
final class Sheet {
    private static final long LARGEST_FILE = 256L << 20;
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eEdD][-+]?\\d+)?");

    /** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
    private static final Pattern COMMENT = Pattern.compile("%|//|#(?!N/A|[A-Z/0]+[!?])");

    private static final Pattern FULL_WIDTH = Pattern.compile("[＋-９]+");

    /** A row, and its line in the file. */
    record Row(List<String> cells, Position position) {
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

    final String source;
    final char separator;

    /** The rows of names and units just above the data, and at least one row of data. */
    final List<Row> headings = new ArrayList<>();

    final List<Row> rows;

    /** The columns that hold numbers or times. */
    final List<Integer> columns;

    static Sheet read(Path file, Position blame) {
        return new Sheet(TextFiles.read(file, LARGEST_FILE, blame), file.toString());
    }

    Sheet(String text, String source) {
        this.source = source;
        String[] lines = FULL_WIDTH
                .matcher(text)
                .replaceAll(run -> Normalizer.normalize(run.group(), Normalizer.Form.NFKC))
                .replaceAll("[−–]", "-")
                .replace('\u00A0', ' ')
                .split("\n", -1);
        int[] used = IntStream.range(0, lines.length)
                .filter(k -> !lines[k].matches("[\\s,;\"]*")
                        && !COMMENT.matcher(lines[k].strip()).lookingAt())
                .toArray();
        separator = separator(Arrays.stream(used).mapToObj(k -> lines[k]).toList());
        List<Row> all = Arrays.stream(used).mapToObj(k -> row(lines[k], k)).toList();
        List<Row> counted = all.stream()
                .filter(row -> row.cells.stream().anyMatch(Sheet::isValue))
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
        rows = all.subList(first, all.size());
        for (int k = first - 1;
                k >= 0 && (namesAnIndex(all, k) || all.get(k).cells.stream().noneMatch(Sheet::isValue));
                k--) {
            headings.add(all.get(k));
        }
        if (first > 0
                && headings.isEmpty()
                && all.get(first - 1).width() == rows.get(0).width()) {
            Row above = all.get(first - 1);
            throw above.position.error("'"
                    + columns.stream()
                            .map(above::cell)
                            .filter(cell -> !isValue(cell))
                            .findFirst()
                            .orElse("")
                    + "' is not a number; correct it, or if this row is a title, start it with '# '");
        }
        int line = rows.get(0).position.line() - 2;
        if (line >= 0 && headings.isEmpty() && lines[line].startsWith("#")) {
            Stream.of(row(lines[line].substring(1), line))
                    .filter(row -> row.width() == rows.get(0).width())
                    .forEach(headings::add);
        }
    }

    /** The last row decides. A comma is decimal if blanks separate, or if the only heading is one word. */
    private static char separator(List<String> lines) {
        String last = lines.isEmpty()
                ? ""
                : lines.get(lines.size() - 1).replaceAll("\"[^\"]*\"", "q").strip();
        boolean oneColumn = last.matches("[-+]?\\d+,\\d+")
                && lines.get(0).strip().matches("\"?\\p{L}[^\\s,;]*( ?[(\\[].*[)\\]])?\"?")
                && lines.stream()
                        .skip(1)
                        .allMatch(line -> NUMBER.matcher(line.strip()).matches());
        if (oneColumn
                || (last.contains(";")
                        && lines.stream().filter(line -> line.contains(";")).count() * 2 >= lines.size())) {
            return ';';
        }
        if (last.contains("\t") && !last.matches(".*,\\s.*")) {
            return '\t';
        }
        return last.contains(",") && !last.matches("[-+\\d.eE]+(,\\d+)? +[-+\\d.eE]+(,\\d+)?") ? ',' : ' ';
    }

    private Row row(String line, int number) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        boolean quoted = false;
        for (char next : ((separator == ' ' ? line.strip().replaceAll("\\s+", " ") : line) + separator).toCharArray()) {
            quoted ^= next == '"';
            if (next == separator && !quoted) {
                cells.add(cell.toString().strip());
                cell.setLength(0);
            } else if (next != '"' && next != '\'') {
                cell.append(next);
            }
        }
        return new Row(quoted ? List.of(line) : cells, new Position(source, number + 1, 1));
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    private static boolean isValue(String cell) {
        return isNumber(cell) || Clock.matches(cell);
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
