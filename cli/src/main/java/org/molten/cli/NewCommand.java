package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.molten.discretizations.language.Position;
import org.molten.solver.output.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** molten new. */
@Command(name = "new", description = "Writes a commented problem file to start from.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class NewCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            defaultValue = "problem.toml",
            description = "The new file. The default is problem.toml.")
    Path file;

    @Option(names = "--json", description = "Prints JSON.")
    boolean json;

    @Override
    public Integer call() throws IOException {
        if (Files.exists(file)) {
            throw Position.of(file.toString()).error("this exists already; name a new file");
        }
        try (InputStream starter = requireNonNull(NewCommand.class.getResourceAsStream("starter.toml"))) {
            Files.copy(starter, file);
        }
        spec.commandLine()
                .getOut()
                .println(
                        json
                                ? Json.of(Json.object("file", file.toString()))
                                : "wrote " + file + "; solve it with: molten run " + file);
        return 0;
    }
}
