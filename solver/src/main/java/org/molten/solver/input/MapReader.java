package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.MapTable;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Table;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/** Reads a map whose file says where its values lie: a gridded format, or rows of points. */
final class MapReader {
    /** A file with this many rows, and only as many columns as points would need, is unlikely to be a matrix. */
    private static final int TALL = 10;

    private static final Interval ANYWHERE = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    private final Settings settings;
    private final Geometry geometry;
    private final Supplier<Scope> numbers;

    MapReader(Settings settings, Geometry geometry, Supplier<Scope> numbers) {
        this.settings = settings;
        this.geometry = geometry;
        this.numbers = numbers;
    }

    /** The domain along an argument. */
    Interval span(String argument) {
        if (!geometry.axes().contains(argument)) {
            return ANYWHERE;
        }
        double[] ends = SpaceReader.interval(settings.require("domain." + argument, ""), numbers.get());
        return new Interval(ends[0], ends[1]);
    }

    private boolean isPeriodic(String axis) {
        return settings.find("domain.periodic").stream()
                        .flatMap(list -> list.items().stream())
                        .anyMatch(item -> item.string().strip().equalsIgnoreCase(axis))
                || (axis.equals("theta") && Math.abs(span(axis).width() - 2 * Math.PI) < 1e-9);
    }

    Optional<MapData> gridded(DataFile file, List<String> arguments) {
        return file.gridded(arguments).map(map -> {
            IntStream.range(0, arguments.size())
                    .forEach(
                            k -> file.reading.took(arguments.get(k), map.nodes().get(k)));
            file.reading.took(file.reading.name(), map.values());
            return fitted(file, map, arguments);
        });
    }

    /** Nothing, if the rows are those of a matrix. */
    Optional<MapData> points(DataFile file, NumberTable table, List<String> arguments) {
        int axes = arguments.size();
        Optional<List<Integer>> named = named(file, table, arguments);
        if (named.isEmpty()
                && (table.columns().size() != axes + 1
                        || geometry.axes().stream()
                                .anyMatch(axis -> file.key(axis).isPresent()))) {
            return Optional.empty();
        }
        double[][] columns = table.complete(named.orElseGet(table::columns), false);
        Optional<MapData> map = Points.onGrid(columns, axes);
        if (named.isEmpty()
                && map.isEmpty()
                && !(columns[0].length >= TALL
                        && IntStream.range(0, axes).allMatch(k -> fills(columns[k], span(arguments.get(k)))))) {
            if (columns[0].length >= TALL) {
                file.reading.warn(
                        "the rows were read as a matrix; if each is a point and its value, add columns = [1, 2, 3], and if not, give the key "
                                + arguments.get(0));
            }
            file.reading.ranges().clear();
            return Optional.empty();
        }
        if (map.isEmpty() && axes != 2) {
            throw file.error(
                    "has points that do not fill a grid, and scattered points are supported only in two dimensions");
        }
        return Optional.of(fitted(
                file,
                map.orElseGet(() -> Points.scattered(
                        file, columns, arguments.stream().map(this::span).toList())),
                arguments));
    }

    /** Whether some numbers could be coordinates along a span: their ends are within a quarter of its width from its own. */
    private static boolean fills(double[] values, Interval span) {
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        return Math.max(Math.abs(range.getMin() - span.low()), Math.abs(range.getMax() - span.high()))
                < span.width() / 4;
    }

    /** The columns of the arguments and then of the value, if the keys or the headings give them. */
    private static Optional<List<Integer>> named(DataFile file, NumberTable table, List<String> arguments) {
        Optional<Setting> given = file.key("columns");
        if (given.isPresent()) {
            if (given.get().items().size() != arguments.size() + 1) {
                throw given.get()
                        .expected("the columns of " + String.join(", ", arguments) + " and the value, in this order");
            }
            return Optional.of(given.get().items().stream().map(table::column).toList());
        }
        List<Integer> columns = new ArrayList<>();
        List<Integer> rest = new ArrayList<>(table.columns());
        for (String argument : arguments) {
            rest.stream()
                    .filter(column -> table.isHeaded(column, argument))
                    .findFirst()
                    .ifPresent(columns::add);
            rest.removeAll(columns);
        }
        if (columns.size() < arguments.size()) {
            return Optional.empty();
        }
        rest.remove((Integer) table.frames());
        if (rest.size() > 1) {
            rest.removeIf(column -> table.fit(column, file.reading.name(), false) == 0);
        }
        columns.add(file.key("variable").map(table::column).orElseGet(() -> {
            if (rest.size() != 1) {
                throw file.error(
                        "has rows of points, and which column has the value is not plain; name it with the key variable");
            }
            return rest.get(0);
        }));
        return Optional.of(columns);
    }

    private MapData fitted(DataFile file, MapData read, List<String> arguments) {
        geometry.axes().stream().flatMap(axis -> file.key(axis).stream()).forEach(span -> {
            throw span.error(
                    "the file has its own coordinates; remove this key, and shift or scale the arguments if they differ");
        });
        MapData map = read;
        for (int axis = 0; axis < arguments.size(); axis++) {
            double[] nodes = map.nodes().get(axis);
            if (nodes.length < 2
                    || !IntStream.range(1, nodes.length)
                            .allMatch(k -> nodes[k] > nodes[k - 1] && Double.isFinite(nodes[k] - nodes[0]))) {
                throw file.error("needs two or more finite values of " + arguments.get(axis) + ", each given once");
            }
            map = map.reaching(axis, span(arguments.get(axis)), isPeriodic(arguments.get(axis)));
        }
        map.holeIn(arguments.stream().map(this::span).toList()).ifPresent(point -> {
            throw file.error("has no value at " + Arrays.toString(point)
                    + ", which the domain needs; fill it in, or make the domain smaller");
        });
        return map;
    }

    /** The function, with the tables that take its arguments to its nodes, which also tell where it ends. */
    static MapTable function(String name, MapData map, Consumer<Table> axes) {
        List<UnaryOperator<Expr>> places = new ArrayList<>();
        for (double[] nodes : map.nodes()) {
            Table axis = new Table(
                    name,
                    nodes,
                    IntStream.range(0, nodes.length).asDoubleStream().toArray(),
                    false);
            axes.accept(axis);
            places.add(MapTable.uneven(axis, nodes));
        }
        return new MapTable(places, map.shape(), map.values());
    }
}
