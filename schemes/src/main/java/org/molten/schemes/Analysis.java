package org.molten.schemes;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A tableau file with the properties that are computed from it. */
public final class Analysis {
    private static final double CONFLUENT = 1e-9;

    private Analysis() {}

    /** Keys and values for JSON. */
    public static Map<String, Object> of(Tableau tableau) {
        double[] c = tableau.abscissae();
        int weak = StageResiduals.weakStageOrder(tableau, tableau.b());
        Stability stability = Stability.of(tableau);
        double[] roots = StageResiduals.minimalPolynomialRoots(tableau, weak);
        Map<String, Object> all = new LinkedHashMap<>();
        all.put("name", tableau.name());
        all.put("source", tableau.source());
        all.put("stages", tableau.stages());
        all.put("order", Orders.classical(tableau, tableau.b()));
        all.put("stage_order", StageResiduals.stageOrder(tableau));
        all.put("weak_stage_order", weak);
        all.put("dim_k", StageResiduals.dimension(tableau, weak));
        all.put("minimal_polynomial", monic(roots));
        all.put("minimal_polynomial_roots", roots);
        all.put("stiffly_accurate", tableau.isStifflyAccurate());
        all.put("a_stable", stability.isAStable());
        all.put("l_stable", stability.isLStable());
        all.put("stability_numerator", stability.numerator());
        all.put("stability_denominator", stability.denominator());
        all.put("stability_at_infinity", stability.atInfinity());
        all.put("distinct_diagonals", tableau.distinctDiagonals());
        all.put("confluent_stages", confluent(c));
        all.put("c_min", Arrays.stream(c).min().orElseThrow());
        all.put("c_max", Arrays.stream(c).max().orElseThrow());
        all.put("objective", Orders.objective(tableau));
        all.put("explicit", tableau.isExplicit());
        if (tableau.isExplicit()) {
            ExplicitLimits limits = ExplicitLimits.of(tableau);
            all.put("real_stability_limit", limits.real());
            all.put("imaginary_stability_limit", limits.imaginary());
            all.put("ssp_coefficient", limits.monotone());
        }
        double[] embedded = tableau.embedded();
        if (embedded != null) {
            all.put("embedded_order", Orders.classical(tableau, embedded));
            all.put("embedded_weak_stage_order", StageResiduals.weakStageOrder(tableau, embedded));
        }
        all.put("A", List.of(tableau.a()));
        all.put("b", tableau.b());
        if (embedded != null) {
            all.put("b_embedded", embedded);
        }
        all.put("c", c);
        return all;
    }

    /** The coefficients of Π(x - root), from the constant term up. */
    public static double[] monic(double[] roots) {
        double[] c = new double[roots.length + 1];
        c[0] = 1;
        for (double root : roots) {
            for (int k = roots.length; k >= 0; k--) {
                c[k] = (k > 0 ? c[k - 1] : 0) - root * c[k];
            }
        }
        return c;
    }

    /** The groups of stages, counted from 1, that share a time. */
    private static List<List<Integer>> confluent(double[] c) {
        return Arrays.stream(c)
                .mapToObj(time -> IntStream.range(0, c.length)
                        .filter(i -> Math.abs(c[i] - time) < CONFLUENT)
                        .mapToObj(i -> i + 1)
                        .toList())
                .filter(group -> group.size() > 1)
                .distinct()
                .toList();
    }
}
