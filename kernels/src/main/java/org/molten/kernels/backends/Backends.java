package org.molten.kernels.backends;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.cpu.CpuDevice;
import org.molten.kernels.opencl.OpenClAdapter;

/** Finds and opens devices. A library is touched only when its back end is wanted, so each may be absent. */
public final class Backends {
    public static final List<String> NAMES = List.of("auto", "cpu", "opencl");

    /** Below this many unknowns, launch latency costs more than a GPU gains. */
    private static final int LEAST_FOR_GPU = 200_000;

    /** A device that can be opened. */
    public record Offer(String name, boolean gpu, Supplier<Device> opener) {}

    /** A back end's devices, or why it has none. */
    public record Survey(String backend, List<Offer> offers, String obstacle) {}

    private Backends() {}

    public static Survey survey(String backend, int threads) {
        try {
            List<Offer> offers = backend.equals("opencl")
                    ? OpenClAdapter.all().stream().map(adapter -> new Offer(adapter.name(), adapter.isGpu(), adapter::open)).toList()
                    : List.of(new Offer(CpuDevice.describe(threads), false, () -> new CpuDevice(threads)));
            return new Survey(backend, offers, "");
        } catch (DeviceException e) {
            return new Survey(backend, List.of(), String.valueOf(e.getMessage()));
        } catch (LinkageError e) {
            return new Survey(backend, List.of(), "no OpenCL library was found; install your GPU's OpenCL driver, or PoCL (Debian: pocl-opencl-icd)");
        }
    }

    /** Opens device number {@code index} of a back end. Only "auto" may fall back, and it says so to {@code notes}. */
    public static Device open(String backend, int index, int threads, int unknowns, Consumer<String> notes) {
        if (!backend.equals("auto")) {
            Survey survey = survey(backend, threads);
            if (index >= survey.offers.size()) {
                throw new DeviceException("the " + backend + " back end is not available: " + (survey.offers.isEmpty() ? survey.obstacle
                        : "it has no device " + index + "; 'molten devices' lists them"));
            }
            return survey.offers.get(index).opener.get();
        }
        if (unknowns >= LEAST_FOR_GPU) {
            List<Offer> offers = survey("opencl", threads).offers;
            if (index < offers.size() && offers.get(index).gpu) {
                try {
                    return offers.get(index).opener.get();
                } catch (DeviceException e) {
                    notes.accept(offers.get(index).name + " is not used: " + e.getMessage());
                }
            }
        }
        return new CpuDevice(threads);
    }
}
