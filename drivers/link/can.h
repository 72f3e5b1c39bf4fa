/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The CAN link, as a chip driver sees it: the commander of a CAN FD bus whose
 * responders speak only when asked. Frames have 11-bit identifiers and do not
 * switch the bit rate.
 *
 * The link gives the controller only a few frames at a time. So it never fills
 * the queue, and a bus that stalls holds no backlog.
 *
 * All but the probe is for the bus's worker. An error tells that the interface
 * is not usable (-ENETDOWN), that nobody acknowledges (-ECOMM), or that there
 * was no reply (-ETIMEDOUT). After -ECOMM, the last few frames may have been dropped.
 */
#ifndef LEDBUS_CAN_H
#define LEDBUS_CAN_H

#include <linux/can.h>

#include <ledbus/ledbus.h>

/**
 * struct ledbus_can_request - a frame that has a reply
 * @id: its identifier
 * @data: its bytes
 * @len: how many; a length that CAN FD has
 * @reply_id: the reply's identifier
 * @reply: where the reply's bytes go
 * @reply_len: the most that are expected
 */
struct ledbus_can_request {
	canid_t id;
	const u8 *data;
	size_t len;
	canid_t reply_id;
	u8 *reply;
	size_t reply_len;
};

int ledbus_can_probe(struct device *dev, const struct ledbus_type *type, u32 bitrate);

int ledbus_can_check(struct ledbus *bus);
bool ledbus_can_is_heard(struct ledbus *bus);
unsigned int ledbus_can_turnaround_us(struct ledbus *bus);
int ledbus_can_rx_errors(struct ledbus *bus);

int ledbus_can_wake(struct ledbus *bus, canid_t id, const u8 *data, size_t len, canid_t probe_id);
int ledbus_can_send(struct ledbus *bus, canid_t id, const u8 *data, size_t len);
int ledbus_can_pace(struct ledbus *bus);
int ledbus_can_drain(struct ledbus *bus);
int ledbus_can_transfer(struct ledbus_chip *chip, const struct ledbus_can_request *request);

#endif
