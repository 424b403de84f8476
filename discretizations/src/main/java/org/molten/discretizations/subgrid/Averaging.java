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
    private final Medium medium;
    private final Map<Key, Expr> means = new HashMap<>();
    private final Map<List<Object>, Conductor> conductors = new HashMap<>();

    /**
     * The first of the {@code fluxes} along each axis whose conductivity jumps decides the occupancy. {@code frozen} puts
     * typical values in the place of the solution and the time.
     */
    public static Averaging of(
            Features features, List<ControlVolumes> volumes, List<Divergence> fluxes, UnaryOperator<Expr> frozen) {
        Map<Integer, Expr> conductivities = new TreeMap<>();
        for (Divergence term : fluxes) {
            Expr reference = reference(conductivity(term), features, frozen);
            if (new Conductor(term.axis(), reference, features).variesInCells()) {
                conductivities.putIfAbsent(term.axis(), reference);
            }
        }
        return new Averaging(features, volumes, conductivities, frozen);
    }

    private Averaging(
            Features features,
            List<ControlVolumes> volumes,
            Map<Integer, Expr> conductivities,
            UnaryOperator<Expr> frozen) {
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
        return new Averaging(features, volumes, restricted, frozen);
    }

    private Conductor conductor(int axis, Expr conductivity) {
        return conductors.computeIfAbsent(
                List.of(axis, conductivity), unused -> new Conductor(axis, conductivity, features));
    }

    /** The coefficient of a flux's highest derivative along its axis, or 1 if it has none. */
    private static Expr conductivity(Divergence term) {
        ToIntFunction<Object> order =
                symbol -> symbol instanceof Nested ? 3 : symbol instanceof Jet jet ? jet.order(term.axis()) : 0;
        return Graphs.symbols(term.flux(), Object.class).stream()
                .filter(symbol -> order.applyAsInt(symbol) > 0)
                .max(Comparator.comparingInt(order))
                .map(symbol -> Derivatives.partial(term.flux(), symbol))
                .orElse(Expr.ONE);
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
        Conductor conductor = new Conductor(term.axis(), reference(conductivity(term), features, frozen), features);
        Axis axis = features.grid.axis(term.axis());
        return conductor.variesInCells()
                ? OptionalDouble.of(conductor.upperShare(
                        Arrays.copyOf(point, Box.AXES),
                        new Interval(axis.position(cell, false), axis.position(cell + 1, false))))
                : OptionalDouble.empty();
    }

    /** The mean of an expression around each node, times the occupancy. */
    public Expr overVolumes(Expr expr) {
        return termwise(new Motion(features, volumes).spread(expr), null);
    }

    /** The mean itself. */
    public Expr atNodes(Expr expr) {
        Expr spread = new Motion(features, volumes).spread(expr);
        return features.areIn(spread) ? termwise(spread, null).over(mean(Expr.ONE, null)) : spread;
    }

    /** The flux through each face, as if it were steady between the two nodes. */
    public Expr throughFaces(Divergence term) {
        Expr conductivity = conductivity(term);
        Expr reference = reference(conductivity, features, frozen);
        Conductor flux = conductor(term.axis(), reference);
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

    private Expr termwise(Expr expr, @Nullable Conductor flux) {
        if (!features.areIn(expr) && (flux == null || flux.features.isEmpty())) {
            return expr.times(mean(Expr.ONE, flux));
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
                            : byMaterial(List.of(term), flux).get(0));
        }
        return Expr.sum(averaged);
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
                            key -> new CellMeans(medium, List.of(), List.of(), flux)
                                    .materials()
                                    .get(0)
                                    .share()
                                    .expr()));
        }
        return means.computeIfAbsent(new Key(function, flux), key -> {
            CellMeans.Material all = new CellMeans(medium, List.of(function), List.of(), flux)
                    .materials()
                    .get(0);
            return all.means().get(0).times(all.share()).expr();
        });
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
                new CellMeans(medium, functions, comparisons.isEmpty() ? steps : comparisons, flux).materials();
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
