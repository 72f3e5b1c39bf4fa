/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_CRC16_H
#define TOOLS_LINUX_CRC16_H

#include <linux/types.h>

/* x^16 + x^15 + x^2 + 1, low bit first */
static inline u16 crc16(u16 crc, const u8 *data, size_t length)
{
	while (length--) {
		crc ^= *data++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xa001 : 0);
	}
	return crc;
}

#endif
