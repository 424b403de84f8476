package org.molten.solver.output;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.molten.discretizations.language.Position;

/** Keeps a second run out of a folder. The system holds the lock for the process, so a run that is killed leaves none behind. */
public final class FolderLock implements AutoCloseable {
    static final String FILE = ".lock";

    private final Path file;
    private final FileChannel channel;

    /** Creates the folder if it is missing. */
    public FolderLock(Path folder) throws IOException {
        Position option = Position.of("--out");
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw option.error("'" + folder + "' is a file; name a folder");
        }
        file = Files.createDirectories(folder).resolve(FILE);
        channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (isTaken()) {
            channel.close();
            throw option.error("another run is writing into '" + folder + "'; wait for it, or name another folder");
        }
    }

    /** If the file has just been deleted, its lock keeps nobody out. */
    private boolean isTaken() {
        try {
            return channel.tryLock() == null || !Files.exists(file);
        } catch (OverlappingFileLockException inThisProcess) {
            return true;
        } catch (IOException noLocksOnThisFileSystem) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            Files.deleteIfExists(file);
        }
    }
}
