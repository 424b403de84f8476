package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Condition;
import org.molten.discretizations.problem.Linearity;
import org.molten.discretizations.problem.Terms;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.Totals;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/**
 * What the reactions leave of the residual after a Newton correction δ. A reaction R is the terms of an equation that
 * have no derivative. If the matrix was assembled at (t₀, u₀), the corrected value u leaves R(u) - R(u + δ) + R'(t₀, u₀)·δ,
 * besides whatever the linear solver missed. That needs no stencil, so it costs far less than the residual itself.
 */
public final class Remainder {
    /** The terms are rounded to about this share of their size, so a smaller remainder means nothing. */
    private static final double ROUNDING = 4e-15;

    private final Model model;
    private final Scalar time = Scalar.of(Double.NaN);
    private final Scalar matrixTime = new Scalar();
    private final Slot value = new Slot();
    private final Slot correction = new Slot();
    private final Slot matrixValue = new Slot();
    private final Scalar[] changes;
    private final Totals worst;
    private final Hoister hoister;
    private final Launch coefficients;
    private final Launch measure;
    private final boolean whole;

    private Remainder(Model model, Map<Integer, Expr> reactions, Device device, Workspace workspace) {
        this.model = model;
        changes = Stream.generate(Scalar::new).limit(2L * model.components()).toArray(Scalar[]::new);
        worst = new Totals(device, model.components());
        hoister = new Hoister(model.grid(), device, time, workspace);
        List<Task> tasks = new ArrayList<>();
        List<Expr> others = new ArrayList<>(model.equations());
        reactions.forEach((component, reaction) -> {
            Expr share = new Constants().lift(hoister.hoist(share(component, reaction), Location.NODES));
            Kernel kernel = new Kernel("remainder").frequent().costing(2).largest(worst, component, share);
            tasks.add(new Task(kernel, model.equationBox(component)));
            others.set(component, Terms.withoutReactions(others.get(component)));
        });
        coefficients = hoister.compile();
        measure = device.launch(tasks);
        whole = Linearity.areConstant(
                Stream.concat(others.stream(), model.conditions().stream().map(Condition::residual))
                        .toList());
    }

    /** It covers the equations that have a time derivative to measure a reaction against. */
    static Optional<Remainder> of(Model model, Device device, Workspace workspace) {
        Map<Integer, Expr> reactions = new TreeMap<>();
        for (int c = 0; c < model.components() && model.grid().dimensions() > 0; c++) {
            Expr reaction = Terms.reactions(model.equations().get(c));
            Expr mass = mass(model, c);
            if (!Linearity.areConstant(List.of(reaction)) && !mass.is(0) && Terms.isPointwise(mass)) {
                reactions.put(c, reaction);
            }
        }
        return reactions.isEmpty() ? Optional.empty() : Optional.of(new Remainder(model, reactions, device, workspace));
    }

    private static Expr mass(Model model, int component) {
        return Derivatives.partial(model.equations().get(component), Jet.rateOf(component));
    }

    /** The remainder, as a share of what is allowed. */
    private Expr share(int component, Expr reaction) {
        Expr now = at(reaction, c -> field(value, c));
        Expr before = at(reaction, c -> field(value, c).plus(field(correction, c)));
        List<Expr> expected = new ArrayList<>();
        List<Expr> allowed = new ArrayList<>();
        allowed.add(at(mass(model, component), c -> field(value, c))
                .abs()
                .times(changes[model.components() + component].expr()));
        allowed.add(now.abs().times(ROUNDING).plus(Expr.of(Double.MIN_NORMAL)));
        for (Jet jet : Calculus.jets(reaction)) {
            Expr slope = Derivatives.partial(reaction, jet).map(Op.FINITE);
            Expr then = Graphs.substitute(
                    slope,
                    Coordinate.class,
                    variable -> variable == Coordinate.T ? matrixTime.expr() : variable.expr());
            expected.add(at(then, c -> field(matrixValue, c)).times(field(correction, jet.component())));
            allowed.add(at(slope, c -> field(value, c)).abs().times(changes[jet.component()].expr()));
        }
        return now.minus(before).plus(Expr.sum(expected)).over(Expr.sum(allowed));
    }

    private static Expr at(Expr pointwise, IntFunction<Expr> solution) {
        return Graphs.substitute(pointwise, Jet.class, jet -> solution.apply(jet.component()));
    }

    private Expr field(Slot array, int component) {
        return model.grid().block().field(array, component).get();
    }

    /** Whether the rest of the model is linear with steady coefficients, so that nothing else can leave a remainder. */
    public boolean isWhole() {
        return whole;
    }

    /** Tells it where the matrix was assembled. The vector is needed only if the reactions are not linear. */
    public void assembledAt(double t, Buffer u) {
        matrixTime.set(t);
        matrixValue.set(u);
    }

    /** The largest remainder, in units of what {@code allowed} could cause; see {@link Operator#sensitivity}. */
    public double measure(double t, Buffer u, Buffer delta, double[] allowed) {
        if (hoister.takesNewParameters() || t != time.get()) {
            time.set(t);
            coefficients.run();
        }
        for (int k = 0; k < changes.length; k++) {
            changes[k].set(allowed[k]);
        }
        value.set(u);
        correction.set(delta);
        measure.run();
        double largest = 0;
        for (double share : worst.read()) {
            largest = Math.max(largest, share);
        }
        return largest;
    }
}
