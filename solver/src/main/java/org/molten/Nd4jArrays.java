package org.molten;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.molten.solver.input.NpyArray;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Exchanges values with ND4J. No other public class needs ND4J on the class path. */
public final class Nd4jArrays {
    private Nd4jArrays() {}

    /** Returns an unknown's values, or real parts, in doubles: indexed [x], [x, y] or [x, y, z], or one value for an ODE. */
    public static INDArray values(Solution solution, String unknown) {
        double[] values = solution.values(unknown);
        long[] sizes = Stream.of(solution.x(), solution.y(), solution.z())
                .mapToLong(nodes -> nodes.length)
                .filter(size -> size > 0)
                .toArray();
        long[] shape = sizes.length == 0 ? new long[] {1} : sizes;
        return Nd4j.create(values, shape, DataType.DOUBLE);
    }

    /** Returns the problem with an unknown's initial values from an array of any type and order, indexed [x], [x, y] or [x, y, z]. */
    public static Problem withInitial(Problem problem, String unknown, INDArray values) {
        int[] shape = Arrays.stream(values.shape()).mapToInt(Math::toIntExact).toArray();
        double[] xFastest = values.castTo(DataType.DOUBLE).dup('f').data().asDouble();
        return problem.withItems("initial." + unknown, List.of(new NpyArray(shape, xFastest)));
    }
}
