package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.problem.Terms;
import org.molten.kernels.ArrayRef;
import org.molten.kernels.Batch;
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
import org.molten.kernels.expr.Op;

/** A model's residual and its exact Jacobian, as generated kernels. Each is compiled when it is first used. */
public final class KernelOperator implements Operator {
    /** Enough to stop inside a range of melting that is 1e-5 of a correction. */
    private static final int BISECTIONS = 18;

    private final Model model;
    private final Device device;
    private final Workspace workspace;
    private final boolean sparse;
    private final Hoister hoister;
    private final Scalar time = Scalar.of(Double.NaN);
    private final Scalar stateWeight = new Scalar();
    private final Scalar rateWeight = new Scalar();
    private final Slot state = new Slot();
    private final Slot rate = new Slot();
    private final Slot direction = new Slot();
    private final Slot output = new Slot();
    private final Buffer changes;
    private final Lowering lowering;
    private final Launch coefficients;

    /** The intermediate fields that the Jacobian reads. The others, like their derivatives, last for one call only. */
    private final Set<ArrayRef> lasting = new LinkedHashSet<>();

    private final Launch prepareAll;
    private final Launch prepareLasting;
    private final Launch residual;
    private final Launch product;
    private final Launch sensitivity;
    private final Launch explicitRate;
    private final Launch damping;

    public KernelOperator(Model model, Device device) {
        this(model, device, new Workspace(model, device), false);
    }

    /** A {@code sparse} one leaves out of its Jacobian what integrals and point values add, so that it can be assembled. */
    private KernelOperator(Model model, Device device, Workspace workspace, boolean sparse) {
        this.sparse = sparse;
        this.model = model;
        this.device = device;
        this.workspace = workspace;
        changes = device.doubles(2L * model.components() + 1);
        hoister = new Hoister(model.grid(), device, time, workspace);
        lowering = new Lowering(model, workspace.layout(), state, rate, output, hoister);
        coefficients = hoister.compile();
        List<Pass> fields = lowering.preparations();
        if (!fields.isEmpty()) {
            Set<ArrayRef> read = arraysRead(linearised());
            fields.stream().map(Pass::target).filter(read::contains).forEach(lasting::add);
        }
        prepareAll = Launch.lazily(() -> compile(fields, lowering.passes(), true));
        prepareLasting = Launch.lazily(() -> compile(neededFor(lasting), lowering.passes(), false));
        residual = Launch.lazily(() -> compile(lowering.results(), List.of(), true));
        product = Launch.lazily(() -> compile(linearised()));
        sensitivity = Launch.lazily(() -> compile(bounds()));
        damping = model.unknowns().stores().isEmpty()
                ? () -> {}
                : Launch.lazily(() -> damped().compile(model.grid().block().box(), device, false));
        explicitRate = withRates(
                (c, slope) -> List.of(new Kernel.Store(model.grid().block().field(output, c), slope)));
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
        if (hoister.takesNewParameters() || t != time.get()) {
            time.set(t);
            coefficients.run();
        }
        state.set(u);
        rate.set(k);
        workspace.claim(null);
    }

    @Override
    public void residual(Buffer result) {
        workspace.claim(this);
        prepareAll.run();
        output.set(result);
        residual.run();
    }

    @Override
    public void rate(Buffer result) {
        output.set(result);
        explicitRate.run();
    }

    @Override
    public void multiply(double a, double b, Buffer v, Buffer result) {
        stateWeight.set(a);
        rateWeight.set(b);
        direction.set(v);
        differentiate(product, result);
    }

    @Override
    public void damp(Buffer correction) {
        direction.set(correction);
        damping.run();
    }

    @Override
    public void sensitivity(double[] sizes, Buffer result) {
        device.write(sizes, changes);
        differentiate(sensitivity, result);
    }

    private void differentiate(Launch passes, Buffer result) {
        if (!workspace.claim(this)) {
            prepareLasting.run();
        }
        output.set(result);
        passes.run();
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

    @Override
    public Optional<Remainder> remainder() {
        return Remainder.of(model, device, workspace);
    }

    private static Set<ArrayRef> arraysRead(List<Pass> passes) {
        return passes.stream()
                .flatMap(pass -> pass.samples().stream())
                .map(sample -> sample.field().array())
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** The passes that fill these fields, and those that they read in turn. */
    private List<Pass> neededFor(Set<ArrayRef> wanted) {
        Set<ArrayRef> read = new HashSet<>(wanted);
        List<Pass> needed = new ArrayList<>(lowering.preparations());
        for (int k = needed.size() - 1; k >= 0; k--) {
            if (read.contains(needed.get(k).target())) {
                read.addAll(arraysRead(List.of(needed.get(k))));
            } else {
                needed.remove(k);
            }
        }
        return needed;
    }

    private Launch compile(List<Pass> passes) {
        return compile(passes, passes, false);
    }

    /** Gives each intermediate field an array, and follows its pass with the halo that {@code readers} need of it. */
    private Launch compile(List<Pass> passes, List<Pass> readers, boolean frequent) {

        List<Sample> samples =
                readers.stream().flatMap(pass -> pass.samples().stream()).toList();
        List<Launch> launches = new ArrayList<>();
        List<ArrayRef> fields = new ArrayList<>(lasting);
        Batch batch = new Batch(device);
        for (List<Pass> round : Pass.rounds(passes, output)) {
            List<Task> tasks = new ArrayList<>();
            round.forEach(pass -> tasks.addAll(pass.tasks(model.grid().block().box(), batch, frequent)));
            List<Element> filled = round.stream()
                    .flatMap(pass -> pass.stores().stream())
                    .map(Kernel.Store::target)
                    .filter(target -> !target.array().equals(output))
                    .distinct()
                    .toList();
            for (Element target : filled) {
                Slot field = (Slot) target.array();
                if (!fields.contains(field)) {
                    fields.add(field);
                }
                Buffer array = workspace.field(fields.indexOf(field));
                launches.add(() -> field.set(array));
            }
            Sample.halo(model.grid(), samples, filled).after(tasks, batch);
        }
        launches.add(batch.compile());
        return Launch.sequence(launches);
    }

    /** Each pass differentiated in the direction v. */
    private List<Pass> linearised() {
        UnaryOperator<Element> twin = twins(field -> field.in(direction));
        Function<Object, Expr> slope = symbol -> {
            if (!(symbol instanceof Sample sample)) {
                return Expr.ZERO;
            }
            ArrayRef array = sample.field().array();
            Expr weight = array.equals(state) ? stateWeight.expr() : array.equals(rate) ? rateWeight.expr() : Expr.ONE;
            return weight.times(new Sample(twin.apply(sample.field()), sample.stencil()).expr());
        };
        return derived("_slope", twin, store -> Derivatives.along(store.value(), slope));
    }

    /** Each pass differentiated as in {@link #linearised}, but with every factor and weight taken by its magnitude. */
    private List<Pass> bounds() {
        UnaryOperator<Element> twin = twins(field -> changes.fixed(
                model.grid().block().component(field) + (field.array().equals(rate) ? model.components() : 0)));
        return derived("_bound", twin, store -> {
            List<Sample> samples = Graphs.symbols(store.value(), Sample.class);
            boolean algebraic = store.target().array().equals(output)
                    && samples.stream()
                            .noneMatch(sample -> sample.field().array().equals(rate));
            Expr sum = Expr.sum(samples.stream()
                    .map(sample -> Derivatives.partial(store.value(), sample)
                            .map(Op.FINITE)
                            .abs()
                            .times(new Sample(twin.apply(sample.field()), sample.stencil())
                                    .absolute()
                                    .expr()))
                    .toList());
            return algebraic ? sum.times(changes.fixed(2 * model.components()).get()) : sum;
        });
    }

    /** Where the derivative of each field is: for u and k as given, and for an intermediate field in a new one. */
    private UnaryOperator<Element> twins(UnaryOperator<Element> ofSolution) {
        Map<ArrayRef, ArrayRef> twins = new HashMap<>(Map.of(output, output));
        return field -> field.array().equals(state) || field.array().equals(rate)
                ? ofSolution.apply(field)
                : field.in(twins.computeIfAbsent(field.array(), unused -> new Slot()));
    }

    private List<Pass> derived(String suffix, UnaryOperator<Element> twin, Function<Kernel.Store, Expr> derivative) {
        return lowering.passes().stream()
                .map(pass -> pass.map(
                        pass.name() + suffix,
                        store -> new Kernel.Store(
                                twin.apply(store.target()),
                                sparse && pass.joins() != null ? Expr.ZERO : derivative.apply(store))))
                .toList();
    }

    /**
     * Where a correction would take a stored quantity far past what Newton's method means it to be, its owner stops just beyond
     * the value that gives that. Otherwise the iteration would leap back and forth over a range of latent heat.
     */
    private Pass damped() {
        List<Kernel.Store> stores = new ArrayList<>();
        for (int c = model.unknowns().named(); c < model.components(); c++) {
            Expr definition = lowering.equations().stores().get(c).value();
            Element owner = model.grid().block().field(state, model.unknowns().ownerOf(c));
            if (Terms.isPointwise(model.equations().get(c))
                    && stores.stream().noneMatch(store -> store.target().equals(owner.in(direction)))) {
                UnaryOperator<Expr> misfit = share -> Graphs.substitute(
                        definition,
                        Sample.class,
                        sample -> sample.expr()
                                .minus(sample.field()
                                        .in(direction)
                                        .get()
                                        .times(sample.field().equals(owner) ? share : Expr.ONE)));
                Expr before = misfit.apply(Expr.ZERO);
                Expr low = Expr.ZERO;
                for (int k = 1; k <= BISECTIONS; k++) {
                    Expr middle = low.plus(Expr.of(Math.scalb(1.0, -k)));
                    low = Expr.ZERO.less(misfit.apply(middle).times(before)).select(middle, low);
                }
                Expr overshoots = misfit.apply(Expr.ONE)
                        .times(before)
                        .less(before.square().times(-0.1));
                stores.add(new Kernel.Store(
                        owner.in(direction),
                        owner.in(direction)
                                .get()
                                .times(overshoots.select(low.plus(Expr.of(Math.scalb(1.0, -BISECTIONS))), Expr.ONE))));
            }
        }
        return new Pass("damp", model.grid().box(), stores);
    }

    /** A launch that makes the given stores from each component's k. An equation m·k + f = 0 gives k = -f/m, and a constraint 0. */
    Launch withRates(BiFunction<Integer, Expr, List<Kernel.Store>> use) {
        List<Kernel.Store> stores = new ArrayList<>();
        Launch last = Launch.lazily(() -> {
            for (int c = 0; c < model.components(); c++) {
                Kernel.Store equation = lowering.equations().stores().get(c);
                Sample own = new Sample(equation.target().in(rate), null);
                Expr mass = Derivatives.partial(equation.value(), own);
                stores.addAll(use.apply(
                        c,
                        mass.is(0)
                                ? mass
                                : Graphs.replace(equation.value(), Map.of(own.expr(), Expr.ZERO))
                                        .negate()
                                        .over(mass)));
            }
            return new Pass("rates", model.grid().box(), stores)
                    .compile(model.grid().block().box(), device, true);
        });
        return Launch.sequence(List.of(() -> workspace.claim(this), prepareAll, last));
    }
}
