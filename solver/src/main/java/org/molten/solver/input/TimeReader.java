package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.Topic;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Spelling;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.schemes.TableauException;
import org.molten.schemes.TableauFile;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.dirk.BdfCandidate;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.linear.stage.Strategy;

/** Reads [time], [solver] and the times of [output]. */
public final class TimeReader {
    private static final double DEFAULT_TOLERANCE = 1e-6;
    private static final double STEADY_TOLERANCE = 1e-10;
    private static final double TIGHTEST_RTOL = 1e-14;
    private static final int MOST_FRAMES = 1_000_000;

    /** A quiet start must not lead to steps so long that they pass over the first stirrings unseen. */
    private static final int FEWEST_STEPS = 20;

    private final Settings settings;
    private final Scope scope;
    private final Geometry geometry;

    TimeReader(Settings settings, Scope scope, Geometry geometry) {
        this.geometry = geometry;
        this.settings = settings;
        this.scope = scope;
    }

    /** A shipped scheme by its name, or else the tableau in a file. */
    public static Tableau scheme(String name, Path file, Position blame) {
        String lower = name.strip().toLowerCase(Locale.ROOT);
        if (Schemes.NAMES.contains(lower)) {
            return Schemes.named(lower);
        }
        if (!lower.endsWith(".json") && !Files.isRegularFile(file)) {
            throw blame.error("'" + name + "' is neither a scheme nor a tableau's file; "
                    + Spelling.advice(lower, Schemes.NAMES));
        }
        try {
            return TableauFile.parse(
                    TextFiles.read(file, 1 << 20, blame),
                    String.valueOf(file.getFileName()).replaceFirst("(?i)\\.json$", ""));
        } catch (TableauException e) {
            throw Position.of(file.toString()).error(String.valueOf(e.getMessage()));
        }
    }

    TimeOptions options(List<String> unknowns) {
        if (geometry.steady()) {
            return steady(unknowns.size());
        }
        Setting domain = settings.require("domain.t", "");
        double[] span = domain.items().stream().mapToDouble(this::time).toArray();
        if (span.length != 2 || !(span[0] < span[1]) || !Double.isFinite(span[1] - span[0])) {
            throw domain.expected("[start, end], with two different times");
        }
        double length = span[1] - span[0];
        exclusive("time.steps", "time.dt");
        for (String fixed : List.of("time.steps", "time.dt")) {
            exclusive(fixed, "time.rtol");
            exclusive(fixed, "time.atol");
        }
        double step = settings.find("time.steps")
                .map(steps -> length / steps.whole(scope, 1))
                .orElse(Math.min(length, positive("time.dt", 0)));
        if ((step > 0 ? step : length / 1000) < 1000 * Math.ulp(Math.max(Math.abs(span[0]), Math.abs(span[1])))) {
            throw settings.find("time.dt")
                    .orElse(domain)
                    .error("the steps are too short to tell their times apart; lengthen them, or start t near 0");
        }
        double rtol = positive("time.rtol", DEFAULT_TOLERANCE);
        if (rtol < TIGHTEST_RTOL || rtol >= 1) {
            throw settings.require("time.rtol", "").expected("at least " + TIGHTEST_RTOL + " and below 1");
        }

        return new TimeOptions(
                named("time.scheme").map(this::forwardScheme).orElseGet(() -> Schemes.named(Schemes.DEFAULT)),
                Stream.of("time.scheme", "solver.linear", "solver.preconditioner", "solver.matrix")
                        .allMatch(key -> named(key).isEmpty()),
                false,
                span[0],
                span[1],
                step,
                rtol,
                atol(unknowns),
                positive("time.max_step", length / FEWEST_STEPS),
                positive("solver.tolerance", 0),
                settings.find("time.breakpoints").stream()
                        .flatMap(list -> list.items().stream())
                        .mapToDouble(this::time)
                        .toArray(),
                outputs(span[0], span[1]),
                domain.position());
    }

    private double time(Setting setting) {
        return geometry.internal(setting.number(scope));
    }

    /** One step, which ends at the time 0 with the steady state. */
    private TimeOptions steady(int unknowns) {
        Stream.concat(
                        settings.table("time").values().stream()
                                .filter(given -> !given.key().matches("(?i).*tol")),
                        Stream.of("output.every", "output.times", "event").flatMap(key -> settings.find(key).stream()))
                .forEach(given -> {
                    throw given.error(given.key()
                            + " needs a time; add t = [start, end] to [domain], or remove it for a steady problem");
                });
        return new TimeOptions(
                new Tableau("steady", "", new double[][] {{1}}, new double[] {1}, null),
                false,
                false,
                -1,
                0,
                1,
                DEFAULT_TOLERANCE,
                new double[unknowns],
                1,
                positive("solver.tolerance", STEADY_TOLERANCE),
                new double[0],
                new double[1],
                settings.positionOf("domain"));
    }

    private double[] atol(List<String> unknowns) {
        double[] atol = new double[unknowns.size()];
        Optional<Setting> table = settings.find("time.atol").filter(Setting::isTable);
        if (table.isEmpty()) {
            Arrays.fill(atol, positive("time.atol", 0));
        }
        table.ifPresent(given -> given.entries().forEach((name, entry) -> {
            if (!unknowns.contains(name)) {
                throw entry.error("'" + name + "' is not an unknown; " + Spelling.advice(name, unknowns));
            }
            atol[unknowns.indexOf(name)] = entry.positive(scope);
        }));
        return atol;
    }

    private Tableau forwardScheme(Setting setting) {
        Tableau tableau = scheme(setting.string(), settings.path(setting), setting.position());
        if (IntStream.range(0, tableau.stages()).anyMatch(stage -> tableau.diagonal(stage) < 0)) {
            throw setting.error(
                    "this tableau has a negative diagonal entry, which would run diffusion backwards; choose another");
        }
        return tableau;
    }

    private double positive(String key, double otherwise) {
        return settings.find(key)
                .filter(setting -> !setting.isAuto())
                .map(setting -> setting.positive(scope))
                .orElse(otherwise);
    }

    private void exclusive(String first, String second) {
        if (settings.find(first).isPresent() && settings.find(second).isPresent()) {
            throw settings.require(second, "")
                    .error(first + " and " + second + " contradict each other; give one of them");
        }
    }

    private double[] outputs(double start, double end) {
        exclusive("output.every", "output.times");
        Optional<Setting> times = settings.find("output.times");
        if (times.isPresent()) {
            for (Setting time : times.get().items()) {
                if (time(time) < start || time(time) > end) {
                    throw time.expected("inside the run, from " + geometry.time(start) + " to " + geometry.time(end));
                }
            }
            if (times.get().items().isEmpty()) {
                throw times.get().expected("a list of at least one time");
            }
            return times.get().items().stream()
                    .mapToDouble(this::time)
                    .sorted()
                    .distinct()
                    .toArray();
        }
        double every = positive("output.every", end - start);
        double frames = Math.max(1, Math.ceil((end - start) / every - 1e-9));
        if (frames > MOST_FRAMES) {
            throw settings.require("output.every", "")
                    .expected("large enough to give at most " + MOST_FRAMES + " frames");
        }
        return IntStream.rangeClosed(0, (int) frames)
                .mapToDouble(k -> k == frames ? end : start + k * every)
                .toArray();
    }

    SolverOptions solver() {
        Optional<Setting> linear = named("solver.linear");
        Optional<Setting> preconditioner = settings.find("solver.preconditioner");
        Strategy strategy = new Strategy(
                linear.map(given -> given.choice(Strategy.Method.class)).orElse(Strategy.Method.AUTO),
                preconditioner
                        .map(given -> given.choice(Strategy.Preconditioner.class))
                        .orElse(Strategy.Preconditioner.AUTO));
        return new SolverOptions(
                List.of(strategy),
                settings.find("solver.matrix")
                        .map(given -> given.choice(SolverOptions.Matrix.class))
                        .orElse(SolverOptions.Matrix.AUTO),
                settings.find("solver.vendor_library").map(Setting::flag).orElse(true),
                false);
    }

    /** A setting that names one thing, and so leaves nothing to choose among. */
    private Optional<Setting> named(String key) {
        return settings.find(key).filter(given -> !given.isAuto() && !(given.value() instanceof List));
    }

    /** Pins the candidates that are given as lists. */
    Choices pin(Choices others) {
        List<String> schemes = Stream.concat(Schemes.NAMES.stream(), Stream.of(BdfCandidate.NAME))
                .toList();
        return pin(pin(others, TimeOptions.STEPPERS, schemes), SolverOptions.LADDER, Strategy.names());
    }

    private Choices pin(Choices others, Topic<List<String>> topic, List<String> known) {
        return settings.find(requireNonNull(topic.key()))
                .filter(given -> given.value() instanceof List)
                .map(given -> {
                    if (given.items().isEmpty()) {
                        throw given.expected("a name, or a list of at least one");
                    }
                    return others.pin(topic.is(
                            given.items().stream()
                                    .map(item -> item.choice(known))
                                    .distinct()
                                    .toList(),
                            Settings.GIVEN));
                })
                .orElse(others);
    }
}
