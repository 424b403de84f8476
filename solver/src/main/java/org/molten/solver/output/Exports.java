package org.molten.solver.output;

import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.solver.Frame;

/** Writes stored frames as CSV and VTK, one frame in memory at a time. */
public final class Exports {
    private Exports() {}

    /** Each real component by name: an unknown's own, or with _re and _im. */
    public static Map<String, double[]> columns(Frame frame) {
        Map<String, double[]> columns = new LinkedHashMap<>();
        for (String name : frame.plan().model().unknowns().names()) {
            List<double[]> parts = frame.parts(name);
            for (int k = 0; k < parts.size(); k++) {
                columns.put(parts.size() == 1 ? name : name + (k == 0 ? "_re" : "_im"), parts.get(k));
            }
        }
        return columns;
    }

    /** solution.csv has a row for each time and node. */
    public static void csv(FrameStore frames) throws IOException {
        Grid grid = frames.plan().model().grid();
        List<Coordinate> coordinates =
                List.of(Coordinate.T, Coordinate.X, Coordinate.Y).subList(0, 1 + grid.dimensions());
        try (Writer out = Files.newBufferedWriter(frames.folder().resolve("solution.csv"))) {
            for (int index = 0; index < frames.count(); index++) {
                Frame frame = frames.frame(index);
                Map<String, double[]> columns = columns(frame);
                if (index == 0) {
                    out.write(Stream.concat(coordinates.stream().map(Coordinate::letter), columns.keySet().stream())
                            .collect(Collectors.joining(",", "", "\n")));
                }
                for (int node = 0; node < grid.size(); node++) {
                    StringJoiner row = new StringJoiner(",", "", "\n");
                    for (Coordinate variable : coordinates) {
                        row.add(Double.toString(grid.coordinate(variable, node, frame.t())));
                    }
                    for (double[] column : columns.values()) {
                        row.add(Double.toString(column[node]));
                    }
                    out.write(row.toString());
                }
            }
        }
    }

    /** One rectilinear grid for each frame, and solution.pvd, which lists them with their times for ParaView. */
    public static void vtk(FrameStore frames) throws IOException {
        StringBuilder collection = new StringBuilder(vtkHead("Collection") + "<Collection>\n");
        for (int index = 0; index < frames.count(); index++) {
            Frame frame = frames.frame(index);
            String name = String.format(Locale.ROOT, "solution_%05d.vtr", index);
            writeGrid(frame, frames.folder().resolve(name));
            collection.append("<DataSet timestep=\"" + frame.t() + "\" file=\"" + name + "\"/>\n");
        }
        Files.writeString(frames.folder().resolve("solution.pvd"), collection + "</Collection>\n</VTKFile>\n");
    }

    private static String vtkHead(String type) {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"" + type
                + "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
    }

    private static void writeGrid(Frame frame, Path file) throws IOException {
        Grid grid = frame.plan().model().grid();
        String extent = "\"0 " + (grid.nx() - 1) + " 0 " + (grid.ny() - 1) + " 0 0\">\n";
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write(vtkHead("RectilinearGrid") + "<RectilinearGrid WholeExtent=" + extent + "<Piece Extent=" + extent
                    + "<PointData>\n");
            for (Map.Entry<String, double[]> column : columns(frame).entrySet()) {
                out.write(dataArray(column.getKey(), column.getValue()));
            }
            out.write("</PointData>\n<Coordinates>\n" + dataArray("x", grid.x().nodes())
                    + dataArray("y", grid.y().nodes()) + dataArray("z", new double[1])
                    + "</Coordinates>\n</Piece>\n</RectilinearGrid>\n</VTKFile>\n");
        }
    }

    /** Names hold only letters, digits and '_', so they need no escaping. */
    private static String dataArray(String name, double[] values) {
        ByteBuffer bytes =
                ByteBuffer.allocate(Long.BYTES + values.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.putLong((long) values.length * Double.BYTES).asDoubleBuffer().put(values);
        return "<DataArray type=\"Float64\" Name=\"" + name + "\" format=\"binary\">"
                + Base64.getEncoder().encodeToString(bytes.array()) + "</DataArray>\n";
    }
}
