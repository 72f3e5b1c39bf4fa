/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_MINMAX_H
#define TOOLS_LINUX_MINMAX_H

#include <linux/types.h>

/* Each use has names of its own for its operands, so that uses can nest. */
#define __pick_named(low, x, y, n) ({						\
	__auto_type __x##n = (x);						\
	__auto_type __y##n = (y);						\
										\
	((low) ? __x##n < __y##n : __x##n > __y##n) ? __x##n : __y##n;		\
})
#define __pick(low, x, y, n)		__pick_named(low, x, y, n)

#define min(x, y)			__pick(1, x, y, __COUNTER__)
#define max(x, y)			__pick(0, x, y, __COUNTER__)
#define min3(x, y, z)			min(min(x, y), z)
#define max3(x, y, z)			max(max(x, y), z)
#define min_t(type, x, y)		__pick(1, (type)(x), (type)(y), __COUNTER__)
#define max_t(type, x, y)		__pick(0, (type)(x), (type)(y), __COUNTER__)
#define clamp(x, low, high)		min(max(x, low), high)
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)
#define clamp_val(x, low, high)		clamp_t(typeof(x), x, low, high)

#endif
