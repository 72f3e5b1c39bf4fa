# SPDX-License-Identifier: GPL-2.0
# The top Makefile's targets that install and pack.

VERSION_STRING := $(file <VERSION)
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
# udev runs a rule's helper only from its own folder, whatever the prefix.
UDEVDIR ?= /usr/lib/udev
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
DKMSDIR ?= /usr/src/ledbus-$(VERSION_STRING)
INSTALL_MOD_DIR ?= updates/ledbus

root := $(abspath $(DESTDIR))
release = $(shell cut -d'"' -f2 $(or $(O),$(KDIR))/include/generated/utsrelease.h)
module_root = $(or $(INSTALL_MOD_PATH),$(root))
module_dir = $(or $(MODLIB),$(module_root)/lib/modules/$(release))/$(INSTALL_MOD_DIR)
tool = $(MAKE) -C tools/ledbus O=$(BUILD)/install/$(or $(notdir $(CROSS_COMPILE)),native) \
	DESTDIR=$(root) prefix=$(PREFIX) bindir=$(BINDIR) datadir=$(DATADIR)
overlay_sources := $(wildcard dt-bindings/overlays/*)
overlays := $(foreach model,.dtbo -pi5.dtbo, \
	$(patsubst dt-bindings/%.dts,$(BUILD)/%$(model),$(filter %.dts,$(overlay_sources))))

# Dormant fragments have no reg, and a disabled node may share its address.
DTC_FLAGS := -Wno-unit_address_vs_reg -Wno-unique_unit_address -Wunique_unit_address_if_enabled

tools: overlays
	+$(tool) all man

overlays: $(overlays)

# A user's overlay may include the kernel's <dt-bindings/...>, if its headers are there.
define build_overlay
@mkdir -p $(@D)
cpp -nostdinc -undef -x assembler-with-cpp -I $(KDIR)/include -I $(KDIR)/source/include $(1) \
	-o $(@:.dtbo=.dts) $<
dtc $(DTC_FLAGS) -I dts -O dtb -o $@ $(@:.dtbo=.dts)
endef

$(BUILD)/overlays/%.dtbo: dt-bindings/overlays/%.dts $(overlay_sources)
	$(call build_overlay)

$(BUILD)/overlays/%-pi5.dtbo: dt-bindings/overlays/%.dts $(overlay_sources)
	$(call build_overlay,-DPI5)

install: modules_install tools_install

# Debian's headers lack the System.map without which kbuild skips depmod.
modules_install: modules
	+$(kbuild) INSTALL_MOD_PATH=$(module_root) INSTALL_MOD_DIR=$(INSTALL_MOD_DIR) modules_install
	$(if $(module_root)$(MODLIB),,depmod $(release))

tools_install: tools
	+$(tool) install
	install -Dm 644 -t $(root)$(DATADIR)/ledbus/overlays $(overlays)
	install -Dm 644 -t $(root)$(UDEVDIR)/rules.d tools/packaging/60-ledbus.rules
	install -Dm 755 -t $(root)$(UDEVDIR) tools/packaging/ledbus-grant
	install -Dm 644 tools/packaging/sysusers.conf $(root)$(SYSUSERSDIR)/ledbus.conf
	sed 's,@bindir@,$(BINDIR),' tools/packaging/ledbus-attach@.service >$(BUILD)/attach.service
	install -Dm 644 $(BUILD)/attach.service $(root)$(UNITDIR)/ledbus-attach@.service
	$(if $(root),,getent group leds >/dev/null || groupadd --system leds)

dkms_install:
	mkdir -p $(root)$(DKMSDIR)
	find Kbuild Kconfig drivers include tools/kbuild -type f \( -name '*.[ch]' -o -name 'K[bc]*' \
		-o -name '*.awk' \) ! -name '*.mod.c' ! -name probes.h ! -path '*/sim/controllers/*' \
		-exec cp --parents --no-preserve=mode -t $(root)$(DKMSDIR) {} +
	sed 's/@version@/$(VERSION_STRING)/' tools/packaging/dkms.conf >$(root)$(DKMSDIR)/dkms.conf

uninstall:
	+$(tool) uninstall
	rm -rf $(root)$(DATADIR)/ledbus
	rm -f $(addprefix $(root),$(UDEVDIR)/rules.d/60-ledbus.rules $(UDEVDIR)/ledbus-grant \
		$(SYSUSERSDIR)/ledbus.conf $(UNITDIR)/ledbus-attach@.service)
ifneq ($(wildcard $(KDIR)/Makefile),)
	rm -rf $(module_dir)
	$(if $(module_root)$(MODLIB),,depmod $(release))
else
	@echo "There is no kernel in $(KDIR), so no modules were removed; give KDIR=" >&2
endif

dist:
	@tools/packaging/dist

deb:
	@tools/vm/deps tool deb
	@tools/packaging/deb

.PHONY: tools overlays install modules_install tools_install dkms_install uninstall dist deb
