/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_NVMEM_H
#define LEDBUS_COMPAT_NVMEM_H

#include <linux/nvmem-provider.h>
#include <linux/version.h>

/* Before 6.7, nvmem takes every child of its parent's node for a cell, and so an LED too. */
static inline void ledbus_nvmem_ignore_children(struct nvmem_config *config)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 7, 0)
	config->no_of_node = true;
#endif
}

#endif
