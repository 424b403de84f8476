package org.molten.cli;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.font.FontRenderContext;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import javax.imageio.ImageIO;
import org.jfree.chart.ChartRenderingInfo;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.title.PaintScaleLegend;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.DefaultXYDataset;
import org.molten.schemes.Stability;
import org.molten.schemes.Tableau;

/** Line plots and heat maps. */
final class Charts {
    /** A named curve. A guide is drawn thin, dashed and grey. */
    record Curve(String name, double[] x, double[] y, boolean guide) {}

    /** An axis's label and extent. An empty extent is widened. */
    record Scale(String label, double from, double to) {
        Scale {
            if (!(to - from > 1e-12 * Math.abs(to))) {
                double margin = Math.max(1e-3 * Math.abs(to), to == 0 ? 1 : 0);
                from -= margin;
                to += margin;
            }
        }
    }

    /** A chart, and the width over the height that its plot must have, or NaN if any will do. */
    record Panel(JFreeChart chart, double aspect) {
        Panel(JFreeChart chart) {
            this(chart, Double.NaN);
        }

        /** The largest size, within some bounds, at which the plot has that shape. */
        Dimension size(int width, int height) {
            if (Double.isNaN(aspect)) {
                return new Dimension(width, height);
            }
            Dimension size = new Dimension(aspect > 2 ? width * 3 / 2 : width, aspect < 0.5 ? height * 3 / 2 : height);
            // The labels change with the size, and the margins with them.
            for (int pass = 0; pass < 3; pass++) {
                ChartRenderingInfo info = new ChartRenderingInfo(null);
                chart.createBufferedImage(size.width, size.height, info);
                Rectangle2D plot = info.getPlotInfo().getDataArea();
                size.width -= (int) Math.round(Math.max(0, plot.getWidth() - plot.getHeight() * aspect));
                size.height -= (int) Math.round(Math.max(0, plot.getHeight() - plot.getWidth() / aspect));
            }
            return size;
        }
    }

    private static final int WIDTH = 720;
    private static final int HEIGHT = 560;
    static final int PIXELS = 480;
    private static final int PANEL_WIDTH = 520;
    private static final int PANEL_HEIGHT = 440;
    private static final int TITLE_HEIGHT = 32;
    private static final int ACROSS = 3;
    private static final Font TITLE_FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 16);

    /** Evenly spaced colours of the viridis map (van der Walt and Smith, CC0). */
    private static final int[] VIRIDIS = {
        0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725
    };

    /** Okabe and Ito's colours, which people with colour blindness can tell apart. */
    private static final int[] LINES = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000};

    private Charts() {}

    static JFreeChart lines(String title, String xLabel, Scale y, List<Curve> curves) {
        NumberAxis across = new NumberAxis(xLabel);
        across.setAutoRangeIncludesZero(false);
        across.setLowerMargin(0);
        across.setUpperMargin(0);
        double margin = 0.04 * (y.to - y.from);
        return chart(
                title,
                curves(
                        new XYPlot(null, across, axis(new Scale(y.label, y.from - margin, y.to + margin)), null),
                        curves,
                        false),
                true);
    }

    static JFreeChart logLog(String title, String xLabel, String yLabel, List<Curve> curves) {
        LogAxis across = new LogAxis(xLabel);
        across.setBase(2);
        across.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
        across.setNumberFormatOverride(new DecimalFormat("0"));
        LogAxis up = new LogAxis(yLabel);
        up.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
        return chart(title, curves(new XYPlot(null, across, up, null), curves, true), true);
    }

    private static XYPlot curves(XYPlot plot, List<Curve> curves, boolean marks) {
        DefaultXYDataset data = new DefaultXYDataset();
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
        renderer.setDrawSeriesLineAsPath(true);
        for (Curve curve : curves) {
            int k = data.getSeriesCount();
            data.addSeries(curve.name, new double[][] {curve.x, curve.y});
            renderer.setSeriesPaint(k, curve.guide ? Color.GRAY : new Color(LINES[k % LINES.length]));
            renderer.setSeriesShapesVisible(k, !curve.guide && (marks || curve.x.length < 3));
            renderer.setSeriesStroke(
                    k,
                    curve.guide
                            ? new BasicStroke(
                                    1,
                                    BasicStroke.CAP_BUTT,
                                    BasicStroke.JOIN_ROUND,
                                    1,
                                    new float[] {1 + k % 3 * 4, 3},
                                    0)
                            : new BasicStroke(2));
        }
        plot.setDataset(data);
        plot.setRenderer(renderer);
        return plot;
    }

    static JFreeChart heatMap(String title, Scale x, Scale y, Scale colours, DoubleBinaryOperator value) {
        BufferedImage image = new BufferedImage(PIXELS, PIXELS, BufferedImage.TYPE_INT_RGB);
        for (int k = 0; k < PIXELS * PIXELS; k++) {
            int row = k / PIXELS;
            double at = value.applyAsDouble(
                    x.from + (x.to - x.from) * (k % PIXELS + 0.5) / PIXELS,
                    y.to - (y.to - y.from) * (row + 0.5) / PIXELS);
            image.setRGB(
                    k % PIXELS,
                    row,
                    Double.isNaN(at) ? 0xFFFFFF : colour((at - colours.from) / (colours.to - colours.from)));
        }
        XYPlot plot = new XYPlot(null, axis(x), axis(y), null);
        plot.setBackgroundImage(image);
        plot.setBackgroundImageAlpha(1);
        plot.setDomainGridlinesVisible(false);
        plot.setRangeGridlinesVisible(false);
        LookupPaintScale paints = new LookupPaintScale(colours.from, colours.to, Color.WHITE);
        for (int k = 0; k < 100; k++) {
            paints.add(colours.from + (colours.to - colours.from) * k / 100, new Color(colour(k / 99.0)));
        }
        PaintScaleLegend bar = new PaintScaleLegend(paints, axis(colours));
        bar.setPosition(RectangleEdge.RIGHT);
        bar.setMargin(8, 16, 40, 0);
        spaceTicks(bar.getAxis(), false);
        JFreeChart chart = chart(title, plot, false);
        chart.addSubtitle(bar);
        return chart;
    }

    /** |R| where it is at most 1, and white elsewhere. */
    static JFreeChart stabilityRegion(Tableau tableau) {
        Stability stability = Stability.of(tableau);
        double reach = 4;
        for (double x = reach; x < 500 && Math.abs(stability.atInfinity()) < 1; x *= 1.02) {
            reach = stability.magnitude(x, 0) > 1 ? x : reach;
        }

        return heatMap(
                tableau.name() + " is stable where coloured",
                new Scale("Re z", -reach, reach * 1.3),
                new Scale("Im z", -reach, reach),
                new Scale("|R(z)|", 0, 1),
                (re, im) -> stability.magnitude(re, im) <= 1 ? stability.magnitude(re, im) : Double.NaN);
    }

    private static int colour(double share) {
        double at = Math.max(0, Math.min(1, share)) * (VIRIDIS.length - 1);
        int low = Math.min((int) at, VIRIDIS.length - 2);
        int rgb = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            rgb |= (int) ((VIRIDIS[low] >> shift & 255) * (1 + low - at)
                            + (VIRIDIS[low + 1] >> shift & 255) * (at - low))
                    << shift;
        }
        return rgb;
    }

    private static NumberAxis axis(Scale scale) {
        NumberAxis axis = new NumberAxis(scale.label);
        axis.setRange(scale.from, scale.to);
        return axis;
    }

    private static JFreeChart chart(String title, XYPlot plot, boolean legend) {
        JFreeChart chart = new JFreeChart(printable(title), TITLE_FONT, plot, legend);
        chart.setBackgroundPaint(Color.WHITE);
        // Half of the last tick's label stands beyond the plot.
        chart.setPadding(new RectangleInsets(6, 2, 2, legend ? 24 : 4));
        spaceTicks(plot.getDomainAxis(), true);
        spaceTicks(plot.getRangeAxis(), false);
        return chart;
    }

    /** Ticks are as dense as their labels allow, so wide margins thin them. */
    private static void spaceTicks(ValueAxis axis, boolean across) {
        axis.setTickLabelInsets(across ? new RectangleInsets(2, 16, 2, 16) : new RectangleInsets(12, 4, 12, 4));
        axis.setTickLabelFont(TITLE_FONT.deriveFont(12f));
        axis.setLabelFont(TITLE_FONT.deriveFont(14f));
    }

    static BufferedImage image(JFreeChart chart) {
        return chart.createBufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_INT_RGB, null);
    }

    static BufferedImage image(String title, Panel panel) {
        return table(title, List.of(panel), WIDTH, HEIGHT);
    }

    static BufferedImage row(String title, List<Panel> panels) {
        return table(title, panels, PANEL_WIDTH, PANEL_HEIGHT);
    }

    private static BufferedImage table(String title, List<Panel> panels, int width, int height) {
        List<Dimension> sizes =
                panels.stream().map(panel -> panel.size(width, height)).toList();
        int cellWidth = sizes.stream().mapToInt(size -> size.width).max().orElseThrow();
        int cellHeight = sizes.stream().mapToInt(size -> size.height).max().orElseThrow();
        int across = Math.min(panels.size(), Math.max(ACROSS, (int) Math.sqrt(panels.size())));
        int top = title.isEmpty() ? 0 : TITLE_HEIGHT;
        int titleWidth = (int) TITLE_FONT
                .getStringBounds(printable(title), new FontRenderContext(null, true, false))
                .getWidth();
        BufferedImage image = new BufferedImage(
                Math.max(cellWidth * across, Math.min(2 * WIDTH, titleWidth + TITLE_HEIGHT)),
                cellHeight * ((panels.size() + across - 1) / across) + top,
                BufferedImage.TYPE_INT_RGB);
        Graphics2D canvas = image.createGraphics();
        canvas.setRenderingHint(RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
        canvas.setColor(Color.WHITE);
        canvas.fillRect(0, 0, image.getWidth(), image.getHeight());
        canvas.setColor(Color.BLACK);
        canvas.setFont(TITLE_FONT);
        canvas.drawString(printable(title), Math.max(0, (image.getWidth() - titleWidth) / 2), TITLE_HEIGHT * 3 / 4);
        int left = (image.getWidth() - cellWidth * across) / 2;
        for (int k = 0; k < panels.size(); k++) {
            Dimension size = sizes.get(k);
            panels.get(k)
                    .chart
                    .draw(
                            canvas,
                            new Rectangle(
                                    left + k % across * cellWidth + (cellWidth - size.width) / 2,
                                    top + k / across * cellHeight,
                                    size.width,
                                    size.height));
        }
        canvas.dispose();
        return image;
    }

    private static String printable(String title) {
        return title.replaceAll("\\p{Cc}", " ");
    }

    static void save(JFreeChart chart, Path file) throws IOException {
        save(image(chart), file);
    }

    static void save(BufferedImage image, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            ImageIO.write(image, "png", out);
        }
    }
}
