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
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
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

    /** One rectilinear grid for each frame, and solution.pvd, which lists them with their times for ParaView. */
    public static void vtk(FrameStore frames) throws IOException {
        StringBuilder collection = new StringBuilder(vtkHead("Collection") + "<Collection>\n");
        for (int index = 0; index < frames.count(); index++) {
            StoredFrame frame = frames.frame(index);
            String name = String.format(Locale.ROOT, "solution_%05d.vtr", index);
            writeGrid(frame, frames.columns(), frames.folder().resolve(name));
            collection.append("<DataSet timestep=\"" + frame.time() + "\" file=\"" + name + "\"/>\n");
        }
        Files.writeString(frames.folder().resolve("solution.pvd"), collection + "</Collection>\n</VTKFile>\n");
    }

    private static String vtkHead(String type) {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"" + type
                + "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
    }

    private static void writeGrid(StoredFrame frame, List<String> names, Path file) throws IOException {
        Grid grid = frame.grid();
        String extent = IntStream.range(0, Box.AXES)
                .mapToObj(axis -> "0 " + (grid.axis(axis).size() - 1))
                .collect(Collectors.joining(" ", "\"", "\">\n"));
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            text(
                    out,
                    vtkHead("RectilinearGrid") + "<RectilinearGrid WholeExtent=" + extent + "<Piece Extent=" + extent
                            + "<PointData>\n");
            for (int k = 0; k < names.size(); k++) {
                dataArray(
                        out,
                        names.get(k),
                        Values.of(grid.size(), frame.columns().get(k)));
            }
            text(out, "</PointData>\n<Coordinates>\n");
            for (int axis = 0; axis < Box.AXES; axis++) {
                dataArray(
                        out,
                        axis < grid.dimensions()
                                ? grid.geometry().axes().get(axis)
                                : Coordinate.axis(axis).letter(),
                        Values.of(grid.axis(axis).nodes()));
            }
            text(out, "</Coordinates>\n</Piece>\n</RectilinearGrid>\n</VTKFile>\n");
        }
    }

    private static void text(OutputStream out, String text) throws IOException {
        out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Names hold only letters, digits and '_', so they need no escaping. */
    private static void dataArray(OutputStream out, String name, Values values) throws IOException {
        text(out, "<DataArray type=\"Float64\" Name=\"" + name + "\" format=\"binary\">");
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
