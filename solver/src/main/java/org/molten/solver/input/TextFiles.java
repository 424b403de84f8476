package org.molten.solver.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.molten.discretizations.language.Position;

/** Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Windows code page. */
final class TextFiles {
    /** A smaller file is no burden, and Windows lets nobody replace one that is mapped. */
    private static final int LEAST_MAPPED = 1 << 23;

    private TextFiles() {}

    static byte[] bytes(Path file, long limit, Position blame) {
        byte[] bytes = head(file, (int) limit + 1, blame);
        if (bytes.length > limit) {
            throw blame.error(
                    "'" + file + "' is over the limit of " + (limit >> 20) + " MB; keep long data in a table's file");
        }
        return bytes;
    }

    /** The first bytes of a file, or of what it unpacks to if gzip has packed it. */
    static byte[] head(Path file, int count, Position blame) {
        if (Files.isDirectory(file)) {
            throw blame.error("'" + file + "' is a folder; name a file");
        }
        try (PushbackInputStream in = new PushbackInputStream(Files.newInputStream(file), 2)) {
            byte[] magic = in.readNBytes(2);
            in.unread(magic);
            boolean packed = Arrays.equals(magic, new byte[] {0x1F, (byte) 0x8B});
            try (InputStream content = packed ? new GZIPInputStream(in) : in) {
                return content.readNBytes(count);
            }
        } catch (NoSuchFileException e) {
            throw blame.error("there is no file '" + file + "'; check the name");
        } catch (IOException e) {
            throw blame.error("cannot read '" + file + "': " + e);
        }
    }

    /** A large file is mapped and not read, since a rank may want only a small part of it. */
    static ByteBuffer content(Path file, long limit, Position blame) {
        long size = file.toFile().length();
        if (size < LEAST_MAPPED || size > limit || file.toString().endsWith(".gz")) {
            return ByteBuffer.wrap(bytes(file, limit, blame));
        }
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, size);
        } catch (IOException e) {
            throw blame.error("cannot read '" + file + "': " + e);
        }
    }

    static String read(Path file, long limit, Position blame) {
        return decode(bytes(file, limit, blame))
                .replace("\uFEFF", "")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    private static String decode(byte[] bytes) {
        if (bytes.length >= 2
                && ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) || (bytes[0] != 0 && bytes[1] == 0))) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        if (bytes.length >= 2
                && ((bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) || (bytes[0] == 0 && bytes[1] != 0))) {
            return new String(bytes, StandardCharsets.UTF_16BE);
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
