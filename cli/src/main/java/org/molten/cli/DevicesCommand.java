package org.molten.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.molten.kernels.backends.Backends;
import org.molten.solver.output.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** molten devices. */
@Command(name = "devices", description = "Lists the back ends found, and why any other is missing.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DevicesCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--json", description = "Prints JSON.")
    boolean json;

    @Override
    public Integer call() {
        List<String[]> rows = new ArrayList<>();
        List<Object> devices = new ArrayList<>();
        for (String backend : Backends.NAMES.subList(1, Backends.NAMES.size())) {
            Backends.Survey survey = Backends.survey(backend, Runtime.getRuntime().availableProcessors());
            if (survey.offers().isEmpty()) {
                rows.add(new String[] {backend, "-", "not available: " + survey.obstacle()});
                devices.add(Json.object("backend", backend, "available", false, "reason", survey.obstacle()));
            }
            for (int index = 0; index < survey.offers().size(); index++) {
                Backends.Offer offer = survey.offers().get(index);
                rows.add(new String[] {backend, String.valueOf(index), offer.name()});
                devices.add(Json.object("backend", backend, "available", true, "index", index, "device", offer.name(), "gpu", offer.gpu()));
            }
        }
        spec.commandLine().getOut().println(json ? Json.of(Json.object("devices", devices)) : TextTable.of(rows));
        return 0;
    }
}
