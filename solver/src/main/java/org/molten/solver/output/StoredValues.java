package org.molten.solver.output;

import java.io.DataOutput;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.molten.solver.archive.Values;

/** Doubles in a file, from a byte offset on. */
record StoredValues(Path file, long offset, int length, ByteOrder order) implements Values {
    static void write(Values values, ByteOrder order, DataOutput out) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Math.min(PIECE, values.length()) * Double.BYTES)
                .order(order);
        values.read((piece, from, count) -> {
            bytes.asDoubleBuffer().put(piece, 0, count);
            out.write(bytes.array(), 0, count * Double.BYTES);
        });
    }

    @Override
    public void copy(int from, int count, double[] piece) {
        // Bytes are read a little at a time, so that they die young.
        ByteBuffer bytes =
                ByteBuffer.allocate(Math.min(count, PIECE / 8) * Double.BYTES).order(order);
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            in.seek(offset + (long) from * Double.BYTES);
            for (int done = 0; done < count; done += PIECE / 8) {
                int next = Math.min(count - done, PIECE / 8);
                in.readFully(bytes.array(), 0, next * Double.BYTES);
                bytes.asDoubleBuffer().get(piece, done, next);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
