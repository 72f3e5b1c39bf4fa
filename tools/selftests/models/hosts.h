/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The smallest host for each chip, for probes.c. It is written from the datasheets
 * and shares nothing with the drivers or the models. All numbers here are in hex.
 */
#ifndef SELFTEST_MODELS_HOSTS_H
#define SELFTEST_MODELS_HOSTS_H

#include <fcntl.h>
#include <linux/can.h>
#include <linux/can/raw.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "lib/bench.h"

#define MAX_NUMBERS	40
#define CRC16_BYTES	2
#define CAN_WAIT_MS	4

/* What follows the verb of a step */
struct numbers {
	unsigned int count;
	unsigned int at[MAX_NUMBERS];
};

struct packet_bytes {
	unsigned int length;
	uint8_t data[2 * MAX_NUMBERS];
};

static int port;
/* The address that packets go to */
static unsigned int target;

static const char *hex_bytes(const uint8_t *data, int length)
{
	char line[3 * CANFD_MAX_DLEN + 1];

	if (length <= 0)
		return "none";
	for (int i = 0; i < length; i++)
		snprintf(line + 3 * i, 4, " %02x", data[i]);
	return text("%s", line + 1);
}

static void add_byte(struct packet_bytes *packet, unsigned int byte)
{
	packet->data[packet->length++] = byte;
}

static void add_numbers(struct packet_bytes *packet, const struct numbers *n, unsigned int first)
{
	for (unsigned int i = first; i < n->count; i++)
		add_byte(packet, n->at[i]);
}

/* CRC-16/ARC */
static void add_crc16(struct packet_bytes *packet)
{
	uint16_t crc = 0;

	for (unsigned int i = 0; i < 8 * packet->length; i++)
		crc = crc >> 1 ^ ((crc ^ packet->data[i / 8] >> i % 8) & 1 ? 0xa001 : 0);
	add_byte(packet, crc & 0xff);
	add_byte(packet, crc >> 8);
}

/* The two parity bits of LIN, which the SA33756 and the iND83080 have borrowed */
static uint8_t with_parity(uint8_t byte)
{
	return byte | __builtin_parity(byte & 0x17) << 6 | !__builtin_parity(byte & 0x3a) << 7;
}

static void tty_set(speed_t speed, tcflag_t format)
{
	struct termios termios = { .c_cflag = CS8 | CREAD | CLOCAL | format };

	cfsetspeed(&termios, speed);
	if (tcsetattr(port, TCSANOW, &termios))
		fail("cannot set the port up: %m");
}

static void tty_open(const char *name)
{
	port = open_in("/dev", name, O_RDWR | O_NOCTTY);
	tty_set(B1000000, 0);
}

static void tty_break(unsigned int us)
{
	ioctl(port, TIOCSBRK);
	sleep_until(now() + us * US);
	ioctl(port, TIOCCBRK);
	sleep_until(now() + 5 * US);
}

/* Sends a packet, and returns what has come back after a millisecond. */
static struct packet_bytes tty_ask(const struct packet_bytes *packet)
{
	struct packet_bytes reply;
	ssize_t length;

	if (write(port, packet->data, packet->length) != (ssize_t)packet->length)
		fail("cannot send: %m");
	sleep_ms(1);
	length = read(port, reply.data, CANFD_MAX_DLEN);
	reply.length = length < 0 ? 0 : length;
	return reply;
}

static const char *tty_raw(const struct numbers *n)
{
	struct packet_bytes packet = {}, reply;

	add_numbers(&packet, n, 0);
	reply = tty_ask(&packet);
	return hex_bytes(reply.data, reply.length);
}

static const char *tty_ask_with_crc16(struct packet_bytes *packet)
{
	struct packet_bytes reply;

	add_crc16(packet);
	reply = tty_ask(packet);
	return hex_bytes(reply.data, (int)reply.length - CRC16_BYTES);
}

/* "write REGISTER BYTE...", "read REGISTER COUNT", "mtp ADDRESS COUNT"; target 1f is all. */
static const char *sa33756_step(const char *verb, const struct numbers *n)
{
	bool writes = !strcmp(verb, "write");
	struct packet_bytes packet = {};

	if (!strcmp(verb, "raw"))
		return tty_raw(n);

	add_byte(&packet, with_parity(strcmp(verb, "mtp") ? 0x20 | target : target));
	add_byte(&packet, with_parity(writes ? 0x20 | (n->count - 2) : n->at[1] - 1));
	add_byte(&packet, n->at[0]);
	if (writes)
		add_numbers(&packet, n, 1);
	return tty_ask_with_crc16(&packet);
}

/* "write REGISTER BYTE..." or "read REGISTER COUNT", of up to four bytes */
static const char *ind83080_step(const char *verb, const struct numbers *n)
{
	bool writes = !strcmp(verb, "write");
	struct packet_bytes packet = {};

	tty_break(30);
	if (write(port, "\x55", 1) != 1)
		fail("cannot send: %m");
	if (!strcmp(verb, "raw"))
		return tty_raw(n);

	add_byte(&packet, with_parity(writes ? (n->count - 2) << 3 | 2 : (n->at[1] - 1) << 3 | 3));
	add_byte(&packet, target << 3 | n->at[0] >> 8);
	add_byte(&packet, n->at[0] & 0xff);
	if (writes)
		add_numbers(&packet, n, 1);
	return tty_ask_with_crc16(&packet);
}

static void max25608_open(const char *name)
{
	tty_open(name);
	tty_set(B921600, PARENB | CSTOPB);
}

/* "write REGISTER VALUE" or "read REGISTER" */
static const char *max25608_step(const char *verb, const struct numbers *n)
{
	struct packet_bytes packet = {}, reply;
	bool writes = !strcmp(verb, "write");
	unsigned int crc = 0;

	if (!strcmp(verb, "raw"))
		return tty_raw(n);

	add_byte(&packet, 0x79);
	add_byte(&packet, target << 1 | !writes);
	add_byte(&packet, n->at[0]);
	if (writes)
		add_byte(&packet, n->at[1] & 0xff);
	add_byte(&packet, writes ? n->at[1] >> 8 : 0);

	for (unsigned int i = 8; i < 8 * packet.length - 3; i++)
		crc = (crc << 1 & 7) ^ ((crc >> 2 ^ packet.data[i / 8] >> i % 8) & 1 ? 3 : 0);
	packet.data[packet.length - 1] |= crc << 5;

	reply = tty_ask(&packet);
	if (reply.length != 3)
		return hex_bytes(reply.data, reply.length);
	return text("%x", (reply.data[2] & 0x1f) << 8 | reply.data[1]);
}

static void can_open(const char *name)
{
	struct sockaddr_can address = { .can_family = AF_CAN, .can_ifindex = if_nametoindex(name) };
	const int on = 1;

	port = socket(PF_CAN, SOCK_RAW, CAN_RAW);
	if (port < 0 || setsockopt(port, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
	    setsockopt(port, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, &on, sizeof(on)) ||
	    bind(port, (struct sockaddr *)&address, sizeof(address)))
		fail("cannot open %s: %m", name);
}

/* "send ID BYTE..." gives the reply, "none", or "unacknowledged". */
static const char *l99ldlh32_step(const char *verb, const struct numbers *n)
{
	struct canfd_frame frame = { .can_id = n->at[0], .len = n->count - 1 };
	const char *result = "unacknowledged";

	for (unsigned int i = 1; i < n->count; i++)
		frame.data[i - 1] = n->at[i];
	if (write(port, &frame, sizeof(frame)) != sizeof(frame))
		fail("cannot send: %m");

	sleep_ms(CAN_WAIT_MS);
	while (recv(port, &frame, sizeof(frame), MSG_DONTWAIT) > 0)
		result = frame.can_id == n->at[0] ? "none" : hex_bytes(frame.data, frame.len);
	return result;
}

static void i2c_open(const char *name)
{
	if (!exists("/dev", name) && shell("modprobe i2c-dev"))
		fail("there is no i2c-dev");
	port = open_in("/dev", name, O_RDWR);
}

static bool i2c_transfer(struct i2c_msg *messages, unsigned int count)
{
	return ioctl(port, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, count }) >= 0;
}

/* @pairs are a register and its word, each in a message of the same transfer. */
static bool aw9120_write(const unsigned int *pairs, unsigned int count)
{
	struct i2c_msg messages[MAX_NUMBERS / 2];
	uint8_t data[MAX_NUMBERS / 2][3];

	for (unsigned int i = 0; i < count; i++, pairs += 2) {
		memcpy(data[i], (uint8_t[]){ pairs[0], pairs[1] >> 8, pairs[1] & 0xff }, 3);
		messages[i] = (struct i2c_msg){ .addr = target, .len = 3, .buf = data[i] };
	}
	return i2c_transfer(messages, count);
}

/* "write REGISTER WORD [REGISTER WORD]...", "read REGISTER", or "run INSTRUCTION..." */
static const char *aw9120_step(const char *verb, const struct numbers *n)
{
	uint8_t data[2] = { n->at[0] };
	struct i2c_msg read[] = {
		{ .addr = target, .len = 1, .buf = data },
		{ .addr = target, .flags = I2C_M_RD, .len = 2, .buf = data },
	};

	if (!strcmp(verb, "write"))
		return aw9120_write(n->at, n->count / 2) ? "done" : "none";
	if (!strcmp(verb, "read"))
		return i2c_transfer(read, 2) ? text("%x", data[0] << 8 | data[1]) : "none";

	for (unsigned int i = 0; i < n->count; i++)
		aw9120_write((unsigned int[]){ 0x7f, n->at[i] }, 1);
	aw9120_write((unsigned int[]){ 0x54, 2, 0x53, 1 }, 2);
	sleep_ms(2);
	return "done";
}

static const struct host {
	const char *model;
	unsigned int address;
	/* The verbs that @step understands */
	const char *verbs;
	void (*open)(const char *name);
	const char *(*step)(const char *verb, const struct numbers *n);
} hosts[] = {
	{ "sa33756", 0, "read write mtp raw", tty_open, sa33756_step },
	{ "ind83080", 0, "read write raw", tty_open, ind83080_step },
	{ "max25608", 0, "read write raw", max25608_open, max25608_step },
	{ "l99ldlh32", 4, "send", can_open, l99ldlh32_step },
	{ "aw9120", 0x2c, "read write run", i2c_open, aw9120_step },
};

#endif
