package org.molten.solver.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.molten.discretizations.language.InputException;
import org.molten.solver.Hardware;
import org.molten.solver.Simulation;
import org.molten.solver.ThreadRanks;
import org.molten.solver.control.SolveException;
import org.molten.solver.input.Settings;

/**
 * Features in combination are right, flagged or refused. It judges by what needs no outside reference: balances close, resistances add, and a problem agrees with its plain form
 * on a finer grid. The properties {@code problems} and {@code seed} choose the sample.
 */
class PairsTest {
    @TempDir
    Path folder;

    /** A run's reports, and the largest magnitude that each has had on average over the run. */
    private record Result(Verdict verdict, Map<String, Double> sizes) {
        double value(String report) {
            return verdict.outcome().reports().get(report);
        }
    }

    /** Only a run that is {@code judged} has its grid checked. */
    private static Result run(Settings settings, Hardware hardware, boolean judged) {
        Map<String, Double> sums = new HashMap<>();
        double[] times = {Double.NaN, 0};
        UnaryOperator<Simulation> watched = run -> run.onStep(moment -> {
            double step = Double.isNaN(times[0]) ? 0 : moment.t() - times[0];
            times[0] = moment.t();
            times[1] += step;
            moment.reports().get().forEach((name, value) -> sums.merge(name, step * Math.abs(value), Double::sum));
        });
        Verdict verdict = judged
                ? Study.run(new Request(settings, hardware), watched)
                : new Verdict(Simulation.run(settings, hardware, watched), false, Map.of(), Map.of(), List.of(), 0);
        sums.replaceAll((name, sum) ->
                Math.max(sum / times[1], Math.abs(verdict.outcome().reports().get(name))));
        return new Result(verdict, sums);
    }

    private static Result run(ComposedProblem problem) {
        Settings settings = problem.settings(false);
        return problem.has(ComposedProblem.Feature.RANKS)
                ? ThreadRanks.run(2, ranks -> run(settings, new Hardware("cpu", 0, 1).among(ranks, 0), true))
                : run(settings, new Hardware("cpu", 0, 1), true);
    }

    /** Each error as a share of what it is judged against. Values of u go by the largest, and so does a flux that should be zero. */
    private static Map<String, Double> errors(ComposedProblem problem, Result own, Result plain) {
        Map<String, Double> errors = new TreeMap<>();
        ToDoubleFunction<String> largest = pattern -> plain.sizes.entrySet().stream()
                .filter(size -> size.getKey().matches(pattern))
                .mapToDouble(Map.Entry::getValue)
                .max()
                .orElseThrow();
        plain.sizes.forEach((name, size) -> errors.put(
                name,
                Math.abs(own.value(name) - plain.value(name))
                        / (name.startsWith("u")
                                ? largest.applyAsDouble("u.")
                                : size < 1e-5 * largest.applyAsDouble(".*") ? largest.applyAsDouble(".*") : size)));
        problem.seriesFlux().ifPresent(flux -> errors.put("resistances", Math.abs(own.value("first") / flux - 1)));
        return errors;
    }

    /** What a balance lacks, as a share of its terms, where one is known. It must close whether the grid is fine enough or not. */
    private static double imbalance(ComposedProblem problem, Result own) {
        if (!problem.isSourceFree()) {
            return 0;
        }
        if (problem.has(ComposedProblem.Feature.STEADY)) {
            return Math.abs(1 + problem.area(1) * own.value("last") / (problem.area(0) * own.value("first")));
        }
        return problem.has(ComposedProblem.Feature.BATH)
                ? Math.abs(own.value("held") - own.value("entered")) / own.sizes.get("held")
                : 0;
    }

    @Test
    @Tag("slow")
    void noCombinationIsSilentlyWrong() throws IOException {
        Path table = Files.writeString(folder.resolve("logged.csv"), "0,0\n0.2,0.9\n0.5,0.4\n1.01,1\n");
        int count = Integer.getInteger("problems", 12);
        long first = Long.getLong("seed", 1);
        Map<String, Integer> counts = new TreeMap<>();
        Set<List<ComposedProblem.Feature>> pairs = new HashSet<>();
        for (long seed = first; seed < first + count; seed++) {
            ComposedProblem problem = new ComposedProblem(seed, table);
            String result;
            Object detail;
            try {
                Result own = run(problem);
                Result plain = run(problem.settings(true), new Hardware("cpu", 0, 1), false);
                Map.Entry<String, Double> worst =
                        Collections.max(errors(problem, own, plain).entrySet(), Map.Entry.comparingByValue());
                result = !(imbalance(problem, own) < 1e-4)
                        ? "unbalanced"
                        : own.verdict.resolved()
                                ? worst.getValue() <= 0.01 ? "right" : "silently wrong"
                                : worst.getValue() < 1e-3 ? "false alarm" : "flagged";
                detail = worst + ", imbalance " + imbalance(problem, own) + " " + own.verdict.warnings();
                problem.features.forEach(one -> problem.features.stream()
                        .filter(other -> one.compareTo(other) < 0)
                        .forEach(other -> pairs.add(List.of(one, other))));
            } catch (InputException | SolveException refusal) {
                result = refusal instanceof InputException ? "refused" : "failed";
                detail = refusal.getMessage();
            }
            counts.merge(result, 1, Integer::sum);
            if (!result.equals("right") && !result.equals("flagged")) {
                System.out.println(result + ": seed " + seed + ", " + problem + ": " + detail);
            }
        }
        List<List<ComposedProblem.Feature>> missed = Stream.of(ComposedProblem.Feature.values())
                .flatMap(one -> Stream.of(ComposedProblem.Feature.values())
                        .filter(other -> one.compareTo(other) < 0 && ComposedProblem.combine(one, other))
                        .map(other -> List.of(one, other)))
                .filter(pair -> !pairs.contains(pair))
                .toList();
        System.out.println(counts + "; " + pairs.size() + " pairs covered, and " + missed.size() + " not"
                + (missed.size() < 40 ? ": " + missed : ""));
        assertThat(counts).doesNotContainKeys("silently wrong", "unbalanced", "failed");
        assertThat(counts.getOrDefault("false alarm", 0)).isLessThanOrEqualTo(Math.max(1, count / 20));
        assertThat(counts.get("right")).isGreaterThan(count / 2);
    }
}
