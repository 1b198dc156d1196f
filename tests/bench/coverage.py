"""How often each method's 90% interval holds the true response of M/M/1 at 80% load.

coverage.py BUILD_DIRECTORY [SEEDS] prints the table, and fails if a figure is outside 85% to 95%.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MODEL = "queue q\nchain c arrivals=0.8\nstep s queue=q service=exp(1)\n"
TRUTH = 5.0
METHODS = ("replications", "regenerative", "spectral", "batch")


def holds(netsim: Path, options: list[str], seed: int) -> bool:
    command = [str(netsim), "-q", "-j1", "--confidence", "90%", "--seed", str(seed), *options]
    results = subprocess.run(command, input=MODEL, capture_output=True, text=True, check=True).stdout
    found = re.search(r"of=chain .* response=[^(]*\(([^,]*),([^)]*)\)", results)
    return found is not None and float(found[1]) <= TRUTH <= float(found[2])


def main() -> None:
    netsim = Path(sys.argv[1]) / "bin/netsim"
    seeds = range(1, 1 + int(sys.argv[2] if len(sys.argv) > 2 else 400))
    print("| `--intervals` | 200,000 s in all | `--precision 1.5%` |\n|---|---|---|")
    shares: list[float] = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for method in METHODS:
            fixed = ["--duration", "20000" if method == "replications" else "200000"]
            for length in (fixed, ["--precision", "1.5%"]):
                options = ["--intervals", method, *length]
                shares.append(sum(pool.map(lambda seed: holds(netsim, options, seed), seeds)) / len(seeds))
            print(f"| `{method}` | {shares[-2]:.1%} | {shares[-1]:.1%} |", flush=True)
    if not all(0.85 <= share <= 0.95 for share in shares):
        sys.exit("an interval misses its level")


if __name__ == "__main__":
    main()
