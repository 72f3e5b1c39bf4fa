# SPDX-License-Identifier: GPL-2.0
# Builds the fuzzers, and the tool's code for them. "run" calls this.

TOP := $(abspath ../..)
O ?= $(TOP)/build/tools/fuzz
CLANG := clang-14
FLAGS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -Wno-unused-variable
# Neither $(shell) nor a recipe that is no sub-make has a job server to hand on.
TOOL := MAKEFLAGS= $(MAKE) -s --no-print-directory -C ../ledbus

CPPFLAGS := $(shell $(TOOL) print-cflags)
LDLIBS := $(shell $(TOOL) print-libs)
FUZZERS := $(patsubst %.c,$(O)/%,$(wildcard *.c))

all: $(FUZZERS)

$(O)/patterns: $(patsubst %,$(TOP)/drivers/chips/aw9120/%.c,compiler timeline)

$(FUZZERS): $(O)/%: %.c fuzz.h $(O)/libledbus.a
	$(CLANG) $(CPPFLAGS) $(FLAGS) -fsanitize=fuzzer -o $@ $(filter %.c,$^) \
		-Wl,--whole-archive $(O)/libledbus.a -Wl,--no-whole-archive $(LDLIBS)

$(O)/libledbus.a: FORCE
	$(TOOL) O=$(O) CC=$(CLANG) CFLAGS='$(FLAGS) -fsanitize=fuzzer-no-link' lib

.PHONY: all FORCE
