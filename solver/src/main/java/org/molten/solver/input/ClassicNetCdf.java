package org.molten.solver.input;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.molten.discretizations.language.InputException;

/** Reads NetCDF's classic formats, CDF-1, CDF-2 and CDF-5, after Unidata's file format specification. */
final class ClassicNetCdf {
    /** By type, from 1: byte, char, short, int, float, double, and then unsigned byte, short and int, long and unsigned long. */
    private static final int[] BYTES = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};

    private static final int CHAR = 2;

    private record Stored(String name, int[] dimensions, Map<String, Double> attributes, int type, long begin) {}

    private final DataFile file;
    private final ByteBuffer bytes;
    private final int version;
    private final List<String> names = new ArrayList<>();

    /** 0 stands for the record dimension. */
    private final List<Integer> lengths = new ArrayList<>();

    private ClassicNetCdf(DataFile file) {
        this.file = file;
        bytes = TextFiles.content(
                file.path,
                file.path.toString().endsWith(".gz") ? DataFile.LARGEST : NpyArray.LARGEST_FILE,
                file.position());
        version = bytes.getInt() & 0xFF;
    }

    static List<Variable> variables(DataFile file) {
        try {
            return new ClassicNetCdf(file).variables();
        } catch (BufferUnderflowException | IndexOutOfBoundsException | ArithmeticException e) {
            throw damaged(file);
        }
    }

    private static InputException damaged(DataFile file) {
        return file.error("is a NetCDF file that is damaged or cut short; save it again");
    }

    private List<Variable> variables() {
        int records = count();
        each(() -> {
            names.add(name());
            lengths.add(count());
        });
        attributes();
        List<Stored> all = new ArrayList<>();
        each(() -> {
            String name = name();
            int[] dimensions = IntStream.generate(this::count).limit(count()).toArray();
            Map<String, Double> attributes = attributes();
            int type = bytes.getInt();
            // The stated size is skipped, since it overflows for large variables.
            wide(version == 5);
            all.add(new Stored(name, dimensions, attributes, type, wide(version > 1)));
        });
        long[] slabs = all.stream()
                .filter(this::isRecord)
                .mapToLong(each -> (long) slab(each) * BYTES[each.type])
                .toArray();
        long recordBytes = slabs.length == 1
                ? slabs[0]
                : Arrays.stream(slabs).map(ClassicNetCdf::padded).sum();
        return all.stream()
                .filter(each -> each.type != CHAR)
                .map(each -> variable(each, records, recordBytes))
                .toList();
    }

    private Variable variable(Stored stored, int records, long recordBytes) {
        long slab = slab(stored);
        long end = Math.addExact(
                stored.begin + slab * BYTES[stored.type],
                isRecord(stored) ? Math.multiplyExact(records - 1L, recordBytes) : 0);
        if (stored.begin < 0
                || stored.type == 0
                || end > bytes.limit()
                || Arrays.stream(stored.dimensions).skip(1).anyMatch(d -> lengths.get(d) == 0)) {
            throw damaged(file);
        }
        return new Variable(
                stored.name,
                Arrays.stream(stored.dimensions).mapToObj(names::get).toList(),
                Arrays.stream(stored.dimensions)
                        .map(d -> lengths.get(d) == 0 ? records : lengths.get(d))
                        .toArray(),
                stored.attributes,
                () -> k -> number(
                        stored.type, (int) (stored.begin + k / slab * recordBytes + k % slab * BYTES[stored.type])));
    }

    private boolean isRecord(Stored stored) {
        return stored.dimensions.length > 0 && lengths.get(stored.dimensions[0]) == 0;
    }

    /** The number of values in one record, or in all if there are no records. */
    private int slab(Stored stored) {
        return Arrays.stream(stored.dimensions)
                .map(d -> Math.max(1, lengths.get(d)))
                .reduce(1, Math::multiplyExact);
    }

    private Map<String, Double> attributes() {
        Map<String, Double> attributes = new HashMap<>();
        each(() -> {
            String name = name();
            int type = bytes.getInt();
            int count = count();
            int at = skip((long) count * BYTES[type]);
            if (type != CHAR && count > 0) {
                attributes.put(name, number(type, at));
            }
        });
        return attributes;
    }

    /** A list has a tag, a count and its items. */
    private void each(Runnable item) {
        bytes.getInt();
        for (int left = count(); left > 0; left--) {
            item.run();
        }
    }

    private String name() {
        int length = count();
        return StandardCharsets.UTF_8.decode(bytes.slice(skip(length), length)).toString();
    }

    private int skip(long length) {
        int at = bytes.position();
        if (padded(length) > bytes.remaining()) {
            throw damaged(file);
        }
        bytes.position(at + (int) padded(length));
        return at;
    }

    private static long padded(long length) {
        return (length + 3) / 4 * 4;
    }

    private long wide(boolean twoWords) {
        return twoWords ? bytes.getLong() : bytes.getInt();
    }

    private int count() {
        long count = wide(version == 5);
        if (count < 0 || count > bytes.limit()) {
            throw damaged(file);
        }
        return (int) count;
    }

    private double number(int type, int at) {
        return switch (type) {
            case 1 -> bytes.get(at);
            case 3 -> bytes.getShort(at);
            case 4 -> bytes.getInt(at);
            case 5 -> bytes.getFloat(at);
            case 6 -> bytes.getDouble(at);
            case 7 -> Byte.toUnsignedInt(bytes.get(at));
            case 8 -> Short.toUnsignedInt(bytes.getShort(at));
            case 9 -> (double) Integer.toUnsignedLong(bytes.getInt(at));
            default -> (double) bytes.getLong(at);
        };
    }
}
