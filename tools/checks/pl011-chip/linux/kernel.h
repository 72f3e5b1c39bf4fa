/* SPDX-License-Identifier: GPL-2.0 */
/* What the models take from the kernel, beyond tools/include/. */
#ifndef PL011_CHIP_LINUX_KERNEL_H
#define PL011_CHIP_LINUX_KERNEL_H

#include <errno.h>
#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <stdarg.h>
#include <stdlib.h>

#define U64_MAX				(~0ULL)
#define round_down(x, step)		((x) & ~((step) - 1))
#define container_of(ptr, type, member)	((type *)((char *)(ptr) - offsetof(type, member)))

struct va_format {
	const char *fmt;
	va_list *va;
};

/* Only the inject file parses numbers, and nothing is injected here. */
static inline int kstrto_any(const char *text, unsigned int base, void *result)
{
	return -EINVAL;
}

#define kstrtoint	kstrto_any
#define kstrtouint	kstrto_any
#define kstrtou8	kstrto_any
#define kstrtou16	kstrto_any
#define kstrtou32	kstrto_any

#endif
