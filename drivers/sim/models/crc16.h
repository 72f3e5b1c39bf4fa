/* SPDX-License-Identifier: GPL-2.0 */
/* Any CRC-16, for the models whose datasheets do not say exactly which they use */
#ifndef LEDBUS_SIM_MODELS_CRC16_H
#define LEDBUS_SIM_MODELS_CRC16_H

#include <linux/bitrev.h>
#include <linux/kernel.h>

#include "sim/model.h"

/* Such a model's readings begin with these. */
enum sim_crc16_reading {
	SIM_CRC_POLY,
	SIM_CRC_START,
	SIM_CRC_XOR,
	SIM_CRC_MSB_FIRST,
	SIM_CRC_HIGH_FIRST,
	SIM_CRC_REPLY_HEADER,
	SIM_CRC_READINGS
};

/* The usual values are those of CRC-16/ARC. The others occur in common CRCs. */
#define SIM_CRC16_READINGS								\
	[SIM_CRC_POLY] = { "crc-poly", U16_MAX, 0x8005, { 0x1021, 0x3d65 } },		\
	[SIM_CRC_START] = { "crc-start", U16_MAX, 0, { 0xffff } },			\
	[SIM_CRC_XOR] = { "crc-xor", U16_MAX, 0, { 0xffff } },				\
	[SIM_CRC_MSB_FIRST] = { "crc-msb-first" },					\
	[SIM_CRC_HIGH_FIRST] = { "crc-high-first" },					\
	[SIM_CRC_REPLY_HEADER] = { "crc-reply-header" }

/**
 * struct sim_crc16 - a chip's CRC. Every chip checks every packet, hence the table.
 * @table: what eight shifts make of each byte
 */
struct sim_crc16 {
	u16 table[256];
};

/* Call this whenever the chip's readings have changed. */
static inline void sim_crc16_prepare(struct sim_crc16 *crc, const struct sim_chip *chip)
{
	u16 poly = chip->reading[SIM_CRC_POLY];
	bool msb_first = chip->reading[SIM_CRC_MSB_FIRST];
	unsigned int byte, bit;
	u16 sum;

	for (byte = 0; byte < ARRAY_SIZE(crc->table); byte++) {
		sum = (msb_first ? byte : bitrev8(byte)) << 8;
		for (bit = 0; bit < 8; bit++)
			sum = (sum << 1) ^ (sum & BIT(15) ? poly : 0);
		crc->table[byte] = msb_first ? sum : bitrev16(sum);
	}
}

static inline u16 sim_crc16_add(const struct sim_crc16 *crc, const struct sim_chip *chip, u16 sum,
				const u8 *data, unsigned int len)
{
	if (chip->reading[SIM_CRC_MSB_FIRST]) {
		while (len--)
			sum = (sum << 8) ^ crc->table[(sum >> 8) ^ *data++];
	} else {
		while (len--)
			sum = (sum >> 8) ^ crc->table[(sum & 0xff) ^ *data++];
	}

	return sum;
}

static inline void sim_crc16_put(const struct sim_chip *chip, u16 sum, u8 *bytes)
{
	unsigned int low = chip->reading[SIM_CRC_HIGH_FIRST];

	sum ^= chip->reading[SIM_CRC_XOR];
	bytes[low] = sum & 0xff;
	bytes[1 - low] = sum >> 8;
}

/* Whether the last two of a packet's @len bytes are the CRC of the others */
static inline bool sim_crc16_check(const struct sim_crc16 *crc, const struct sim_chip *chip,
				   const u8 *packet, unsigned int len)
{
	u16 sum = sim_crc16_add(crc, chip, chip->reading[SIM_CRC_START], packet, len - 2);
	u8 due[2];

	sim_crc16_put(chip, sum, due);

	return packet[len - 2] == due[0] && packet[len - 1] == due[1];
}

/* Puts the CRC behind the @len bytes of @data, which answer the request with @header. */
static inline void sim_crc16_end_reply(const struct sim_crc16 *crc, const struct sim_chip *chip,
				       const u8 *header, unsigned int header_len,
				       u8 *data, unsigned int len)
{
	u16 sum = chip->reading[SIM_CRC_START];

	if (chip->reading[SIM_CRC_REPLY_HEADER])
		sum = sim_crc16_add(crc, chip, sum, header, header_len);
	sim_crc16_put(chip, sim_crc16_add(crc, chip, sum, data, len), data + len);
}

#endif /* LEDBUS_SIM_MODELS_CRC16_H */
