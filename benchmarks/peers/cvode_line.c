/* A 1D workload with CVODE's BDF and band solver. Usage: cvode_line PROBLEM TOLERANCE MAX_ORDER */
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <sunlinsol/sunlinsol_band.h>
#include <time.h>

#include "line.h"

static int rates(double t, N_Vector u, N_Vector result, void* line) {
    lineRates(line, t, N_VGetArrayPointer(u), N_VGetArrayPointer(result));
    return 0;
}

static int jacobian(double t, N_Vector u, N_Vector f, SUNMatrix matrix, void* data, N_Vector a, N_Vector b, N_Vector c) {
    const Line* line = data;
    for (int i = 0; i < line->cells - 1; i++) {
        for (int k = i - 2; k <= i + 2; k++) {
            if (k >= 0 && k < line->cells - 1) SM_ELEMENT_B(matrix, i, k) = line->weights[k - i + 2];
        }
    }
    return 0;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char** arguments) {
    double started = now(), reached;
    Line line = lineCreate(arguments[1]);
    SUNContext context;
    SUNContext_Create(NULL, &context);
    N_Vector u = N_VNew_Serial(line.cells - 1, context);
    memcpy(N_VGetArrayPointer(u), line.sine + 1, (line.cells - 1) * sizeof(double));
    SUNMatrix matrix = SUNBandMatrix(line.cells - 1, 2, 2, context);
    void* solver = CVodeCreate(CV_BDF, context);
    int failed = CVodeInit(solver, rates, 0, u) || CVodeSetUserData(solver, &line) ||
                 CVodeSStolerances(solver, atof(arguments[2]), atof(arguments[2])) || CVodeSetMaxOrd(solver, atoi(arguments[3])) ||
                 CVodeSetLinearSolver(solver, SUNLinSol_Band(u, matrix, context), matrix) || CVodeSetJacFn(solver, jacobian) ||
                 CVodeSetMaxNumSteps(solver, 100000) || CVode(solver, line.end, u, &reached, CV_NORMAL);
    double seconds = now() - started;
    printf("%g %g\n", seconds, lineError(&line, N_VGetArrayPointer(u)));
    return failed;
}
