"""Times whole processes, reads their answers and prints the rows."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

ROUNDS = 5
LONG_RUN = 4.0  # seconds; a command that takes longer runs once
OUTPUTS = count()

Command = list[str]


@dataclass(order=True)
class Run:
    seconds: float
    megabytes: float
    output: Path

    def figures(self) -> dict[str, float]:
        """From a peer's or a bare loop's lines of `name value`."""
        lines = (line.split() for line in self.output.read_text().splitlines())
        return {words[0]: float(words[1]) for words in lines if len(words) == 2}

    def metrics(self, of: str = "network", by: str = "") -> dict[str, float]:
        """From Trunkline's stream: those of the first name of that subject."""
        table = subprocess.check_output(["netreport", "-q", "--format", "tsv", self.output], text=True)
        rows = [r for r in csv.DictReader(table.splitlines(), delimiter="\t") if r["of"] == of and by in r["by"]]
        return {r["metric"]: float(r["value"]) for r in rows if r["name"] == rows[0]["name"]}


def first_run(command: Command, output: Path) -> Run:
    """GNU time reports the memory, since a child of this process would inherit its peak."""
    with tempfile.NamedTemporaryFile("r") as usage:
        seconds = elapsed(["/usr/bin/time", "-f", "%M", "-o", usage.name, *command], output)
        return Run(seconds, int(usage.read()) / 1024, output)


def elapsed(command: Command, output: Path) -> float:
    with output.open("w") as out:
        start = time.perf_counter()
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True, env=one_thread())
        seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{command[:8]} failed:\n{done.stderr}")
    return seconds


def one_thread() -> dict[str, str]:
    return {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def race(*commands: Command) -> list[Run]:
    """The best of a few rounds for each. They take turns, so that drift touches all alike."""
    runs = [first_run(command, Path(f"out{next(OUTPUTS)}")) for command in commands]
    for _ in range(ROUNDS - 1):
        for command, run in zip(commands, runs):
            if run.seconds < LONG_RUN:
                run.seconds = min(run.seconds, elapsed(command, run.output))
    return runs


def expect(what: str, value: float, right: float, tolerance: float) -> None:
    if not abs(value - right) <= tolerance * right:
        sys.exit(f"wrong answer: {what} is {value}, and should be {right}")


def at_least(ratio: float, target: float, unit: str) -> str:
    return f"{ratio:,.{0 if ratio >= 100 else 2}f} {unit} (target {target:g}{'' if ratio >= target else ', MISSED'})"


def at_most(figure: float, limit: float, unit: str) -> str:
    return f"{figure:.2f} {unit} (limit {limit:g}{'' if figure <= limit else ', MISSED'})"


def show(label: str, run: Run, remark: str = "") -> None:
    print(f"{label:<40}{run.seconds:8.3f} s{run.megabytes:6.0f} MB  {remark}", flush=True)


def show_rival(label: str, rival: Run, ours: Run, target: float) -> None:
    show(f"  {label}", rival, "Trunkline is " + at_least(rival.seconds / ours.seconds, target, "x as fast"))
