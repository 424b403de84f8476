package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Splits an axis into one control volume for each node, so that the differences of a flux sum to what crosses the walls.
 *
 * <p>Node i obeys V[i]·u_t = G[i] - G[i - 1]. The flux G[m] through the bound between nodes m and m + 1 is a sum of fluxes
 * at faces near m. Faces -1 and n, for n cells, are the walls. In the index, the difference is exact for polynomials up to
 * the order, and V is Gregory's end-corrected trapezoidal rule. On any axis, V is the same difference of the coordinate.
 * Beside a cut cell, which is one where the data jump, G is the face's own flux and the order is 2.
 */
public final class ControlVolumes {
    /** A volume below this share of the trapezoidal rule's would make its node far stiffer than the others. */
    private static final double LEAST_SHARE = 0.25;

    private final Axis axis;
    private final int order;
    private final BitSet cuts;
    private final int cells;
    private final Row[][] closures = new Row[2][0];
    private final double[][] interior;
    private final double[] spectralBounds;

    /** The walls get {@code endOrder} if there is room for it. */
    public ControlVolumes(Axis axis, int order, int endOrder, BitSet cuts) {
        this.axis = axis;
        this.order = order;
        this.cuts = cuts;
        cells = axis.faces().length;
        interior = IntStream.rangeClosed(0, order / 2)
                .mapToObj(half -> centred(2 * half))
                .toArray(double[][]::new);
        boolean spectral = axis.spacing() == Axis.Spacing.CHEBYSHEV;
        spectralBounds = spectral ? Weights.clenshawCurtis(axis) : new double[0];
        Arrays.parallelPrefix(spectralBounds, Double::sum);
        for (int end = 0; end < 2 && !axis.periodic() && !spectral; end++) {
            for (int accuracy = endOrder; accuracy > 2 && closures[end].length == 0; accuracy -= 2) {
                if (cells >= 2 * accuracy && uncutRun(end) > 3 * accuracy / 2) {
                    closures[end] = closure(accuracy, end == 0 && axis.pole() > 0 ? 0.5 : 0);
                    closures[end] = hasFairVolumes(end) ? closures[end] : new Row[0];
                }
            }
        }
    }

    /** The weights of G in the interior: the partial sums of those of a staggered derivative. */
    private static double[] centred(int accuracy) {
        double[] slope = Weights.lagrange(
                IntStream.range(0, accuracy)
                        .mapToDouble(k -> k - (accuracy - 1) / 2.0)
                        .toArray(),
                1);
        double[] sums = new double[Math.max(0, accuracy - 1)];
        Arrays.setAll(sums, k -> -Arrays.stream(slope, 0, k + 1).sum());
        return sums;
    }

    /** G at the first few bounds. For a polynomial p, G[m] must give p(0) + Σ V[i]·p'(i), summed over i ≤ m. Node 0 lies {@code gap} cells from the end. */
    private static Row[] closure(int accuracy, double gap) {
        Row last = new Row(accuracy / 2 - 1, centred(accuracy + 2));
        double[] nodes = IntStream.range(0, accuracy).mapToDouble(i -> i + gap).toArray();
        double[] volumes =
                Weights.withMoments(nodes, k -> last.apply(face -> Math.pow(face + 0.5 + gap, k + 1)) / (k + 1));
        Row[] rows = new Row[accuracy];
        Arrays.setAll(rows, m -> {
            int first = Math.max(0, m - accuracy / 2 + 1) - 1;
            double[] places = IntStream.rangeClosed(first, first + accuracy)
                    .mapToDouble(face -> Math.max(0, face + 0.5 + gap))
                    .toArray();
            Row inside = new Row(0, Arrays.copyOf(volumes, m + 1));
            return new Row(
                    first,
                    Weights.withMoments(places, k -> k == 0 ? 1 : inside.apply(i -> k * Math.pow(i + gap, k - 1))));
        });
        return rows;
    }

    /** Not so where a stretching, such as s², has no slope. The cells there are small enough for order 2. */
    private boolean hasFairVolumes(int end) {
        return IntStream.rangeClosed(0, closures[end].length)
                .map(k -> end == 0 ? k : cells - k)
                .allMatch(node -> size(node) > LEAST_SHARE * axis.share(node) * axis.length());
    }

    /** The number of cells between an end and the nearest cut one. */
    int uncutRun(int end) {
        return cuts.isEmpty() ? cells : end == 0 ? cuts.nextSetBit(0) : cells - cuts.length();
    }

    public boolean hasCuts() {
        return !cuts.isEmpty();
    }

    /** Whether any cell from {@code from} up to, but without, {@code to} is cut. */
    public boolean isCut(int from, int to) {
        for (int cell = from; cell < to && hasCuts(); cell++) {
            if (cuts.get(Math.floorMod(cell, cells))) {
                return true;
            }
        }
        return false;
    }

    private boolean isWall(int face) {
        return !axis.periodic() && (face < 0 || face >= cells);
    }

    /** The weights of G at one bound. */
    private Row bound(int face) {
        if (isWall(face)) {
            return Row.unit(face);
        }
        if (!axis.periodic() && face < closures[0].length) {
            return closures[0][face];
        }
        if (!axis.periodic() && cells - 1 - face < closures[1].length) {
            return closures[1][cells - 1 - face].mirrored(cells - 1);
        }
        for (int half = order / 2; half > 1; half--) {
            Row row = new Row(face - half + 1, interior[half]);
            if (!isWall(row.first())
                    && !isWall(row.end() - 1)
                    && !isCut(row.first(), row.end())
                    && Math.abs(offset(row, face) - offset(Row.unit(face), face)) < LEAST_SHARE * width(face)) {
                return row;
            }
        }
        return Row.unit(face);
    }

    /** How far a bound lies beyond a node. On a uniform axis it comes from the indices, with no cancellation. */
    private double offset(Row bound, int node) {
        if (axis.spacing() == Axis.Spacing.UNIFORM) {
            return width(0) * bound.apply(face -> (isWall(face) ? Math.max(0, face) : face + 0.5) - node);
        }
        return bound.apply(face -> (isWall(face) ? axis.nodes()[Math.max(0, face)] : axis.position(face, true))
                - axis.position(node, false));
    }

    private double width(int cell) {
        return axis.spacing() == Axis.Spacing.UNIFORM
                ? axis.length() / cells
                : axis.position(cell + 1, false) - axis.position(cell, false);
    }

    /** The length of a node's control volume, or 1 on an axis that the grid lacks. */
    public double size(int node) {
        if (spectralBounds.length > 0) {
            return axis.length() * (spectralBounds[node] - (node == 0 ? 0 : spectralBounds[node - 1]));
        }
        if (axis.pole() > 0) {
            // The same difference of the volume inside r, over the r^m that the equation divides by. A uniform source
            // is then exact.
            IntToDoubleFunction inside = face -> face < 0
                    ? 0
                    : Math.pow((face == cells ? axis.end() : axis.faces()[face]) / axis.nodes()[node], axis.pole() + 1);
            return axis.nodes()[node]
                    / (axis.pole() + 1)
                    * bound(node).plus(-1, bound(node - 1)).apply(inside);
        }
        if (axis.spacing() == Axis.Spacing.UNIFORM && !hasCuts() && isInterior(node)) {
            return width(0);
        }
        return cells == 0 ? 1 : offset(bound(node), node) - offset(bound(node - 1), node);
    }

    /** The share of a cell that belongs to the node at its start. */
    public double lowerShare(int cell) {
        double length = spectralBounds.length > 0
                ? axis.length() * spectralBounds[cell] - (axis.nodes()[cell] - axis.nodes()[0])
                : offset(bound(cell), cell);
        return length / width(cell);
    }

    /** Whether no wall affects a node's difference. */
    boolean isInterior(int node) {
        return axis.periodic()
                || (node > Math.max(closures[0].length, order / 2 - 1)
                        && cells - node > Math.max(closures[1].length, order / 2 - 1));
    }

    /**
     * The weights of the faces in the derivative at a node. A {@code compact} row reads only the two beside the node. The flux
     * at a wall whose bit in {@code walls} is not set is extrapolated from the faces.
     */
    Row derivative(int node, int walls, boolean compact) {
        Row row = compact
                ? Row.unit(node).plus(-1, Row.unit(node - 1))
                : bound(node).plus(-1, bound(node - 1));
        for (int end = 0; end < 2 && !axis.periodic(); end++) {
            int wall = end == 0 ? -1 : cells;
            if ((walls & 1 << end) == 0 && row.at(wall) != 0) {
                Row inner = Row.over(row.first() + 1 - end, row.end() - end, row::at);
                row = inner.plus(row.at(wall), extrapolation(end, compact));
            }
        }
        return row.times(1 / size(node));
    }

    /** The weights of the faces in the flux at a wall where none is given. */
    private Row extrapolation(int end, boolean compact) {
        int count = Math.min(
                cells, compact ? 2 : Math.max(2, Math.min(uncutRun(end), Math.max(2, closures[end].length) + 1)));
        Row outward = new Row(
                0,
                Weights.lagrange(
                        IntStream.range(0, count).mapToDouble(k -> k + 0.5).toArray(), 0));
        return end == 0 ? outward : outward.mirrored(cells - 1);
    }

    /** The weights of the faces in the flux at a node. At a wall, that is the very flux which {@link #derivative} takes. */
    Row value(int node, int walls, boolean compact) {
        if (!axis.periodic() && node == cells) {
            return (walls & 2) != 0 ? Row.unit(cells) : compact ? Row.unit(cells - 1) : extrapolation(1, false);
        }
        if (!axis.periodic() && node == 0) {
            return (walls & 1) != 0 ? Row.unit(-1) : compact ? Row.unit(0) : extrapolation(0, false);
        }
        int half = compact ? 1 : order / 2;
        while (half > 1 && (isWall(node - half) || isWall(node + half - 1) || isCut(node - half, node + half))) {
            half--;
        }
        return new Row(
                node - half,
                Weights.lagrange(
                        Row.over(
                                        node - half,
                                        node + half,
                                        face -> axis.position(face, true) - axis.position(node, false))
                                .weights(),
                        0));
    }
}
