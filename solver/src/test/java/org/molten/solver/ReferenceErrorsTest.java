package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.molten.solver.input.Settings;

/** The experiments of Biswas, Ketcheson, Seibold and Shirokoff, against errors computed independently in extended precision. */
class ReferenceErrorsTest {
    static void check(
            Hardware hardware, Settings problem, String scheme, int steps, Double error, Double gradientError) {
        Frame.Errors found = Fixtures.errors(
                Simulation.run(Fixtures.with(problem, "time.scheme=" + scheme, "time.steps=" + steps), hardware));
        assertThat(error != null || gradientError != null).isTrue();
        if (error != null) {
            assertThat(found.max()).isCloseTo(error, withinPercentage(3));
        }
        if (gradientError != null) {
            assertThat(found.gradientMax()).isCloseTo(gradientError, withinPercentage(10));
        }
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvFileSource(resources = "/reference-errors.csv", numLinesToSkip = 1)
    void matches(String problem, String scheme, int steps, Double error, Double gradientError) {
        check(Hardware.of("cpu"), Fixtures.file("paper/" + problem), scheme, steps, error, gradientError);
    }

    @Tag("slow")
    @Test
    void vanDerPolConverges() {
        assertThat(Fixtures.solve(Fixtures.file("paper/van-der-pol", "time.steps=2560"))
                        .last()
                        .state())
                .containsExactly(new double[] {1.98659259902727, -0.00134841829147}, within(2e-12));
    }

    /** Roberts, Shirokoff, Biswas and Seibold (arXiv:2505.15099) find these orders on this semilinear problem. */
    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"dirk-5-4-1, 1.9, 2.1", "dirk-5-5-1, 1.9, 2.1", "esdirk-8-4-3, 3.9, 4.2", "esdirk-10-5-4, 4.4, 5.1"})
    void weakStageOrderKeepsTheOrderOnBurgersWave(String scheme, double least, double most) {
        double[] errors = IntStream.of(64, 128)
                .mapToDouble(steps -> Fixtures.error(
                        Fixtures.file("paper/burgers-wave", "time.scheme=" + scheme, "time.steps=" + steps)))
                .toArray();
        assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isBetween(least, most);
    }

    /** For each experiment, the first row of the scheme that the paper designs. */
    @Test
    void theFirstRowsMatch() throws IOException {
        Set<String> seen = new HashSet<>();
        for (String line : Files.readAllLines(Fixtures.PROBLEMS.resolveSibling("reference-errors.csv"))) {
            String[] row = line.split(",", -1);
            if (row[1].equals("dirk-7-4-4") && !row[3].isEmpty() && seen.add(row[0])) {
                check(
                        Hardware.of("cpu"),
                        Fixtures.file("paper/" + row[0]),
                        row[1],
                        Integer.parseInt(row[2]),
                        Double.valueOf(row[3]),
                        row[4].isEmpty() ? null : Double.valueOf(row[4]));
            }
        }
        assertThat(seen).hasSizeGreaterThan(8);
    }
}
