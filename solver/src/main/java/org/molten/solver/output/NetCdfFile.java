package org.molten.solver.output;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;

/**
 * solution.nc, in NetCDF's classic format with 64-bit offsets. The time is its record dimension. The count of records is raised only once a
 * record is whole, so the file can be read at any moment.
 */
final class NetCdfFile {
    private static final int DIMENSIONS = 0x0A;
    private static final int VARIABLES = 0x0B;
    private static final int ATTRIBUTES = 0x0C;
    private static final int CHAR = 2;
    private static final int DOUBLE = 6;

    /** Where the count of records is. */
    private static final int COUNT_AT = 4;

    private final Path file;
    private final Plan plan;
    private final Grid grid;
    private final FrameStore frames;
    private final List<String> columns;
    private final long firstRecord;
    private final long recordBytes;
    private int count;

    /** Keeps the records of the frames that the store has, and writes any of them that it lacks. */
    NetCdfFile(FrameStore frames) throws IOException {
        file = frames.folder().resolve("solution.nc");
        plan = frames.plan();
        grid = plan.model().grid();
        this.frames = frames;
        columns = frames.columns();
        int headerBytes = header(0).length;
        firstRecord =
                headerBytes + (long) Double.BYTES * Arrays.stream(grid.shape()).sum();
        recordBytes = Double.BYTES * (1 + (long) columns.size() * grid.size());
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            count = (int) Math.max(0, Math.min(frames.count(), (out.length() - firstRecord) / recordBytes));
            out.write(header(headerBytes));
            for (Axis axis : grid.axes()) {
                StoredValues.write(Values.of(axis.nodes()), ByteOrder.BIG_ENDIAN, out);
            }
            out.setLength(firstRecord + count * recordBytes);
        }
        catchUp();
    }

    void catchUp() throws IOException {
        while (count < frames.count()) {
            append();
        }
    }

    private void append() throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.seek(firstRecord + count * recordBytes);
            out.writeDouble(frames.time(count));
            for (Values column : frames.inUserOrder(count)) {
                StoredValues.write(column, ByteOrder.BIG_ENDIAN, out);
            }
            out.seek(COUNT_AT);
            out.writeInt(++count);
        }
    }

    /** The data begin at {@code start}: each axis, and then the records. */
    private byte[] header(long start) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        List<String> axes = grid.geometry().axes();
        out.writeBytes("CDF\2");
        ints(out, count, DIMENSIONS, 1 + axes.size());
        text(out, "t");
        ints(out, 0);
        for (int axis = 0; axis < axes.size(); axis++) {
            text(out, axes.get(axis));
            ints(out, grid.axis(axis).size());
        }
        ints(out, ATTRIBUTES, 1);
        text(out, "title");
        ints(out, CHAR);
        text(out, plan.file().title());
        ints(out, VARIABLES, axes.size() + 1 + columns.size());
        long at = start;
        for (int axis = 0; axis < axes.size(); axis++) {
            at = variable(out, axes.get(axis), at, grid.axis(axis).size(), 1 + axis);
        }
        at = variable(out, "t", at, 1, 0);
        for (String name : columns) {
            at = variable(
                    out,
                    name,
                    at,
                    grid.size(),
                    IntStream.rangeClosed(0, axes.size()).toArray());
        }
        return bytes.toByteArray();
    }

    /** It returns where the next variable begins. */
    private static long variable(DataOutputStream out, String name, long at, int length, int... dimensions)
            throws IOException {
        long bytes = (long) Double.BYTES * length;
        text(out, name);
        ints(out, dimensions.length);
        ints(out, dimensions);
        // It has no attributes. A size beyond 32 bits is written as all ones.
        ints(out, 0, 0, DOUBLE, (int) Math.min(bytes, 0xFFFFFFFFL));
        out.writeLong(at);
        return at + bytes;
    }

    private static void ints(DataOutputStream out, int... values) throws IOException {
        for (int value : values) {
            out.writeInt(value);
        }
    }

    private static void text(DataOutputStream out, String text) throws IOException {
        byte[] bytes = Normalizer.normalize(text, Normalizer.Form.NFC).getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(Arrays.copyOf(bytes, (bytes.length + 3) / 4 * 4));
    }
}
