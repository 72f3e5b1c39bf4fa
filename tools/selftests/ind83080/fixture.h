/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the tests of the iND83080 share: the fixture "lamp", which also puts the
 * first chip's MTP back, and facts from the datasheet and the model's page.
 */
#ifndef SELFTEST_IND83080_FIXTURE_H
#define SELFTEST_IND83080_FIXTURE_H

#include <errno.h>
#include <fcntl.h>

#include "lib/fixture.h"

#define CHIP		(self->lamp.chips)

#define CHANNELS	12
#define FULL		4095
/* At the default of 488 Hz */
#define PERIOD		(2048 * US)
#define WATCHDOG_MS	1049
/* A poll and a start */
#define RECOVERY_MS	150

#define MTP_SIZE	256

FIXTURE(lamp) {
	struct lamp lamp;
	struct frame frame;
	uint8_t mtp[MTP_SIZE];
};

static inline void mtp_access(const struct chip *chip, int mode, unsigned int address,
			      uint8_t *bytes, size_t size)
{
	int fd = open_in(chip->model, "nvm", mode);

	if ((mode == O_RDONLY ? pread(fd, bytes, size, address) :
				pwrite(fd, bytes, size, address)) != size)
		fail("cannot reach the MTP of %s: %m", chip->model);
	close(fd);
}

/* As the vendor's programmer would. The chip loads it at its next hardware reset. */
static inline void mtp_program(const struct chip *chip, unsigned int address, uint8_t byte)
{
	mtp_access(chip, O_WRONLY, address, &byte, 1);
}

FIXTURE_SETUP(lamp)
{
	lamp_begin_case(LAMP, "bench");
	/* This evens out the blocks too, which it does only while the chip has power. */
	inject(CHIP, "temp 25");
	mtp_access(CHIP, O_RDONLY, 0, self->mtp, MTP_SIZE);
}

FIXTURE_TEARDOWN_PARENT(lamp)
{
	mtp_access(CHIP, O_WRONLY, 0, self->mtp, MTP_SIZE);
	EXPECT_TRUE(lamp_end_case(LAMP));
}

/* The limp-home levels of a new model, whatever the driver says of them */
static inline void frame_defwidths(const struct lamp *lamp, struct frame *frame)
{
	for (unsigned int i = 0; i < lamp->length; i++)
		frame->level[i] = 273 * (i % CHANNELS + 1);
}

/* Shows a random frame, and forgets what the pins and the wire did before. */
static inline void light_up(struct lamp *lamp, struct frame *frame)
{
	lamp_light(lamp, frame);
	history_forget(lamp);
	wire_forget(lamp);
}

/* Leaves the chips as a host finds them that takes over a second to boot. */
static inline void boot_slowly(struct lamp *lamp)
{
	lamp_unbind(lamp);
	inject_all(lamp, "brownout 2");
	sleep_ms(WATCHDOG_MS + 10);
	history_forget(lamp);
}

/* The fields of a packet in the wire's log (datasheet 5.18.3) */
enum command {
	SINGLE_WRITE = 2,
	SINGLE_READ,
	BROADCAST_WRITE,
};

#define PWMWIDTH0	0x114
#define UPDATE		0x12c

static inline enum command command_of(const struct packet *packet)
{
	return packet->from_host && packet->length >= 4 ? packet->data[1] & 7 : 0;
}

static inline unsigned int address_of(const struct packet *packet)
{
	return (packet->data[2] & 7) << 8 | packet->data[3];
}

/* The packets since wire_forget() that begin at an address from @first to below @end */
static inline unsigned int count_packets(const struct lamp *lamp, enum command command,
					 unsigned int first, unsigned int end)
{
	FILE *log = wire_open(lamp);
	unsigned int count = 0;
	struct packet packet;

	while (wire_next(log, &packet))
		count += command_of(&packet) == command && address_of(&packet) >= first &&
			 address_of(&packet) < end;
	return count;
}

#endif
