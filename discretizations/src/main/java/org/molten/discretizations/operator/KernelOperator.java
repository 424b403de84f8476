package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.model.Model;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Launch;
import org.molten.kernels.Scalar;
import org.molten.kernels.Slot;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;

/** A model's residual and its exact Jacobian, as generated kernels. */
public final class KernelOperator implements Operator {
    private final Model model;
    private final Device device;
    private final Workspace workspace;
    private final Scalar time = new Scalar();
    private final Scalar stateWeight = new Scalar();
    private final Scalar rateWeight = new Scalar();
    private final Slot state = new Slot();
    private final Slot rate = new Slot();
    private final Slot direction = new Slot();
    private final Slot output = new Slot();
    private final Lowering lowering;
    private final Launch coefficients;
    private final Launch preparations;
    private int fieldsUsed;
    private @Nullable Launch residual;
    private @Nullable Launch product;

    public KernelOperator(Model model, Device device) {
        this(model, device, new Workspace(device, model.grid().size()), false);
    }

    private KernelOperator(Model model, Device device, Workspace workspace, boolean productsOnly) {
        this.model = model;
        this.device = device;
        this.workspace = workspace;
        Hoister hoister = new Hoister(model.grid(), device, time, workspace);
        lowering = new Lowering(model, state, rate, output, hoister);
        coefficients = hoister.compile();
        preparations = compile(productsOnly ? preparationsForProducts() : lowering.preparations(), !productsOnly);
        time.set(Double.NaN);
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
        if (t != time.get()) {
            time.set(t);
            coefficients.run();
        }
        state.set(u);
        rate.set(k);
        preparations.run();
    }

    @Override
    public void residual(Buffer result) {
        if (residual == null) {
            residual = compile(results(), true);
        }
        output.set(result);
        residual.run();
    }

    @Override
    public void multiply(double a, double b, Buffer v, Buffer result) {
        if (product == null) {
            product = compile(linearised(), false);
        }
        stateWeight.set(a);
        rateWeight.set(b);
        direction.set(v);
        output.set(result);
        product.run();
    }

    @Override
    public Sparsity sparsity(IntPredicate wanted) {
        return new SparsityBuilder(model, new Reaches(model.grid(), lowering)).build(wanted);
    }

    public Footprint footprint() {
        return new Footprint(model, new Reaches(model.grid(), lowering));
    }

    @Override
    public KernelOperator compact() {
        return new KernelOperator(model.compact(), device, workspace, true);
    }

    /** The slope of a linear flux does not read the flux. */
    private List<Pass> preparationsForProducts() {
        Set<ArrayRef> read = new HashSet<>();
        linearised()
                .forEach(pass ->
                        pass.samples().forEach(sample -> read.add(sample.field().array())));
        List<Pass> needed = new ArrayList<>(lowering.preparations());
        for (int k = needed.size() - 1; k >= 0; k--) {
            if (read.contains(needed.get(k).stores().get(0).target().array())) {
                needed.get(k)
                        .samples()
                        .forEach(sample -> read.add(sample.field().array()));
            } else {
                needed.remove(k);
            }
        }
        return needed;
    }

    private List<Pass> results() {
        List<Pass> passes = new ArrayList<>(List.of(lowering.equations()));
        passes.addAll(lowering.conditions());
        return passes;
    }

    /** An intermediate field gets its array when the pass that fills it is compiled. */
    private Launch compile(List<Pass> passes, boolean frequent) {
        for (Pass pass : passes) {
            if (pass.stores().get(0).target().array() instanceof Slot field && !field.equals(output)) {
                field.set(workspace.field(fieldsUsed++));
            }
        }
        return Launch.sequence(
                passes.stream().map(pass -> pass.compile(device, frequent)).toList());
    }

    /** Each pass differentiated in the direction v. Every intermediate field gets a twin for its derivative. */
    private List<Pass> linearised() {
        Map<ArrayRef, ArrayRef> twins = new HashMap<>(Map.of(state, direction, rate, direction, output, output));
        Function<Element, Element> twin = field ->
                twins.computeIfAbsent(field.array(), unused -> new Slot()).grid(field.base(), field.stride());
        Function<Object, Expr> slope = symbol -> {
            if (!(symbol instanceof Sample sample)) {
                return Expr.ZERO;
            }
            ArrayRef array = sample.field().array();
            Expr weight = array.equals(state) ? stateWeight.expr() : array.equals(rate) ? rateWeight.expr() : Expr.ONE;
            return weight.times(new Sample(twin.apply(sample.field()), sample.stencil()).expr());
        };
        return Stream.concat(lowering.preparations().stream(), results().stream())
                .map(pass -> new Pass(
                        pass.name() + "_slope",
                        pass.box(),
                        pass.stores().stream()
                                .map(store -> new Kernel.Store(
                                        twin.apply(store.target()), Derivatives.along(store.value(), slope)))
                                .toList()))
                .toList();
    }
}
