package org.molten.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;
import org.molten.schemes.Analysis;
import org.molten.schemes.Schemes;
import org.molten.schemes.Tableau;
import org.molten.solver.input.TimeReader;
import org.molten.solver.output.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** molten scheme, with its subcommands list and show. */
@Command(name = "scheme", description = "Analyses and designs schemes.", subcommands = DesignCommand.class)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class SchemeCommand {
    private static final List<String> LISTED = List.of(
            "name",
            "stages",
            "order",
            "weak_stage_order",
            "stiffly_accurate",
            "l_stable",
            "distinct_diagonals",
            "c_max",
            "objective");

    @Spec
    CommandSpec spec;

    @Command(name = "list", description = "Lists the shipped schemes.")
    void list(@Option(names = "--json", description = "Prints JSON.") boolean json) {
        List<Map<String, Object>> all =
                Schemes.NAMES.stream().map(Schemes::named).map(Analysis::of).toList();
        List<String[]> rows = new ArrayList<>();
        rows.add(LISTED.stream().map(key -> key.replace('_', ' ')).toArray(String[]::new));
        all.forEach(scheme -> rows.add(LISTED.stream()
                .map(key -> text(requireNonNull(scheme.get(key))))
                .toArray(String[]::new)));
        spec.commandLine().getOut().println(json ? Json.of(Json.object("schemes", all)) : TextTable.of(rows));
    }

    @Command(name = "show", description = "Prints a tableau and its computed properties.")
    void show(
            @Parameters(paramLabel = "NAME_OR_FILE", description = "A shipped scheme, or a tableau's JSON file.")
                    Path name,
            @Option(names = "--plot", paramLabel = "FILE.png", description = "Draws the stability region.") @Nullable
                    Path plot,
            @Option(names = "--json", description = "Prints JSON.") boolean json)
            throws IOException {
        Tableau tableau = TimeReader.scheme(name.toString(), name, Position.of("scheme show"));
        if (plot != null) {
            Charts.save(Charts.stabilityRegion(tableau), plot);
        }
        spec.commandLine().getOut().println(describe(tableau, json));
    }

    static String describe(Tableau tableau, boolean json) {
        Map<String, Object> analysis = Analysis.of(tableau);
        if (json) {
            return Json.of(analysis);
        }
        List<String[]> rows = new ArrayList<>();
        analysis.forEach((key, value) -> {
            List<?> lines = key.equals("A") ? (List<?>) value : List.of(value);
            for (int k = 0; k < lines.size(); k++) {
                rows.add(new String[] {k == 0 ? key.replace('_', ' ') : "", text(lines.get(k))});
            }
        });
        return TextTable.of(rows);
    }

    private static String text(Object value) {
        if (value instanceof double[] numbers) {
            return Arrays.stream(numbers).mapToObj(SchemeCommand::text).collect(Collectors.joining(" "));
        }
        if (value instanceof Double number) {
            return String.format(Locale.ROOT, Math.abs(number) < 1e-2 && number != 0 ? "%.3e" : "%.4f", number);
        }
        return value instanceof Boolean yes ? (yes ? "yes" : "no") : value.toString();
    }
}
