# SPDX-License-Identifier: GPL-2.0
#
# make [O=DIR] [CROSS_COMPILE=PREFIX] [all | man | install | uninstall | clean]
#
# Every C file below this folder is part of the tool, and so is each chip driver's
# protocol.c. A folder that needs more of the drivers' code names it in a build.mk:
#
#	DRIVER_SRCS += chips/CHIP/FILE.c

TOP := $(abspath ../..)
O ?= $(TOP)/build/ledbus
OUT := $(abspath $(O))

prefix ?= $(or $(PREFIX),/usr/local)
bindir ?= $(prefix)/bin
datadir ?= $(prefix)/share
mandir ?= $(datadir)/man
completiondir ?= $(datadir)/bash-completion/completions

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
HOSTCC ?= gcc
PKG_CONFIG ?= $(if $(shell command -v $(CROSS_COMPILE)pkg-config),$(CROSS_COMPILE))pkg-config
INSTALL ?= install
CFLAGS ?= -O2 -g
VERSION ?= $(or $(shell cat $(TOP)/VERSION 2>/dev/null),unreleased)
Q := $(if $(V),,@)

PACKAGES := json-c libudev libgpiod
TOOL_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DLEDBUS_VERSION='"$(VERSION)"' \
	-I$(CURDIR) -I$(TOP)/include/uapi \
	-I$(TOP)/tools/include -I$(TOP)/drivers/include -I$(TOP)/drivers \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES))) \
	$(shell $(PKG_CONFIG) --atleast-version=2 libgpiod && echo -DHAVE_GPIOD_V2)
TOOL_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes \
	-Wno-unused-parameter -Wno-missing-field-initializers -Wno-sign-compare
TOOL_LIBS := $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lcsv -lm

SRCS := $(sort $(patsubst ./%,%,$(shell find . -name '*.c')))
DRIVER_SRCS := $(patsubst $(TOP)/drivers/%,%,$(wildcard $(TOP)/drivers/chips/*/protocol.c))
include $(shell find . -name build.mk)
OBJS := $(SRCS:%.c=$(OUT)/obj/%.o) $(patsubst %.c,$(OUT)/obj/drivers/%.o,$(sort $(DRIVER_SRCS))) \
	$(OUT)/obj/schemas.o

all: $(OUT)/ledbus
man: $(OUT)/ledbus.1
lib: $(OUT)/libledbus.a

define compile
	@mkdir -p $(@D)
	$(Q)$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -MMD -MP -MT $@ -c -o $@ $<
endef

$(OUT)/obj/drivers/%.o: $(TOP)/drivers/%.c
	$(compile)

$(OUT)/obj/%.o: %.c
	$(compile)

$(OUT)/obj/schemas.c: attach/schemas.awk $(sort $(wildcard $(TOP)/dt-bindings/*.yaml))
	@mkdir -p $(@D)
	$(Q)awk -f $^ >$@

$(OUT)/obj/schemas.o: $(OUT)/obj/schemas.c
	$(compile)

$(OUT)/ledbus: $(OBJS)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS) $(LDLIBS)

# All but main(), for the demo and the fuzzers. Link the whole archive to get the
# types of chips: nothing refers to them, since they register themselves.
$(OUT)/libledbus.a: $(filter-out $(OUT)/obj/main.o,$(OBJS))
	$(Q)rm -f $@ && $(AR) rcs $@ $^

# The tool writes its own manual page. A cross build makes a native copy for
# that, which calls no library and so is linked without them.
ifeq ($(shell $(CC) -dumpmachine),$(shell $(HOSTCC) -dumpmachine))
MAN_WRITER := $(OUT)/ledbus
else
MAN_WRITER := $(OUT)/ledbus-native
$(MAN_WRITER): $(SRCS) $(addprefix $(TOP)/drivers/,$(sort $(DRIVER_SRCS)))
	@mkdir -p $(@D)
	$(Q)$(HOSTCC) $(TOOL_CPPFLAGS) -idirafter $(shell $(CC) -print-sysroot)/usr/include \
		-std=gnu11 -static -Wl,--unresolved-symbols=ignore-all -o $@ $^
endif

$(OUT)/ledbus.1: $(MAN_WRITER)
	$(Q)$< man >$@

install: $(OUT)/ledbus $(OUT)/ledbus.1
	$(INSTALL) -D -m 755 $(OUT)/ledbus $(DESTDIR)$(bindir)/ledbus
	$(INSTALL) -D -m 644 $(OUT)/ledbus.1 $(DESTDIR)$(mandir)/man1/ledbus.1
	$(INSTALL) -D -m 644 help/completion.bash $(DESTDIR)$(completiondir)/ledbus

uninstall:
	rm -f $(DESTDIR)$(bindir)/ledbus $(DESTDIR)$(mandir)/man1/ledbus.1 \
		$(DESTDIR)$(completiondir)/ledbus

clean:
	rm -rf $(addprefix $(OUT)/,obj ledbus ledbus-native ledbus.1 libledbus.a)

# For whatever else compiles or links these sources
print-cflags:
	$(info $(TOOL_CPPFLAGS) $(TOOL_CFLAGS))@:
print-libs:
	$(info $(TOOL_LIBS))@:

-include $(OBJS:.o=.d)

.DELETE_ON_ERROR:
.PHONY: all man lib install uninstall clean print-cflags print-libs
