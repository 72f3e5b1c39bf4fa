# SPDX-License-Identifier: GPL-2.0
#
# make KSRC=KERNEL_SOURCE [O=DIR] [all | DIR/TOPIC/NAME | DIR/libselftest.a | clean]
#
# Each C file outside lib/ is a test program; tools/vm/test builds and runs them.
# Only they need KSRC, for the kernel's harness. The library does not.

TOP := $(abspath ../..)
O ?= $(TOP)/build/tools/selftests
OUT := $(abspath $(O))

CFLAGS ?= -O1 -g
Q := $(if $(V),,@)

TEST_CPPFLAGS := -D_GNU_SOURCE -I$(CURDIR) -I$(TOP)/include/uapi -I$(TOP)/tools/include -I$(TOP)/drivers/include \
	-I$(TOP)/drivers $(if $(KSRC),-isystem $(KSRC)/tools/testing/selftests)
TEST_CFLAGS := -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	-Wno-sign-compare -Wno-clobbered

PROGRAMS := $(patsubst %.c,$(OUT)/%,$(filter-out lib/%,$(wildcard */*.c)))
LIB_OBJS := $(patsubst %.c,$(OUT)/obj/%.o,$(wildcard lib/*.c))

all: $(PROGRAMS)

$(OUT)/obj/lib/traits.o: TEST_CPPFLAGS += -DBOARDS_FILES='"$(CURDIR)/*/boards"'

# ccache may name the object otherwise in a dependency file, unless -MT says how.
$(OUT)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(Q)$(CC) $(TEST_CPPFLAGS) $(CPPFLAGS) $(TEST_CFLAGS) $(CFLAGS) -MMD -MP -MT $@ -c -o $@ $<

$(OUT)/libselftest.a: $(LIB_OBJS)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

# Static, since every page that a guest maps from the host is slow to come.
$(PROGRAMS): $(OUT)/%: $(OUT)/obj/%.o $(OUT)/libselftest.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -static -o $@ $^ -lm $(LDLIBS)

clean:
	rm -rf $(OUT)/obj $(OUT)/libselftest.a $(PROGRAMS)

-include $(wildcard $(OUT)/obj/*/*.d)

.DELETE_ON_ERROR:
.PHONY: all clean
