package org.molten.discretizations.language;

import java.util.SplittableRandom;

/** A random number at each node, uniform on [0, 1) or normal. It follows from the seed, the {@code stream} and the node's number alone. */
public record Noise(long seed, long stream, boolean normal, int mask) implements Known {
    public double at(int node) {
        SplittableRandom random = new SplittableRandom(
                new SplittableRandom(new SplittableRandom(seed).nextLong() + stream).nextLong() + node);
        double uniform = random.nextDouble();
        // Box and Muller, since the JDK's own method may change.
        return normal
                ? StrictMath.sqrt(-2 * StrictMath.log1p(-uniform)) * StrictMath.cos(2 * Math.PI * random.nextDouble())
                : uniform;
    }
}
