package org.molten.solver.input;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;

/** Reads a sheet of an .xlsx file. A formula gives the value that was saved with it. */
final class Workbook {
    /** In milliseconds. */
    private static final long DAY = 86_400_000;

    private Workbook() {}

    static List<Row> rows(DataFile file) {
        try {
            admit(file);
            try (ReadableWorkbook book = new ReadableWorkbook(file.path.toFile(), new ReadingOptions(true, true))) {
                List<String> names =
                        book.getSheets().map(sheet -> sheet.getName()).toList();
                Map<String, List<Row>> filled = new LinkedHashMap<>();
                for (int index : file.key("sheet")
                        .map(given -> List.of(index(given, names)))
                        .orElseGet(
                                () -> IntStream.range(0, names.size()).boxed().toList())) {
                    List<Row> rows = rows(book, index, file.path.toString());
                    if (rows.stream()
                                    .filter(row -> row.cells().stream().anyMatch(Sheet::isValue))
                                    .count()
                            > 1) {
                        filled.put(names.get(index), rows);
                    }
                }
                if (filled.size() != 1) {
                    throw file.error("has rows of numbers on "
                            + (filled.isEmpty() ? "no sheet that was read" : "the sheets " + filled.keySet())
                            + "; name one of " + names + " with the key sheet");
                }
                return filled.values().iterator().next();
            }
        } catch (InputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw file.error("is a damaged .xlsx file (" + e.getMessage() + "); save it again");
        }
    }

    /** The sizes that an archive states may be false, so its parts are unpacked and counted. */
    private static void admit(DataFile file) throws IOException {
        try (ZipFile zip = new ZipFile(file.path.toFile())) {
            if (zip.getEntry("xl/workbook.xml") == null) {
                throw file.unsupported("an archive such as .zip, .ods, .xlsb or .npz");
            }
            long room = DataFile.LARGEST;
            for (ZipEntry entry : zip.stream().toList()) {
                try (InputStream in = zip.getInputStream(entry)) {
                    room -= in.skip(room + 1);
                }
                if (room < 0) {
                    throw file.error("unpacks to more than the limit of " + (DataFile.LARGEST >> 20)
                            + " MB; save only the columns that are needed");
                }
            }
        }
    }

    private static int index(Setting given, List<String> names) {
        int index = given.value() instanceof Double
                ? given.whole(Scope.empty(), 1) - 1
                : names.stream()
                        .map(name -> name.toLowerCase(Locale.ROOT))
                        .toList()
                        .indexOf(given.string().toLowerCase(Locale.ROOT));
        if (index < 0 || index >= names.size()) {
            throw given.error("there is no such sheet; the file has " + names);
        }
        return index;
    }

    private static List<Row> rows(ReadableWorkbook book, int index, String source) throws IOException {
        try (var rows = book.getSheet(index).orElseThrow().openStream()) {
            return rows.map(row -> new Row(
                            row.stream().map(Workbook::text).toList(), new Position(source, row.getRowNum(), 1)))
                    .filter(row -> row.width() > 0)
                    .toList();
        }
    }

    /** Dates and times are stored as days, and only their format tells them from numbers. */
    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getType() == CellType.EMPTY) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return requireNonNullElse(cell.getValue(), requireNonNullElse(cell.getRawValue(), ""))
                    .toString()
                    .strip();
        }
        String format = requireNonNullElse(cell.getDataFormatString(), "")
                .replaceAll("\"[^\"]*\"|\\\\.|\\[[^hms][^\\]]*]", "")
                .toLowerCase(Locale.ROOT);
        if (!format.matches(".*[dyhs].*")) {
            // With an exponent, three decimals cannot pass for thousands.
            return number.toPlainString() + (number.scale() > 0 ? "e0" : "");
        }
        long millis = Math.round(number.doubleValue() * DAY);
        boolean dated = format.matches(".*[dy].*") || number.doubleValue() > 400;
        long time = dated ? Math.floorMod(millis, DAY) : millis;
        return (dated ? LocalDate.of(1899, 12, 30).plusDays(Math.floorDiv(millis, DAY)) + " " : "")
                + String.format(
                        Locale.ROOT, "%d:%02d:%06.3f", time / 3_600_000, time / 60_000 % 60, time % 60_000 / 1000.0);
    }
}
