#!/usr/bin/env python3
"""Prints how time, memory and iterations change with the back end and the grid. Needs about 6 GB."""
import os
import statistics
import tempfile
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


def block(name, size):
    run = molten("run", CHECKS.parent / f"core/{name}.toml", "--backend", "cpu", "--set", "domain.t=[0,0.01]", "--cells", size, "--steps", 2)
    return (f"`{name}`", f"{size}³", run["linear_iterations"], f"{seconds(run):.1f}", f"{run['peak_bytes'] / 1e6:.0f}",
            f"{run['peak_bytes'] / run['unknowns']:.0f}")


def raced(name, *options):
    return molten("run", PROBLEMS / f"{name}.toml", "--backend", "cpu", *options)


def first_and_second_run(name):
    with tempfile.TemporaryDirectory() as os.environ["MOLTEN_CACHE"]:
        times = [seconds(raced(name)) for _ in range(2)]
    del os.environ["MOLTEN_CACHE"]
    return times


def caching(name):
    return f"`{name}`", *(f"{statistics.median(some):.1f}" for some in zip(*(first_and_second_run(name) for _ in range(3))))


def whole_process():
    started = time.perf_counter()
    molten("run", CHECKS / "robin.toml")
    return time.perf_counter() - started


if __name__ == "__main__":
    table(["Problem", "Scheme, steps", "Error", "Seconds on `cpu`", "Seconds on `opencl`"], map(back_ends, UNTUNED))
    grids = [(size,) for size in (201, 512, 1003, 1619, 4096)] + [(size, "--set", "space.method=chebyshev") for size in (33, 257)]
    table(["Grid", "Iterations a stage", "Seconds", "Peak MB", "Bytes an unknown"], (grid(*case) for case in grids))
    blocks = [(name, size) for name in ("cube", "brick") for size in (32, 96, 256)]
    table(["Problem", "Cells", "Linear iterations", "Seconds", "Peak MB", "Bytes an unknown"], (block(*case) for case in blocks))
    table(["Problem", "Empty cache", "Kernels cached"], map(caching, UNTUNED))
    print(f"A small problem, as a whole process: {statistics.median(whole_process() for _ in range(9)):.2f} s")
