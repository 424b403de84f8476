package org.molten.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskCacheTest {
    private static final byte[] OLD = {1, 2, 3};
    private static final byte[] NEW = {4, 5};

    @TempDir
    Path folder;

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }

    @Test
    void anEntryIsComputedOnce() {
        DiskCache.get(folder, "key", () -> OLD);
        assertThat(DiskCache.get(folder, "key", () -> NEW)).isEqualTo(OLD);
    }

    @Test
    void anyDamagedOrMissingByteIsNoticed() throws IOException {
        DiskCache.get(folder, "key", () -> OLD);
        Path file = files().get(0);
        byte[] sound = Files.readAllBytes(file);
        for (int k = 0; k < sound.length; k++) {
            byte[] damaged = sound.clone();
            damaged[k] ^= 16;
            for (byte[] entry : List.of(damaged, Arrays.copyOf(sound, k))) {
                Files.write(file, entry);
                assertThat(DiskCache.get(folder, "key", () -> NEW)).isEqualTo(NEW);
            }
        }
    }

    @Test
    void anotherKeysEntryIsNeverTaken() throws IOException {
        DiskCache.get(folder, "key", () -> OLD);
        Path own = files().get(0);
        Files.delete(own);
        DiskCache.get(folder, "keys", () -> OLD);
        Files.move(files().get(0), own);
        assertThat(DiskCache.get(folder, "key", () -> NEW)).isEqualTo(NEW);
    }

    @Test
    void aFolderThatCannotBeMadeIsNoError() throws IOException {
        Path blocked = Files.createFile(folder.resolve("file")).resolve("cache");
        assertThat(DiskCache.get(blocked, "key", () -> NEW)).isEqualTo(NEW);
    }
}
