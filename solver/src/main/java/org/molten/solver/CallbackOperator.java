package org.molten.solver;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.molten.OdeSystem;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.Colouring;
import org.molten.discretizations.operator.Operator;
import org.molten.discretizations.operator.Sparsity;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.schemes.Tableau;

/** The residual k - f(t, u) of a system whose f is Java code. Its Jacobian is dense, and by differences unless given. */
public final class CallbackOperator implements Operator {
    private static final double DIFFERENCE = 1.5e-8;

    private final Model model;
    private final Device device;
    private final OdeSystem system;
    private final int size;
    private final double[] state;
    private final double[] rate;
    private final double[] vector;
    private final double[] result;
    private final double[][] jacobian;
    private double time;
    private boolean linearised;

    public CallbackOperator(Model model, Device device, OdeSystem system) {
        this.model = model;
        this.device = device;
        this.system = system;
        size = model.size();
        state = new double[size];
        rate = new double[size];
        vector = new double[size];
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
        if (!linearised) {
            Arrays.stream(jacobian).forEach(row -> Arrays.fill(row, 0));
            if (!system.jacobian(time, state, jacobian)) {
                differentiate();
            }
            linearised = true;
        }
        device.read(v, vector);
        Arrays.setAll(result, i -> b * vector[i] - a * Tableau.dot(jacobian[i], vector));
        device.upload(result, target);
    }

    private void differentiate() {
        double largest = Arrays.stream(state).map(Math::abs).max().orElse(0);
        system.rates(time, state, result);
        for (int j = 0; j < size; j++) {
            double held = state[j];
            state[j] += DIFFERENCE * Math.max(Math.abs(held), largest > 0 ? 1e-6 * largest : 1);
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
                new Colouring(1, 1, 1),
                new Colouring(1, 1, 1));
    }
}
