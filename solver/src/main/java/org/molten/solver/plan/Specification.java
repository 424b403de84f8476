package org.molten.solver.plan;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Partition;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Noise;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.passes.Pipeline;
import org.molten.discretizations.problem.Binding;
import org.molten.discretizations.problem.Unknowns;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.solver.input.InitialValue;
import org.molten.solver.input.ProblemFile;
import org.molten.solver.input.ProblemReader;
import org.molten.solver.input.Settings;
import org.molten.solver.input.SpaceReader;
import org.molten.solver.linear.multigrid.Multigrid;

/** A problem that has been read. It can be planned on any grid. */
public final class Specification {

    /** Stencils near a wall read up to twice their order in nodes, and never fewer than this. A block must hold them all. */
    private static final int THINNEST = 6;

    private final ProblemFile file;
    private final SpaceReader space;

    private Ranks ranks = Ranks.ALONE;

    public Specification(Settings settings) {
        file = ProblemReader.read(settings);
        space = file.space();
    }

    /** From now on, each grid that suits these ranks is shared among them. Discretising is then collective. */
    public void shareAmong(Ranks chosen) {
        ranks = obstacleToSharing().isEmpty() ? chosen : Ranks.ALONE;
    }

    public Ranks ranks() {
        return ranks;
    }

    /** Why no grid of this problem can be shared, if that is so. */
    public Optional<String> obstacleToSharing() {
        return Optional.ofNullable(
                file.cells().length == 0
                        ? "a system of ODEs has no grid to share"
                        : isSpectral() ? "each Chebyshev point reads a whole line of the grid" : null);
    }

    /** How a grid is cut up. One that is too small for that stays whole, and each rank then has all of it. */
    public Partition partition(int[] counts) {
        Box nodes = space.nodes(counts);
        return counts.length > 1 && nodes.size() <= Multigrid.COARSEST_NODES
                ? Partition.whole(nodes)
                : Partition.best(nodes, ranks, Math.max(THINNEST, 2 * space.order()));
    }

    private Grid grid(int[] counts) {
        return space.grid(counts).sharedAs(partition(counts));
    }

    public ProblemFile file() {
        return file;
    }

    public Unknowns unknowns() {
        return file.written().unknowns();
    }

    /** The cells, or Chebyshev points, that the problem asks for along each axis. */
    public int[] cells() {
        return file.cells().clone();
    }

    /** With {@code cells = "auto"}, the error to reach, as a share of each unknown's size. */
    public OptionalDouble wantedError() {
        return space.wantedError();
    }

    /** Whether any data are random. */
    public boolean isRandom() {
        return !Graphs.symbols(
                        Stream.concat(
                                        file.written().starts().stream(),
                                        file.written().equations().stream().map(Calculus::expand))
                                .toList(),
                        Noise.class)
                .isEmpty();
    }

    public boolean hasPointSources() {
        return file.written().equations().stream()
                .anyMatch(equation ->
                        !Graphs.symbols(Calculus.expand(equation), Delta.class).isEmpty());
    }

    /** The most cells or points that an axis may have. */
    public int mostCells() {
        return isSpectral() ? SpaceReader.MOST_POINTS : Integer.MAX_VALUE / 4;
    }

    public boolean isSpectral() {
        return space.isSpectral();
    }

    /** Where the size of the grid is given. */
    public Position sizePosition() {
        return space.sizePosition();
    }

    public Plan discretise(int[] counts) {
        return discretise(counts, Choices.NONE);
    }

    /** With the choices that a {@code method} has made on another grid, or in an earlier run. */
    public Plan discretise(int[] counts, Choices method) {
        return plan(grid(counts), counts, method, false);
    }

    /** A plan on a small grid that allocates what one on the {@code real} grid would. Arrays of initial values are left out. */
    public Plan rehearsal(int[] counts, int[] real) {
        return plan(space.grid(counts), real, Choices.NONE, true);
    }

    private Plan plan(Grid grid, int[] counts, Choices method, boolean withoutArrays) {
        Binding first = Binding.first(file.watches().parameters());
        try {
            return plan(grid, counts, method, withoutArrays, first);
        } catch (InputException refusal) {
            // A number that starts as 0 may have taken away the very term that a condition is for.
            if (first.parameters().isEmpty()) {
                throw refusal;
            }
            return plan(grid, counts, method, withoutArrays, first.after(first.values(), file.expressions()));
        }
    }

    private Plan plan(Grid grid, int[] counts, Choices method, boolean withoutArrays, Binding binding) {
        Sampler data = new Sampler(
                grid,
                initialValues(grid, counts, withoutArrays),
                new Interval(file.time().start(), file.time().end()));
        file.checkPlaces(grid);
        Choices pinned = file.pinned().keeping(method);

        return new Planner(
                        file,
                        Pipeline.run(
                                file.written().bound(binding),
                                file.watches().all(),
                                data,
                                grid.dimensions() == 0 ? pinned : Planner.withGrid(pinned, counts, file)),
                        binding)
                .plan(
                        Arrays.stream(counts).asDoubleStream().reduce(unknowns().components(), (a, b) -> a * b),
                        (kept, changed) -> plan(grid, counts, kept, withoutArrays, changed));
    }

    private double[] initialValues(Grid grid, int[] counts, boolean withoutArrays) {
        int nodes = grid.block().length();
        int parts = unknowns().parts();
        double t = file.time().start();
        double[] state = new double[Math.multiplyExact(unknowns().components(), nodes)];
        for (int c = 0; c < unknowns().components(); c++) {
            InitialValue value = file.initial().get(c / parts);
            int start = grid.block().inComponent(0, c);
            if (withoutArrays && value.isArray()) {
                Arrays.fill(state, start, start + nodes, 1);
            } else if (value.isArray() && !Arrays.equals(counts, file.cells())) {
                Grid own = grid(file.cells());
                double[] given = new double[own.block().length()];
                value.write(own, t, c % parts, given, 0);
                System.arraycopy(new GridFunctions(own, 2).onGrid(given, 0, grid), 0, state, start, nodes);
            } else {
                value.write(grid, t, c % parts, state, start);
            }
        }
        return state;
    }
}
