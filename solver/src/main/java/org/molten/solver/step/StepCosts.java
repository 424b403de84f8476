package org.molten.solver.step;

/** The one model of what steps cost. Work is counted in explicit steps and never timed, so a run is the same on every machine. */
public record StepCosts(int dimensions, double entries) {
    /** An implicit step costs about this many explicit ones: for ODEs, with band solves in 1D, and with iterative ones beyond. */
    private static final double[] IMPLICIT = {4, 5, 15, 15};

    /** Compiling a stepper's kernels costs about as much as explicit steps of this many entries, counting launches as {@link #LAUNCH}. */
    private static final double COMPILING = 2e6;

    private static final double LAUNCH = 1000;

    public double implicit() {
        return IMPLICIT[dimensions];
    }

    /** One stage in place of eight, with a guess that takes more iterations. */
    public double multistep() {
        return 0.2 * implicit();
    }

    public double compiling() {
        return COMPILING / (entries + LAUNCH);
    }
}
