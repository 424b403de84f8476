"""Runs the molten command for the benchmark scripts."""
import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "benchmarks/problems"
PAPER = ROOT / "solver/src/test/resources/problems/paper"
OUTPUT = ROOT / "benchmarks/target"


def molten(*arguments):
    command = [ROOT / "molten", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def seconds(run):
    return run["seconds"]["setup"] + run["seconds"]["solve"]


def table(header, rows):
    """Prints a Markdown table, row by row as the rows arrive."""
    print("|", " | ".join(header), "|\n|" + " --- |" * len(header))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
