package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Table;

/** Takes a function, or a block of values, from a sheet. Where the sheet could be read in two ways, it says so. */
final class NumberTable {
    private static final Pattern INDEX =
            Pattern.compile("(?i)|index|idx|id|i|n|no\\.?|nr\\.?|#|row|node|sample|record|scan|unnamed: 0");

    /** What people call the columns of t and of a coordinate. */
    private static final Pattern TIME = Pattern.compile(
            "(?i)(.*[ _])?(time|timestamp|date|datetime|zeit|temps|tiempo|seconds?|secs?|minutes?|hours?|days?|years?|elapsed)([ _].*)?|t_.*");

    private static final Pattern PLACE =
            Pattern.compile("(?i)(.*[ _])?(position|pos|distance|depth|radius|location|coordinate)([ _].*)?|[xyzr]_.*");

    private final Sheet sheet;

    private final Numerals numerals;

    NumberTable(Sheet sheet, Numerals numerals) {
        this.sheet = sheet;
        this.numerals = numerals;
        int width = sheet.headings.stream().mapToInt(Row::width).max().orElse(0);
        for (Row row : sheet.rows) {
            int wanted = Math.max(width, sheet.rows.get(0).width());
            boolean numbers = row.cells().stream().skip(wanted).anyMatch(Numerals::isNumber);
            if (numbers
                    || row.cells().size()
                            < (width == 0 && sheet.rows.get(0).cells().stream().allMatch(Numerals::isNumber)
                                    ? wanted
                                    : Math.min(wanted, Collections.max(sheet.columns) + 1))
                    || (width > 1 && sheet.separator == ',' && row.width() > width + 1)) {
                throw row.position()
                        .error("this row has " + row.width() + " values and the first has " + wanted
                                + "; fill it in, and with decimal commas separate by semicolons");
            }
        }
    }

    private InputException error(String message) {
        return Position.of(sheet.source).error(message);
    }

    private static String bare(String name) {
        return name.replaceFirst("\\s*[(\\[/].*", "").strip();
    }

    /** The columns of values, without a row index, and without a time of day that follows its date. */
    List<Integer> columns() {
        List<Integer> columns = new ArrayList<>(sheet.columns);
        columns.removeIf(this::followsDate);
        int first = columns.get(0);
        if (columns.size() > 1
                && !sheet.names(first).isEmpty()
                && sheet.names(first).stream().allMatch(INDEX.asMatchPredicate())
                && sheet.rows.stream().allMatch(row -> row.cell(first).matches("\\d+"))) {
            columns.remove(0);
        }
        return columns;
    }

    private boolean isClock(int column) {
        return sheet.rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty())
                .findFirst()
                .filter(Clock::matches)
                .isPresent();
    }

    private boolean followsDate(int column) {
        Row first = sheet.rows.get(0);
        return column > 0
                && isClock(column)
                && !first.cell(column - 1).isEmpty()
                && Clock.matches(first.cell(column - 1) + " " + first.cell(column));
    }

    /** The column that a setting names. Letter case, and a unit in brackets, matter only where they must. */
    int column(Setting setting) {
        if (setting.value() instanceof Double number) {
            int width = sheet.rows.stream().mapToInt(Row::width).max().orElseThrow();
            if (number != Math.rint(number) || number < 1 || number > width) {
                throw setting.error("the columns of '" + sheet.source + "' are numbered from 1 to " + width);
            }
            return number.intValue() - 1;
        }
        String wanted = setting.string().strip();
        int width = sheet.headings.stream().mapToInt(Row::width).max().orElse(0);
        for (Predicate<String> test : List.<Predicate<String>>of(
                wanted::equals,
                wanted::equalsIgnoreCase,
                name -> bare(name).equals(bare(wanted)),
                name -> bare(name).equalsIgnoreCase(bare(wanted)))) {
            int[] found = IntStream.range(0, width)
                    .filter(column -> sheet.names(column).stream().anyMatch(test))
                    .toArray();
            if (found.length > 1) {
                throw setting.error("'" + wanted + "' fits " + found.length + " columns of '" + sheet.source
                        + "'; give the whole name, or the column's number");
            }
            if (found.length == 1) {
                return found[0];
            }
        }
        throw setting.error("'" + sheet.source + "' has no column '" + wanted + "'; "
                + (width == 0
                        ? "it has no headings, so give numbers"
                        : Spelling.advice(
                                wanted,
                                IntStream.range(0, width)
                                        .boxed()
                                        .flatMap(column -> sheet.names(column).stream())
                                        .toList())));
    }

    /** The columns of the argument and the value, where none are named. {@code argument} is the word that the function is called with. */
    List<Integer> argumentAndValue(String name, String argument) {
        List<Integer> columns = new ArrayList<>(columns().size() == 1 ? sheet.columns : columns());
        if (columns.size() > 2 && !argument.equals("t")) {
            columns.remove((Integer) frames());
        }
        if (columns.size() > 2) {
            List<Integer> named = columns.stream()
                    .filter(column -> fit(column, name, false) > 0)
                    .toList();
            List<Integer> arguments = columns.stream()
                    .filter(column -> fit(column, argument, true) > 1)
                    .toList();
            columns = named.size() == 1 && arguments.size() == 1 && !named.equals(arguments)
                    ? List.of(arguments.get(0), named.get(0))
                    : columns;
        }
        if (columns.size() != 2) {
            throw error("a table needs two columns, the argument and the value, and this has " + columns.size()
                    + (columns.size() > 2 ? "; choose them, as in columns = [\"time\", \"power\"]" : ""));
        }
        int first = columns.get(0);
        int second = columns.get(1);
        boolean swapped = fit(second, argument, true) + fit(first, name, false)
                > fit(first, argument, true) + fit(second, name, false);
        return swapped ? List.of(second, first) : columns;
    }

    /** How surely a column's heading means a word: 2 as it stands or by a synonym, 1 in other letter case, and otherwise 0. */
    int fit(int column, String word, boolean argument) {
        if (argument && isClock(column)) {
            return 2 + 2;
        }
        Pattern synonyms = word.equals("t")
                ? TIME
                : word.matches("[xyzr]")
                        ? PLACE
                        : word.equals("T") ? Pattern.compile("(?i)temp.*") : Pattern.compile(Pattern.quote(word));
        return sheet.names(column).stream()
                .map(NumberTable::bare)
                .mapToInt(name ->
                        name.equals(word) || synonyms.matcher(name).matches() ? 2 : name.equalsIgnoreCase(word) ? 1 : 0)
                .max()
                .orElse(0);
    }

    /** The column that gives each row's frame, as in solution.csv, or -1. */
    int frames() {
        int first = sheet.columns.get(0);
        return sheet.names(first).contains("t")
                        && sheet.rows.size() > 1
                        && sheet.rows
                                .get(0)
                                .cell(first)
                                .equals(sheet.rows.get(1).cell(first))
                ? first
                : -1;
    }

    /** The numbers in some columns, of the rows that have them all, and of several frames only the last. After them come the rows' lines. A clock counts from its earliest time, or {@code fromFirst} row. */
    double[][] complete(List<Integer> columns, boolean fromFirst) {
        int frames = columns.contains(frames()) ? -1 : frames();
        Row last = sheet.rows.get(sheet.rows.size() - 1);
        List<Row> rows = sheet.rows.stream()
                .filter(row -> frames < 0 || row.cell(frames).equals(last.cell(frames)))
                .toList();
        sheet.reading.leftOut("rows of earlier frames", sheet.rows.size() - rows.size());
        List<Row> kept = rows.stream()
                .filter(row ->
                        columns.stream().noneMatch(column -> row.cell(column).isEmpty()))
                .toList();
        sheet.reading.leftOut("rows with a gap", rows.size() - kept.size());
        if (kept.size() < 2) {
            throw error("a table needs at least two rows, and this has " + kept.size());
        }
        Iterator<double[]> plain = numerals.of(
                        kept,
                        columns.stream().filter(column -> !isClock(column)).toList())
                .iterator();
        double[][] values = new double[columns.size() + 1][];
        for (int k = 0; k < columns.size(); k++) {
            int column = columns.get(k);
            values[k] = isClock(column) ? seconds(rows, kept, column, fromFirst) : plain.next();
            sheet.reading.took(
                    sheet.names(column).stream()
                            .filter(name -> !name.isEmpty())
                            .reduce((unit, name) -> name)
                            .orElse("column " + (column + 1)),
                    values[k]);
        }
        values[columns.size()] =
                kept.stream().mapToDouble(row -> row.position().line()).toArray();
        return values;
    }

    private double[] seconds(List<Row> rows, List<Row> kept, int column, boolean fromFirst) {
        int date = followsDate(column) ? column - 1 : column;
        boolean split = followsDate(date + 1);
        List<Row> timed =
                rows.stream().filter(row -> !row.cell(column).isEmpty()).toList();
        double[] seconds = Clock.seconds(
                timed.stream()
                        .map(row -> row.cell(date) + (split ? " " + row.cell(date + 1) : ""))
                        .toList(),
                timed.stream().map(Row::position).toList(),
                sheet.names(column).stream().anyMatch(Clock::namesMinutes));
        double origin = fromFirst ? 0 : Math.min(0, seconds[seconds.length - 1]);
        Set<Row> wanted = new HashSet<>(kept);
        return IntStream.range(0, seconds.length)
                .filter(k -> wanted.contains(timed.get(k)))
                .mapToDouble(k -> seconds[k] - origin)
                .toArray();
    }

    /** The function of one column that another gives. Where an argument repeats, it jumps from the first of its values to the last. */
    Table function(String name, List<Integer> columns, boolean spline, boolean fromFirst) {
        double[][] values = complete(columns, fromFirst);
        int count = values[0].length;
        boolean falls = values[0][0] > values[0][count - 1];
        IntUnaryOperator row = k -> falls ? count - 1 - k : k;
        double[] knots = IntStream.range(0, count)
                .map(row)
                .mapToDouble(k -> values[0][k])
                .toArray();
        double[] heights = IntStream.range(0, count)
                .map(row)
                .mapToDouble(k -> values[1][k])
                .toArray();
        boolean bare = sheet.separator == ',' && sheet.headings.isEmpty();
        for (int k = 1; k < count; k++) {
            if (knots[k] < knots[k - 1] || knots[0] == knots[count - 1]) {
                throw new Position(sheet.source, (int) values[2][row.applyAsInt(falls ? k - 1 : k)], 1)
                        .error("the argument, in column " + (columns.get(0) + 1)
                                + ", turns back or stands still here; sort it"
                                + (bare ? ". If the commas are decimal, save the numbers with points" : ""));
            }
        }
        int[] kept = IntStream.range(0, count)
                .filter(k -> k == 0
                        || knots[k] > knots[k - 1]
                        || ((k == count - 1 || knots[k] < knots[k + 1]) && heights[k] != heights[firstAt(knots, k)]))
                .toArray();
        sheet.reading.leftOut("rows with a repeated argument", count - kept.length);
        return new Table(
                name,
                Arrays.stream(kept).mapToDouble(k -> knots[k]).toArray(),
                Arrays.stream(kept).mapToDouble(k -> heights[k]).toArray(),
                spline);
    }

    private static int firstAt(double[] knots, int k) {
        int first = k;
        while (first > 0 && knots[first - 1] == knots[k]) {
            first--;
        }
        return first;
    }

    NpyArray block(List<Integer> columns) {
        List<double[]> values = numerals.of(sheet.rows, columns);
        int skipped = hasColumnNumbers(columns, values) ? 1 : 0;
        sheet.reading.leftOut("rows of column numbers", skipped);
        double[] all = values.stream()
                .flatMapToDouble(column -> Arrays.stream(column).skip(skipped))
                .toArray();
        sheet.reading.took(sheet.reading.name(), all);
        return new NpyArray(new int[] {sheet.rows.size() - skipped, columns.size()}, all);
    }

    /** pandas heads a matrix with 0, 1, 2 and so on. Such a row is data if it continues the rows below as smoothly as they follow each other. */
    private boolean hasColumnNumbers(List<Integer> columns, List<double[]> values) {
        int count = sheet.rows.size();
        if (count < 3
                || columns.size() < 2
                || !sheet.headings.isEmpty()
                || !IntStream.range(0, columns.size())
                        .allMatch(k -> sheet.rows.get(0).cell(columns.get(k)).equals(String.valueOf(k)))) {
            return false;
        }
        IntToDoubleFunction bend = row -> values.stream()
                .mapToDouble(v -> Math.abs(v[row] - 2 * v[row + 1] + v[row + 2]))
                .max()
                .orElse(0);
        if (bend.applyAsDouble(0)
                        <= 1e-9
                                + 2
                                        * IntStream.range(1, count - 2)
                                                .mapToDouble(bend)
                                                .max()
                                                .orElse(0)
                && sheet.rows.stream()
                        .skip(1)
                        .anyMatch(row -> columns.stream()
                                .anyMatch(column -> row.cell(column).matches("-?\\d+")))) {
            sheet.reading.warn(
                    "the first row, 0, 1 and so on, was read as values; if it numbers the columns, remove it, and if not, write 0.0");
            return false;
        }
        return true;
    }

    boolean isHeaded(int column, String argument) {
        return sheet.names(column).stream()
                .anyMatch(name -> Variable.means(bare(name).replaceFirst("[ _].*", ""), argument));
    }

    boolean isOneRow() {
        return sheet.rows.size() == 1;
    }

    /** Whether the first column has no heading, and counts this many rows. */
    boolean mayBeIndexed(int count) {
        int first = sheet.columns.get(0);
        return sheet.rows.size() == count
                && sheet.names(first).isEmpty()
                && IntStream.rangeClosed(0, 1)
                        .anyMatch(from -> IntStream.range(0, count)
                                .allMatch(k -> sheet.rows.get(k).cell(first).equals(String.valueOf(from + k))));
    }
}
