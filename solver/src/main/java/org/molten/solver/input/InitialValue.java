package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.MapTable;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Interval;

/** One unknown's initial value: an expression, Java code, or an array that fits one grid only. */
public final class InitialValue {
    /** Writes the real (0) or the imaginary (1) part at every node. */
    private interface Source {
        void write(Grid grid, double t, int part, double[] state, int start);
    }

    /** A real function of a point's coordinates, from Java code. */
    public record Code(ToDoubleFunction<double[]> function) {}

    private final Setting setting;
    private final Source source;
    private boolean array;
    private Value written = Value.real(Expr.ZERO);

    InitialValue(DataReader data, Setting setting, Scope scope, Geometry geometry) {
        this.setting = setting;
        Object value = setting.value();
        if (setting.isTable()) {
            source = fromFile(
                    data.open(setting.key().substring(setting.key().indexOf('.') + 1), setting, List.of()),
                    data.maps,
                    geometry);
        } else if (value instanceof NpyArray given) {
            source = fromArray(given);
        } else if (value instanceof double[] values) {
            source = inUserOrder(values);
        } else if (value instanceof Code code) {
            source = (grid, t, part, state, start) -> grid.block()
                    .forEach(
                            grid.block().box(),
                            place -> state[start + place] = part == 0
                                    ? code.function.applyAsDouble(
                                            Arrays.copyOf(grid.point(grid.indexAt(place)), Box.AXES))
                                    : 0);
        } else {
            source = fromExpression(ProblemReader.function(setting, scope));
        }
    }

    static boolean isComplexFile(Settings settings, Setting setting) {
        return setting.isTable()
                && NpyArray.isNamed(file(settings, setting))
                && NpyArray.read(file(settings, setting), setting.position()).imaginary() != null;
    }

    private static Path file(Settings settings, Setting setting) {
        return settings.path(
                requireNonNull(Settings.fileEntries(setting, DataFile.KEYS).get("file")));
    }

    public boolean isArray() {
        return array;
    }

    /** Writes the real (0) or the imaginary (1) part at every node of the block, from index {@code start} on. */
    public void write(Grid grid, double t, int part, double[] state, int start) {
        source.write(grid, t, part, state, start);
        int bad = 0;
        while (bad < grid.block().length() && Double.isFinite(state[start + bad])) {
            bad++;
        }
        double node = grid.ranks().least(bad < grid.block().length() ? grid.indexAt(bad) : Double.POSITIVE_INFINITY);
        if (Double.isFinite(node)) {
            throw setting.error(
                    "the initial value is not finite" + grid.describe((int) node) + "; look for a division by zero,"
                            + " a root of a negative number, or a table that does not reach there");
        }
    }

    /** The real (0) or the imaginary (1) part as an expression, or 0 if it is not given as one. */
    Expr function(int part) {
        return written.parts(true).get(part);
    }

    private Source fromExpression(Value value) {
        written = value;
        return (grid, t, part, state, start) -> grid.sample(value.parts(true).get(part), t, state, start);
    }

    private Source inUserOrder(double[] values) {
        array = true;
        return (grid, t, part, state, start) -> {
            if (values.length != grid.size()) {
                throw setting.expected("one value for each of the " + grid.size() + " nodes, not " + values.length);
            }
            for (int k = 0; k < values.length && part == 0; k++) {
                int place = grid.placeOf(grid.layout().fromUserOrder(k));
                if (place >= 0) {
                    state[start + place] = values[k];
                }
            }
        };
    }

    private Source fromFile(DataFile data, MapReader maps, Geometry geometry) {
        Path file = data.path;
        if (NpyArray.isNamed(file)) {
            array = true;
            // The file is read only once the grid has been admitted, and is not kept.
            return (grid, t, part, state, start) -> {
                NpyArray values = NpyArray.read(file, setting.position());
                data.reading.took(values.shape());
                fromArray(values).write(grid, t, part, state, start);
            };
        }
        Optional<MapData> gridded = geometry.dimensions() == 0 ? Optional.empty() : maps.gridded(data, geometry.axes());
        if (gridded.isPresent()) {
            return fromMap(data, gridded.get());
        }
        NumberTable sheet = data.table();
        String name = data.reading.name();
        Setting given = data.key("columns").orElse(null);
        boolean placed = geometry.dimensions() > 1
                ? given == null || given.items().size() == geometry.dimensions() + 1
                : geometry.dimensions() == 1 && sheet.frames() >= 0;
        Optional<MapData> points = placed ? maps.points(data, sheet, geometry.axes()) : Optional.empty();
        if (points.isPresent()) {
            return fromMap(data, points.get());
        }
        List<Integer> columns = given == null
                ? sheet.columns()
                : given.items().stream().map(sheet::column).toList();
        List<Integer> named = columns.stream()
                .filter(column -> sheet.fit(column, name, false) > 0)
                .toList();
        if (geometry.dimensions() == 2 && columns.size() > 1) {
            return fromMatrix(
                    sheet.block(columns),
                    geometry.axes().stream().map(maps::span).toList());
        }
        if (geometry.dimensions() != 1 || columns.size() == 1) {
            return fromArray(sheet.block(columns));
        }
        String axis = geometry.axes().get(0);
        if (given == null
                && named.size() == 1
                && columns.size() > 2
                && columns.stream().noneMatch(column -> sheet.fit(column, axis, true) > 0)) {
            return fromArray(sheet.block(named));
        }
        if (sheet.isOneRow()) {
            return fromArray(sheet.block(columns));
        }
        Table profile = sheet.function(name, DataReader.columns(sheet, data, axis), false, false);
        Source between = fromExpression(Value.real(profile.at(Coordinate.X.expr())));
        return (grid, t, part, state, start) -> {
            double[] nodes = grid.axis(0).nodes();
            DoubleStream.of(nodes[0], nodes[nodes.length - 1])
                    .filter(x -> !profile.covers(x))
                    .forEach(x -> {
                        throw setting.error(
                                "'" + file + "' was read as " + axis + " and " + name + ", but " + profile.complaint(x)
                                        + "; head its columns with their names, and write decimals with points");
                    });
            if (given == null
                    && sheet.mayBeIndexed(nodes.length)
                    && Math.abs(nodes[0]) + Math.abs(nodes[nodes.length - 1] - (nodes.length - 1)) > 1e-9) {
                throw setting.error(
                        "the first column of '" + file + "' counts the nodes, so it may be a row index and not " + axis
                                + "; head it with 'index' or '" + axis + "'");
            }
            between.write(grid, t, part, state, start);
        };
    }

    private Source fromMap(DataFile file, MapData map) {
        List<Table> axes = new ArrayList<>();
        Source between = interpolating(
                MapReader.function(file.reading.name(), map, axes::add),
                map.nodes().size());
        return (grid, t, part, state, start) -> {
            for (int axis = 0; axis < axes.size(); axis++) {
                double[] nodes = grid.axis(axis).nodes();
                for (double end : List.of(nodes[0], nodes[nodes.length - 1])) {
                    if (!axes.get(axis).covers(end)) {
                        throw file.error("does not reach over the domain along "
                                + grid.geometry().axes().get(axis) + ": "
                                + axes.get(axis).complaint(end));
                    }
                }
            }
            between.write(grid, t, part, state, start);
        };
    }

    private Source interpolating(MapTable map, int axes) {
        return fromExpression(Value.real(map.at(IntStream.range(0, axes)
                .mapToObj(axis -> Coordinate.axis(axis).expr())
                .toList())));
    }

    /** A matrix that does not fit the grid spans the domain. If it would fit when transposed, that is the likelier mistake. */
    private Source fromMatrix(NpyArray matrix, List<Interval> domain) {
        int[] shape = matrix.shape();
        Source own = fromArray(matrix);
        if (shape[0] < 2) {
            return own;
        }
        Expr between = new MapTable(
                        List.of(MapTable.even(domain.get(0), shape[0]), MapTable.even(domain.get(1), shape[1])),
                        shape,
                        matrix.real())
                .at(List.of(Coordinate.X.expr(), Coordinate.axis(1).expr()));
        return (grid, t, part, state, start) -> {
            if (fits(shape, grid) || fits(new int[] {shape[1], shape[0]}, grid)) {
                own.write(grid, t, part, state, start);
            } else {
                grid.sample(part == 0 ? between : Expr.ZERO, t, state, start);
            }
        };
    }

    private static boolean fits(int[] shape, Grid grid) {
        return shape.length == grid.dimensions()
                && IntStream.range(0, shape.length)
                        .allMatch(axis -> shape[axis] == grid.axis(axis).size()
                                || (grid.axis(axis).periodic()
                                        && shape[axis] == grid.axis(axis).size() + 1));
    }

    /** An array indexed [x, y, z]. On a periodic axis it may repeat its first node at the end. */
    private Source fromArray(NpyArray given) {
        array = true;
        int[] shape = Arrays.stream(given.shape()).filter(size -> size != 1).toArray();
        return (grid, t, part, state, start) -> {
            if (!fits(shape, grid)) {
                throw setting.error("the array has the shape " + Arrays.toString(given.shape()) + " and the grid has "
                        + Arrays.toString(grid.shape()) + " nodes, indexed " + Coordinate.letters(grid.dimensions())
                        + "; change [space] or the array (n cells have n + 1 nodes)");
            }
            IntToDoubleFunction values = part == 0 ? given.realParts() : given.imaginary();
            Layout stored = Layout.of(Box.of(shape));
            for (int place = 0; place < grid.block().length() && values != null; place++) {
                state[start + place] =
                        values.applyAsDouble(stored.index(grid.block().point(place)));
            }
        };
    }
}
