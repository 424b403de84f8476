package org.molten.solver.input;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;

/** An array from a NumPy file: its shape, and its real and imaginary parts with the first index running fastest. */
public record NpyArray(
        int[] shape,
        IntToDoubleFunction realParts,
        @Nullable IntToDoubleFunction imaginary) {
    static final long LARGEST_FILE = 2000L << 20;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f[48]|c8|c16|i[1248]|[ub]1)'");
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(((\\s*\\d{1,9}L?\\s*,?){0,8})\\)");

    public NpyArray(int[] shape, double[] real) {
        this(shape, k -> real[k], null);
    }

    public double[] real() {
        return IntStream.range(0, Arrays.stream(shape).reduce(1, (a, b) -> a * b))
                .mapToDouble(realParts)
                .toArray();
    }

    static boolean isNamed(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
    }

    public static NpyArray read(Path file, Position blame) {
        ByteBuffer bytes = TextFiles.content(file, LARGEST_FILE, blame).order(ByteOrder.LITTLE_ENDIAN);
        if (bytes.limit() < 12 || !text(bytes, 0, 6).equals("\u0093NUMPY")) {
            throw blame.error("'" + file + "' is not a NumPy file; write it with numpy.save");
        }
        int start = bytes.get(6) == 1 ? 10 : 12;
        int length = Math.max(
                0,
                Math.min(
                        bytes.limit() - start, start == 10 ? Short.toUnsignedInt(bytes.getShort(8)) : bytes.getInt(8)));
        String header = text(bytes, start, length);
        Matcher type = TYPE.matcher(header);
        Matcher sizes = SHAPE.matcher(header);
        if (!type.find() || !sizes.find()) {
            throw blame.error("'" + file + "' holds no plain numbers; save it as float64, float32 or complex");
        }
        int[] shape = Pattern.compile("\\d+")
                .matcher(sizes.group(1))
                .results()
                .mapToInt(size -> Integer.parseInt(size.group()))
                .toArray();
        char kind = type.group(2).charAt(0);
        int itemBytes = Integer.parseInt(type.group(2).substring(1));
        double count = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (count * itemBytes > bytes.limit() - start - length) {
            throw blame.error("'" + file + "' is cut short; save it again");
        }
        bytes.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        boolean fortran = header.matches("(?s).*'fortran_order':\\s*True.*");
        IntUnaryOperator place = index -> start + length + itemBytes * (fortran ? index : transposed(index, shape));
        int partBytes = kind == 'c' ? itemBytes / 2 : itemBytes;
        IntFunction<IntToDoubleFunction> part =
                offset -> k -> number(bytes, place.applyAsInt(k) + offset, kind, partBytes);
        return new NpyArray(shape, part.apply(0), kind == 'c' ? part.apply(partBytes) : null);
    }

    private static String text(ByteBuffer bytes, int from, int length) {
        return StandardCharsets.ISO_8859_1.decode(bytes.slice(from, length)).toString();
    }

    private static int transposed(int index, int[] shape) {
        int rest = index;
        int result = 0;
        for (int size : shape) {
            result = result * size + rest % size;
            rest /= size;
        }
        return result;
    }

    private static double number(ByteBuffer bytes, int at, char kind, int size) {
        if (kind == 'f' || kind == 'c') {
            return size == 8 ? bytes.getDouble(at) : bytes.getFloat(at);
        }
        return switch (size) {
            case 8 -> (double) bytes.getLong(at);
            case 4 -> bytes.getInt(at);
            case 2 -> bytes.getShort(at);
            default -> kind == 'i' ? bytes.get(at) : Byte.toUnsignedInt(bytes.get(at));
        };
    }
}
