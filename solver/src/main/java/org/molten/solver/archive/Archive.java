package org.molten.solver.archive;

import java.util.Map;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;

/**
 * Saves or restores the state of a run by name, through the same calls. Restoring leaves whatever has no entry as it
 * is, so entries may come and go between releases. A saved buffer is not copied until its entry is read.
 */
public final class Archive {
    private record OnDevice(Device device, Buffer buffer) implements Values {
        @Override
        public int length() {
            return buffer.length();
        }

        @Override
        public void copy(int from, int count, double[] piece) {
            device.download(buffer, from, count, piece);
        }
    }

    private final Device device;
    private final Map<String, Values> entries;
    private final boolean restoring;

    public Archive(Device device, Map<String, Values> entries, boolean restoring) {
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
            entries.put(name, Values.of(values.clone()));
        } else if (entries.containsKey(name)) {
            entries.get(name).copy(0, values.length, values);
        }
    }

    public void array(String name, Buffer buffer) {
        if (!restoring) {
            entries.put(name, new OnDevice(device, buffer));
        } else if (entries.containsKey(name)) {
            entries.get(name).read((piece, from, count) -> device.upload(piece, count, buffer, from));
        }
    }
}
