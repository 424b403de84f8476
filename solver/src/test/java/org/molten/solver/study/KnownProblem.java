package org.molten.solver.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.grid.Side;
import org.molten.discretizations.language.Coordinate;
import org.molten.solver.Fixtures;
import org.molten.solver.Frame;
import org.molten.solver.input.Settings;

/**
 * A random problem with a closed-form solution, which Molten is not told. Each kind is written for w(X, Y, Z, S) on the unit cube and the unit
 * time, and then given random units, a grid and conditions.
 */
final class KnownProblem {
    static final int KINDS = 14;

    private final SplittableRandom random;
    private final Map<String, String> keys = new LinkedHashMap<>();
    private final List<String> equations = new ArrayList<>();
    private final String kind;
    private final boolean offset;
    private int dimensions = 1;
    private boolean smooth = true;
    private boolean linear = true;
    private String solution = "";

    /** Where the solution has shocks at the end, in X. */
    private double[] shocks = {};

    private double length = 1;
    private boolean mirrored;
    private double unit;
    private double base;

    KnownProblem(long seed) {
        random = new SplittableRandom(seed);
        kind = switch (Math.floorMod(seed, KINDS)) {
            case 0 -> mode();
            case 1 -> plume();
            case 2 -> quench();
            case 3 -> skin();
            case 4 -> burgers();
            case 5 -> flame();
            case 6 -> waves();
            case 7 -> outflowLayer();
            case 8 -> layers();
            case 9 -> pulse();
            case 10 -> barenblatt();
            case 11 -> slug();
            case 12 -> soliton();
            default -> logistic();
        };
        grid();
        offset = linear && random.nextInt(4) == 0;
    }

    private double between(double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }

    private double let(String name, double value) {
        keys.put("let." + name, Double.toString(value));
        return value;
    }

    private String laplacian() {
        return List.of("ell^2*u_xx", "ell^2*(u_xx + u_yy)", "ell^2*(u_xx + u_yy + u_zz)")
                .get(dimensions - 1);
    }

    private String condition(String axis, int end) {
        String slope = "(u_" + axis + " - d" + axis + "(U))";
        return List.of("u = U", slope + " = 0", (2 * end - 1) + "*ell*" + slope + " + 3*(u - U) = 0")
                .get(random.nextInt(3));
    }

    private void anyConditions() {
        for (Side side : Arrays.copyOf(Side.values(), 2 * dimensions)) {
            keys.put(
                    "boundary." + side.key(),
                    "'" + condition(Coordinate.axis(side.axis()).letter(), side.end()) + "'");
        }
    }

    private String mode() {
        dimensions = 1 + random.nextInt(3);
        double k = let("k", between(2, dimensions == 1 ? 150 : 25));
        let("D", between(0.1, 2) / k / k);
        solution = "exp(-D*(k^2 + " + 4 * (dimensions - 1) + ")*S)*sin(k*X + 1)" + (dimensions > 1 ? "*cos(2*Y)" : "")
                + (dimensions > 2 ? "*cos(2*Z)" : "");
        equations.add("tau*u_t = D*" + laplacian());
        anyConditions();
        return "mode";
    }

    private String plume() {
        dimensions = 1 + random.nextInt(2);
        double width = let("w", between(0.003 * dimensions, 0.2));
        let("c", between(0.01, 0.5));
        let("D", width * width * between(0.01, 10));
        solution = "(w^2/(w^2 + 4*D*S))^(" + dimensions + "/2)*exp(-((X - 0.3 - c*S)^2"
                + (dimensions > 1 ? " + (Y - 0.45)^2" : "") + ")/(w^2 + 4*D*S))";
        equations.add("tau*u_t + c*along*u_x = D*" + laplacian());
        keys.put("boundary.all", "'u = U'");
        return "plume";
    }

    private String quench() {
        smooth = false;
        let("D", between(1e-6, 0.015));
        solution = "erfc(X/(2*sqrt(D*S)))";
        equations.add("tau*u_t = D*ell^2*u_xx");
        keys.putAll(Map.of("initial.u", "'base'", "first", "'u = base + unit'", "last", "'u_x = 0'"));
        return "quench";
    }

    private String skin() {
        double depth = let("d", between(0.002, 0.3));
        let("D", let("omega", between(3, 40)) * depth * depth / 2);
        solution = "exp(-X/d)*cos(omega*S - X/d)";
        equations.add("tau*u_t = D*ell^2*u_xx");
        anyConditions();
        return "skin";
    }

    private String burgers() {
        linear = false;
        let("nu", between(1e-4, 0.05));
        solution = "0.4 - 0.5*tanh((X - 0.3 - 0.4*S)/(4*nu))";
        shocks = new double[] {0.7};
        equations.add("tau*u_t + along/unit*u*u_x = nu*ell^2*u_xx");
        keys.put("boundary.all", "'u = U'");
        return "burgers";
    }

    /** Nagumo's front, which moves at (1 - 2a)·sqrt(D·r/2). */
    private String flame() {
        linear = false;
        double width = let("w", between(0.001, 0.1));
        let("D", 2 * width * let("c", between(0.05, 0.5)));
        solution = "1/(1 + exp((X - 0.3 - c*S)/w))";
        equations.add("tau*u_t = D*ell^2*u_xx + 2*D/w^2*u*(1 - u/unit)*(u/unit - 0.25)");
        keys.put("boundary.all", "'u = U'");
        return "flame";
    }

    private String waves() {
        double k = let("k", Math.PI * Math.rint(between(1, 40)));
        let("c", (Math.PI * random.nextInt(1, 30) + 0.7) / k);
        let("impedance", between(1e-6, 1e6));
        solution = "cos(k*X)*cos(k*c*S)";
        equations.addAll(List.of("tau*u_t + c*impedance*along*v_x = 0", "tau*v_t + c/impedance*along*u_x = 0"));
        keys.putAll(Map.of("initial.v", "0", "boundary.all", "'v = 0'"));
        return "waves";
    }

    private String outflowLayer() {
        let("d", between(5e-4, 0.1));
        solution = "1 - exp((X - 1)/d)";
        equations.add("tau*u_t + 30*along*u_x = 30*d*ell^2*u_xx");
        keys.putAll(Map.of("initial.u", "'base + unit*(1 - X)'", "boundary.all", "'u = U'"));
        return "outflow layer";
    }

    /** With the capacity 1/k, the depth in units of resistance makes it the plain heat equation. */
    private String layers() {
        smooth = false;
        double at = let("at", random.nextDouble(0.02, 0.98));
        double total = at + (1 - at) / let("contrast", between(1e-3, 1e3));
        double m = let("m", between(2, 15) / total);
        let("D", between(0.2, 2) / m / m);
        keys.put("let.K", "'if(X < at, 1, contrast)'");
        solution = "exp(-D*m^2*S)*sin(1 + m*(min(X, at) + max(X - at, 0)/contrast))";
        equations.add("tau*u_t/K = D*ell^2*dx(K*u_x)");
        keys.put("boundary.all", "'u = U'");
        return "layers";
    }

    private String pulse() {
        let("w", between(1e-6, 0.05));
        let("at", random.nextDouble(0.3, 0.8));
        let("k", Math.PI * random.nextInt(1, 6));
        solution = "cos(k*X)*exp(-S)*(1 + erf((S - at)/w))";
        equations.add("tau*u_t = ell^2/k^2*u_xx + unit*cos(k*X)*2/(w*sqrt(pi))*exp(-S - ((S - at)/w)^2)");
        keys.put("boundary.all", "'u_x = 0'");
        return "pulse";
    }

    private String barenblatt() {
        linear = false;
        smooth = false;
        let("w", between(0.01, 0.15));
        let("b", between(1, 20));
        solution = "max(0, 1 - (X - 0.5)^2/w^2/(1 + b*S)^(2/3))/(1 + b*S)^(1/3)";
        equations.add("tau*u_t = b*w^2/6*ell^2/unit*dx(u*u_x)");
        keys.put("boundary.all", "'u_x = 0'");
        return "barenblatt";
    }

    private String slug() {
        smooth = false;
        double width = let("w", between(0.01, 0.3));
        double speed = let("c", between(0.05, 0.5));
        solution = "if(abs(X - 0.1 - w/2 - c*S) < w/2, 1, 0)";
        shocks = new double[] {0.1 + speed, 0.1 + width + speed};
        equations.add("tau*u_t + c*along*u_x = 0");
        keys.put("first", "'u = base'");
        return "slug";
    }

    private String soliton() {
        linear = false;
        smooth = false;
        let("w", between(0.006, 0.04));
        let("c", between(0.02, 0.2));
        solution = "sech((X - 0.4 - c*S)/w)^2";
        equations.add("tau*u_t + 3*c*along/unit*u*u_x + c*w^2/4*along^3*u_xxx = 0");
        keys.put("domain.periodic", "'x'");
        return "soliton";
    }

    private String logistic() {
        linear = false;
        dimensions = 0;
        let("r", -Math.log(let("seed", between(1e-15, 0.1))) * between(0.3, 1.5));
        solution = "1/(1 + (1/seed - 1)*exp(-r*S))";
        equations.add("tau*u_t = r*u*(1 - u/unit)");
        return "logistic";
    }

    private void grid() {
        if (dimensions > 0 && smooth && dimensions < 3 && random.nextInt(5) == 0) {
            keys.put("space.method", "'chebyshev'");
            keys.put("space.points", String.valueOf((int) between(12, dimensions == 1 ? 100 : 30)));
        } else if (dimensions > 1 || (dimensions == 1 && random.nextBoolean())) {
            keys.put("space.cells", String.valueOf((int)
                    (dimensions == 1 ? between(20, 1000) : dimensions == 2 ? between(16, 100) : between(10, 24))));
            if (random.nextInt(3) == 0) {
                keys.put("space.order", random.nextBoolean() ? "2" : "6");
            }
            if (random.nextInt(5) == 0) {
                keys.put("space.grid_x", "'s + 0.08*sin(2*pi*s)'");
            }
        }
    }

    /** With the same condition on every side, so that a mirror changes nothing. */
    KnownProblem symmetric() {
        if (keys.keySet().removeIf(key -> key.startsWith("boundary.") && !key.equals("boundary.all"))) {
            keys.put("boundary.all", "'u = U'");
        }
        return this;
    }

    /** With an unknown of this size that has nothing to do with the rest, unless the size is 0. */
    KnownProblem beside(double size) {
        if (size > 0) {
            equations.add("tau*other_t = -other/10");
            keys.put("initial.other", "" + size);
        }
        return this;
    }

    /** The values of w along X, in the units that were made last. */
    double[] withoutUnits(Frame last) {
        return DoubleStream.of(0.01, 0.3, 0.45, 0.6, 0.97)
                .map(at -> (last.at(
                                                "u",
                                                Arrays.copyOf(
                                                        new double[] {
                                                            length * (mirrored ? 1 - at : at), length / 3, length / 3
                                                        },
                                                        dimensions))[0]
                                - base)
                        / unit)
                .toArray();
    }

    /** The problem in units that a seed of their own decides. */
    Settings inUnits(long seed) {
        SplittableRandom units = new SplittableRandom(seed);
        length = Math.pow(10, units.nextDouble(-9, 6));
        mirrored = units.nextBoolean();
        double duration = Math.pow(10, units.nextDouble(-15, 13));
        Map<String, String> all = new LinkedHashMap<>(keys);
        all.putIfAbsent("initial.u", "'U'");
        unit = Math.pow(10, units.nextDouble(-12, 19));
        base = offset ? 300 * unit : 0;
        all.put("let.unit", "" + unit);
        all.putAll(Map.of(
                "let.ell",
                "" + length,
                "let.tau",
                "" + duration,
                "let.S",
                "'t/tau'",
                "domain.t",
                "[0, 'tau']",
                "let.U",
                "'base + unit*(" + solution + ")'",
                "let.base",
                "" + base,
                "let.along",
                mirrored ? "'-ell'" : "'ell'"));
        for (String axis : Coordinate.letters(dimensions)) {
            all.put("domain." + axis, "[0, 'ell']");
            all.put(
                    "let." + axis.toUpperCase(Locale.ROOT),
                    "'" + (mirrored && axis.equals("x") ? "1 - " : "") + axis + "/ell'");
        }
        Map<String, String> sides = Map.of(
                "first",
                mirrored ? "boundary.right" : "boundary.left",
                "last",
                mirrored ? "boundary.left" : "boundary.right");
        return Fixtures.text(equations.stream().collect(Collectors.joining("', '", "equations = ['", "']\n"))
                + all.entrySet().stream()
                        .map(key -> sides.getOrDefault(key.getKey(), key.getKey()) + " = " + key.getValue())
                        .collect(Collectors.joining("\n")));
    }

    /** The largest error at the end, over the true range. A captured shock may be smeared over 2 % of the domain and four cells, to each side, but its height counts. */
    double error(Settings problem, Frame last) {
        Grid grid = last.grid();
        double[] truth = new double[grid.size()];
        grid.sample(
                Fixtures.plan(Fixtures.with(problem, "exact.u=U"))
                        .file()
                        .exact()
                        .get("u")
                        .re(),
                last.t(),
                truth,
                0);
        double smear = last.plan().model().structure().shocks()
                ? 0.02 + 4.0 / grid.axis(0).size()
                : -1;
        DoubleSummaryStatistics range = Arrays.stream(truth).summaryStatistics();
        return IntStream.range(0, grid.size())
                        .filter(node -> Arrays.stream(shocks)
                                .allMatch(at ->
                                        Math.abs(grid.point(node)[0] / length - (mirrored ? 1 - at : at)) > smear))
                        .mapToDouble(node -> Math.abs(last.state()[last.starts("u")[0] + node] - truth[node]))
                        .reduce(Math.abs(last.range("u").high() - range.getMax()), Math::max)
                / (range.getMax() - (dimensions == 0 ? 0 : range.getMin()));
    }

    @Override
    public String toString() {
        return kind + " in " + dimensions + "D " + keys;
    }
}
