// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608's packets against published vectors, and its arithmetic against
 * the datasheet's own figures.
 */
#include <kunit/test.h>
#include <linux/module.h>

/* The driver exports nothing, so a module brings its own copy. */
#ifdef MODULE
#include "chips/max25608/convert.c"
#include "chips/max25608/protocol.c"
#else
#include "chips/max25608/convert.h"
#include "chips/max25608/protocol.h"
#endif

/* A packet as one number, which reads as it goes out */
static u64 frames(const u8 *packet, size_t len)
{
	u64 all = 0;

	while (len--)
		all = all << 8 | *packet++;
	return all;
}

static u64 write_frames(u8 target, u8 reg, u16 value)
{
	u8 packet[MAX25608_WRITE_SIZE];

	max25608_encode_write(packet, target, reg, value);
	return frames(packet, sizeof(packet));
}

static u64 read_frames(u8 address, u8 reg)
{
	u8 packet[MAX25608_READ_SIZE];

	max25608_encode_read(packet, address, reg);
	return frames(packet, sizeof(packet));
}

static void packets_match_the_published_vectors(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, write_frames(0, MAX25608_SW_GO, 1), 0x79000101c0);
	KUNIT_EXPECT_EQ(test, write_frames(MAX25608_GLOBAL, MAX25608_SW_GO, 1), 0x79800101a0);
	KUNIT_EXPECT_EQ(test, write_frames(0, MAX25608_PWM(0), 0xff1), 0x790042f1af);
	KUNIT_EXPECT_EQ(test, read_frames(0, MAX25608_NO_OP), 0x79010080);
	KUNIT_EXPECT_EQ(test, read_frames(0, MAX25608_STAT_GEN), 0x79011040);
}

static void the_address_frame_tells_devices_from_clusters(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, write_frames(15, 0, 0) >> 24, 0x791e);
	KUNIT_EXPECT_EQ(test, write_frames(MAX25608_CLUSTER(17), 0, 0) >> 24, 0x79a2);
	KUNIT_EXPECT_EQ(test, read_frames(15, 0) >> 16, 0x791f);
}

/* Zeros leave the CRC at 0, so a write to register 0 of chip 0 ends as a reply does. */
static void make_reply(u8 *reply, u16 value)
{
	u8 packet[MAX25608_WRITE_SIZE];

	max25608_encode_write(packet, 0, 0, value);
	reply[0] = MAX25608_ACK;
	memcpy(reply + 1, packet + 3, 2);
}

static void decoding_undoes_encoding(struct kunit *test)
{
	u8 reply[MAX25608_REPLY_SIZE];
	u16 sent, value;

	for (sent = 0; sent < BIT(MAX25608_REGISTER_BITS); sent++) {
		make_reply(reply, sent);
		KUNIT_ASSERT_EQ(test, max25608_decode_reply(reply, &value), 0);
		KUNIT_ASSERT_EQ(test, value, sent);
	}
}

static void one_wrong_bit_spoils_a_reply(struct kunit *test)
{
	u8 reply[MAX25608_REPLY_SIZE];
	unsigned int bit;
	u16 value;

	for (bit = 0; bit < sizeof(reply) * 8; bit++) {
		make_reply(reply, 0x0111);
		reply[bit / 8] ^= BIT(bit % 8);
		KUNIT_EXPECT_EQ(test, max25608_decode_reply(reply, &value),
				bit < 8 ? -EPROTO : -EBADMSG);
	}
}

static void fades_follow_the_datasheet(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, max25608_fade_level(409, 819, 1), 434);
	KUNIT_EXPECT_EQ(test, max25608_fade_level(409, 819, 2), 461);
	KUNIT_EXPECT_EQ(test, max25608_fade_steps(1, 4095), 146);
	KUNIT_EXPECT_EQ(test, max25608_fade_steps(4095, 1), 123);
}

static void a_fade_never_turns_back_or_passes_its_target(struct kunit *test)
{
	static const u16 ends[] = { 0, 1, 2, 15, 16, 17, 409, 4094, 4095 };
	unsigned int pair, step;

	for (pair = 0; pair < ARRAY_SIZE(ends) * ARRAY_SIZE(ends); pair++) {
		u16 from = ends[pair / ARRAY_SIZE(ends)], to = ends[pair % ARRAY_SIZE(ends)];
		unsigned int steps = max25608_fade_steps(from, to);
		u16 last = from;

		for (step = 1; step <= steps + 1; step++) {
			u16 level = max25608_fade_level(from, to, step);

			KUNIT_ASSERT_GE(test, level, min(last, to));
			KUNIT_ASSERT_LE(test, level, max(last, to));
			KUNIT_ASSERT_EQ(test, level == to, step >= steps);
			last = level;
		}
	}
}

static void a_step_time_is_found_only_within_a_tenth(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, max25608_fade_tdim(100, 500, 50), 0);
	KUNIT_EXPECT_EQ(test, max25608_fade_tdim(100, 500, 430), 3);
	KUNIT_EXPECT_EQ(test, max25608_fade_tdim(100, 500, 450), -ERANGE);
	KUNIT_EXPECT_EQ(test, max25608_fade_tdim(100, 500, 1600), 5);
	KUNIT_EXPECT_EQ(test, max25608_fade_tdim(100, 500, 3200), -ERANGE);
}

static void dividers_stay_within_100_to_2000_hz(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, max25608_pwm_hz(MAX25608_OSCILLATOR_HZ, 0), 2000);
	KUNIT_EXPECT_EQ(test, max25608_period_us(MAX25608_OSCILLATOR_HZ, 3), 4000);
	KUNIT_EXPECT_EQ(test, max25608_divider(MAX25608_OSCILLATOR_HZ, 600), 2);
	KUNIT_EXPECT_EQ(test, max25608_divider(MAX25608_OSCILLATOR_HZ, 100), 3);
	KUNIT_EXPECT_EQ(test, max25608_divider(20000000, 2000), 1);
	KUNIT_EXPECT_EQ(test, max25608_divider(819200, 2000), 0);
	KUNIT_EXPECT_EQ(test, max25608_divider(819199, 100), -ERANGE);
}

static void inputs_follow_the_datasheet(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, max25608_rtemp_mv(0), 0);
	KUNIT_EXPECT_EQ(test, max25608_rtemp_mv(128), 900);
	KUNIT_EXPECT_EQ(test, max25608_rgrade_ohms(0), 95);
	KUNIT_EXPECT_EQ(test, max25608_rgrade_mv(8), 420);
	KUNIT_EXPECT_EQ(test, max25608_rgrade_mv(15), 1148);
}

static struct kunit_case max25608_protocol_cases[] = {
	KUNIT_CASE(packets_match_the_published_vectors),
	KUNIT_CASE(the_address_frame_tells_devices_from_clusters),
	KUNIT_CASE(decoding_undoes_encoding),
	KUNIT_CASE(one_wrong_bit_spoils_a_reply),
	KUNIT_CASE(fades_follow_the_datasheet),
	KUNIT_CASE(a_fade_never_turns_back_or_passes_its_target),
	KUNIT_CASE(a_step_time_is_found_only_within_a_tenth),
	KUNIT_CASE(dividers_stay_within_100_to_2000_hz),
	KUNIT_CASE(inputs_follow_the_datasheet),
	{ }
};

static struct kunit_suite max25608_protocol_suite = {
	.name = "max25608-protocol",
	.test_cases = max25608_protocol_cases,
};

kunit_test_suite(max25608_protocol_suite);

MODULE_DESCRIPTION("KUnit tests of the MAX25608's protocol");
MODULE_LICENSE("GPL");
