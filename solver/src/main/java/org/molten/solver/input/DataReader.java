package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.MapTable;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Interval;

/** Reads the tables and the maps of [let]. */
final class DataReader {
    private final Settings settings;
    private final Geometry geometry;
    private final Scope scope;
    private final List<Table> tables = new ArrayList<>();

    DataReader(Settings settings, Geometry geometry, Scope scope) {
        this.settings = settings;
        this.geometry = geometry;
        this.scope = scope;
    }

    List<Table> tables() {
        return tables;
    }

    /** {@code numbers} gives a scope that has the definitions which need no data. */
    void add(String name, Setting setting, Supplier<Scope> numbers) {
        Map<String, Setting> entries = Settings.fileEntries(
                setting,
                Stream.concat(Stream.of("file", "interpolation", "columns"), geometry.axes().stream())
                        .toList());
        Setting file = requireNonNull(entries.get("file"));
        Path path = settings.path(file);
        List<String> arguments = arguments(name);
        NpyArray array = NpyArray.isNamed(path) ? NpyArray.read(path, file.position()) : null;
        if (arguments.size() > 1 || (array != null && array.shape().length == 1)) {
            scope.add(
                    name,
                    map(
                            array != null ? array : block(new NumberTable(Sheet.read(path, file.position()))),
                            entries,
                            arguments,
                            numbers.get()));
            return;
        }
        if (array != null) {
            throw file.error("an array of the shape " + Arrays.toString(array.shape())
                    + " is a map, which is called as in " + name + "(x, y); save a table as CSV");
        }
        Setting interpolation = entries.get("interpolation");
        NumberTable sheet = new NumberTable(Sheet.read(path, file.position()));
        Table table = sheet.function(
                name,
                entries.containsKey("columns")
                        ? columns(sheet, entries.get("columns"))
                        : sheet.argumentAndValue(name, arguments.get(0)),
                interpolation != null
                        && interpolation.choice(List.of("linear", "spline")).equals("spline"));
        tables.add(table);
        scope.add(name, table);
    }

    private static NpyArray block(NumberTable sheet) {
        return sheet.block(sheet.columns());
    }

    static List<Integer> columns(NumberTable sheet, Setting given) {
        if (given.items().size() != 2) {
            throw given.expected("two names or numbers: the argument's column, and the value's");
        }
        return given.items().stream().map(sheet::column).toList();
    }

    /** For each argument in the first call of a function, the word that it is or else the coordinate that it has. */
    private List<String> arguments(String name) {
        Pattern call = Pattern.compile("(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "\\s*\\(");
        for (String text : settings.texts()) {
            Matcher found = call.matcher(text);
            if (found.find()) {
                List<String> arguments = new ArrayList<>();
                for (int at = found.end(), from = at, depth = 1; at < text.length() && depth > 0; at++) {
                    depth += text.charAt(at) == '(' ? 1 : text.charAt(at) == ')' ? -1 : 0;
                    if (depth == 0 || (depth == 1 && text.charAt(at) == ',')) {
                        String argument = text.substring(from, at).strip();
                        arguments.add(argument.replaceFirst("(?s).*?\\b([txyzr])\\b.*", "$1"));
                        from = at + 1;
                    }
                }
                return arguments.isEmpty() ? List.of("t") : arguments;
            }
        }
        return List.of("t");
    }

    private MapTable map(NpyArray array, Map<String, Setting> entries, List<String> arguments, Scope numbers) {
        Setting file = requireNonNull(entries.get("file"));
        int[] shape = array.shape();
        if (shape.length != arguments.size()
                || shape.length > geometry.dimensions()
                || Arrays.stream(shape).anyMatch(size -> size < 2)
                || array.imaginary() != null
                || !Arrays.stream(array.real()).allMatch(Double::isFinite)) {
            throw file.error(
                    "a map needs finite real values, at least two along each axis, and one index for each of its "
                            + arguments.size() + " arguments; this has the shape " + Arrays.toString(shape)
                            + " on a domain with the axes " + geometry.axes());
        }
        Stream.of("interpolation", "columns")
                .map(entries::get)
                .filter(Objects::nonNull)
                .forEach(other -> {
                    throw other.error("a map is linear between its nodes, and has no columns; remove this key");
                });
        List<String> axes = geometry.axes().containsAll(arguments)
                ? arguments
                : geometry.axes().subList(0, shape.length);
        return new MapTable(
                axes.stream()
                        .map(axis -> SpaceReader.interval(
                                entries.getOrDefault(axis, settings.require("domain." + axis, "")), numbers))
                        .map(ends -> new Interval(ends[0], ends[1]))
                        .toList(),
                shape,
                array.real());
    }
}
