# SPDX-License-Identifier: GPL-2.0
# make O=DIR: builds pl011-chip, which the arm64 check puts behind QEMU's UART.

TOP := $(abspath ../..)
O ?= $(TOP)/build/tools/checks
CFLAGS ?= -O1 -g

SOURCES := $(wildcard pl011-chip/*.c) \
	$(wildcard $(patsubst %,$(TOP)/drivers/sim/models/%/*.c,ind83080 max25608 sa33756))
HEADERS := $(wildcard pl011-chip/*.h pl011-chip/linux/*.h $(TOP)/tools/include/*/*.h \
	$(TOP)/drivers/sim/model.h $(TOP)/drivers/sim/models/*/*.h)

INCLUDES := -I$(CURDIR)/pl011-chip -I$(TOP)/tools/include -I$(TOP)/drivers
# The models use formats of printk's own, such as %*ph.
WARNINGS := -Wall -Wno-format -Werror=implicit-function-declaration

$(O)/pl011-chip: $(SOURCES) $(HEADERS)
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -D_GNU_SOURCE $(INCLUDES) $(WARNINGS) $(CFLAGS) -o $@ $(SOURCES)
