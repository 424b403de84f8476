/* A 1D workload with PETSc's TS, on one rank. Usage: petsc_line PROBLEM -steps N [PETSc options] */
#include "line.h"
#include "petsc_common.h"

static Line line;

static PetscErrorCode residual(TS ts, double t, Vec u, Vec rate, Vec result, void* unused) {
    const double* values;
    double* rates;
    PetscCall(VecGetArrayRead(u, &values));
    PetscCall(VecGetArrayWrite(result, &rates));
    lineRates(&line, t, values, rates);
    PetscCall(VecRestoreArrayRead(u, &values));
    PetscCall(VecRestoreArrayWrite(result, &rates));
    return VecAYPX(result, -1, rate);
}

static PetscErrorCode jacobian(TS ts, double t, Vec u, Vec rate, double shift, Mat matrix, Mat same, void* unused) {
    static double last;
    if (!sameShift(shift, last)) PetscCall(MatShift(matrix, shift - last));
    last = sameShift(shift, last) ? last : shift;
    return 0;
}

int main(int count, char** arguments) {
    PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
    double started = MPI_Wtime(), *values;
    line = lineCreate(arguments[1]);
    PetscInt n = line.cells - 1;
    Mat matrix;
    Vec u;
    TS ts;
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, n, n, 5, NULL, &matrix));
    for (PetscInt i = 0; i < n; i++) {
        PetscInt columns[5];
        double entries[5];
        for (int k = 0; k < 5; k++) columns[k] = i + k - 2 < n ? i + k - 2 : -1, entries[k] = -line.weights[k];
        PetscCall(MatSetValues(matrix, 1, &i, 5, columns, entries, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    values = memcpy(malloc(n * sizeof(double)), line.sine + 1, n * sizeof(double));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, values, &u));
    PetscCall(TSCreate(PETSC_COMM_SELF, &ts));
    PetscCall(TSSetIFunction(ts, NULL, residual, NULL));
    PetscCall(TSSetIJacobian(ts, matrix, matrix, jacobian, NULL));
    PetscCall(integrate(ts, u, line.end));
    double seconds = MPI_Wtime() - started;
    printf("%g %g\n", seconds, lineError(&line, values));
    return PetscFinalize();
}
