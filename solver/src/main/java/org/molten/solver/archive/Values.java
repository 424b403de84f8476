package org.molten.solver.archive;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** An array of doubles that is read piece by piece, so that no copy of a whole grid is needed. */
public interface Values {
    /** Pieces of this length are small beside a large grid, and long enough to be copied at full speed. */
    int PIECE = 1 << 16;

    /** Takes the first {@code count} entries of {@code piece}, which start at index {@code from} of the whole. */
    interface Reader<E extends Exception> {
        void accept(double[] piece, int from, int count) throws E;
    }

    int length();

    /** Copies {@code count} entries, from index {@code from} on, to the start of {@code piece}. */
    void copy(int from, int count, double[] piece);

    default <E extends Exception> void read(Reader<E> reader) throws E {
        double[] piece = new double[Math.min(PIECE, length())];
        for (int from = 0; from < length(); from += piece.length) {
            int count = Math.min(piece.length, length() - from);
            copy(from, count, piece);
            reader.accept(piece, from, count);
        }
    }

    default double[] toArray() {
        double[] all = new double[length()];
        copy(0, all.length, all);
        return all;
    }

    /** Every {@code step}th entry, from number {@code first} on. */
    default Values every(int step, int first) {
        Values all = this;
        return step == 1
                ? all
                : of(length() / step, (piece, from, count) -> {
                    double[] wide = new double[step * count];
                    all.copy(step * from, wide.length, wide);
                    for (int k = 0; k < count; k++) {
                        piece[k] = wide[step * k + first];
                    }
                });
    }

    static Values of(double[] array) {
        return of(array.length, index -> array[index]);
    }

    static Values of(int length, IntToDoubleFunction entries) {
        return of(length, (piece, from, count) -> {
            for (int k = 0; k < count; k++) {
                piece[k] = entries.applyAsDouble(from + k);
            }
        });
    }

    /** {@code writer} fills each piece that is asked for. */
    static Values of(int length, Reader<RuntimeException> writer) {
        return new Values() {
            @Override
            public int length() {
                return length;
            }

            @Override
            public void copy(int from, int count, double[] piece) {
                writer.accept(piece, from, count);
            }
        };
    }

    /** A text, with one entry for each of its UTF-16 units. */
    static Values of(String text) {
        return of(text.length(), text::charAt);
    }

    default String text() {
        return new String(Arrays.stream(toArray()).mapToInt(unit -> (int) unit).toArray(), 0, length());
    }
}
