"""The error of netgen estimate on known matrices: estimates.py TOPOLOGY MATRIX...

Prints the sum of the demands' errors over the sum of the demands, as a mean over the matrices: from
link loads alone, and with each node's totals.
"""
import collections
import csv
import json
import subprocess
import sys
import tempfile


def run(*command, given=None):
    return subprocess.run(command, input=given, text=True, check=True, stdout=subprocess.PIPE).stdout


def matrix(model):
    rows = csv.DictReader(run("nettopo", "-q", "--format", "csv", "--table", "demands", given=model).splitlines())
    return {(r["from"], r["to"]): float(next(v for k, v in r.items() if k.startswith("rate"))) for r in rows if r["from"] != r["to"]}


errors = [[], []]
for path in sys.argv[2:]:
    routed = run("netpath", "-q", sys.argv[1], path)
    truth = matrix(routed)
    results = json.loads(run("netreport", "--format", "json", given=routed))
    loads = "time,link,load (bit/s)\n" + "".join(
        f"2005-01-10,{r['name']},{r['value']}\n" for r in results if r["of"] == "link" and r["metric"] == "load")
    sent, received = collections.Counter(), collections.Counter()
    for (a, b), rate in truth.items():
        sent[a] += rate
        received[b] += rate
    with tempfile.NamedTemporaryFile("w") as totals:
        totals.write("node,sent,received\n" + "".join(f"{n},{sent[n]},{received[n]}\n" for n in sorted({*sent, *received})))
        totals.flush()
        for found, options in zip(errors, [[], ["--totals", totals.name]]):
            guess = matrix(run("netgen", "estimate", "-q", *options, sys.argv[1], "-", given=loads))
            found.append(sum(abs(guess.get(k, 0) - truth.get(k, 0)) for k in {*guess, *truth}) / sum(truth.values()))
print(*(sum(e) / len(e) for e in errors))
