/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A CRC-16 with settable parameters, for chips whose datasheet does not define
 * theirs. User space compiles this too.
 */
#ifndef LEDBUS_CRC16_H
#define LEDBUS_CRC16_H

#include <linux/bitrev.h>
#include <linux/crc16.h>
#include <linux/types.h>

#define LEDBUS_CRC16_LEN	2
#define LEDBUS_CRC16_IBM	0x8005

/**
 * enum ledbus_crc16_coverage - what the CRC of a reply is computed over
 * @LEDBUS_CRC16_DATA: the reply's data
 * @LEDBUS_CRC16_HEADER: the request without its CRC, and then the data
 * @LEDBUS_CRC16_REQUEST: the request with its CRC, and then the data
 * @LEDBUS_CRC16_UNCHECKED: something unknown, so any reply is accepted
 */
enum ledbus_crc16_coverage {
	LEDBUS_CRC16_DATA,
	LEDBUS_CRC16_HEADER,
	LEDBUS_CRC16_REQUEST,
	LEDBUS_CRC16_UNCHECKED,
};

/* By &enum ledbus_crc16_coverage */
static const char * const ledbus_crc16_coverages[] __maybe_unused = {
	"data", "header", "request", "unchecked"
};

/**
 * struct ledbus_crc16 - a CRC and its place in a packet. Each member is a setting.
 * @polynomial: in normal form, without x^16, even if @reflected
 * @start: the first value of the shift register. If @reflected, it is the
 *	bit-reverse of what CRC catalogues call "init".
 * @reflected: bytes enter low bit first, and the result is reflected
 * @final_xor: applied to the result
 * @high_byte_first: the order of the result's bytes on the wire
 * @reply_covers: an &enum ledbus_crc16_coverage
 */
struct ledbus_crc16 {
	u32 polynomial;
	u32 start;
	u32 reflected;
	u32 final_xor;
	u32 high_byte_first;
	u32 reply_covers;
};

/* The default: CRC-16/ARC, low byte first */
#define LEDBUS_CRC16_ARC	{ .polynomial = LEDBUS_CRC16_IBM, .reflected = 1 }

#define LEDBUS_CRC16_SETTING(base, member, dt_name, ...)			\
	{ .name = "crc_" #member, .property = dt_name,				\
	  .offset = (base) + offsetof(struct ledbus_crc16, member), __VA_ARGS__ }

/* The rows of a table of &struct ledbus_setting, for a CRC at offset @base of the bus's data */
#define LEDBUS_CRC16_SETTINGS(vendor, base)							\
	LEDBUS_CRC16_SETTING(base, polynomial, vendor ",crc-polynomial",			\
			     LEDBUS_RANGE(1, U16_MAX), .fallback = LEDBUS_CRC16_IBM),		\
	LEDBUS_CRC16_SETTING(base, start, vendor ",crc-start", LEDBUS_RANGE(0, U16_MAX)),	\
	LEDBUS_CRC16_SETTING(base, reflected, vendor ",crc-reflected", .type = LEDBUS_FLAG,	\
			     .fallback = 1),							\
	LEDBUS_CRC16_SETTING(base, final_xor, vendor ",crc-final-xor",				\
			     LEDBUS_RANGE(0, U16_MAX)),						\
	LEDBUS_CRC16_SETTING(base, high_byte_first, vendor ",crc-high-byte-first",		\
			     .type = LEDBUS_FLAG),						\
	LEDBUS_CRC16_SETTING(base, reply_covers, vendor ",crc-reply-covers",			\
			     LEDBUS_WORDS(ledbus_crc16_coverages))

/* Shifts @data through the register, whose value is @sum. Applies no final XOR. */
static inline u16 ledbus_crc16_update(const struct ledbus_crc16 *crc, u16 sum, const u8 *data,
				      size_t len)
{
	u16 poly = crc->polynomial, reversed;
	unsigned int bit;

	/* The kernel has a table for the default. */
	if (crc->reflected && poly == LEDBUS_CRC16_IBM)
		return crc16(sum, data, len);

	reversed = bitrev16(poly);
	for (; len; len--, data++) {
		sum ^= crc->reflected ? *data : *data << 8;
		for (bit = 0; bit < 8; bit++) {
			if (crc->reflected)
				sum = sum >> 1 ^ (sum & 1 ? reversed : 0);
			else
				sum = sum << 1 ^ (sum & 0x8000 ? poly : 0);
		}
	}
	return sum;
}

static inline u16 ledbus_crc16(const struct ledbus_crc16 *crc, const u8 *data, size_t len)
{
	return ledbus_crc16_update(crc, crc->start, data, len) ^ crc->final_xor;
}

/* Puts the CRC of @len bytes behind them, and returns the new length. */
static inline size_t ledbus_crc16_append(const struct ledbus_crc16 *crc, u8 *data, size_t len)
{
	u16 sum = ledbus_crc16(crc, data, len);

	data[len + crc->high_byte_first] = sum & 0xff;
	data[len + !crc->high_byte_first] = sum >> 8;
	return len + LEDBUS_CRC16_LEN;
}

/**
 * ledbus_crc16_reply_ok() - check the CRC at the end of a reply
 * @crc: the parameters
 * @request: the request, from the first byte that its own CRC covers
 * @request_len: its length, with its CRC
 * @reply: the reply
 * @len: its length, with its CRC
 *
 * Return: whether the reply has data and a good CRC.
 */
static inline bool ledbus_crc16_reply_ok(const struct ledbus_crc16 *crc, const u8 *request,
					 size_t request_len, const u8 *reply, size_t len)
{
	u16 sum = crc->start;

	if (len <= LEDBUS_CRC16_LEN)
		return false;
	if (crc->reply_covers == LEDBUS_CRC16_UNCHECKED)
		return true;

	if (crc->reply_covers == LEDBUS_CRC16_HEADER)
		sum = ledbus_crc16_update(crc, sum, request, request_len - LEDBUS_CRC16_LEN);
	else if (crc->reply_covers == LEDBUS_CRC16_REQUEST)
		sum = ledbus_crc16_update(crc, sum, request, request_len);

	len -= LEDBUS_CRC16_LEN;
	sum = ledbus_crc16_update(crc, sum, reply, len) ^ crc->final_xor;
	return reply[len + crc->high_byte_first] == (sum & 0xff) &&
	       reply[len + !crc->high_byte_first] == sum >> 8;
}

#endif
