package org.molten.kernels;

import java.util.List;
import java.util.stream.Stream;

/** The points (i, j) with {@code i0 <= i < i1} and {@code j0 <= j < j1}. */
public record Box(int i0, int i1, int j0, int j1) {
    public static Box line(int length) {
        return of(length, 1);
    }

    public static Box of(int width, int height) {
        return new Box(0, width, 0, height);
    }

    public int width() {
        return Math.max(0, i1 - i0);
    }

    public int height() {
        return Math.max(0, j1 - j0);
    }

    public long size() {
        return (long) width() * height();
    }

    /** What is left of this box without {@code inner}, as up to four strips. */
    public List<Box> without(Box inner) {
        if (inner.size() == 0) {
            return List.of(this);
        }
        return Stream.of(
                        new Box(i0, i1, j0, inner.j0),
                        new Box(i0, i1, inner.j1, j1),
                        new Box(i0, inner.i0, inner.j0, inner.j1),
                        new Box(inner.i1, i1, inner.j0, inner.j1))
                .filter(strip -> strip.size() > 0)
                .toList();
    }
}
