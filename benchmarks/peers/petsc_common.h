#include <petscdmda.h>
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

/* Solves up to t = 1, and prints the seconds since `started` and the largest error. */
static inline PetscErrorCode raceOnGrid(DM grid, DMDATSIFunctionLocal residual, TSIJacobian jacobian, PetscErrorCode (*solution)(Vec, double), double started) {
    Vec u, exact;
    TS ts;
    double error;
    PetscCall(DMCreateGlobalVector(grid, &u));
    PetscCall(solution(u, 0));
    PetscCall(TSCreate(PETSC_COMM_WORLD, &ts));
    PetscCall(TSSetDM(ts, grid));
    PetscCall(TSSetEquationType(ts, TS_EQ_IMPLICIT));
    PetscCall(DMDATSSetIFunctionLocal(grid, INSERT_VALUES, residual, NULL));
    PetscCall(TSSetIJacobian(ts, NULL, NULL, jacobian, NULL));
    PetscCall(integrate(ts, u, 1));
    double seconds = MPI_Wtime() - started;
    PetscCall(VecDuplicate(u, &exact));
    PetscCall(solution(exact, 1));
    PetscCall(VecAXPY(u, -1, exact));
    PetscCall(VecNorm(u, NORM_INFINITY, &error));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.3f %.3e\n", seconds, error));
    return PetscFinalize();
}
