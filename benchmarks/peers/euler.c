/* The method that Molten uses on problems/euler-2d.toml, as plain loops: local Lax-Friedrichs splitting, WENO-Z for each
 * component with its limit on signs, and ssp-4-3-1 in the form that needs the least memory.
 * Usage: euler CELLS STEPS. It prints the seconds of the time loop, and the largest density. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { GHOSTS = 3, FIELDS = 4 };
static int cells, row, plane;

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double square(double a) { return a * a; }

static inline double reconstruct(double a, double b, double c, double d, double e) {
  double d0 = b - a, d1 = c - b, d2 = d - c, d3 = e - d;
  double b0 = 13.0 / 3 * square(d1 - d0) + square(3 * d1 - d0);
  double b1 = 13.0 / 3 * square(d2 - d1) + square(d1 + d2);
  double b2 = 13.0 / 3 * square(d3 - d2) + square(3 * d2 - d3);
  double unit = 1 / (b0 + b1 + b2 + 1e-300), contrast = square((b0 - b2) * unit);
  double s0 = square(b0 * unit) + 1e-30, s1 = square(b1 * unit) + 1e-30, s2 = square(b2 * unit) + 1e-30;
  double w0 = (s0 + contrast) * s1 * s2, w1 = 6 * (s1 + contrast) * s2 * s0, w2 = 3 * (s2 + contrast) * s0 * s1;
  double rise = (w0 * (5 * d1 - 2 * d0) + w1 * (d1 + 2 * d2) + w2 * (4 * d2 - d3)) / (6 * (w0 + w1 + w2));
  double limited = smaller(fabs(c), larger(rise, -fabs(c)));
  return c + (-1e-6 * (b * b + d * d) <= smaller(smaller(b * c, d * c), b * d) ? limited : rise);
}

static void wrap(double *u) {
  for (int c = 0; c < FIELDS; c++) {
    double *f = u + c * plane;
    for (int k = GHOSTS; k < cells + GHOSTS; k++)
      for (int g = 0; g < GHOSTS; g++) {
        f[k * row + g] = f[k * row + g + cells];
        f[k * row + GHOSTS + cells + g] = f[k * row + GHOSTS + g];
        f[g * row + k] = f[(g + cells) * row + k];
        f[(GHOSTS + cells + g) * row + k] = f[(GHOSTS + g) * row + k];
      }
  }
}

/* The fluxes through the faces along one axis, whose neighbours are `gap` apart. */
static void faces(const double *restrict u, int axis, double *restrict flux, double *restrict speed, double *restrict result) {
  int gap = axis ? row : 1;
#pragma omp parallel for simd
  for (int k = 0; k < plane; k++) {
    double r = u[k], m = u[plane + k], n = u[2 * plane + k], e = u[3 * plane + k];
    double along = (axis ? n : m) / r, p = 0.4 * (e - (m * m + n * n) / (2 * r));
    flux[k] = r * along;
    flux[plane + k] = m * along + (axis ? 0 : p);
    flux[2 * plane + k] = n * along + (axis ? p : 0);
    flux[3 * plane + k] = (e + p) * along;
    speed[k] = fabs(along) + sqrt(fabs(1.5 * 1.4 * p / r));
  }
#pragma omp parallel for
  for (int j = GHOSTS - axis; j < cells + GHOSTS; j++)
    for (int c = 0; c < FIELDS; c++) {
      const double *f = flux + c * plane, *q = u + c * plane;
#pragma omp simd
      for (int k = j * row + GHOSTS - 1 + axis; k < j * row + GHOSTS + cells; k++) {
        double a = larger(larger(larger(speed[k - 2 * gap], speed[k - gap]), larger(speed[k], speed[k + gap])),
                          larger(speed[k + 2 * gap], speed[k + 3 * gap]));
#define SPLIT(sign, at) (f[k + (at) * gap] sign a * q[k + (at) * gap])
        result[c * plane + k] = 0.5 * (reconstruct(SPLIT(+, -2), SPLIT(+, -1), SPLIT(+, 0), SPLIT(+, 1), SPLIT(+, 2)) +
                                       reconstruct(SPLIT(-, 3), SPLIT(-, 2), SPLIT(-, 1), SPLIT(-, 0), SPLIT(-, -1)));
      }
    }
}

int main(int count, char **words) {
  if (count != 3) return 2;
  cells = atoi(words[1]), row = cells + 2 * GHOSTS, plane = row * row;
  int steps = atoi(words[2]);
  double *u = calloc(6 * FIELDS * plane, sizeof *u), *stage = u + FIELDS * plane, *flux = stage + FIELDS * plane;
  double *east = flux + FIELDS * plane, *north = east + FIELDS * plane, *speed = north + FIELDS * plane;
  for (int k = 0; k < plane; k++) {
    double x = (double)(k % row - GHOSTS) / cells - 0.5, y = (double)(k / row - GHOSTS) / cells - 0.5;
    stage[k] = u[k] = 1;
    stage[3 * plane + k] = u[3 * plane + k] = 1.375 - 1.125 * tanh((x * x + y * y - 0.04) / 0.004);
  }
  double half = 0.05 / steps * cells, started = omp_get_wtime();
  for (int s = 0; s < 4 * steps; s++) {
    double *from = s % 4 == 0 ? u : stage, *to = s % 4 == 3 ? u : stage, kept = s % 4 == 2 ? 2.0 / 3 : 0;
    wrap(from);
    faces(from, 0, flux, speed, east);
    faces(from, 1, flux, speed, north);
#pragma omp parallel for
    for (int j = GHOSTS; j < cells + GHOSTS; j++)
      for (int c = 0; c < FIELDS; c++)
#pragma omp simd
        for (int k = c * plane + j * row + GHOSTS; k < c * plane + j * row + GHOSTS + cells; k++)
          to[k] = kept * u[k] + (1 - kept) * (from[k] - half * (east[k] - east[k - 1] + north[k] - north[k - row]));
  }
  double seconds = omp_get_wtime() - started, densest = 0;
  for (int k = 0; k < cells * cells; k++) densest = larger(densest, u[(k / cells + GHOSTS) * row + k % cells + GHOSTS]);
  printf("%.3f %.9f\n", seconds, densest);
  free(u);
  return 0;
}
