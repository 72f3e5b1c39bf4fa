// SPDX-License-Identifier: GPL-2.0
#include <linux/nvmem-provider.h>

const struct nvmem_config probe = { .no_of_node = true };
