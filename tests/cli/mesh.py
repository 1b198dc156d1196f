"""Writes a small random mesh with bursts, classes, buffers and events: mesh.py SEED"""
import random
import sys

random.seed(int(sys.argv[1]))
n = random.randint(4, 7)
print("routing r reconverge=0.5s")
for c in range(3):
    print(f"class c{c} size=1kbit priority={random.randint(1, 2)} weight={random.randint(1, 4)}")
for i in range(n):
    print(f"node n{i}")
ends = [(i, (i + 1) % n) for i in range(n)] + [random.sample(range(n), 2) for _ in range(2)]
for k, (a, b) in enumerate(ends):
    print(f"link l{k} from=n{a} to=n{b} capacity={random.choice([1, 1, 2])}M buffer=300kbit",
          f"delay={random.choice([0, 1, 40])}ms discipline={random.choice(['fifo', 'priority', 'wfq'])}")
for k in range(3 * n):
    a, b = random.sample(range(n), 2)
    source = random.choice(["rate=300k", "rate=1M start=7s stop=31s", "source=onoff peak=2M on=1s off=2s",
                            "source=markov states=4 peak=1M on=0.5s off=0.7s"])
    print(f"demand d{k} from=n{a} to=n{b} class=c{random.randrange(3)} {source}")
print(f"event cut at=10s until=25s link=l{random.randrange(n)}")
print(f"event dark at=20s until=22s node=n{random.randrange(n)}")
print("event surge at=15s until=40s scale=1.5")
