package org.molten.discretizations.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.fronts.Kirchhoff;
import org.molten.discretizations.fronts.Shocks;
import org.molten.discretizations.fronts.Storage;
import org.molten.discretizations.fronts.Substitution;
import org.molten.discretizations.fronts.Survey;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Calculus;
import org.molten.discretizations.language.Divergence;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Stored;
import org.molten.kernels.Box;
import org.molten.kernels.expr.Derivatives;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;

/**
 * Chooses the form in which a problem is solved on a grid: which quantities get components of their own, and whether its
 * fronts need care.
 */
public final class Formulation {
    /** The values of {@code [space] shocks}. */
    public enum Capturing {
        AUTO,
        TRUE,
        FALSE
    }

    /**
     * A problem as it was written. {@code known} has the parts of its solution if all are given, and {@code places} each
     * equation's place.
     */
    public record Written(
            Unknowns unknowns,
            List<Expr> equations,
            List<Position> places,
            Map<Side, List<Boundary.Entry>> entries,
            List<Expr> known,
            boolean manufactured,
            Capturing capturing) {}

    private final Written written;
    private final Grid grid;
    private final double start;
    private final double end;
    private final Storage storage;
    private final Unknowns unknowns;
    private final double[] state;
    private final Survey survey;
    private List<Expr> equations;
    private Map<Side, List<Boundary.Entry>> entries;
    private @Nullable Shocks shocks;
    private @Nullable Boolean smooth;
    private final boolean degenerate;

    /** {@code sampled} holds the named components' initial values. */
    public Formulation(
            Written written, Grid grid, double[] sampled, double start, double end, Consumer<String> warnings) {
        this.written = written;
        this.grid = grid;
        this.start = start;
        this.end = end;
        entries = written.entries;
        Survey named = survey(sampled, entries);
        boolean complex = written.unknowns.complex();
        List<Expr> given = grid.geometry().steady()
                ? PseudoTime.of(written, grid, sampled)
                : complex
                        ? written.equations.stream()
                                .map(equation -> Graphs.substitute(equation, Stored.class, Stored::rate))
                                .toList()
                        : written.equations;
        storage = new Storage(given, named, () -> complex || isSmooth(named));
        unknowns = new Unknowns(written.unknowns.names(), complex, storage.owners());
        state = storage.complete(sampled, start);
        equations = storage.equations();
        survey = storage.owners().isEmpty() ? named : survey(state, entries);
        if (grid.dimensions() > 0
                && !complex
                && !grid.isSpectral()
                && !grid.geometry().steady()) {
            considerShocks(warnings);
        } else if (written.capturing == Capturing.TRUE) {
            throw written.places
                    .get(0)
                    .error(
                            "shocks are captured for real unknowns that change in time, on finite differences only; remove space.shocks");
        }
        degenerate = !complex
                && !grid.isSpectral()
                && Graphs.symbols(equations, Divergence.class).stream().anyMatch(new Kirchhoff(survey)::suits)
                && !isSmooth(named);
    }

    private Survey survey(double[] values, Map<Side, List<Boundary.Entry>> conditions) {
        return new Survey(
                grid,
                values,
                conditions.entrySet().stream()
                        .map(side -> new Survey.Wall(
                                side.getKey().layer(grid, 0),
                                side.getValue().stream()
                                        .map(entry ->
                                                Calculus.expand(entry.residual().re()))
                                        .toList()))
                        .toList(),
                start,
                end);
    }

    private boolean isSmooth(Survey data) {
        smooth = smooth != null
                ? smooth
                : written.manufactured
                        || (!written.known.isEmpty() && written.known.stream().allMatch(data::resolves));
        return smooth;
    }

    private void considerShocks(Consumer<String> warnings) {
        Optional<Substitution> substitution = Substitution.of(equations);
        List<Expr> system = substitution.map(Substitution::equations).orElse(equations);
        Map<Side, List<Boundary.Entry>> conditions = new EnumMap<>(entries);
        substitution.ifPresent(change -> conditions.replaceAll((side, list) -> list.stream()
                .map(entry -> new Boundary.Entry(entry.residual().each(change::apply), entry.text()))
                .toList()));
        List<Expr> masses = IntStream.range(0, system.size())
                .mapToObj(c -> Derivatives.partial(
                        substitution.isPresent() ? system.get(c) : storage.byChainRule(system.get(c)), Jet.rateOf(c)))
                .toList();
        Shocks found = new Shocks(system, masses, system.equals(equations) ? survey : survey(state, conditions));
        boolean ownRates = IntStream.range(0, unknowns.named())
                .allMatch(c -> substitution.isPresent() || !masses.get(c).is(0));
        if (substitution.isPresent()) {
            found.notHyperbolic().ifPresent(place -> {
                throw written.places
                        .get(0)
                        .error(
                                "the system is not hyperbolic" + place
                                        + ": its wave speeds are not real, so the shortest waves grow"
                                        + " without bound; check the signs of the fluxes, and that pressures and densities are positive");
            });
        }
        boolean wanted = switch (written.capturing) {
            case TRUE -> true;
            case FALSE -> false;
            case AUTO ->
                ownRates
                        && system.stream()
                                .flatMap(equation -> Calculus.jets(equation).stream())
                                .allMatch(jet -> jet.order() <= 2)
                        && !written.manufactured
                        && found.areLikely()
                        && !isSmooth(survey);
        };
        List<Expr> conservative = new ArrayList<>();
        for (int c = 0; wanted && c < system.size(); c++) {
            Optional<Expr> equation = found.conservative(c);
            if (equation.isEmpty()) {
                Position place = written.places.get(unknowns.ownerOf(c));
                String cause =
                        "this equation cannot be put in conservative form, so a shock in it would move at the wrong speed;"
                                + " write it for a conserved quantity, as in dt(rho*u) + dx(rho*u^2 + p) = 0";
                if (written.capturing == Capturing.TRUE) {
                    throw place.error(cause);
                }
                warnings.accept(place + ": " + cause + ", or set space.shocks = false if the solution stays smooth");
                return;
            }
            conservative.add(equation.get());
        }
        if (wanted && IntStream.range(0, Box.AXES).anyMatch(found::actsAlong)) {
            shocks = found;
            equations = conservative;
            entries = conditions;
        }
    }

    public Unknowns unknowns() {
        return unknowns;
    }

    List<Expr> equations() {
        return equations;
    }

    /** The initial values of all components. */
    public double[] state() {
        return state;
    }

    public Storage storage() {
        return storage;
    }

    Optional<Shocks> shocks() {
        return Optional.ofNullable(shocks);
    }

    Optional<Kirchhoff> kirchhoff() {
        return degenerate ? Optional.of(new Kirchhoff(survey)) : Optional.empty();
    }

    /** Whether what is stored or conducted changes so steeply with the solution that it makes fronts. */
    public boolean hasDiffusionFronts() {
        return grid.dimensions() > 0 && (degenerate || (storage.isSteep() && !isSmooth(survey)));
    }

    /** A stored quantity counts for its owner's time derivative, unless it has become that one's equation. */
    PrincipalPart principalPart() {
        return new PrincipalPart(
                grid,
                IntStream.range(0, equations.size())
                        .mapToObj(c -> c < unknowns.named() ? storage.byChainRule(equations.get(c)) : equations.get(c))
                        .toList(),
                state,
                start,
                end);
    }

    List<Condition> conditions(PrincipalPart part, Position table) {
        if (!grid.geometry().steady()) {
            new Posedness(part).check(unknowns, written.places, end - start);
        }
        Boundary boundary = new Boundary(unknowns, part);
        return IntStream.range(0, Box.AXES)
                .filter(axis -> Side.of(axis, 0).existsOn(grid))
                .boxed()
                .flatMap(axis -> boundary.place(axis, side -> requireNonNull(entries.get(side)), table).stream())
                .toList();
    }
}
