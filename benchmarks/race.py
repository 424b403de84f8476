#!/usr/bin/env python3
"""Races Molten against PETSc and SUNDIALS to a largest error of 1e-7. Installs Debian's packages if they are missing."""
import argparse
import os
import shlex
import statistics
import subprocess

from runs import OUTPUT, PROBLEMS, ROOT, molten, seconds, table

BDF = "-ts_type bdf -ts_bdf_order "
RUNGE_KUTTA = "-ts_type arkimex -ts_arkimex_fully_implicit -ts_arkimex_type "
LU = "-ksp_type preonly -pc_type lu -pc_factor_mat_ordering_type natural"
MULTIGRID = (
    "-ksp_type gmres -ksp_rtol 1e-2 -pc_type mg -pc_mg_levels 6 -pc_mg_galerkin"
    " -mg_levels_ksp_type richardson -mg_levels_ksp_max_it 1 -mg_levels_pc_type sor"
)
NEWTON = "-ksp_rtol 1e-3 -snes_type newtonls -snes_linesearch_type basic -snes_rtol 1e-5"
RANKS = f"mpiexec --allow-run-as-root --oversubscribe -n {len(os.sched_getaffinity(0))}"

# Each peer's name, and its command. Those marked slow run once, and not at all with --quick.
PEERS = {
    "heat-1d": [
        ("PETSc BDF6, 160 steps", f"./petsc_line heat-1d -steps 160 {BDF}6 {LU}"),
        ("CVODE, tolerance 1e-8 (slow)", "./cvode_line heat-1d 1e-8 5"),
        ("PETSc ARKIMEX 5, 400 steps (slow)", f"./petsc_line heat-1d -steps 400 {RUNGE_KUTTA}5 {LU}"),
    ],
    "diffusion-2d": [
        ("PETSc BDF6, 145 steps", f"{RANKS} ./petsc_plate diffusion-2d -steps 145 {BDF}6 {MULTIGRID}"),
        ("PETSc ARKIMEX 5, 220 steps (slow)", f"{RANKS} ./petsc_plate diffusion-2d -steps 220 {RUNGE_KUTTA}5 {MULTIGRID} -ksp_rtol 1e-5"),
    ],
    "allen-cahn-2d": [
        ("PETSc BDF6, 160 steps", f"{RANKS} ./petsc_plate allen-cahn-2d -steps 160 {BDF}6 {MULTIGRID}"),
        ("PETSc ARKIMEX 5, 220 steps (slow)", f"{RANKS} ./petsc_plate allen-cahn-2d -steps 220 {RUNGE_KUTTA}5 {MULTIGRID} {NEWTON}"),
    ],
    "advection-1d": [
        ("PETSc ARKIMEX 4, 1850 steps (slow)", f"./petsc_line advection-1d -steps 1850 {RUNGE_KUTTA}4 {LU}"),
    ],
}


def build_peers():
    if subprocess.run("dpkg -s petsc-dev libsundials-dev pkg-config", shell=True, capture_output=True).returncode:
        sudo = "" if os.geteuid() == 0 else "sudo "
        subprocess.run(f"{sudo}apt-get update && {sudo}apt-get install -y petsc-dev libsundials-dev pkg-config", shell=True, check=True)
    OUTPUT.mkdir(exist_ok=True)
    petsc = subprocess.check_output("pkg-config --cflags --libs petsc", shell=True, text=True).split()
    cvode = ["-lsundials_cvode", "-lsundials_nvecserial"]
    for name, libraries in [("petsc_line", petsc), ("petsc_plate", petsc), ("cvode_line", cvode)]:
        source = ROOT / f"benchmarks/peers/{name}.c"
        subprocess.run(["mpicc", "-O3", "-march=native", source, "-o", OUTPUT / name, *libraries, "-lm"], check=True)


def run_peer(command):
    words = subprocess.check_output(shlex.split(command), cwd=OUTPUT, text=True, env={**os.environ, "OMP_NUM_THREADS": "1"}).split()
    return float(words[0]), float(words[1])


def race(problem, options):
    peers = [peer for peer in PEERS[problem] if not (options.quick and "slow" in peer[0])]
    own, results = [], {name: [] for name, _ in peers}
    for repeat in range(options.repeats):
        own.append(molten("run", PROBLEMS / f"{problem}.toml", "--backend", options.backend))
        for name, command in peers:
            if repeat == 0 or "slow" not in name:
                results[name].append(run_peer(command))
    time, run = statistics.median(map(seconds, own)), own[0]
    yield f"`{problem}`", f"Molten `{run['scheme']}`, {run['steps']} steps", f"{time:.1f}", f"{run['errors']['u']['max']:.1e}", ""
    for name, runs in results.items():
        theirs = statistics.median(taken for taken, _ in runs)
        yield "", name.removesuffix(" (slow)"), f"{theirs:.1f}", f"{runs[0][1]:.1e}", f"{theirs / time:.2f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PEERS))
    parser.add_argument("--backend", default="cpu")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="leave out the slow peers")
    options = parser.parse_args()
    build_peers()
    rows = (row for problem in options.problems for row in race(problem, options))
    table(["Problem", "Solver", "Seconds", "Error", "Peer's time / Molten's"], rows)
