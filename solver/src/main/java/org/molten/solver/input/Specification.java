package org.molten.solver.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.GridFunctions;
import org.molten.discretizations.grid.Partition;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.discretizations.language.Noise;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Drivers;
import org.molten.discretizations.model.Formulation;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Modelling;
import org.molten.discretizations.model.Unknowns;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.Box;
import org.molten.kernels.Ranks;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.linear.multigrid.Multigrid;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.time.TimeOptions;
import org.molten.solver.time.Watches;

/** A problem that has been read and checked as far as that needs no grid. It can be discretised on any. */
public final class Specification {
    /** What the problem says, apart from where it is solved. */
    record Parts(
            String title,
            Formulation.Written written,
            Map<String, Value> exact,
            List<Table> tables,
            TimeOptions time,
            Watches watches,
            SolverOptions solver,
            List<String> formats,
            List<String> warnings) {}

    /** The mean error of a step that a shock's own speed allows is about this, and the grid's error is far larger. */
    private static final double RTOL_WITH_SHOCKS = 2e-4;

    /** On an automatic grid, each step gets this share of the whole error. */
    private static final double SHARE_OF_STEPS = 0.01;

    /** Stencils near a wall read up to twice their order in nodes, and never fewer than this. A block must hold them all. */
    private static final int THINNEST = 6;

    private final Parts parts;
    private final Settings settings;
    private final SpaceReader space;
    private final int[] cells;
    private final List<InitialValue> initial;
    private Ranks ranks = Ranks.ALONE;

    Specification(Parts parts, Settings settings, SpaceReader space, int[] cells, List<InitialValue> initial) {
        this.parts = parts;
        this.settings = settings;
        this.space = space;
        this.cells = cells;
        this.initial = initial;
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
                cells.length == 0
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

    public Unknowns unknowns() {
        return parts.written.unknowns();
    }

    /** The cells, or Chebyshev points, that the problem asks for along each axis. */
    public int[] cells() {
        return cells.clone();
    }

    /** With {@code cells = "auto"}, the error to reach, as a share of each unknown's size. */
    public OptionalDouble wantedError() {
        return space.wantedError();
    }

    /** Each component's initial value, or 0 where that is not an expression. */
    public List<Expr> starts() {
        int count = unknowns().parts();
        return IntStream.range(0, unknowns().components())
                .mapToObj(c -> atStart(initial.get(c / count).function(c % count)))
                .toList();
    }

    /** Whether any data are random. */
    public boolean isRandom() {
        return !Graphs.symbols(
                        Stream.concat(
                                        starts().stream(),
                                        parts.written.equations().stream().map(Calculus::expand))
                                .toList(),
                        Noise.class)
                .isEmpty();
    }

    public boolean hasPointSources() {
        return parts.written.equations().stream()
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
        return discretise(counts, counts, false);
    }

    /** A plan on a small grid that allocates what one on the {@code real} grid would. Arrays of initial values are left out. */
    public Plan rehearsal(int[] counts, int[] real) {
        return discretise(counts, real, true);
    }

    private Plan discretise(int[] counts, int[] solvedAs, boolean withoutArrays) {
        Grid grid = withoutArrays ? space.grid(counts) : grid(counts);
        int nodes = grid.block().length();
        Unknowns unknowns = unknowns();
        TimeOptions time = parts.time;
        double[] state = new double[Math.multiplyExact(unknowns.components(), nodes)];
        for (int c = 0; c < unknowns.components(); c++) {
            InitialValue value = initial.get(c / unknowns.parts());
            int start = grid.block().inComponent(0, c);
            if (withoutArrays && value.isArray()) {
                Arrays.fill(state, start, start + nodes, 1);
            } else if (value.isArray() && !Arrays.equals(counts, cells)) {
                Grid own = grid(cells);
                double[] given = new double[own.block().length()];
                value.write(own, time.start(), c % unknowns.parts(), given, 0);
                System.arraycopy(new GridFunctions(own, 2).onGrid(given, 0, grid), 0, state, start, nodes);
            } else {
                value.write(grid, time.start(), c % unknowns.parts(), state, start);
            }
        }
        Set<String> warnings = new LinkedHashSet<>(parts.warnings);
        Formulation formulation = new Formulation(parts.written, grid, state, time.start(), time.end(), warnings::add);
        checkPlaces(grid);
        Features features = new Features(grid, !parts.written.manufactured());
        // Wider stencils gain nothing at a front, and overshoot there.
        int order =
                formulation.hasDiffusionFronts() && settings.find("space.order").isEmpty() ? 2 : space.order();
        Modelling modelling = new Modelling(
                formulation,
                features,
                new Modelling.Method(order, space.isUpwind(), warnings::add),
                settings.positionOf("boundary"));
        List<Expr> starts = starts().stream().map(features::withBoxesForDeltas).toList();
        double[] start = modelling.start(starts);
        List<Expr> data = Stream.concat(
                        starts.stream(), modelling.drivers().rows().stream().map(Drivers.Row::residual))
                .toList();
        Model model = modelling.model();
        if (!time.chooses() && !model.hasConstantJacobian() && time.scheme().isForLinearProblems()) {
            warnings.add(
                    time.scheme().name()
                            + " has its full order only on linear problems with steady coefficients, and may be far off or unstable on this one; use the default scheme");
        }

        TimeReader.checkSolver(settings, parts.solver, model);
        double size = Arrays.stream(solvedAs).asDoubleStream().reduce(unknowns.components(), (a, b) -> a * b);
        return new Plan(
                parts.title,
                model,
                modelling.drivers(),
                start,
                parts.exact,
                parts.tables,
                modelling.functions(),
                IntStream.range(0, counts.length)
                        .mapToObj(axis -> features.cuts(data, axis))
                        .toList(),
                modelling.leastStiffness(),
                time.forModel(
                        model.unknowns(), model.capturesShocks() || formulation.hasDiffusionFronts(), rtol(model)),
                watches(modelling),
                parts.solver.forSize(size),
                parts.formats,
                List.copyOf(warnings));
    }

    private void checkPlaces(Grid grid) {
        List<Expr> all = new ArrayList<>(parts.written.equations());
        parts.written
                .entries()
                .values()
                .forEach(side ->
                        side.forEach(entry -> all.addAll(entry.residual().parts(true))));
        all.addAll(parts.watches.all());
        for (Measure measure : Measure.in(all)) {
            if (measure.kind() == Measure.Kind.PROBE
                    && !grid.contains(
                            measure.point().stream().mapToDouble(x -> x).toArray())) {
                throw settings.where("\\w\\(\\s*"
                                + Pattern.quote(
                                        String.valueOf(measure.point().get(0)).replaceFirst("\\.0$", "")))
                        .error("the probe at " + measure.point()
                                + " is not a point of the domain; give one coordinate for each axis");
            }
        }
        all.addAll(starts());
        for (Delta delta : Graphs.symbols(all.stream().map(Calculus::expand).toList(), Delta.class)) {
            if (grid.axis(0).pole() > 0 && Coordinate.X.fix(delta.argument(), 0).is(0)) {
                throw settings.where("delta\\s*\\(")
                        .error(
                                "r = 0 has no volume, so a delta there gives nothing; spread the source over a small radius, as in if(r < a, Q/(pi*a^2), 0)");
            }
        }
    }

    /** An event that sets an unknown also sets what that stores. */
    private Watches watches(Modelling modelling) {
        Model model = modelling.model();
        if (parts.watches.readRates() && !parts.time.scheme().isStifflyAccurate()) {
            throw settings.positionOf("time")
                    .error(
                            "a report or an event has a time derivative, which this scheme does not give; use the default one");
        }
        return new Watches(
                        parts.watches.stop(),
                        parts.watches.events().stream()
                                .map(event -> {
                                    Map<Integer, Expr> components = new TreeMap<>(event.components());
                                    for (int c = model.unknowns().named(); c < model.components(); c++) {
                                        if (event.components()
                                                .containsKey(model.unknowns().ownerOf(c))) {
                                            components.put(
                                                    c,
                                                    Calculus.at(
                                                            modelling.stored(c),
                                                            other -> event.components()
                                                                    .getOrDefault(
                                                                            other,
                                                                            Jet.of(other)
                                                                                    .expr())));
                                        }
                                    }
                                    return new Watches.Event(event.when(), event.numbers(), components, event.name());
                                })
                                .toList(),
                        parts.watches.reports())
                .each(modelling::summed);
    }

    private double rtol(Model model) {
        double given = parts.time.rtol();
        double limit = wantedError().orElse(1) * SHARE_OF_STEPS;
        return settings.find("time.rtol").isPresent()
                ? given
                : model.capturesShocks() ? RTOL_WITH_SHOCKS : Math.max(1e-13, Math.min(given, limit));
    }

    private Expr atStart(Expr function) {
        UnaryOperator<Expr> fix = expr -> Coordinate.T.fix(expr, parts.time.start());
        return Graphs.substitute(
                fix.apply(function), Delta.class, delta -> Expr.leaf(new Delta(fix.apply(delta.argument()))));
    }
}
