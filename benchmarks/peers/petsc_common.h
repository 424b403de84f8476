#include <petscts.h>

/* Fixed steps to `end`, by default with one linear solve for each implicit stage. The method comes from the command line. */
static PetscErrorCode integrate(TS ts, Vec u, double end) {
    PetscInt steps = 100;
    SNES snes;
    TSAdapt adapt;
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-steps", &steps, NULL));
    PetscCall(TSSetTimeStep(ts, end / steps));
    PetscCall(TSSetMaxTime(ts, end));
    PetscCall(TSSetMaxSteps(ts, steps));
    PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
    PetscCall(TSGetSNES(ts, &snes));
    PetscCall(SNESSetType(snes, SNESKSPONLY));
    PetscCall(TSSetFromOptions(ts));
    PetscCall(TSGetAdapt(ts, &adapt));
    PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
    return TSSolve(ts, u);
}

/* A matrix that is left untouched keeps its factors and its multigrid hierarchy. */
static int sameShift(double shift, double last) { return fabs(shift - last) < 1e-9 * shift; }
