package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Table;

/** Takes a function, or a block of values, from a sheet. Where the sheet could be read in two ways, it says so. */
final class NumberTable {
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");
    private static final Pattern INDEX =
            Pattern.compile("(?i)|index|idx|id|i|n|no\\.?|nr\\.?|#|row|node|sample|record|scan|unnamed: 0");

    /** What people call the columns of t and of a coordinate. */
    private static final Pattern TIME = Pattern.compile(
            "(?i)(.*[ _])?(time|timestamp|date|datetime|zeit|temps|tiempo|seconds?|secs?|minutes?|hours?|days?|years?|elapsed)([ _].*)?|t_.*");

    private static final Pattern PLACE =
            Pattern.compile("(?i)(.*[ _])?(position|pos|distance|depth|radius|location|coordinate)([ _].*)?|[xyzr]_.*");

    private final Sheet sheet;

    NumberTable(Sheet sheet) {
        this.sheet = sheet;
        int width = sheet.headings.stream().mapToInt(Sheet.Row::width).max().orElse(0);
        for (Sheet.Row row : sheet.rows) {
            int wanted = Math.max(width, sheet.rows.get(0).width());
            boolean numbers = row.cells().stream().skip(wanted).anyMatch(Sheet::isNumber);
            if (numbers
                    || row.cells().size()
                            < (width == 0 && sheet.rows.get(0).cells().stream().allMatch(Sheet::isNumber)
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
        Sheet.Row first = sheet.rows.get(0);
        return column > 0
                && isClock(column)
                && !first.cell(column - 1).isEmpty()
                && Clock.matches(first.cell(column - 1) + " " + first.cell(column));
    }

    /** The column that a setting names. Letter case, and a unit in brackets, matter only where they must. */
    int column(Setting setting) {
        if (setting.value() instanceof Double number) {
            int width = sheet.rows.stream().mapToInt(Sheet.Row::width).max().orElseThrow();
            if (number != Math.rint(number) || number < 1 || number > width) {
                throw setting.error("the columns of '" + sheet.source + "' are numbered from 1 to " + width);
            }
            return number.intValue() - 1;
        }
        String wanted = setting.string().strip();
        int width = sheet.headings.stream().mapToInt(Sheet.Row::width).max().orElse(0);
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
        List<Integer> columns = columns().size() == 1 ? sheet.columns : columns();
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

    /** The function of one column that another gives. A row in which either is empty is passed over. */
    Table function(String name, List<Integer> columns, boolean spline) {
        List<Sheet.Row> rows = new ArrayList<>(sheet.rows.stream()
                .filter(row ->
                        columns.stream().noneMatch(column -> row.cell(column).isEmpty()))
                .toList());
        if (rows.size() < 2) {
            throw error("a table needs at least two rows, and this has " + rows.size());
        }
        double[][] values = numbers(rows, columns);
        boolean falls = values[0][0] > values[0][rows.size() - 1];
        for (int k = 1; k < rows.size(); k++) {
            if (!(falls ? values[0][k] < values[0][k - 1] : values[0][k] > values[0][k - 1])) {
                throw rows.get(k)
                        .position()
                        .error("the argument, in column " + (columns.get(0) + 1)
                                + ", repeats or turns back here; sort it, and give a jump two slightly different arguments"
                                + (sheet.separator == ',' && sheet.headings.isEmpty()
                                        ? ". If the commas are decimal, save the numbers with points"
                                        : ""));
            }
        }
        UnaryOperator<double[]> rising = column -> IntStream.range(0, column.length)
                .mapToDouble(k -> column[falls ? column.length - 1 - k : k])
                .toArray();
        return new Table(name, rising.apply(values[0]), rising.apply(values[1]), spline);
    }

    /** Every row of some columns, indexed [row, column]. */
    NpyArray block(List<Integer> columns) {
        return new NpyArray(
                new int[] {sheet.rows.size(), columns.size()},
                Arrays.stream(numbers(sheet.rows, columns))
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
    }

    private double[][] numbers(List<Sheet.Row> rows, List<Integer> columns) {
        List<String> cells = columns.stream()
                .filter(column -> !isClock(column))
                .flatMap(column -> rows.stream().map(row -> row.cell(column)))
                .toList();
        List<String> withComma =
                cells.stream().filter(cell -> cell.contains(",")).toList();
        if (!withComma.isEmpty()
                && (cells.stream().anyMatch(cell -> cell.contains("."))
                        || (sheet.separator != ';' && withComma.stream().allMatch(GROUPED.asMatchPredicate())))) {
            throw error("the comma in " + withComma.get(0)
                    + " could mark decimals or thousands; save the numbers with decimal points and no grouping");
        }
        return columns.stream()
                .map(column -> {
                    int date = followsDate(column) ? column - 1 : column;
                    return isClock(column)
                            ? Clock.seconds(
                                    rows.stream()
                                            .map(row -> row.cell(date)
                                                    + (followsDate(date + 1) ? " " + row.cell(date + 1) : ""))
                                            .toList(),
                                    rows.stream().map(Sheet.Row::position).toList())
                            : rows.stream()
                                    .mapToDouble(row -> number(row.cell(column), row.position()))
                                    .toArray();
                })
                .toArray(double[][]::new);
    }

    private static double number(String cell, Position position) {
        double number = Sheet.isNumber(cell)
                ? Double.parseDouble(cell.replace(',', '.').replace('d', 'e').replace('D', 'e'))
                : Double.NaN;
        if (!Double.isFinite(number)) {
            throw position.error("'" + cell + "' is not a number; give plain numbers, with no units, grouping or gaps");
        }
        return number;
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
