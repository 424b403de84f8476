package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to differentiate along one axis: the order of finite differences, and what they do near an end. With {@code volumes}, fluxes are differenced over those, and stencils keep clear of their cut cells.
 */
public record Differencing(
        int order, Closure closure, @Nullable ControlVolumes volumes) {
    /** What replaces a centred stencil that would reach past an end. */
    public enum Closure {
        /** One-sided, of the full order. Above order 2, only diffusion keeps these stable. */
        FULL,
        /** Ever shorter centred stencils down to order 4, then one-sided: stable for advection and waves. */
        GRADED,
        /** The same, but first derivatives sum by parts: stable for systems of waves, which reflect between walls. */
        SUMMING,
        /** Fluxes are reconstructed from ghosts that continue the solution, and all else is of order 2. */
        CAPTURING,
        /** No difference: a target takes the one point at its bias, which may be a ghost. */
        PICK,
        /** As few points as the derivative needs: for preconditioners. */
        COMPACT,
        /** No finite differences: every node takes part. */
        SPECTRAL;

        public static Closure named(String text) {
            return Stream.of(values())
                    .filter(closure -> closure.toString().equals(text))
                    .findFirst()
                    .orElseThrow();
        }

        @Override
        public String toString() {
            return this == FULL
                    ? "one-sided"
                    : this == SUMMING ? "summation by parts" : name().toLowerCase(Locale.ROOT);
        }
    }

    public static final Differencing PICK = new Differencing(0, Closure.PICK);
    public static final Differencing SPECTRAL = new Differencing(0, Closure.SPECTRAL);

    public Differencing(int order, Closure closure) {
        this(order, closure, null);
    }

    /** The narrowest stencils. They keep the volumes, so that they conserve the same total. */
    public Differencing compact() {
        return new Differencing(2, Closure.COMPACT, volumes);
    }

    /** An error in a condition is not damped as one in a closure is, so conditions keep a one-sided stencil's order. */
    public Differencing forConditions() {
        if (closure == Closure.CAPTURING) {
            // A wider stencil would overshoot as a shock leaves.
            return compact();
        }
        return isGraded() ? new Differencing(Math.min(order, 4), Closure.FULL, volumes) : this;
    }

    public boolean hasVolumes() {
        return volumes != null;
    }

    public boolean hasCuts() {
        return volumes != null && volumes.hasCuts();
    }

    /** The most nodes beyond a point that any stencil reads: half of a fourth derivative's, which upwinding never exceeds. */
    public int reach() {
        return closure == Closure.CAPTURING ? 3 : order / 2 + 1;
    }

    /** The points {@code first … first + count - 1}; {@code regular} if it is the interior stencil. */
    record Window(int first, int count, boolean regular) {}

    /** The points that a target may read. Near a cut cell, some of them have the weight 0. */
    Window window(Stencil.Kind kind, int target, Axis axis) {
        if (closure == Closure.PICK) {
            return new Window(target + kind.bias(), 1, true);
        }
        if (volumes != null && kind.fromFaces()) {
            if (volumes.isInterior(target)) {
                return new Window(target - order / 2, order, true);
            }
            Row row = row(kind, target, axis);
            return new Window(row.first(), row.weights().length, false);
        }
        if (sumsByParts(kind, axis)) {
            Row row = SummationByParts.row(target, axis.size());
            return new Window(
                    row.first(),
                    row.weights().length,
                    Math.min(target, axis.size() - 1 - target) >= SummationByParts.END_ROWS);
        }
        int available = axis.points(kind.fromFaces()).length;
        if (closure == Closure.SPECTRAL) {
            return new Window(0, available, false);
        }
        int lowest = isGraded() ? Math.min(order, 4) : order;
        int derivative = kind.derivative();
        boolean staggered = kind.fromFaces() != kind.toFaces();
        for (int accuracy = order; accuracy >= lowest; accuracy -= 2) {
            Window centred = centred(kind, target, accuracy);
            if (fits(centred, available, axis)) {
                return centred;
            }
        }
        int count = derivative + lowest;
        if (closure == Closure.COMPACT) {
            count = Math.max(2, derivative + 1);
        } else if (isGraded() && lowest == 4 && derivative % 2 == 1 && !staggered) {
            // With one point more, a mode grows at the end that a wave leaves, or where dispersion takes two
            // conditions.
            count--;
        }
        count = Math.min(count, available);
        return new Window(
                Math.max(0, Math.min(available - count, 2 * target < available ? 0 : available)), count, false);
    }

    public boolean isGraded() {
        return closure == Closure.GRADED || closure == Closure.SUMMING;
    }

    private boolean sumsByParts(Stencil.Kind kind, Axis axis) {
        return closure == Closure.SUMMING
                && kind.equals(Stencil.Kind.nodal(kind.axis(), 1))
                && axis.size() >= 2 * SummationByParts.END_ROWS;
    }

    private Window centred(Stencil.Kind kind, int target, int accuracy) {
        // Symmetry gains an order: for even derivatives at a node, and for odd ones between nodes.
        int saved = (kind.derivative() % 2 == 0) != (kind.fromFaces() != kind.toFaces()) ? 1 : 0;
        int count = kind.derivative() + accuracy - saved;
        return new Window(target - count / 2 + (kind.toFaces() ? 1 : 0) + kind.bias(), count, accuracy == order);
    }

    private static boolean fits(Window window, int available, Axis axis) {
        return axis.periodic() || (window.first >= 0 && window.first + window.count <= available);
    }

    /** The widest part of a window of nodes that has no cut cell, or else the narrowest that the derivative allows. */
    private Window clearOfCuts(Stencil.Kind kind, int target, Axis axis) {
        Window window = window(kind, target, axis);
        if (volumes == null || !volumes.isCut(window.first, window.first + window.count - 1)) {
            return window;
        }
        for (int accuracy = order; accuracy >= 2; accuracy -= 2) {
            Window part = centred(kind, target, accuracy);
            if (fits(part, axis.size(), axis)
                    && (accuracy == 2 || !volumes.isCut(part.first, part.first + part.count - 1))) {
                return part;
            }
        }
        int end = 2 * target < axis.size() ? 0 : 1;
        int count = Math.min(window.count, 1 + Math.max(Math.max(1, kind.derivative()), volumes.uncutRun(end)));
        return new Window(end * (axis.size() - count), count, false);
    }

    /** A target's weights. */
    Row row(Stencil.Kind kind, int target, Axis axis) {
        if (closure == Closure.PICK) {
            return Row.unit(target + kind.bias());
        }
        if (closure == Closure.SPECTRAL) {
            return new Row(0, Weights.chebyshevRow(axis, target, kind.derivative()));
        }
        if (volumes != null && kind.fromFaces()) {
            return kind.derivative() == 0
                    ? volumes.value(target, kind.walls(), closure == Closure.COMPACT)
                    : volumes.derivative(target, kind.walls(), closure == Closure.COMPACT);
        }
        boolean uniform = axis.spacing() == Axis.Spacing.UNIFORM;
        if (sumsByParts(kind, axis)) {
            Row row = SummationByParts.row(target, axis.size());
            double spacing = uniform
                    ? axis.length() / axis.faces().length
                    : row.apply(node -> axis.nodes()[node] - axis.nodes()[target]);
            // Where a stretching has no slope, the chain rule fails, and the same window is fitted to the nodes.
            if (spacing > axis.share(target) * axis.length() / 4) {
                return row.times(1 / spacing);
            }
        }
        Window window = clearOfCuts(kind, target, axis);
        double stagger = (kind.fromFaces() ? 0.5 : 0) - (kind.toFaces() ? 0.5 : 0);
        double[] points = new double[window.count];
        Arrays.setAll(
                points,
                k -> uniform
                        ? window.first + k - target + stagger
                        : axis.position(window.first + k, kind.fromFaces()) - axis.position(target, kind.toFaces()));
        double scale = uniform ? Math.pow(axis.faces().length / axis.length(), kind.derivative()) : 1;
        return new Row(window.first, Weights.lagrange(points, kind.derivative())).times(scale);
    }
}
