package org.molten.solver.study;

import static org.molten.solver.study.ComposedProblem.Feature.BATH;
import static org.molten.solver.study.ComposedProblem.Feature.CAPACITY;
import static org.molten.solver.study.ComposedProblem.Feature.COMPLEX;
import static org.molten.solver.study.ComposedProblem.Feature.CYLINDER;
import static org.molten.solver.study.ComposedProblem.Feature.DOSE;
import static org.molten.solver.study.ComposedProblem.Feature.FLUX;
import static org.molten.solver.study.ComposedProblem.Feature.GROWING_LAYER;
import static org.molten.solver.study.ComposedProblem.Feature.JOULE_HEAT;
import static org.molten.solver.study.ComposedProblem.Feature.LAYERS;
import static org.molten.solver.study.ComposedProblem.Feature.MIRRORED;
import static org.molten.solver.study.ComposedProblem.Feature.MOVED_HEATER;
import static org.molten.solver.study.ComposedProblem.Feature.MOVING_BOX;
import static org.molten.solver.study.ComposedProblem.Feature.MOVING_POINT;
import static org.molten.solver.study.ComposedProblem.Feature.OTHER_UNITS;
import static org.molten.solver.study.ComposedProblem.Feature.PERIODIC;
import static org.molten.solver.study.ComposedProblem.Feature.RADIATION;
import static org.molten.solver.study.ComposedProblem.Feature.RESPELLED;
import static org.molten.solver.study.ComposedProblem.Feature.ROBIN;
import static org.molten.solver.study.ComposedProblem.Feature.SECOND_ORDER;
import static org.molten.solver.study.ComposedProblem.Feature.SHIFTED;
import static org.molten.solver.study.ComposedProblem.Feature.SPHERE;
import static org.molten.solver.study.ComposedProblem.Feature.STEADY;
import static org.molten.solver.study.ComposedProblem.Feature.STOP;
import static org.molten.solver.study.ComposedProblem.Feature.STORED;
import static org.molten.solver.study.ComposedProblem.Feature.STRETCHED;
import static org.molten.solver.study.ComposedProblem.Feature.TABLE;
import static org.molten.solver.study.ComposedProblem.Feature.THIN_LAYER;
import static org.molten.solver.study.ComposedProblem.Feature.THREE_DIMENSIONS;
import static org.molten.solver.study.ComposedProblem.Feature.TWO_DIMENSIONS;
import static org.molten.solver.study.ComposedProblem.Feature.VALUE;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.solver.Fixtures;
import org.molten.solver.input.Settings;

/**
 * A problem of conduction that a seed composes of features. It is posed in X from 0 to 1 and in the time S from 0 to 1, and its reports are free of units.
 * Some features change the problem, and the others only how it is written or solved, so that the answer must stay the same.
 */
final class ComposedProblem {
    enum Feature {
        CYLINDER,
        SPHERE,
        LAYERS,
        THIN_LAYER,
        GROWING_LAYER,
        VALUE,
        FLUX,
        ROBIN,
        RADIATION,
        CAPACITY,
        MOVING_POINT,
        MOVING_BOX,
        JOULE_HEAT,
        TABLE,
        DOSE,
        MOVED_HEATER,
        STOP,
        BATH,
        COMPLEX,
        STEADY,
        SECOND_ORDER,
        STORED,
        // These leave the answer as it is.
        TWO_DIMENSIONS,
        THREE_DIMENSIONS,
        PERIODIC,
        STRETCHED,
        MIRRORED,
        RESPELLED,
        SHIFTED,
        OTHER_UNITS,
        RANKS
    }

    private static final List<Feature> CONDITIONS = List.of(VALUE, FLUX, ROBIN, RADIATION, CAPACITY);

    /** What has no meaning together. */
    private static final Map<Feature, Set<Feature>> EXCLUDED = Map.of(
            SPHERE,
            EnumSet.of(CYLINDER, TWO_DIMENSIONS, THREE_DIMENSIONS, PERIODIC, MIRRORED),
            CYLINDER,
            EnumSet.of(MIRRORED),
            TWO_DIMENSIONS,
            EnumSet.of(THREE_DIMENSIONS),
            STEADY,
            EnumSet.of(
                    GROWING_LAYER,
                    CAPACITY,
                    MOVING_POINT,
                    MOVING_BOX,
                    TABLE,
                    DOSE,
                    MOVED_HEATER,
                    STOP,
                    BATH,
                    SECOND_ORDER,
                    STORED),
            COMPLEX,
            EnumSet.of(RADIATION, STORED),
            SECOND_ORDER,
            EnumSet.of(STORED));

    static final double[] PLACES = {0.02, 0.23, 0.5, 0.77, 0.98};

    final Set<Feature> features = EnumSet.noneOf(Feature.class);
    private final Feature first;
    private final Feature last;
    private final Path table;
    private final double edge;
    private final double film;
    private final double contrast;
    private final double thickness;
    private final double[] units;

    /** {@code table} has a function of S. */
    ComposedProblem(long seed, Path table) {
        this.table = table;
        SplittableRandom random = new SplittableRandom(seed);
        for (int wanted = 3 + random.nextInt(4), k = 0; k < wanted; k++) {
            add(Feature.values()[random.nextInt(Feature.values().length)]);
        }
        features.removeAll(CONDITIONS);
        if (has(PERIODIC) && !has(THREE_DIMENSIONS)) {
            add(TWO_DIMENSIONS);
        }
        Feature drawn = CONDITIONS.get(random.nextInt(CONDITIONS.size()));
        first = add(drawn) ? drawn : VALUE;
        drawn = CONDITIONS.get(random.nextInt(CONDITIONS.size()));
        last = !(has(STEADY) && drawn == FLUX) && add(drawn) ? drawn : ROBIN;
        features.addAll(List.of(first, last));
        edge = random.nextDouble(0.3, 0.7);
        film = random.nextBoolean() ? random.nextDouble(0.1, 0.2) : 0.9985;
        contrast = Math.pow(10, random.nextDouble(-1.3, 2));
        thickness = random.nextDouble(0.0015, 0.003);
        units = random.doubles(3, -6, 6).map(power -> Math.pow(10, power)).toArray();
    }

    static boolean combine(Feature one, Feature other) {
        return !EXCLUDED.getOrDefault(one, Set.of()).contains(other)
                && !EXCLUDED.getOrDefault(other, Set.of()).contains(one);
    }

    private boolean add(Feature feature) {
        return features.stream().allMatch(other -> combine(feature, other)) && (features.add(feature) || has(feature));
    }

    boolean has(Feature feature) {
        return features.contains(feature);
    }

    private int power() {
        return has(SPHERE) ? 2 : has(CYLINDER) ? 1 : 0;
    }

    /** The area of the first (0) or the last (1) side over the volume. A radius runs from 0.5 to 1.5. */
    double area(int end) {
        return (power() + 1) * Math.pow(0.5 + end, power()) / (Math.pow(1.5, power() + 1) - Math.pow(0.5, power() + 1));
    }

    /** Whether all that it holds has come in through its sides. */
    boolean isSourceFree() {
        return Stream.of(MOVING_POINT, MOVING_BOX, JOULE_HEAT, DOSE, MOVED_HEATER)
                .noneMatch(this::has);
    }

    /** The flux into the first side, where resistances in series give it. */
    OptionalDouble seriesFlux() {
        if (!has(STEADY)
                || !isSourceFree()
                || has(COMPLEX)
                || !EnumSet.of(VALUE, ROBIN).containsAll(List.of(first, last))) {
            return OptionalDouble.empty();
        }
        double[] edges = DoubleStream.of(0, edge, film, Math.min(1, film + thickness), 1)
                .sorted()
                .toArray();
        double resistance = (first == ROBIN ? 1 / (3 * Math.pow(0.5, power())) : 0)
                + (last == ROBIN ? 1 / (3 * Math.pow(1.5, power())) : 0);
        for (int k = 1; k < edges.length; k++) {
            double middle = (edges[k - 1] + edges[k]) / 2;
            double inner = 0.5 + edges[k - 1];
            double outer = 0.5 + edges[k];
            resistance +=
                    (power() == 0 ? outer - inner : power() == 1 ? Math.log(outer / inner) : 1 / inner - 1 / outer)
                            / (has(THIN_LAYER) && middle > film && middle < film + thickness
                                    ? 0.01
                                    : has(LAYERS) && middle > edge ? contrast : 1);
        }
        return OptionalDouble.of(1 / resistance / Math.pow(0.5, power()));
    }

    private static String condition(Feature kind, String data) {
        return switch (kind) {
            case VALUE -> "u = U*" + data;
            case FLUX -> "L*K*u_n = U*" + data;
            case ROBIN -> "L*K*u_n = 3*(U*" + data + " - u)";
            case RADIATION -> "L*K*u_n = U*((1 + " + data + ")^4 - (1 + u/U)^4)/4";
            default -> "0.2*tau*u_t + L*K*u_n = U*" + data;
        };
    }

    /** The problem with all its features, or if {@code plain} with only those that change the answer, on a finer grid. */
    Settings settings(boolean plain) {
        Predicate<Feature> written = feature -> !plain && has(feature);
        String axis = power() > 0 ? "r" : "x";
        boolean mirrored = written.test(MIRRORED);
        int dimensions = written.test(THREE_DIMENSIONS) ? 3 : written.test(TWO_DIMENSIONS) ? 2 : 1;
        List<String> others = (power() > 0 ? dimensions == 3 ? List.of("theta", "z") : List.of("z") : List.of("y", "z"))
                .subList(0, dimensions - 1);
        double[] unit = written.test(OTHER_UNITS) ? units : new double[] {1, 1, 1};
        double origin = power() > 0 ? 0.5 : written.test(SHIFTED) ? 37 : 0;
        List<String> lines = new ArrayList<>(List.of(
                "let.L = " + unit[0],
                "let.tau = " + unit[1],
                "let.U = " + unit[2],
                "let.t0 = '%s*tau'".formatted(written.test(SHIFTED) ? 3e6 : 0),
                "domain.%s = ['%s*L', '%s*L']".formatted(axis, origin, origin + 1),
                "let.X = '%s(%s/L - %s)'".formatted(mirrored ? "1 - " : "", axis, origin),
                "let.S = '%s'".formatted(has(STEADY) ? "1" : "(t - t0)/tau"),
                "initial.u = 0",
                "space.cells = [%s]"
                        .formatted((plain ? "600" : dimensions == 3 ? "50" : dimensions == 2 ? "100" : "200")
                                + ", 4".repeat(dimensions - 1))));
        BiConsumer<Boolean, String> add = (wanted, line) -> lines.add(wanted ? line : "");
        add.accept(!has(STEADY), "domain.t = ['t0', 't0 + tau']");
        // These take thousands of steps at the default tolerance.
        add.accept(
                !has(STEADY)
                        && Stream.of(MOVING_POINT, MOVING_BOX, SECOND_ORDER).anyMatch(this::has),
                "time.rtol = 1e-4");
        add.accept(has(SPHERE), "domain.coordinates = 'spherical'");
        others.forEach(other ->
                lines.add("domain.%s = [0, '%s']".formatted(other, other.equals("theta") ? "0.05" : "0.05*L")));
        add.accept(
                written.test(PERIODIC),
                "domain.periodic = "
                        + others.stream().map(other -> "'" + other + "'").toList());
        add.accept(!written.test(PERIODIC) && dimensions > 1, "boundary.all = 'u_n = 0'");
        add.accept(written.test(STRETCHED), "space.grid_%s = 's + 0.07*sin(2*pi*s)'".formatted(axis));
        add.accept(has(TABLE), "let.logged = { file = '%s' }".formatted(table));
        add.accept(has(STOP), "time.stop_when = 're(u(%s)) > 0.1*U'".formatted(point(0.5, plain)));
        add.accept(has(BATH), "initial.b = 0");
        add.accept(has(MOVED_HEATER), "let.place = 0.3012");
        lines.add("event = [%s %s]"
                .formatted(
                        has(DOSE) ? "{ when = 'S > 0.3', set.u = 'u + if(abs(X - 0.6013) < 0.001, 100*U, 0)' }," : "",
                        has(MOVED_HEATER) ? "{ when = 'S > 0.45', set.place = 0.8137 }" : "")
                .replace("event = [ ]", ""));

        lines.addAll(material());
        String slope = "u_" + axis;
        String conduction = written.test(RESPELLED)
                ? "d%1$s(%2$s*K*%3$s)/%2$s".formatted(axis, power() == 0 ? "1" : "r^" + power(), slope)
                        + others.stream()
                                .map(other ->
                                        " + d%1$s(K*u_%1$s)".formatted(other) + (other.equals("theta") ? "/r^2" : ""))
                                .collect(Collectors.joining())
                : "div(K*grad(u))";

        String[] sides = mirrored ? new String[] {"right", "left"} : new String[] {"left", "right"};
        IntFunction<String> inflow = end -> written.test(RESPELLED)
                ? "%s*L*mean(%s*K, %s)".formatted(sides[end].equals("left") ? "(-1)" : "1", slope, sides[end])
                : "L*mean(K*u_n, " + sides[end] + ")";
        lines.add("equations = ['%s = L^2*(%s)%s'%s]"
                .formatted(
                        has(STEADY) ? "0" : "tau*dt(H)" + (has(SECOND_ORDER) ? " + 0.01*tau^2*u_tt" : ""),
                        conduction,
                        sources(slope),
                        has(BATH)
                                ? ", 'tau*b_t = %s*%s + %s*%s'"
                                        .formatted(area(0), inflow.apply(0), area(1), inflow.apply(1))
                                : ""));
        lines.add(
                "boundary.%s = '%s'".formatted(sides[0], condition(first, has(TABLE) ? "logged(S)" : "sin(pi*S/2)^2")));
        lines.add("boundary.%s = '%s'".formatted(sides[1], condition(last, "0")));
        lines.add("let.q = 'K*%s*L/U*%s'".formatted(slope, mirrored ? "(-1)" : "1"));
        lines.add(
                "report = { first = 're(%s)/U', last = 're(%s)/U', inner = 're(q(%s))', power = 'mean(re(q*conj(%s)))*L/U*%s', held = 're(mean(H%s))/U'%s }"
                        .formatted(
                                inflow.apply(0),
                                inflow.apply(1),
                                point(edge + 0.001, plain),
                                slope,
                                mirrored ? "(-1)" : "1",
                                has(SECOND_ORDER) ? " + 0.01*tau*u_t" : "",
                                has(BATH) ? ", entered = 're(b)/U'" : ""));
        IntStream.range(0, PLACES.length)
                .forEach(k -> lines.add(lines.remove(lines.size() - 1)
                        .replaceFirst(" }$", ", u%d = 're(u(%s))/U' }".formatted(k, point(PLACES[k], plain)))));
        return Fixtures.text(String.join("\n", lines));
    }

    /** The conductivity K and the stored quantity H. */
    private List<String> material() {
        String bulk =
                has(LAYERS) ? "if(X > %s, %s, 1)".formatted(edge, contrast + (has(COMPLEX) ? "*(1 - 0.4i)" : "")) : "1";
        String coated =
                has(THIN_LAYER) ? "if(X > %s and X < %s, 0.01, %s)".formatted(film, film + thickness, bulk) : bulk;
        return List.of(
                "let.K = '(%s)*%s'"
                        .formatted(
                                has(GROWING_LAYER) ? "if(X < 0.002*(S + 0.1), 0.004, " + coated + ")" : coated,
                                has(COMPLEX) ? "(1 + 0.3i)" : "1"),
                "let.H = '%s*%s'"
                        .formatted(
                                has(LAYERS) ? "if(X > " + edge + ", 2, 1)" : "1", has(STORED) ? "(u + u^3/U^2)" : "u"));
    }

    private String sources(String slope) {
        return (has(MOVING_POINT) ? " + U*delta(X - 0.3 - 0.06*S)" : "")
                + (has(MOVING_BOX) ? " + if(abs(X - 0.9 + 0.06*S) < 0.002, 200*U, 0)" : "")
                + (has(MOVED_HEATER) ? " + if(abs(X - place) < 0.001, 400*U, 0)" : "")
                + (has(JOULE_HEAT) ? " + 0.2*abs(K)*L^2*abs(" + slope + ")^2/U" : "");
    }

    private String point(double place, boolean plain) {
        int others = plain ? 0 : has(THREE_DIMENSIONS) ? 2 : has(TWO_DIMENSIONS) ? 1 : 0;
        return "L*"
                + ((power() > 0 ? 0.5 : !plain && has(SHIFTED) ? 37 : 0)
                        + (!plain && has(MIRRORED) ? 1 - place : place))
                + ", 0".repeat(others);
    }

    @Override
    public String toString() {
        return features + ", " + first + " to " + last;
    }
}
