package org.molten.cli;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.FileImageOutputStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.molten.discretizations.grid.Grid;
import org.molten.solver.Convergence;
import org.molten.solver.input.ProblemFile;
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
    private final ProblemFile file;

    /** Whether it is one number at each time. */
    private final boolean lumped;

    Pictures(FrameStore frames, String unknown) {
        this.frames = frames;
        this.unknown = unknown;
        grid = frames.grid();
        file = frames.plan().file();
        label = file.label(unknown);
        lumped = grid.dimensions() == 0 || (frames.count() > 1 && file.numbers().contains(unknown));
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

    /** A number's history, some of a 1D problem's profiles, or the last frame in 2D and 3D. Where profiles are left out, a map over x and t shows them all. */
    void png() throws IOException {
        int[] indices = spread(frames.count(), lumped ? MOST_POINTS : grid.dimensions() == 1 ? MOST_CURVES : 1);
        Charts.save(picture(indices, range(indices)), frames.folder().resolve(frames.stem(unknown) + ".png"));
        if (!lumped && grid.dimensions() == 1 && frames.count() > MOST_CURVES) {
            Charts.save(overTime(), frames.folder().resolve(frames.stem(unknown) + "-xt.png"));
        }
    }

    private JFreeChart overTime() {
        int[] indices = spread(frames.count(), Charts.PIXELS);
        int[] nodes = spread(grid.size(), 2 * Charts.PIXELS);
        double[] x = pick(grid.axis(0).nodes(), nodes);
        List<StoredFrame> shown = Arrays.stream(indices)
                .mapToObj(frames::frame)
                .sorted(Comparator.comparingDouble(StoredFrame::time))
                .toList();
        double[] t = shown.stream().mapToDouble(StoredFrame::time).toArray();
        double[][] values = shown.stream()
                .map(frame ->
                        Arrays.stream(nodes).mapToDouble(frame.sizes(unknown)).toArray())
                .toArray(double[][]::new);
        return Charts.heatMap(
                file.title(),
                new Charts.Scale(file.label(grid.geometry().axes().get(0)), x[0], x[x.length - 1]),
                new Charts.Scale(file.label("t"), t[0], t[t.length - 1]),
                range(indices),
                (place, time) -> between(t, time, row -> between(x, place, node -> values[row][node])));
    }

    private static double between(double[] knots, double at, IntToDoubleFunction values) {
        int found = Arrays.binarySearch(knots, at);
        int low = Math.max(0, Math.min(knots.length - 2, found >= 0 ? found : -found - 2));
        double share = (at - knots[low]) / (knots[low + 1] - knots[low]);
        return (1 - share) * values.applyAsDouble(low) + share * values.applyAsDouble(low + 1);
    }

    void gif() throws IOException {
        int[] indices = spread(frames.count(), MOST_ANIMATED);
        Charts.Scale range = range(indices);
        Path path = frames.folder().resolve(frames.stem(unknown) + ".gif");
        Files.write(path, new byte[0]);
        ImageWriter writer = ImageIO.getImageWritersByFormatName("gif").next();
        try (FileImageOutputStream out = new FileImageOutputStream(path.toFile())) {
            writer.setOutput(out);
            writer.prepareWriteSequence(null);
            for (int k = 0; k < indices.length; k++) {
                BufferedImage image = picture(Arrays.copyOfRange(indices, lumped ? 0 : k, k + 1), range);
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
        if (lumped || grid.dimensions() == 1) {
            return Charts.image(lines(title, indices, range));
        }
        StoredFrame frame = frames.frame(indices[0]);
        String heading = (title.isEmpty() ? "" : title + ", ") + time(frame);
        List<View> views = views(frame);
        return views.size() == 1
                ? Charts.image(heading, views.get(0).heatMap("", range, file))
                : Charts.row(
                        heading,
                        views.stream()
                                .map(view -> view.heatMap(view.place(), range, file))
                                .toList());
    }

    private JFreeChart lines(String title, int[] indices, Charts.Scale range) {
        List<Charts.Curve> curves = new ArrayList<>();
        double[][] history = new double[2][indices.length];
        int[] nodes = spread(grid.size(), lumped ? 1 : MOST_POINTS);
        for (int k = 0; k < indices.length; k++) {
            StoredFrame frame = frames.frame(indices[k]);
            double[] values =
                    Arrays.stream(nodes).mapToDouble(frame.sizes(unknown)).toArray();
            history[0][k] = frame.time();
            history[1][k] = values[0];
            if (!lumped) {
                curves.add(new Charts.Curve(time(frame), pick(grid.axis(0).nodes(), nodes), values, false));
            }
        }
        if (!lumped) {
            return Charts.lines(title, file.label(grid.geometry().axes().get(0)), range, curves);
        }
        JFreeChart chart = Charts.lines(
                title, file.label("t"), range, List.of(new Charts.Curve(label, history[0], history[1], false)));
        // A line through a few frames would make up what happened between them.
        if (frames.count() <= MOST_CURVES) {
            chart.getXYPlot().setRenderer(new XYLineAndShapeRenderer(false, true));
        }
        return chart;
    }

    private static double[] pick(double[] values, int[] indices) {
        return Arrays.stream(indices).mapToDouble(k -> values[k]).toArray();
    }

    private String time(StoredFrame frame) {
        return frame.grid().geometry().steady()
                ? "steady"
                : "t = " + (float) frame.time()
                        + (file.units().containsKey("t") ? " " + file.units().get("t") : "");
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
