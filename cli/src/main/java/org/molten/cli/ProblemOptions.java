package org.molten.cli;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;
import org.molten.solver.Hardware;
import org.molten.solver.input.Settings;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The file and the options that the commands on a problem share. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ProblemOptions {
    @Parameters(paramLabel = "FILE", description = "The problem file.")
    Path file;

    @Option(names = "--rtol", paramLabel = "X", description = "Adaptive steps with this relative tolerance.")
    @Nullable
    String rtol;

    @Option(names = "--atol", paramLabel = "X", description = "Adaptive steps with this absolute tolerance.")
    @Nullable
    String atol;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Replaces a key of the file, as in let.nu=0.01.")
    List<String> assignments = new ArrayList<>();

    @Option(names = "--backend", paramLabel = "NAME", description = "auto (the default), cpu, opencl or cuda.")
    String backend = "auto";

    @Option(
            names = "--device",
            paramLabel = "N",
            description = "The back end's device, as 'molten devices' numbers them.")
    int device;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description =
                    "Threads of the cpu back end; the default is all cores, or under MPI each rank's share of them.")
    @Nullable
    Integer threads;

    @Option(names = "--out", paramLabel = "DIR", description = "Writes the results to this folder.")
    @Nullable
    Path out;

    @Option(names = "--force", description = "Overwrites results in a folder that is not empty.")
    boolean force;

    @Option(names = "--json", description = "Prints JSON.")
    boolean json;

    Settings settings() {
        Settings settings = Settings.read(file);
        for (String assignment : assignments) {
            String[] sides = assignment.split("=", 2);
            if (sides.length < 2) {
                throw Position.of("--set " + assignment).error("expected KEY=VALUE, as in --set let.nu=0.01");
            }
            settings = settings.with(sides[0].strip(), sides[1].strip(), "--set " + sides[0]);
        }
        return with(with(settings, "time.rtol", rtol), "time.atol", atol);
    }

    /** Applies the option that is named after the key's last part, if it was given. */
    static Settings with(Settings settings, String key, @Nullable String value) {
        if (value == null) {
            return settings;
        }
        String plain = key.equals("space.cells") ? value.replaceAll("(?<=\\d)[xX](?=\\d)", ",") : value;
        return settings.with(key, plain, "--" + key.substring(key.indexOf('.') + 1));
    }

    Hardware hardware(Cluster cluster) {
        return Hardware.checked(backend, device, requireNonNullElse(threads, cluster.cores()), Position.of("options"))
                .among(cluster.ranks(), cluster.seat());
    }
}
