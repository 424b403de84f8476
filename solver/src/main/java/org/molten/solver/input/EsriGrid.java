package org.molten.solver.input;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads an ESRI ASCII grid: a header, and then a value for each cell, in rows from north to south. */
final class EsriGrid {
    private EsriGrid() {}

    static MapData read(DataFile file, List<String> arguments) {
        if (arguments.size() != 2) {
            throw file.error("is an ESRI grid, which is a map of two arguments; call it with x and y");
        }
        Map<String, Double> header = new HashMap<>();
        DoubleStream.Builder cells = DoubleStream.builder();
        for (StringTokenizer words = new StringTokenizer(file.text()); words.hasMoreTokens(); ) {
            String word = words.nextToken();
            if (word.matches("(?i)n(cols|rows|odata_value)|[xy]llc(orner|enter)|cellsize|d[xy]")
                    && words.hasMoreTokens()) {
                header.put(word.toLowerCase(Locale.ROOT), number(file, words.nextToken()));
            } else {
                cells.add(number(file, word));
            }
        }
        double missing = header.getOrDefault("nodata_value", -9999.0);
        double[] values = cells.build()
                .map(value -> value == missing ? Double.NaN : value)
                .toArray();
        int columns = header.getOrDefault("ncols", 0.0).intValue();
        int rows = header.getOrDefault("nrows", 0.0).intValue();
        if (columns < 2 || rows < 2 || (long) columns * rows != values.length) {
            throw file.error("has " + values.length + " values, and its header gives " + rows + " rows of " + columns
                    + "; a map needs all, and two or more along each axis");
        }
        int x = arguments.get(0).equals("y") ? 1 : 0;
        List<double[]> nodes = Arrays.asList(centres(file, header, "x", columns), centres(file, header, "y", rows));
        Collections.rotate(nodes, x);
        return MapData.sorted(nodes, index -> values[(rows - 1 - index[1 - x]) * columns + index[x]]);
    }

    private static double[] centres(DataFile file, Map<String, Double> header, String axis, int count) {
        double size = header.getOrDefault("d" + axis, header.getOrDefault("cellsize", Double.NaN));
        double first =
                header.getOrDefault(axis + "llcenter", header.getOrDefault(axis + "llcorner", Double.NaN) + size / 2);
        if (!(size > 0 && Double.isFinite(first + size))) {
            throw file.error(
                    "needs a positive cellsize, and " + axis + "llcorner or " + axis + "llcenter, in its header");
        }
        return IntStream.range(0, count).mapToDouble(k -> first + k * size).toArray();
    }

    private static double number(DataFile file, String word) {
        try {
            return word.equalsIgnoreCase("nan") ? Double.NaN : Double.parseDouble(word.replace(',', '.'));
        } catch (NumberFormatException e) {
            throw file.error("has '" + word + "' where a number should be; correct it");
        }
    }
}
