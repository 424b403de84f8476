#!/usr/bin/env python3
"""Times two MPI ranks of one thread against one process of two, counts what they say to each other, and prints a model of larger runs."""
import math
import os

from runs import CHECKS, ON_THIS_MACHINE, PROBLEMS, molten, seconds, table

TWO_RANKS = ("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", "2")
WORKLOADS = {CHECKS.parent / "speed/diffusion-2d.toml": 1024, PROBLEMS / "diffusion-3d.toml": 128}
# What the model assumes of a network: seconds for each message, with its call through JNA, and bytes a second for each rank.
LATENCY = 5e-6
BANDWIDTH = 1e9
# Multigrid gathers a level of this many nodes, or one whose blocks are thinner than two.
GATHERED = 5000


def shared_levels(nodes, edge):
    levels = 1
    while nodes / 8**levels > GATHERED and edge / 2**levels >= 2:
        levels += 1
    return levels


def modelled_step(measured, ranks, nodes):
    """The seconds of a 3D step on cubic blocks, each with 26 neighbours and no overlap, and the share of them that is a block's own work."""
    steps, talk = measured["steps"], measured["communication"]
    side = measured["cells"][0] + 1
    each_node = measured["seconds"]["solve"] / steps / (side**3 / 2)
    edge = (nodes / ranks) ** (1 / 3)
    levels = shared_levels(nodes, edge)
    exchanges = talk["messages"] / steps * levels / shared_levels(side**3, side / 2)
    halos = 26 * exchanges * LATENCY + 6 * talk["bytes"] / steps * (edge / side) ** 2 / BANDWIDTH
    gathered = nodes / 8**levels
    gathering = each_node * gathered + measured["linear_iterations"] / steps * 2 * 8 * gathered / BANDWIDTH
    reductions = talk["reductions"] / steps * 2 * math.log2(ranks) * LATENCY
    own = each_node * nodes / ranks
    total = own + halos + gathering + reductions
    return f"{1000 * total:.0f}", f"{100 * own / total:.0f} %"


if __name__ == "__main__":
    os.environ.update(ON_THIS_MACHINE)
    runs = {}
    for file, cells in WORKLOADS.items():
        command = ("run", file, "--backend", "cpu", "--cells")
        # This fills the cache of kernels.
        molten(*command, cells, "--set", "domain.t=0,0.001", "--steps", 1, "--threads", 1, launcher=TWO_RANKS)
        runs[file.stem] = molten(*command, cells, "--threads", 2), molten(*command, cells, "--threads", 1, launcher=TWO_RANKS)
    table(["Problem", "Seconds on two threads", "On two ranks", "Ratio", "Cycles on two threads", "On two ranks"],
          ((f"`{name}`", f"{seconds(one):.1f}", f"{seconds(two):.1f}", f"{seconds(two) / seconds(one):.2f}", one["linear_iterations"], two["linear_iterations"])
           for name, (one, two) in runs.items()))
    table(["Problem", "Cycles", "Messages", "Kilobytes", "Reductions"],
          ((f"`{name}`", *(f"{count / two['steps']:.1f}" for count in (two["linear_iterations"], two["communication"]["messages"],
                                                                      two["communication"]["bytes"] / 1000, two["communication"]["reductions"])))
           for name, (_, two) in runs.items()))
    measured = runs["diffusion-3d"][1]
    table(["Ranks", "Weak: 100³ nodes a rank, ms a step", "Efficiency", "Strong: 512³ nodes, ms a step", "Efficiency"],
          ((ranks, *modelled_step(measured, ranks, ranks * 100**3), *modelled_step(measured, ranks, 512**3)) for ranks in (8, 64, 256, 1024)))
