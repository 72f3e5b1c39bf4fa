/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the CAN link share. */
#ifndef SELFTEST_L99LDLH32_CAN_H
#define SELFTEST_L99LDLH32_CAN_H

#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/socket.h>

#include "lib/fixture.h"

#define OFFLINE_MS	500
#define BACK_MS		1000
#define ADVICE		"ip link set can0 down; ip link set can0 up type can bitrate 1000000 " \
			"dbitrate 1000000 fd on"

static inline void run(const char *command)
{
	if (shell("%s", command))
		fail("'%s' failed", command);
}

/* Runs the command at the end of the last message that has @part. */
static inline void follow_advice(const char *part)
{
	run(text("dmesg | sed -n 's/.*%s.*run: //p' | tail -n 1 | grep . | sh -e", part));
}

static inline bool is_back(struct lamp *lamp, const struct frame *frame)
{
	return lamp_becomes(lamp, "online", BACK_MS) && pins_show(lamp, frame, SETTLE_MS);
}

static inline int open_can(void)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex("can0") };
	int fd = socket(AF_CAN, SOCK_RAW, CAN_RAW), on = 1;

	if (setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		fail("cannot open can0");
	return fd;
}

static inline long long watchdog_trips(struct lamp *lamp)
{
	long long trips = 0;

	for_each_chip(chip, lamp)
		trips += model_number(chip, "watchdog_trips");
	return trips;
}

/* The bench excuses such breaches after it has disturbed the wire, so this reads the log. */
static inline bool replies_were_respected(const struct lamp *lamp)
{
	struct packet packet, last = { .from_host = true };

	for (FILE *log = wire_open(lamp); wire_next(log, &packet); last = packet) {
		if (packet.start < last.end)
			return note("%03x and %03x overlap", last.id, packet.id);
		if (!last.from_host && packet.id != 0x555 && packet.id != last.id - 0x200)
			return note("%03x follows %03x with no sync frame", packet.id, last.id);
	}
	return true;
}

#endif
