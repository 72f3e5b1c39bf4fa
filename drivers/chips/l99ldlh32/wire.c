// SPDX-License-Identifier: GPL-2.0
/*
 * Requests, replies and broadcasts, with the sync frames that go between them.
 *
 * The frames have a CRC, so a reply proves that its request arrived as it was
 * sent. Every request can be repeated without harm.
 */
#include <linux/swab.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

/* After a reply, the other chips need a frame that they can afford to miss (section 6.5.5). */
int l99ldlh32_sync(struct ledbus *bus)
{
	struct l99ldlh32_bus *wire = bus->priv;
	int error;

	if (!wire->sync_due)
		return 0;

	error = ledbus_can_send(bus, l99ldlh32_sync_frame.id, NULL, 0);
	wire->sync_due = error;
	wire->speaker = NULL;
	return error;
}

/*
 * Ends a series of requests, and returns its @error. The sync frame is sent now, while
 * a chip is sure to be awake to acknowledge it, and so that it delays no later level.
 */
int l99ldlh32_finish(struct ledbus_chip *chip, int error)
{
	/* If nobody acknowledges, it would only block the controller again. */
	if (error != -ECOMM)
		l99ldlh32_sync(chip->bus);
	return error;
}

int l99ldlh32_broadcast(struct ledbus *bus, const struct l99ldlh32_frame *frame)
{
	int error = l99ldlh32_sync(bus);

	if (error)
		return error;
	return ledbus_can_send(bus, frame->id, frame->data, frame->len);
}

/* Returns the length of the reply, whose first @len bytes are in @data. */
int l99ldlh32_transfer(struct ledbus_chip *chip, const struct l99ldlh32_frame *request, u8 *data,
		       size_t len)
{
	const struct ledbus_can_request transfer = {
		.id = request->id,
		.data = request->data,
		.len = request->len,
		.reply_id = L99LDLH32_ID_REPLY | chip->address,
		.reply = data,
		.reply_len = len,
	};
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	if (l99->may_sleep)
		return -EIO;

	error = wire->speaker == chip ? 0 : l99ldlh32_sync(chip->bus);
	if (error) {
		chip->answering = false;
		return error;
	}

	/* The other chips may hear a reply that we miss. */
	wire->sync_due = true;
	wire->speaker = chip;
	return ledbus_can_transfer(chip, &transfer);
}

/* A status byte shows RSTB only once, so every one passes through here. */
static int l99ldlh32_ask_once(struct ledbus_chip *chip, const struct l99ldlh32_frame *request,
			      struct l99ldlh32_reply *reply)
{
	struct l99ldlh32 *l99 = chip->priv;
	u8 data[L99LDLH32_BURST_LEN];
	int len;

	len = l99ldlh32_transfer(chip, request, data, l99ldlh32_reply_len(request));
	if (len < 0)
		return len;

	if (l99ldlh32_decode_reply(request, data, len, reply)) {
		ledbus_count(chip->bus, LEDBUS_CHECKSUM_ERRORS);
		return -EBADMSG;
	}

	if (reply->has_status) {
		l99->status = reply->status;
		l99->status_at = ktime_get();
		l99->was_reset |= !!(reply->status & L99LDLH32_RSTB);
	}
	return 0;
}

static int l99ldlh32_ask(struct ledbus_chip *chip, const struct l99ldlh32_frame *request,
			 struct l99ldlh32_reply *reply)
{
	unsigned int tries = chip->answering ? L99LDLH32_TRIES : 1;

	for (;;) {
		int error;

		ledbus_serve_watchdogs(chip->bus);
		error = l99ldlh32_ask_once(chip, request, reply);
		if ((error != -ETIMEDOUT && error != -EBADMSG) || !--tries)
			return error;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}
}

static int l99ldlh32_access(struct ledbus_chip *chip, enum l99ldlh32_op op, u8 reg, u32 value,
			    struct l99ldlh32_reply *reply)
{
	struct l99ldlh32_frame request;

	l99ldlh32_encode_access(&request, chip->address, op, reg, value);
	return l99ldlh32_ask(chip, &request, reply);
}

/* Renews &l99ldlh32.status. */
int l99ldlh32_read_status(struct ledbus_chip *chip)
{
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;

	l99ldlh32_encode_status(&request, chip->address);
	return l99ldlh32_ask(chip, &request, &reply);
}

/* Of a burst, only the first register is used: its length is in doubt (assumption "burst"). */
int l99ldlh32_read(struct ledbus_chip *chip, u8 reg, u32 *value)
{
	const struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32_reply reply;
	int error = l99ldlh32_access(chip, L99LDLH32_READ, reg, 0, &reply);

	if (error)
		return error;

	*value = !reply.has_status && wire->burst_swapped ? swab32(reply.words[0]) : reply.words[0];
	return 0;
}

/* Checks assumption "burst-order". Light does not depend on bursts, so errors are ignored. */
void l99ldlh32_learn_burst_order(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32_reply burst;
	u32 single;
	u8 reg;

	if (wire->burst_order_known ||
	    l99ldlh32_access(chip, L99LDLH32_READ, L99LDLH32_STATUS_1, 0, &burst))
		return;

	for (reg = L99LDLH32_STATUS_2; reg <= L99LDLH32_STATUS_3; reg++) {
		u32 word = burst.words[reg - L99LDLH32_STATUS_1];

		if (word == swab32(word) || l99ldlh32_read(chip, reg, &single))
			continue;

		wire->burst_swapped = single == swab32(word);
		wire->burst_order_known = wire->burst_swapped || single == word;
		if (wire->burst_order_known)
			return;
	}
}

int l99ldlh32_clear(struct ledbus_chip *chip, u8 reg, u32 bits)
{
	struct l99ldlh32_reply reply;

	return l99ldlh32_access(chip, L99LDLH32_READ_CLEAR, reg, bits, &reply);
}

int l99ldlh32_write(struct ledbus_chip *chip, u8 reg, u32 value)
{
	struct l99ldlh32_reply reply;

	return l99ldlh32_access(chip, L99LDLH32_WRITE, reg, value, &reply);
}

/* With no retry, and with no feeds before it */
int l99ldlh32_write_once(struct ledbus_chip *chip, u8 reg, u32 value)
{
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;

	l99ldlh32_encode_access(&request, chip->address, L99LDLH32_WRITE, reg, value);
	return l99ldlh32_ask_once(chip, &request, &reply);
}

int l99ldlh32_write_many(struct ledbus_chip *chip, const struct l99ldlh32_write *writes,
			 unsigned int count)
{
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;
	unsigned int i;
	int error = 0;

	for (i = 0; i < count && !error; i += L99LDLH32_MAX_WRITES) {
		l99ldlh32_encode_writes(&request, chip->address, writes + i,
					min_t(unsigned int, count - i, L99LDLH32_MAX_WRITES));
		error = l99ldlh32_ask(chip, &request, &reply);
	}
	return error;
}
