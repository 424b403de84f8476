package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Table;

/** Fills the initial state from expressions, files, or the exact solution. */
final class InitialValues {
    private final Settings settings;
    private final Grid grid;
    private final double start;

    InitialValues(Settings settings, Grid grid, double start) {
        this.settings = settings;
        this.grid = grid;
        this.start = start;
    }

    static boolean isComplexFile(Settings settings, Setting setting) {
        return setting.isTable()
                && isNpy(file(settings, setting))
                && NpyArray.read(file(settings, setting), setting.position()).imaginary() != null;
    }

    private static Path file(Settings settings, Setting setting) {
        return settings.path(
                requireNonNull(Settings.fileEntries(setting, List.of("file")).get("file")));
    }

    private static boolean isNpy(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
    }

    /** The real part and the imaginary part at every node. */
    List<double[]> of(Setting setting, Scope scope) {
        List<double[]> parts = setting.isTable()
                ? fromFile(setting)
                : setting.value() instanceof double[]
                                || setting.value() instanceof NpyArray
                                || setting.value() instanceof DoubleBinaryOperator
                        ? List.of(fromJava(setting), new double[grid.size()])
                        : ProblemReader.function(setting, scope).parts(true).stream()
                                .map(part -> grid.sample(part, start))
                                .toList();
        for (double[] part : parts) {
            for (int node = 0; node < part.length; node++) {
                if (!Double.isFinite(part[node])) {
                    throw setting.error(
                            "the initial value is not finite" + grid.describe(node) + "; look for a division by zero,"
                                    + " a root of a negative number, or a table that does not reach there");
                }
            }
        }
        return parts;
    }

    private double[] fromJava(Setting setting) {
        if (setting.value() instanceof NpyArray array) {
            return onGrid(array.shape(), array.real(), setting);
        }
        IntStream nodes = IntStream.range(0, grid.size());
        if (setting.value() instanceof DoubleBinaryOperator function) {
            return nodes.mapToDouble(node -> function.applyAsDouble(
                            grid.coordinate(Coordinate.X, node, start), grid.coordinate(Coordinate.Y, node, start)))
                    .toArray();
        }
        double[] values = (double[]) setting.value();
        if (values.length != grid.size()) {
            throw setting.expected("one value for each of the " + grid.size() + " nodes, not " + values.length);
        }
        return nodes.mapToDouble(node -> values[grid.xMajorIndex(node)]).toArray();
    }

    private List<double[]> fromFile(Setting setting) {
        Path file = file(settings, setting);
        if (isNpy(file)) {
            NpyArray array = NpyArray.read(file, setting.position());
            double[] imaginary = Objects.requireNonNullElse(array.imaginary(), new double[array.real().length]);
            return List.of(onGrid(array.shape(), array.real(), setting), onGrid(array.shape(), imaginary, setting));
        }
        List<NumberTable.Row> rows = NumberTable.read(file, setting.position());
        int count = rows.size();
        int[] shape = {count, rows.get(0).cells().length};
        if (grid.dimensions() == 1 && shape[1] == 2) {
            Table profile = NumberTable.function(setting.key(), rows, false);
            return List.of(grid.sample(profile.at(Coordinate.X.expr()), start), new double[grid.size()]);
        }
        double[] values = IntStream.range(0, count * shape[1])
                .mapToDouble(k -> rows.get(k % count).cells()[k / count])
                .toArray();
        return List.of(onGrid(shape, values, setting), new double[grid.size()]);
    }

    /** An array indexed [x, y]. On a periodic axis it may repeat its first node at the end. */
    private double[] onGrid(int[] fullShape, double[] values, Setting setting) {
        int[] shape = Arrays.stream(fullShape).filter(size -> size != 1).toArray();
        boolean fits = shape.length == grid.dimensions();
        for (int axis = 0; fits && axis < shape.length; axis++) {
            fits = shape[axis] == grid.axis(axis).size()
                    || (grid.axis(axis).periodic()
                            && shape[axis] == grid.axis(axis).size() + 1);
        }
        if (!fits) {
            int[] wanted = IntStream.range(0, grid.dimensions())
                    .map(axis -> grid.axis(axis).size())
                    .toArray();
            throw setting.error("the array has the shape " + Arrays.toString(fullShape) + " and the grid has "
                    + Arrays.toString(wanted)
                    + " nodes, indexed [x, y]; change [space] or the array (n cells have n + 1 nodes)");
        }
        int width = shape.length == 0 ? 1 : shape[0];
        return IntStream.range(0, grid.size())
                .mapToDouble(node -> values[node / grid.nx() * width + node % grid.nx()])
                .toArray();
    }
}
