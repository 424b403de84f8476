package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
    private final List<Reading> readings = new ArrayList<>();
    private final Supplier<Scope> numbers;
    final MapReader maps;

    /** {@code numbers} gives a scope that has the definitions which need no data. */
    DataReader(Settings settings, Geometry geometry, Scope scope, Supplier<Scope> numbers) {
        this.numbers = numbers;
        maps = new MapReader(settings, geometry, numbers);
        this.settings = settings;
        this.geometry = geometry;
        this.scope = scope;
    }

    List<Table> tables() {
        return tables;
    }

    List<Reading> readings() {
        return readings;
    }

    /** The file of a setting, which may have {@code others} beside the keys of every file. */
    DataFile open(String name, Setting setting, List<String> others) {
        DataFile file = new DataFile(
                name,
                settings,
                Settings.fileEntries(
                        setting,
                        Stream.concat(DataFile.KEYS.stream(), others.stream()).toList()));
        readings.add(file.reading);
        return file;
    }

    void add(String name, Setting setting) {
        DataFile file = open(
                name,
                setting,
                Stream.concat(Stream.of("interpolation"), geometry.axes().stream())
                        .toList());
        List<String> arguments = arguments(name);
        if (arguments.size() > 1) {
            file.key("interpolation").ifPresent(key -> {
                throw key.error("a map is linear between its nodes; remove this key");
            });
        }
        if (file.format() == DataFile.Format.NUMPY) {
            NpyArray array = NpyArray.read(file.path, file.position());
            if (arguments.size() == 1 && array.shape().length != 1) {
                throw file.error("has the shape " + Arrays.toString(array.shape())
                        + ", so it is a map, which is called as in " + name + "(x, y); save a table as CSV");
            }
            file.reading.took(name, array.real());
            scope.add(name, even(array, file, arguments));
        } else if (arguments.size() == 1) {
            Table table = table(file, arguments);
            tables.add(table);
            scope.add(name, table);
        } else {
            List<String> axes = arguments.stream()
                                    .allMatch(word ->
                                            word.equals("t") || geometry.axes().contains(word))
                            || arguments.size() > geometry.dimensions()
                    ? arguments
                    : geometry.axes().subList(0, arguments.size());
            Function<MapData, MapTable> placed = map -> MapReader.function(name, map, tables::add);
            scope.add(name, maps.gridded(file, axes).map(placed).orElseGet(() -> {
                NumberTable rows = file.table();
                return maps.points(file, rows, axes)
                        .map(placed)
                        .orElseGet(() -> even(rows.block(rows.columns()), file, arguments));
            }));
        }
    }

    private Table table(DataFile file, List<String> arguments) {
        String name = file.reading.name();
        boolean spline = file.key("interpolation")
                .filter(key -> key.choice(List.of("linear", "spline")).equals("spline"))
                .isPresent();
        return maps.gridded(file, arguments)
                .map(map -> new Table(name, map.nodes().get(0), map.values(), spline))
                .orElseGet(() -> {
                    NumberTable rows = file.table();
                    return rows.function(name, columns(rows, file, arguments.get(0)), spline, asksForNegativeTimes());
                });
    }

    private boolean asksForNegativeTimes() {
        List<Setting> ends = settings.find("domain.t").map(Setting::items).orElse(List.of());
        return ends.size() == 2 && ends.stream().anyMatch(end -> end.number(numbers.get()) < 0);
    }

    /** The columns of the argument and the value. */
    static List<Integer> columns(NumberTable rows, DataFile file, String argument) {
        Optional<Setting> given = file.key("columns");
        if (given.isEmpty()) {
            return rows.argumentAndValue(
                    file.key("variable").map(Setting::string).orElse(file.reading.name()), argument);
        }
        if (given.get().items().size() != 2) {
            throw given.get().expected("two names or numbers: the argument's column, and the value's");
        }
        return given.get().items().stream().map(rows::column).toList();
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

    /** A matrix spans the domain, unless its own keys say otherwise. */
    private MapTable even(NpyArray array, DataFile file, List<String> arguments) {
        int[] shape = array.shape();
        if (shape.length != arguments.size()
                || shape.length > geometry.dimensions()
                || Arrays.stream(shape).anyMatch(size -> size < 2)
                || array.imaginary() != null
                || !Arrays.stream(array.real()).allMatch(Double::isFinite)) {
            throw file.position()
                    .error(
                            "a map needs finite real values, at least two along each axis, and one index for each of its "
                                    + arguments.size() + " arguments; this has the shape " + Arrays.toString(shape)
                                    + " on a domain with the axes " + geometry.axes());
        }
        Stream.of("interpolation", "columns")
                .flatMap(key -> file.key(key).stream())
                .forEach(other -> {
                    throw other.error("a map is linear between its nodes, and has no columns; remove this key");
                });
        List<String> axes = geometry.axes().containsAll(arguments)
                ? arguments
                : geometry.axes().subList(0, shape.length);
        return new MapTable(
                IntStream.range(0, shape.length)
                        .mapToObj(k -> {
                            double[] ends = SpaceReader.interval(
                                    file.key(axes.get(k)).orElse(settings.require("domain." + axes.get(k), "")),
                                    numbers.get());
                            return MapTable.even(new Interval(ends[0], ends[1]), shape[k]);
                        })
                        .toList(),
                shape,
                array.real());
    }
}
