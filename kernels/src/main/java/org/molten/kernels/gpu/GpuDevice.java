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
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Digests;
import org.molten.kernels.Kernel;
import org.molten.kernels.KernelBody;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Task;

/** Turns kernels into launches of work groups. A subclass only compiles C, moves memory and enqueues. */
public abstract class GpuDevice extends Device {
    protected static final int GROUP_SIZE = GpuSource.GROUP_SIZE;

    private static final int MOST_GROUPS_Y = 65_535;
    private static final int MOST_GATHERED_POINTS = 1400;
    private static final int MOST_GATHERED_TASKS = 16;
    private static final int MOST_REDUCING_GROUPS = 2048;
    private static final int LEAST_RUN = 200;

    /** Prepares a launch of the function {@code entry} of {@code source}, which lacks its dialect's preamble. */
    protected abstract Launch bind(
            String source, String entry, ArrayRef[] arrays, Scalar[] scalars, int groupsX, int groupsY);

    @Override
    protected final Launch compile(Kernel kernel, Box box) {
        KernelBody body = new KernelBody(kernel, this);
        List<Kernel.Reduction> reductions = kernel.reductions();
        int groupsX = (box.width() + GROUP_SIZE - 1) / GROUP_SIZE;
        int groupsY = Math.min(box.height(), MOST_GROUPS_Y);
        List<ArrayRef> arrays = new ArrayList<>(List.of(constant(table(body, box))));
        arrays.addAll(List.of(body.arrays()));
        boolean longRowsOnCpu = interleave() == 1 && box.width() >= LEAST_RUN && groupsY == box.height();
        if (longRowsOnCpu && reductions.isEmpty() && kernel.isLanewise()) {
            int runs = (box.width() + GpuSource.RUN_LENGTH - 1) / GpuSource.RUN_LENGTH;
            String source = listed(GpuSource.inRuns(kernel, body));
            return bind(
                    source, GpuSource.entry(kernel), arrays.toArray(new ArrayRef[0]), body.scalars(), runs, groupsY);
        }
        List<Launch> passes = new ArrayList<>();
        if (!reductions.isEmpty()) {
            groupsX = Math.min(groupsX, MOST_REDUCING_GROUPS);
            groupsY = Math.min(groupsY, MOST_REDUCING_GROUPS / groupsX);
            int groups = groupsX * groupsY;
            Buffer partials = doubles((long) groups * reductions.size());
            arrays.add(partials);
            for (int k = 0; k < reductions.size(); k++) {
                Kernel.Reduction reduction = reductions.get(k);
                Buffer table = constant(new int[] {k * groups, groups, reduction.index(), reduction.largest() ? 1 : 0});
                ArrayRef[] arguments = {table, partials, reduction.target()};
                passes.add(bind(listed(GpuSource.FINISH), "molten_finish", arguments, new Scalar[0], 1, 1));
            }
        }
        String source = GpuSource.of(kernel, body, !reductions.isEmpty() || groupsY < box.height());
        ArrayRef[] arguments = arrays.toArray(new ArrayRef[0]);
        passes.add(0, bind(listed(source), GpuSource.entry(kernel), arguments, body.scalars(), groupsX, groupsY));
        return Launch.sequence(passes);
    }

    /** Runs of small tasks become one work group, with a barrier after each task. */
    @Override
    public final Launch launch(List<Task> tasks) {
        List<Launch> launches = new ArrayList<>();
        int next = 0;
        while (next < tasks.size()) {
            List<Task> run = tasks.stream()
                    .skip(next)
                    .limit(MOST_GATHERED_TASKS)
                    .takeWhile(task -> task.box().size() <= MOST_GATHERED_POINTS
                            && task.kernel().reductions().isEmpty())
                    .toList();
            launches.add(
                    run.size() > 1
                            ? counted(gather(run))
                            : launch(tasks.get(next).kernel(), tasks.get(next).box()));
            next += Math.max(1, run.size());
        }
        return Launch.sequence(launches);
    }

    private Launch gather(List<Task> tasks) {
        List<KernelBody> bodies =
                tasks.stream().map(task -> new KernelBody(task.kernel(), this)).toList();
        List<ArrayRef> arrays = bodies.stream()
                .flatMap(body -> Stream.of(body.arrays()))
                .distinct()
                .toList();
        List<Scalar> scalars = bodies.stream()
                .flatMap(body -> Stream.of(body.scalars()))
                .distinct()
                .toList();
        Buffer table = constant(IntStream.range(0, tasks.size())
                .flatMap(k -> Arrays.stream(table(bodies.get(k), tasks.get(k).box())))
                .toArray());
        ArrayRef[] arguments = Stream.concat(Stream.of(table), arrays.stream()).toArray(ArrayRef[]::new);
        return bind(
                listed(GpuSource.gathered(bodies, arrays, scalars)),
                GpuSource.GATHERED,
                arguments,
                scalars.toArray(new Scalar[0]),
                1,
                1);
    }

    private static int[] table(KernelBody body, Box box) {
        return Stream.of(new int[] {box.i0(), box.i1(), box.j0(), box.j1()}, body.offsets(), body.ints())
                .flatMapToInt(Arrays::stream)
                .toArray();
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
