/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_BITREV_H
#define TOOLS_LINUX_BITREV_H

#include <linux/types.h>

static inline u32 bitrev32(u32 value)
{
	u32 reversed = 0;

	for (int i = 0; i < 32; i++, value >>= 1)
		reversed = reversed << 1 | (value & 1);
	return reversed;
}

#define bitrev16(value)	((u16)(bitrev32(value) >> 16))
#define bitrev8(value)	((u8)(bitrev32(value) >> 24))

#endif
