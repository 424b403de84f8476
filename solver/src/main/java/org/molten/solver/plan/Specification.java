package org.molten.solver.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.analysis.Sampler;
import org.molten.discretizations.choice.Choice;
import org.molten.discretizations.choice.Choices;
import org.molten.discretizations.choice.Topic;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Partition;
import org.molten.discretizations.language.Calculus;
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

    /** The nodes along each axis of an automatic grid. */
    public static final Topic<List<String>> NODES = Topic.list("nodes", null);

    private final ProblemFile file;
    private final SpaceReader space;

    private Ranks ranks = Ranks.ALONE;

    public Specification(Settings settings) {
        this(settings, Choices.NONE);
    }

    public Specification(Settings settings, Choices method) {
        file = ProblemReader.read(settings, method);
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

    private Grid grid(int[] counts, Choices method) {
        return space.grid(
                        counts,
                        axis -> Optional.of(grading(axis)).filter(method::has).map(method::get))
                .sharedAs(partition(counts));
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

    /** The same, or those of an automatic grid that a method has found. */
    public int[] cells(Choices method) {
        int[] counts = cells();
        if (wantedError().isPresent() && method.has(NODES)) {
            Box beyond = space.nodes(counts);
            Arrays.setAll(
                    counts,
                    axis -> counts[axis] + Integer.parseInt(method.get(NODES).get(axis)) - beyond.size(axis));
        }
        return counts;
    }

    public Choices withCounts(Choices method, int[] counts) {
        return method.pin(NODES.is(
                IntStream.range(0, counts.length)
                        .mapToObj(axis -> String.valueOf(space.nodes(counts).size(axis)))
                        .toList(),
                "found by trial solves"));
    }

    /** The map that places an automatic grid's nodes along an axis. */
    public Topic<String> grading(int axis) {
        String name = space.axisName(axis);
        return new Topic<>("grading along " + name, "space.grid_" + name, text -> text);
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
        return plan(grid(counts, method), counts, method, false);
    }

    /** A plan on a small grid that allocates what one on the {@code real} grid would. Arrays of initial values are left out. */
    public Plan rehearsal(int[] counts, int[] real) {
        return plan(space.grid(counts, axis -> Optional.empty()), real, Choices.NONE, true);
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
                                file.written().bound(binding), file.watches().all(), data, withGrid(pinned, counts)),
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
                Grid own = grid(file.cells(), Choices.NONE);
                double[] given = new double[own.block().length()];
                value.write(own, t, c % parts, given, 0);
                System.arraycopy(new GridFunctions(own, 2).onGrid(given, 0, grid), 0, state, start, nodes);
            } else {
                value.write(grid, t, c % parts, state, start);
            }
        }
        return state;
    }

    private Choices withGrid(Choices pinned, int[] counts) {
        if (counts.length == 0) {
            return pinned;
        }
        boolean spectral = space.isSpectral();
        Settings settings = file.settings();
        String because = space.wantedError().isPresent()
                ? "automatic: trial solves refine it until the error is small enough"
                : settings.has("space.cells") || settings.has("space.points") ? Settings.GIVEN : "the default";
        Choices choices = pinned.and(new Choice(
                        "discretisation",
                        spectral ? "chebyshev" : "fd",
                        (spectral ? "collocation" : "finite differences") + ", "
                                + (settings.has("space.method") ? "as given" : "the default"),
                        "space.method"))
                .and(new Choice(
                        spectral ? "points" : "cells",
                        space.wantedError().isPresent() && !pinned.has(NODES)
                                ? "auto"
                                : Arrays.stream(counts).boxed().toList(),
                        because,
                        spectral ? "space.points" : "space.cells"));
        for (int axis = 0; axis < counts.length; axis++) {
            Topic<String> map = grading(axis);
            choices = choices.has(map) ? choices.decide(map, () -> map.is("s", "")) : choices;
        }
        return choices;
    }
}
