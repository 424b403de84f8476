package org.molten.kernels;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Loads the native halves of JCuda and JOCL safely. Left alone, they unpack into the shared temporary folder under fixed names, and
 * load whatever is there already. Here they unpack afresh from their jars, into a new folder that only this user can open.
 */
public final class NativeLibraries {
    private static final String TEMPORARY = "java.io.tmpdir";
    private static final String PREFIX = "molten-native-";

    /** A class that has failed once gives no cause the second time. */
    private static final Map<Class<?>, Optional<LinkageError>> OUTCOMES = new HashMap<>();

    private NativeLibraries() {}

    /** Initialises a class that loads a native library. Throws a {@link LinkageError} if the system cannot load that. */
    public static synchronized void load(Class<?> binding) {
        Optional<LinkageError> failure = OUTCOMES.computeIfAbsent(binding, NativeLibraries::attempt);
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    private static Optional<LinkageError> attempt(Class<?> binding) {
        String shared = System.getProperty(TEMPORARY);
        Path folder = newFolder(Path.of(shared));
        // Both bindings read this property as they unpack. Java's own temporary files keep the value that it had at the
        // start.
        System.setProperty(TEMPORARY, folder.toString());
        try {
            Class.forName(binding.getName(), true, binding.getClassLoader());
            return Optional.empty();
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        } catch (LinkageError e) {
            return Optional.of(e);
        } finally {
            System.setProperty(TEMPORARY, shared);
            remove(folder);
        }
    }

    /** The user's cache comes first, since a temporary folder may forbid executable files. */
    private static Path newFolder(Path shared) {
        try {
            Path cache = Files.createDirectories(DiskCache.folder());
            if (isPrivate(cache)) {
                return Files.createTempDirectory(cache, PREFIX);
            }
        } catch (IOException | UnsupportedOperationException unusable) {
            return inShared(shared);
        }
        return inShared(shared);
    }

    private static Path inShared(Path shared) {
        try {
            return Files.createTempDirectory(shared, PREFIX);
        } catch (IOException e) {
            throw new DeviceException("its native library cannot be unpacked into " + shared
                    + "; set MOLTEN_CACHE to a folder of your own");
        }
    }

    /** Whoever else can write to a folder could replace what is in it. */
    private static boolean isPrivate(Path folder) throws IOException {
        PosixFileAttributes attributes = Files.readAttributes(folder, PosixFileAttributes.class);
        return attributes.owner().getName().equals(System.getProperty("user.name"))
                && Collections.disjoint(
                        attributes.permissions(),
                        Set.of(PosixFilePermission.GROUP_WRITE, PosixFilePermission.OTHERS_WRITE));
    }

    /** A loaded library needs its file no more, except on Windows, which refuses to delete it. */
    private static void remove(Path folder) {
        for (File file : requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
            if (!file.delete()) {
                file.deleteOnExit();
            }
        }
        if (!folder.toFile().delete()) {
            folder.toFile().deleteOnExit();
        }
    }
}
