# SPDX-License-Identifier: GPL-2.0
#
# make [O=DIR]: builds DIR/ledbus-demo, with the library of the tool in the same DIR.

OUT := $(abspath $(or $(O),../../build/ledbus))
TOOL := $(MAKE) -s --no-print-directory -C ../ledbus O=$(OUT)
# A recipe that is no sub-make has no job server to hand on.
ASK := MAKEFLAGS= $(TOOL)
CFLAGS ?= -O2 -g

$(OUT)/ledbus-demo: $(wildcard *.[ch]) $(OUT)/libledbus.a
	@$(CC) $$($(ASK) print-cflags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ \
		$(filter-out %.h,$^) $$($(ASK) print-libs)

$(OUT)/libledbus.a: FORCE
	@+$(TOOL) lib

.PHONY: FORCE
