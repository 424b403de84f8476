#!/usr/bin/env python3
"""Draws error against seconds for Molten and the first peer of each race, in docs/race.png. Needs matplotlib."""
import re
import tomllib

import matplotlib.pyplot as plt

from race import PEERS, build_peers, run_peer
from runs import PROBLEMS, ROOT, molten, seconds

STEP_FACTORS = [0.35, 0.6, 1, 1.6]


def own_point(problem, factor):
    file = PROBLEMS / f"{problem}.toml"
    raced = tomllib.loads(file.read_text())
    tolerance = raced["solver"]["tolerance"] / factor**4
    steps = round(raced["time"]["steps"] * factor)
    run = molten("run", file, "--backend", "cpu", "--steps", steps, "--set", f"solver.tolerance={tolerance}")
    return seconds(run), run["errors"]["u"]["max"]


def peer_point(command, factor):
    return run_peer(re.sub(r"(?<=-steps )\d+", lambda steps: str(round(int(steps[0]) * factor)), command))


if __name__ == "__main__":
    build_peers()
    figure, panels = plt.subplots(1, len(PEERS), figsize=(13, 3.6), layout="constrained", sharey=True)
    for panel, (problem, ((peer, command), *_)) in zip(panels, PEERS.items()):
        own, theirs = zip(*((own_point(problem, factor), peer_point(command, factor)) for factor in STEP_FACTORS))
        panel.semilogy(*zip(*own), "o-", label="Molten")
        panel.semilogy(*zip(*theirs), "s-", label=peer.partition(",")[0])
        panel.set(title=problem, xlabel="seconds", xlim=0)
        panel.legend(fontsize="small")
    panels[0].set_ylabel("largest error")
    figure.savefig(ROOT / "docs/race.png", dpi=80)
