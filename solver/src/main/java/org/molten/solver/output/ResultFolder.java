package org.molten.solver.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.molten.discretizations.language.Position;

/** The folder that a run writes to. */
public final class ResultFolder {
    private ResultFolder() {}

    /** Creates the folder. One that has files is refused unless {@code force}, which removes only earlier results. */
    public static void prepare(Path folder, boolean force) throws IOException {
        Position option = Position.of("--out");
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw option.error("'" + folder + "' is a file; name a folder");
        }
        Files.createDirectories(folder);
        try (Stream<Path> files = Files.list(folder)) {
            if (!force && files.findAny().isPresent()) {
                throw option.error("'" + folder + "' is not empty; name another folder, or add --force to overwrite");
            }
        }
        Files.deleteIfExists(folder.resolve("summary.json"));
    }

    /** The file for an unknown. Where letter case is ignored, T.npy would be t.npy, so it becomes T_.npy. */
    static Path freshFile(Path folder, String name, String extension) throws IOException {
        Path file = folder.resolve(name + extension);
        if (Files.exists(file) && !file.toRealPath().endsWith(name + extension)) {
            return freshFile(folder, name + "_", extension);
        }
        Files.write(file, new byte[0]);
        return file;
    }
}
