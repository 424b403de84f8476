#!/usr/bin/env python3
"""Prints how closely adaptive steps follow their tolerance. The time error is the distance from a run at 1e-11 on the same grid. Needs NumPy."""
import sys

import numpy as np

from runs import CHECKS, OUTPUT, PAPER, molten, table

PROBLEMS = [*sorted(PAPER.glob("*.toml")), *sorted(CHECKS.glob("*.toml"))]
TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]


def solve(file, scheme, tolerance):
    folder = OUTPUT / "tolerances"
    run = molten("run", file, "--scheme", scheme, "--set", f"time.rtol={tolerance}", "--set", f"time.atol={tolerance}", "--out", folder, "--force")
    arrays = (path for path in sorted(folder.glob("*.npy")) if path.stem not in ("t", "x", "y"))
    return run, np.concatenate([np.load(path)[-1].ravel() for path in arrays])


def rows(schemes):
    for file in PROBLEMS:
        _, reference = solve(file, "esdirk-10-5-4", 1e-11)
        cells = []
        for scheme in schemes:
            runs = [(tolerance, *solve(file, scheme, tolerance)) for tolerance in TOLERANCES]
            error = max(np.abs(u - reference).max() / tolerance for tolerance, _, u in runs)
            rejected = max(run["rejected_steps"] / (run["steps"] + run["rejected_steps"]) for _, run, _ in runs)
            cells.append(f"{error:.2g}, {rejected:.0%}")
        yield f"`{file.stem}`", *cells


if __name__ == "__main__":
    names = sys.argv[1:] or ["esdirk-9-4-4"]
    table(["Largest error / tolerance, and share rejected", *names], rows(names))
