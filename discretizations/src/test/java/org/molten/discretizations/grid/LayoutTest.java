package org.molten.discretizations.grid;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.molten.kernels.Batch;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.cpu.CpuBackend;

class LayoutTest {
    @Test
    void indicesAndPointsAreInverses() {
        Layout layout = Layout.of(Box.of(4, 3, 5)).withGhosts(axis -> axis);
        assertThat(layout.length()).isEqualTo(4 * 5 * 9);
        for (int index = 0; index < layout.length(); index++) {
            assertThat(layout.index(layout.point(index))).isEqualTo(index);
        }
        assertThat(layout.point(layout.fromUserOrder((2 * 3 + 1) * 5 + 4))).containsExactly(2, 1, 4);
    }

    @Test
    void aBoxWithoutAnotherIsCoveredOnce() {
        Layout layout = Layout.of(Box.of(6, 5, 4));
        Box inner = layout.box().with(0, 1, 4).with(1, 0, 3).with(2, 2, 3);
        int[] visits = new int[layout.length()];
        layout.forEach(inner, index -> visits[index]++);
        layout.box().without(inner).forEach(part -> layout.forEach(part, index -> visits[index]++));
        assertThat(visits).containsOnly(1);
    }

    /** The last axis has fewer nodes than ghosts. */
    @Test
    void aHaloWrapsPeriodicAxesAndTheirCornersAndLeavesWalls() {
        Grid grid = new Grid(
                List.of(Axis.uniform(0, 1, 5, true), Axis.uniform(0, 1, 3, false), Axis.uniform(0, 1, 2, true)));
        Layout layout = grid.layout().withGhosts(axis -> 3);
        double[] values = new double[layout.length()];
        layout.forEach(grid.box(), index -> values[index] = index);
        try (Device device = new Device(new CpuBackend(1))) {
            Buffer field = device.doubles(values.length);
            device.upload(values, field);
            Batch batch = new Batch(device);
            new Halo(grid, List.of(layout.field(field, 0)), 3, true).after(List.of(), batch);
            batch.compile().run();
            double[] filled = device.download(field);
            for (int index = 0; index < filled.length; index++) {
                int[] point = layout.point(index);
                boolean beyondWall = point[1] < 0 || point[1] > 3;
                assertThat(filled[index])
                        .isEqualTo(
                                beyondWall
                                        ? 0
                                        : layout.index(
                                                Math.floorMod(point[0], 5), point[1], Math.floorMod(point[2], 2)));
            }
        }
    }
}
