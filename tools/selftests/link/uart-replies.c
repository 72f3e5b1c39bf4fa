// SPDX-License-Identifier: GPL-2.0
/*
 * Neither levels nor foreign bytes can pass for an echo, a break or a reply.
 *
 * boards: sa33756-2 ind83080-2 max25608-2 max25608b-2
 */
#include "lib/fixture.h"

#define SA33756_REQUEST_LEN	5
#define SA33756_BANK_LEN	20
#define SA33756_STATUS1		0x59

FIXTURE(wire) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_SETUP(wire)
{
	lamp_begin_case(LAMP, NULL);
}

FIXTURE_TEARDOWN_PARENT(wire)
{
	if (!lamp_can(LAMP, "half-duplex"))
		inject_wire(LAMP, "echo off");
	EXPECT_TRUE(lamp_end_case(LAMP));
}

/* Only the SA33756 sends its levels as bytes that can take any value. */
static void needs_sa33756(struct __test_metadata *_metadata, const struct lamp *lamp)
{
	if (strcmp(lamp->type, "sa33756"))
		SKIP(_exit(KSFT_SKIP), "its levels cannot spell a request");
}

/* The levels for which an SA33756's registers hold these bytes */
static void spell(uint16_t *levels, const uint8_t *bank)
{
	for (size_t channel = 0; channel < 16; channel++) {
		const uint8_t *group = bank + channel / 4 * 5;

		levels[channel] = group[channel % 4] << 2 | (group[4] >> (channel % 4 * 2) & 3);
	}
}

/* Copies the first request for a register that the wire's log shows. */
static void find_request(const struct lamp *lamp, uint8_t reg, uint8_t *request)
{
	FILE *log = wire_open(lamp);
	struct packet packet;

	while (wire_next(log, &packet)) {
		if (packet.from_host && packet.length == SA33756_REQUEST_LEN &&
		    packet.data[2] == reg) {
			memcpy(request, packet.data, SA33756_REQUEST_LEN);
			fclose(log);
			return;
		}
	}
	fail("no request for register %#x was sent", reg);
}

static bool no_errors(const struct lamp *lamp)
{
	return within("checksum errors", lamp_statistic(lamp, "checksum_errors"), 0, 0) &&
	       within("timeouts", lamp_statistic(lamp, "timeouts"), 0, 0);
}

/* At a start, the driver reads 25 registers from 0x19, among which are these levels. */
TEST_F(wire, a_reply_may_hold_the_bytes_of_its_request)
{
	static const uint16_t levels[] = { 128, 864, 100, 616 };

	needs_sa33756(_metadata, LAMP);
	memcpy(self->frame.level, levels, sizeof(levels));
	lamp_show(LAMP, &self->frame);
	put(LAMP->chips[0].dir, "restart", "1");
	sleep_ms(100);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
	ASSERT_TRUE(no_errors(LAMP));
}

TEST_F(wire, a_reply_may_begin_with_its_request)
{
	uint8_t bank[SA33756_BANK_LEN] = {};

	needs_sa33756(_metadata, LAMP);
	lamp_light(LAMP, &self->frame);
	find_request(LAMP, 0x1c, bank);

	frame_fill(LAMP, &self->frame, 0);
	for_each_chip(chip, LAMP)
		spell(self->frame.level + chip->first, bank);
	lamp_show(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_TRUE(no_errors(LAMP));
}

/* The zeros after the request would be a status with a good CRC. */
TEST_F(wire, the_echo_of_levels_is_not_that_of_a_request)
{
	uint8_t bank[SA33756_BANK_LEN] = {};
	long long errors;

	needs_sa33756(_metadata, LAMP);
	sleep_ms(100);
	find_request(LAMP, SA33756_STATUS1, bank + 1);
	inject_wire(LAMP, "echo on");
	lamp_light(LAMP, &self->frame);
	errors = lamp_statistic(LAMP, "checksum_errors");

	for (int64_t end = now() + 250 * MS; now() < end;) {
		/* The first and the last channel change, so each packet has all 16. */
		bank[0]++;
		bank[18]++;
		for_each_chip(chip, LAMP)
			spell(self->frame.level + chip->first, bank);
		frame_write(LAMP, &self->frame);
	}
	ASSERT_EQ(errors, lamp_statistic(LAMP, "checksum_errors"));
}

/* Zeros have a CRC of zero, and c3 is the MAX25608's ACK. */
TEST_F(wire, a_flood_of_one_byte_does_not_answer_for_a_dead_chip)
{
	const char *byte = strncmp(LAMP->type, "max25608", 8) ? "00" : "c3";

	frame_fill(LAMP, &self->frame, 0);
	lamp_show(LAMP, &self->frame);
	inject_all(LAMP, "power off");
	inject_wire(LAMP, "flood 2000 %s", byte);
	ASSERT_TRUE(lamp_becomes(LAMP, "offline", 1500));

	/* Such faults could only have been read from the flood. */
	for_each_chip(chip, LAMP) {
		ASSERT_FALSE(has_word(get(chip->dir, "faults_latched"), "reset"));
		ASSERT_FALSE(has_word(get(chip->dir, "faults_latched"), "watchdog"));
	}
}

/* On a shared wire the chips hear it too, and a MAX25608B needs 35 ms of silence after each. */
TEST_F(wire, another_sender_on_the_wire_does_not_stop_the_frames)
{
	unsigned int usual;

	if (lamp_can(LAMP, "echo"))
		inject_wire(LAMP, "echo on");
	lamp_light(LAMP, &self->frame);
	usual = lamp_play(LAMP, &self->frame, 100);

	inject_wire(LAMP, "foreign 150 55 aa 00 c3 79 01");
	ASSERT_TRUE(within("frames", lamp_play(LAMP, &self->frame, 600), usual * 2, usual * 7));
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 1000));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
}

TEST_HARNESS_MAIN
