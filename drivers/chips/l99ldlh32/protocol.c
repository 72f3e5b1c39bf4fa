// SPDX-License-Identifier: GPL-2.0
/*
 * Encoding and decoding the L99LDLH32's frames, and converting its units.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "chips/l99ldlh32/protocol.h"
#include "compat/unaligned.h"

#define L99LDLH32_OP_CODE		GENMASK(7, 6)
#define L99LDLH32_OP_ADDRESS		GENMASK(5, 0)
#define L99LDLH32_ACCESS_LEN		5
#define L99LDLH32_WRITES_LEN		16

#define L99LDLH32_FULL_SCALE_MV		40000
#define L99LDLH32_MAX_POWER_GOOD_CODE	0xdf

const struct l99ldlh32_frame l99ldlh32_wake_frame = {
	.id = L99LDLH32_ID_WAKE_SLEEP,
	.len = 8,
	.data = { 0xfe, 0x0f, 0x0f, 0x0f, 0x0f, 0x0f, 0x0f, 0x0f },
};

const struct l99ldlh32_frame l99ldlh32_sleep_frame = { .id = L99LDLH32_ID_WAKE_SLEEP };
const struct l99ldlh32_frame l99ldlh32_sync_frame = { .id = L99LDLH32_ID_SYNC };

void l99ldlh32_encode_status(struct l99ldlh32_frame *frame, unsigned int address)
{
	frame->id = address;
	frame->len = 0;
}

static void l99ldlh32_put_access(u8 *data, enum l99ldlh32_op op, u8 reg, u32 value)
{
	data[0] = FIELD_PREP(L99LDLH32_OP_CODE, op) | FIELD_PREP(L99LDLH32_OP_ADDRESS, reg);
	put_unaligned_be32(value, data + 1);
}

void l99ldlh32_encode_access(struct l99ldlh32_frame *frame, unsigned int address,
			     enum l99ldlh32_op op, u8 reg, u32 value)
{
	frame->id = address;
	frame->len = L99LDLH32_ACCESS_LEN;
	l99ldlh32_put_access(frame->data, op, reg, value);
}

/* One to three writes. There is no frame for two, so the second is then sent twice. */
void l99ldlh32_encode_writes(struct l99ldlh32_frame *frame, unsigned int address,
			     const struct l99ldlh32_write *writes, unsigned int count)
{
	size_t i;

	frame->id = address;
	frame->len = count == 1 ? L99LDLH32_ACCESS_LEN : L99LDLH32_WRITES_LEN;
	frame->data[L99LDLH32_WRITES_LEN - 1] = 0;

	for (i = 0; i < L99LDLH32_MAX_WRITES; i++) {
		const struct l99ldlh32_write *write = &writes[i < count ? i : count - 1];

		l99ldlh32_put_access(frame->data + i * L99LDLH32_ACCESS_LEN, L99LDLH32_WRITE,
				     write->reg, write->value);
	}
}

/* A frame with one entry needs no padding, which responder 0 would take for its entry. */
void l99ldlh32_encode_chain(struct l99ldlh32_frame *frame, unsigned int responder,
			    unsigned int chain, unsigned int place)
{
	frame->id = L99LDLH32_ID_CHAIN_INIT;
	frame->len = 3;
	frame->data[0] = chain << 1;
	frame->data[1] = place << 3 | responder >> 8;
	frame->data[2] = responder & 0xff;
}

/* Appends a responder's levels to a broadcast. Call it for each place in turn, from 0. */
void l99ldlh32_encode_duties(struct l99ldlh32_frame *frame, unsigned int chain, unsigned int place,
			     const u16 *levels)
{
	unsigned int channel;

	frame->id = L99LDLH32_ID_DUTY | chain;
	frame->len = (place + 1) * L99LDLH32_RESPONDER_CHANNELS;
	for (channel = 0; channel < L99LDLH32_RESPONDER_CHANNELS; channel++)
		frame->data[frame->len - 1 - channel] = levels[channel];
}

static bool l99ldlh32_starts_burst(u8 reg)
{
	return reg == L99LDLH32_VLED_ON_CH0_3 || reg == L99LDLH32_VLED_ON_CH16_19 ||
	       reg == L99LDLH32_OUT_STATUS || reg == L99LDLH32_STATUS_1;
}

size_t l99ldlh32_reply_len(const struct l99ldlh32_frame *request)
{
	u8 command = request->len ? request->data[0] : 0;
	unsigned int op = FIELD_GET(L99LDLH32_OP_CODE, command);

	if (op == L99LDLH32_WRITE)
		return 1;
	if (op == L99LDLH32_READ &&
	    l99ldlh32_starts_burst(FIELD_GET(L99LDLH32_OP_ADDRESS, command)))
		return L99LDLH32_BURST_LEN;
	return L99LDLH32_ACCESS_LEN;
}

/* Returns -EBADMSG for what cannot be a reply to the request. */
int l99ldlh32_decode_reply(const struct l99ldlh32_frame *request, const u8 *data, size_t len,
			   struct l99ldlh32_reply *reply)
{
	bool burst = l99ldlh32_reply_len(request) == L99LDLH32_BURST_LEN;
	size_t i;

	if (len != l99ldlh32_reply_len(request) && !(burst && len == L99LDLH32_SHORT_BURST_LEN))
		return -EBADMSG;

	memset(reply, 0, sizeof(*reply));
	reply->has_status = !burst;
	if (reply->has_status) {
		reply->status = *data++;
		/* GSBN is the NOR of the other bits. */
		if (!(reply->status & L99LDLH32_GSBN) == !(reply->status & ~L99LDLH32_GSBN))
			return -EBADMSG;
	}

	for (i = 0; i < len / sizeof(u32); i++)
		reply->words[i] = get_unaligned_be32(data + i * sizeof(u32));
	return 0;
}

/* Four chips that follow each other on a bus share a pair of chains, whatever their addresses. */
unsigned int l99ldlh32_chain(unsigned int index, unsigned int responder)
{
	return index / L99LDLH32_CHAIN_PLACES * L99LDLH32_RESPONDERS + responder;
}

unsigned int l99ldlh32_place(unsigned int index)
{
	return index % L99LDLH32_CHAIN_PLACES;
}

/* What Chain_IDPOS reads once both responders have their places */
u32 l99ldlh32_chain_idpos(unsigned int index)
{
	u32 low = l99ldlh32_chain(index, 0) << 2 | l99ldlh32_place(index);
	u32 high = l99ldlh32_chain(index, 1) << 2 | l99ldlh32_place(index);

	return high << 8 | low;
}

/* A DIN_MAP register has two bits for each channel, of which the lower counts. */
u32 l99ldlh32_din_map(u16 channels)
{
	unsigned int channel;
	u32 map = 0;

	for (channel = 0; channel < L99LDLH32_RESPONDER_CHANNELS; channel++)
		if (channels & BIT(channel))
			map |= BIT(2 * channel);
	return map;
}

/* Rounded up, so that the true current is never above it */
u32 l99ldlh32_microamp(u8 code)
{
	return L99LDLH32_MIN_UA + (code * (L99LDLH32_MAX_UA - L99LDLH32_MIN_UA) + 254) / 255;
}

/* The highest code that is not above a current in the chip's range */
u8 l99ldlh32_current_code(u32 microamp)
{
	return (microamp - L99LDLH32_MIN_UA) * 255 / (L99LDLH32_MAX_UA - L99LDLH32_MIN_UA);
}

u32 l99ldlh32_millivolt(u8 code)
{
	return (code * L99LDLH32_FULL_SCALE_MV + 127) / 255;
}

u32 l99ldlh32_ntc_millivolt(u8 code)
{
	return (code * L99LDLH32_NTC_FULL_SCALE_MV + 127) / 255;
}

/* Straight lines through the points of table 57, continued beyond its ends */
int l99ldlh32_millicelsius(u8 code)
{
	static const struct {
		int code;
		int celsius;
	} points[] = { { 0x6b, 175 }, { 0x82, 140 }, { 0xa6, 85 }, { 0xcc, 25 }, { 0xf7, -40 } };
	size_t i = 1;

	while (i + 1 < sizeof(points) / sizeof(*points) && code > points[i].code)
		i++;

	return points[i].celsius * 1000 + (points[i].code - code) * 1000 *
	       (points[i - 1].celsius - points[i].celsius) / (points[i].code - points[i - 1].code);
}

/* Table 37: every code up to 1Ah means 4 V. */
u32 l99ldlh32_power_good_millivolt(u8 code)
{
	return code <= 0x1a ? L99LDLH32_MIN_POWER_GOOD_MV : l99ldlh32_millivolt(code);
}

u8 l99ldlh32_power_good_code(u32 millivolt)
{
	u32 code = (millivolt * 255 + L99LDLH32_FULL_SCALE_MV / 2) / L99LDLH32_FULL_SCALE_MV;

	return min_t(u32, code, L99LDLH32_MAX_POWER_GOOD_CODE);
}

unsigned int l99ldlh32_watchdog_ms(u32 ftp_status_1)
{
	static const u8 timeouts[] = { 50, 100, 200, 25 };

	return timeouts[FIELD_GET(L99LDLH32_WD_CONF, ftp_status_1)];
}

/*
 * The lowest level whose pulse outlasts the blanking time, or 256 if none does.
 * Each level down shortens the pulse by the square root of 0.9471 (section 5.2.2).
 */
unsigned int l99ldlh32_least_tested_level(u32 pwm_hz, u32 blanking_us, u8 duty_all)
{
	const u64 step = 4179822623;	/* that root, in 2^-32 */
	u32 pulse_ns = 1000000000 / pwm_hz * duty_all / 255;
	unsigned int level = L99LDLH32_MAX_LEVEL + 1;

	while (level > 1 && pulse_ns > blanking_us * 1000) {
		pulse_ns = (pulse_ns * step) >> 32;
		level--;
	}
	return level;
}
