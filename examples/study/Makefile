# Throughput against load, for several windows: by analysis, and checked by simulation.
# Each window is a file of its own, so make -j shares them out and a new window costs only itself.
# Every command writes with -o, whole or not at all, so an interrupted make leaves nothing stale.
MODEL ?= ../five-node.net
WINDOWS ?= 2 4 6

SHELL = bash
.SHELLFLAGS = -o pipefail -c
.DELETE_ON_ERROR:
.PHONY: all clean FORCE

RESULTS = $(WINDOWS:%=window-%.net.gz)

all: throughput.svg report.html

window-%.net.gz: $(MODEL)
	netgen sweep load=2:10:2 window=$* $< | netblock -q -j1 | netsim -q -j1 --duration 500 -o $@

# Changes only when the list does, so that taking a window out redraws the plots too.
windows.txt: FORCE
	@echo '$(WINDOWS)' | cmp -s - $@ || echo '$(WINDOWS)' >$@

throughput.svg report.html: $(RESULTS) windows.txt
	netreport --plot network.throughput $(RESULTS) -o $@

clean:
	rm -f window-*.net.gz windows.txt throughput.svg report.html
