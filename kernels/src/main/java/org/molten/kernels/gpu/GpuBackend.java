package org.molten.kernels.gpu;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Backend;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Digests;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Launch;
import org.molten.kernels.MatrixProduct;
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;
import org.molten.kernels.Task;

/** Turns kernels into launches of work groups. A subclass only compiles C, moves memory and enqueues. */
public abstract class GpuBackend implements Backend {
    private static final int MOST_GROUPS_Y = 65_535;
    private static final int MOST_REDUCING_GROUPS = 2048;

    /** The largest group that leaves each thread all the registers that it may want. */
    private static final int GATHERING_SIZE = 256;

    /** Accesses by each thread. This leaves room for an estimate's error under the 4000 that CI allows. */
    private static final int DEEPEST_GATHERED = 3000;

    /** A multigrid level of 65² or 17³ nodes is within this. */
    private static final int MOST_GATHERED_POINTS = 5000;

    /** A CPU's compiler takes long over barriers, and its loops over rows pay on smaller boxes. */
    private static final int MOST_POINTS_ON_CPU = 1400;

    private static final int MOST_STEPS_ON_CPU = 16;

    /** OpenCL promises only 1024 bytes of arguments. */
    private static final int MOST_ARGUMENTS = 120;

    /** The work groups of a launch, and the work items in each. */
    protected record Shape(int groupsX, int groupsY, int groupSize) {
        Shape(int groupsX, int groupsY) {
            this(groupsX, groupsY, GpuSource.GROUP_SIZE);
        }
    }
    /** On shorter rows, or fewer points, a vectorised loop gains less than its own kernel costs to compile. */
    private static final int LEAST_RUN = 16;

    private static final int LEAST_POINTS_IN_RUNS = 2000;

    /** Prepares a launch of the function {@code entry} of {@code source}, which lacks its dialect's preamble. */
    protected abstract Launch bind(String source, String entry, ArrayRef[] arrays, Scalar[] scalars, Shape shape);

    /** The most work items that a group of this kernel may have. */
    protected long largestGroup(String source, String entry) {
        return GATHERING_SIZE;
    }

    /** Each launch has a table of its arguments on the device. */
    @Override
    public final boolean compilesInPlace() {
        return false;
    }

    /** A run of small steps becomes one work group, and the parts of a large step share one launch. */
    @Override
    public final List<Launch> compile(List<Task> tasks, Device owner) {
        List<List<Part>> steps = Part.steps(tasks, owner);
        List<Launch> launches = new ArrayList<>();
        for (int next = 0; next < steps.size(); ) {
            int count = gatherable(steps.subList(next, steps.size()));
            if (count > 1) {
                List<List<Part>> run = steps.subList(next, next + count);
                MergedSource wide = MergedSource.inTurn(run, GATHERING_SIZE);
                int size = largestGroup(wide.text(), wide.entry()) < GATHERING_SIZE
                        ? GpuSource.GROUP_SIZE
                        : GATHERING_SIZE;
                launches.add(merged(
                        size == GATHERING_SIZE ? wide : MergedSource.inTurn(run, size),
                        run.stream().flatMap(List::stream).toList(),
                        size,
                        owner));
            } else {
                launches.addAll(step(steps.get(next), owner));
            }
            next += Math.max(1, count);
        }
        return launches;
    }

    @Override
    public final List<Launch> compile(MatrixProduct product, Device owner) {
        return strengths().longRows() ? compile(product.inSlices(), owner) : Backend.super.compile(product, owner);
    }

    /** How many of the first steps one work group should take. */
    private int gatherable(List<List<Part>> steps) {
        boolean cpu = strengths().longRows();
        List<Part> parts = new ArrayList<>();
        long depth = 0;
        int count = 0;
        for (List<Part> step : steps) {
            parts.addAll(step);
            if (!step.stream().allMatch(Part::isLight)
                    || step.stream().mapToLong(Part::points).sum() > (cpu ? MOST_POINTS_ON_CPU : MOST_GATHERED_POINTS)
                    || (cpu && count == MOST_STEPS_ON_CPU)
                    || !hasFewArguments(parts)) {
                break;
            }
            depth += step.stream().mapToLong(part -> part.depth(GATHERING_SIZE)).sum();
            if (depth > DEEPEST_GATHERED) {
                break;
            }
            count++;
        }
        return count;
    }

    private static boolean hasFewArguments(List<Part> parts) {
        return Part.arrays(parts).size() + Part.scalars(parts).size() <= MOST_ARGUMENTS;
    }

    private List<Launch> step(List<Part> parts, Device owner) {
        List<Part> shared = parts.stream()
                .filter(part -> part.isLight() && part.boxes().stream().noneMatch(box -> suitsRuns(part, box)))
                .toList();
        boolean merges = shared.stream().mapToInt(part -> part.boxes().size()).sum() > 1 && hasFewArguments(shared);
        List<Launch> launches = new ArrayList<>();
        if (merges) {
            launches.add(merged(MergedSource.sideBySide(shared), shared, GpuSource.GROUP_SIZE, owner));
        }
        for (Part part : parts) {
            if (!merges || !shared.contains(part)) {
                part.boxes().forEach(box -> launches.addAll(alone(part, box, owner)));
            }
        }
        return launches;
    }

    private Launch merged(MergedSource source, List<Part> parts, int groupSize, Device owner) {
        return bind(
                listed(source.text()),
                source.entry(),
                arguments(owner.constant(source.table()), Part.arrays(parts)),
                Part.scalars(parts).toArray(new Scalar[0]),
                new Shape(source.groups(), 1, groupSize));
    }

    private boolean suitsRuns(Part part, Box box) {
        return strengths().longRows()
                && box.size(0) >= LEAST_RUN
                && box.size() >= LEAST_POINTS_IN_RUNS
                && part.isPlain()
                && part.kernel().isLanewise();
    }

    private List<Launch> alone(Part part, Box box, Device owner) {
        Kernel kernel = part.kernel();
        KernelBody body = part.body();
        List<ArrayRef> arrays = new ArrayList<>(List.of(body.arrays()));
        List<Launch> launches = new ArrayList<>();
        Tiling tiling = Tiling.of(box);
        int share = tiling.rowBits();
        Shape shape = new Shape(tiling.across(), Math.min(tiling.down(), MOST_GROUPS_Y));
        String source;
        if (suitsRuns(part, box)) {
            share = Math.max(GpuSource.RUN_LENGTH / box.size(0), Tiling.groups(box.rows(), MOST_GROUPS_Y));
            shape = new Shape(Tiling.groups(box.size(0), GpuSource.RUN_LENGTH), Tiling.groups(box.rows(), share));
            source = GpuSource.inRuns(kernel, body);
        } else if (!kernel.team().isAlone()) {
            shape = new Shape(box.size(0), box.rows());
            source = GpuSource.inTeams(kernel, body);
        } else if (kernel.reductions().isEmpty()) {
            source = GpuSource.of(kernel, body, shape.groupsY < tiling.down());
        } else {
            int groupsX = Math.min(shape.groupsX, MOST_REDUCING_GROUPS);
            shape = new Shape(groupsX, Math.min(shape.groupsY, MOST_REDUCING_GROUPS / groupsX));
            Buffer partials = owner.doubles(
                    (long) groupsX * shape.groupsY * kernel.reductions().size());
            arrays.add(partials);
            launches.add(finish(kernel.reductions(), partials, owner));
            source = GpuSource.of(kernel, body, true);
        }
        launches.add(
                0,
                bind(
                        listed(source),
                        GpuSource.entry(kernel),
                        arguments(owner.constant(GpuSource.table(body, box, share)), arrays),
                        body.scalars(),
                        shape));
        return launches;
    }

    private Launch finish(List<Reduction> reductions, Buffer partials, Device owner) {
        int[] table = IntStream.concat(
                        IntStream.of(partials.length() / reductions.size()),
                        reductions.stream().mapToInt(Reduction::index))
                .toArray();
        List<ArrayRef> arrays = new ArrayList<>(List.of(partials));
        reductions.forEach(reduction -> arrays.add(reduction.totals().buffer()));
        return bind(
                listed(GpuSource.finish(reductions)),
                GpuSource.FINISH,
                arguments(owner.constant(table), arrays),
                new Scalar[0],
                new Shape(1, 1));
    }

    private static ArrayRef[] arguments(Buffer table, List<ArrayRef> arrays) {
        return Stream.concat(Stream.of(table), arrays.stream()).toArray(ArrayRef[]::new);
    }

    /** Writes the source to the folder that MOLTEN_KERNEL_FOLDER names, if it is set. */
    private static String listed(String source) {
        String folder = System.getenv("MOLTEN_KERNEL_FOLDER");
        if (folder != null) {
            String name =
                    Digests.sha256(source.getBytes(StandardCharsets.UTF_8)).substring(0, 16);
            try {
                Files.writeString(Files.createDirectories(Path.of(folder)).resolve(name + ".cu"), source);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return source;
    }
}
