/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_BITOPS_H
#define TOOLS_LINUX_BITOPS_H

#include <linux/bits.h>
#include <strings.h>

#define hweight8(word)		__builtin_popcount((u8)(word))
#define hweight16(word)		__builtin_popcount((u16)(word))
#define hweight32(word)		__builtin_popcount((u32)(word))
#define hweight64(word)		__builtin_popcountll(word)
#define hweight_long(word)	__builtin_popcountl(word)
#define __ffs(word)		__builtin_ctzl(word)
#define __fls(word)		(BITS_PER_LONG - 1 - __builtin_clzl(word))

static inline int fls(unsigned int word)
{
	return word ? 32 - __builtin_clz(word) : 0;
}

static inline s32 sign_extend32(u32 value, int sign_bit)
{
	return (s32)(value << (31 - sign_bit)) >> (31 - sign_bit);
}

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] & BIT(bit % BITS_PER_LONG);
}

static inline unsigned long find_next_bit(const unsigned long *map, unsigned long size,
					  unsigned long bit)
{
	while (bit < size && !test_bit(bit, map))
		bit++;
	return bit;
}

#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; (bit) = find_next_bit(map, size, bit), (bit) < (size); (bit)++)

#endif
