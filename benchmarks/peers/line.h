/* The 1D workloads, u_t + speed*u_x = nu*u_xx + source with u = cos(20t)*sin(10x + 10), in fourth-order differences.
 * The peers are given the exact solution one node beyond each end, which keeps their band at five diagonals. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int cells;
    double speed, nu, end, h, weights[5];
    double *sine, *cosine;
} Line;

static double lineExact(const Line* line, int i, double t) { return cos(20 * t) * sin(10 * i * line->h + 10); }

static Line lineCreate(const char* name) {
    Line line = strcmp(name, "heat-1d") == 0 ? (Line){1000000, 0, 1, 1} : (Line){100000, 1, 1e-5, 4};
    const double first[5] = {1, -8, 0, 8, -1}, second[5] = {-1, 16, -30, 16, -1};
    line.h = 1.0 / line.cells;
    for (int k = 0; k < 5; k++) line.weights[k] = (line.nu * second[k] / line.h - line.speed * first[k]) / (12 * line.h);
    line.sine = malloc((line.cells + 1) * sizeof(double));
    line.cosine = malloc((line.cells + 1) * sizeof(double));
    for (int i = 0; i <= line.cells; i++) line.sine[i] = sin(10 * i * line.h + 10), line.cosine[i] = cos(10 * i * line.h + 10);
    return line;
}

/* u_t at the nodes 1 to cells - 1, which are entries 0 to cells - 2 of both arrays. */
static void lineRates(const Line* line, double t, const double* restrict u, double* restrict rates) {
    const double *w = line->weights, *sine = line->sine + 1, *cosine = line->cosine + 1;
    const double a = 100 * line->nu * cos(20 * t) - 20 * sin(20 * t), b = 10 * line->speed * cos(20 * t);
    const int n = line->cells - 1, ends[4] = {0, 1, n - 2, n - 1};
    for (int i = 2; i < n - 2; i++) {
        rates[i] = w[0] * (u[i - 2] - u[i]) + w[1] * (u[i - 1] - u[i]) + w[3] * (u[i + 1] - u[i]) + w[4] * (u[i + 2] - u[i]) +
                   a * sine[i] + b * cosine[i];
    }
    for (int e = 0; e < 4; e++) {
        int i = ends[e];
        rates[i] = a * sine[i] + b * cosine[i];
        for (int k = i - 2; k <= i + 2; k++) rates[i] += w[k - i + 2] * ((k >= 0 && k < n ? u[k] : lineExact(line, k + 1, t)) - u[i]);
    }
}

static double lineError(const Line* line, const double* u) {
    double worst = 0;
    for (int i = 1; i < line->cells; i++) {
        double error = fabs(u[i - 1] - lineExact(line, i, line->end));
        if (!(error <= worst)) worst = error;
    }
    return worst;
}
