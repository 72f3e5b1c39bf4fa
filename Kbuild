# SPDX-License-Identifier: GPL-2.0
# Builds every folder that has a Kbuild, outside a kernel tree or inside one.

ledbus-root := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
ledbus-find = $(sort $(wildcard $(addprefix $(ledbus-root)/,$(1))))
ledbus-folders = $(call ledbus-find,$(addsuffix /$(1),drivers/* drivers/chips/* kunit))

# Outside a tree nobody has answered Kconfig, so build all that the kernel can
# carry. CONFIG_LEDS_AW9120=n on make's command line leaves an option out.
ifneq ($(KBUILD_EXTMOD),)
ledbus-config := $(shell awk -f $(ledbus-root)/tools/kbuild/options.awk \
	$(objtree)/include/config/auto.conf $(ledbus-root)/Kconfig \
	$(call ledbus-folders,Kconfig))
$(foreach option,$(ledbus-config),$(eval export $(option)))
subdir-ccflags-y += $(patsubst %=y,-D%,$(patsubst %=m,-D%_MODULE,$(ledbus-config)))
endif

subdir-ccflags-y += -I$(ledbus-root)/include -I$(ledbus-root)/drivers/include
subdir-ccflags-y += -I$(ledbus-root)/drivers -I$(obj)/drivers

# The core comes first: when built in, it has to start before its users.
ledbus-dirs := $(patsubst $(ledbus-root)/%/Kbuild,%,$(call ledbus-folders,Kbuild))
ledbus-dirs := $(filter drivers/core,$(ledbus-dirs)) $(filter-out drivers/core,$(ledbus-dirs))
obj-$(if $(KBUILD_EXTMOD),m,y) += $(addsuffix /,$(ledbus-dirs))

# "compat/probes.h" defines LEDBUS_HAVE_SOME_NAME if drivers/compat/probes/
# some-name.c compiles. The compiler's reasons are kept in some-name.log.
ledbus-probes := $(patsubst $(ledbus-root)/%.c,%.probe,$(call ledbus-find,drivers/compat/probes/*.c))

quiet_cmd_ledbus_probe = PROBE   $@
      cmd_ledbus_probe = : $(KERNELRELEASE) $(realpath $(objtree)); mkdir -p $(@D); \
	if $(CC) $(c_flags) -Werror=implicit-function-declaration \
		-Werror=incompatible-pointer-types -Werror=int-conversion \
		-Werror=discarded-qualifiers -Wno-unknown-warning-option -Wno-unused \
		-Wno-missing-prototypes -Wno-missing-declarations \
		-c -o $@.tmp $< 2>$(@:.probe=.log); \
	then echo "$(pound)define LEDBUS_HAVE_$$(echo $* | tr a-z- A-Z_) 1"; fi >$@; \
	rm -f $@.tmp $(depfile)

$(obj)/drivers/compat/probes/%.probe: $(ledbus-root)/drivers/compat/probes/%.c FORCE
	$(call if_changed,ledbus_probe)

filechk_ledbus_probes = cat /dev/null $(real-prereqs)

$(obj)/drivers/compat/probes.h: $(addprefix $(obj)/,$(ledbus-probes)) FORCE
	$(call filechk,ledbus_probes)

$(addprefix $(obj)/,$(ledbus-dirs)): $(obj)/drivers/compat/probes.h

targets += $(ledbus-probes)
clean-files += drivers/compat/probes.h $(ledbus-probes:.probe=.log)
