package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Objects;
import org.junit.jupiter.api.Assumptions;
import org.molten.kernels.backends.Backends;
import org.molten.solver.input.Settings;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/** Problem files and short ways to solve them. */
public final class Fixtures {
    public static final Path ROOT = Path.of(System.getProperty("molten.root"));

    static final Path PROBLEMS = ROOT.resolve("solver/src/test/resources/problems");

    private Fixtures() {}

    /** A problem of the test resources, such as "paper/heat", with assignments as --set takes them. */
    public static Settings file(String name, String... assignments) {
        return with(Settings.read(PROBLEMS.resolve(name + ".toml")), assignments);
    }

    public static Settings example(String name, String... assignments) {
        return with(Settings.read(ROOT.resolve("examples/" + name + ".toml")), assignments);
    }

    public static Settings text(String toml, String... assignments) {
        return with(Settings.parse(toml, "test.toml", Path.of("")), assignments);
    }

    public static Settings with(Settings settings, String... assignments) {
        Settings result = settings;
        for (String assignment : assignments) {
            String[] sides = assignment.split("=", 2);
            result = result.with(sides[0], sides[1], "--set");
        }
        return result;
    }

    public static Plan plan(Settings settings) {
        Specification specification = new Specification(settings);
        return specification.discretise(specification.cells());
    }

    public static Outcome solve(Settings settings) {
        return Simulation.run(settings, Hardware.of("cpu"));
    }

    /** The errors in the first unknown with an exact solution. */
    public static Frame.Errors errors(Outcome outcome) {
        return outcome.last().errors().values().iterator().next();
    }

    public static double error(Settings settings) {
        return errors(solve(settings)).max();
    }

    /** Skips the test, visibly, without the back end; or fails it, if MOLTEN_REQUIRE names that back end. */
    public static Hardware hardware(String backend) {
        Backends.Survey survey = Backends.survey(backend, 2);
        String obstacle = survey.offers().isEmpty()
                ? survey.obstacle()
                : survey.offers().get(0).obstacle();
        String required = Objects.requireNonNullElse(System.getenv("MOLTEN_REQUIRE"), "");
        if (required.contains(backend)) {
            assertThat(obstacle).as("why %s is missing", backend).isEmpty();
        } else if (!obstacle.isEmpty() || !(required.isEmpty() || backend.equals("cpu"))) {
            System.out.println(
                    "SKIPPED on " + backend + ": " + (obstacle.isEmpty() ? "MOLTEN_REQUIRE names another" : obstacle));
            Assumptions.abort(obstacle);
        }
        return Hardware.of(backend);
    }
}
