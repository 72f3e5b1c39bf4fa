/* SPDX-License-Identifier: GPL-2.0 */
/* What the drivers' pure files expect of the kernel's basic headers, for user space */
#ifndef TOOLS_LINUX_TYPES_H
#define TOOLS_LINUX_TYPES_H

#include_next <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX		0xff
#define U16_MAX		0xffff
#define U32_MAX		0xffffffffU

#define __cleanup(function)	__attribute__((__cleanup__(function)))
#define __maybe_unused		__attribute__((__unused__))
#define __packed		__attribute__((__packed__))
#ifndef __printf
#define __printf(a, b)		__attribute__((__format__(printf, a, b)))
#endif
#define fallthrough		__attribute__((__fallthrough__))

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif
#define DIV_ROUND_UP(n, d)	({ typeof(d) __d = (d); ((n) + __d - 1) / __d; })
/* For operands that are not negative */
#define DIV_ROUND_CLOSEST(n, d)	({ typeof(d) __d = (d); ((n) + __d / 2) / __d; })

#endif
