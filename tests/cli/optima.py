"""Independent optima, for the optimisers' tests.

optima.py lp < MODEL       the least highest utilization, by glpsol
optima.py sizes CEILING DELAY < MODEL   the least price, by trying every set of capacities
optima.py shares DELAY MISS   the least mean delay of two types on two media, on a grid
"""
import csv
import itertools
import re
import subprocess
import sys
import tempfile


def table(model, kind):
    text = subprocess.run(["nettopo", "-q", "--format", "csv", "--table", kind], input=model, text=True, check=True,
                          stdout=subprocess.PIPE).stdout
    return [{k.split(" ")[0]: v for k, v in row.items()} for row in csv.DictReader(text.splitlines())]


def linear_programme(model):
    arcs = []
    for link in table(model, "links"):
        arcs.append((link["from"], link["to"], float(link["capacity"])))
        if link.get("directed") != "true":
            arcs.append((link["to"], link["from"], float(link["capacity"])))
    unit = max(a[2] for a in arcs)
    wanted = {}
    for d in table(model, "demands"):
        wanted[d["from"], d["to"]] = wanted.get((d["from"], d["to"]), 0) + float(d["rate"]) / unit
    nodes = sorted({a[0] for a in arcs})
    rows = [" + ".join(f"f{i}_{t}" for t in range(len(nodes))) + f" - {a[2] / unit} u <= 0" for i, a in enumerate(arcs)]
    for t, target in enumerate(nodes):
        for node in nodes:
            if node != target:
                rows.append(" ".join(f"{'+' if a[0] == node else '-'} f{i}_{t}" for i, a in enumerate(arcs) if node in a[:2] and a[0] != a[1])
                            + f" = {wanted.get((node, target), 0)}")
    with tempfile.NamedTemporaryFile("w") as problem, tempfile.NamedTemporaryFile("r") as answer:
        problem.write("Minimize\n u\nSubject To\n" + "\n".join(rows) + "\nEnd\n")
        problem.flush()
        subprocess.run(["glpsol", "--lp", problem.name, "-o", answer.name], check=True, stdout=subprocess.DEVNULL)
        return float(re.search(r"Objective:.* = (\S+)", open(answer.name).read()).group(1))


def sizes(model, ceiling, delay):
    """For a line of links n0, n1 ... with exponential messages of 1,000 bits, and modules 4k:3 and 10k:6."""
    demands = [(int(d["from"][1:]), int(d["to"][1:]), float(d["rate"])) for d in table(model, "demands")]
    crossed = [[(k, a < b) for k in range(min(a, b), max(a, b))] for a, b, _ in demands]
    load = {hop: sum(d[2] for d, hops in zip(demands, crossed) if hop in hops) for hop in itertools.product(range(3), [True, False])}
    options = {(4e3 * a + 1e4 * b, 3 * a + 6 * b) for a in range(4) for b in range(6)}
    return min(sum(price for _, price in choice) for choice in itertools.product(options, repeat=3)
               if all(load[hop] <= ceiling * choice[hop[0]][0] for hop in load)
               and all(sum(1e3 / (choice[hop[0]][0] - load[hop]) for hop in hops) <= delay for hops in crossed))


def shares(delay, miss):
    """Media of 100 and 60 kbit/s. Voice misses 1% and 20% of 400 bits, 100 a second; data 10% and 2% of 1,000, 50."""
    best = float("inf")
    for x, y in itertools.product([i / 1000 for i in range(1, 1001)], repeat=2):
        voice = (99e3 * x + 48e3 * y) / 400 - 100
        data = (90e3 * (1 - x) + 58.8e3 * (1 - y)) / 1000 - 50
        if voice > 0 and data > 0 and 1 / voice <= delay and 10e3 * (1 - x) + 1.2e3 * (1 - y) <= miss * (100e3 * (1 - x) + 60e3 * (1 - y)):
            best = min(best, (100 / voice + 50 / data) / 150)
    return best


if sys.argv[1] == "shares":
    print(shares(*map(float, sys.argv[2:])))
elif sys.argv[1] == "sizes":
    print(sizes(sys.stdin.read(), *map(float, sys.argv[2:])))
else:
    print(linear_programme(sys.stdin.read()))
