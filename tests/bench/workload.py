"""Prints a benchmark model: workload.py NAME."""

import sys
from collections.abc import Callable, Iterable, Iterator


def draws() -> Iterator[int]:
    """Lehmer's minimal standard generator, so that any language can build the same model."""
    x = 1
    while True:
        x = x * 48271 % 2147483647
        yield x


def edges(size: int, weighted: bool) -> list[tuple[int, int, int]]:
    """The ends and weights of a ring with as many random chords."""
    x = draws()
    ends = [(i, (i + 1) % size) for i in range(size)]
    while len(ends) < 2 * size:
        a, b = next(x) % size, next(x) % size
        if a != b and (a, b) not in ends and (b, a) not in ends:
            ends.append((a, b))
    return [(a, b, 1 + next(x) % 10 if weighted else 1) for a, b in ends]


def mesh(size: int, link: str, demand: str, weighted: bool, every: int = 1) -> Iterator[str]:
    """Those links, with a demand between every two nodes, or between one pair in `every`."""
    yield "class packet size=1000B"
    yield from (f"node n{i}" for i in range(size))
    for i, (a, b, weight) in enumerate(edges(size, weighted)):
        yield f"link l{i} from=n{a} to=n{b} weight={weight} {link}"
    for s in range(size):
        for t in range(size):
            if s != t and (s + t) % every == 0:
                yield f"demand d{s}-{t} from=n{s} to=n{t} class=packet {demand}"


def service_times(queues: int, chains: int) -> list[list[int]]:
    """In ms, by chain and queue."""
    x = draws()
    return [[10 + next(x) % 91 for _ in range(queues)] for _ in range(chains)]


def closed(queues: int, chains: int, population: int) -> Iterator[str]:
    """Every chain visits every queue."""
    yield from (f"queue q{q} discipline=ps" for q in range(queues))
    for c, times in enumerate(service_times(queues, chains)):
        yield f"chain c{c} population={population} start=s{c}-0"
        for q, time in enumerate(times):
            yield f"step s{c}-{q} chain=c{c} queue=q{q} service=exp({time}ms) visits=1"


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


WORKLOADS: dict[str, Callable[[], Iterable[str]]] = {
    "mm1": lambda: ["queue q", "chain c arrivals=0.9 start=s", "step s chain=c queue=q service=exp(1s)"],
    "packets": lambda: mesh(50, "capacity=10Mbps delay=1ms", "arrivals=10", False),
    "bursts": lambda: mesh(50, "capacity=10Mbps delay=1ms", "source=onoff peak=240kbps on=1s off=2s", False),
    "failures-50": lambda: mesh(50, "capacity=10kbps", "rate=1", True),
    "failures-500": lambda: mesh(500, "capacity=10kbps", "rate=1", True),
    "sparse-500": lambda: mesh(500, "capacity=10kbps", "rate=1", True, 10),
    "mva-4x15": lambda: closed(20, 4, 15),
    "mva-5x20": lambda: closed(20, 5, 20),
    "circuits": lambda: circuits(100, 1000),
    "schweitzer": lambda: closed(200, 500, 4),
}

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in WORKLOADS:
        sys.exit("usage: workload.py " + "|".join(WORKLOADS))
    print("\n".join(WORKLOADS[sys.argv[1]]()))
