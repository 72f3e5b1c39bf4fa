/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_BITFIELD_H
#define TOOLS_LINUX_BITFIELD_H

#include <linux/bits.h>

#define __bf_shf(mask)		__builtin_ctzll(mask)
#define FIELD_MAX(mask)		((mask) >> __bf_shf(mask))
#define FIELD_FIT(mask, value)	((value) <= FIELD_MAX(mask))
#define FIELD_GET(mask, reg)	((typeof(mask))(((reg) & (mask)) >> __bf_shf(mask)))
#define FIELD_PREP(mask, value)	(((typeof(mask))(value) << __bf_shf(mask)) & (mask))
#define FIELD_PREP_CONST	FIELD_PREP

#endif
