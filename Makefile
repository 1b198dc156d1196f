# make          builds the commands in build/bin, and installs nothing
# make demo     runs the whole pipeline on an example
# make install  installs under PREFIX; also uninstall, dist and deb
# make test     runs every test
# make test-memory fails every allocation in turn, where make test fails one for each caller
# make test-cluster runs the Slurm example on a cluster of one node, as root
# make test-fresh runs the demo and the tests on a new Debian system, as root
# make bench    measures speed against peers and bare loops; ONLY=NAME picks a row
# make accuracy measures the error of the approximations
# make coverage measures how often the intervals hold the truth
# make fuzz     fuzzes the readers for FUZZ_SECONDS
# make lint     runs clang-format, clang-tidy, shellcheck and mypy
# make sanitize runs the tests under AddressSanitizer and UBSan

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
           -Wcast-qual -Wwrite-strings -Wformat=2 -Wvla
# Without contraction a result is the same whether or not the processor has fused multiply-add.
LANGUAGE = -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno -Ilibnet/include -iquote .
export PYTHON ?= /usr/bin/python3
LIBRARIES = -lklu -lmd -lexpat -lutf8proc -lyajl -lyaml -lz -lm

# Optional sample files for the tests; without them those tests are skipped.
export TRUNKLINE_DATA ?= $(abspath ../shared/data)

COMMANDS = netgen nettopo netpath netsolve netblock netsim netreport
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard $(1))))
LIBNET = $(BUILD)/lib/libnet.a
FORMATS = $(BUILD)/lib/libformats.a
ASSETS = $(BUILD)/obj/page_css.o $(BUILD)/obj/page_js.o
C_FILES = $(sort $(shell find cmd examples formats libnet tests -name '*.[ch]'))
SCRIPTS = $(wildcard .ci/run scripts/* packaging/deb packaging/manual completions/bash/* \
                     tests/run tests/*/run examples/*/*.sh tests/*/*.bats tests/*/*.bash)
BENCH_PROGRAMS = bare-mm1 bare-packets bare-mva igraph-failures ns3-packets
IGRAPH = -isystem /usr/include/igraph
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(LIBRARIES) $(LDLIBS)

.PHONY: all test-programs demo test test-memory test-cluster test-fresh sanitize fuzz bench accuracy coverage lint format clean
.DELETE_ON_ERROR:
.SECONDEXPANSION:
.SECONDARY:

all: $(COMMANDS:%=$(BUILD)/bin/%)

test-programs: all $(BUILD)/tests/unit $(BUILD)/tests/allocations.so

$(BUILD)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/page_%.o: formats/document/page.%
	@mkdir -p $(@D)
	{ echo 'const unsigned char fmt_page_$*[] = {'; od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; \
	  echo '0};'; } | $(CC) $(CFLAGS) -x c -c -o $@ -

$(LIBNET): $(call objects,libnet/*/*.c)
$(FORMATS): $(call objects,formats/*/*.c) $(ASSETS)
$(LIBNET) $(FORMATS):
	@mkdir -p $(@D)
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bin/%: $$(call objects,cmd/$$*/*.c cmd/common/*.c) $(FORMATS) $(LIBNET)
	@mkdir -p $(@D)
	$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

$(BUILD)/tests/unit: $(call objects,tests/unit/*.c) $(FORMATS) $(LIBNET)
	@mkdir -p $(@D)
	$(LINK)

$(BUILD)/tests/allocations.so: tests/faults/allocations.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) -O1 -g -shared -fPIC -o $@ $<

$(BUILD)/tests/fuzz: $(call objects,tests/fuzz/*.c) $(FORMATS) $(LIBNET)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer

$(BUILD)/bench/bare-%: $(BUILD)/obj/tests/bench/bare/%.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm

$(BUILD)/bench/igraph-failures: tests/bench/peers/failures.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(IGRAPH) $(CFLAGS) -o $@ $< -ligraph -lm

$(BUILD)/bench/ns3-packets: tests/bench/peers/packets.cc
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -o $@ $< $(addprefix -lns3-,point-to-point internet network core)

demo:
	@scripts/need build
	@$(MAKE) -s $(JOBS) all
	@scripts/demo $(BUILD)

test:
	@scripts/need build test
	@$(MAKE) -s $(JOBS) test-programs
	@tests/run $(BUILD)

test-memory:
	@FAIL_EVERY=1 SUITES=memory $(MAKE) -s test

test-cluster:
	@scripts/need build cluster
	@$(MAKE) -s $(JOBS) all
	@tests/cluster/run $(BUILD)

test-fresh: dist
	@scripts/need fresh
	@tests/fresh/run $(BUILD)/trunkline-$(VERSION).tar.gz

sanitize:
	@$(MAKE) -s test BUILD=$(BUILD)/sanitize \
	    CFLAGS='-O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'

FUZZ_SECONDS ?= 600
fuzz:
	@scripts/need build fuzz
	@$(MAKE) -s $(JOBS) all
	@$(MAKE) -s $(JOBS) $(BUILD)/fuzz/tests/fuzz BUILD=$(BUILD)/fuzz CC=clang \
	    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	@tests/fuzz/run $(BUILD) $(FUZZ_SECONDS)

bench:
	@scripts/need build bench peers
	@$(MAKE) -s $(JOBS) all $(BENCH_PROGRAMS:%=$(BUILD)/bench/%)
	@$(PYTHON) -B tests/bench/bench.py $(BUILD) $(ONLY)

accuracy:
	@scripts/need build bench
	@$(MAKE) -s $(JOBS) all
	@$(PYTHON) -B tests/bench/accuracy.py $(BUILD)

coverage:
	@scripts/need build bench
	@$(MAKE) -s $(JOBS) all
	@$(PYTHON) -B tests/bench/coverage.py $(BUILD)

lint:
	@scripts/need build lint
	@clang-format --dry-run --Werror $(C_FILES)
	scripts/layers
	shellcheck -x $(SCRIPTS)
	mypy --strict --cache-dir $(BUILD)/mypy tests/bench
	@echo clang-tidy
	@printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P "$$(getconf _NPROCESSORS_ONLN)" -I{} \
	    clang-tidy --quiet {} -- $(LANGUAGE) $(WARNINGS) $(IGRAPH) -fno-caret-diagnostics \
	    -Xclang -analyzer-config -Xclang max-nodes=20000

format:
	@clang-format -i $(C_FILES)

clean:
	rm -rf $(BUILD)

include packaging/install.mk

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(filter %.c,$(C_FILES)))
