package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;

/** A file that a problem names, with the keys that settle what it leaves open. Its first bytes decide its format. */
final class DataFile {
    static final long LARGEST = 256L << 20;
    static final List<String> KEYS = List.of("file", "columns", "decimal", "sheet", "variable");

    enum Format {
        TEXT,
        ESRI,
        LABVIEW,
        WORKBOOK,
        NUMPY,
        NETCDF,
        HDF5
    }

    /** First bytes of formats that are not read. */
    private static final Map<String, String> UNSUPPORTED = Map.of(
            "ÐÏ\u0011à", "Excel's old .xls format",
            "MATLAB", "a MATLAB file",
            "PAR1", "a Parquet file",
            "TDSm", "a TDMS file",
            "II*\0", "a TIFF image",
            "MM\0*", "a TIFF image",
            "\u0089PNG", "a PNG image",
            "ÿØÿ", "a JPEG image",
            "%PDF", "a PDF file",
            "SQLite format", "an SQLite database");

    private static final int HEAD = 512;

    final Path path;
    final Reading reading;
    private final Map<String, Setting> entries;
    private final Position position;

    DataFile(String name, Settings settings, Map<String, Setting> entries) {
        this.entries = entries;
        Setting file = requireNonNull(entries.get("file"));
        position = file.position();
        path = settings.path(file);
        reading = new Reading(name, path);
    }

    Optional<Setting> key(String name) {
        return Optional.ofNullable(entries.get(name));
    }

    InputException error(String complaint) {
        return position.error("'" + path + "' " + complaint);
    }

    Position position() {
        return position;
    }

    Format format() {
        if (NpyArray.isNamed(path)) {
            return Format.NUMPY;
        }
        String head = new String(TextFiles.head(path, HEAD, position), StandardCharsets.ISO_8859_1);
        UNSUPPORTED.forEach((start, format) -> {
            if (head.startsWith(start)) {
                throw unsupported(format);
            }
        });
        if (head.matches("(?s)\\s*(\\{|\\[\\s*[\\[{\\d]|<[?a-zA-Z]).*")) {
            throw unsupported(head.strip().startsWith("<") ? "XML or HTML" : "JSON");
        }
        return Stream.of(
                        Map.entry("PK\u0003.*", Format.WORKBOOK),
                        Map.entry("CDF[\u0001\u0002\u0005].*", Format.NETCDF),
                        Map.entry("\u0089HDF.*", Format.HDF5),
                        Map.entry(".{0,3}LabVIEW Measurement.*", Format.LABVIEW),
                        Map.entry("(?i).{0,3}\\s*(ncols|nrows)\\s+\\d.*", Format.ESRI))
                .filter(kind -> head.matches("(?s)" + kind.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Format.TEXT);
    }

    InputException unsupported(String format) {
        return error("is " + format + ", which is not supported; save it as CSV, .xlsx, .npy or NetCDF");
    }

    String text() {
        return TextFiles.read(path, LARGEST, position);
    }

    /** The rows of a file that has rows. */
    NumberTable table() {
        Sheet sheet = switch (format()) {
            case WORKBOOK -> new Sheet(Workbook.rows(this), path.toString(), Sheet.NO_SEPARATOR, reading);
            case LABVIEW -> new Sheet(LabView.rows(this), path.toString(), Sheet.NO_SEPARATOR, reading);
            default -> Delimited.sheet(text(), path.toString(), reading);
        };
        return new NumberTable(
                sheet,
                new Numerals(
                        key("decimal")
                                .map(mark -> mark.choice(List.of(".", ",")))
                                .orElse(""),
                        sheet));
    }

    /** The values of a file that knows its own axes, in the order of the arguments. */
    Optional<MapData> gridded(List<String> arguments) {
        return switch (format()) {
            case ESRI -> Optional.of(EsriGrid.read(this, arguments));
            case NETCDF -> Optional.of(Variable.map(this, ClassicNetCdf.variables(this), arguments));
            case HDF5 -> Optional.of(Hdf5.map(this, arguments));
            default -> Optional.empty();
        };
    }
}
