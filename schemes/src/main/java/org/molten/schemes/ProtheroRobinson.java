package org.molten.schemes;

import java.util.List;

/** Steps of length 1 on u' = z·(u - φ) + φ' with φ = t^degree / degree!, the model of a stiff problem with data.
 * Within a step, z grows by the factor exp(drift), as a coefficient that depends on t or u makes it. */
public record ProtheroRobinson(Tableau tableau, double z, int degree, double drift) {
    /** From not stiff to very stiff. */
    public static final List<Double> STIFFNESSES = List.of(0.0, -0.3, -1.0, -3.0, -10.0, -40.0, -1e4);

    public ProtheroRobinson(Tableau tableau, double z, int degree) {
        this(tableau, z, degree, 0);
    }

    public double exact(double t) {
        return monomial(t, degree);
    }

    private static double monomial(double t, int power) {
        return power == 0 ? 1 : monomial(t, power - 1) * t / power;
    }

    /** The stage derivatives of the step from the value u at time t. */
    public double[] slopes(double t, double u) {
        double[] c = tableau.abscissae();
        double[] k = new double[c.length];
        for (int i = 0; i < c.length; i++) {
            double gap = u + Tableau.dot(tableau.a()[i], k) - exact(t + c[i]);
            double now = drift == 0 ? z : z * Math.exp(drift * (c[i] - 0.5));
            k[i] = (now * gap + monomial(t + c[i], degree - 1)) / (1 - now * tableau.diagonal(i));
        }
        return k;
    }

    public double localError() {
        return Tableau.dot(tableau.b(), slopes(0, 0)) - exact(1);
    }
}
