# SPDX-License-Identifier: GPL-2.0
# 'make help' lists the targets. Kbuild says what goes into the modules.

KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(or $(KVER),$(shell uname -r))/build)
PREFIX ?= /usr/local
BUILD := $(CURDIR)/build

# What the targets that boot a guest use; see tools/vm/run --help.
BOARD ?= car
export LEDBUS_KERNEL := $(or $(KERNEL),$(LEDBUS_KERNEL))
export LEDBUS_FLAVOUR := $(or $(FLAVOUR),$(LEDBUS_FLAVOUR))
export LEDBUS_JOBS := $(or $(J),$(LEDBUS_JOBS))

quote = '$(subst ','\'',$(1))'
each = $(foreach word,$(2),$(1) $(call quote,$(word)))
kbuild = $(MAKE) -C $(KDIR) M=$(CURDIR)

modules: kernel-headers
	+$(kbuild) modules

kernel-headers:
	@test -f $(KDIR)/Makefile || { \
		echo "There are no kernel headers in $(KDIR). Install them (on Debian,"; \
		echo "linux-headers-$$(uname -r)) or give KDIR=. 'make demo' needs none."; \
		exit 1; } >&2

include tools/packaging/install.mk

demo:
	@tools/vm/deps kernel guest tool
	@tools/vm/run --board car --controller pl011,mcp251xfd,bcm2835 --paced -- ledbus-demo $(ARGS)

demo-svg:
	@tools/vm/deps kernel guest tool
	@tools/demo/record

shell:
	@tools/vm/deps kernel guest tool
	@tools/vm/run --board $(call quote,$(BOARD)) $(call each,--controller,$(CONTROLLER)) --paced

test:
	@tools/vm/deps kernel guest tool test fuzz
	@tools/vm/test $(call each,--board,$(B)) $(call each,--controller,$(CONTROLLER)) \
		$(call each,,$(T)) -- $(ARGS)

test-all:
	@tools/checks/run $(C)

html:
	@tools/checks/run manual

lint:
	@tools/vm/deps kernel guest tool lint
	@tools/lint/run $(F)

bench soak coverage fuzz:
	@tools/vm/deps kernel guest tool test
	@tools/$@/run $(ARGS)

clean:
	rm -rf $(BUILD)
	find . -path ./.git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '*.o.d' -o -name modules.order \
		-o -name Module.symvers -o -path './drivers/compat/probes*' ! -name '*.c' \) \
		-exec rm -f {} +

define help
For a real machine (KDIR= or KERNEL_SRC=, ARCH=, CROSS_COMPILE=, DESTDIR=, PREFIX=):
  modules          the default. CONFIG_LEDS_AW9120=n leaves a chip out
  tools            the ledbus tool, its manual page and the Raspberry Pi overlays
  install          both of modules_install and tools_install; uninstall undoes it
  dkms_install     the modules' sources, for DKMS
  deb              the packages ledbus-dkms and ledbus-tools, in build/deb/
  dist             a source tarball, in build/

On the emulated bench (KERNEL=6.1, 6.12, newest or a source tree; J=jobs):
  demo             play a light show in the terminal
  demo-svg         record it as Documentation/demo.svg
  shell            a prompt in the guest (BOARD= CONTROLLER=)
  test             KUnit and the selftests (T=tests B=boards CONTROLLER=
                   ARGS=for each test)
  test-all         other kernels and machines, packages, schemas (C=checks)
  bench            measure frame rates
  soak             the long versions of the abuse tests
  coverage         measure the lines that the tests run
  fuzz             fuzz the parsers

Others:
  lint             checkpatch, W=1, sparse, clang-tidy and shellcheck (F=files)
  html             the manual, in build/html/
  clean            remove all that was built, but not the cached kernels
endef

help:
	@$(info $(help)):

.PHONY: modules kernel-headers demo demo-svg shell test test-all html lint bench soak coverage \
	fuzz clean help
