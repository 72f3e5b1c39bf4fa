/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PL011_CHIP_LINUX_COMPILER_H
#define PL011_CHIP_LINUX_COMPILER_H

#include <linux/kernel.h>

#endif
