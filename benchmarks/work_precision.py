#!/usr/bin/env python3
"""Draws error against stage solves for the schemes of high weak stage order, in docs/work-precision.png. Needs matplotlib."""
import matplotlib.pyplot as plt

from runs import PAPER, PROBLEMS, ROOT, molten

FINE = ["--cells", 1000, "--set", "space.order=6"]
CASES = [
    (PAPER / "heat.toml", FINE),
    (PAPER / "advection.toml", ["--cells", 3000]),
    (PROBLEMS / "allen-cahn-2d.toml", ["--set", "space.method=chebyshev", "--cells", 36, "--set", "solver.tolerance=1e-12"]),
    (PAPER / "heat-kappa-fast.toml", FINE),
    (PAPER / "burgers-wave.toml", FINE),
    (PAPER / "burgers.toml", FINE),
]

if __name__ == "__main__":
    schemes = [s for s in molten("scheme", "list")["schemes"] if (s["weak_stage_order"] >= 4 and not s["explicit"]) or s["name"] == "dirk-5-4-1"]
    solves = {s["name"]: sum(row[-1] != 0 for row in s["A"]) for s in schemes}
    figure, panels = plt.subplots(2, 3, figsize=(12, 7.5), layout="constrained")
    for panel, (file, options) in zip(panels.flat, CASES):
        runs = molten("converge", file, "--scheme", ",".join(solves), "--steps", "16,32,64,128", *options)["runs"]
        for name in solves:
            own = [run for run in runs if run["scheme"] == name and run["errors"]["u"]["max"] < 1]
            panel.loglog([run["steps"] * solves[name] for run in own], [run["errors"]["u"]["max"] for run in own], "o-", label=name, markersize=3)
        panel.set(title=file.stem, xlabel="stage solves", ylabel="largest error")
        panel.tick_params(which="minor", labelbottom=False)
    panels[0, 0].legend(fontsize="small")
    figure.savefig(ROOT / "docs/work-precision.png", dpi=80)
