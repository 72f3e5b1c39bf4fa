// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's packets against vectors computed apart from the driver, and its
 * conversions against the datasheet's own figures.
 */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

/* The driver exports nothing, so a module brings its own copy. */
#ifdef MODULE
#include "chips/sa33756/protocol.c"
#else
#include "chips/sa33756/protocol.h"
#endif

static const struct ledbus_crc16 arc = LEDBUS_CRC16_ARC;

#define EXPECT_PACKET(test, packet, len, ...) do {				\
	static const u8 expected[] = { __VA_ARGS__ };				\
										\
	KUNIT_ASSERT_EQ(test, (size_t)(len), sizeof(expected));			\
	KUNIT_EXPECT_EQ(test, memcmp(packet, expected, sizeof(expected)), 0);	\
} while (0)

static void a_level_is_written_with_its_group(struct kunit *test)
{
	u8 bank[SA33756_BANK_LEN] = {}, packet[SA33756_MAX_PACKET];
	unsigned int first;
	size_t len;

	sa33756_pack(bank, 0, 1023);
	len = sa33756_span(BIT(0), &first);
	len = sa33756_encode_write(packet, &arc, 0, SA33756_TON + first, bank + first, len);
	EXPECT_PACKET(test, packet, len, 0x20, 0x64, 0x1c, 0xff, 0, 0, 0, 0x03, 0x71, 0x97);
}

static void reads_name_their_space(struct kunit *test)
{
	u8 packet[SA33756_MAX_PACKET];
	size_t len;

	len = sa33756_encode_read(packet, &arc, 3, SA33756_IN_REGISTERS, 0x59, 10);
	EXPECT_PACKET(test, packet, len, 0xa3, 0x49, 0x59, 0x07, 0x88);
	len = sa33756_encode_read(packet, &arc, 0, SA33756_IN_MTP, 0, 8);
	EXPECT_PACKET(test, packet, len, 0x80, 0x47, 0x00, 0x32, 0x18);
}

static void a_broadcast_has_the_datasheets_id(struct kunit *test)
{
	u8 packet[SA33756_MAX_PACKET], once = SA33756_FLOW_ONCE;
	size_t len;

	len = sa33756_encode_write(packet, &arc, SA33756_BROADCAST, SA33756_FLOW_CTRL, &once, 1);
	EXPECT_PACKET(test, packet, len, 0xbf, 0x20, 0x0c, 0x02, 0xa0, 0xdf);
	len = sa33756_encode_calibration(packet, SA33756_BROADCAST);
	EXPECT_PACKET(test, packet, len,
		      0x7f, 0x7a, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55);
}

static void unpacking_undoes_packing_within_the_span(struct kunit *test)
{
	u8 bank[SA33756_BANK_LEN] = {}, chip[SA33756_BANK_LEN] = {};
	u16 levels[SA33756_CHANNELS] = {};
	unsigned int round, channel, first;
	struct rnd_state random;

	prandom_seed_state(&random, 33756);
	for (round = 0; round < 200; round++) {
		u32 bits = prandom_u32_state(&random);
		u32 channels = ((bits >> 16) & bits) | BIT(round % SA33756_CHANNELS);
		size_t len = sa33756_span(channels, &first);

		for (channel = 0; channel < SA33756_CHANNELS; channel++) {
			if (channels & BIT(channel))
				levels[channel] = prandom_u32_state(&random) % 1024;
			sa33756_pack(bank, channel, levels[channel]);
		}

		memcpy(chip + first, bank + first, len);
		for (channel = 0; channel < SA33756_CHANNELS; channel++)
			KUNIT_ASSERT_EQ(test, sa33756_unpack(chip, channel), levels[channel]);
	}
	KUNIT_EXPECT_EQ(test, sa33756_span(BIT(7), &first), 2);
	KUNIT_EXPECT_EQ(test, first, 8);
}

static void dividers_follow_the_datasheet(struct kunit *test)
{
	/* 20 MHz / (1 * 20 * 1024), then / (1 * 4 * 1024), then / (200 * 67 * 1024) */
	KUNIT_EXPECT_EQ(test, sa33756_pwm_hz(0x10), 977);
	KUNIT_EXPECT_EQ(test, sa33756_pwm_hz(0x00), 4883);
	KUNIT_EXPECT_EQ(test, sa33756_pwm_period_ns(0xff), 686080000);
	KUNIT_EXPECT_EQ(test, sa33756_pwmdiv(1000), 0x10);
	KUNIT_EXPECT_EQ(test, sa33756_pwmdiv(100), 0x40);

	KUNIT_EXPECT_EQ(test, sa33756_flow_clock_us(0x00, 0x10), 5);
	KUNIT_EXPECT_EQ(test, sa33756_flow_clock_us(0xbf, 0x10), 1700);
	KUNIT_EXPECT_EQ(test, sa33756_flowdiv(20480, 0x10), 0xcf);

	KUNIT_EXPECT_EQ(test, sa33756_baud(250000), 0x52);
	KUNIT_EXPECT_EQ(test, sa33756_rate(0x53), 125000);
	KUNIT_EXPECT_EQ(test, sa33756_rate(0x43), 1000000);
}

static void conversions_follow_the_datasheet(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, sa33756_millivolts(255 * 4), 1200);
	KUNIT_EXPECT_EQ(test, sa33756_millivolts(1 * 4), 5);
	KUNIT_EXPECT_EQ(test, sa33756_millicelsius(128 * 4), 100000);
	KUNIT_EXPECT_EQ(test, sa33756_millicelsius(0), -152964);
	KUNIT_EXPECT_EQ(test, sa33756_twset(100), 128);
	KUNIT_EXPECT_EQ(test, sa33756_twset(132), 0x90);
}

static struct kunit_case sa33756_protocol_cases[] = {
	KUNIT_CASE(a_level_is_written_with_its_group),
	KUNIT_CASE(reads_name_their_space),
	KUNIT_CASE(a_broadcast_has_the_datasheets_id),
	KUNIT_CASE(unpacking_undoes_packing_within_the_span),
	KUNIT_CASE(dividers_follow_the_datasheet),
	KUNIT_CASE(conversions_follow_the_datasheet),
	{ }
};

static struct kunit_suite sa33756_protocol_suite = {
	.name = "sa33756-protocol",
	.test_cases = sa33756_protocol_cases,
};

kunit_test_suite(sa33756_protocol_suite);

MODULE_DESCRIPTION("KUnit tests of the SA33756's protocol");
MODULE_LICENSE("GPL");
