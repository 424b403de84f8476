package org.molten.solver.output;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.ShockRule;
import org.molten.discretizations.language.Geometry;
import org.molten.discretizations.language.Position;
import org.molten.kernels.Ranks;
import org.molten.solver.archive.FirstRank;
import org.molten.solver.archive.Values;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.input.Settings;
import org.molten.solver.plan.Plan;
import org.molten.solver.plan.Specification;

/** The folder of one run: its frames, and a checkpoint that always agrees with them. */
public final class ResultFolder {
    private static final String SUMMARY = "summary.json";

    private static final String CHOICES = "choices";
    private static final String CHOSEN_FOR = "choices.problem";

    private final Path folder;
    private final Map<String, Values> method;
    private final String fingerprint;
    private final Checkpoint start;
    private final FrameStore frames;
    private final @Nullable NetCdfFile netCdf;
    private final StepLog log;

    /** With {@code resume}, goes on from the folder's checkpoint; a run that never wrote one starts from the beginning. */
    public ResultFolder(Path folder, Settings settings, Plan plan, boolean force, boolean resume) throws IOException {
        this.folder = folder;
        method = Map.of(
                CHOICES, Values.of(plan.choices().text()), CHOSEN_FOR, Values.of(settings.fingerprint(0, new int[0])));
        Geometry geometry = plan.model().grid().geometry();
        fingerprint = settings.fingerprint(
                plan.time().start() + geometry.direction() * geometry.origin(),
                plan.model().grid().shape());
        if (resume && Files.exists(folder.resolve(Checkpoint.FILE))) {
            start = Checkpoint.read(folder);
            Position option = Position.of("--resume");
            if (!start.fingerprint().equals(fingerprint)) {
                throw option.error(
                        "the checkpoint in '" + folder + "' is from another problem; only the final time, the steps"
                                + " or tolerances, [output] and the title may change");
            }
            if (start.t() > plan.time().end()) {
                throw option.error("the checkpoint is at t = "
                        + plan.model().grid().geometry().time(start.t()) + ", past the final time; extend domain.t");
            }
            Files.deleteIfExists(folder.resolve(SUMMARY));
        } else {
            prepare(folder, force);
            start = new Checkpoint(fingerprint, plan.time().start(), 0, Map.of());
            start.write(folder);
        }
        frames = new FrameStore(folder, plan, start.frames());
        netCdf = plan.file().formats().contains("netcdf") ? new NetCdfFile(frames) : null;
        log = new StepLog(folder, plan, start.entries().isEmpty() ? Double.NEGATIVE_INFINITY : start.t());
    }

    /** The choices that a folder's checkpoint has recorded for this problem, for all ranks. This is collective. */
    public static Choices method(Path folder, Settings settings, Ranks ranks) throws IOException {
        Map<String, Values> text = new HashMap<>();
        FirstRank.does(ranks, Map.of(), unused -> text.put(CHOICES, Values.of(recorded(folder, settings))));
        return Choices.read(
                requireNonNull(FirstRank.shows(ranks, text).get(CHOICES)).text());
    }

    private static String recorded(Path folder, Settings settings) throws IOException {
        Map<String, Values> entries = Files.exists(folder.resolve(Checkpoint.FILE))
                ? Checkpoint.read(folder).entries()
                : Map.of();
        if (entries.containsKey(CHOICES)) {
            return requireNonNull(entries.get(CHOSEN_FOR)).text().equals(settings.fingerprint(0, new int[0]))
                    ? entries.get(CHOICES).text()
                    : "";
        }
        return entries.isEmpty()
                ? ""
                : ofEarlierRelease(folder, settings, entries).text();
    }

    /** Those recorded no choices. They counted time from 0, kept an automatic grid even, and switched steppers only where they captured no shocks. */
    private static Choices ofEarlierRelease(Path folder, Settings settings, Map<String, Values> entries)
            throws IOException {
        String because = "as in the checkpoint";
        List<String> nodes = new ArrayList<>();
        for (String axis : List.of("r", "x", "theta", "y", "z")) {
            if (settings.has("domain." + axis)) {
                nodes.add(String.valueOf(new NpyFile(folder.resolve(axis + ".npy"), false).items()));
            }
        }
        Choices method = Choices.NONE.pin(TimeOptions.ORIGIN.is(0.0, because));
        method = nodes.contains("0") ? method : method.pin(Specification.NODES.is(nodes, because));
        return entries.containsKey("cheaper.steps") ? method.pin(ShockRule.SHOCKS.is(false, because)) : method;
    }

    /** Adds a frame at the user's time. */
    public void append(double time, Map<String, Values> unknowns) throws IOException {
        frames.append(new double[] {time}, name -> requireNonNull(unknowns.get(name)));
        if (netCdf != null) {
            netCdf.catchUp();
        }
    }

    public StepLog log() {
        return log;
    }

    /** Readies a folder that is locked. One that has files is refused unless {@code force}; other people's files are never removed. */
    public static void prepare(Path folder, boolean force) throws IOException {
        Position option = Position.of("--out");

        try (Stream<Path> files = Files.list(folder)) {
            if (!force
                    && files.anyMatch(
                            file -> !file.endsWith(Checkpoint.UNFINISHED) && !file.endsWith(FolderLock.FILE))) {
                throw option.error("'" + folder
                        + "' is not empty; name another folder, or add --force to overwrite or --resume to go on");
            }
        }
        Files.deleteIfExists(folder.resolve(SUMMARY));
    }

    public static void writeSummary(Path folder, String json) throws IOException {
        Files.writeString(folder.resolve(SUMMARY), json + "\n");
    }

    /** The state to go on from; empty at the beginning. */
    public Map<String, Values> snapshot() {
        return start.entries();
    }

    public FrameStore frames() {
        return frames;
    }

    public void checkpoint(double t, Map<String, Values> snapshot) throws IOException {
        log.flush();
        frames.sync();
        Map<String, Values> entries = new LinkedHashMap<>(snapshot);
        entries.putAll(method);
        new Checkpoint(fingerprint, t, frames.count(), entries).write(folder);
    }
}
