/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for drivers/compat/unaligned.h in user space */
#ifndef TOOLS_COMPAT_UNALIGNED_H
#define TOOLS_COMPAT_UNALIGNED_H

#include <linux/types.h>

static inline u32 __get_bytes(const u8 *bytes, int count, bool big)
{
	u32 value = 0;

	for (int i = 0; i < count; i++)
		value = value << 8 | bytes[big ? i : count - 1 - i];
	return value;
}

static inline void __put_bytes(u32 value, u8 *bytes, int count, bool big)
{
	for (int i = 0; i < count; i++, value >>= 8)
		bytes[big ? count - 1 - i : i] = value;
}

#define get_unaligned_le16(p)		((u16)__get_bytes((const u8 *)(p), 2, false))
#define put_unaligned_le16(value, p)	__put_bytes(value, (u8 *)(p), 2, false)
#define get_unaligned_le24(p)		((u32)__get_bytes((const u8 *)(p), 3, false))
#define put_unaligned_le24(value, p)	__put_bytes(value, (u8 *)(p), 3, false)
#define get_unaligned_le32(p)		((u32)__get_bytes((const u8 *)(p), 4, false))
#define put_unaligned_le32(value, p)	__put_bytes(value, (u8 *)(p), 4, false)
#define get_unaligned_be16(p)		((u16)__get_bytes((const u8 *)(p), 2, true))
#define put_unaligned_be16(value, p)	__put_bytes(value, (u8 *)(p), 2, true)
#define get_unaligned_be24(p)		((u32)__get_bytes((const u8 *)(p), 3, true))
#define put_unaligned_be24(value, p)	__put_bytes(value, (u8 *)(p), 3, true)
#define get_unaligned_be32(p)		((u32)__get_bytes((const u8 *)(p), 4, true))
#define put_unaligned_be32(value, p)	__put_bytes(value, (u8 *)(p), 4, true)

#endif
