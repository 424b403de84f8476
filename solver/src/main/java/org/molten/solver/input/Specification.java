package org.molten.solver.input;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Coordinate;
import org.molten.discretizations.language.Delta;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Table;
import org.molten.discretizations.language.Value;
import org.molten.discretizations.model.Model;
import org.molten.discretizations.model.Modelling;
import org.molten.discretizations.model.PrincipalPart;
import org.molten.discretizations.model.Unknowns;
import org.molten.discretizations.subgrid.Features;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.solver.linear.stage.SolverOptions;
import org.molten.solver.time.TimeOptions;

/** A problem that has been read and checked as far as that needs no grid. It can be discretised on any. */
public final class Specification {
    /** What the problem says, apart from where it is solved. */
    record Parts(
            String title,
            Unknowns unknowns,
            List<Expr> equations,
            Map<String, Value> exact,
            List<Table> tables,
            TimeOptions time,
            Expr stopCondition,
            SolverOptions solver,
            List<String> formats,
            List<String> warnings) {}

    private final Parts parts;
    private final Settings settings;
    private final SpaceReader space;
    private final int[] cells;
    private final List<InitialValue> initial;
    private final BoundaryReader boundary;

    Specification(
            Parts parts,
            Settings settings,
            SpaceReader space,
            int[] cells,
            List<InitialValue> initial,
            BoundaryReader boundary) {
        this.parts = parts;
        this.settings = settings;
        this.space = space;
        this.cells = cells;
        this.initial = initial;
        this.boundary = boundary;
    }

    public Unknowns unknowns() {
        return parts.unknowns;
    }

    /** The cells, or Chebyshev points, that the problem asks for along each axis. */
    public int[] cells() {
        return cells.clone();
    }

    public boolean isSpectral() {
        return space.isSpectral();
    }

    /** Where the size of the grid is given. */
    public Position sizePosition() {
        return space.sizePosition();
    }

    public Plan discretise(int[] counts) {
        return discretise(counts, counts, false);
    }

    /** A plan on a small grid that allocates what one on the {@code real} grid would. Arrays of initial values are left out. */
    public Plan rehearsal(int[] counts, int[] real) {
        return discretise(counts, real, true);
    }

    private Plan discretise(int[] counts, int[] solvedAs, boolean withoutArrays) {
        Grid grid = space.grid(counts);
        Unknowns unknowns = parts.unknowns;
        TimeOptions time = parts.time;
        double[] state = new double[Math.multiplyExact(unknowns.components(), grid.size())];
        for (int c = 0; c < unknowns.components(); c++) {
            InitialValue value = initial.get(c / unknowns.parts());
            int start = grid.layout().inComponent(0, c);
            if (withoutArrays && value.isArray()) {
                Arrays.fill(state, start, start + grid.size(), 1);
            } else {
                value.write(grid, time.start(), c % unknowns.parts(), state, start);
            }
        }
        PrincipalPart part = new PrincipalPart(grid, parts.equations, state, time.start(), time.end());
        Set<String> warnings = new LinkedHashSet<>(parts.warnings);
        Features features = new Features(grid, settings.table("manufactured").isEmpty());
        Modelling modelling = new Modelling(
                unknowns,
                parts.equations,
                boundary.conditions(grid, part),
                part,
                features,
                new Modelling.Method(space.order(), space.isUpwind(), warnings::add));
        for (int c = 0; c < unknowns.components(); c++) {
            Expr function = initial.get(c / unknowns.parts()).function(c % unknowns.parts());
            modelling.averageStart(c, features.withBoxesForDeltas(atStart(function)), state);
        }
        Model model = modelling.model();
        if (time.scheme().isForLinearProblems() && !model.hasConstantJacobian()) {
            warnings.add(
                    time.scheme().name()
                            + " is made for linear problems with steady coefficients, and may be far off or unstable on this one; use the default scheme");
        }
        TimeReader.checkProbes(settings, parts.stopCondition, grid);
        TimeReader.checkSolver(settings, parts.solver, model);
        double size = Arrays.stream(solvedAs).asDoubleStream().reduce(unknowns.components(), (a, b) -> a * b);
        return new Plan(
                parts.title,
                model,
                state,
                parts.exact,
                parts.tables,
                modelling.functions(),
                time,
                parts.stopCondition,
                parts.solver.forSize(size),
                parts.formats,
                List.copyOf(warnings));
    }

    private Expr atStart(Expr function) {
        UnaryOperator<Expr> fix = expr -> Coordinate.T.fix(expr, parts.time.start());
        return Graphs.substitute(
                fix.apply(function), Delta.class, delta -> Expr.leaf(new Delta(fix.apply(delta.argument()))));
    }
}
