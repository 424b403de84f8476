package org.molten.solver.explicit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.model.Imposition;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.operator.ExplicitOperator;
import org.molten.kernels.Buffer;
import org.molten.schemes.Orders;
import org.molten.schemes.Tableau;
import org.molten.solver.archive.Archive;
import org.molten.solver.control.Breakpoints;
import org.molten.solver.control.Control;
import org.molten.solver.control.ErrorNorm;
import org.molten.solver.control.SolveException;
import org.molten.solver.control.State;
import org.molten.solver.control.TimeOptions;
import org.molten.solver.dirk.StageSum;
import org.molten.solver.linear.Vectors;
import org.molten.solver.linear.Workspace;
import org.molten.solver.linear.stage.Strategy;
import org.molten.solver.nonlinear.Diagnosis;
import org.molten.solver.step.Effort;
import org.molten.solver.step.Stepper;

/** Steps with an explicit tableau. Boundary conditions are imposed at each stage's time, and no more. */
public final class ExplicitStepper implements Stepper {
    /** With shocks, a step is taken again if the waves have become this much faster during it. */
    private static final double MOST_SPEED_UP = 1.3;

    private final ExplicitOperator operator;
    private final Tableau scheme;
    private final Vectors vectors;
    private final TimeOptions options;
    private final List<Table> tables;
    private final double[] abscissae;
    private final double[] errorWeights;
    private final int errorPower;
    private final ErrorNorm norm;
    private final Buffer[] slopes;
    private final StepLimit limit;
    private final @Nullable CflLimit cfl;
    private @Nullable StageSum sum;
    private boolean attempted;
    private double lastError;
    /** The limit by the waves at the end of the last attempt, and that time once it is accepted. */
    private double cflStep = Double.NaN;

    private double cflTime = Double.NaN;

    private String failure = "";

    ExplicitStepper(ExplicitOperator operator, Tableau scheme, Vectors vectors, Control control) {
        this.operator = operator;
        this.scheme = scheme;
        this.vectors = vectors;
        options = control.options();
        tables = control.tables();
        abscissae = scheme.abscissae();
        double[] embedded = requireNonNullElse(scheme.embedded(), scheme.b());
        errorWeights = IntStream.range(0, scheme.stages())
                .mapToDouble(j -> scheme.b()[j] - embedded[j])
                .toArray();
        errorPower = Orders.classical(scheme, embedded) + 1;
        norm = control.norm(vectors);
        slopes = new Buffer[scheme.stages()];
        limit = new StepLimit(operator, vectors, scheme, control);
        cfl = CflLimit.of(operator.model(), vectors, scheme).orElse(null);
    }

    /** The model's time derivatives must take no solve, as {@link Imposition#of} tells. */
    public static ExplicitStepper of(Model model, Tableau scheme, Vectors vectors, Control control) {
        return new ExplicitStepper(
                new ExplicitOperator(model, Imposition.of(model).orElseThrow(), vectors.device(), scheme.stages()),
                scheme,
                vectors,
                control);
    }

    /** A run that only asks for the limit needs no stages. */
    private StageSum allocate() {
        if (sum == null) {
            IntStream.range(1, slopes.length).forEach(j -> slopes[j] = vectors.allocate());
            sum = new StageSum(vectors, slopes);
        }
        return sum;
    }

    @Override
    public boolean start(State state, double h, Breakpoints.Span smooth, State spare, boolean relax) {
        allocate();
        limit.forget();
        cflTime = Double.NaN;
        double t = smooth.clamp(state.t);
        operator.impose(t, state.u);
        operator.stage(t, state.u, state.u, new double[1], new Buffer[] {state.rate}, 0, spare.u);
        operator.mask(state.rate);
        state.hasRate = false;
        return isFinite(state.rate, t, state.u);
    }

    private boolean isFinite(Buffer values, double t, Buffer u) {
        boolean finite = Double.isFinite(vectors.largest(values));
        if (!finite) {
            failure = new Diagnosis(operator.model(), tables, t)
                    .notFinite(
                            vectors.device().download(values), vectors.device().download(u));
        }
        return finite;
    }

    /** The longest stable step, or NaN if it cannot be told. */
    double stableStep(State state, Breakpoints.Span smooth, State spare) {
        if (cfl == null) {
            return limit.at(smooth.clamp(state.t), state, spare);
        }
        return state.t == cflTime ? cflStep : cfl.at(smooth.clamp(state.t), state.u);
    }

    void forgetLimit() {
        limit.forget();
    }

    @Override
    public double longestStep(State state, double h, Breakpoints.Span smooth, State spare) {
        double stable = stableStep(state, smooth, spare);
        if (!options.isAdaptive() && !options.chooses()) {
            if (!(cfl != null ? h > CflLimit.LINEAR_MARGIN * stable : limit.isExceededBy(h))) {
                return Double.POSITIVE_INFINITY;
            }
            throw new SolveException("steps of " + (float) h + " are unstable with " + scheme.name() + " at t = "
                    + operator.model().grid().geometry().clock(state.t)
                    + ": the run needs at least " + (long) Math.ceil((options.end() - options.start()) / stable)
                    + " steps; take those, or adaptive ones with --rtol, or an implicit scheme");
        }
        return Double.isNaN(stable) ? Double.POSITIVE_INFINITY : stable;
    }

    @Override
    public boolean attempt(State from, double h, double end, Breakpoints.Span smooth, State to) {
        allocate();
        if (attempted) {
            limit.count(false);
        }
        attempted = true;
        slopes[0] = from.rate;
        Buffer value = from.u;
        for (int i = 0; i < slopes.length; i++) {
            boolean last = i + 1 == slopes.length;
            // Values alternate between two vectors, so that the result ends in its own.
            Buffer next = (slopes.length - i) % 2 == 1 ? to.u : to.rate;
            double[] factors = Arrays.stream(last ? scheme.b() : scheme.a()[i + 1])
                    .map(entry -> h * entry)
                    .toArray();
            operator.stage(time(from, h, end, smooth, abscissae[i]), value, from.u, factors, slopes, i, next);
            operator.impose(time(from, h, end, smooth, last ? 1 : abscissae[i + 1]), next);
            value = next;
        }
        to.t = end;
        to.hasRate = false;
        return isFinite(to.u, end, from.u)
                && (cfl == null || !options.isAdaptive() || meetsCflLimit(h, smooth.clamp(end), to.u));
    }

    private boolean meetsCflLimit(double h, double t, Buffer u) {
        failure = "the wave speeds grow without bound at t = "
                + operator.model().grid().geometry().clock(t) + ": look for a density or a depth that reaches zero";
        cflStep = requireNonNull(cfl).at(t, u);
        return h <= MOST_SPEED_UP * cflStep;
    }

    private static double time(State from, double h, double end, Breakpoints.Span smooth, double abscissa) {
        return smooth.clamp(abscissa == 1 ? end : from.t + abscissa * h);
    }

    @Override
    public double error(State from, State to) {
        Workspace workspace = vectors.workspace();
        allocate().write(from.u, 0, new double[slopes.length], 0, errorWeights, workspace.columns(), workspace.rows());
        operator.mask(workspace.rows());
        lastError = (to.t - from.t) * norm.of(workspace.rows(), from, to);
        return lastError;
    }

    /** How many times longer the last step could have been, for all that its error says. */
    double room() {
        return Math.pow(lastError, -1.0 / errorPower());
    }

    @Override
    public int errorPower() {
        return errorPower;
    }

    @Override
    public void accept(State from, State to) {
        attempted = false;
        cflTime = Double.isNaN(cflStep) ? cflStep : to.t;
        limit.count(true);
    }

    @Override
    public String failure() {
        return failure;
    }

    @Override
    public void exchange(Archive archive, State now, boolean whole) {
        limit.exchange(archive);
        lastError = archive.number("explicit.error", lastError);
    }

    @Override
    public Effort effort() {
        return new Effort(List.of(scheme.name()), 0, 0, Strategy.NONE);
    }

    @Override
    public boolean canExplode() {
        return true;
    }
}
