"""Times whole processes on the benchmark workloads, and checks their answers: bench.py BUILD."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from workload import WORKLOADS

ROUNDS = 3
BIN = Path(sys.argv[1]).resolve() / "bin"


@dataclass(order=True)
class Run:
    seconds: float
    megabytes: float
    output: Path


def run_once(command: list[str], output: Path) -> Run:
    """GNU time reports the memory, since a child of this process would inherit its peak."""
    with output.open("w") as out, tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", usage.name, *command], stdout=out, check=True)
        return Run(time.perf_counter() - start, int(usage.read()) / 1024, output)


def race(*commands: list[str]) -> list[Run]:
    """The best of a few rounds for each. They take turns, so that drift touches all alike."""
    rounds = [[run_once(c, Path(f"out{i}")) for i, c in enumerate(commands)] for _ in range(ROUNDS)]
    return [min(runs) for runs in zip(*rounds)]


def tool(name: str, *arguments: str) -> list[str]:
    return [str(BIN / name), "--quiet", *arguments]


def model(name: str) -> str:
    Path(name).write_text("\n".join(WORKLOADS[name]()) + "\n")
    return name


def network_metrics(run: Run) -> dict[str, float]:
    table = subprocess.check_output(tool("netreport", "--format", "tsv", str(run.output)), text=True)
    rows = csv.DictReader(table.splitlines(), delimiter="\t")
    return {row["metric"]: float(row["value"]) for row in rows if row["of"] == "network"}


def expect(what: str, value: float, right: float, tolerance: float) -> None:
    if not abs(value - right) <= tolerance * right:
        sys.exit(f"wrong answer: {what} is {value}, and should be {right}")


def show(label: str, run: Run, remark: str) -> None:
    print(f"{label:<38}{run.seconds:7.2f} s{run.megabytes:6.0f} MB  {remark}", flush=True)


def packets() -> None:
    netsim = tool("netsim", model("packets"))
    bare, ours = race(
        [str(BIN.parent / "tests/bare-packets"), "400"],
        [*netsim, "-j1", "--replications", "1", "--duration", "400"],
    )
    baseline = {k: float(v) for k, v in map(str.split, bare.output.read_text().splitlines())}
    found = network_metrics(ours)
    expect("hops a packet", found["hops"], 2.975, 1e-3)
    expect("the bare loop's hops", baseline["hops"], found["hops"], 1e-3)
    expect("the bare loop's delay", baseline["delay"], found["delay"], 2e-3)
    hops = found["hops"] * found["messages_delivered"] / 1e6
    show("packets, bare loop", bare, f"{hops / bare.seconds:.1f} M hops/s")
    ratio = bare.seconds / ours.seconds
    show("packets, netsim", ours, f"{hops / ours.seconds:.1f} M hops/s, {ratio:.2f} x the bare loop")
    one, two = race(*([*netsim, j, "--replications", "10", "--duration", "40"] for j in ("-j1", "-j2")))
    show("packets, 10 replications, 2 threads", two, f"{one.seconds / two.seconds:.2f} x one thread")


def failures() -> None:
    netpath = tool("netpath", "--fail", "links", model("failures-500"))
    one, two = race([*netpath, "-j1"], [*netpath, "-j2"])
    found = network_metrics(one)
    expect("the busiest link", found["max_load"], 6231.9444, 1e-8)
    expect("the worst load", found["worst_load"], 6752.7361, 1e-8)
    show("failures-500, netpath", one, f"{found['failures'] / one.seconds:.0f} failures/s")
    show("failures-500, 2 threads", two, f"{one.seconds / two.seconds:.2f} x one thread")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        packets()
        failures()
