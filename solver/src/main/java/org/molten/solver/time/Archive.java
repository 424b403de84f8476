package org.molten.solver.time;

import java.util.Map;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;

/**
 * Saves or restores the state of a run by name, through the same calls. Restoring leaves whatever has no entry as it
 * is, so entries may come and go between releases.
 */
public final class Archive {
    private final Device device;
    private final Map<String, double[]> entries;
    private final boolean restoring;

    Archive(Device device, Map<String, double[]> entries, boolean restoring) {
        this.device = device;
        this.entries = entries;
        this.restoring = restoring;
    }

    boolean isRestoring() {
        return restoring;
    }

    double number(String name, double value) {
        double[] box = {value};
        numbers(name, box);
        return box[0];
    }

    long count(String name, long value) {
        return (long) number(name, (double) value);
    }

    boolean flag(String name, boolean value) {
        return number(name, value ? 1 : 0) != 0;
    }

    void numbers(String name, double[] values) {
        if (restoring) {
            System.arraycopy(entries.getOrDefault(name, values), 0, values, 0, values.length);
        } else {
            entries.put(name, values.clone());
        }
    }

    void array(String name, Buffer buffer) {
        if (!restoring) {
            entries.put(name, device.download(buffer));
        } else if (entries.containsKey(name)) {
            device.upload(entries.get(name), buffer);
        }
    }
}
