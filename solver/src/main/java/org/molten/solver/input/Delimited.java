package org.molten.solver.input;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.language.Position;

/** Splits text into cells as spreadsheets, loggers and pandas save it: with any common separator, quotes, comments and blank rows. */
final class Delimited {
    /** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
    private static final Pattern COMMENT = Pattern.compile("%|//|#(?!N/A|[A-Z/0]+[!?])");

    private static final Pattern BLANK = Pattern.compile("[\\s,;\"]*");
    private static final Pattern FULL_WIDTH = Pattern.compile("[＋-９]+");
    private static final int VOTERS = 200;

    private Delimited() {}

    static Sheet sheet(String text, String source, Reading reading) {
        String[] lines = FULL_WIDTH
                .matcher(text)
                .replaceAll(run -> Normalizer.normalize(run.group(), Normalizer.Form.NFKC))
                .replaceAll("[−–]", "-")
                .replaceAll("[\u00A0\u202F]", " ")
                .split("\n", -1);
        int[] used = IntStream.range(0, lines.length)
                .filter(k -> !BLANK.matcher(lines[k]).matches()
                        && !COMMENT.matcher(lines[k].strip()).lookingAt())
                .toArray();
        char separator = separator(Arrays.stream(used).mapToObj(k -> lines[k]).toList());
        IntFunction<Position> place = k -> new Position(source, k + 1, 1);
        List<Row> rows = new ArrayList<>(Arrays.stream(used)
                .mapToObj(k -> row(lines[k], separator, place.apply(k)))
                .toList());
        if (used.length > 2 && used[used.length - 1] == lines.length - 1 && isCutShort(rows, reading)) {
            rows.remove(rows.size() - 1);
            reading.leftOut("last line cut short", 1);
        }
        Sheet sheet = new Sheet(rows, source, separator, reading);
        int above = sheet.rows.get(0).position().line() - 2;
        if (above >= 0 && sheet.headings.isEmpty() && lines[above].startsWith("#")) {
            Stream.of(row(lines[above].substring(1), separator, place.apply(above)))
                    .filter(row -> row.width() == sheet.rows.get(0).width())
                    .forEach(sheet.headings::add);
        }
        return sheet;
    }

    /** Whether a last row, which no line break follows, stops before its end. A whole number that has only lost digits cannot be told from a small one. */
    private static boolean isCutShort(List<Row> rows, Reading reading) {
        Row last = rows.get(rows.size() - 1);
        List<Row> before = rows.subList(rows.size() - 3, rows.size() - 1);
        int column = last.cells().size() - 1;
        String end = last.cell(column);
        if (before.stream().allMatch(row -> row.cells().size() > column + 1 && Sheet.isValue(row.cell(column + 1)))) {
            return true;
        }
        if (!before.stream().allMatch(row -> Numerals.isNumber(row.cell(column)))) {
            return false;
        }
        if (end.matches("[-+]?[\\d.,]+[eEdD][-+]?")) {
            return true;
        }
        if (!end.matches("-?[1-9]\\d*")
                || before.stream()
                        .anyMatch(row -> row.cell(column).split("[.,]", -1)[0].length() <= end.length())) {
            return false;
        }
        if (before.stream().allMatch(row -> row.cell(column).matches(".*[.,].*"))) {
            return true;
        }
        reading.warn("the last line may be cut short, since " + end
                + " has fewer digits than the numbers above it; if it is whole, end it with a line break");
        return false;
    }

    /** The last rows of numbers vote. A comma is decimal if the only heading is one word. */
    private static char separator(List<String> lines) {
        if (lines.size() > 1
                && lines.get(0).strip().matches("\"?\\p{L}[^\\s,;]*( ?[(\\[][^,;]*[)\\]])?\"?")
                && lines.stream().skip(1).allMatch(line -> line.strip().matches("[-+]?\\d+(,\\d+)?"))) {
            return ';';
        }
        List<String> voters = lines.stream()
                .skip(Math.max(0, lines.size() - VOTERS))
                .map(line -> line.replaceAll("\"[^\"]*\"", "0").strip())
                .filter(line -> line.matches("(?s).*[\\s,;].*") && line.matches("(?s)(.*[\\s,;])?[-+.']*\\d.*"))
                .toList();
        Map<Character, Integer> votes = new LinkedHashMap<>();
        for (int k = voters.size() - 1; k >= 0; k--) {
            // A title or a footer has less say than a row that starts with a number.
            votes.merge(
                    separator(voters.get(k)), Character.isLetter(voters.get(k).charAt(0)) ? 1 : VOTERS, Integer::sum);
        }
        return votes.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(' ');
    }

    /** A comma is decimal if blanks separate. */
    private static char separator(String line) {
        if (line.contains(";")) {
            return ';';
        }
        if (line.contains("\t") && !line.matches(".*,\\s.*")) {
            return '\t';
        }
        return line.contains(",") && !line.matches("[-+\\d.eE]+(,\\d+)? +[-+\\d.eE]+(,\\d+)?") ? ',' : ' ';
    }

    static Row row(String line, char separator, Position position) {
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
        return new Row(quoted ? List.of(line) : cells, position);
    }
}
