#!/usr/bin/env python3
"""Repeats the paper's 12 experiments: a plot of each in benchmarks/target/paper, and a table of observed orders."""
import math

from runs import OUTPUT, PAPER, molten, table

SCHEMES = ["dirk-5-4-1", "dirk-7-4-4", "dirk-12-5-4", "dirk-12-5-5", "esdirk-10-5-4"]

# The first of four step counts, each twice the last. They stop short of round-off and of the grid's own error.
FIRST_STEPS = {
    "prothero-robinson": 128, "heat": 32, "schroedinger": 8, "advection-diffusion": 16, "advection": 16,
    "heat-kappa-x": 32, "biharmonic": 16, "advection-diffusion-2d": 2, "heat-kappa-slow": 32, "heat-kappa-fast": 64,
    "burgers": 4, "van-der-pol": 10,
}


def order(runs, norm):
    """The mean order over the whole range of steps."""
    errors = [(run["steps"], run["errors"]["u"][norm]) for run in runs if "u" in run["errors"]]
    (coarse, large), (fine, small) = errors[0], errors[-1]
    return f"{math.log(large / small) / math.log(fine / coarse):.1f}" if small else "-"


def experiment(name, first):
    steps = ",".join(str(first << k) for k in range(4))
    runs = molten("converge", PAPER / f"{name}.toml", "--scheme", ",".join(SCHEMES), "--steps", steps,
                  "--out", OUTPUT / "paper" / name, "--force")["runs"]
    own = ([run for run in runs if run["scheme"] == scheme] for scheme in SCHEMES)
    return [f"`{name}`", f"{first}-{first << 3}", *(f"{order(some, 'max')} / {order(some, 'grad_max')}" for some in own)]


if __name__ == "__main__":
    table(["Problem", "Steps", *(f"`{scheme}`" for scheme in SCHEMES)], (experiment(*item) for item in FIRST_STEPS.items()))
