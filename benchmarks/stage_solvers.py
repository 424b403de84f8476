#!/usr/bin/env python3
"""Prints which stage solver auto ends with on hard 2D problems, and its iterations per stage on two grids."""
from runs import PROBLEMS, molten, table

STAGES_PER_STEP = 9


def cells(file, size):
    run = molten("run", file, "--set", f"let.n={size}", "--backend", "cpu")
    solver = run["linear_solver"] + ("" if run["preconditioner"] in ("none", run["linear_solver"]) else f" + {run['preconditioner']}")
    iterations = run["linear_iterations"] / (STAGES_PER_STEP * run["steps"])
    return run["title"], f"{iterations:.0f} ({solver})"


def row(file):
    (title, coarse), (_, fine) = cells(file, 64), cells(file, 192)
    return title, coarse, fine


if __name__ == "__main__":
    table(["Problem", "64² cells", "192² cells"], map(row, sorted((PROBLEMS / "stage-solvers").glob("*.toml"))))
