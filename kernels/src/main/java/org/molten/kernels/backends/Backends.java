package org.molten.kernels.backends;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.molten.kernels.Device;
import org.molten.kernels.DeviceException;
import org.molten.kernels.DiskCache;
import org.molten.kernels.Ranks;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.kernels.cuda.CudaAdapter;
import org.molten.kernels.opencl.OpenClAdapter;

/** Finds and opens devices. A library is touched only when its back end is wanted, so each may be absent. */
public final class Backends {
    public static final List<String> NAMES = List.of("auto", "cpu", "opencl", "cuda");

    /** Below this many unknowns, launch latency costs more than a GPU gains. */
    private static final int LEAST_FOR_GPU = 200_000;

    /** A device that is present; {@code place} tells it from the machine's others, and {@code obstacle} is empty if it can be opened. */
    public record Offer(String name, String place, boolean gpu, String obstacle, Supplier<Device> opener) {}

    /** A back end's devices, or why it has none. */
    public record Survey(List<Offer> offers, String obstacle) {}

    /** The size of a problem, and whether it fits on a device. */
    public record Demand(long unknowns, Predicate<Device> fits) {
        public static final Demand NONE = new Demand(0, device -> true);
    }

    /** Device number {@code first}, or for a later {@code turn} the next ones of its kind, round and round. */
    public record Choice(int first, int turn) {
        public Optional<Offer> among(List<Offer> offers) {
            List<Offer> alike = offers.stream()
                    .skip(first)
                    .filter(offer -> offer.gpu == offers.get(first).gpu)
                    .toList();
            return alike.isEmpty() ? Optional.empty() : Optional.of(alike.get(turn % alike.size()));
        }
    }

    private Backends() {}

    public static Survey survey(String backend, int threads) {
        try {
            return new Survey(
                    switch (backend) {
                        case "cuda" ->
                            CudaAdapter.all().stream()
                                    .map(card ->
                                            new Offer(card.name(), card.place(), true, card.obstacle(), card::open))
                                    .toList();
                        case "opencl" ->
                            OpenClAdapter.all().stream()
                                    .map(card -> new Offer(
                                            card.name(), card.place(), card.isGpu(), card.obstacle(), card::open))
                                    .toList();
                        default ->
                            List.of(new Offer(
                                    CpuBackend.describe(threads),
                                    "",
                                    false,
                                    "",
                                    () -> new Device(new CpuBackend(threads))));
                    },
                    "");
        } catch (DeviceException e) {
            return new Survey(List.of(), String.valueOf(e.getMessage()));
        } catch (LinkageError e) {
            return new Survey(
                    List.of(),
                    backend.equals("cuda")
                            ? "JCuda is not on the class path"
                            : "the OpenCL library or JOCL was not found; install your GPU's OpenCL driver, or PoCL (Debian: pocl-opencl-icd)");
        }
    }

    /** Opens a device of a back end, the same on all ranks. Only "auto" may fall back, and it says so to {@code notes}. */
    public static Device open(
            String backend, Choice choice, int threads, Demand demand, Ranks ranks, Consumer<String> notes) {
        return open(backend, choice, name -> survey(name, threads), demand, ranks, notes);
    }

    public static Device open(
            String backend,
            Choice choice,
            Function<String, Survey> surveys,
            Demand demand,
            Ranks ranks,
            Consumer<String> notes) {
        if (!backend.equals("auto")) {
            Survey survey = surveys.apply(backend);
            Optional<Offer> offer = choice.among(survey.offers);
            String obstacle = survey.offers.isEmpty()
                    ? survey.obstacle
                    : offer.map(Offer::obstacle)
                            .orElse("it has no device " + choice.first + "; 'molten devices' lists them");
            if (!obstacle.isEmpty()) {
                throw new DeviceException("the " + backend + " back end is not available: " + obstacle);
            }
            return offer.orElseThrow().opener.get().sharedBy(sharers(offer, ranks));
        }
        for (String candidate : demand.unknowns < LEAST_FOR_GPU ? List.<String>of() : List.of("cuda", "opencl")) {
            Optional<Offer> card = choice.among(surveys.apply(candidate).offers).filter(Offer::gpu);
            if (!ranks.any(card.isPresent())) {
                continue;
            }
            int sharers = sharers(card, ranks);
            Device device = null;
            String obstacle = card.isPresent() ? "" : "there is no card for " + candidate;
            try {
                device = card.isPresent() ? openTrusted(candidate, card.get(), demand, sharers) : null;
            } catch (DeviceException e) {
                obstacle = card.orElseThrow().name + " is not used through " + candidate + ": "
                        + String.valueOf(e.getMessage()).replace('\n', ' ');
            }
            Optional<String> objection = ranks.objection(obstacle);
            if (objection.isEmpty()) {
                return requireNonNull(device);
            }
            if (device != null) {
                device.close();
            }
            notes.accept(objection.get());
        }
        return surveys.apply("cpu").offers.get(0).opener.get();
    }

    /** The ranks that use the same card. The launch script has already divided the host's memory. */
    private static int sharers(Optional<Offer> offer, Ranks ranks) {
        String place = offer.map(Offer::place).orElse("");
        double[] own = {ranks.machine().hashCode(), place.hashCode()};
        long sharers = Arrays.stream(ranks.gather(own))
                .filter(other -> Arrays.equals(other, own))
                .count();
        return place.isEmpty() ? 1 : (int) sharers;
    }

    /** A device's name holds its driver's version, so the check runs once for each pair. */
    private static Device openTrusted(String backend, Offer offer, Demand demand, int sharers) {
        if (!offer.obstacle.isEmpty()) {
            throw new DeviceException(offer.obstacle);
        }
        DiskCache.get("checked " + backend + " " + offer.name, () -> {
            try (Device device = offer.opener.get()) {
                if (!KernelCheck.differences(device).values().stream()
                        .allMatch(difference -> difference < KernelCheck.TOLERANCE)) {
                    throw new DeviceException(
                            "its results differ from the CPU's; please report the output of 'molten devices --check'");
                }
            }
            return new byte[0];
        });
        Device device = offer.opener.get().sharedBy(sharers);
        if (!demand.fits.test(device)) {
            device.close();
            throw new DeviceException(
                    "it has too little free memory for this grid (" + (device.capacity() >> 20) + " MB)");
        }
        return device;
    }
}
