// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's ELINS packets and its arithmetic.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "chips/ind83080/protocol.h"
#include "compat/unaligned.h"

#define IND83080_P1		BIT(7)
#define IND83080_P0		BIT(6)
#define IND83080_DATA_LENGTH	GENMASK(5, 3)
#define IND83080_P0_COVERS	(BIT(0) | BIT(1) | BIT(2) | BIT(4))
#define IND83080_P1_COVERS	(BIT(1) | BIT(3) | BIT(4) | BIT(5))
/* DEVID and REGADDR, as one big-endian word */
#define IND83080_DEVID		GENMASK(15, 11)
#define IND83080_REGADDR	GENMASK(10, 0)

static int ind83080_cmd_field(const struct ind83080_access *access)
{
	static const u8 lengths[] = { 1, 2, 3, 4, 12, 16, 25, 32 };
	unsigned int code = 0;
	u8 cmd;

	while (lengths[code] != access->len)
		if (++code == sizeof(lengths))
			return -EINVAL;

	cmd = FIELD_PREP(IND83080_DATA_LENGTH, code) | access->command;
	if (hweight8(cmd & IND83080_P0_COVERS) % 2)
		cmd |= IND83080_P0;
	if (!(hweight8(cmd & IND83080_P1_COVERS) % 2))
		cmd |= IND83080_P1;
	return cmd;
}

/*
 * Builds all of a packet that follows its break. A read takes no @data. Returns
 * the length, or -EINVAL if ELINS has no such packet.
 */
int ind83080_encode(u8 *packet, const struct ledbus_crc16 *crc,
		    const struct ind83080_access *access, const u8 *data)
{
	int cmd = ind83080_cmd_field(access);
	int len = IND83080_HEADER_LEN;

	if (cmd < 0 || access->id > IND83080_MAX_ID || access->address > IND83080_REGADDR)
		return -EINVAL;

	packet[0] = IND83080_SYNC;
	packet[1] = cmd;
	put_unaligned_be16(FIELD_PREP(IND83080_DEVID, access->id) | access->address, packet + 2);
	if (access->command != IND83080_READ) {
		memcpy(packet + len, data, access->len);
		len += access->len;
	}

	/* The CRC leaves out the sync byte. */
	return 1 + ledbus_crc16_append(crc, packet + 1, len - 1);
}

/* The least time that a packet takes, with its break and delimiter */
unsigned int ind83080_packet_bits(unsigned int data_len)
{
	return IND83080_BREAK_BITS + 1 + 10 * (IND83080_HEADER_LEN + data_len + IND83080_CRC_LEN);
}

static unsigned int ind83080_span_len(unsigned int count)
{
	return count == IND83080_CHANNELS ? IND83080_WIDTHS_LEN : 2 * count;
}

/*
 * Finds the cheapest set of packets for the widths of @channels, and returns the first.
 * Two widths share a register, which is always written whole: assumption "byte-order".
 */
struct ind83080_span ind83080_next_span(u32 channels)
{
	static const u8 counts[] = { 12, 8, 6, 2 };
	/* bits[n] is the least cost of sending the channels from n up. */
	unsigned int bits[IND83080_CHANNELS + 1] = {};
	unsigned int channel = IND83080_CHANNELS, i;
	struct ind83080_span best = {};

	while (channel) {
		channel -= 2;
		bits[channel] = bits[channel + 2];
		if (!(channels >> channel & 3))
			continue;

		bits[channel] = ~0U;
		for (i = 0; i < sizeof(counts); i++) {
			/* A span that would pass the last width begins earlier instead. */
			unsigned int end = min_t(unsigned int, channel + counts[i],
						 IND83080_CHANNELS);
			unsigned int cost = ind83080_packet_bits(ind83080_span_len(counts[i])) +
					    bits[end];

			if (cost < bits[channel]) {
				bits[channel] = cost;
				best = (struct ind83080_span){ end - counts[i], counts[i] };
			}
		}
	}
	return best;
}

/* Returns the length of @data. The byte that falls on UPDATE does not set it. */
unsigned int ind83080_pack_widths(u8 *data, const u16 *levels, struct ind83080_span span)
{
	unsigned int len = ind83080_span_len(span.count);
	size_t i;

	data[len - 1] = 0;
	for (i = 0; i < span.count; i++)
		put_unaligned_le16(levels[span.first + i], data + 2 * i);
	return len;
}

void ind83080_unpack_widths(u16 *levels, const u8 *data)
{
	size_t i;

	for (i = 0; i < IND83080_CHANNELS; i++)
		levels[i] = get_unaligned_le16(data + 2 * i) & IND83080_MAX_WIDTH;
}

/* 4096 counts of the 10 MHz system clock, divided by PWM_FREQ_SEL + 1 */
u32 ind83080_period_ns(unsigned int pwm_freq_sel)
{
	return (IND83080_MAX_WIDTH + 1) * 100 * (pwm_freq_sel + 1);
}

/*
 * The lowest width at which a short is detected: the LED has to be on for longer
 * than the deglitch time, even after the largest calibration, 31/128.
 */
u16 ind83080_least_testable(unsigned int pwm_freq_sel, u32 deglitch_us)
{
	u32 counts = deglitch_us * 10 / (pwm_freq_sel + 1) + 1;

	return counts * 128 / (128 - 31) + 1;
}

/* With VDD5P0 as the reference, the result is for a VDD5P0 of exactly 5 V. */
s32 ind83080_adc_microvolts(u16 data, u32 sar_cfg)
{
	static const s32 references[] = { 1212500, 2425000, 5000000, 5000000 };
	static const u8 gain_32nds[] = { 14, 22, 31, 31 };
	s32 reference = references[FIELD_GET(IND83080_ADC_VREF_SEL, sar_cfg)];
	s32 gain = gain_32nds[FIELD_GET(IND83080_SAR_INPUT_GAIN, sar_cfg)];

	/* code / 2048 * reference / (gain / 32), reduced to stay within 32 bits */
	return sign_extend32(data, 11) * (reference / 20) / gain * 5 / 16;
}

/* (TSP - TSN - 108.675 mV) / 400 uV: datasheet 5.8.2 */
s32 ind83080_millicelsius(s32 delta_microvolts)
{
	return (delta_microvolts - 108675) * 5 / 2;
}

/* From its %IND83080_CURVE_LEN bytes in MTP */
void ind83080_decode_curve(struct ind83080_curve *curve, const u8 *bytes)
{
	size_t i;

	curve->k[0] = get_unaligned_be16(bytes) & IND83080_MAX_WIDTH;
	for (i = 1; i < 4; i++)
		curve->k[i] = sign_extend32(get_unaligned_be16(bytes + 2 * i), 12);
}

u16 ind83080_curve_level(const struct ind83080_curve *curve, u8 step)
{
	const s16 *k = curve->k;
	s64 level = k[0] + ((((s64)k[3] * step + k[2]) * step + k[1]) * step >> 16);

	return clamp_t(s64, level, 0, IND83080_MAX_WIDTH);
}

/* By DELAY_TIMEUNIT_SEL or HOLD_TIMEUNIT_SEL */
static const u8 ind83080_units_ms[] = { 1, 2, 4, 6, 10, 16, 32, 64 };

static u8 ind83080_wait_count(u32 ms, unsigned int unit)
{
	return min_t(u32, (ms + ind83080_units_ms[unit] / 2) / ind83080_units_ms[unit], 255);
}

static u32 ind83080_wait_error(u32 ms, unsigned int unit)
{
	u32 achieved = ind83080_wait_count(ms, unit) * ind83080_units_ms[unit];

	return achieved > ms ? achieved - ms : ms - achieved;
}

static unsigned int ind83080_wait_unit(u32 ms)
{
	unsigned int unit, best = 0;

	for (unit = 1; unit < sizeof(ind83080_units_ms); unit++)
		if (ind83080_wait_error(ms, unit) < ind83080_wait_error(ms, best))
			best = unit;
	return best;
}

/* The nearest delay or hold that the chip can time */
u16 ind83080_round_wait(u32 ms)
{
	unsigned int unit = ind83080_wait_unit(ms);

	return ind83080_wait_count(ms, unit) * ind83080_units_ms[unit];
}

/* Without PLAY, NOW or NXT */
u32 ind83080_srtch0(const struct ind83080_sequence *sequence)
{
	return FIELD_PREP(IND83080_HOLD_TIMEUNIT_SEL, ind83080_wait_unit(sequence->hold_ms)) |
	       FIELD_PREP(IND83080_DELAY_TIMEUNIT_SEL, ind83080_wait_unit(sequence->delay_ms)) |
	       FIELD_PREP(IND83080_NUM_DECIM, sequence->decimation > 1 ? sequence->decimation : 0) |
	       FIELD_PREP(IND83080_STEP_PRD, sequence->step_ms - 1) |
	       FIELD_PREP(IND83080_CUR_SEL, sequence->curve);
}

u32 ind83080_srtch1(const struct ind83080_sequence *sequence)
{
	u8 hold = ind83080_wait_count(sequence->hold_ms, ind83080_wait_unit(sequence->hold_ms));
	u8 delay = ind83080_wait_count(sequence->delay_ms, ind83080_wait_unit(sequence->delay_ms));

	return FIELD_PREP(IND83080_HOLD, hold) | FIELD_PREP(IND83080_DELAY, delay) |
	       FIELD_PREP(IND83080_STOP_STEP, sequence->stop) |
	       FIELD_PREP(IND83080_START_STEP, sequence->start);
}

u32 ind83080_sequence_ms(const struct ind83080_sequence *sequence)
{
	u32 distance = max(sequence->start, sequence->stop) - min(sequence->start, sequence->stop);
	u32 steps = (distance + sequence->decimation - 1) / sequence->decimation + 1;

	return sequence->delay_ms + steps * sequence->step_ms + sequence->hold_ms;
}

/* The highest level from start to stop, whichever steps decimation leaves out */
u16 ind83080_sequence_peak(const struct ind83080_sequence *sequence,
			   const struct ind83080_curve *curve)
{
	unsigned int last = max(sequence->start, sequence->stop);
	unsigned int step = min(sequence->start, sequence->stop);
	u16 peak = 0;

	for (; step <= last; step++)
		peak = max(peak, ind83080_curve_level(curve, step));
	return peak;
}
