/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_NVMEM_H
#define LEDBUS_COMPAT_NVMEM_H

#include <linux/nvmem-provider.h>

#include "compat/probes.h"

/* Before 6.7, nvmem takes every child of its parent's node for a cell, and so an LED too. */
static inline void ledbus_nvmem_ignore_children(struct nvmem_config *config)
{
#ifdef LEDBUS_HAVE_NVMEM_NO_OF_NODE
	config->no_of_node = true;
#endif
}

#endif
