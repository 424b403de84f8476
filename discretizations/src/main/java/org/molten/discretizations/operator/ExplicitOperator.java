package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.grid.Stencil;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.model.Imposition;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Condition;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Box;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.Task;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/** A model as u_t = f(t, u), with its constraints imposed on u directly. Nothing here solves a system. */
public final class ExplicitOperator {
    private final Model model;

    private final KernelOperator equations;
    private final Slot value = new Slot();
    private final Slot rate = new Slot();
    private final Slot next = new Slot();
    private final Slot base = new Slot();
    private final Slot[] terms;
    private final Scalar[] weights;
    private final Scalar time = Scalar.of(Double.NaN);
    private final Launch stage;
    private final Hoister hoister;
    private final Launch coefficients;
    private final Launch impose;
    private final Launch mask;

    /** A stage's sum has at most this many terms, its own rate among them. */
    public ExplicitOperator(Model model, List<Imposition> impositions, Device device, int mostTerms) {
        this.model = model;

        terms = Stream.generate(Slot::new).limit(mostTerms - 1).toArray(Slot[]::new);
        weights = Stream.generate(Scalar::new).limit(mostTerms).toArray(Scalar[]::new);
        equations = new KernelOperator(model.evaluating(model.equations(), model.upwind()), device);
        stage = equations.withRates((c, slope) -> {
            List<Expr> sum =
                    new ArrayList<>(List.of(weights[terms.length].expr().times(slope)));
            IntStream.range(0, terms.length)
                    .forEach(j ->
                            sum.add(weights[j].expr().times(field(terms[j], c).get())));
            return List.of(
                    new Kernel.Store(field(rate, c), slope),
                    new Kernel.Store(field(next, c), field(base, c).get().plus(Expr.sum(sum))));
        });
        hoister = new Hoister(model.grid(), device, time, new Workspace(model, device));
        List<Task> tasks = impositions.stream()
                .map(imposition -> new Task(imposing(imposition, hoister), box(imposition)))
                .toList();
        coefficients = hoister.compile();
        impose = device.launch(tasks);
        mask = device.launch(impositions.stream()
                .map(imposition -> new Task(
                        new Kernel("mask").store(field(rate, imposition.component()), Expr.ZERO), box(imposition)))
                .toList());
    }

    private Element field(ArrayRef array, int component) {
        return model.grid().block().field(array, component);
    }

    private Box box(Imposition imposition) {
        Side side = imposition.side();
        return model.grid().own(side == null ? model.grid().box() : side.layer(model.grid(), 0));
    }

    /** The residual is linear in the entry. With a partner, both entries move, along the line on which their balance does not change. */
    private Kernel imposing(Imposition imposition, Hoister hoister) {
        Side side = imposition.side();
        Element own = field(value, imposition.component());
        UnaryOperator<Expr> lower = expr -> Graphs.substitute(
                hoister.hoist(side == null ? expr : side.restrict(expr, model.grid()), Location.NODES),
                Jet.class,
                jet -> read(jet, side));
        Expr residual = lower.apply(imposition.residual());
        Expr slope = Derivatives.partial(residual, own);
        Constants constants = new Constants();
        Condition partner = imposition.partner();
        if (partner == null) {
            return new Kernel("impose")
                    .store(
                            own,
                            constants.lift(Graphs.replace(residual, Map.of(own.get(), Expr.ZERO))
                                    .over(slope)
                                    .negate()));
        }
        Element other = field(value, partner.component());
        Expr ratio = lower.apply(Derivatives.partial(partner.residual(), Jet.rateOf(imposition.component()))
                .over(Derivatives.partial(partner.residual(), Jet.rateOf(partner.component()))));
        Expr change = residual.over(slope.minus(ratio.times(Derivatives.partial(residual, other))));
        return new Kernel("project")
                .store(own, constants.lift(own.get().minus(change)))
                .store(other, constants.lift(other.get().plus(ratio.times(change))));
    }

    private Expr read(Jet jet, @Nullable Side side) {
        Element field = field(value, jet.component());
        if (side == null || jet.order() == 0) {
            return field.get();
        }
        int axis = side.axis();
        int node = side.position(model.grid(), 0);
        Stencil stencil = new Stencil(
                Stencil.Kind.nodal(axis, jet.order()),
                model.grid().axis(axis),
                model.rules().get(axis).forConditions());
        return Expr.sum(IntStream.range(0, stencil.count(node))
                .mapToObj(k -> field.get(axis, stencil.first(node) + k - node).times(stencil.weight(node, k)))
                .toList());
    }

    public Model model() {
        return model;
    }

    /** Gives the constrained entries their values at time t. */
    public void impose(double t, Buffer u) {
        if (hoister.takesNewParameters() || t != time.get()) {
            time.set(t);
            coefficients.run();
        }
        value.set(u);
        impose.run();
    }

    /** In one pass, k = f(t, g) and sum = u + Σ factors[j]·slopes[j], in which k is slope number {@code own} and the last. */
    public void stage(double t, Buffer g, Buffer u, double[] factors, Buffer[] slopes, int own, Buffer sum) {
        for (int j = 0; j < terms.length; j++) {
            // Reading u again costs no traffic to memory.
            terms[j].set(j < own && factors[j] != 0 ? slopes[j] : u);
            weights[j].set(j < own ? factors[j] : 0);
        }
        weights[terms.length].set(factors[own]);
        base.set(u);
        rate.set(slopes[own]);
        next.set(sum);
        equations.moveTo(t, g, g);
        stage.run();
    }

    /** Zeroes a rate's constrained entries, which mean nothing. */
    public void mask(Buffer k) {
        rate.set(k);
        mask.run();
    }
}
