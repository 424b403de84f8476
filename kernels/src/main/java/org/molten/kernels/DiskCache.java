package org.molten.kernels;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Files that save time but can be lost: a folder that cannot be written, or a damaged entry, is no error. */
public final class DiskCache {
    private static final int DIGEST_BYTES = 32;

    private DiskCache() {}

    private static Path folder() {
        String own = System.getenv("MOLTEN_CACHE");
        String general = System.getenv("XDG_CACHE_HOME");
        return own != null
                ? Path.of(own)
                : general != null
                        ? Path.of(general, "molten")
                        : Path.of(System.getProperty("user.home"), ".cache", "molten");
    }

    public static byte[] sha256(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The bytes stored under a key, which are computed and stored if they are not there. */
    public static byte[] get(String key, Supplier<byte[]> compute) {
        Path file = folder().resolve(HexFormat.of().formatHex(sha256(key.getBytes(StandardCharsets.UTF_8))));
        byte[] stored = read(file);
        if (stored != null) {
            return stored;
        }
        byte[] fresh = compute.get();
        try {
            Path temporary = Files.createTempFile(Files.createDirectories(folder()), "new", "");
            Files.write(
                    temporary,
                    ByteBuffer.allocate(DIGEST_BYTES + fresh.length)
                            .put(sha256(fresh))
                            .put(fresh)
                            .array());
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException unwritable) {
            return fresh;
        }
        return fresh;
    }

    private static byte @Nullable [] read(Path file) {
        try {
            byte[] entry = Files.readAllBytes(file);
            byte[] content = Arrays.copyOfRange(entry, Math.min(DIGEST_BYTES, entry.length), entry.length);
            return Arrays.equals(sha256(content), Arrays.copyOf(entry, DIGEST_BYTES)) ? content : null;
        } catch (IOException missing) {
            return null;
        }
    }
}
