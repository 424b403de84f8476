package org.molten.solver.input;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Table;

/** Reads rows of numbers from CSV as spreadsheets save it: any common separator, decimal commas, titles, blank rows. */
final class NumberTable {
    private static final long LARGEST_FILE = 256L << 20;
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    /** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
    private static final Pattern COMMENT = Pattern.compile("#(?!N/A|[A-Z/0]+[!?])");

    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");
    private static final Pattern FULL_WIDTH = Pattern.compile("[＋-９]+");
    private static final Pattern STARTS_AS_NUMBER =
            Pattern.compile("[\\s\"']*[-+]?[.,]?\\d[-+.,\\deE]*[\"']?([\\s,;].*)?");

    /** A row, and its line in the file. */
    record Row(double[] cells, Position position) {}

    private record Heading(List<String> cells, Position position) {
        /** Just above the data, a row such as "N/A, 20" may be data with a bad first cell. */
        void requireUnlikeData(int columns) {
            if (cells.size() == columns && endsInNumbers(cells)) {
                throw position.error("'" + cells.get(0)
                        + "' is not a number; correct it, or if this row is a title, start it with '# '");
            }
        }
    }

    private NumberTable() {}

    static List<Row> read(Path file, Position blame) {
        return parse(TextFiles.read(file, LARGEST_FILE, blame), file.toString());
    }

    /** At least one row; all have the same length. */
    static List<Row> parse(String text, String source) {
        String[] lines = FULL_WIDTH
                .matcher(text)
                .replaceAll(run -> Normalizer.normalize(run.group(), Normalizer.Form.NFKC))
                .replaceAll("[−–]", "-")
                .replace('\u00A0', ' ')
                .split("\n", -1);
        List<String> data = Arrays.stream(lines)
                .filter(line -> STARTS_AS_NUMBER.matcher(line).matches())
                .map(String::strip)
                .toList();
        String last = data.isEmpty() ? "" : data.get(data.size() - 1);
        boolean commas =
                last.replaceAll("\"[^\"]*\"", "").contains(",") && !last.matches("[^\\s,]+(,\\d+)? +[^\\s,]+(,\\d+)?");
        String separator = last.contains(";")
                ? ";"
                : last.contains("\t") && !last.matches(".*,\\s.*")
                        ? "\t"
                        : commas ? ",(?=([^\"]*\"[^\"]*\")*[^\"]*$)" : " +";
        if (commas && separator.startsWith(",") && data.stream().noneMatch(line -> line.contains("\""))) {
            separator = ",";
        }
        List<Row> rows = new ArrayList<>();
        List<String> withComma = new ArrayList<>();
        boolean withPoint = false;
        Heading heading = null;
        for (int k = 0; k < lines.length; k++) {
            List<String> cells = new ArrayList<>(Arrays.stream(lines[k].strip().split(separator, -1))
                    .map(cell -> cell.replaceAll("[\"']", "").strip())
                    .toList());
            while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
                cells.remove(cells.size() - 1);
            }
            Position position = new Position(source, k + 1, 1);
            if (cells.isEmpty() || COMMENT.matcher(cells.get(0)).lookingAt()) {
                continue;
            }
            if (rows.isEmpty() && !isNumber(cells.get(0)) && !startsBadly(cells)) {
                heading = new Heading(cells, position);
                continue;
            }
            if (rows.isEmpty() && heading != null) {
                heading.requireUnlikeData(cells.size());
            }
            rows.add(new Row(
                    cells.stream().mapToDouble(cell -> number(cell, position)).toArray(), position));
            if (cells.size() != rows.get(0).cells.length) {
                throw position.error("this row has " + cells.size() + " values and the first has "
                        + rows.get(0).cells.length + "; fill it in, and with decimal commas separate by semicolons");
            }
            cells.stream().filter(cell -> cell.contains(",")).forEach(withComma::add);
            withPoint |= cells.stream().anyMatch(cell -> cell.contains("."));
        }
        if (rows.isEmpty()) {
            throw Position.of(source)
                    .error("no row of numbers was found; each row needs plain numbers, with no units or dates");
        }
        if (!withComma.isEmpty()
                && (withPoint || (!separator.equals(";") && withComma.stream().allMatch(GROUPED.asMatchPredicate())))) {
            throw Position.of(source)
                    .error(
                            "the comma in " + withComma.get(0)
                                    + " could mark decimals or thousands; save the numbers with decimal points and no grouping");
        }
        return rows;
    }

    /** A row whose other cells are all numbers is data with a bad first cell, not a heading. */
    private static boolean startsBadly(List<String> cells) {
        return cells.get(0).matches("(?i)[-+]?([\\p{Nd}.].*|nan|inf)?") && endsInNumbers(cells);
    }

    private static boolean endsInNumbers(List<String> cells) {
        return cells.size() > 1 && cells.stream().skip(1).allMatch(NumberTable::isNumber);
    }

    private static boolean isNumber(String cell) {
        return NUMBER.matcher(cell.replace(',', '.')).matches();
    }

    private static double number(String cell, Position position) {
        String plain = cell.replace(',', '.');
        if (!isNumber(cell) || !Double.isFinite(Double.parseDouble(plain))) {
            throw position.error("'" + cell + "' is not a number; give plain numbers, with no units, grouping or gaps");
        }
        return Double.parseDouble(plain);
    }

    /** The function of the first column that the second gives. */
    static Table function(String name, List<Row> rows, boolean spline) {
        if (rows.get(0).cells.length != 2 || rows.size() < 2) {
            throw rows.get(0)
                    .position
                    .error("a table needs two columns, the argument and the value, and at least two rows; this has "
                            + rows.get(0).cells.length + " and " + rows.size());
        }
        List<Row> ordered = new ArrayList<>(rows);
        if (rows.get(0).cells[0] > rows.get(rows.size() - 1).cells[0]) {
            Collections.reverse(ordered);
        }
        for (int k = 1; k < ordered.size(); k++) {
            if (!(ordered.get(k).cells[0] > ordered.get(k - 1).cells[0])) {
                throw ordered.get(k)
                        .position
                        .error(
                                "the first column repeats or turns back here; sort it, and give a jump two slightly different arguments");
            }
        }
        return new Table(
                name,
                ordered.stream().mapToDouble(row -> row.cells[0]).toArray(),
                ordered.stream().mapToDouble(row -> row.cells[1]).toArray(),
                spline);
    }
}
