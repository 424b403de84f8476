package org.molten.cli;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Coordinate;
import org.molten.kernels.Box;

/**
 * Values on a grid of at most two axes, which can be drawn: a whole frame, or a slice through a 3D one. {@code labels} names
 * its axes, and {@code place} says where a slice lies.
 */
record View(Grid grid, double[] values, List<String> labels, String place) {
    /** The values from {@code start} on, or in 3D their slices through the middle of z, y and x. */
    static List<View> of(Grid grid, double[] values, int start) {
        return grid.dimensions() < Box.AXES
                ? List.of(new View(
                        grid,
                        Arrays.copyOfRange(values, start, start + grid.size()),
                        Coordinate.letters(grid.dimensions()),
                        ""))
                : Stream.of(2, 1, 0)
                        .map(axis -> slice(grid, values, start, axis))
                        .toList();
    }

    private static View slice(Grid whole, double[] values, int start, int across) {
        int[] kept = IntStream.range(0, Box.AXES).filter(axis -> axis != across).toArray();
        Grid plane = new Grid(Arrays.stream(kept).mapToObj(whole::axis).toList());
        GridFunctions linear = new GridFunctions(whole.withoutSpacing(), 2);
        double[] point = new double[Box.AXES];
        point[across] = whole.axis(across).nodes()[0] + whole.axis(across).length() / 2;
        double[] sliced = new double[plane.size()];
        for (int node = 0; node < sliced.length; node++) {
            point[kept[0]] = plane.point(node)[0];
            point[kept[1]] = plane.point(node)[1];
            sliced[node] = linear.interpolate(values, start, point);
        }
        return new View(
                plane,
                sliced,
                Arrays.stream(kept)
                        .mapToObj(axis -> Coordinate.axis(axis).letter())
                        .toList(),
                Coordinate.axis(across).letter() + " = " + (float) point[across]);
    }

    JFreeChart heatMap(String title, Charts.Scale colours) {
        GridFunctions bilinear = new GridFunctions(grid.withoutSpacing(), 2);
        return Charts.heatMap(title, extent(0), extent(1), colours, (a, b) -> bilinear.interpolate(values, 0, a, b));
    }

    private Charts.Scale extent(int axis) {
        double start = grid.axis(axis).nodes()[0];
        return new Charts.Scale(labels.get(axis), start, start + grid.axis(axis).length());
    }
}
