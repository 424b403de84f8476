#!/usr/bin/env python3
"""Races Molten, with only --rtol set, against tuned PETSc and SUNDIALS, to a largest error of 1e-7.

It installs Debian's packages if they are missing. It then compares some of Molten's own runs with each other.
"""
import argparse
import os
import shlex
import statistics
import subprocess
import tempfile
from typing import NamedTuple

from runs import CHECKS, ON_THIS_MACHINE, OUTPUT, PROBLEMS, ROOT, molten, seconds, table

TARGET = 1e-7
BDF6 = "-ts_type bdf -ts_bdf_order 6"
ARKIMEX4 = "-ts_type arkimex -ts_arkimex_fully_implicit -ts_arkimex_type 4"
LU = "-ksp_type preonly -pc_type lu -pc_factor_mat_ordering_type natural"
MULTIGRID = (
    "-ksp_type gmres -ksp_rtol 1e-2 -pc_type mg -pc_mg_galerkin"
    " -mg_levels_ksp_type richardson -mg_levels_ksp_max_it 1 -mg_levels_pc_type sor -pc_mg_levels"
)
RANKS = f"mpiexec --allow-run-as-root --oversubscribe -n {len(os.sched_getaffinity(0))}"
# A run that takes longer than this is not repeated.
LONG_SECONDS = 40


class Race(NamedTuple):
    cells: int
    # The first to try. It is tightened until the error is met.
    rtol: float
    peers: dict


RACES = {
    "diffusion-2d": Race(1024, 1.8e-5, {"PETSc BDF6, 145 steps": f"{RANKS} ./petsc_plate diffusion-2d -steps 145 {BDF6} {MULTIGRID} 7"}),
    "allen-cahn-2d": Race(1024, 1.8e-5, {"PETSc BDF6, 145 steps": f"{RANKS} ./petsc_plate allen-cahn-2d -steps 145 {BDF6} {MULTIGRID} 7"}),
    "heat-1d": Race(1_000_000, 7e-7, {"PETSc BDF6, 160 steps": f"./petsc_line heat-1d -steps 160 {BDF6} {LU}",
                                        "CVODE, tolerance 1e-8": "./cvode_line heat-1d 1e-8 5"}),
    "diffusion-3d": Race(128, 3e-6, {"PETSc BDF6, 150 steps": f"{RANKS} ./petsc_block -steps 150 {BDF6} {MULTIGRID} 6"}),
    "advection-1d": Race(100_000, 8.2e-7, {"PETSc ARKIMEX 4, 1850 steps": f"./petsc_line advection-1d -steps 1850 {ARKIMEX4} {LU}"}),
}


def build_peers():
    if subprocess.run("dpkg -s petsc-dev libsundials-dev pkg-config", shell=True, capture_output=True).returncode:
        sudo = "" if os.geteuid() == 0 else "sudo "
        subprocess.run(f"{sudo}apt-get update && {sudo}apt-get install -y petsc-dev libsundials-dev pkg-config", shell=True, check=True)
    OUTPUT.mkdir(exist_ok=True)
    petsc = subprocess.check_output("pkg-config --cflags --libs petsc", shell=True, text=True).split()
    drivers = {"petsc_line": petsc, "petsc_plate": [f"-DCELLS={RACES['diffusion-2d'].cells}", *petsc],
               "petsc_block": [f"-DCELLS={RACES['diffusion-3d'].cells}", *petsc], "cvode_line": ["-lsundials_cvode", "-lsundials_nvecserial"]}
    for name, options in drivers.items():
        source = ROOT / f"benchmarks/peers/{name}.c"
        subprocess.run(["mpicc", "-O3", "-march=native", source, "-o", OUTPUT / name, *options, "-lm"], check=True)


def run_peer(command):
    words = subprocess.check_output(shlex.split(command), cwd=OUTPUT, text=True, env={**os.environ, **ON_THIS_MACHINE, "OMP_NUM_THREADS": "1"}).split()
    return float(words[0]), float(words[1])


def untuned(file, options, *arguments):
    """A run of the file without its [time] and [solver], and with no kernel in the cache."""
    copy = OUTPUT / file.name
    copy.write_text(file.read_text().partition("[time]")[0])
    with tempfile.TemporaryDirectory() as os.environ["MOLTEN_CACHE"]:
        return molten("run", copy, "--backend", options.backend, *arguments)


def median(first, again, options):
    return first if first > LONG_SECONDS else statistics.median([first, *(again() for _ in range(options.repeats - 1))])


def race(name, options):
    cells, rtol, peers = RACES[name]
    own = lambda: untuned(PROBLEMS / f"{name}.toml", options, "--cells", cells, "--rtol", rtol)
    while (run := own())["errors"]["u"]["max"] > TARGET and rtol > 1e-10:
        rtol *= 0.7
    time = median(seconds(run), lambda: seconds(own()), options)
    yield f"`{name}`", f"Molten, `--rtol {rtol:.1e}`, {run['steps']} steps", f"{time:.1f}", f"{run['errors']['u']['max']:.1e}", ""
    for peer, command in peers.items():
        first, error = run_peer(command)
        theirs = median(first, lambda: run_peer(command)[0], options)
        yield "", peer, f"{theirs:.1f}", f"{error:.1e}", f"{theirs / time:.2f}"


def comparisons(options):
    def time(file, *arguments):
        once = lambda: seconds(untuned(file, options, *arguments))
        return median(once(), once, options)

    def iterations(file, *arguments):
        return molten("run", file, "--backend", options.backend, *arguments)["linear_iterations"]

    speed = CHECKS.parent / "speed"
    plate = ("--rtol", 1e-5, "--cells")
    yield "Seconds of `insulated-2d` and `diffusion-2d`, 512²", *(time(speed / f"{name}-2d.toml", *plate, 512) for name in ("insulated", "diffusion"))
    yield "Seconds of `swift-hohenberg-2d` on 256² and 128²", *(time(speed / "swift-hohenberg-2d.toml", "--cells", cells) for cells in (256, 128))
    yield "Iterations of `fibre-plate` on 128² and 32²", *(iterations(speed / "fibre-plate.toml", "--cells", cells) for cells in (128, 32))
    conductivities = ("if((x - 0.45)^2 + (y - 0.55)^2 < 0.07, 1e6, 1)", "1 + x*y")
    yield "Iterations with a jump of 1e6, and with none", *(iterations(PROBLEMS / "stage-solvers/jump.toml", "--set", f"let.k={k}") for k in conductivities)
    yield "Seconds on one thread and on two, 1024²", *(time(speed / "diffusion-2d.toml", *plate, 1024, "--threads", count) for count in (1, 2))
    short = ("--rtol", 1e-5, "--set", "domain.t=0,0.4")
    yield "The same on 128³, to t = 0.4", *(time(PROBLEMS / "diffusion-3d.toml", *short, "--threads", count) for count in (1, 2))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help="run only these races")
    parser.add_argument("--backend", default="cpu")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="leave out the 3D race and the comparisons")
    options = parser.parse_args()
    build_peers()
    names = options.problems or [name for name in RACES if not (options.quick and name.endswith("3d"))]
    table(["Problem", "Solver", "Seconds", "Error", "Peer's time / Molten's"], (row for name in names for row in race(name, options)))
    if not options.problems and not options.quick:
        table(["Comparison", "First", "Second", "Ratio"], ((title, round(a, 1), round(b, 1), f"{a / b:.2f}") for title, a, b in comparisons(options)))
