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
import org.molten.solver.Convergence;
import org.molten.solver.output.FrameStore;
import org.molten.solver.output.StoredFrame;
import org.molten.solver.plan.Plan;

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
        grid = frames.grid();
        label = frames.plan().model().unknowns().complex() ? "|" + unknown + "|" : unknown;
    }

    /** What is drawn of a frame: all of it, or in 3D the three slices through the middle. */
    private List<View> views(StoredFrame frame) {
        return View.of(grid, frame.sizes(unknown));
    }

    /** At most {@code most} indices, evenly spread, with the last among them. */
    private static int[] spread(int count, int most) {
        int chosen = Math.min(count, most);
        return IntStream.range(0, chosen)
                .map(k -> chosen == 1 ? count - 1 : (int) ((long) k * (count - 1) / (chosen - 1)))
                .toArray();
    }

    private Charts.Scale range(int[] indices) {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        for (int index : indices) {
            views(frames.frame(index))
                    .forEach(view -> IntStream.range(0, view.grid().size())
                            .mapToDouble(view.values())
                            .forEach(range));
        }
        return new Charts.Scale(label, range.getMin(), range.getMax());
    }

    /** An ODE's history, some of a 1D problem's profiles, or the last frame in 2D and 3D. */
    void png() throws IOException {
        int[] indices =
                spread(frames.count(), grid.dimensions() == 0 ? MOST_POINTS : grid.dimensions() == 1 ? MOST_CURVES : 1);
        Charts.save(picture(indices, range(indices)), frames.folder().resolve(frames.stem(unknown) + ".png"));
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
                        picture(Arrays.copyOfRange(indices, grid.dimensions() == 0 ? 0 : k, k + 1), range);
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

    private BufferedImage picture(int[] indices, Charts.Scale range) {
        String title = frames.plan().file().title();
        if (grid.dimensions() < 2) {
            return Charts.image(lines(title, indices, range));
        }
        StoredFrame frame = frames.frame(indices[0]);
        String heading = (title.isEmpty() ? "" : title + ", ") + time(frame);
        List<View> views = views(frame);
        return views.size() == 1
                ? Charts.image(views.get(0).heatMap(heading, range))
                : Charts.row(
                        heading,
                        views.stream()
                                .map(view -> view.heatMap(view.place(), range))
                                .toList());
    }

    private JFreeChart lines(String title, int[] indices, Charts.Scale range) {
        List<Charts.Curve> curves = new ArrayList<>();
        double[][] history = new double[2][indices.length];
        int[] nodes = spread(grid.size(), MOST_POINTS);
        for (int k = 0; k < indices.length; k++) {
            StoredFrame frame = frames.frame(indices[k]);
            double[] values =
                    Arrays.stream(nodes).mapToDouble(frame.sizes(unknown)).toArray();
            history[0][k] = frame.time();
            history[1][k] = values[0];
            curves.add(new Charts.Curve(time(frame), pick(grid.axis(0).nodes(), nodes), values, false));
        }
        return grid.dimensions() == 0
                ? Charts.lines(title, "t", range, List.of(new Charts.Curve(label, history[0], history[1], false)))
                : Charts.lines(title, grid.geometry().axes().get(0), range, curves);
    }

    private static double[] pick(double[] values, int[] indices) {
        return Arrays.stream(indices).mapToDouble(k -> values[k]).toArray();
    }

    private static String time(StoredFrame frame) {
        return frame.grid().geometry().steady() ? "steady" : "t = " + (float) frame.time();
    }

    /** Errors against size, with the slopes of orders 2, 4 and 5 in time, or of the grid's order in space. */
    static void convergence(List<Convergence.Point> points, boolean inSpace, Path file) throws IOException {
        Map<String, List<double[]>> series = new LinkedHashMap<>();
        for (Convergence.Point point : points) {
            point.errors().forEach((name, error) -> {
                if (error.max() > 0) {
                    String scheme = point.outcome().work().scheme();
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
        Charts.save(Charts.logLog(plan.file().title(), inSpace ? "cells" : "steps", "largest error", curves), file);
    }
}
