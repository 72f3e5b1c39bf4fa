/* SPDX-License-Identifier: GPL-2.0 */
/* MAX25608 model: the CRC-3 that ends each packet */
#ifndef LEDBUS_SIM_MAX25608_CRC_H
#define LEDBUS_SIM_MAX25608_CRC_H

#include <linux/bits.h>
#include <linux/types.h>

#define FINAL_CRC		GENMASK(7, 5)
#define FINAL_DATA		GENMASK(4, 0)

/*
 * The remainder by x^3 + x + 1 of @count frames, in the order in which their
 * bits travel. The last frame gives only its five data bits.
 */
static inline u8 sim_max25608_crc(const u8 *frames, unsigned int count)
{
	unsigned int bit, remainder = 0;

	for (bit = 0; bit < 8 * count - 3; bit++) {
		remainder = (remainder << 1) ^ (((frames[bit / 8] >> (bit % 8)) & 1) << 3);
		if (remainder & BIT(3))
			remainder ^= BIT(3) | BIT(1) | BIT(0);
	}

	return remainder;
}

#endif
