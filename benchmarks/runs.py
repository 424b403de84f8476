"""Runs the molten command for the benchmark scripts."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "benchmarks/problems"
PAPER = ROOT / "solver/src/test/resources/problems/paper"
CHECKS = PAPER.parent / "checks"
OUTPUT = ROOT / "benchmarks/target"
# Keeps Open MPI to shared memory and loopback.
ON_THIS_MACHINE = {"OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1", "OMPI_MCA_oob_tcp_if_include": "lo"}


def molten(*arguments, launcher=()):
    """The command's JSON, and the most memory that its process held, as peak_bytes."""
    command = [*launcher, ROOT / "molten", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return {**json.loads(output), "peak_bytes": 1024 * usage.ru_maxrss}


def seconds(run):
    return run["seconds"]["setup"] + run["seconds"]["solve"]


def table(header, rows):
    """Prints a Markdown table, row by row as the rows arrive."""
    print("\n|", " | ".join(header), "|\n|" + " --- |" * len(header))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
