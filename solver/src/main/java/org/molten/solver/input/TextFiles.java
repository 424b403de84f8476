package org.molten.solver.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.molten.discretizations.language.Position;

/** Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Windows code page. */
final class TextFiles {
    /** A smaller file is no burden, and Windows lets nobody replace one that is mapped. */
    private static final int LEAST_MAPPED = 1 << 23;

    private TextFiles() {}

    static byte[] bytes(Path file, long limit, Position blame) {
        try {
            if (Files.isDirectory(file)) {
                throw blame.error("'" + file + "' is a folder; name a file");
            }
            try (InputStream in = Files.newInputStream(file)) {
                byte[] bytes = in.readNBytes((int) limit + 1);
                if (bytes.length > limit) {
                    throw blame.error("'" + file + "' is over the limit of " + (limit >> 20)
                            + " MB; keep long data in a table's file");
                }
                return bytes;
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
        if (size < LEAST_MAPPED || size > limit) {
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
