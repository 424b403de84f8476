package org.molten.solver.output;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.molten.solver.archive.Values;

/** A NumPy file that grows along its first axis. The header is rewritten after each item, so it is always readable. */
final class NpyFile {
    private static final int HEADER_BYTES = 128;

    private final Path file;
    private final boolean complex;
    private final int[] itemShape;
    private final int itemLength;

    NpyFile(Path file, boolean complex, int... itemShape) {
        this.file = file;
        this.complex = complex;
        this.itemShape = itemShape;
        itemLength = Arrays.stream(itemShape).reduce(complex ? 2 : 1, (a, b) -> a * b);
    }

    private long offset(long item) {
        return HEADER_BYTES + item * itemLength * Double.BYTES;
    }

    boolean holds(int items) throws IOException {
        return Files.exists(file) && Files.size(file) >= offset(items);
    }

    /** Writes whole items from number {@code first} on, and drops any after them. */
    void write(int first, Values values) throws IOException {
        int count = first + values.length() / itemLength;
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.seek(offset(first));
            StoredValues.write(values, ByteOrder.LITTLE_ENDIAN, out);
            out.seek(0);
            out.write(header(count));
            out.setLength(offset(count));
        }
    }

    StoredValues read(int first, int items) {
        return new StoredValues(file, offset(first), items * itemLength, ByteOrder.LITTLE_ENDIAN);
    }

    void sync() throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
    }

    private byte[] header(int count) {
        String shape = count + ","
                + Arrays.stream(itemShape).mapToObj(size -> " " + size).collect(Collectors.joining(","));
        String fields =
                "{'descr': '" + (complex ? "<c16" : "<f8") + "', 'fortran_order': False, 'shape': (" + shape + "), }";
        String text = "\u0093NUMPY\1\0" + (char) (HEADER_BYTES - 10) + "\0" + fields;
        return (text + " ".repeat(HEADER_BYTES - 1 - text.length()) + "\n").getBytes(StandardCharsets.ISO_8859_1);
    }

    /** The number of whole items in the file. */
    int items() throws IOException {
        return Files.exists(file)
                ? (int) Math.max(0, (Files.size(file) - HEADER_BYTES) / itemLength / Double.BYTES)
                : 0;
    }
}
