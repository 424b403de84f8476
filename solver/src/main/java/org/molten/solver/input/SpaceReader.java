package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.ClosureRule;
import org.molten.discretizations.choice.FrontRule;
import org.molten.discretizations.choice.ShockRule;
import org.molten.discretizations.choice.Topic;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Value;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Evaluator;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** Reads [domain] and [space] and builds grids of any size on that domain. */
public final class SpaceReader {
    private static final int DEFAULT_POINTS = 32;
    /** By dimension. */
    private static final int[] DEFAULT_CELLS = {0, 200, 128, 48};

    /** Where an automatic grid starts, by dimension. Chebyshev points start as 3D grids do. */
    private static final int[] FIRST_CELLS = {0, 100, 32, 16};

    private static final double DEFAULT_ERROR = 1e-4;

    public static final int MOST_POINTS = 4096;

    private final Settings settings;
    private final Scope scope;
    private final Geometry geometry;
    private final int dimensions;
    private final boolean spectral;
    private final int order;
    private final boolean upwind;
    private final Set<String> periodic = new HashSet<>();

    SpaceReader(Settings settings, Scope scope, Geometry geometry) {
        this.geometry = geometry;
        this.settings = settings;
        this.scope = scope;
        dimensions = geometry.dimensions();
        spectral = settings.find("space.method")
                .map(method -> method.choice(List.of("fd", "chebyshev")).equals("chebyshev"))
                .orElse(false);
        order = settings.find("space.order").map(this::order).orElse(FrontRule.DEFAULT_ORDER);
        upwind = settings.find("space.upwind").map(Setting::flag).orElse(false);
        for (Setting axis : settings.find("domain.periodic").map(Setting::items).orElse(List.of())) {
            String letter = axis.choice(List.of("x", "y", "z", "theta"));
            if (settings.find("domain." + letter).isEmpty() || spectral) {
                throw axis.error(
                        spectral
                                ? "Chebyshev points on a periodic axis are not supported; use method = \"fd\""
                                : "there is no " + letter + " axis to be periodic; add it to [domain]");
            }
            periodic.add(letter);
        }
        // A whole turn closes on itself, unless its ends are given conditions.
        settings.find("domain.theta")
                .map(turn -> interval(turn, scope))
                .filter(ends -> Math.abs(ends[1] - ends[0] - 2 * Math.PI) < 1e-3
                        && !spectral
                        && settings.find("boundary.bottom").isEmpty())
                .ifPresent(ends -> periodic.add("theta"));
        for (String key : List.of(
                "space.grid_x", "space.grid_y", "space.grid_z", "space.grid_r", "space.grid_theta", "space.upwind")) {
            Setting setting = settings.find(key).orElse(null);
            if (setting != null && spectral && (upwind || !key.equals("space.upwind"))) {
                throw setting.error(key + " is not supported with Chebyshev points; remove it, or use method = \"fd\"");
            }
            if (setting != null
                    && (dimensions == 0
                            || (key.contains("_") && !geometry.axes().contains(key.substring(key.indexOf('_') + 1))))) {
                throw setting.error(key + " is for an axis that [domain] lacks; remove it");
            }
        }
    }

    static double[] interval(Setting setting, Scope scope) {
        double[] ends =
                setting.items().stream().mapToDouble(end -> end.number(scope)).toArray();
        if (ends.length != 2 || !(ends[0] < ends[1]) || !Double.isFinite(ends[1] - ends[0])) {
            throw setting.expected("[start, end], with the start before the end");
        }
        return ends;
    }

    private int order(Setting setting) {
        double given = setting.number(scope);
        if (given != 2 && given != 4 && given != 6 && given != 8) {
            throw setting.expected("2, 4, 6 or 8");
        }
        return (int) given;
    }

    public int order() {
        return order;
    }

    /** Upwinding that stability needs cannot be turned off, so only {@code upwind = true} pins it. */
    Choices pinned() {
        Choices pinned = upwind ? Choices.NONE.pin(ClosureRule.UPWIND.is(true, Settings.GIVEN)) : Choices.NONE;
        for (Topic<Boolean> topic : List.of(ShockRule.SHOCKS, FrontRule.FRONTS)) {
            Optional<Setting> given = settings.find(requireNonNull(topic.key())).filter(setting -> !setting.isAuto());
            if (given.isPresent()) {
                pinned = pinned.pin(topic.is(
                        given.get().value() instanceof Boolean flag
                                ? flag
                                : given.get()
                                        .choice(List.of("auto", "true", "false"))
                                        .equals("true"),
                        Settings.GIVEN));
            }
        }
        return settings.has("space.order") ? pinned.pin(FrontRule.ORDER.is(order, Settings.GIVEN)) : pinned;
    }

    public boolean isSpectral() {
        return spectral;
    }

    boolean isPole(Side side) {
        return side == Side.LEFT && geometry.power() > 0 && interval(settings.require("domain.r", ""), scope)[0] == 0;
    }

    boolean hasSide(Side side) {
        return side.axis() < dimensions && !periodic.contains(geometry.axes().get(side.axis()));
    }

    /** On the command line, --cells refines Chebyshev grids too. */
    private Optional<Setting> size() {
        Optional<Setting> cells = settings.find("space.cells");
        return spectral
                ? settings.find("space.points")
                        .or(() -> cells.filter(given -> given.position().line() == 0 || given.isAuto()))
                : cells;
    }

    public OptionalDouble wantedError() {
        Optional<Setting> given = settings.find("space.rtol");
        double wanted = given.map(rtol -> rtol.positive(scope)).orElse(DEFAULT_ERROR);
        if (wanted >= 1) {
            throw given.orElseThrow().expected("below 1");
        }
        if (size().filter(Setting::isAuto).isPresent()) {
            return OptionalDouble.of(wanted);
        }
        if (given.isPresent()
                && size().filter(size -> size.position().line() == 0).isEmpty()) {
            throw given.get()
                    .error("space.rtol is the error that an automatic grid aims at; add cells = \"auto\" to [space]");
        }
        return OptionalDouble.empty();
    }

    public Position sizePosition() {
        return size().map(Setting::position).orElse(settings.positionOf("space"));
    }

    /** The cells or points along each axis. {@code highest} is the highest derivative in the equations. */
    int[] cells(int highest) {
        Optional<Setting> cells = settings.find("space.cells");
        Optional<Setting> points = settings.find("space.points");
        Optional<Setting> size = size();
        if (size.isEmpty() && dimensions > 0 && (cells.isPresent() || points.isPresent())) {
            Setting unused = cells.or(() -> points).orElseThrow();
            if (settings.find("space.method")
                    .map(method -> method.position().line() > 0)
                    .orElse(true)) {
                throw unused.error(
                        spectral
                                ? "method = \"chebyshev\" takes points, not cells"
                                : "finite differences take cells; points are for method = \"chebyshev\"");
            }
            scope.warnings().add(unused.key() + " does not apply to this method, so the default size is used");
        }
        int[] counts = new int[dimensions];
        Arrays.fill(counts, spectral ? DEFAULT_POINTS : DEFAULT_CELLS[dimensions]);
        if (wantedError().isPresent()) {
            Arrays.fill(counts, FIRST_CELLS[spectral ? Box.AXES : dimensions]);
            return counts;
        }
        size.filter(unused -> dimensions > 0).ifPresent(given -> readSize(given, counts, highest));
        return counts;
    }

    /** The nodes that {@link #grid} would have. */
    public Box nodes(int[] counts) {
        return Box.of(IntStream.range(0, dimensions)
                .map(axis -> counts[axis]
                        + (spectral || periodic.contains(geometry.axes().get(axis)) ? 0 : 1))
                .toArray());
    }

    public String axisName(int axis) {
        return geometry.axes().get(axis);
    }

    /** {@code grading} gives the map of an axis that the file does not stretch. */
    public Grid grid(int[] counts, IntFunction<Optional<String>> grading) {
        return new Grid(
                IntStream.range(0, dimensions)
                        .mapToObj(axis -> axis(axisName(axis), counts[axis], grading.apply(axis)))
                        .toList(),
                geometry);
    }

    private void readSize(Setting size, int[] counts, int highest) {
        List<Setting> items = size.items();
        if (items.size() != 1 && items.size() != dimensions) {
            throw size.expected(
                    dimensions == 1
                            ? "one number in 1D"
                            : dimensions == 2 ? "one number, or [nx, ny]" : "one number, or [nx, ny, nz]");
        }
        for (int axis = 0; axis < dimensions; axis++) {
            Setting item = items.get(Math.min(axis, items.size() - 1));
            counts[axis] = item.whole(scope, Math.max(2, highest) + (spectral ? 1 : 0));
            if (spectral && counts[axis] > MOST_POINTS) {
                throw item.expected("at most " + MOST_POINTS);
            }
            if (!spectral && counts[axis] < order + highest - 1) {
                scope.warnings()
                        .add(counts[axis] + " cells are too few for differences of order " + order
                                + ", so the order is lower");
            }
        }
    }

    private Axis axis(String letter, int count, Optional<String> grading) {
        Setting domain = settings.require("domain." + letter, "");
        double[] ends = interval(domain, scope);
        Optional<Setting> map = settings.find("space.grid_" + letter)
                .or(() -> grading.map(text -> new Setting("space.grid_" + letter, text, sizePosition())));
        boolean pole = letter.equals("r") && ends[0] == 0;
        if (letter.equals("r") && (ends[0] < 0 || (pole && spectral))) {
            throw domain.error(
                    pole
                            ? "Chebyshev points cannot reach r = 0; use method = \"fd\""
                            : "a radius cannot be negative; start it at 0 or above");
        }
        if (letter.equals("theta") && ends[1] - ends[0] > 2.001 * Math.PI) {
            throw domain.expected("in radians, and at most a whole turn, as in [0, \"2*pi\"]");
        }
        Axis axis = pole
                ? Axis.fromPole(ends[1], count, geometry.power(), map.map(this::stretching))
                : spectral
                        ? Axis.chebyshev(ends[0], ends[1], count)
                        : map.map(given -> Axis.stretched(
                                        ends[0], ends[1], count, periodic.contains(letter), stretching(given)))
                                .orElseGet(() -> Axis.uniform(ends[0], ends[1], count, periodic.contains(letter)));
        for (int face = 0; face < axis.faces().length; face++) {
            if (!(axis.nodes()[face] < axis.faces()[face] && axis.faces()[face] < axis.position(face + 1, false))) {
                throw map.orElse(domain)
                        .error("the grid's nodes do not increase near " + letter + " = " + (float) axis.nodes()[face]
                                + "; "
                                + (map.isPresent()
                                        ? "use a map that rises from 0 to 1"
                                        : "shift the domain towards 0"));
            }
        }
        return axis;
    }

    private DoubleUnaryOperator stretching(Setting setting) {
        Value value = scope.expression(setting.text(), "s", Expr.leaf("s"));
        Evaluator evaluator = new Evaluator(value.re());
        DoubleUnaryOperator map = s -> evaluator.at(unused -> s);
        if (!value.isReal()
                || !Graphs.symbols(value.re(), Object.class).equals(List.of("s"))
                || !(Math.abs(map.applyAsDouble(0)) + Math.abs(map.applyAsDouble(1) - 1) < 1e-9)) {
            throw setting.expected("an expression in s that maps 0 to 0 and 1 to 1");
        }
        return map;
    }
}
