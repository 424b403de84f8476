package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Expr;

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

    InitialValue(Settings settings, Setting setting, Scope scope, Geometry geometry) {
        this.setting = setting;
        Object value = setting.value();
        if (setting.isTable()) {
            source = fromFile(file(settings, setting), geometry);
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
        return settings.path(requireNonNull(
                Settings.fileEntries(setting, List.of("file", "columns")).get("file")));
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

    private Source fromFile(Path file, Geometry geometry) {
        if (NpyArray.isNamed(file)) {
            array = true;
            // The file is read only once the grid has been admitted, and is not kept.
            return (grid, t, part, state, start) ->
                    fromArray(NpyArray.read(file, setting.position())).write(grid, t, part, state, start);
        }
        NumberTable sheet = new NumberTable(Sheet.read(file, setting.position()));
        String name = setting.key().substring(setting.key().indexOf('.') + 1);
        Setting given =
                Settings.fileEntries(setting, List.of("file", "columns")).get("columns");
        List<Integer> columns = given == null
                ? sheet.columns()
                : given.items().stream().map(sheet::column).toList();
        List<Integer> named = columns.stream()
                .filter(column -> sheet.fit(column, name, false) > 0)
                .toList();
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
        Table profile = sheet.function(
                name, given == null ? sheet.argumentAndValue(name, axis) : DataReader.columns(sheet, given), false);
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

    /** An array indexed [x, y, z]. On a periodic axis it may repeat its first node at the end. */
    private Source fromArray(NpyArray given) {
        array = true;
        int[] shape = Arrays.stream(given.shape()).filter(size -> size != 1).toArray();
        return (grid, t, part, state, start) -> {
            boolean fits = shape.length == grid.dimensions();
            for (int axis = 0; fits && axis < shape.length; axis++) {
                int size = grid.axis(axis).size();
                fits = shape[axis] == size || (grid.axis(axis).periodic() && shape[axis] == size + 1);
            }
            if (!fits) {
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
