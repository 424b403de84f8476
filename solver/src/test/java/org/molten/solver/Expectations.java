package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractDoubleAssert;
import org.molten.solver.input.Settings;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;

/** Runs a problem file against its "# expect" comments. A "# with" comment begins another run, with those options. */
public final class Expectations {
    private static final Pattern COMMENT = Pattern.compile("^# (with|expect) (.*)", Pattern.MULTILINE);
    private static final Pattern PROBE = Pattern.compile("(\\w+)\\((.*)\\)");

    private Expectations() {}

    /** The problems of one folder of the test resources, as {@link Fixtures#file} names them. */
    public static List<String> folder(String name) throws IOException {
        try (Stream<Path> files = Files.list(Fixtures.PROBLEMS.resolve(name))) {
            return files.filter(file -> file.toString().endsWith(".toml"))
                    .map(file -> name + "/" + file.getFileName().toString().replace(".toml", ""))
                    .sorted()
                    .toList();
        }
    }

    public static void check(String name, Hardware hardware, String... assignments) throws IOException {
        Settings written = Fixtures.file(name, assignments);
        Settings settings = written;
        Verdict outcome = null;
        String text = Files.readString(Fixtures.PROBLEMS.resolve(name + ".toml"));
        Matcher comment = COMMENT.matcher(text);
        while (comment.find()) {
            if (comment.group(1).equals("with")) {
                settings = Fixtures.with(
                        written,
                        comment.group(2)
                                .replace("--cells ", "--set space.cells=")
                                .replace("--rtol ", "--set time.rtol=")
                                .substring("--set ".length())
                                .split(" --set "));
                outcome = null;
            } else {
                outcome = outcome == null
                        ? run(settings, hardware, text.matches("(?s).*(resolved|flagged|auto).*"))
                        : outcome;
                if (comment.group(2).equals("right or flagged")
                        || (text.contains("right or flagged") && !outcome.resolved())) {
                    continue;
                }
                String[] words = comment.group(2)
                        .replace("false", "0")
                        .replace("true", "1")
                        .split(" ");
                double wanted = Double.parseDouble(words[2]);
                AbstractDoubleAssert<?> value =
                        assertThat(value(outcome, words[0])).as(name + ": " + comment.group(2));
                if (words[1].equals("<")) {
                    value.isLessThan(wanted);
                } else if (words[1].equals(">")) {
                    value.isGreaterThan(wanted);
                } else {
                    value.isCloseTo(wanted, within(words.length > 4 ? Double.parseDouble(words[4]) : 0));
                }
            }
        }
        assertThat(outcome).as("the last run of " + name).isNotNull();
    }

    /** Further solves take time, so a run is judged only if its file asks for the verdict. */
    private static Verdict run(Settings settings, Hardware hardware, boolean judged) {
        return judged
                ? Study.run(new Request(settings, hardware), run -> run)
                : new Verdict(Simulation.run(settings, hardware), false, Map.of(), Map.of(), List.of(), 0);
    }

    private static double value(Verdict verdict, String name) {
        Outcome outcome = verdict.outcome();
        Frame last = outcome.last();
        Matcher probe = PROBE.matcher(name);
        if (probe.matches()) {
            return last.at(
                            probe.group(1),
                            Stream.of(probe.group(2).split(","))
                                    .filter(part -> !part.isEmpty())
                                    .mapToDouble(part -> Double.parseDouble(part.substring(part.indexOf('=') + 1)))
                                    .toArray())[0];
        }
        if (name.startsWith("reports.")) {
            return outcome.reports().get(name.substring("reports.".length()));
        }
        String[] path = name.split("\\.");
        return switch (path.length < 3 ? name : path[0] + "." + path[2]) {
            case "resolved" -> verdict.resolved() ? 1 : 0;
            case "status" -> 0;
            case "cells.0" -> last.grid().axis(0).faces().length;
            case "ranks" -> last.grid().ranks().size();
            case "t" -> last.time();
            case "steps" -> outcome.work().steps();
            case "linear_iterations" -> outcome.work().linearIterations();
            case "shocks" -> last.plan().model().structure().shocks() ? 1 : 0;
            case "fields.min" -> last.range(path[1]).low();
            case "stopped" -> outcome.work().stopped() ? 1 : 0;
            case "errors.max" -> last.errors().get(path[1]).max();
            case "fields.max" -> last.range(path[1]).high();
            case "fields.integral" -> last.integral(path[1])[0];
            default -> throw new IllegalArgumentException(name);
        };
    }
}
