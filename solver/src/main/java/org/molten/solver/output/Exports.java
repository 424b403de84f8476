package org.molten.solver.output;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.IntBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.language.Coordinate;
import org.molten.kernels.Box;
import org.molten.solver.archive.Values;

/** Writes stored frames as CSV and VTK. */
public final class Exports {
    private Exports() {}

    /** solution.csv has a row for each time and node. */
    public static void csv(FrameStore frames) throws IOException {
        Grid grid = frames.plan().model().grid();
        try (Writer out = Files.newBufferedWriter(frames.folder().resolve("solution.csv"))) {
            for (int index = 0; index < frames.count(); index++) {
                StoredFrame frame = frames.frame(index);
                List<IntToDoubleFunction> columns = frame.columns();
                if (index == 0) {
                    out.write(Stream.of(List.of("t"), grid.geometry().axes(), frames.columns())
                            .flatMap(Collection::stream)
                            .collect(Collectors.joining(",", "", "\n")));
                }
                for (int node = 0; node < grid.size(); node++) {
                    StringBuilder row = new StringBuilder().append(frame.time());
                    for (double coordinate : grid.point(node)) {
                        row.append(',').append(coordinate);
                    }
                    for (IntToDoubleFunction column : columns) {
                        row.append(',').append(column.applyAsDouble(node));
                    }
                    out.append(row.append('\n'));
                }
            }
        }
    }

    /** One rectilinear grid for each frame, and solution.pvd, which lists them with their times for ParaView. With an angle among the axes, it lists round copies. */
    public static void vtk(FrameStore frames) throws IOException {
        StringBuilder collection = new StringBuilder(vtkHead("Collection") + "<Collection>\n");
        for (int index = 0; index < frames.count(); index++) {
            StoredFrame frame = frames.frame(index);
            String name = String.format(Locale.ROOT, "solution_%05d.vtr", index);
            writeGrid(frame, frames.columns(), frames.folder().resolve(name));
            if (frame.grid().geometry().isPolar()) {
                name = name.replace(".vtr", ".vts");
                writeRound(frame, frames.columns(), frames.folder().resolve(name));
            }
            collection.append("<DataSet timestep=\"" + frame.time() + "\" file=\"" + name + "\"/>\n");
        }
        Files.writeString(frames.folder().resolve("solution.pvd"), collection + "</Collection>\n</VTKFile>\n");
    }

    private static String vtkHead(String type) {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"" + type
                + "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
    }

    /** All that stands before the values of a grid with so many nodes along each axis. */
    private static String gridHead(String type, IntUnaryOperator nodes) {
        String extent = IntStream.range(0, Box.AXES)
                .mapToObj(axis -> "0 " + (nodes.applyAsInt(axis) - 1))
                .collect(Collectors.joining(" ", "\"", "\">\n"));
        return vtkHead(type) + "<" + type + " WholeExtent=" + extent + "<Piece Extent=" + extent + "<PointData>\n";
    }

    private static void writeGrid(StoredFrame frame, List<String> names, Path file) throws IOException {
        Grid grid = frame.grid();

        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            text(out, gridHead("RectilinearGrid", axis -> grid.axis(axis).size()));
            for (int k = 0; k < names.size(); k++) {
                dataArray(
                        out,
                        names.get(k),
                        1,
                        Values.of(grid.size(), frame.columns().get(k)));
            }
            text(out, "</PointData>\n<Coordinates>\n");
            for (int axis = 0; axis < Box.AXES; axis++) {
                dataArray(
                        out,
                        axis < grid.dimensions()
                                ? grid.geometry().axes().get(axis)
                                : Coordinate.axis(axis).letter(),
                        1,
                        Values.of(grid.axis(axis).nodes()));
            }
            text(out, "</Coordinates>\n</Piece>\n</RectilinearGrid>\n</VTKFile>\n");
        }
    }

    /** The nodes at their Cartesian places. A whole turn repeats its first nodes, to close the ring. */
    private static void writeRound(StoredFrame frame, List<String> names, Path file) throws IOException {
        Grid grid = frame.grid();
        int angle = grid.geometry().axes().indexOf("theta");
        int height = grid.geometry().axes().indexOf("z");
        int[] sizes =
                IntStream.range(0, Box.AXES).map(axis -> grid.axis(axis).size()).toArray();
        int[] shown = sizes.clone();
        shown[angle] += grid.axis(angle).periodic() ? 1 : 0;
        int count = shown[0] * shown[1] * shown[2];
        IntBinaryOperator index =
                (k, axis) -> k / (axis == 0 ? 1 : axis == 1 ? shown[0] : shown[0] * shown[1]) % shown[axis];
        IntUnaryOperator node =
                k -> grid.layout().index(Layout.eachAxis(axis -> index.applyAsInt(k, axis) % sizes[axis]));

        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            text(out, gridHead("StructuredGrid", axis -> shown[axis]));
            List<IntToDoubleFunction> columns = frame.columns();
            for (int c = 0; c < names.size(); c++) {
                IntToDoubleFunction column = columns.get(c);
                dataArray(out, names.get(c), 1, Values.of(count, k -> column.applyAsDouble(node.applyAsInt(k))));
            }
            text(out, "</PointData>\n<Points>\n");
            dataArray(out, "points", Box.AXES, Values.of(Math.multiplyExact(Box.AXES, count), entry -> {
                int k = entry / Box.AXES;
                double[] point = grid.point(node.applyAsInt(k));
                double theta = point[angle]
                        + (index.applyAsInt(k, angle) == sizes[angle]
                                ? grid.axis(angle).length()
                                : 0);
                return entry % Box.AXES == 2
                        ? (height < 0 ? 0 : point[height])
                        : point[0] * (entry % Box.AXES == 0 ? Math.cos(theta) : Math.sin(theta));
            }));
            text(out, "</Points>\n</Piece>\n</StructuredGrid>\n</VTKFile>\n");
        }
    }

    private static void text(OutputStream out, String text) throws IOException {
        out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Names hold only letters, digits and '_', so they need no escaping. */
    private static void dataArray(OutputStream out, String name, int components, Values values) throws IOException {
        text(
                out,
                "<DataArray type=\"Float64\" Name=\"" + name
                        + (components > 1 ? "\" NumberOfComponents=\"" + components : "") + "\" format=\"binary\">");
        // The encoder writes its last bytes only when it is closed, which must not close the file.
        OutputStream staysOpen = new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int from, int count) throws IOException {
                out.write(bytes, from, count);
            }

            @Override
            public void close() {}
        };
        try (DataOutputStream encoded = new DataOutputStream(Base64.getEncoder().wrap(staysOpen))) {
            encoded.writeLong(Long.reverseBytes((long) values.length() * Double.BYTES));
            StoredValues.write(values, ByteOrder.LITTLE_ENDIAN, encoded);
        }
        text(out, "</DataArray>\n");
    }
}
