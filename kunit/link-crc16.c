// SPDX-License-Identifier: GPL-2.0
/*
 * The settable CRC-16. The check values are the CRC catalogue's, for "123456789".
 */
#include <kunit/test.h>
#include <linux/module.h>

#include "link/crc16.h"

static const struct {
	const char *name;
	struct ledbus_crc16 crc;
	u16 check;
} catalogue[] = {
	{ "ARC", LEDBUS_CRC16_ARC, 0xbb3d },
	{ "MODBUS", { 0x8005, 0xffff, 1 }, 0x4b37 },
	{ "USB", { 0x8005, 0xffff, 1, 0xffff }, 0xb4c8 },
	{ "UMTS", { 0x8005, 0, 0 }, 0xfee8 },
	{ "KERMIT", { 0x1021, 0, 1 }, 0x2189 },
	{ "IBM-3740", { 0x1021, 0xffff, 0 }, 0x29b1 },
	{ "SPI-FUJITSU", { 0x1021, 0x1d0f, 0 }, 0xe5cc },
	{ "DNP", { 0x3d65, 0, 1, 0xffff }, 0xea82 },
	/* The catalogue's init is 0xc6c6. */
	{ "ISO-IEC-14443-3-A", { 0x1021, 0x6363, 1 }, 0xbf05 },
};

static void common_crcs_give_their_check_values_in_either_byte_order(struct kunit *test)
{
	u8 data[11] = "123456789";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(catalogue); i++) {
		struct ledbus_crc16 crc = catalogue[i].crc;

		KUNIT_EXPECT_EQ(test, ledbus_crc16_append(&crc, data, 9), sizeof(data));
		KUNIT_EXPECT_EQ_MSG(test, data[10] << 8 | data[9], catalogue[i].check, "%s",
				    catalogue[i].name);
		KUNIT_EXPECT_TRUE(test, ledbus_crc16_reply_ok(&crc, NULL, 0, data, sizeof(data)));

		crc.high_byte_first = 1;
		KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, NULL, 0, data, sizeof(data)));
		ledbus_crc16_append(&crc, data, 9);
		KUNIT_EXPECT_EQ(test, data[9] << 8 | data[10], catalogue[i].check);
		KUNIT_EXPECT_TRUE(test, ledbus_crc16_reply_ok(&crc, NULL, 0, data, sizeof(data)));
	}
}

static void a_reply_fails_with_any_bit_changed_or_without_data(struct kunit *test)
{
	const struct ledbus_crc16 crc = LEDBUS_CRC16_ARC;
	u8 reply[] = "123456789\x3d\xbb";
	const size_t len = sizeof(reply) - 1;
	unsigned int bit;

	for (bit = 0; bit < len * 8; bit++) {
		reply[bit / 8] ^= BIT(bit % 8);
		KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, NULL, 0, reply, len));
		reply[bit / 8] ^= BIT(bit % 8);
	}
	KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, NULL, 0, "\0", 2));
}

static void a_reply_may_cover_its_request(struct kunit *test)
{
	struct ledbus_crc16 crc = LEDBUS_CRC16_ARC;

	KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, "123..", 5, "456789\x3d\xbb", 8));

	crc.reply_covers = LEDBUS_CRC16_HEADER;
	KUNIT_EXPECT_TRUE(test, ledbus_crc16_reply_ok(&crc, "123..", 5, "456789\x3d\xbb", 8));
	KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, "12345", 5, "6789\x3d\xbb", 6));

	crc.reply_covers = LEDBUS_CRC16_REQUEST;
	KUNIT_EXPECT_TRUE(test, ledbus_crc16_reply_ok(&crc, "12345", 5, "6789\x3d\xbb", 6));
	KUNIT_EXPECT_FALSE(test, ledbus_crc16_reply_ok(&crc, "123..", 5, "456789\x3d\xbb", 8));

	crc.reply_covers = LEDBUS_CRC16_UNCHECKED;
	KUNIT_EXPECT_TRUE(test, ledbus_crc16_reply_ok(&crc, "12345", 5, "6789..", 6));
}

static struct kunit_case crc16_cases[] = {
	KUNIT_CASE(common_crcs_give_their_check_values_in_either_byte_order),
	KUNIT_CASE(a_reply_fails_with_any_bit_changed_or_without_data),
	KUNIT_CASE(a_reply_may_cover_its_request),
	{}
};

static struct kunit_suite crc16_suite = {
	.name = "link-crc16",
	.test_cases = crc16_cases,
};

kunit_test_suite(crc16_suite);

MODULE_DESCRIPTION("Tests of the ledbus CRC-16");
MODULE_LICENSE("GPL");
