package org.molten.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.language.Printer;
import org.molten.kernels.expr.Expr;
import org.molten.solver.output.Json;
import org.molten.solver.output.Summary;
import org.molten.solver.plan.Plan;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** molten explain. */
@Command(
        name = "explain",
        description = "Prints the method that a run would use, and why. It solves nothing.",
        sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ExplainCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    MethodOptions method;

    @Option(names = "--passes", description = "Also prints the equations after each pass that changes them.")
    boolean passes;

    @Mixin
    ProblemOptions options;

    @Override
    public Integer call() {
        try (Study study = new Study(new Request(method.over(options.settings()), options.hardware(Cluster.alone())))) {
            Study.Preview preview = study.preview();
            Plan plan = preview.plan();
            plan.warnings().forEach(warning -> spec.commandLine().getErr().println("warning: " + warning));
            spec.commandLine()
                    .getOut()
                    .println(
                            options.json
                                    ? Json.of(Json.object(
                                            "title",
                                            plan.file().title(),
                                            "choices",
                                            Summary.choices(plan.choices().list()),
                                            "data",
                                            Summary.data(plan),
                                            "bytes",
                                            Math.round(preview.bytes()),
                                            "warnings",
                                            plan.warnings()))
                                    : table(preview) + (passes ? forms(plan) : ""));
        }
        return 0;
    }

    private static String table(Study.Preview preview) {
        List<String[]> rows = new ArrayList<>();
        for (Choice choice : preview.plan().choices().list()) {
            rows.add(new String[] {
                choice.name(),
                (choice.text().isEmpty() ? "none" : choice.text())
                        + (choice.key() == null ? "" : "   [" + choice.key() + "]")
            });
            rows.add(new String[] {"", "  " + choice.because()});
        }
        preview.plan()
                .file()
                .data()
                .forEach(reading -> rows.add(new String[] {"data for " + reading.name(), reading.toString()}));
        rows.add(new String[] {
            "memory", "about " + (long) Math.ceil(preview.bytes() / (1 << 20)) + " MB, beside Java's own"
        });
        return TextTable.of(rows);
    }

    private static String forms(Plan plan) {
        Printer printer =
                new Printer(plan.model().unknowns()::label, plan.model().grid().geometry());
        StringBuilder text = new StringBuilder();
        List<Expr> before = List.of();
        for (Map.Entry<String, List<Expr>> form : plan.space().forms().entrySet()) {
            if (!form.getValue().equals(before)) {
                text.append("\n\n").append(form.getKey());
                form.getValue().forEach(equation -> text.append("\n  0 = ").append(printer.text(equation)));
            }
            before = form.getValue();
        }
        return text.toString();
    }
}
