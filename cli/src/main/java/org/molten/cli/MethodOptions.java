package org.molten.cli;

import org.jspecify.annotations.Nullable;
import org.molten.solver.input.Settings;
import picocli.CommandLine.Option;

/** The options of run and explain that give one scheme, one step and one grid. */
final class MethodOptions {
    @Option(names = "--scheme", paramLabel = "NAME", description = "A scheme's name, or a tableau's JSON file.")
    @Nullable
    String scheme;

    @Option(names = "--steps", paramLabel = "N", description = "This many equal steps.")
    @Nullable
    String steps;

    @Option(names = "--dt", paramLabel = "X", description = "Fixed steps of this length.")
    @Nullable
    String dt;

    @Option(
            names = "--cells",
            paramLabel = "N",
            description = "Cells along each axis, or NXxNY, or NXxNYxNZ, or auto. For Chebyshev grids, points.")
    @Nullable
    String cells;

    Settings over(Settings given) {
        Settings settings = ProblemOptions.with(given, "time.scheme", scheme);
        settings = ProblemOptions.with(settings, "time.steps", steps);
        settings = ProblemOptions.with(settings, "time.dt", dt);
        return ProblemOptions.with(settings, "space.cells", cells);
    }
}
