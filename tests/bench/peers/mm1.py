"""The `mm1` workload in SimPy: mm1.py SECONDS."""

import random
import sys
from collections.abc import Iterator

import simpy  # type: ignore[import]

env = simpy.Environment()
server = simpy.Resource(env)
customers = 0
response = 0.0


def customer() -> Iterator[object]:
    global customers, response
    arrived = env.now
    with server.request() as turn:
        yield turn
        yield env.timeout(random.expovariate(1))
    customers += 1
    response += env.now - arrived


def source() -> Iterator[object]:
    while True:
        yield env.timeout(random.expovariate(0.9))
        env.process(customer())


random.seed(1)
env.process(source())
env.run(float(sys.argv[1]))
print(f"customers {customers}\nresponse {response / customers}")
