/* The 2D workloads with PETSc's TS and a DMDA, in fourth-order differences on CELLS by CELLS cells. As in line.h, the exact
 * solution is given one node beyond each side. Usage: petsc_plate PROBLEM -steps N [PETSc options] */
#include <petscdmda.h>

#define SHARPNESS 10
#include "hot_spot.h"
#include "petsc_common.h"

enum { RENEW_EVERY = 10 };
static double reaction, kappa[NODES][NODES], kappaX[NODES][NODES], kappaY[NODES][NODES];
static DM grid;
static DMDALocalInfo own;

static int onSide(int i, int j) { return i <= 0 || j <= 0 || i >= CELLS || j >= CELLS; }

static PetscErrorCode residual(DMDALocalInfo* info, double t, void* values, void* rates, void* results, void* unused) {
    double **u = values, **rate = rates, **f = results;
    Profile x = profile(2 * PETSC_PI * t), y = profile(2 * PETSC_PI * t - PETSC_PI / 2);
    for (int j = own.ys; j < own.ys + own.ym; j++) {
        for (int i = own.xs; i < own.xs + own.xm; i++) {
            double exact = x.value[i + 1] * y.value[j + 1], c = u[j][i];
            if (onSide(i, j)) {
                f[j][i] = PENALTY * (c - exact);
                continue;
            }
            double west = i > 1 ? u[j][i - 2] : x.value[0] * y.value[j + 1];
            double east = i < CELLS - 1 ? u[j][i + 2] : x.value[NODES + 1] * y.value[j + 1];
            double south = j > 1 ? u[j - 2][i] : x.value[i + 1] * y.value[0];
            double north = j < CELLS - 1 ? u[j + 2][i] : x.value[i + 1] * y.value[NODES + 1];
            double near = u[j][i - 1] + u[j][i + 1] + u[j - 1][i] + u[j + 1][i];
            double laplacian = (16 * near - (west + east + south + north) - 60 * c) * (1 / (12 * H * H));
            double ux = (west - east + 8 * (u[j][i + 1] - u[j][i - 1])) * (1 / (12 * H));
            double uy = (south - north + 8 * (u[j + 1][i] - u[j - 1][i])) * (1 / (12 * H));
            double source = exact * (x.rate[i + 1] + y.rate[j + 1] - kappa[j][i] * (x.second[i + 1] + y.second[j + 1]) -
                                     kappaX[j][i] * x.first[i + 1] - kappaY[j][i] * y.first[j + 1] - reaction * (1 - exact * exact));
            f[j][i] = rate[j][i] - kappa[j][i] * laplacian - kappaX[j][i] * ux - kappaY[j][i] * uy - reaction * (c - c * c * c) - source;
        }
    }
    return 0;
}

static PetscErrorCode jacobian(TS ts, double t, Vec values, Vec rate, double shift, Mat matrix, Mat same, void* unused) {
    static double last;
    static PetscInt assembledAt;
    PetscInt step;
    const double** u;
    PetscCall(TSGetStepNumber(ts, &step));
    if (sameShift(shift, last) && (reaction == 0 || step < assembledAt + RENEW_EVERY)) return 0;
    last = shift, assembledAt = step;
    PetscCall(DMDAVecGetArrayRead(grid, values, &u));
    for (int j = own.ys; j < own.ys + own.ym; j++) {
        for (int i = own.xs; i < own.xs + own.xm; i++) {
            MatStencil columns[9] = {{.i = i, .j = j}};
            double entries[9] = {onSide(i, j) ? PENALTY : shift + 5 * kappa[j][i] / (H * H) - reaction * (1 - 3 * u[j][i] * u[j][i])};
            int count = 1;
            for (int k = 0; k < 10 && !onSide(i, j); k++) {
                int d = k % 5 - 2, a = i + (k < 5 ? d : 0), b = j + (k < 5 ? 0 : d);
                if (d == 0 || a < 0 || b < 0 || a > CELLS || b > CELLS) continue;
                columns[count] = (MatStencil){.i = a, .j = b};
                entries[count++] = -(kappa[j][i] * SECOND[k % 5] / H + (k < 5 ? kappaX : kappaY)[j][i] * FIRST[k % 5]) / (12 * H);
            }
            PetscCall(MatSetValuesStencil(matrix, 1, columns, count, columns, entries, INSERT_VALUES));
        }
    }
    PetscCall(DMDAVecRestoreArrayRead(grid, values, &u));
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode exactSolution(Vec vector, double t) {
    Profile x = profile(2 * M_PI * t), y = profile(2 * M_PI * t - M_PI / 2);
    double** u;
    PetscCall(DMDAVecGetArray(grid, vector, &u));
    for (int j = own.ys; j < own.ys + own.ym; j++) {
        for (int i = own.xs; i < own.xs + own.xm; i++) u[j][i] = x.value[i + 1] * y.value[j + 1];
    }
    return DMDAVecRestoreArray(grid, vector, &u);
}

int main(int count, char** arguments) {
    PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
    double started = MPI_Wtime();
    reaction = strcmp(arguments[1], "allen-cahn-2d") == 0 ? 10 : 0;
    PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, NODES, NODES, 1, PETSC_DECIDE, 1, 2, NULL, NULL, &grid));
    PetscCall(DMSetUp(grid));
    PetscCall(DMDAGetLocalInfo(grid, &own));
    for (int j = own.ys; j < own.ys + own.ym; j++) {
        for (int i = 0; i < NODES; i++) {
            double phase = 3 * i * H * j * H + 1;
            kappa[j][i] = 1 + 0.5 * sin(phase), kappaX[j][i] = 1.5 * j * H * cos(phase), kappaY[j][i] = 1.5 * i * H * cos(phase);
        }
    }
    return raceOnGrid(grid, residual, jacobian, exactSolution, started);
}
