package org.molten.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.kernels.Box;
import org.molten.solver.input.ProblemFile;

/**
 * Values on a grid of at most two axes, which can be drawn: a whole frame, or a slice through a 3D one. {@code labels} names
 * its axes, and {@code place} says where a slice lies.
 */
record View(Grid grid, IntToDoubleFunction values, List<String> labels, String place) {
    /** A domain more slender than this would leave no room for its colours. */
    private static final double MOST_ASPECT = 8;

    /** The values by node, or in 3D their slices through the middle of z, y and x. */
    static List<View> of(Grid grid, IntToDoubleFunction values) {
        return grid.dimensions() < Box.AXES
                ? List.of(new View(grid, values, grid.geometry().axes(), ""))
                : Stream.of(2, 1, 0).map(axis -> slice(grid, values, axis)).toList();
    }

    private static View slice(Grid whole, IntToDoubleFunction values, int across) {
        int[] kept = IntStream.range(0, Box.AXES).filter(axis -> axis != across).toArray();
        Grid plane = new Grid(Arrays.stream(kept).mapToObj(whole::axis).toList());
        GridFunctions linear = new GridFunctions(whole.withoutSpacing(), 2);
        double[] point = new double[Box.AXES];
        point[across] = whole.axis(across).nodes()[0] + whole.axis(across).length() / 2;
        double[] sliced = new double[plane.size()];
        for (int node = 0; node < sliced.length; node++) {
            point[kept[0]] = plane.point(node)[0];
            point[kept[1]] = plane.point(node)[1];
            sliced[node] = linear.interpolate(values, 0, point);
        }
        return new View(
                plane,
                node -> sliced[node],
                Arrays.stream(kept).mapToObj(whole.geometry().axes()::get).toList(),
                whole.geometry().axes().get(across) + " = " + (float) point[across]);
    }

    Charts.Panel heatMap(String title, Charts.Scale colours, ProblemFile file) {
        GridFunctions bilinear = new GridFunctions(grid.withoutSpacing(), 2);
        if (labels.equals(List.of("r", "theta"))) {
            return new Charts.Panel(
                    disc(title, colours, bilinear, file.label("r").substring(1)), 1);
        }
        double aspect = grid.axis(0).length() / grid.axis(1).length();
        boolean comparable = !labels.contains("theta")
                && labels.stream()
                                .map(file.units()::get)
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        < 2;
        return new Charts.Panel(
                Charts.heatMap(
                        title,
                        extent(0, file),
                        extent(1, file),
                        colours,
                        (a, b) -> bilinear.interpolate(values, 0, a, b)),
                comparable && Math.max(aspect, 1 / aspect) <= MOST_ASPECT ? aspect : Double.NaN);
    }

    private JFreeChart disc(String title, Charts.Scale colours, GridFunctions bilinear, String unit) {
        Axis radius = grid.axis(0);
        Axis angle = grid.axis(1);
        double reach = 1.02 * radius.end();
        return Charts.heatMap(
                title,
                new Charts.Scale("x" + unit, -reach, reach),
                new Charts.Scale("y" + unit, -reach, reach),
                colours,
                (x, y) -> {
                    double turn = Math.atan2(y, x) - angle.start();
                    double theta = angle.start() + turn - 2 * Math.PI * Math.floor(turn / (2 * Math.PI));
                    return radius.contains(Math.hypot(x, y)) && angle.contains(theta)
                            ? bilinear.interpolate(values, 0, Math.hypot(x, y), theta)
                            : Double.NaN;
                });
    }

    private Charts.Scale extent(int axis, ProblemFile file) {
        return new Charts.Scale(
                file.label(labels.get(axis)),
                grid.axis(axis).start(),
                grid.axis(axis).end());
    }
}
