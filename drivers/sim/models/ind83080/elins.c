// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: ELINS, its serial protocol (5.18) */

#include "chip.h"

#define SYNC_FIELD		0x55
#define ACK_FIELD		0x60

#define CMD_PARITY		GENMASK(7, 6)
#define CMD_P0_COVERS		0x17
#define CMD_P1_COVERS		0x3a
#define CMD_DATA_LENGTH		GENMASK(5, 3)
#define CMD_CODE		GENMASK(2, 0)
#define   CODE_WRITE		2
#define   CODE_READ		3
#define   CODE_BROADCAST	4

#define DEVID			GENMASK(7, 3)
#define REGADDR_HIGH		GENMASK(2, 0)

/* In half bit times */
#define MIN_BREAK		19
#define MIN_DELIMITER		2
#define RX_TIMEOUT		400

/* Calibration makes up for the oscillator's error, which is 5% at most (5.4.1). */
#define RATE_TOLERANCE		20
/* The bench rounds the times of edges. */
#define ROUNDING_NS		2

static unsigned int data_length(u8 cmd)
{
	static const u8 lengths[] = { 1, 2, 3, 4, 12, 16, 25, 32 };

	return lengths[FIELD_GET(CMD_DATA_LENGTH, cmd)];
}

u32 sim_ind83080_elins_baud(const struct ind83080 *ind)
{
	return 1000000 >> min_t(u32, FIELD_GET(PRESCAL, ind->reg[ELINS_CTRL]), 5);
}

static u32 half_bits_ns(const struct ind83080 *ind, unsigned int half_bits)
{
	return half_bits * ((u32)NSEC_PER_SEC / 2 / sim_ind83080_elins_baud(ind));
}

static bool rate_matches(const struct ind83080 *ind, const struct sim_uart_char *c)
{
	u32 baud = sim_ind83080_elins_baud(ind);

	return max(baud, c->format.baud) - min(baud, c->format.baud) <= baud / RATE_TOLERANCE;
}

/* The baud rate outlasts this reset (5.18). */
void sim_ind83080_elins_reset(struct ind83080 *ind)
{
	u32 prescal = ind->reg[ELINS_CTRL] & PRESCAL;

	sim_ind83080_defaults(ind, ELINS_CTRL, ELINS_ID);
	ind->reg[ELINS_CTRL] |= prescal;
	ind->elins.rx = IND_RX_IDLE;
	ind->elins.reply_end = 0;
	ind->elins.detuned = false;
	sim_cancel_replies(ind->chip);
}

/* Ignores everything up to the next break. */
static void drop_frame(struct ind83080 *ind, u32 errors)
{
	ind->reg[ELINS_ERROR] |= errors;
	ind->elins.rx = IND_RX_LOST;
}

static void reply(struct ind83080 *ind, const u8 *data, unsigned int len)
{
	u32 wait_ns = half_bits_ns(ind, 2 * FIELD_GET(TWCMIN, ind->reg[ELINS_CTRL]) + 1);

	ind->elins.reply_end = sim_uart_reply(ind->chip, wait_ns, &ind->elins.format, data, len);
}

static void answer_read(struct ind83080 *ind, unsigned int address, unsigned int len)
{
	u8 data[IND_MAX_DATA + IND_CRC_LEN];

	if (ind_plays(ind, IND_ALT_UNLISTED) && !sim_ind83080_all_listed(address, len))
		return;

	sim_ind83080_read(ind, address, data, len);
	sim_crc16_end_reply(&ind->elins.crc, ind->chip, ind->elins.frame, IND_HEADER_LEN,
			    data, len);
	reply(ind, data, len + IND_CRC_LEN);
}

static void end_frame(struct ind83080 *ind)
{
	struct ind_elins *elins = &ind->elins;
	const u8 *frame = elins->frame;
	unsigned int address = FIELD_GET(REGADDR_HIGH, frame[1]) << 8 | frame[2];
	unsigned int code = FIELD_GET(CMD_CODE, frame[0]), len = data_length(frame[0]);
	bool for_us = code == CODE_BROADCAST || FIELD_GET(DEVID, frame[1]) == ind->id;
	u8 ack = ACK_FIELD | ind->id;

	if (!sim_crc16_check(&elins->crc, ind->chip, frame, elins->len)) {
		if (for_us)
			sim_line_violation(ind->chip, "wrong CRC in %*ph", (int)elins->len, frame);
		drop_frame(ind, ERROR_CHK);
		return;
	}

	elins->rx = IND_RX_IDLE;
	sim_ind83080_feed_watchdog(ind);
	if (!for_us)
		return;

	if (code == CODE_READ) {
		answer_read(ind, address, len);
		return;
	}

	sim_ind83080_write(ind, address, frame + IND_HEADER_LEN, len, code == CODE_BROADCAST);
	if (code == CODE_WRITE && (ind->reg[ELINS_CTRL] & ACKENA))
		reply(ind, &ack, 1);
}

static void take_command(struct ind83080 *ind, u8 cmd)
{
	unsigned int p0 = hweight8(cmd & CMD_P0_COVERS) & 1;
	unsigned int p1 = ~hweight8(cmd & CMD_P1_COVERS) & 1;
	unsigned int code = FIELD_GET(CMD_CODE, cmd);

	if (FIELD_GET(CMD_PARITY, cmd) != (p1 << 1 | p0)) {
		sim_line_violation(ind->chip, "CMD field 0x%02x has the wrong parity", cmd);
		drop_frame(ind, ERROR_PARITY);
	} else if (code < CODE_WRITE || code > CODE_BROADCAST) {
		sim_line_violation(ind->chip, "CMD field 0x%02x has an invalid code", cmd);
		drop_frame(ind, 0);
	} else {
		ind->elins.want = IND_HEADER_LEN + IND_CRC_LEN +
				  (code == CODE_READ ? 0 : data_length(cmd));
	}
}

static void take_field(struct ind83080 *ind, const struct sim_uart_char *c)
{
	struct ind_elins *elins = &ind->elins;
	u8 byte;

	if (sim_uart_sample(c, &elins->format, &byte)) {
		sim_line_violation(ind->chip, "a byte field has no stop bit; ELINS is 8N1");
		drop_frame(ind, ERROR_BITERR);
		return;
	}

	elins->frame[elins->len++] = byte;
	if (elins->len == 1)
		take_command(ind, byte);
	if (elins->rx != IND_RX_FRAME)
		return;

	if (elins->len == elins->want)
		end_frame(ind);
	else if (c->format.baud == elins->format.baud && c->format.data_bits == 8 &&
		 c->format.parity == SIM_PARITY_NONE)
		sim_uart_skip(ind->chip, elins->want - elins->len - 1);
}

static void take_sync(struct ind83080 *ind, const struct sim_uart_char *c)
{
	struct ind_elins *elins = &ind->elins;
	u8 byte;

	elins->format = (struct sim_uart_format){ c->format.baud, 8, SIM_PARITY_NONE, 1 };

	if (c->start + ROUNDING_NS < elins->break_end + half_bits_ns(ind, MIN_DELIMITER)) {
		sim_line_violation(ind->chip, "the break delimiter is shorter than a bit");
		drop_frame(ind, ERROR_SBITERR);
	} else if (sim_uart_sample(c, &elins->format, &byte) || byte != SYNC_FIELD) {
		sim_line_violation(ind->chip, "the sync field is not 0x55 in 8N1");
		drop_frame(ind, ERROR_BITERR);
	} else if (elins->detuned) {
		elins->detuned = false;
		drop_frame(ind, ERROR_BITERR);
	} else {
		elins->rx = IND_RX_FRAME;
		elins->len = 0;
	}
}

/* How long the line stayed low, if it did so throughout: a zero byte can be a break. */
static u64 dominant_ns(const struct sim_uart_char *c)
{
	unsigned int bits = 1 + c->format.data_bits + (c->format.parity == SIM_PARITY_EVEN);

	if (c->is_break)
		return c->end - c->start;

	return c->data ? 0 : bits * ((u32)NSEC_PER_SEC / c->format.baud);
}

static u32 incomplete_frame_error(const struct ind_elins *elins)
{
	return elins->len > IND_HEADER_LEN ? ERROR_FRAMEERR : 0;
}

static void take_break(struct ind83080 *ind, u64 end, bool long_enough)
{
	struct ind_elins *elins = &ind->elins;

	if (elins->rx == IND_RX_FRAME) {
		sim_line_violation(ind->chip, "a break cuts a frame off after %u bytes",
				   elins->len);
		drop_frame(ind, incomplete_frame_error(elins));
	}

	elins->rx = long_enough ? IND_RX_SYNC : IND_RX_SHORT_BREAK;
	elins->break_end = end;
}

static void take_byte(struct ind83080 *ind, const struct sim_uart_char *c)
{
	/* No breach: a host has to try several rates to find a chip that was reset. */
	if (!rate_matches(ind, c)) {
		if (ind->elins.rx == IND_RX_SYNC && ind_plays(ind, IND_ALT_OTHER_RATES))
			ind->elins.detuned = true;
		drop_frame(ind, ERROR_BITERR);
		return;
	}

	switch (ind->elins.rx) {
	case IND_RX_IDLE:
		sim_line_violation(ind->chip, "byte 0x%02x has no break before it", c->data);
		drop_frame(ind, 0);
		break;
	case IND_RX_SHORT_BREAK:
		sim_line_violation(ind->chip, "the break is shorter than 9.5 bits");
		drop_frame(ind, 0);
		break;
	case IND_RX_SYNC:
		take_sync(ind, c);
		break;
	case IND_RX_FRAME:
		take_field(ind, c);
		break;
	case IND_RX_LOST:
		break;
	}
}

void sim_ind83080_elins_rx(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct ind83080 *ind = chip->priv;
	struct ind_elins *elins = &ind->elins;
	bool long_enough;
	u64 low_ns;

	if (!ind->running || (c->from_chip && elins->rx != IND_RX_IDLE)) {
		drop_frame(ind, 0);
		return;
	}
	if (c->from_chip)
		return;

	if (c->start < elins->reply_end) {
		/* On a shared line this is a collision, which the bench records. */
		if (elins->rx != IND_RX_LOST && !sim_uart_shared(chip))
			sim_line_violation(chip, "the host sends before the reply has ended");
		drop_frame(ind, 0);
		return;
	}

	if (elins->rx == IND_RX_FRAME) {
		if (c->skipped)
			memcpy(elins->frame + elins->len, c->skipped_data, c->skipped);
		elins->len += c->skipped;

		/* Only a later frame can read ERROR, so the timeout needs no timer. */
		if (c->idle > half_bits_ns(ind, RX_TIMEOUT)) {
			if (!sim_cut_short(chip, c))
				sim_line_violation(chip,
						   "a frame stops for over 200 bits after %u bytes",
						   elins->len);
			drop_frame(ind, ERROR_TIMEOUT | incomplete_frame_error(elins));
		}
	}

	low_ns = dominant_ns(c);
	long_enough = low_ns + ROUNDING_NS >= half_bits_ns(ind, MIN_BREAK);
	if (c->is_break || long_enough)
		take_break(ind, c->start + low_ns, long_enough);
	else
		take_byte(ind, c);
}
