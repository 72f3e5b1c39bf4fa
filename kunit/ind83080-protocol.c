// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's packets and arithmetic, against vectors that were worked out
 * apart from the driver, and against the datasheet's own figures.
 */
#include <kunit/test.h>

/* The driver exports nothing, so a module needs a copy of its own. */
#ifdef MODULE
#include "chips/ind83080/protocol.c"
#else
#include "chips/ind83080/protocol.h"
#endif

static const struct ledbus_crc16 arc = LEDBUS_CRC16_ARC;

#define ALL_CHANNELS	GENMASK(IND83080_CHANNELS - 1, 0)

static void expect_packet(struct kunit *test, struct ind83080_access access, const u8 *data,
			  const char *hex)
{
	char text[3 * IND83080_MAX_PACKET];
	u8 packet[IND83080_MAX_PACKET];
	int len = ind83080_encode(packet, &arc, &access, data);

	KUNIT_ASSERT_GT(test, len, 0);
	snprintf(text, sizeof(text), "%*ph", len, packet);
	KUNIT_EXPECT_STREQ(test, text, hex);
}

static void packets_match_the_vectors(struct kunit *test)
{
	static const u8 width[] = { 0xbc, 0x0a }, update[] = { 1 };

	expect_packet(test, (struct ind83080_access){ IND83080_WRITE, 5, IND83080_WIDTH(1), 2 },
		      width, "55 ca 29 16 bc 0a 81 4f");
	expect_packet(test, (struct ind83080_access){ IND83080_BROADCAST, 0, IND83080_UPDATE, 1 },
		      update, "55 c4 01 2c 01 b1 f0");
	expect_packet(test, (struct ind83080_access){ IND83080_READ, 31, IND83080_FLAG_OV_SC, 4 },
		      NULL, "55 5b fb 40 33 13");
}

static void only_the_eight_lengths_encode_each_with_its_parity(struct kunit *test)
{
	static const u8 lengths[] = { 1, 2, 3, 4, 12, 16, 25, 32 };
	u8 packet[IND83080_MAX_PACKET], data[IND83080_MAX_DATA] = {};
	struct ind83080_access access = {};
	unsigned int len;

	for (access.command = IND83080_WRITE; access.command <= IND83080_BROADCAST;
	     access.command++) {
		for (len = 0; len <= U8_MAX; len++) {
			const u8 *legal = memchr(lengths, len, sizeof(lengths));
			int result;
			u8 cmd;

			access.len = len;
			result = ind83080_encode(packet, &arc, &access, data);
			if (!legal) {
				KUNIT_EXPECT_EQ(test, result, -EINVAL);
				continue;
			}

			cmd = packet[1];
			KUNIT_EXPECT_EQ(test, result,
					access.command == IND83080_READ ? 6 : 6 + len);
			KUNIT_EXPECT_EQ(test, cmd & 0x3f, (legal - lengths) << 3 | access.command);
			KUNIT_EXPECT_EQ(test, cmd >> 6 & 1,
					(cmd ^ cmd >> 1 ^ cmd >> 2 ^ cmd >> 4) & 1);
			KUNIT_EXPECT_EQ(test, cmd >> 7,
					~(cmd >> 1 ^ cmd >> 3 ^ cmd >> 4 ^ cmd >> 5) & 1);
		}
	}
}

static void an_id_or_address_out_of_range_is_refused(struct kunit *test)
{
	const struct ind83080_access id = { IND83080_READ, 32, 0, 1 };
	const struct ind83080_access address = { IND83080_READ, 0, 0x800, 1 };
	u8 packet[IND83080_MAX_PACKET];

	KUNIT_EXPECT_EQ(test, ind83080_encode(packet, &arc, &id, NULL), -EINVAL);
	KUNIT_EXPECT_EQ(test, ind83080_encode(packet, &arc, &address, NULL), -EINVAL);
}

/* Sends the widths of @channels into @registers, and returns the bits that it took. */
static unsigned int send_widths(struct kunit *test, u8 *registers, const u16 *levels, u32 channels)
{
	unsigned int bits = 0;

	while (channels) {
		struct ind83080_span span = ind83080_next_span(channels);
		u32 covered = GENMASK(span.first + span.count - 1, span.first);

		KUNIT_ASSERT_LE(test, span.first + span.count, IND83080_CHANNELS);
		KUNIT_ASSERT_NE(test, channels & covered, 0);
		bits += ind83080_packet_bits(ind83080_pack_widths(registers + 2 * span.first,
								  levels, span));
		channels &= ~covered;
	}
	return bits;
}

static void every_set_of_widths_arrives_and_sets_no_update(struct kunit *test)
{
	u16 levels[IND83080_CHANNELS], found[IND83080_CHANNELS];
	unsigned int channel;
	u32 channels;

	for (channel = 0; channel < IND83080_CHANNELS; channel++)
		levels[channel] = 0xfff - 0x123 * channel;

	for (channels = 1; channels <= ALL_CHANNELS; channels++) {
		u8 registers[IND83080_WIDTHS_LEN] = {};

		KUNIT_EXPECT_LE(test, send_widths(test, registers, levels, channels), 321);
		KUNIT_EXPECT_EQ(test, registers[IND83080_WIDTHS_LEN - 1], 0);

		ind83080_unpack_widths(found, registers);
		for (channel = 0; channel < IND83080_CHANNELS; channel++)
			if (channels & BIT(channel))
				KUNIT_ASSERT_EQ(test, found[channel], levels[channel]);
	}
}

static void widths_go_in_the_cheapest_packets(struct kunit *test)
{
	static const struct {
		u32 channels;
		unsigned int packets, bytes;
	} cases[] = {
		{ 0x001, 1, 4 }, { 0x800, 1, 4 }, { 0x030, 1, 4 }, { 0x801, 2, 8 },
		{ 0xe00, 1, 12 }, { 0x0ff, 1, 16 }, { 0xfff, 1, 25 }, { 0x415, 2, 16 },
	};
	u16 levels[IND83080_CHANNELS] = {};
	u8 registers[IND83080_WIDTHS_LEN];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		KUNIT_EXPECT_EQ(test, send_widths(test, registers, levels, cases[i].channels),
				cases[i].packets * 71 + cases[i].bytes * 10);
}

static void periods_match_the_datasheets_frequencies(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, NSEC_PER_SEC / ind83080_period_ns(0x0), 2441);
	KUNIT_EXPECT_EQ(test, NSEC_PER_SEC / ind83080_period_ns(0x4), 488);
	KUNIT_EXPECT_EQ(test, NSEC_PER_SEC / ind83080_period_ns(0x9), 244);
	KUNIT_EXPECT_EQ(test, NSEC_PER_SEC / ind83080_period_ns(0xf), 152);
}

static void a_testable_width_outlasts_the_deglitch_under_any_calibration(struct kunit *test)
{
	unsigned int sel;
	u32 us;

	for (sel = 0; sel < 16; sel++) {
		for (us = 32; us <= 256; us *= 2) {
			u32 width = ind83080_least_testable(sel, us);

			KUNIT_EXPECT_LE(test, width, IND83080_MAX_WIDTH);
			KUNIT_EXPECT_GT(test, width * 97 / 128 * (sel + 1) * 100, us * 1000);
		}
	}
}

static void adc_codes_follow_gain_and_reference(struct kunit *test)
{
	/* Half of 2.425 V, over gains of 14/32, 22/32 and 31/32 */
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(1024, 0x1) / 1000, 2771);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(1024, 0x5) / 1000, 1763);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(1024, 0x9) / 1000, 1251);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(1024, 0x8) / 1000, 625);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(2047, 0x1) / 1000, 5540);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(0xfff, 0x1), -2706);
	/* Against VDD5P0, taken as 5 V */
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(1984, 0xa), 5000000);
	KUNIT_EXPECT_EQ(test, ind83080_adc_microvolts(2047, 0x2) / 1000, 11422);
}

static void temperatures_follow_the_datasheets_formula(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, ind83080_millicelsius(108675), 0);
	KUNIT_EXPECT_EQ(test, ind83080_millicelsius(92675), -40000);
	KUNIT_EXPECT_EQ(test, ind83080_millicelsius(168675), 150000);
}

static void curves_are_signed_13q16_and_clamp(struct kunit *test)
{
	static const u8 falling[] = { 0xff, 0xff, 0x10, 0x00, 0x10, 0x00, 0x00, 0x00 };
	const struct ind83080_curve steep = { { 0, 0, 0, 4095 } }, sunk = { { 0, 0, -4096, 0 } };
	struct ind83080_curve curve;

	ind83080_decode_curve(&curve, falling);
	KUNIT_EXPECT_EQ(test, curve.k[0], 4095);
	KUNIT_EXPECT_EQ(test, curve.k[1], -4096);
	KUNIT_EXPECT_EQ(test, ind83080_curve_level(&curve, 16), 4095 - 1 - 16);
	KUNIT_EXPECT_EQ(test, ind83080_curve_level(&curve, 255), 15);
	KUNIT_EXPECT_EQ(test, ind83080_curve_level(&steep, 255), 4095);
	KUNIT_EXPECT_EQ(test, ind83080_curve_level(&sunk, 255), 0);
}

static void a_sequence_fills_both_registers(struct kunit *test)
{
	const struct ind83080_sequence sequence = {
		.curve = 5, .start = 200, .stop = 10, .decimation = 4, .step_ms = 64,
		.delay_ms = 200, .hold_ms = 16320,
	};
	const struct ind83080_curve square = { { 0, 0, 4096 / 2, 0 } };

	KUNIT_EXPECT_EQ(test, ind83080_srtch0(&sequence), 0x70043f50);
	KUNIT_EXPECT_EQ(test, ind83080_srtch1(&sequence), 0xffc80ac8);
	KUNIT_EXPECT_EQ(test, ind83080_sequence_ms(&sequence), 200 + 49 * 64 + 16320);
	KUNIT_EXPECT_EQ(test, ind83080_sequence_peak(&sequence, &square), 200 * 200 / 32);
}

static void waits_round_to_the_nearest_that_the_chip_can_time(struct kunit *test)
{
	u32 ms;

	KUNIT_EXPECT_EQ(test, ind83080_round_wait(255), 255);
	KUNIT_EXPECT_EQ(test, ind83080_round_wait(1500), 1500);
	KUNIT_EXPECT_EQ(test, ind83080_round_wait(10000), 9984);

	for (ms = 0; ms <= IND83080_MAX_WAIT_MS; ms++) {
		u16 achieved = ind83080_round_wait(ms);

		KUNIT_ASSERT_LE(test, abs((int)achieved - (int)ms), ms / 250);
		KUNIT_ASSERT_EQ(test, ind83080_round_wait(achieved), achieved);
	}
}

static struct kunit_case ind83080_protocol_cases[] = {
	KUNIT_CASE(packets_match_the_vectors),
	KUNIT_CASE(only_the_eight_lengths_encode_each_with_its_parity),
	KUNIT_CASE(an_id_or_address_out_of_range_is_refused),
	KUNIT_CASE(every_set_of_widths_arrives_and_sets_no_update),
	KUNIT_CASE(widths_go_in_the_cheapest_packets),
	KUNIT_CASE(periods_match_the_datasheets_frequencies),
	KUNIT_CASE(a_testable_width_outlasts_the_deglitch_under_any_calibration),
	KUNIT_CASE(adc_codes_follow_gain_and_reference),
	KUNIT_CASE(temperatures_follow_the_datasheets_formula),
	KUNIT_CASE(curves_are_signed_13q16_and_clamp),
	KUNIT_CASE(a_sequence_fills_both_registers),
	KUNIT_CASE(waits_round_to_the_nearest_that_the_chip_can_time),
	{ }
};

static struct kunit_suite ind83080_protocol_suite = {
	.name = "ledbus-ind83080-protocol",
	.test_cases = ind83080_protocol_cases,
};

kunit_test_suite(ind83080_protocol_suite);

MODULE_DESCRIPTION("KUnit tests of the iND83080's protocol");
MODULE_LICENSE("GPL");
