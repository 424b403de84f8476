package org.molten.solver.input;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.molten.discretizations.language.Position;

/** Reads numbers whose decimals are marked by a point or a comma, and whose thousands by the other or by a blank. */
final class Numerals {
    private static final Pattern NUMBER = Pattern.compile(
            "[-+]?((\\d+[.,]?\\d*|[.,]\\d+)([eEdD][-+]?\\d+)?|[1-9]\\d{0,2}(([, ]\\d{3}){1,6}(\\.\\d*)?|([. ]\\d{3}){1,6}(,\\d*)?))");

    /** Its one mark could be either. */
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private static final String SETTLE = "; add decimal = \",\" or decimal = \".\" beside the file's name";

    private final String given;
    private final Sheet sheet;

    /** {@code given} is the decimal mark, or empty if the numbers must show it. */
    Numerals(String given, Sheet sheet) {
        this.given = given;
        this.sheet = sheet;
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    /** The decimal mark that a number proves, or a blank. */
    private static char proven(String cell) {
        int last = Math.max(cell.lastIndexOf('.'), cell.lastIndexOf(','));
        if (last < 0 || GROUPED.matcher(cell).matches()) {
            return ' ';
        }
        char mark = cell.charAt(last);
        return cell.indexOf(mark) == last ? mark : other(mark);
    }

    private static char other(char mark) {
        return mark == '.' ? ',' : '.';
    }

    private char mark(List<String> cells) {
        if (!given.isEmpty()) {
            return given.charAt(0);
        }
        Set<Character> proven =
                cells.stream().map(Numerals::proven).filter(mark -> mark != ' ').collect(Collectors.toSet());
        if (proven.size() == 1) {
            return proven.iterator().next();
        }
        Optional<String> comma =
                cells.stream().filter(cell -> cell.contains(",")).findFirst();
        Optional<String> dot = cells.stream().filter(cell -> cell.contains(".")).findFirst();
        if (comma.isPresent() && (dot.isPresent() || sheet.separator != ';')) {
            throw Position.of(sheet.source)
                    .error("the comma in " + comma.get() + " could mark decimals or thousands" + SETTLE);
        }
        boolean whole = cells.stream().anyMatch(cell -> cell.matches("[-+]?[1-9]\\d{0,2}"));
        comma.or(() -> dot)
                .filter(unused -> sheet.separator == ';' && (whole || comma.isEmpty()))
                .ifPresent(cell -> sheet.reading.warn(
                        cell + " was read as a decimal fraction, but its mark may stand for thousands" + SETTLE));
        return comma.isPresent() ? ',' : '.';
    }

    /** The numbers in some columns, which must all be written in one way. */
    List<double[]> of(List<Row> rows, List<Integer> columns) {
        char mark = mark(columns.stream()
                .flatMap(column -> rows.stream().map(row -> row.cell(column)))
                .filter(Numerals::isNumber)
                .toList());
        return columns.stream()
                .map(column -> rows.stream()
                        .mapToDouble(row -> number(row.cell(column), mark, row.position()))
                        .toArray())
                .toList();
    }

    private static double number(String cell, char mark, Position position) {
        double number = Double.NaN;
        if (isNumber(cell)) {
            if (proven(cell) == other(mark)) {
                throw position.error("'" + cell + "' does not mark its decimals with '" + mark
                        + "'; correct it, or the key decimal");
            }
            number = Double.parseDouble(cell.replace(other(mark), ' ')
                    .replace(" ", "")
                    .replace(',', '.')
                    .replace('d', 'e')
                    .replace('D', 'e'));
        }
        if (!Double.isFinite(number)) {
            throw position.error(
                    cell.isEmpty()
                            ? "a value is missing here; fill it in"
                            : "'" + cell + "' is not a number; give plain numbers, with no units");
        }
        return number;
    }
}
