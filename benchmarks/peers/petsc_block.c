/* The 3D workload with PETSc's TS and a DMDA, in fourth-order differences on CELLS cells each way. As in line.h, the exact
 * solution is given one node beyond each side. Usage: petsc_block -steps N [PETSc options] */
#include <petscdmda.h>

#define SHARPNESS 4
#include "hot_spot.h"
#include "petsc_common.h"

#define EACH_NODE                                      \
    for (int k = own.zs; k < own.zs + own.zm; k++)     \
        for (int j = own.ys; j < own.ys + own.ym; j++) \
            for (int i = own.xs; i < own.xs + own.xm; i++)

/* The conductivity and its slopes depend on x and y alone. */
static double kappa[NODES][NODES], slope[3][NODES][NODES];
static Profile x, y, z;
static DM grid;
static DMDALocalInfo own;

static void moveTo(double t) { x = profile(2 * M_PI * t), y = profile(2 * M_PI * t - M_PI / 2), z = profile(2 * M_PI * t - 1); }

static inline double exact(int i, int j, int k) { return x.value[i + 1] * y.value[j + 1] * z.value[k + 1]; }

static inline int beyond(int i, int j, int k, int margin) {
    return PetscMin(i, PetscMin(j, k)) < margin || PetscMax(i, PetscMax(j, k)) > CELLS - margin;
}

static PetscErrorCode residual(DMDALocalInfo* info, double t, void* values, void* rates, void* results, void* unused) {
    double ***u = values, ***rate = rates, ***f = results;
    moveTo(t);
    EACH_NODE {
        double c = u[k][j][i];
        if (beyond(i, j, k, 1)) {
            f[k][j][i] = PENALTY * (c - exact(i, j, k));
            continue;
        }
        double west = i > 1 ? u[k][j][i - 2] : exact(-1, j, k), east = i < CELLS - 1 ? u[k][j][i + 2] : exact(NODES, j, k);
        double south = j > 1 ? u[k][j - 2][i] : exact(i, -1, k), north = j < CELLS - 1 ? u[k][j + 2][i] : exact(i, NODES, k);
        double back = k > 1 ? u[k - 2][j][i] : exact(i, j, -1), front = k < CELLS - 1 ? u[k + 2][j][i] : exact(i, j, NODES);
        double near = u[k][j][i - 1] + u[k][j][i + 1] + u[k][j - 1][i] + u[k][j + 1][i] + u[k - 1][j][i] + u[k + 1][j][i];
        double laplacian = (16 * near - (west + east + south + north + back + front) - 90 * c) * (1 / (12 * H * H));
        double ux = (west - east + 8 * (u[k][j][i + 1] - u[k][j][i - 1])) * (1 / (12 * H));
        double uy = (south - north + 8 * (u[k][j + 1][i] - u[k][j - 1][i])) * (1 / (12 * H));
        double source = x.rate[i + 1] + y.rate[j + 1] + z.rate[k + 1] - kappa[j][i] * (x.second[i + 1] + y.second[j + 1] + z.second[k + 1]) -
                        slope[0][j][i] * x.first[i + 1] - slope[1][j][i] * y.first[j + 1];
        f[k][j][i] = rate[k][j][i] - kappa[j][i] * laplacian - slope[0][j][i] * ux - slope[1][j][i] * uy - exact(i, j, k) * source;
    }
    return 0;
}

static PetscErrorCode jacobian(TS ts, double t, Vec values, Vec rate, double shift, Mat matrix, Mat same, void* unused) {
    static double last;
    if (sameShift(shift, last)) return 0;
    last = shift;
    EACH_NODE {
        MatStencil columns[13] = {{.i = i, .j = j, .k = k}};
        double entries[13] = {beyond(i, j, k, 1) ? PENALTY : shift + 7.5 * kappa[j][i] / (H * H)};
        int count = 1;
        for (int m = 0; m < 15 && !beyond(i, j, k, 1); m++) {
            int axis = m / 5, d = m % 5 - 2;
            MatStencil column = {.i = i + (axis == 0) * d, .j = j + (axis == 1) * d, .k = k + (axis == 2) * d};
            if (d == 0 || beyond(column.i, column.j, column.k, 0)) continue;
            columns[count] = column;
            entries[count++] = -(kappa[j][i] * SECOND[m % 5] / H + slope[axis][j][i] * FIRST[m % 5]) / (12 * H);
        }
        PetscCall(MatSetValuesStencil(matrix, 1, columns, count, columns, entries, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode exactSolution(Vec vector, double t) {
    double*** u;
    moveTo(t);
    PetscCall(DMDAVecGetArray(grid, vector, &u));
    EACH_NODE u[k][j][i] = exact(i, j, k);
    return DMDAVecRestoreArray(grid, vector, &u);
}

int main(int count, char** arguments) {
    PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
    double started = MPI_Wtime();
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, NODES, NODES, NODES,
                           1, 1, PETSC_DECIDE, 1, 2, NULL, NULL, NULL, &grid));
    PetscCall(DMSetUp(grid));
    PetscCall(DMDAGetLocalInfo(grid, &own));
    for (int j = 0; j < NODES; j++) {
        for (int i = 0; i < NODES; i++) {
            double phase = 3 * i * H * j * H + 1;
            kappa[j][i] = 1 + 0.5 * sin(phase), slope[0][j][i] = 1.5 * j * H * cos(phase), slope[1][j][i] = 1.5 * i * H * cos(phase);
        }
    }
    return raceOnGrid(grid, residual, jacobian, exactSolution, started);
}
