// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's packets and number formats.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "chips/sa33756/protocol.h"
#include "compat/unaligned.h"

#define SA33756_DEVID_VOL	BIT(5)
#define SA33756_BYTE_NUM_WR	BIT(5)
#define SA33756_PARITY		GENMASK(7, 6)

/* One tick of the 20 MHz oscillator, times the 1024 of a PWM period */
#define SA33756_PWM_UNIT_NS	51200

static u8 sa33756_add_parity(u8 bits)
{
	unsigned int p0 = hweight8(bits & (BIT(0) | BIT(1) | BIT(2) | BIT(4))) & 1;
	unsigned int p1 = ~hweight8(bits & (BIT(1) | BIT(3) | BIT(4) | BIT(5))) & 1;

	return bits | FIELD_PREP(SA33756_PARITY, p1 << 1 | p0);
}

size_t sa33756_encode_write(u8 *packet, const struct ledbus_crc16 *crc, unsigned int address,
			    u8 reg, const u8 *data, size_t len)
{
	packet[0] = sa33756_add_parity(SA33756_DEVID_VOL | address);
	packet[1] = sa33756_add_parity(SA33756_BYTE_NUM_WR | (len - 1));
	packet[2] = reg;
	memcpy(packet + SA33756_HEADER_LEN, data, len);
	return ledbus_crc16_append(crc, packet, SA33756_HEADER_LEN + len);
}

size_t sa33756_encode_read(u8 *packet, const struct ledbus_crc16 *crc, unsigned int address,
			   enum sa33756_space space, u8 reg, size_t len)
{
	if (space == SA33756_IN_REGISTERS)
		address |= SA33756_DEVID_VOL;

	packet[0] = sa33756_add_parity(address);
	packet[1] = sa33756_add_parity(len - 1);
	packet[2] = reg;
	return ledbus_crc16_append(crc, packet, SA33756_HEADER_LEN);
}

/* Inverted parity marks a calibration. The chip measures the eight 0x55 bytes. */
size_t sa33756_encode_calibration(u8 *packet, unsigned int address)
{
	packet[0] = sa33756_add_parity(SA33756_DEVID_VOL | address) ^ SA33756_PARITY;
	packet[1] = 0x7a;
	memset(packet + 2, 0x55, SA33756_CALIBRATION_LEN - 2);
	return SA33756_CALIBRATION_LEN;
}

/* Four channels take five registers: the high bits of each, then the low bits of all. */
static unsigned int sa33756_high_at(unsigned int channel)
{
	return channel / 4 * 5 + channel % 4;
}

static unsigned int sa33756_low_at(unsigned int channel)
{
	return channel / 4 * 5 + 4;
}

void sa33756_pack(u8 *bank, unsigned int channel, u16 value)
{
	unsigned int shift = channel % 4 * 2;
	u8 *low = &bank[sa33756_low_at(channel)];

	bank[sa33756_high_at(channel)] = value >> 2;
	*low = (*low & ~(3U << shift)) | (value & 3U) << shift;
}

u16 sa33756_unpack(const u8 *bank, unsigned int channel)
{
	return bank[sa33756_high_at(channel)] << 2 |
	       (bank[sa33756_low_at(channel)] >> (channel % 4 * 2) & 3);
}

void sa33756_unpack_all(const u8 *bank, u16 *values)
{
	unsigned int channel;

	for (channel = 0; channel < SA33756_CHANNELS; channel++)
		values[channel] = sa33756_unpack(bank, channel);
}

/* Returns the length of the shortest run of registers that holds @channels, and its @first. */
size_t sa33756_span(u32 channels, unsigned int *first)
{
	*first = sa33756_high_at(__ffs(channels));
	return sa33756_low_at(fls(channels) - 1) + 1 - *first;
}

u16 sa33756_channels_on(const u8 *registers)
{
	return get_unaligned_le16(registers + SA33756_LEDONOFF);
}

/* PWM_START counts only under START_SEL. */
bool sa33756_pwm_is_stopped(const u8 *registers)
{
	return (registers[SA33756_SYSCFG2] & (SA33756_START_SEL | SA33756_PWM_START)) ==
	       SA33756_START_SEL;
}

bool sa33756_flow_is_enabled(const u8 *registers)
{
	u8 select = FIELD_GET(SA33756_FLOW_SEL, registers[SA33756_FLOW_SET]);

	return registers[SA33756_FLOW_SET] & SA33756_FLOW_EN &&
	       (select == SA33756_FLOW_SEL_FLOW || select == SA33756_FLOW_SEL_DUAL_FLASH);
}

u32 sa33756_pwm_period_ns(u8 pwmdiv)
{
	static const u8 div1[] = { 1, 50, 125, 200 };

	return SA33756_PWM_UNIT_NS * div1[FIELD_GET(SA33756_PWM_DIV1, pwmdiv)] *
	       (FIELD_GET(SA33756_PWM_DIV2, pwmdiv) + 4);
}

u32 sa33756_pwm_hz(u8 pwmdiv)
{
	u32 ns = sa33756_pwm_period_ns(pwmdiv);

	return (1000000000 + ns / 2) / ns;
}

static u32 sa33756_distance(u32 a, u32 b)
{
	return a > b ? a - b : b - a;
}

u8 sa33756_pwmdiv(u32 hz)
{
	unsigned int code, best = 0;

	for (code = 1; code <= 0xff; code++)
		if (sa33756_distance(sa33756_pwm_hz(code), hz) <
		    sa33756_distance(sa33756_pwm_hz(best), hz))
			best = code;
	return best;
}

/* The last prescaler is "PWM period*1024", taken to mean one PWM period. */
u32 sa33756_flow_clock_us(u8 flowdiv, u8 pwmdiv)
{
	const u32 unit_100ns[] = { 10, 50, 250, sa33756_pwm_period_ns(pwmdiv) / 100 };

	return unit_100ns[FIELD_GET(SA33756_FLOW_DIV1, flowdiv)] *
	       (FIELD_GET(SA33756_FLOW_DIV2, flowdiv) + 5) / 10;
}

u8 sa33756_flowdiv(u32 us, u8 pwmdiv)
{
	unsigned int code, best = 0;

	for (code = 1; code <= 0xff; code++)
		if (sa33756_distance(sa33756_flow_clock_us(code, pwmdiv), us) <
		    sa33756_distance(sa33756_flow_clock_us(best, pwmdiv), us))
			best = code;
	return best;
}

u32 sa33756_rate(u8 baud)
{
	if (FIELD_GET(SA33756_BAUD_PW, baud) != SA33756_BAUD_PASSWORD)
		return SA33756_TOP_RATE;
	return SA33756_TOP_RATE >> FIELD_GET(SA33756_BAUD_DIV, baud);
}

u8 sa33756_baud(u32 rate)
{
	if (rate == SA33756_TOP_RATE)
		return 0;
	return FIELD_PREP(SA33756_BAUD_PW, SA33756_BAUD_PASSWORD) |
	       FIELD_PREP(SA33756_BAUD_DIV, __ffs(SA33756_TOP_RATE / rate));
}

/* The datasheet's formulas are for the top eight of a code's ten bits. */
int sa33756_millivolts(u16 code)
{
	return (code * 1200 + 255 * 2) / (255 * 4);
}

/* (code - 77.4) / 0.506 */
int sa33756_millicelsius(u16 code)
{
	return (code * 250 - 77400) * 1000 / 506;
}

u8 sa33756_twset(int celsius)
{
	return clamp((celsius * 506 + 77400 + 500) / 1000, 0, 0xff);
}
