package org.molten;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.Sparsity;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.schemes.Tableau;

/** The residual k - f(t, u) of a system whose f is Java code. Its Jacobian is dense, and by differences unless given. */
final class CallbackOperator implements Operator {
    /** The root of the rounding error, which balances it against a difference's own error. */
    private static final double DIFFERENCE = 1.5e-8;

    /** An unknown that passes through zero is moved as if it were still this share of its largest value. */
    private static final double LEAST_SHARE = 1e-6;

    private final Model model;
    private final Device device;
    private final OdeSystem system;
    private final int size;
    private final double[] state;
    private final double[] rate;
    private final double[] vector;
    private final double[] scales;
    private final double[] result;
    private final double[][] jacobian;
    private double time;
    private boolean linearised;

    CallbackOperator(Model model, Device device, OdeSystem system) {
        this.model = model;
        this.device = device;
        this.system = system;
        size = model.size();
        state = new double[size];
        rate = new double[size];
        vector = new double[size];
        scales = new double[size];
        result = new double[size];
        jacobian = new double[size][size];
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public Device device() {
        return device;
    }

    @Override
    public void moveTo(double t, Buffer u, Buffer k) {
        time = t;
        device.read(u, state);
        device.read(k, rate);
        linearised = false;
    }

    @Override
    public void residual(Buffer target) {
        system.rates(time, state, result);
        Arrays.setAll(result, i -> rate[i] - result[i]);
        device.upload(result, target);
    }

    @Override
    public void multiply(double a, double b, Buffer v, Buffer target) {
        linearise();
        device.read(v, vector);
        Arrays.setAll(result, i -> b * vector[i] - a * Tableau.dot(jacobian[i], vector));
        device.upload(result, target);
    }

    @Override
    public void sensitivity(double[] changes, Buffer target) {
        linearise();
        for (int i = 0; i < size; i++) {
            result[i] = changes[size + i];
            for (int j = 0; j < size; j++) {
                result[i] += Double.isFinite(jacobian[i][j]) ? Math.abs(jacobian[i][j]) * changes[j] : 0;
            }
        }
        device.upload(result, target);
    }

    @Override
    public void rate(Buffer target) {
        system.rates(time, state, result);
        device.upload(result, target);
    }

    private void linearise() {
        if (!linearised) {
            Arrays.stream(jacobian).forEach(row -> Arrays.fill(row, 0));
            if (!system.jacobian(time, state, jacobian)) {
                differentiate();
            }
            linearised = true;
        }
    }

    /** Each unknown is moved by a share of its own size, so that no other's size matters. */
    private void differentiate() {
        system.rates(time, state, result);
        for (int j = 0; j < size; j++) {
            double held = state[j];
            scales[j] = Math.max(scales[j], Math.abs(held));
            double typical = Math.max(Math.abs(held), LEAST_SHARE * scales[j]);
            state[j] += DIFFERENCE * (typical > Double.MIN_NORMAL / DIFFERENCE ? typical : LEAST_SHARE);
            system.rates(time, state, vector);
            for (int i = 0; i < size; i++) {
                jacobian[i][j] = (vector[i] - result[i]) / (state[j] - held);
            }
            state[j] = held;
        }
    }

    @Override
    public Sparsity sparsity(IntPredicate wanted) {
        return new Sparsity(
                IntStream.rangeClosed(0, size).map(row -> row * size).toArray(),
                IntStream.range(0, size * size).map(entry -> entry % size).toArray(),
                Collections.nCopies(Box.AXES, new Colouring(1, 1, 1)),
                List.of());
    }
}
