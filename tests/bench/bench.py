"""Times whole processes on the benchmark workloads, and checks their answers: bench.py BUILD [NAME]."""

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
    return network_rows(subprocess.check_output(tool("netreport", "--format", "tsv", str(run.output)), text=True))


def network_rows(table: str) -> dict[str, float]:
    rows = csv.DictReader(table.splitlines(), delimiter="\t")
    return {row["metric"]: float(row["value"]) for row in rows if row["of"] == "network"}


def expect(what: str, value: float, right: float, tolerance: float) -> None:
    if not abs(value - right) <= tolerance * right:
        sys.exit(f"wrong answer: {what} is {value}, and should be {right}")


def show(label: str, run: Run, remark: str) -> None:
    print(f"{label:<38}{run.seconds:7.3f} s{run.megabytes:6.0f} MB  {remark}", flush=True)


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


def queueing() -> None:
    for name, right, tolerance in (
        ("mva-4x15", 3.0718737370, 1e-10),
        ("mva-5x20", 2.9458831590, 1e-10),
        ("schweitzer", 0.0337468, 3e-6),
    ):
        (run,) = race(tool("netsolve", model(name)))
        chain = next(line for line in run.output.open() if "of=chain" in line)
        expect(f"{name}'s throughput", float(chain.split("throughput=")[1].split()[0]), right, tolerance)
        show(f"{name}, netsolve", run, "")


def blocking() -> None:
    (run,) = race(tool("netblock", model("circuits")))
    (simulated,) = race(tool("netsim", "--duration", "50", model("circuits")))
    expect("the throughput", network_metrics(run)["throughput"], network_metrics(simulated)["throughput"], 0.01)
    show("100 nodes, 1,000 circuits, netblock", run, "")


def reading() -> None:
    """The same million demands as a stream, a table and a matrix."""
    names = [f"n{i}" for i in range(1001)]
    rates = [[0 if s == t else 1 + (7 * s + 13 * t) % 997 / 4 for t in range(1001)] for s in range(1001)]
    pairs = [(a, b, r) for a, row in zip(names, rates) for b, r in zip(names, row) if r]
    Path("nodes").write_text("".join(f"node {name}\n" for name in names))
    Path("stream").write_text("".join(f"demand {a}>{b} from={a} to={b} rate={r}Mbps\n" for a, b, r in pairs))
    Path("table").write_text("from,to,rate (Mbit/s)\n" + "".join(f"{a},{b},{r}\n" for a, b, r in pairs))
    rows = (",".join(map(str, [name, *row])) + "\n" for name, row in zip(names, rates))
    Path("matrix").write_text(",".join(["Mbit/s", *names]) + "\n" + "".join(rows))
    files = ["stream", "table", "matrix"]
    runs = race(*(tool("nettopo", "--stats", "--format", "tsv", "nodes", file) for file in files))
    for file, run in zip(files, runs):
        found = network_rows(run.output.read_text())
        expect(f"the {file}'s traffic", found["offered"], 1e6 * sum(r for _, _, r in pairs), 1e-11)
        show(f"a million demands, as a {file}", run, f"{found['demands'] / run.seconds / 1e6:.2f} M demands/s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for benchmark in (packets, failures, queueing, blocking, reading):
            if benchmark.__name__ in sys.argv[2:] or not sys.argv[2:]:
                benchmark()
