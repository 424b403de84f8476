#!/usr/bin/env python3
"""Prints how time, memory and iterations change with the back end, the threads and the grid. Needs about 12 GB."""
import statistics
import time

from runs import CHECKS, OUTPUT, PROBLEMS, molten, seconds, table

STAGES_PER_STEP = 9

# No tuning: the solver's tolerance is its default.
UNTUNED = {"heat-1d": ("dirk-12-5-5", 60), "diffusion-2d": ("esdirk-10-5-4", 64), "allen-cahn-2d": ("esdirk-10-5-4", 64)}


def untuned(name, *options, steps=None):
    scheme, usual_steps = UNTUNED[name]
    return molten("run", without_solver_table(name), "--scheme", scheme, "--steps", steps or usual_steps, *options)


def without_solver_table(name):
    copy = OUTPUT / f"{name}.toml"
    OUTPUT.mkdir(exist_ok=True)
    copy.write_text((PROBLEMS / f"{name}.toml").read_text().partition("[solver]")[0])
    return copy


def back_ends(name):
    runs = [untuned(name, "--backend", backend) for backend in ("cpu", "opencl")]
    return f"`{name}`", "`%s`, %d" % UNTUNED[name], f"{runs[0]['errors']['u']['max']:.1e}", *(f"{seconds(run):.0f}" for run in runs)


def grid(size, *options):
    run = untuned("diffusion-2d", "--backend", "cpu", "--set", "domain.t=[0,0.125]", "--cells", size, *options, steps=8)
    iterations = run["linear_iterations"] / (8 * STAGES_PER_STEP)
    name = f"{size}² {'Chebyshev points' if options else 'cells'}"
    return name, f"{iterations:.1f}", f"{seconds(run):.1f}", f"{run['peak_bytes'] / 1e6:.0f}", f"{run['peak_bytes'] / run['unknowns']:.0f}"


def threads(name):
    runs = [[molten("run", PROBLEMS / f"{name}.toml", "--backend", "cpu", "--threads", count) for count in (1, 2)] for _ in range(3)]
    one, two = (statistics.median(map(seconds, some)) for some in zip(*runs))
    return f"`{name}`", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"


def whole_process():
    started = time.perf_counter()
    molten("run", CHECKS / "robin.toml")
    return time.perf_counter() - started


if __name__ == "__main__":
    table(["Problem", "Scheme, steps", "Error", "Seconds on `cpu`", "Seconds on `opencl`"], map(back_ends, UNTUNED))
    grids = [(size,) for size in (201, 512, 1003, 1619, 4096)] + [(size, "--set", "space.method=chebyshev") for size in (33, 257)]
    table(["Grid", "Iterations a stage", "Seconds", "Peak MB", "Bytes an unknown"], (grid(*case) for case in grids))
    table(["Problem", "One thread", "Two threads", "Gain"], map(threads, ["diffusion-2d", "allen-cahn-2d"]))
    print(f"A small problem, as a whole process: {statistics.median(whole_process() for _ in range(9)):.2f} s")
