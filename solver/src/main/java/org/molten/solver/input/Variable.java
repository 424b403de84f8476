package org.molten.solver.input;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A numeric variable of a NetCDF file, with its numeric attributes. Its last dimension runs fastest, and it is read only when it is asked for. */
record Variable(
        String name,
        List<String> dimensions,
        int[] shape,
        Map<String, Double> attributes,
        Supplier<LongToDoubleFunction> stored) {
    /** What NetCDF's library writes where no value was given, as a float or a double. */
    private static final double UNWRITTEN = 9.969209968386869e36;

    private static final Map<String, String> SYNONYMS = Map.of(
            "x",
            "x|lon(gitude)?|easting|east",
            "y",
            "y|lat(itude)?|northing|north",
            "z",
            "z|depth|height|level",
            "r",
            "r|radius",
            "t",
            "t|time",
            "theta",
            "theta|angle");

    /** The values, unpacked and with gaps as NaN, as the CF conventions have it. */
    private LongToDoubleFunction values() {
        LongToDoubleFunction raw = stored.get();
        double fill = attributes.getOrDefault("_FillValue", UNWRITTEN);
        double missing = attributes.getOrDefault("missing_value", fill);
        double scale = attributes.getOrDefault("scale_factor", 1.0);
        double offset = attributes.getOrDefault("add_offset", 0.0);
        return k -> {
            double value = raw.applyAsDouble(k);
            return value == fill || value == missing ? Double.NaN : value * scale + offset;
        };
    }

    static boolean means(String heading, String argument) {
        return heading.equalsIgnoreCase(argument)
                || heading.toLowerCase(Locale.ROOT).matches(SYNONYMS.getOrDefault(argument, Pattern.quote(argument)));
    }

    /** One variable as a function of the arguments. Of a time that is no argument, it takes the last frame. */
    static MapData map(DataFile file, List<Variable> all, List<String> arguments) {
        Variable chosen = choose(file, all, arguments.size());
        int[] along = chosen.dimensionsOf(file, arguments);
        long[] strides = new long[chosen.shape.length];
        long frame = 0;
        long stride = 1;
        for (int d = strides.length - 1; d >= 0; stride *= chosen.shape[d], d--) {
            strides[d] = stride;
            int dimension = d;
            if (Arrays.stream(along).noneMatch(used -> used == dimension)) {
                if (chosen.shape[d] != 1 && (chosen.shape[d] == 0 || !means(chosen.dimensions.get(d), "t"))) {
                    throw file.error("gives " + chosen.name + " along " + chosen.dimensions + ", but it is called with "
                            + arguments + "; save a slice of it");
                }
                frame += (chosen.shape[d] - 1) * stride;
                file.reading.leftOut("earlier frames", chosen.shape[d] - 1);
            }
        }
        if (Arrays.stream(along).mapToDouble(d -> chosen.shape[d]).reduce(Double.BYTES, (a, b) -> a * b)
                > (double) DataFile.LARGEST) {
            throw file.error(
                    "unpacks to more than the limit of " + (DataFile.LARGEST >> 20) + " MB; save a coarser map");
        }
        List<double[]> nodes = Arrays.stream(along)
                .mapToObj(d -> coordinates(file, all, chosen.dimensions.get(d), chosen.shape[d]))
                .toList();
        LongToDoubleFunction values = chosen.values();
        long start = frame;
        return MapData.sorted(nodes, index -> {
            long at = start;
            for (int k = 0; k < along.length; k++) {
                at += index[k] * strides[along[k]];
            }
            return values.applyAsDouble(at);
        });
    }

    private static Variable choose(DataFile file, List<Variable> all, int arguments) {
        List<Variable> fields = all.stream()
                .filter(each -> each.shape.length >= arguments
                        && !each.dimensions.contains(each.name)
                        && !each.name.matches(".*_b(ou)?nds"))
                .toList();
        String wanted = file.key("variable")
                .map(Setting::string)
                .orElse(fields.size() == 1 ? fields.get(0).name : file.reading.name());
        return fields.stream()
                .filter(each -> each.name.equals(wanted))
                .findFirst()
                .orElseThrow(() -> file.error(
                        "has no variable '" + wanted + "' of " + arguments + " dimensions or more; choose one of "
                                + fields.stream().map(Variable::name).toList() + " with the key variable"));
    }

    private int[] dimensionsOf(DataFile file, List<String> arguments) {
        List<String> names = file.key("columns")
                .map(given -> given.items().stream().map(Setting::string).toList())
                .orElse(arguments);
        int[] along = names.stream()
                .mapToInt(argument -> shape.length == 1
                        ? 0
                        : IntStream.range(0, shape.length)
                                .filter(d -> means(dimensions.get(d), argument))
                                .findFirst()
                                .orElse(-1))
                .toArray();
        if (along.length != arguments.size()
                || Arrays.stream(along).filter(d -> d >= 0).distinct().count() < along.length) {
            throw file.error("gives " + name + " along " + dimensions + ", and which of them are " + arguments
                    + " is not plain; list them in that order with the key columns");
        }
        return along;
    }

    private static double[] coordinates(DataFile file, List<Variable> all, String dimension, int size) {
        return all.stream()
                .filter(each -> each.name.equals(dimension) && Arrays.equals(each.shape, new int[] {size}))
                .findFirst()
                .map(axis ->
                        LongStream.range(0, size).mapToDouble(axis.values()).toArray())
                .orElseThrow(() -> file.error("has no coordinates for its dimension '" + dimension
                        + "'; save them as a variable of that name"));
    }
}
