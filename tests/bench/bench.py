"""Runs each workload beside its peers and checks every answer: bench.py BUILD [NAME]..."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from race import Command, Run, at_least, at_most, expect, race, show, show_rival
from workload import WORKLOADS, edges, service_times

BUILD = Path(sys.argv[1]).resolve()
PEERS = Path(__file__).resolve().parent / "peers"
CUSTOMER_SECONDS = str(10**7 / 0.9)


def command(line: str) -> Command:
    """One of Trunkline's, on one thread unless the line says otherwise."""
    name, *words = line.split()
    return [name, "--quiet", *([] if "-j2" in words else ["-j1"]), *words]


def program(name: str, *arguments: str) -> Command:
    return [str(BUILD / "bench" / name), *arguments]


def model(name: str) -> str:
    Path(name).write_text("\n".join(WORKLOADS[name]()) + "\n")
    return name


def derived(name: str, line: str) -> str:
    subprocess.run([*command(line), "-o", name], check=True)
    return name


def edge_file(size: int, weighted: bool) -> str:
    Path("edges").write_text(f"{size} {2 * size}\n" + "".join(f"{a} {b} {w}\n" for a, b, w in edges(size, weighted)))
    return "edges"


def mm1() -> None:
    ours, bare, simpy = race(
        command(f"netsim --replications 1 --duration {CUSTOMER_SECONDS} {model('mm1')}"),
        program("bare-mm1", CUSTOMER_SECONDS),
        [sys.executable, str(PEERS / "mm1.py"), CUSTOMER_SECONDS],
    )
    # The mean of 10^7 responses at 90% load has a standard deviation of 0.63%; this allows four.
    for found in (ours.metrics("queue"), bare.figures(), simpy.figures()):
        expect("mm1's response", found["response"], 10, 0.025)
    show("mm1, netsim", ours, f"{10 / ours.seconds:.1f} M customers/s")
    show_rival("bare loop", bare, ours, 0.7)
    show_rival("SimPy", simpy, ours, 100)


def packets() -> None:
    ours, bare, ns2, ns3 = race(
        command(f"netsim --replications 1 --duration 400 {model('packets')}"),
        program("bare-packets", "400"),
        ["ns", str(PEERS / "packets.tcl"), edge_file(50, False), "400"],
        program("ns3-packets", "edges", "400"),
    )
    found = ours.metrics()
    for figures in (found, bare.figures(), ns2.figures(), ns3.figures()):
        expect("hops a packet", figures["hops"], 2.975, 1e-3)
    for peer in (ns2, ns3):
        expect("the packets delivered", peer.figures()["delivered"], 2450 * 10 * 400, 2e-3)
    expect("the bare loop's delay", bare.figures()["delay"], found["delay"], 2e-3)
    show("packets, netsim", ours, f"{found['hops'] * found['messages_delivered'] / 1e6 / ours.seconds:.1f} M hops/s")
    show_rival("bare loop", bare, ours, 0.8)
    show_rival("ns-2", ns2, ours, 10)
    show_rival("ns-3", ns3, ours, 100)


def octave(method: str, queues: int, chains: int, population: int) -> Command:
    rows = (" ".join(str(time / 1000) for time in row) + "\n" for row in service_times(queues, chains))
    Path("times").write_text("".join(rows))
    return ["octave-cli", "--norc", str(PEERS / "closed.m"), method, str(population), "times"]


def closed(name: str, right: float, tolerance: float, rival: Command, label: str, target: float) -> Run:
    ours, other = race(command(f"netsolve {model(name)}"), rival)
    for found in (ours.metrics("chain"), other.figures()):
        expect(f"{name}'s throughput", found["throughput"], right, tolerance)
    show(f"{name}, netsolve", ours)
    show_rival(label, other, ours, target)
    return ours


def mva() -> None:
    closed("mva-4x15", 3.0718737370, 1e-10, octave("mva", 20, 4, 15), "Octave", 700)
    times = (str(time / 1000) for row in service_times(20, 5) for time in row)
    ours = closed("mva-5x20", 2.9458831590, 1e-10, program("bare-mva", "5", "20", "20", *times), "scalar C", 2.5)
    show("  memory", ours, at_most(ours.megabytes, 64, "MB"))


def schweitzer() -> None:
    closed("schweitzer", 0.0337468, 3e-6, octave("schweitzer", 200, 500, 4), "Octave", 10)


def failures() -> None:
    for size, intact, worst in ((50, 143.6667, 175.1667), (500, 6231.9444, 6752.7361)):
        netpath = command(f"netpath --fail links {model(f'failures-{size}')}")
        stream = subprocess.check_output(netpath, text=True)
        blamed = stream.rpartition("worst_failure=l")[2].split()[0] if size > 50 else ""
        ours, igraph = race(netpath, ["sh", "-c", f'exec "$0" {blamed} <{edge_file(size, True)}', *program("igraph-failures")])
        for found in (ours.metrics(), igraph.figures()):
            expect("the busiest link", found["max_load"], intact, 5e-5 / intact)
            expect("the worst load", found["worst_load"], worst, 5e-5 / worst)
        show(f"failures-{size}, netpath", ours)
        if size > 50:
            show_rival("igraph", igraph, ours, 50)
        else:
            show("  igraph", igraph, "the same loads")


def engines() -> None:
    """2,450 on-off sources of 80 kbit/s on average, over links without loss."""
    for engine in ("fluid", "dynamics"):
        (run,) = race(command(f"netsim --engine {engine} --replications 1 --duration 100 {model('bursts')}"))
        expect(f"the {engine} engine's throughput", run.metrics()["throughput"], 2450 * 10, 0.02)
        show(f"bursts, {engine} engine", run, f"{100 / run.seconds:.0f} simulated s a second")


def blocking() -> None:
    (run,) = race(command(f"netblock {model('circuits')}"))
    (simulated,) = race(command("netsim --duration 50 circuits"))
    expect("the throughput", run.metrics()["throughput"], simulated.metrics()["throughput"], 0.01)
    show("100 nodes, 1,000 circuits, netblock", run)


def records() -> None:
    """The same million demands as a stream, a table and a matrix, each written out as a stream."""
    names = [f"n{i}" for i in range(1001)]
    rates = [[0 if s == t else 1 + (7 * s + 13 * t) % 997 / 4 for t in range(1001)] for s in range(1001)]
    pairs = [(a, b, r) for a, row in zip(names, rates) for b, r in zip(names, row) if r]
    Path("nodes").write_text("".join(f"node {name}\n" for name in names))
    Path("stream").write_text("".join(f"demand {a}>{b} from={a} to={b} rate={r}Mbps\n" for a, b, r in pairs))
    Path("table").write_text("from,to,rate (Mbit/s)\n" + "".join(f"{a},{b},{r}\n" for a, b, r in pairs))
    rows = (",".join(map(str, [name, *row])) + "\n" for name, row in zip(names, rates))
    Path("matrix").write_text(",".join(["Mbit/s", *names]) + "\n" + "".join(rows))
    files = ["stream", "table", "matrix"]
    for file, run in zip(files, race(*(command(f"nettopo --stats nodes {file}") for file in files))):
        expect(f"the {file}'s traffic", run.metrics()["offered"], 1e6 * sum(r for _, _, r in pairs), 1e-11)
        show(f"a million records from a {file}", run, f"{len(pairs) / run.seconds / 1e6:.2f} M/s, read and written")


def pipeline() -> None:
    """REPETITA's Rocketfuel map of AS 1239."""
    stem = Path(os.environ.get("TRUNKLINE_DATA", "")) / "repetita/2015DEFO/rf1239_real_hard"
    if not stem.with_suffix(".graph").exists():
        print("rf1239: skipped, since TRUNKLINE_DATA does not hold it")
        return
    stages = 'nettopo "$0.graph" "$0.demands.gz" | netpath --fail links | netsolve | netsim | tee stream | netreport'
    (run,) = race(["bash", "-o", "pipefail", "-c", stages + " -o report.html && cat stream", str(stem)])
    routed, solved = (run.metrics(by=by)["max_utilization"] for by in ("netpath", "netsolve"))
    expect("netsolve's busiest link", solved, routed, 1e-9)
    show("rf1239, the whole pipeline", run)


def speed_up(label: str, line: str, idle: str) -> None:
    """`idle` reads and routes the same model, and does none of the work that is shared out."""
    one, two, rest = race(command(line), command(line + " -j2"), command(idle))
    if one.output.read_bytes() != two.output.read_bytes():
        sys.exit(f"wrong answer: two threads change the output of {line}")
    ratio = (one.seconds - rest.seconds) / (two.seconds - rest.seconds)
    show(f"two threads, {label}", two, at_least(ratio, 1.8, "x one") + f"; {one.seconds / two.seconds:.2f} in all")


def cases(count: int) -> str:
    Path("scaled").write_text("param rate value=1\n" + Path(model("packets")).read_text().replace("arrivals=10", "arrivals=rate"))
    return derived(f"cases-{count}", f"netgen sweep rate={10 / count}:10:{10 / count} scaled")


def threads() -> None:
    speed_up("replications", f"netsim --replications 10 --duration 40 {model('packets')}", "netsolve packets")
    speed_up("failures", f"netpath --fail links {model('failures-500')}", "netpath failures-500")
    speed_up("cases", f"netpath --fail links {cases(200)}", f"nettopo {model('packets')}")


def tenfold(label: str, small: str, large: str, same_memory: bool) -> None:
    less, more = race(command(small), command(large))
    memory = more.megabytes / less.megabytes
    remark = at_most(memory, 1.1, "x the memory") if same_memory else f"{memory:.2f} x the memory"
    show(f"ten times {label}", more, f"{at_most(more.seconds / less.seconds, 12, 'x the time')}; {remark}")


def growth() -> None:
    for name, engine, short in (("mm1", "queueing", 10**6), ("packets", "packet", 100), ("bursts", "fluid", 10), ("bursts", "dynamics", 200)):
        line = f"netsim --engine {engine} --replications 1 {model(name)} --duration"
        tenfold(f"as long, {engine}", f"{line} {short}", f"{line} {10 * short}", True)
    tenfold("the demands", f"netsolve {model('sparse-500')}", f"netsolve {model('failures-500')}", False)
    tenfold("the cases", f"netpath {cases(100)}", f"netpath {cases(1000)}", False)


BENCHMARKS = (mm1, packets, mva, schweitzer, failures, engines, blocking, records, pipeline, threads, growth)

if __name__ == "__main__":
    by_name = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    if not set(sys.argv[2:]) <= set(by_name):
        sys.exit("the benchmarks are " + ", ".join(by_name))
    os.environ["PATH"] = f"{BUILD / 'bin'}:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[2:] or by_name:
            by_name[name]()
