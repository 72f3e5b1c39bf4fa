/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PL011_CHIP_LINUX_MATH64_H
#define PL011_CHIP_LINUX_MATH64_H

#include <linux/types.h>

#define DIV_ROUND_CLOSEST_ULL(n, d)	DIV_ROUND_CLOSEST((u64)(n), d)
#define div_u64(n, d)			((u64)(n) / (u32)(d))
#define div64_u64(n, d)			((u64)(n) / (u64)(d))

static inline u64 div_u64_rem(u64 n, u32 d, u32 *remainder)
{
	*remainder = n % d;
	return n / d;
}

#endif
