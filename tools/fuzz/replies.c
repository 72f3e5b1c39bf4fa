// SPDX-License-Identifier: GPL-2.0
/* The decoders of the chips' replies. What they accept, they refuse with one bit changed. */
#include "chips/ind83080/protocol.h"
#include "chips/l99ldlh32/protocol.h"
#include "chips/max25608/protocol.h"
#include "chips/sa33756/protocol.h"
#include "fuzz.h"

static bool crc16_accepts(const u8 *reply, size_t size)
{
	const struct ledbus_crc16 crc = LEDBUS_CRC16_ARC;

	return ledbus_crc16_reply_ok(&crc, NULL, 0, reply, size);
}

static bool max25608_accepts(const u8 *reply, size_t size)
{
	u16 value;

	if (size != MAX25608_REPLY_SIZE || max25608_decode_reply(reply, &value))
		return false;
	assert(value < BIT(MAX25608_REGISTER_BITS));
	return true;
}

static void try_checksum(bool (*accepts)(const u8 *reply, size_t size), const u8 *data, size_t size)
{
	u8 copy[64];

	if (size > sizeof(copy) || !accepts(data, size))
		return;

	for (size_t bit = 0; bit < 8 * size; bit++) {
		memcpy(copy, data, size);
		copy[bit / 8] ^= BIT(bit % 8);
		assert(!accepts(copy, size));
	}
}

/* The input is a request's length, the request, and then the reply. */
static void try_l99ldlh32(const u8 *data, size_t size)
{
	struct l99ldlh32_frame request = {};
	struct l99ldlh32_reply reply;

	if (!size || data[0] > sizeof(request.data) || data[0] >= size)
		return;

	request.len = data[0];
	memcpy(request.data, data + 1, request.len);
	size -= 1 + request.len;
	if (size && !l99ldlh32_decode_reply(&request, data + 1 + request.len, size, &reply))
		assert(size == l99ldlh32_reply_len(&request) ||
		       (!reply.has_status && size == L99LDLH32_SHORT_BURST_LEN));
}

static void try_levels(const u8 *data, size_t size)
{
	struct ind83080_span all = { 0, IND83080_CHANNELS };
	u16 levels[IND83080_CHANNELS], again[IND83080_CHANNELS];
	struct ind83080_curve curve;
	u8 packed[IND83080_MAX_DATA] = {};

	if (size < sizeof(packed))
		return;

	for (unsigned int i = 0; i < SA33756_CHANNELS; i++)
		sa33756_pack(packed, i, sa33756_unpack(data, i));
	assert(!memcmp(packed, data, SA33756_BANK_LEN));

	ind83080_unpack_widths(levels, data);
	ind83080_pack_widths(packed, levels, all);
	ind83080_unpack_widths(again, packed);
	assert(!memcmp(levels, again, sizeof(levels)));

	ind83080_decode_curve(&curve, data);
	assert(ind83080_curve_level(&curve, data[IND83080_CURVE_LEN]) <= IND83080_MAX_WIDTH);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	try_checksum(crc16_accepts, data, size);
	try_checksum(max25608_accepts, data, size);
	try_l99ldlh32(data, size);
	try_levels(data, size);
	return 0;
}
