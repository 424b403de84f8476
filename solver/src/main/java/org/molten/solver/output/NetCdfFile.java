package org.molten.solver.output;

import java.io.ByteArrayOutputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.Grid;
import org.molten.solver.archive.Values;
import org.molten.solver.plan.Plan;

/**
 * solution.nc, in NetCDF's classic format with 64-bit offsets (CDF-2), or with 64-bit sizes too (CDF-5) where a frame of one unknown is beyond that. The time is its record dimension. The count of records is raised only once a
 * record is whole, so the file can be read at any moment.
 */
final class NetCdfFile {
    private static final int DIMENSIONS = 0x0A;
    private static final int VARIABLES = 0x0B;
    private static final int ATTRIBUTES = 0x0C;
    private static final int CHAR = 2;
    private static final int DOUBLE = 6;

    /** CDF-2 gives a variable's size in 32 bits. */
    private static final long LARGEST_NARROW = (1L << 32) - 4;

    /** Where the count of records is. */
    private static final int COUNT_AT = 4;

    private final Path file;
    private final Plan plan;
    private final Grid grid;
    private final FrameStore frames;
    private final List<String> columns;
    private final long firstRecord;
    private final long recordBytes;
    private final boolean wide;
    private int count;

    /** Keeps the records of the frames that the store has, and writes any of them that it lacks. */
    NetCdfFile(FrameStore frames) throws IOException {
        this(frames, LARGEST_NARROW);
    }

    NetCdfFile(FrameStore frames, long largestNarrow) throws IOException {
        file = frames.folder().resolve("solution.nc");
        plan = frames.plan();
        grid = plan.model().grid();
        this.frames = frames;
        columns = frames.columns();
        wide = (long) Double.BYTES * grid.size() > largestNarrow;
        int headerBytes = header(0).length;
        firstRecord =
                headerBytes + (long) Double.BYTES * Arrays.stream(grid.shape()).sum();
        recordBytes = Double.BYTES * (1 + (long) columns.size() * grid.size());
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            // Another title or unit moves the records, so they are then written again.
            byte[] old = new byte[(int) Math.min(headerBytes, out.length())];
            out.readFully(old);
            int from = COUNT_AT + (wide ? Long.BYTES : Integer.BYTES);
            boolean alike = old.length == headerBytes
                    && Arrays.equals(old, from, headerBytes, header(headerBytes), from, headerBytes);
            out.seek(0);
            count = !alike
                    ? 0
                    : (int) Math.max(0, Math.min(frames.count(), (out.length() - firstRecord) / recordBytes));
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
            sizes(out, ++count);
        }
    }

    /** The data begin at {@code start}: each axis, and then the records. */
    private byte[] header(long start) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        List<String> axes = grid.geometry().axes();
        out.writeBytes(wide ? "CDF\5" : "CDF\2");
        sizes(out, count);
        out.writeInt(DIMENSIONS);
        sizes(out, 1 + axes.size());
        text(out, "t");
        sizes(out, 0);
        for (int axis = 0; axis < axes.size(); axis++) {
            text(out, axes.get(axis));
            sizes(out, grid.axis(axis).size());
        }
        attribute(out, "title", plan.file().title());
        out.writeInt(VARIABLES);
        sizes(out, axes.size() + 1 + columns.size());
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
    private long variable(DataOutputStream out, String name, long at, int length, int... dimensions)
            throws IOException {
        long bytes = (long) Double.BYTES * length;
        text(out, name);
        sizes(out, dimensions.length);
        sizes(out, Arrays.stream(dimensions).asLongStream().toArray());
        Map<String, String> units = plan.file().units();
        attribute(
                out,
                "units",
                units.getOrDefault(
                        name,
                        plan.model().unknowns().complex()
                                ? units.getOrDefault(name.replaceFirst("[._][a-z]+$", ""), "")
                                : ""));
        out.writeInt(DOUBLE);
        sizes(out, bytes);
        out.writeLong(at);
        return at + bytes;
    }

    /** A list of one attribute. An empty unit is left out. */
    private void attribute(DataOutputStream out, String name, String value) throws IOException {
        boolean absent = value.isEmpty() && name.equals("units");
        out.writeInt(absent ? 0 : ATTRIBUTES);
        sizes(out, absent ? 0 : 1);
        if (!absent) {
            text(out, name);
            out.writeInt(CHAR);
            text(out, value);
        }
    }

    private void sizes(DataOutput out, long... values) throws IOException {
        for (long value : values) {
            if (wide) {
                out.writeLong(value);
            } else {
                out.writeInt((int) value);
            }
        }
    }

    private void text(DataOutputStream out, String text) throws IOException {
        byte[] bytes = Normalizer.normalize(text, Normalizer.Form.NFC).getBytes(StandardCharsets.UTF_8);
        sizes(out, bytes.length);
        out.write(Arrays.copyOf(bytes, (bytes.length + 3) / 4 * 4));
    }
}
