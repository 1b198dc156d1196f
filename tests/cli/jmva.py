"""Compares netsolve's TSV on standard input with the solutions stored in a JMVA file."""
import csv
import sys
import xml.etree.ElementTree as tree

METRICS = {"Queue length": "length", "Number of Customers": "length", "Throughput": "throughput",
           "Residence time": "residence", "Utilization": "utilization"}
rows = list(csv.DictReader(sys.stdin, delimiter="\t"))
cases = list(dict.fromkeys(row["case"] for row in rows))
ours = {(r["case"], r["name"], r["class"], r["metric"]): r["value"] for r in rows if r["of"] == "queue"}
model = tree.parse(sys.argv[1])
delays = {station.get("name") for station in model.iter("delaystation")}
dependent = {station.get("name") for station in model.iter("ldstation")}
checked = 0
for case, solution in zip(cases, model.findall("solutions"), strict=True):
    for station in solution.iter("stationresults"):
        name = station.get("station")
        for results in station:
            for measure in results:
                metric, chain = METRICS[measure.get("measureType")], results.get("customerclass")
                if metric == "utilization" and name in delays:
                    metric = "length"
                if metric == "utilization" and name in dependent:
                    chain = ""
                right = float(measure.get("meanValue"))
                assert abs(float(ours[case, name, chain, metric]) - right) <= 1e-9 * right, (case, name, chain, metric)
                checked += 1
print(checked)
