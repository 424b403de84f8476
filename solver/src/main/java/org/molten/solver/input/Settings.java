package org.molten.solver.input;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Spelling;
import org.molten.kernels.Digests;

/** The keys and values of a problem, with any options laid over them. Immutable; every key is a known one. */
public final class Settings {
    /** The evidence for a choice that the user has made. */
    public static final String GIVEN = "given";

    private static final long LARGEST_FILE = 1 << 20;
    private static final List<String> PLAIN = List.of("title", "equations", "seed", "event");
    private static final List<String> NAMED = List.of("let", "initial", "exact", "manufactured", "report", "units");
    private static final Map<String, List<String>> KEYS = new TreeMap<>(Map.of(
            "domain", List.of("x", "y", "z", "r", "theta", "t", "periodic", "coordinates"),
            "boundary", List.of("left", "right", "bottom", "top", "back", "front", "all"),
            "space",
                    List.of(
                            "method",
                            "order",
                            "cells",
                            "points",
                            "grid_x",
                            "grid_y",
                            "grid_z",
                            "grid_r",
                            "grid_theta",
                            "upwind",
                            "shocks",
                            "fronts",
                            "rtol"),
            "time", List.of("scheme", "rtol", "atol", "steps", "dt", "max_step", "breakpoints", "stop_when"),
            "solver", List.of("linear", "preconditioner", "tolerance", "matrix", "vendor_library"),
            "output", List.of("every", "times", "formats")));

    /** An option for the key on the left cancels what the file says for those on the right. */
    private static final Map<String, List<String>> CANCELS = Map.of(
            "time.steps", List.of("time.dt", "time.rtol", "time.atol"),
            "time.dt", List.of("time.steps", "time.rtol", "time.atol"),
            "time.rtol", List.of("time.steps", "time.dt"),
            "time.atol", List.of("time.steps", "time.dt"),
            "space.cells", List.of("space.points"),
            "space.points", List.of("space.cells"),
            "output.every", List.of("output.times"),
            "output.times", List.of("output.every"));

    private final Map<String, Setting> values;
    private final Map<String, Position> tables;
    private final Set<String> inFile;
    private final Position start;
    private final Path folder;

    private Settings(
            Map<String, Setting> values,
            Map<String, Position> tables,
            Set<String> inFile,
            Position start,
            Path folder) {
        this.inFile = inFile;
        this.values = values;
        this.tables = tables;
        this.start = start;
        this.folder = folder;
    }

    public static Settings read(Path file) {
        String text = TextFiles.read(file, LARGEST_FILE, Position.of(file.toString()));
        return parse(text, file.toString(), Objects.requireNonNullElse(file.getParent(), Path.of("")));
    }

    /** {@code source} names the text in messages, and paths in it are relative to {@code folder}. */
    public static Settings parse(String text, String source, Path folder) {
        Setting root = TomlReader.parse(text, source);
        Settings settings =
                new Settings(new LinkedHashMap<>(), new HashMap<>(), new HashSet<>(), root.position(), folder);
        root.entries().forEach((name, setting) -> {
            String table = name.toLowerCase(Locale.ROOT);
            if (KEYS.containsKey(table) || NAMED.contains(table)) {
                settings.tables.put(table, setting.position());
                setting.entries().forEach((key, entry) -> settings.add(table + "." + key, entry));
            } else {
                settings.add(name, setting);
            }
        });
        settings.inFile.addAll(settings.values.keySet());
        return settings;
    }

    private void add(String key, Setting setting) {
        if (values.put(canonical(key, setting.position()), setting) != null) {
            throw setting.error(key + " is given twice; remove one");
        }
    }

    private static String canonical(String key, Position position) {
        String[] parts = key.split("\\.", 2);
        String table = parts[0].toLowerCase(Locale.ROOT);
        if (parts.length == 1 ? PLAIN.contains(table) : NAMED.contains(table)) {
            return parts.length == 1 ? table : table + "." + parts[1];
        }
        String name = parts[parts.length - 1].toLowerCase(Locale.ROOT);
        List<String> known = parts.length == 1 ? null : KEYS.get(table);
        if (known != null && known.contains(name)) {
            return table + "." + name;
        }
        String home = PLAIN.contains(name)
                ? "above the first table"
                : KEYS.entrySet().stream()
                        .filter(entry -> entry.getValue().contains(name))
                        .map(entry -> "in [" + entry.getKey() + "], as " + entry.getKey() + "." + name)
                        .findFirst()
                        .orElse("");
        List<String> all = Stream.of(PLAIN, NAMED, KEYS.keySet())
                .flatMap(Collection::stream)
                .toList();
        throw position.error("unknown key '" + key + "'; "
                + (!home.isEmpty() && (known != null || parts.length == 1)
                        ? "it belongs " + home
                        : known != null ? Spelling.advice(name, known) : Spelling.advice(table, all)));
    }

    /** These settings with one replaced. The value is written as in TOML, or as plain text. */
    public Settings with(String key, String value, String source) {
        return with(TomlReader.option(key, value, Position.of(source)));
    }

    public Settings with(Setting setting) {
        String key = canonical(setting.key(), setting.position());
        Map<String, Setting> changed = new LinkedHashMap<>(values);
        for (String cancelled : CANCELS.getOrDefault(key, List.of())) {
            Setting old = changed.get(cancelled);
            if (old != null && old.position().line() > 0) {
                changed.remove(cancelled);
            }
        }
        changed.put(key, setting);
        return new Settings(changed, tables, inFile, start, folder);
    }

    /** These settings with one more event. Each assignment is a name, '=' and an expression. */
    public Settings withEvent(String when, List<String> assignments) {
        Position place = Position.of("event");
        Map<String, Setting> set = new LinkedHashMap<>();
        for (String assignment : assignments) {
            String[] sides = assignment.split("=", 2);
            if (sides.length < 2) {
                throw place.error("'" + assignment + "' is no assignment; write it as in on = 0");
            }
            set.put(sides[0].strip(), new Setting("event.set", sides[1], place));
        }
        Setting event = new Setting(
                "event",
                Map.of("when", new Setting("event.when", when, place), "set", new Setting("event.set", set, place)),
                place);
        return with(new Setting(
                "event",
                Stream.concat(find("event").stream().flatMap(list -> list.items().stream()), Stream.of(event))
                        .toList(),
                place));
    }

    Optional<Setting> find(String key) {
        return Optional.ofNullable(values.get(key));
    }

    /** Whether a key is given, as other than "auto". */
    public boolean has(String key) {
        return find(key).filter(given -> !given.isAuto()).isPresent();
    }

    public boolean isList(String key) {
        return find(key).filter(given -> given.value() instanceof List).isPresent();
    }

    /** Where a key is given, or else its table. */
    public Position place(String key) {
        return find(key).map(Setting::position).orElse(positionOf(key.split("\\.", 2)[0]));
    }

    Setting require(String key, String example) {
        return find(key)
                .orElseThrow(() -> positionOf(key.split("\\.", 2)[0]).error(key + " is missing; add " + example));
    }

    /** The entries of one table, by name. */
    Map<String, Setting> table(String table) {
        Map<String, Setting> entries = new LinkedHashMap<>();
        values.forEach((key, setting) -> {
            if (key.startsWith(table + ".")) {
                entries.put(key.substring(table.length() + 1), setting);
            }
        });
        return entries;
    }

    /** The place of the first value with a text that has a pattern in it, or else the start. */
    Position where(String pattern) {
        return values.values().stream()
                .flatMap(setting -> setting.items().stream())
                .filter(item -> texts(item).anyMatch(Pattern.compile(pattern).asPredicate()))
                .map(Setting::position)
                .findFirst()
                .orElse(start);
    }

    boolean wasInFile(String key) {
        return inFile.contains(key);
    }

    /** Every text that could be an expression. */
    public List<String> texts() {
        return values.values().stream()
                .filter(setting -> !setting.key().equalsIgnoreCase("title"))
                .flatMap(Settings::texts)
                .toList();
    }

    private static Stream<String> texts(Setting setting) {
        return setting.value() instanceof String text
                ? Stream.of(text)
                : setting.isTable()
                        ? setting.entries().values().stream().flatMap(Settings::texts)
                        : setting.value() instanceof List
                                ? setting.items().stream().flatMap(Settings::texts)
                                : Stream.of();
    }

    Position positionOf(String table) {
        return tables.getOrDefault(table, start);
    }

    /** A path in the file is relative to the file; one in an option, to the working folder if it exists there. */
    Path path(Setting setting) {
        try {
            Path path = Path.of(setting.string());
            return setting.position().line() == 0 && Files.exists(path) ? path : folder.resolve(path);
        } catch (InvalidPathException e) {
            throw setting.error("this is not a path: " + e.getReason());
        }
    }

    /** The entries of {@code { file = "…", … }}, which may have only the given keys. */
    static Map<String, Setting> fileEntries(Setting setting, List<String> known) {
        Map<String, Setting> entries = new HashMap<>();
        setting.entries().forEach((name, entry) -> {
            if (!known.contains(name.toLowerCase(Locale.ROOT))) {
                throw entry.error("unknown key '" + name + "'; " + Spelling.advice(name, known));
            }
            entries.put(name.toLowerCase(Locale.ROOT), entry);
        });
        if (!entries.containsKey("file")) {
            throw setting.expected("a number, an expression, or { file = \"name\" }");
        }
        return entries;
    }

    /** A digest of what decides the solution, with the contents of the files that are named. A resumed run may change the rest. */
    public String fingerprint(double startTime, int[] nodes) {
        return fingerprint(
                startTime,
                nodes,
                "title|units\\..*|domain\\.t|output\\..*|time\\.(steps|dt|rtol|atol|max_step|stop_when)");
    }

    /** The same with nothing left out. */
    public String fingerprintOfAll() {
        return fingerprint(0, new int[0], "");
    }

    private String fingerprint(double startTime, int[] nodes, String leftOut) {
        StringBuilder text = new StringBuilder().append(startTime).append(' ');
        new TreeMap<>(values).forEach((key, setting) -> {
            if (!key.matches(leftOut)) {
                text.append(key).append('=').append(content(setting)).append('\n');
                // An automatic grid depends on the final time.
                text.append(key.matches("space\\.(cells|points)") && setting.isAuto() ? Arrays.toString(nodes) : "");
            }
        });
        return Digests.sha256(text.toString().getBytes(StandardCharsets.UTF_8));
    }

    private String content(Setting setting) {
        if (setting.isTable() || setting.value() instanceof List) {
            Collection<Setting> parts = setting.isTable() ? new TreeMap<>(setting.entries()).values() : setting.items();
            return parts.stream().map(this::content).collect(Collectors.joining(",", "[", "]"));
        }
        if (setting.key().matches("(?i).*\\..*\\.file|time\\.scheme") && Files.isRegularFile(path(setting))) {
            return Digests.sha256(TextFiles.content(path(setting), NpyArray.LARGEST_FILE, setting.position()));
        }
        // Numbers are written by their bits, since Java versions print some of them differently.
        return setting.value() instanceof Double number
                ? Double.toHexString(number)
                : setting.value().toString().replaceAll("\\s+", "");
    }
}
