package org.molten.discretizations.grid;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The weights of consecutive points along an axis, from index {@code first} on. */
record Row(int first, double[] weights) {
    static Row unit(int index) {
        return new Row(index, new double[] {1});
    }

    int end() {
        return first + weights.length;
    }

    double at(int index) {
        return index >= first && index < end() ? weights[index - first] : 0;
    }

    double apply(IntToDoubleFunction values) {
        double sum = 0;
        for (int k = 0; k < weights.length; k++) {
            sum += weights[k] * values.applyAsDouble(first + k);
        }
        return sum;
    }

    /** This row plus a multiple of another. */
    Row plus(double factor, Row other) {
        return over(Math.min(first, other.first), Math.max(end(), other.end()), k -> at(k) + factor * other.at(k));
    }

    Row times(double factor) {
        return over(first, end(), k -> factor * at(k));
    }

    /** The row with each index k moved to {@code sum - k}. */
    Row mirrored(int sum) {
        return over(sum - end() + 1, sum - first + 1, k -> at(sum - k));
    }

    static Row over(int from, int to, IntToDoubleFunction weight) {
        double[] weights = new double[to - from];
        Arrays.setAll(weights, k -> weight.applyAsDouble(from + k));
        return new Row(from, weights);
    }
}
