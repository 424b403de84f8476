package org.molten.cli;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.FileImageOutputStream;
import org.jfree.chart.JFreeChart;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.language.Coordinate;
import org.molten.solver.Convergence;
import org.molten.solver.Frame;
import org.molten.solver.input.Plan;
import org.molten.solver.output.FrameStore;

/** Draws one unknown's stored frames. A complex unknown is drawn by its magnitude. */
final class Pictures {
    private static final int MOST_CURVES = 6;
    private static final int MOST_POINTS = 4000;
    private static final int MOST_ANIMATED = 200;
    private static final String GIF_FORMAT = "javax_imageio_gif_image_1.0";

    private final FrameStore frames;
    private final String unknown;
    private final String label;
    private final Grid grid;

    Pictures(FrameStore frames, String unknown) {
        this.frames = frames;
        this.unknown = unknown;
        grid = frames.plan().model().grid();
        label = frames.plan().model().unknowns().complex() ? "|" + unknown + "|" : unknown;
    }

    private double[] values(Frame frame) {
        List<double[]> parts = frame.parts(unknown);
        return parts.size() == 1
                ? parts.get(0)
                : IntStream.range(0, grid.size())
                        .mapToDouble(k -> Math.hypot(parts.get(0)[k], parts.get(1)[k]))
                        .toArray();
    }

    /** At most {@code most} indices, evenly spread, with the last among them. */
    private static int[] spread(int count, int most) {
        int chosen = Math.min(count, most);
        return IntStream.range(0, chosen)
                .map(k -> chosen == 1 ? count - 1 : (int) ((long) k * (count - 1) / (chosen - 1)))
                .toArray();
    }

    private Charts.Scale range(int[] indices) throws IOException {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        for (int index : indices) {
            Arrays.stream(values(frames.frame(index))).forEach(range);
        }
        return new Charts.Scale(label, range.getMin(), range.getMax());
    }

    /** An ODE's history, some of a 1D problem's profiles, or a 2D problem's last frame. */
    void png() throws IOException {
        int[] indices =
                spread(frames.count(), grid.dimensions() == 0 ? MOST_POINTS : grid.dimensions() == 1 ? MOST_CURVES : 1);
        Charts.save(chart(indices, range(indices)), frames.folder().resolve(frames.stem(unknown) + ".png"));
    }

    void gif() throws IOException {
        int[] indices = spread(frames.count(), MOST_ANIMATED);
        Charts.Scale range = range(indices);
        Path file = frames.folder().resolve(frames.stem(unknown) + ".gif");
        Files.write(file, new byte[0]);
        ImageWriter writer = ImageIO.getImageWritersByFormatName("gif").next();
        try (FileImageOutputStream out = new FileImageOutputStream(file.toFile())) {
            writer.setOutput(out);
            writer.prepareWriteSequence(null);
            for (int k = 0; k < indices.length; k++) {
                BufferedImage image =
                        Charts.image(chart(Arrays.copyOfRange(indices, grid.dimensions() == 0 ? 0 : k, k + 1), range));
                writer.writeToSequence(new IIOImage(image, null, looping(writer, image)), null);
            }
            writer.endWriteSequence();
        } finally {
            writer.dispose();
        }
    }

    /** Ten frames a second, for ever. */
    private static IIOMetadata looping(ImageWriter writer, BufferedImage image) throws IOException {
        IIOMetadata metadata = writer.getDefaultImageMetadata(ImageTypeSpecifier.createFromRenderedImage(image), null);
        IIOMetadataNode root = (IIOMetadataNode) metadata.getAsTree(GIF_FORMAT);
        ((IIOMetadataNode) root.getElementsByTagName("GraphicControlExtension").item(0))
                .setAttribute("delayTime", "10");

        IIOMetadataNode loop = new IIOMetadataNode("ApplicationExtension");
        loop.setAttribute("applicationID", "NETSCAPE");
        loop.setAttribute("authenticationCode", "2.0");
        loop.setUserObject(new byte[] {1, 0, 0});
        root.appendChild(new IIOMetadataNode("ApplicationExtensions")).appendChild(loop);
        metadata.setFromTree(GIF_FORMAT, root);
        return metadata;
    }

    private JFreeChart chart(int[] indices, Charts.Scale range) throws IOException {
        String title = frames.plan().title();
        if (grid.dimensions() == 2) {
            Frame frame = frames.frame(indices[0]);
            double[] values = values(frame);
            GridFunctions bilinear = new GridFunctions(grid.withoutSpacing(), 2);
            return Charts.heatMap(
                    (title.isEmpty() ? "" : title + ", ") + time(frame),
                    extent(0),
                    extent(1),
                    range,
                    (x, y) -> bilinear.interpolate(values, x, y));
        }
        List<Charts.Curve> curves = new ArrayList<>();
        double[][] history = new double[2][indices.length];
        int[] nodes = spread(grid.size(), MOST_POINTS);
        for (int k = 0; k < indices.length; k++) {
            Frame frame = frames.frame(indices[k]);
            double[] values = values(frame);
            history[0][k] = frame.t();
            history[1][k] = values[0];
            curves.add(new Charts.Curve(time(frame), pick(grid.x().nodes(), nodes), pick(values, nodes), false));
        }
        return grid.dimensions() == 0
                ? Charts.lines(title, "t", range, List.of(new Charts.Curve(label, history[0], history[1], false)))
                : Charts.lines(title, "x", range, curves);
    }

    private static double[] pick(double[] values, int[] indices) {
        return Arrays.stream(indices).mapToDouble(k -> values[k]).toArray();
    }

    private static String time(Frame frame) {
        return "t = " + (float) frame.t();
    }

    private Charts.Scale extent(int axis) {
        double start = grid.axis(axis).nodes()[0];
        return new Charts.Scale(
                Coordinate.axis(axis).letter(), start, start + grid.axis(axis).length());
    }

    /** Errors against size, with the slopes of orders 2, 4 and 5 in time, or of the grid's order in space. */
    static void convergence(List<Convergence.Point> points, boolean inSpace, Path file) throws IOException {
        Map<String, List<double[]>> series = new LinkedHashMap<>();
        for (Convergence.Point point : points) {
            point.errors().forEach((name, error) -> {
                if (error.max() > 0) {
                    String scheme =
                            point.outcome().last().plan().time().scheme().name();
                    series.computeIfAbsent(
                                    scheme + (point.errors().size() > 1 ? ", " + name : ""),
                                    unused -> new ArrayList<>())
                            .add(new double[] {point.size(), error.max()});
                }
            });
        }
        List<Charts.Curve> curves = new ArrayList<>();
        series.forEach((name, pairs) -> curves.add(new Charts.Curve(
                name,
                pairs.stream().mapToDouble(pair -> pair[0]).toArray(),
                pairs.stream().mapToDouble(pair -> pair[1]).toArray(),
                false)));
        Plan plan = points.get(0).outcome().last().plan();
        DoubleSummaryStatistics sizes =
                points.stream().mapToDouble(Convergence.Point::size).summaryStatistics();
        double top =
                2 * curves.stream().mapToDouble(curve -> curve.y()[0]).max().orElse(1);
        for (int order : inSpace ? List.of(plan.functions().order()) : List.of(2, 4, 5)) {
            double[] ends = {sizes.getMin(), sizes.getMax()};
            curves.add(new Charts.Curve(
                    "order " + order, ends, new double[] {top, top * Math.pow(ends[0] / ends[1], order)}, true));
        }
        Charts.save(Charts.logLog(plan.title(), inSpace ? "cells" : "steps", "largest error", curves), file);
    }
}
