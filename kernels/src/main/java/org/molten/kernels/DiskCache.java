package org.molten.kernels;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Files that save time but can be lost: a folder that cannot be written, or a damaged entry, is no error. An entry is a
 * checksum, the key's length, the whole key and the content, so two keys that share a file only displace each other.
 */
public final class DiskCache {
    private static final int HEAD_BYTES = 2 * Integer.BYTES;

    /** Keys share this many files, which bounds the folder's size. */
    private static final int FILES = 1 << 14;

    /** The launcher sets this when it lists the classes that compiling loads. */
    private static final boolean RENEW = Boolean.getBoolean("molten.renew");

    private DiskCache() {}

    static Path folder() {
        String own = System.getenv("MOLTEN_CACHE");
        String general = System.getenv("XDG_CACHE_HOME");
        return own != null
                ? Path.of(own)
                : general != null
                        ? Path.of(general, "molten")
                        : Path.of(System.getProperty("user.home"), ".cache", "molten");
    }

    /** The bytes stored under a key, which are computed and stored if they are not there. */
    public static byte[] get(String key, Supplier<byte[]> compute) {
        return get(folder(), key, compute);
    }

    static byte[] get(Path folder, String key, Supplier<byte[]> compute) {
        byte[] label = key.getBytes(StandardCharsets.UTF_8);
        Path file = folder.resolve("entry-" + Integer.toHexString(Math.floorMod(checksum(label, 0), FILES)));
        byte[] stored = RENEW ? null : read(file, label);
        if (stored != null) {
            return stored;
        }
        byte[] fresh = compute.get();
        ByteBuffer entry = ByteBuffer.allocate(HEAD_BYTES + label.length + fresh.length);
        entry.putInt(0).putInt(label.length).put(label).put(fresh);
        entry.putInt(0, checksum(entry.array(), Integer.BYTES));
        try {
            Path temporary = Files.createDirectories(folder).resolve("new-" + System.nanoTime());
            Files.write(temporary, entry.array(), StandardOpenOption.CREATE_NEW);
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException unwritable) {
            return fresh;
        }
        return fresh;
    }

    private static int checksum(byte[] bytes, int from) {
        CRC32 sum = new CRC32();
        sum.update(bytes, from, bytes.length - from);
        return (int) sum.getValue();
    }

    private static byte @Nullable [] read(Path file, byte[] label) {
        try (InputStream stream = new FileInputStream(file.toFile())) {
            byte[] entry = stream.readAllBytes();
            ByteBuffer head = ByteBuffer.wrap(entry);
            int content = HEAD_BYTES + label.length;
            boolean sound = entry.length >= content
                    && head.getInt() == checksum(entry, Integer.BYTES)
                    && head.getInt() == label.length
                    && Arrays.equals(entry, HEAD_BYTES, content, label, 0, label.length);
            return sound ? Arrays.copyOfRange(entry, content, entry.length) : null;
        } catch (IOException missing) {
            return null;
        }
    }
}
