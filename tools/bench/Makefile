# SPDX-License-Identifier: GPL-2.0
# Builds the program that takes the measurements in a guest. "run" calls this.

TOP := $(abspath ../..)
O ?= $(TOP)/build/tools/bench
LIBRARY := $(TOP)/build/tools/selftests/libselftest.a
SOURCES := $(wildcard *.c)

$(O)/ledbus-bench: $(SOURCES) $(wildcard *.h) $(LIBRARY)
	$(CC) -D_GNU_SOURCE -I$(TOP)/tools/selftests -I$(TOP)/include/uapi \
		-std=gnu11 -O2 -Wall -Wextra -static \
		-o $@ $(SOURCES) $(LIBRARY)

$(LIBRARY): FORCE
	$(MAKE) -C ../selftests O=$(@D) $@

.PHONY: FORCE
