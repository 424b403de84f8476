package org.molten.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.kernels.backends.Backends;
import org.molten.solver.DeviceCheck;
import org.molten.solver.DeviceTrial;
import org.molten.solver.Hardware;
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

    @Option(names = "--check", description = "Tests each device against the CPU.")
    boolean check;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Tests and times each GPU back end, and writes the results as JSON.")
    @Nullable
    Path report;

    @Option(names = "--json", description = "Prints JSON.")
    boolean json;

    private final List<String> lines = new ArrayList<>();
    private boolean passed = true;

    @Override
    public Integer call() throws IOException {
        check |= report != null;
        if (report != null) {
            // A path that cannot be written should fail before minutes of work.
            Files.write(report, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
        String system = new Main.Version().getVersion()[0] + ", Java " + Runtime.version() + ", "
                + Stream.of("os.name", "os.version", "os.arch")
                        .map(System::getProperty)
                        .collect(Collectors.joining(" "));
        List<Object> devices = new ArrayList<>();
        for (String backend : Backends.NAMES.subList(1, Backends.NAMES.size())) {
            Hardware hardware = Hardware.of(backend);
            Backends.Survey survey = Backends.survey(backend, hardware.threads());
            if (survey.offers().isEmpty()) {
                lines.add(backend + ": not available: " + survey.obstacle());
                devices.add(Json.object("backend", backend, "available", false, "reason", survey.obstacle()));
            }
            for (int index = 0; index < survey.offers().size(); index++) {
                devices.add(describe(survey.offers().get(index), new Hardware(backend, index, hardware.threads())));
            }
        }
        String whole = Json.of(Json.object("system", system, "devices", devices));
        if (report != null) {
            Files.writeString(report, whole + "\n");
            lines.add("The report is in " + report
                    + ". It names this machine's system and devices, and holds none of your files.");
        }
        spec.commandLine().getOut().println(json ? whole : (check ? system + "\n" : "") + String.join("\n", lines));
        return passed ? 0 : Main.FAILED;
    }

    private Map<String, Object> describe(Backends.Offer offer, Hardware hardware) {
        boolean usable = offer.obstacle().isEmpty();
        lines.add(hardware.backend() + " " + hardware.device() + ": " + offer.name()
                + (usable ? "" : ": not available: " + offer.obstacle()));
        Map<String, Object> device = Json.object(
                "backend", hardware.backend(), "available", usable, "index", hardware.device(), "device", offer.name());
        if (!usable) {
            device.put("reason", offer.obstacle());
        } else if (check) {
            List<DeviceCheck.Result> results = DeviceCheck.run(hardware);
            passed &= results.stream().allMatch(DeviceCheck.Result::passed);
            lines.add(TextTable.of(results.stream()
                    .map(result -> new String[] {
                        "",
                        result.passed() ? "ok" : "FAILED",
                        result.name(),
                        String.format(Locale.ROOT, "differs by %.1e", result.difference()),
                        result.failure()
                    })
                    .toList()));
            device.put(
                    "checks",
                    results.stream()
                            .map(result -> Json.object(
                                    "name",
                                    result.name(),
                                    "passed",
                                    result.passed(),
                                    "difference",
                                    result.difference(),
                                    "failure",
                                    result.failure()))
                            .toList());
            if (report != null && !hardware.backend().equals("cpu")) {
                device.put("timings", timings(hardware));
            }
        }
        return device;
    }

    private List<Object> timings(Hardware hardware) {
        List<Object> timings = new ArrayList<>();
        List<String[]> rows = new ArrayList<>();
        DeviceTrial.run(hardware, timing -> {
            passed &= timing.passed();
            rows.add(new String[] {
                "",
                timing.passed() ? "ok" : "FAILED",
                timing.name(),
                timing.unknowns() + " unknowns",
                String.format(Locale.ROOT, "%.3f s, and on cpu %.3f s", timing.seconds(), timing.cpuSeconds()),
                timing.failure()
            });
            timings.add(Json.object(
                    "name",
                    timing.name(),
                    "unknowns",
                    timing.unknowns(),
                    "seconds",
                    timing.seconds(),
                    "cpu_seconds",
                    timing.cpuSeconds(),
                    "launches",
                    timing.launches(),
                    "difference",
                    timing.difference(),
                    "failure",
                    timing.failure()));
        });
        lines.add(TextTable.of(rows));
        return timings;
    }
}
