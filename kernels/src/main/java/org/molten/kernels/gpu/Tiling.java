package org.molten.kernels.gpu;

import org.molten.kernels.Box;

/** How work groups cover a box. A row takes 2^rowBits threads of a group, so that one covers several rows of a narrow box. */
record Tiling(int rowBits, int across, int down) {
    static Tiling of(Box box) {
        int width = box.size(0);
        int rowBits = Math.min(GpuSource.GROUP_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(width - 1));
        return new Tiling(
                rowBits, groups(width, GpuSource.GROUP_SIZE), groups(box.rows(), GpuSource.GROUP_SIZE >> rowBits));
    }

    static int groups(int items, int each) {
        return (items + each - 1) / each;
    }
}
