/* The moving hot spot of the 2D and 3D workloads, and their differences. CELLS and SHARPNESS must be defined. */
#include <math.h>

enum { NODES = CELLS + 1 };
static const double H = 1.0 / CELLS, PENALTY = 1e3 * CELLS * CELLS;
static const double FIRST[5] = {1, -8, 0, 8, -1}, SECOND[5] = {-1, 16, -30, 16, -1};

/* One factor of the solution along an axis, from node -1 on, with its derivatives divided by it. */
typedef struct {
    double value[NODES + 2], first[NODES + 2], second[NODES + 2], rate[NODES + 2];
} Profile;

static Profile profile(double angle) {
    Profile p;
    for (int k = 0; k < NODES + 2; k++) {
        double d = (k - 1) * H - 0.5 - 0.4 * cos(angle);
        p.value[k] = exp(-SHARPNESS * d * d), p.first[k] = -2 * SHARPNESS * d, p.second[k] = p.first[k] * p.first[k] - 2 * SHARPNESS;
        p.rate[k] = p.first[k] * 0.8 * M_PI * sin(angle);
    }
    return p;
}
