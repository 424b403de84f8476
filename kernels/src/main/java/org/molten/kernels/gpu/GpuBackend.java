package org.molten.kernels.gpu;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.molten.kernels.Reduction;
import org.molten.kernels.Scalar;
import org.molten.kernels.Task;

/** Turns kernels into launches of work groups. A subclass only compiles C, moves memory and enqueues. */
public abstract class GpuBackend implements Backend {
    protected static final int GROUP_SIZE = GpuSource.GROUP_SIZE;

    private static final int MOST_GROUPS_Y = 65_535;
    private static final int MOST_GATHERED_POINTS = 1400;
    private static final int MOST_GATHERED_TASKS = 16;
    private static final int MOST_REDUCING_GROUPS = 2048;
    /** On shorter rows, or fewer points, a vectorised loop gains less than its own kernel costs to compile. */
    private static final int LEAST_RUN = 16;

    private static final int LEAST_POINTS_IN_RUNS = 2000;

    /** Prepares a launch of the function {@code entry} of {@code source}, which lacks its dialect's preamble. */
    protected abstract Launch bind(
            String source, String entry, ArrayRef[] arrays, Scalar[] scalars, int groupsX, int groupsY);

    /** Each launch has a table of its arguments on the device. */
    @Override
    public final boolean compilesInPlace() {
        return false;
    }

    /** Runs of small tasks become one work group, with a barrier after each task. */
    @Override
    public final List<Launch> compile(List<Task> tasks, Device owner) {
        List<Launch> launches = new ArrayList<>();
        int next = 0;
        while (next < tasks.size()) {
            List<Task> run = tasks.stream()
                    .skip(next)
                    .limit(MOST_GATHERED_TASKS)
                    .takeWhile(task -> task.box().size() <= MOST_GATHERED_POINTS
                            && task.kernel().reductions().isEmpty())
                    .toList();
            // One kernel on several boxes is not gathered: that would compile it once for each.
            boolean varied = run.stream().map(Task::kernel).distinct().count() == run.size();
            if (run.size() > 1 && varied) {
                launches.add(gather(run, owner));
                next += run.size();
            } else {
                launches.add(compile(tasks.get(next).kernel(), tasks.get(next).box(), owner));
                next++;
            }
        }
        return launches;
    }

    private Launch compile(Kernel kernel, Box box, Device owner) {
        KernelBody body = new KernelBody(kernel, owner);
        List<Reduction> reductions = kernel.reductions();
        int width = box.size(0);
        if (strengths().longRows()
                && width >= LEAST_RUN
                && box.size() >= LEAST_POINTS_IN_RUNS
                && reductions.isEmpty()
                && kernel.isLanewise()) {
            int rowsEach = Math.max(GpuSource.RUN_LENGTH / width, groups(box.rows(), MOST_GROUPS_Y));
            return bind(
                    listed(GpuSource.inRuns(kernel, body)),
                    GpuSource.entry(kernel),
                    arguments(owner.constant(GpuSource.table(body, box, rowsEach)), List.of(body.arrays())),
                    body.scalars(),
                    groups(width, GpuSource.RUN_LENGTH),
                    groups(box.rows(), rowsEach));
        }
        int rowBits = Math.min(GpuSource.GROUP_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(width - 1));
        int rowGroups = groups(box.rows(), GROUP_SIZE >> rowBits);
        int groupsX = groups(width, GROUP_SIZE);
        int groupsY = Math.min(rowGroups, MOST_GROUPS_Y);
        List<ArrayRef> arrays = new ArrayList<>(List.of(body.arrays()));
        Launch finish = () -> {};
        if (!reductions.isEmpty()) {
            groupsX = Math.min(groupsX, MOST_REDUCING_GROUPS);
            groupsY = Math.min(groupsY, MOST_REDUCING_GROUPS / groupsX);
            Buffer partials = owner.doubles((long) groupsX * groupsY * reductions.size());
            arrays.add(partials);
            finish = finish(reductions, partials, owner);
        }
        String source = GpuSource.of(kernel, body, !reductions.isEmpty() || groupsY < rowGroups);
        ArrayRef[] arguments = arguments(owner.constant(GpuSource.table(body, box, rowBits)), arrays);
        return Launch.sequence(List.of(
                bind(listed(source), GpuSource.entry(kernel), arguments, body.scalars(), groupsX, groupsY), finish));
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
                1,
                1);
    }

    private static int groups(int items, int each) {
        return (items + each - 1) / each;
    }

    private static ArrayRef[] arguments(Buffer table, List<ArrayRef> arrays) {
        return Stream.concat(Stream.of(table), arrays.stream()).toArray(ArrayRef[]::new);
    }

    private Launch gather(List<Task> tasks, Device owner) {
        List<KernelBody> bodies =
                tasks.stream().map(task -> new KernelBody(task.kernel(), owner)).toList();
        List<ArrayRef> arrays = bodies.stream()
                .flatMap(body -> Stream.of(body.arrays()))
                .distinct()
                .toList();
        List<Scalar> scalars = bodies.stream()
                .flatMap(body -> Stream.of(body.scalars()))
                .distinct()
                .toList();
        Buffer table = owner.constant(IntStream.range(0, tasks.size())
                .flatMap(k -> Arrays.stream(
                        GpuSource.table(bodies.get(k), tasks.get(k).box(), 0)))
                .toArray());

        return bind(
                listed(GpuSource.gathered(bodies, arrays, scalars)),
                GpuSource.GATHERED,
                arguments(table, arrays),
                scalars.toArray(new Scalar[0]),
                1,
                1);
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
