"""Measures the error of netsolve's approximations on seeded random models: accuracy.py BUILD."""

import csv
import random
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

BIN = Path(sys.argv[1]).resolve() / "bin"
SIMULATION = ["netsim", "--precision", "0.5%"]

Maker = Callable[[random.Random], Iterator[str]]


def responses(command: list[str], model: str) -> list[float]:
    """Of each chain."""
    arguments = [str(BIN / command[0]), "--quiet", "--format", "tsv", *command[1:]]
    rows = csv.DictReader(subprocess.check_output(arguments, input=model, text=True).splitlines(), delimiter="\t")
    return [float(row["value"]) for row in rows if row["of"] == "chain" and row["metric"] == "response"]


def service(r: random.Random, mean: float) -> str:
    return r.choice([f"{mean}", f"erlang(2,{mean})", f"exp({mean})", f"hyperexp({mean},2)"])


def closed(r: random.Random, servers: int, general: bool = False) -> Iterator[str]:
    """Two to six queues and a think time; one to three chains of one to ten jobs."""
    queues = r.randint(2, 6)
    yield "queue think discipline=delay"
    for q in range(queues):
        yield f"queue q{q} discipline={'fcfs' if general else 'ps'} servers={r.randint(1, servers)}"
    for c in range(r.randint(1, 3)):
        yield f"chain c{c} population={r.randint(1, 10)} start=t{c}"
        yield f"step t{c} chain=c{c} queue=think service=exp({r.uniform(0, 5)}) next=s{c}-0"
        for q in range(queues):
            mean = r.uniform(0.1, 1)
            time = service(r, mean) if general else f"exp({mean})"
            onward = f"s{c}-{q + 1}" if q + 1 < queues else f"t{c}"
            yield f"step s{c}-{q} chain=c{c} queue=q{q} service={time} next={onward}"


def open_network(r: random.Random) -> Iterator[str]:
    """Two to five queues in a row, 30% to 85% full, with some jobs going round again."""
    queues, again = r.randint(2, 5), r.choice([0, 0.2])
    yield f"chain c interarrival={service(r, 1)} start=s0"
    for q in range(queues):
        servers = r.choice([1, 1, 3])
        time = service(r, r.uniform(0.3, 0.85) * servers * (1 - again))
        yield f"queue q{q} servers={servers}"
        yield f"step s{q} chain=c queue=q{q} service={time} next=" + (f"s{q + 1}" if q + 1 < queues else f"s0:{again}")


def measure(label: str, make: Maker, count: int, reference: list[str], methods: list[str]) -> None:
    errors: dict[str, list[float]] = {method: [] for method in methods}
    for seed in range(count):
        model = "\n".join(make(random.Random(seed))) + "\n"
        right = responses(reference, model)
        for method in methods:
            found = responses(["netsolve"] if method == "qna" else ["netsolve", "--method", method], model)
            errors[method] += [abs(f / r - 1) for f, r in zip(found, right, strict=True)]
    for method, all_errors in errors.items():
        print(f"{label:<28}{method:<12}mean {statistics.mean(all_errors):6.2%}  worst {max(all_errors):6.1%}", flush=True)


if __name__ == "__main__":
    approximations = ["linearizer", "reiser", "schweitzer"]
    exact = ["netsolve", "--method", "mva"]
    measure("single servers", lambda r: closed(r, 1), 200, exact, approximations)
    measure("up to four servers", lambda r: closed(r, 4), 200, exact, approximations)
    measure("closed, FCFS, general times", lambda r: closed(r, 1, True), 40, SIMULATION, ["linearizer"])
    measure("open, general times", open_network, 40, SIMULATION, ["qna"])
