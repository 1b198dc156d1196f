"""Prints a benchmark model: workload.py NAME."""

import sys
from collections.abc import Callable, Iterator


def draws() -> Iterator[int]:
    """Lehmer's minimal standard generator, so that any language can build the same model."""
    x = 1
    while True:
        x = x * 48271 % 2147483647
        yield x


def mesh(size: int, link: str, demand: str, weighted: bool) -> Iterator[str]:
    """A ring with as many random chords, and a demand between every two nodes."""
    x = draws()
    edges = [(i, (i + 1) % size) for i in range(size)]
    while len(edges) < 2 * size:
        a, b = next(x) % size, next(x) % size
        if a != b and (a, b) not in edges and (b, a) not in edges:
            edges.append((a, b))
    yield "class packet size=1000B"
    yield from (f"node n{i}" for i in range(size))
    for i, (a, b) in enumerate(edges):
        yield f"link l{i} from=n{a} to=n{b} weight={1 + next(x) % 10 if weighted else 1} {link}"
    for s in range(size):
        for t in range(size):
            if s != t:
                yield f"demand d{s}-{t} from=n{s} to=n{t} class=packet {demand}"


def closed(queues: int, chains: int, population: int) -> Iterator[str]:
    """Every chain visits every queue, for 10 to 100 ms."""
    x = draws()
    yield from (f"queue q{q} discipline=ps" for q in range(queues))
    for c in range(chains):
        yield f"chain c{c} population={population} start=s{c}-0"
        for q in range(queues):
            yield f"step s{c}-{q} chain=c{c} queue=q{q} service=exp({10 + next(x) % 91}ms) visits=1"


def circuits(size: int, count: int) -> Iterator[str]:
    """The mesh with shared buffers, and windows between random nodes."""
    x = draws()
    for line in mesh(size, "capacity=100kbps", "", False):
        if line.startswith("node"):
            yield f"{line} buffers=40 input_limit=10"
        elif line.startswith("link"):
            yield line
    yield "class data size=exp(1000bit) resample=true"
    for i in range(count):
        s = next(x) % size
        t = (s + 1 + next(x) % (size - 1)) % size
        yield f"demand d{i} from=n{s} to=n{t} class=data arrivals=2.5 window=4"


WORKLOADS: dict[str, Callable[[], Iterator[str]]] = {
    "packets": lambda: mesh(50, "capacity=10Mbps delay=1ms", "arrivals=10", False),
    "failures-50": lambda: mesh(50, "capacity=10kbps", "rate=1", True),
    "failures-500": lambda: mesh(500, "capacity=10kbps", "rate=1", True),
    "mva-4x15": lambda: closed(20, 4, 15),
    "mva-5x20": lambda: closed(20, 5, 20),
    "circuits": lambda: circuits(100, 1000),
    "schweitzer": lambda: closed(200, 500, 4),
}

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in WORKLOADS:
        sys.exit("usage: workload.py " + "|".join(WORKLOADS))
    print("\n".join(WORKLOADS[sys.argv[1]]()))
