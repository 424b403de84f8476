package org.molten.solver.output;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/** A NumPy file that grows along its first axis. The header is rewritten after each item, so it is always readable. */
final class NpyWriter {
    private static final int HEADER_BYTES = 128;
    private static final int CHUNK_BYTES = 1 << 16;

    private final Path file;
    private final boolean complex;
    private final int[] itemShape;
    private long count;
    private long length = HEADER_BYTES;

    NpyWriter(Path file, boolean complex, int... itemShape) {
        this.file = file;
        this.complex = complex;
        this.itemShape = itemShape;
    }

    /** Appends {@code items} items, whose doubles in all are {@code value(0 … numbers - 1)}. */
    void append(int items, int numbers, IntToDoubleFunction value) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.setLength(length);
            out.seek(length);
            ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES).order(ByteOrder.LITTLE_ENDIAN);
            for (int k = 0; k < numbers; k++) {
                chunk.putDouble(value.applyAsDouble(k));
                if (!chunk.hasRemaining() || k == numbers - 1) {
                    out.write(chunk.array(), 0, chunk.position());
                    chunk.clear();
                }
            }
            length = out.getFilePointer();
            count += items;
            out.seek(0);
            out.write(header());
        }
    }

    private byte[] header() {
        String shape = count + "," + Arrays.stream(itemShape).mapToObj(size -> " " + size).collect(Collectors.joining(","));
        String fields = "{'descr': '" + (complex ? "<c16" : "<f8") + "', 'fortran_order': False, 'shape': (" + shape + "), }";
        String text = "\u0093NUMPY\1\0" + (char) (HEADER_BYTES - 10) + "\0" + fields;
        return (text + " ".repeat(HEADER_BYTES - 1 - text.length()) + "\n").getBytes(StandardCharsets.ISO_8859_1);
    }
}
