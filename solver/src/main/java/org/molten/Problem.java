package org.molten;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;
import org.molten.solver.input.InitialValue;
import org.molten.solver.input.Setting;
import org.molten.solver.input.Settings;

/**
 * A problem: the keys and values of a problem file. It is immutable. Keys are checked as they are given, and values when
 * it is solved; a mistake throws a {@link MoltenException}.
 */
public final class Problem {
    private final Settings settings;
    private final @Nullable OdeSystem system;

    private Problem(Settings settings, @Nullable OdeSystem system) {
        this.settings = settings;
        this.system = system;
    }

    /** Reads a problem file. */
    public static Problem read(Path file) {
        return new Problem(MoltenException.translating(() -> Settings.read(file)), null);
    }

    /** Reads the text of a problem file. Its paths are relative to the working folder. */
    public static Problem parse(String toml) {
        return new Problem(MoltenException.translating(() -> Settings.parse(toml, "problem", Path.of(""))), null);
    }

    /** Begins a problem with its equations, one for each unknown. */
    public static Problem of(String... equations) {
        return parse("").with("equations", equations);
    }

    /** A system in Java code, from {@code start} to {@code end}. Its unknowns are y0, y1 and so on, and it runs on the CPU. */
    public static Problem of(OdeSystem system, double[] initial, double start, double end) {
        // The outline only names the unknowns. The operator and the structure come from the system.
        Problem outline = of(IntStream.range(0, initial.length)
                .mapToObj(k -> "y" + k + "_t = 0")
                .toArray(String[]::new));
        for (int k = 0; k < initial.length; k++) {
            outline = outline.with("initial.y" + k, initial[k]);
        }
        return new Problem(outline.with("domain.t", start, end).settings, system);
    }

    /** Returns this problem with a key set to a number or a list, as in {@code with("domain.x", 0, 1)}. */
    public Problem with(String key, double... numbers) {
        return withItems(key, Arrays.stream(numbers).boxed().toList());
    }

    /** Returns this problem with a key set to a text or a list, as in {@code with("boundary.left", "u = 0")}. */
    public Problem with(String key, String... texts) {
        return withItems(key, List.of(texts));
    }

    /** Returns this problem with an unknown's initial values at the nodes, in the order of {@link Solution#values}. */
    public Problem withInitial(String unknown, double[] values) {
        return withItems("initial." + unknown, List.of(values.clone()));
    }

    /** Returns this problem with an unknown's initial values as a function of x and y. In 1D, y is 0. */
    public Problem withInitial(String unknown, DoubleBinaryOperator values) {
        return withInitialCode(unknown, point -> values.applyAsDouble(point[0], point[1]));
    }

    /** Returns this problem with an unknown's initial values as a function of x, y and z. */
    public Problem withInitial(String unknown, SpatialFunction values) {
        return withInitialCode(unknown, point -> values.at(point[0], point[1], point[2]));
    }

    private Problem withInitialCode(String unknown, ToDoubleFunction<double[]> function) {
        return withItems("initial." + unknown, List.of(new InitialValue.Code(function)));
    }

    /** Returns this problem with one more event. Each assignment is written as {@code "on = 0"}. */
    public Problem withEvent(String when, String... assignments) {
        return new Problem(MoltenException.translating(() -> settings.withEvent(when, List.of(assignments))), system);
    }

    /** Returns this problem with a table or a map from a file, under a name. A table's two {@code columns} may be named. */
    public Problem withData(String name, Path file, String... columns) {
        Position place = Position.of("let." + name);
        Map<String, Setting> entries = new HashMap<>(Map.of(
                "file",
                new Setting("let." + name + ".file", file.toAbsolutePath().toString(), place)));
        if (columns.length > 0) {
            entries.put(
                    "columns",
                    new Setting(
                            "columns",
                            Stream.of(columns)
                                    .map(column -> new Setting("columns", column, place))
                                    .toList(),
                            place));
        }
        return withItems("let." + name, List.of(entries));
    }

    Problem withItems(String key, List<?> values) {
        List<Setting> items = values.stream()
                .map(value -> new Setting(key, value, Position.of(key)))
                .toList();
        Setting setting = items.size() == 1 ? items.get(0) : new Setting(key, items, Position.of(key));
        return new Problem(MoltenException.translating(() -> settings.with(setting)), system);
    }

    Settings settings() {
        return settings;
    }

    @Nullable
    OdeSystem system() {
        return system;
    }
}
