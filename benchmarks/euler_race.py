#!/usr/bin/env python3
"""Races Molten's shock capturing against plain C loops for the same method, on the same threads. Needs gcc."""
import os
import statistics
import subprocess

from runs import OUTPUT, PROBLEMS, ROOT, molten, table

CELLS, STEPS, STAGES, ROUNDS = 512, 400, 4, 3
THREADS = len(os.sched_getaffinity(0))


def race():
    OUTPUT.mkdir(parents=True, exist_ok=True)
    peer = OUTPUT / "euler"
    subprocess.run(["gcc", "-O3", "-march=native", "-fno-math-errno", "-fopenmp", ROOT / "benchmarks/peers/euler.c", "-o", peer, "-lm"], check=True)
    rounds = []
    for _ in range(ROUNDS):
        run = molten("run", PROBLEMS / "euler-2d.toml", "--cells", CELLS, "--steps", STEPS, "--threads", THREADS)
        output = subprocess.run([peer, str(CELLS), str(STEPS)], check=True, capture_output=True, env={"OMP_NUM_THREADS": str(THREADS)})
        seconds, density = map(float, output.stdout.split())
        if abs(run["fields"]["r"]["max"] - density) > 1e-4:
            raise SystemExit(f"the two disagree: the largest density is {run['fields']['r']['max']} and {density}")
        rounds.append((run["seconds"]["solve"], seconds))
    return [statistics.median(times) for times in zip(*rounds)]


if __name__ == "__main__":
    ours, theirs = race()
    updates = CELLS ** 2 * STEPS * STAGES / 1e6
    table(["Solver", "Million cell updates a second", "Share of C"],
          [["Molten", f"{updates / ours:.1f}", f"{theirs / ours:.2f}"], ["C", f"{updates / theirs:.1f}", ""]])
