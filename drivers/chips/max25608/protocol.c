// SPDX-License-Identifier: GPL-2.0
/*
 * Encoding and decoding of the MAX25608's packets. User space compiles this too.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>

#include "chips/max25608/protocol.h"

#define MAX25608_READ		BIT(0)
/* The last frame of a packet or a reply */
#define MAX25608_FINAL_CRC	GENMASK(7, 5)
#define MAX25608_FINAL_DATA	GENMASK(4, 0)

/*
 * x^3 + x + 1 from 0, over all of @frames but the last three bits, where it
 * goes. The bits enter in the order of the wire; the remainder is not reflected.
 */
static u8 max25608_crc(const u8 *frames, unsigned int count)
{
	unsigned int bit, crc = 0;

	for (bit = 0; bit < count * 8 - 3; bit++) {
		bool carry = ((frames[bit / 8] >> bit % 8) ^ (crc >> 2)) & 1;

		crc = ((crc << 1) & 7) ^ (carry ? 3 : 0);
	}
	return crc;
}

static void max25608_add_sync_and_crc(u8 *packet, unsigned int size)
{
	packet[0] = MAX25608_SYNC;
	packet[size - 1] |= FIELD_PREP(MAX25608_FINAL_CRC, max25608_crc(packet + 1, size - 1));
}

/**
 * max25608_encode_write() - make a packet that writes a register
 * @packet: where it goes
 * @target: a device ID, MAX25608_CLUSTER() or %MAX25608_GLOBAL
 * @reg: the register
 * @value: its 13 bits
 */
void max25608_encode_write(u8 packet[MAX25608_WRITE_SIZE], u8 target, u8 reg, u16 value)
{
	packet[1] = target << 1;
	packet[2] = reg;
	packet[3] = value & 0xff;
	packet[4] = (value >> 8) & MAX25608_FINAL_DATA;
	max25608_add_sync_and_crc(packet, MAX25608_WRITE_SIZE);
}

/**
 * max25608_encode_read() - make a packet that reads a register
 * @packet: where it goes
 * @address: a device ID
 * @reg: the register
 */
void max25608_encode_read(u8 packet[MAX25608_READ_SIZE], u8 address, u8 reg)
{
	packet[1] = address << 1 | MAX25608_READ;
	packet[2] = reg;
	packet[3] = 0;
	max25608_add_sync_and_crc(packet, MAX25608_READ_SIZE);
}

/**
 * max25608_decode_reply() - take a register's value from the reply to a read
 * @reply: the reply
 * @value: gets the value, even if the reply is bad
 *
 * The CRC covers the 13 data bits alone: assumption "reply-crc".
 *
 * Return: 0, -EPROTO if the ACK frame is missing, or -EBADMSG for a wrong CRC.
 */
int max25608_decode_reply(const u8 reply[MAX25608_REPLY_SIZE], u16 *value)
{
	*value = reply[1] | FIELD_GET(MAX25608_FINAL_DATA, reply[2]) << 8;

	if (reply[0] != MAX25608_ACK)
		return -EPROTO;
	return FIELD_GET(MAX25608_FINAL_CRC, reply[2]) == max25608_crc(reply + 1, 2) ? 0 : -EBADMSG;
}
