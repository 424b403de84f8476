#!/usr/bin/env python3
"""Counts the work that a CUDA card would be given, under the emulator. Fails if a count is over its limit. No time is measured."""
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from runs import CHECKS, PROBLEMS, ROOT, molten, table

FILES = CHECKS.parent
EMULATE = ROOT / "native/emulate"
# A kernel that is first needed in the time loop brings its tables, which the reserve of a run's admission covers.
TABLE_BYTES = 1 << 20


class Workload(NamedTuple):
    title: str
    file: Path
    settings: str
    deepest: int = 100_000
    launches: int = sys.maxsize
    coalesced: float = 0.8


WORKLOADS = [
    Workload("`insulated-2d`, 512²", FILES / "speed/insulated-2d.toml", "domain.t=0,1e-4", deepest=4000, coalesced=0.95),
    Workload("`diffusion-2d`, 512²", FILES / "speed/diffusion-2d.toml", "domain.t=0,0.01", deepest=4000, launches=30, coalesced=0.95),
    Workload("`heat-1d`, 300,000 cells", FILES / "speed/heat-1d.toml", "domain.t=0,0.01 space.cells=300000", deepest=4000),
    Workload("3D diffusion, 48³", FILES / "core/cube.toml", "domain.t=0,0.001 space.cells=48", coalesced=0.9),
    Workload("`swift-hohenberg-2d`, 128²", FILES / "speed/swift-hohenberg-2d.toml", "domain.t=0,0.05 space.cells=128", coalesced=0.9),
    Workload("Periodic, of fourth order, 20,000 cells", ROOT / "examples/kuramoto-sivashinsky.toml", "domain.t=0,1e-4 space.cells=20000"),
    Workload("An integral, 50,000 cells", FILES / "language/tank.toml", "domain.t=0,1e-3 space.cells=50000"),
    Workload("400 Chebyshev points", FILES / "paper/heat.toml", "domain.t=0,0.01 space.method=chebyshev space.points=400"),
    Workload("65² Chebyshev points", FILES / "paper/advection-diffusion-2d.toml", "domain.t=0,0.01 space.points=65"),
    Workload("Dissection, 96²", PROBLEMS / "stage-solvers/rotation.toml", "domain.t=0,0.1 let.n=96 solver.preconditioner=dissection"),
    Workload("Molten's own ILU(0), 96²", FILES / "speed/diffusion-2d.toml",
             "domain.t=0,1e-4 space.cells=96 solver.preconditioner=ilu0 solver.vendor_library=false"),
]


def arguments(workload):
    """One step of five stages, solved to 1e-6."""
    settings = f"time.steps=1 time.scheme=dirk-5-4-1 solver.tolerance=1e-6 {workload.settings}".split()
    return ["run", workload.file, *(f"--set={each}" for each in settings)]


def iterations_of_step(workload, run):
    """A run's iterations include those that make its start consistent, and its launches do not."""
    start = molten(*arguments(workload), "--backend", "cpu", "--set=time.stop_when=t >= 0")
    assert start["steps"] == 0
    kind = "linear_iterations" if run["linear_iterations"] else "newton_iterations"
    return run[kind] - start[kind]


def count(workload):
    command = [EMULATE, ROOT / "molten", *arguments(workload), "--backend", "cuda", "--json"]
    with tempfile.NamedTemporaryFile("r") as profile:
        done = subprocess.run(command, capture_output=True, text=True, env={**os.environ, "MOLTEN_EMULATOR_PROFILE": profile.name})
        if done.returncode:
            sys.exit(done.stderr)
        return json.loads(done.stdout), json.load(profile)


def row(workload, faults):
    run, profile = count(workload)
    kernels = profile["kernels"]
    # That such a period exists also checks Molten's own count.
    step = next(period for period in profile["periods"] if period["launches"] == run["launches"])
    moved = sum(kernel["bytes"] for kernel in kernels)
    deepest = max(kernel["deepest_thread"] for kernel in kernels)
    coalesced = sum(kernel["bytes"] * kernel["coalesced"] for kernel in kernels) / moved
    launches = run["launches"] / iterations_of_step(workload, run)
    if deepest > workload.deepest or launches > workload.launches or coalesced < workload.coalesced or step["allocated_bytes"] > TABLE_BYTES:
        faults.append(workload.title)
    return workload.title, run["launches"], f"{launches:.0f}", run["synchronisations"], f"{step['bytes'] / 1e6:.0f}", deepest, f"{coalesced:.0%}"


if __name__ == "__main__":
    subprocess.run([EMULATE, ROOT / "molten", "--version"], check=True, stdout=subprocess.DEVNULL)
    over = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        header = ["Workload", "Launches", "For each iteration", "Waits", "MB", "Deepest thread", "Coalesced"]
        table(header, pool.map(lambda workload: row(workload, over), WORKLOADS))
    sys.exit(f"over their limits: {'; '.join(over)}" if over else 0)
