package org.molten.discretizations.subgrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Axis;
import org.molten.discretizations.grid.ControlVolumes;
import org.molten.discretizations.grid.Moving;
import org.molten.discretizations.grid.Tabulated;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Known;
import org.molten.discretizations.language.Nested;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Interval;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.Product;

/**
 * Replaces the parts of an expression that have features by their means over the control volumes. Where a conductivity
 * jumps, a node's volume holds more or less than its size says, by a factor called its occupancy, which every mean includes.
 */
public final class Averaging {
    private record Key(Expr function, @Nullable Conductor flux) {}

    private final Features features;
    private final List<ControlVolumes> volumes;
    private final Map<Integer, Expr> conductivities;
    private final UnaryOperator<Expr> frozen;
    private final boolean complex;
    private final Medium medium;
    private final Map<Key, Expr> means = new HashMap<>();
    private final Map<List<Object>, Conductor> conductors = new HashMap<>();

    /**
     * The first of the {@code fluxes} along each axis whose conductivity jumps and stays in place decides the occupancy. {@code frozen} puts
     * typical values in the place of the solution and the time.
     */
    public static Averaging of(
            Features features,
            List<ControlVolumes> volumes,
            List<Divergence> fluxes,
            UnaryOperator<Expr> frozen,
            boolean complex) {
        Map<Integer, Expr> conductivities = new TreeMap<>();
        for (Divergence term : fluxes) {
            Expr conductivity = conductivity(term, complex);
            Expr reference = reference(conductivity, features, frozen);
            if (!Instant.isIn(features.instant.freeze(conductivity))
                    && new Conductor(term.axis(), reference, features).variesInCells()) {
                conductivities.putIfAbsent(term.axis(), reference);
            }
        }
        return new Averaging(features, volumes, conductivities, frozen, complex);
    }

    private Averaging(
            Features features,
            List<ControlVolumes> volumes,
            Map<Integer, Expr> conductivities,
            UnaryOperator<Expr> frozen,
            boolean complex) {
        this.complex = complex;
        this.features = features;
        this.volumes = volumes;
        this.conductivities = conductivities;
        this.frozen = frozen;
        medium = new Medium(
                features,
                volumes,
                conductivities.entrySet().stream()
                        .map(entry -> conductor(entry.getKey(), entry.getValue()))
                        .filter(Conductor::variesInCells)
                        .toList());
    }

    /** The same for expressions on the wall at which an axis has this coordinate. */
    public Averaging onWall(int axis, double coordinate) {
        Map<Integer, Expr> restricted = new TreeMap<>(conductivities);
        restricted.replaceAll((along, conductivity) -> Coordinate.axis(axis).fix(conductivity, coordinate));
        return new Averaging(features, volumes, restricted, frozen, complex);
    }

    private Conductor conductor(int axis, Expr conductivity) {
        return conductors.computeIfAbsent(
                List.of(axis, conductivity), unused -> new Conductor(axis, conductivity, features));
    }

    /** The highest derivative along a flux's axis. */
    private static Optional<Object> leading(Divergence term) {
        ToIntFunction<Object> order =
                symbol -> symbol instanceof Nested ? 3 : symbol instanceof Jet jet ? jet.order(term.axis()) : 0;
        return Graphs.symbols(term.flux(), Object.class).stream()
                .filter(symbol -> order.applyAsInt(symbol) > 0)
                .max(Comparator.comparingInt(order));
    }

    /** In a complex problem, the slopes of the two parts of that unknown, if the flux has both. */
    private static List<Jet> complexSlopes(Divergence term, boolean complex) {
        List<Jet> slopes = leading(term).stream()
                .filter(symbol -> complex && symbol instanceof Jet)
                .flatMap(symbol -> IntStream.of(0, 1)
                        .mapToObj(part -> Jet.of(((Jet) symbol).component() / 2 * 2 + part)
                                .along(term.axis(), 1)))
                .toList();
        return slopes.stream()
                        .allMatch(slope ->
                                Graphs.contains(term.flux(), slope.expr()) && Derivatives.isLinear(term.flux(), slope))
                ? slopes
                : List.of();
    }

    /** The coefficient of the highest derivative, or its modulus if it is complex; or 1 if there is none. */
    private static Expr conductivity(Divergence term, boolean complex) {
        List<Jet> slopes = complexSlopes(term, complex);
        return slopes.isEmpty()
                ? leading(term)
                        .map(symbol -> Derivatives.partial(term.flux(), symbol))
                        .orElse(Expr.ONE)
                : Expr.sum(slopes.stream()
                                .map(slope ->
                                        Derivatives.partial(term.flux(), slope).square())
                                .toList())
                        .map(Op.SQRT);
    }

    /** A function of space that is in proportion to a conductivity, at least for typical values. */
    private static Expr reference(Expr conductivity, Features features, UnaryOperator<Expr> frozen) {
        return separates(conductivity, features)
                ? Product.of(conductivity).part(Known::isSpatial).expr()
                : frozen.apply(conductivity);
    }

    /** Whether all of a product's features are in factors that depend on space alone. */
    private static boolean separates(Expr product, Features features) {
        return !features.areIn(
                Product.of(product).part(factor -> !Known.isSpatial(factor)).expr());
    }

    public Optional<Tabulated> occupancy() {
        return Graphs.symbols(mean(Expr.ONE, null), Tabulated.class).stream().findFirst();
    }

    /** See {@link GridFunctions.Profile}, for a component with this flux. */
    public OptionalDouble upperShare(Divergence term, int cell, double[] point) {
        Conductor conductor =
                new Conductor(term.axis(), reference(conductivity(term, complex), features, frozen), features);
        Axis axis = features.grid.axis(term.axis());
        return conductor.variesInCells()
                ? OptionalDouble.of(conductor.upperShare(
                        Arrays.copyOf(point, Box.AXES),
                        new Interval(axis.position(cell, false), axis.position(cell + 1, false))))
                : OptionalDouble.empty();
    }

    /** The mean of an expression around each node, times the occupancy. */
    public Expr overVolumes(Expr expr) {
        return termwise(new Motion(features, volumes).spread(Instant.separated(features.instant.freeze(expr))), null);
    }

    /** The mean itself. */
    public Expr atNodes(Expr expr) {
        return features.touch(expr)
                ? overVolumes(expr).over(mean(Expr.ONE, null))
                : new Motion(features, volumes).spread(expr);
    }

    /** The flux through each face, as if it were steady between the two nodes. */
    public Expr throughFaces(Divergence written) {
        Divergence moving = written.withFlux(features.instant.freeze(written.flux()));
        Divergence term = separates(conductivity(moving, complex), features) ? moving : written;
        Expr conductivity = conductivity(term, complex);
        Expr reference = reference(conductivity, features, frozen);
        Conductor flux = conductor(term.axis(), reference);
        List<Jet> slopes = complexSlopes(term, complex);
        if (!slopes.isEmpty() && flux.variesInCells() && Known.isSpatial(conductivity)) {
            return inSeries(term.flux(), slopes, conductivity, flux);
        }
        if (separates(conductivity, features)) {
            return termwise(term.flux(), flux);
        }
        // The shares are those of the resistance at typical values, so each is corrected to that at the true ones.
        Expr correction = reference
                .abs()
                .plus(Expr.of(Conductor.LEAST))
                .over(conductivity.abs().plus(Expr.of(Conductor.LEAST)));
        List<Expr> sums = byMaterial(List.of(correction.times(term.flux()), correction, Expr.ONE), flux);
        return sums.get(0).over(sums.get(1)).times(sums.get(2));
    }

    /** Impedances add: with the weights 1/|k| of a face, the harmonic mean of k is mean(|k|)/mean(|k|/k), and |k|/k is conj(k)/|k|. */
    private Expr inSeries(Expr written, List<Jet> slopes, Expr modulus, Conductor flux) {
        List<Expr> phase = slopes.stream()
                .map(slope ->
                        mean(Derivatives.partial(written, slope).over(modulus.plus(Expr.of(Conductor.LEAST))), flux))
                .toList();
        Expr size = mean(modulus, flux)
                .times(mean(Expr.ONE, flux))
                .over(phase.get(0).square().plus(phase.get(1).square()).plus(Expr.of(Conductor.LEAST)));
        return size.times(phase.get(0)
                        .times(slopes.get(0).expr())
                        .plus(phase.get(1).times(slopes.get(1).expr())))
                .plus(termwise(
                        Graphs.replace(
                                written,
                                Map.of(
                                        slopes.get(0).expr(),
                                        Expr.ZERO,
                                        slopes.get(1).expr(),
                                        Expr.ZERO)),
                        flux));
    }

    private Expr termwise(Expr expr, @Nullable Conductor flux) {
        if (!features.areIn(expr) && (flux == null || flux.features.isEmpty())) {
            return Instant.at(expr, Coordinate.T.expr()).times(mean(Expr.ONE, flux));
        }
        List<Expr> averaged = new ArrayList<>();
        for (Expr term : terms(expr)) {
            Product whole = Product.of(term);
            Product spatial = whole.part(factor -> Known.isSpatial(factor)
                    && Graphs.symbols(factor, Tabulated.class).isEmpty());
            averaged.add(
                    separates(term, features)
                            ? mean(spatial.expr(), flux)
                                    .times(whole.over(spatial).expr())
                            : byMaterial(
                                            List.of(Instant.at(term, Coordinate.T.expr())),
                                            flux == null || !Instant.isIn(flux.function)
                                                    ? flux
                                                    : conductor(
                                                            flux.axis,
                                                            Instant.at(
                                                                    flux.function,
                                                                    Expr.of(features.instant
                                                                            .span()
                                                                            .middle()))))
                                    .get(0));
        }
        return Instant.at(Expr.sum(averaged), Coordinate.T.expr());
    }

    /** The terms of a sum. A factor is distributed over a sum only if that brings a feature nearer to standing alone. */
    private List<Expr> terms(Expr expr) {
        if (!isMixed(expr)) {
            return List.of(expr);
        }
        Expr first = expr.operands().isEmpty() ? expr : expr.operand(0);
        Expr last =
                expr.operands().isEmpty() ? expr : expr.operand(expr.operands().size() - 1);
        return switch (expr.op()) {
            case ADD ->
                Stream.concat(terms(first).stream(), terms(last).stream()).toList();
            case SUBTRACT ->
                Stream.concat(terms(first).stream(), terms(last).stream().map(Expr::negate))
                        .toList();
            case NEGATE -> terms(first).stream().map(Expr::negate).toList();
            case DIVIDE -> terms(first).stream().map(term -> term.over(last)).toList();
            case MULTIPLY ->
                isMixed(first)
                        ? terms(first).stream().map(term -> term.times(last)).toList()
                        : terms(last).stream().map(first::times).toList();
            default -> List.of(expr);
        };
    }

    private boolean isMixed(Expr expr) {
        return !Known.isSpatial(expr) && features.areIn(expr);
    }

    private Expr mean(Expr function, @Nullable Conductor flux) {
        boolean uniform =
                medium.conductors().stream().allMatch(conductor -> flux != null && conductor.axis == flux.axis);
        if (!features.areIn(function)) {
            return uniform
                    ? function
                    : function.times(means.computeIfAbsent(
                            new Key(Expr.ONE, flux),
                            key -> new CellMeans(
                                            medium,
                                            List.of(),
                                            List.of(),
                                            flux == null || !Instant.isIn(flux.function)
                                                    ? flux
                                                    : conductor(flux.axis, Expr.ONE),
                                            0)
                                    .materials()
                                    .get(0)
                                    .share()
                                    .expr()));
        }
        return means.computeIfAbsent(
                new Key(function, flux),
                key -> Instant.isIn(function) || (flux != null && Instant.isIn(flux.function))
                        ? Expr.leaf(new Moving(
                                t -> tableAt(t, function, flux),
                                features.instant.span().low()))
                        : table(medium, function, flux, 0).expr());
    }

    private Tabulated tableAt(double t, Expr function, @Nullable Conductor flux) {
        Features now = new Features(features.grid, Interval.of(t));
        Conductor through = flux == null ? null : new Conductor(flux.axis, Instant.at(flux.function, Expr.of(t)), now);
        return table(
                new Medium(now, volumes, medium.conductors()),
                Instant.at(function, Expr.of(t)),
                through,
                Known.maskOf(function) | (flux == null ? 0 : Known.maskOf(flux.function)));
    }

    private static Tabulated table(Medium medium, Expr function, @Nullable Conductor flux, int mask) {
        CellMeans.Material all = new CellMeans(medium, List.of(function), List.of(), flux, mask)
                .materials()
                .get(0);
        return all.means().get(0).times(all.share());
    }

    /** For each expression, the sum over the materials around a point of its value in each, times the share. */
    private List<Expr> byMaterial(List<Expr> exprs, @Nullable Conductor flux) {
        List<Expr> functions = Stream.concat(
                        exprs.stream(),
                        Graphs.nodes(exprs).stream()
                                .filter(node -> !Known.isSpatial(node))
                                .flatMap(node -> node.operands().stream()))
                .filter(node -> !node.isConstant()
                        && Known.isSpatial(node)
                        && Graphs.symbols(node, Tabulated.class).isEmpty())
                .distinct()
                .toList();
        List<Expr> steps = Graphs.nodes(functions).stream()
                .filter(node -> node.op().isStep())
                .toList();
        // In mod(x, p) < a, the period's number does not make a material.
        List<Expr> comparisons =
                steps.stream().filter(step -> step.op() != Op.FLOOR).toList();
        List<CellMeans.Material> materials =
                new CellMeans(medium, functions, comparisons.isEmpty() ? steps : comparisons, flux, 0).materials();
        return exprs.stream()
                .map(expr -> Expr.sum(materials.stream()
                        .map(material -> {
                            Map<Expr, Expr> values = new HashMap<>();
                            IntStream.range(0, functions.size())
                                    .forEach(k -> values.put(
                                            functions.get(k),
                                            material.means().get(k).expr()));
                            return material.share().expr().times(Graphs.replace(expr, values));
                        })
                        .toList()))
                .toList();
    }
}
