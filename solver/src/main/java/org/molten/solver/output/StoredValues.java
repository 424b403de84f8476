package org.molten.solver.output;

import java.io.DataOutput;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;
import org.molten.solver.archive.Values;

/** Doubles in a file, from a byte offset on. */
record StoredValues(Path file, long offset, int length, ByteOrder order) implements Values {
    /** One mapping holds this many values. Fewer than the second are simply read, since a process may have only so many mappings. */
    private static final int MAPPED_AT_ONCE = 1 << 27;

    private static final int LEAST_MAPPED = 1 << 18;

    /** The value at any index. Many are mapped, so that they take no memory of the process's own. */
    IntToDoubleFunction inAnyOrder() {
        if (length < LEAST_MAPPED) {
            double[] all = toArray();
            return index -> all[index];
        }
        DoubleBuffer[] maps = new DoubleBuffer[(length - 1) / MAPPED_AT_ONCE + 1];
        try (FileChannel channel = FileChannel.open(file)) {
            for (int k = 0; k < maps.length; k++) {
                long first = (long) k * MAPPED_AT_ONCE;
                maps[k] = channel.map(
                                FileChannel.MapMode.READ_ONLY,
                                offset + first * Double.BYTES,
                                Math.min(MAPPED_AT_ONCE, length - first) * Double.BYTES)
                        .order(order)
                        .asDoubleBuffer();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return index -> maps[index / MAPPED_AT_ONCE].get(index % MAPPED_AT_ONCE);
    }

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
