package org.molten.discretizations.grid;

/** How to differentiate along one axis: the order of finite differences, and what they do near an end. */
public record Differencing(int order, Closure closure) {
    /** What replaces a centred stencil that would reach past an end. */
    public enum Closure {
        /** One-sided, of the full order. Above order 2, only diffusion keeps these stable. */
        FULL,
        /** Ever shorter centred stencils down to order 4, then one-sided: stable for advection and waves. */
        GRADED,
        /** As few points as the derivative needs: for preconditioners. */
        COMPACT,
        /** No finite differences: every node takes part. */
        SPECTRAL
    }

    public static final Differencing COMPACT = new Differencing(2, Closure.COMPACT);
    public static final Differencing SPECTRAL = new Differencing(0, Closure.SPECTRAL);

    /** The most nodes beyond a point that any stencil reads: half of a fourth derivative's, which upwinding never exceeds. */
    public int reach() {
        return order / 2 + 1;
    }

    /** The points {@code first … first + count - 1}; {@code regular} if it is the interior stencil. */
    record Window(int first, int count, boolean regular) {}

    Window window(Stencil.Kind kind, int target, Axis axis) {
        int available = axis.points(kind.fromFaces()).length;
        if (closure == Closure.SPECTRAL) {
            return new Window(0, available, false);
        }
        int lowest = closure == Closure.GRADED ? Math.min(order, 4) : order;
        int derivative = kind.derivative();
        boolean staggered = kind.fromFaces() != kind.toFaces();
        // Symmetry gains an order: for even derivatives at a node, and for odd ones between nodes.
        int saved = (derivative % 2 == 0) != staggered ? 1 : 0;
        for (int accuracy = order; accuracy >= lowest; accuracy -= 2) {
            int count = derivative + accuracy - saved;
            int first = target - count / 2 + (kind.toFaces() ? 1 : 0) + kind.bias();
            if (axis.periodic() || (first >= 0 && first + count <= available)) {
                return new Window(first, count, accuracy == order);
            }
        }
        int count = derivative + lowest;
        if (closure == Closure.COMPACT) {
            count = Math.max(2, derivative + 1);
        } else if (closure == Closure.GRADED && lowest == 4 && derivative == 1 && !staggered) {
            count--;
        }
        count = Math.min(count, available);
        return new Window(
                Math.max(0, Math.min(available - count, 2 * target < available ? 0 : available)), count, false);
    }
}
