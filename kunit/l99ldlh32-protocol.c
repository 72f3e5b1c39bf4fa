// SPDX-License-Identifier: GPL-2.0
/*
 * The L99LDLH32's frames against vectors computed apart from the driver, and its
 * conversions against the datasheet's own figures.
 */
#include <kunit/test.h>
#include <linux/module.h>

/* The driver exports nothing, so a module brings its own copy. */
#ifdef MODULE
#include "chips/l99ldlh32/protocol.c"
#else
#include "chips/l99ldlh32/protocol.h"
#endif

/* @text is as cansend spells a CAN FD frame. */
static void expect_frame(struct kunit *test, const struct l99ldlh32_frame *frame, const char *text)
{
	char found[sizeof("000##0") + 2 * L99LDLH32_MAX_FRAME];
	int i, len = scnprintf(found, sizeof(found), "%03X##0", frame->id);

	for (i = 0; i < frame->len; i++)
		len += scnprintf(found + len, sizeof(found) - len, "%02X", frame->data[i]);
	KUNIT_EXPECT_STREQ(test, found, text);
}

static void requests_have_an_operation_a_register_and_a_word(struct kunit *test)
{
	struct l99ldlh32_frame frame;

	l99ldlh32_encode_access(&frame, 0x14, L99LDLH32_WRITE, L99LDLH32_CONFIG_4,
				L99LDLH32_BUSMODE);
	expect_frame(test, &frame, "014##01800000001");
	l99ldlh32_encode_access(&frame, 0x14, L99LDLH32_READ, L99LDLH32_CONFIG_4, 5);
	expect_frame(test, &frame, "014##05800000005");
	l99ldlh32_encode_access(&frame, 508, L99LDLH32_READ_CLEAR, L99LDLH32_STATUS_3,
				L99LDLH32_WD_FAIL);
	expect_frame(test, &frame, "1FC##0AE00008000");
	l99ldlh32_encode_status(&frame, 4);
	expect_frame(test, &frame, "004##0");
}

static void the_fixed_frames_are_the_datasheets(struct kunit *test)
{
	expect_frame(test, &l99ldlh32_wake_frame, "43C##0FE0F0F0F0F0F0F0F");
	expect_frame(test, &l99ldlh32_sleep_frame, "43C##0");
	expect_frame(test, &l99ldlh32_sync_frame, "555##0");
}

static void two_writes_are_padded_with_a_repeat(struct kunit *test)
{
	static const struct l99ldlh32_write writes[] = {
		{ 0x02, 0x11223344 }, { 0x0a, 0x55667788 }, { 0x17, 0x99aabbcc },
	};
	struct l99ldlh32_frame frame;

	l99ldlh32_encode_writes(&frame, 8, writes, 1);
	expect_frame(test, &frame, "008##00211223344");
	l99ldlh32_encode_writes(&frame, 8, writes, 2);
	expect_frame(test, &frame, "008##002112233440A556677880A5566778800");
	l99ldlh32_encode_writes(&frame, 8, writes, 3);
	expect_frame(test, &frame, "008##002112233440A556677881799AABBCC00");
}

static void a_chain_entry_has_nine_bits_of_responder(struct kunit *test)
{
	struct l99ldlh32_frame frame;

	l99ldlh32_encode_chain(&frame, 0x14, 0, 0);
	expect_frame(test, &frame, "580##0000014");
	l99ldlh32_encode_chain(&frame, 0x15, 1, 0);
	expect_frame(test, &frame, "580##0020015");
	l99ldlh32_encode_chain(&frame, 509, 63, 3);
	expect_frame(test, &frame, "580##07E19FD");
}

static void every_responder_of_128_chips_has_its_own_place(struct kunit *test)
{
	unsigned int index, responder, chain;
	u8 taken[64] = {};

	for (index = 0; index < 128; index++) {
		KUNIT_EXPECT_NE(test, l99ldlh32_chain(index, 0), l99ldlh32_chain(index, 1));
		for (responder = 0; responder < L99LDLH32_RESPONDERS; responder++) {
			chain = l99ldlh32_chain(index, responder);
			KUNIT_ASSERT_LT(test, chain, ARRAY_SIZE(taken));
			taken[chain] |= BIT(l99ldlh32_place(index));
		}
	}
	KUNIT_EXPECT_NULL(test, memchr_inv(taken, 0xf, sizeof(taken)));
}

static void a_broadcast_has_the_highest_channel_first(struct kunit *test)
{
	static const u16 levels[32] = { 1, 2, [15] = 0xff, 0x10, [31] = 0x1f };
	struct l99ldlh32_frame frame;

	l99ldlh32_encode_duties(&frame, 5, 0, levels);
	expect_frame(test, &frame, "785##0FF000000000000000000000000000201");
	l99ldlh32_encode_duties(&frame, 5, 1, levels + 16);
	expect_frame(test, &frame,
		     "785##0FF0000000000000000000000000002011F000000000000000000000000000010");
}

static void a_reply_must_fit_its_request(struct kunit *test)
{
	static const u8 data[16] = { 0x80, 1, 2, 3, 4, [15] = 0xff };
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;

	l99ldlh32_encode_access(&request, 0, L99LDLH32_READ, L99LDLH32_STATUS_3, 0);
	KUNIT_EXPECT_EQ(test, l99ldlh32_decode_reply(&request, data, 1, &reply), -EBADMSG);
	KUNIT_EXPECT_EQ(test, l99ldlh32_decode_reply(&request, data, 16, &reply), -EBADMSG);
	KUNIT_ASSERT_EQ(test, l99ldlh32_decode_reply(&request, data, 5, &reply), 0);
	KUNIT_EXPECT_TRUE(test, reply.has_status);
	KUNIT_EXPECT_EQ(test, reply.words[0], 0x01020304);

	l99ldlh32_encode_access(&request, 0, L99LDLH32_READ, L99LDLH32_STATUS_1, 0);
	KUNIT_ASSERT_EQ(test, l99ldlh32_decode_reply(&request, data, 16, &reply), 0);
	KUNIT_EXPECT_FALSE(test, reply.has_status);
	KUNIT_EXPECT_EQ(test, reply.words[0], 0x80010203);
	KUNIT_EXPECT_EQ(test, reply.words[3], 0xff);

	/* The datasheet gives 12 bytes too. */
	KUNIT_ASSERT_EQ(test, l99ldlh32_decode_reply(&request, data, 12, &reply), 0);
	KUNIT_EXPECT_FALSE(test, reply.has_status);
	KUNIT_EXPECT_EQ(test, reply.words[0], 0x80010203);
	KUNIT_EXPECT_EQ(test, l99ldlh32_decode_reply(&request, data, 8, &reply), -EBADMSG);
}

static void a_status_byte_that_contradicts_itself_is_refused(struct kunit *test)
{
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;
	unsigned int value;

	l99ldlh32_encode_status(&request, 0);
	for (value = 0; value <= U8_MAX; value++) {
		u8 status = value;

		KUNIT_EXPECT_EQ(test, l99ldlh32_decode_reply(&request, &status, 1, &reply),
				value && value <= 0x80 ? 0 : -EBADMSG);
	}
}

static void currents_round_down(struct kunit *test)
{
	u32 microamp;

	KUNIT_EXPECT_EQ(test, l99ldlh32_microamp(0x00), 1000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_microamp(0x01) / 10, 105);
	KUNIT_EXPECT_EQ(test, l99ldlh32_microamp(0x7f) / 10, 797);
	KUNIT_EXPECT_EQ(test, l99ldlh32_microamp(0xff), 15000);

	for (microamp = L99LDLH32_MIN_UA; microamp < L99LDLH32_MAX_UA; microamp++) {
		u8 code = l99ldlh32_current_code(microamp);

		KUNIT_ASSERT_LE(test, l99ldlh32_microamp(code), microamp);
		KUNIT_ASSERT_GT(test, l99ldlh32_microamp(code + 1), microamp);
	}
}

/* Tables 37, 57 and 58 */
static void sensors_meet_the_datasheets_points(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, l99ldlh32_millicelsius(0x6b), 175000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millicelsius(0x82), 140000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millicelsius(0xa6), 85000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millicelsius(0xcc), 25000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millicelsius(0xf7), -40000);

	KUNIT_EXPECT_EQ(test, l99ldlh32_millivolt(0x01), 157);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millivolt(0x7f) / 100, 199);
	KUNIT_EXPECT_EQ(test, l99ldlh32_millivolt(0xff), 40000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_ntc_millivolt(0x01), 10);
	KUNIT_EXPECT_EQ(test, l99ldlh32_ntc_millivolt(0xff), 2500);

	KUNIT_EXPECT_EQ(test, l99ldlh32_power_good_millivolt(0x00), 4000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_power_good_millivolt(0x1a), 4000);
	KUNIT_EXPECT_EQ(test, l99ldlh32_power_good_code(35000), 0xdf);
}

static void the_shortest_watchdog_has_the_highest_code(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, l99ldlh32_watchdog_ms(0x00300000), 50);
	KUNIT_EXPECT_EQ(test, l99ldlh32_watchdog_ms(0x00040000), 100);
	KUNIT_EXPECT_EQ(test, l99ldlh32_watchdog_ms(0x00080000), 200);
	KUNIT_EXPECT_EQ(test, l99ldlh32_watchdog_ms(0x000c0000), 25);
}

/* The duty cycle is 0.9471 ^ ((255 - level) / 2): 1.01% at 86, and 28.7% at 209. */
static void a_tested_pulse_outlasts_the_blanking_time(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, l99ldlh32_least_tested_level(200, 50, 255), 86);
	KUNIT_EXPECT_EQ(test, l99ldlh32_least_tested_level(1400, 200, 255), 209);
	KUNIT_EXPECT_EQ(test, l99ldlh32_least_tested_level(200, 50, 2), 256);
}

static struct kunit_case l99ldlh32_protocol_cases[] = {
	KUNIT_CASE(requests_have_an_operation_a_register_and_a_word),
	KUNIT_CASE(the_fixed_frames_are_the_datasheets),
	KUNIT_CASE(two_writes_are_padded_with_a_repeat),
	KUNIT_CASE(a_chain_entry_has_nine_bits_of_responder),
	KUNIT_CASE(every_responder_of_128_chips_has_its_own_place),
	KUNIT_CASE(a_broadcast_has_the_highest_channel_first),
	KUNIT_CASE(a_reply_must_fit_its_request),
	KUNIT_CASE(a_status_byte_that_contradicts_itself_is_refused),
	KUNIT_CASE(currents_round_down),
	KUNIT_CASE(sensors_meet_the_datasheets_points),
	KUNIT_CASE(the_shortest_watchdog_has_the_highest_code),
	KUNIT_CASE(a_tested_pulse_outlasts_the_blanking_time),
	{ }
};

static struct kunit_suite l99ldlh32_protocol_suite = {
	.name = "l99ldlh32-protocol",
	.test_cases = l99ldlh32_protocol_cases,
};

kunit_test_suite(l99ldlh32_protocol_suite);

MODULE_DESCRIPTION("KUnit tests of the L99LDLH32's protocol");
MODULE_LICENSE("GPL");
