"""Compares our results with those stored beside other tools' samples: peers.py CHECK FILE..."""

import collections
import csv
import gzip
import itertools
import json
import subprocess
import sys


def results(*command, text=None):
    table = subprocess.run([*command, "-q", "--format", "tsv"], input=text, stdout=subprocess.PIPE,
                           check=True, encoding="utf-8").stdout
    return list(csv.DictReader(table.splitlines(), delimiter="\t"))


def loads(*arguments, text=None):
    return [r for r in results("netpath", *arguments, text=text) if r["metric"] == "load"]


def topohub(path):
    """Loads are by hops, with every demand in both directions, as percentages of the largest."""
    graph = json.load((gzip.open if path.endswith(".gz") else open)(path, "rt", encoding="utf-8"))
    names = [r["name"] for r in results("nettopo", "--stats", path) if r["metric"] == "degree"]
    name = dict(zip((node["id"] for node in graph["nodes"]), names))
    degree = collections.Counter(e[end] for e in graph["edges"] for end in ("source", "target"))
    senders = [node["id"] for node in graph["nodes"] if node.get("type", "City") == "City"]
    bare = subprocess.check_output(["nettopo", "-q", "--drop", "demand *", path], encoding="utf-8")
    for kind in graph["edges"][0]["ecmp_fwd"]:
        made = "".join(f'demand {a}>{b} from="{name[a]}" to="{name[b]}" '
                       f'rate={degree[a] * degree[b] if kind == "deg" else 1}\n'
                       for a, b in itertools.combinations(senders, 2))
        rows = loads("--mirror-all", "--metric", "hops", path if kind == "org" else "-", text=bare + made)
        ours = {(r["from"], r["to"]): float(r["value"]) for r in rows}
        largest = max(ours.values())
        for edge in graph["edges"]:
            ends = name[edge["source"]], name[edge["target"]]
            for key, direction in (("ecmp_fwd", ends), ("ecmp_bwd", ends[::-1])):
                assert abs(100 * ours[direction] / largest - edge[key][kind]) <= 0.01, (path, kind, edge)


def pyntm(path):
    ours = {(r["from"], r["name"].split(":")[-1]): float(r["value"]) for r in loads(path)}
    theirs = list(csv.DictReader(open(path.replace(".csv", ".igp-loads.tsv")), delimiter="\t"))
    assert len(theirs) == len(ours) > 0
    for row in theirs:
        assert abs(ours[row["node"], row["interface"]] - float(row["traffic"])) < 1e-6, (path, row)


def series(path):
    rows = list(csv.reader(gzip.open(path, "rt"), delimiter="\t"))[1:]
    assert rows
    for row in rows:
        file = row[0].split(":")[-1]
        found = {r["metric"]: float(r["value"]) for r in results("nettopo", "--stats", file)}
        assert found["demands"] == float(row[-2]), row
        assert abs(found["offered"] / 1000 / float(row[-1]) - 1) < 1e-10, row


for argument in sys.argv[2:]:
    {"topohub": topohub, "pyntm": pyntm, "series": series}[sys.argv[1]](argument)
