package org.molten.solver.archive;

import java.util.Map;
import org.molten.discretizations.grid.Grid;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Ranks;

/**
 * Saves or restores the state of a run by name, through the same calls. Restoring leaves whatever has no entry as it
 * is, so entries may come and go between releases. A saved buffer is not copied until its entry is read. An array's entry
 * is that of the whole grid. Each rank saves its own share of it, for {@link FirstRank} to put together, and restores its own block.
 */
public final class Archive {
    private final Device device;
    private final Grid grid;
    private final Map<String, Values> entries;
    private final boolean restoring;
    private final boolean local;

    /** Entries that are {@code local} never leave their rank, so each keeps all the numbers. */
    public Archive(Device device, Grid grid, Map<String, Values> entries, boolean restoring, boolean local) {
        this.local = local;
        this.grid = grid;
        this.device = device;
        this.entries = entries;
        this.restoring = restoring;
    }

    public boolean isRestoring() {
        return restoring;
    }

    public double number(String name, double value) {
        double[] box = {value};
        numbers(name, box);
        return box[0];
    }

    public long count(String name, long value) {
        return (long) number(name, (double) value);
    }

    public boolean flag(String name, boolean value) {
        return number(name, value ? 1 : 0) != 0;
    }

    public void numbers(String name, double[] values) {
        if (!restoring) {
            entries.put(
                    name,
                    local || grid.ranks().isFirst()
                            ? Values.of(values.clone())
                            : Values.of(values.length, k -> Ranks.NOTHING));
        } else if (entries.containsKey(name)) {
            entries.get(name).copy(0, values.length, values);
        }
    }

    public void array(String name, Buffer buffer) {
        if (!restoring) {
            entries.put(
                    name,
                    Blocks.share(
                            grid,
                            Values.of(
                                    buffer.length(),
                                    (piece, from, count) -> device.download(buffer, from, count, piece))));
        } else if (entries.containsKey(name)) {
            Blocks.read(grid, entries.get(name), (piece, from, count) -> device.upload(piece, count, buffer, from));
        }
    }
}
