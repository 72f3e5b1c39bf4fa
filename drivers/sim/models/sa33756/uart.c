// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: characters become packets, and packets get replies. */
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "sim/models/sa33756/sa33756.h"

#define SA_TOP_BAUD		1000000
#define SA_BAUD_PASSWORD	0x5
#define SA_BREAK_BITS		12
#define SA_PAUSE_NS		51000
/* The description of SLEEP asks for the first, that of the mode for the second. */
#define SA_WAKE_NS		600000
#define SA_WAKE_SURE_NS		1000000

/* DEVID and BYTE_NUM */
#define SA_PARITY		GENMASK(7, 6)
#define SA_VOL			BIT(5)
#define SA_BROADCAST		BIT(4)
#define SA_ID			GENMASK(3, 0)
#define SA_WR			BIT(5)
#define SA_NUM			GENMASK(4, 0)
#define SA_DEVID_ALL		0xbf

#define SA_CBYTE1_ALL		0x7f
#define SA_CBYTE2		0x7a
#define SA_CAL_PATTERN		0x55
#define SA_CAL_LEN		10
#define SA_CAL_PERCENT		6

#define SA_REPLY_ACK		0x7f
#define SA_REPLY_ERROR		0x55
#define SA_REPLY_CALIBRATED	0xa5

static unsigned int sa_baud_shift(const struct sa_state *sa)
{
	u8 baud = sa->reg[SA_BAUD];

	return FIELD_GET(SA_BAUD_PW, baud) == SA_BAUD_PASSWORD ? FIELD_GET(SA_BAUD_DIV, baud) : 0;
}

static u32 sa_untrimmed_baud(const struct sa_state *sa)
{
	return SA_TOP_BAUD / 100 * (100 + sa->clock_percent);
}

u32 sim_sa33756_baud(const struct sa_state *sa)
{
	return (sa->rx.calibrated ?: sa_untrimmed_baud(sa)) >> sa_baud_shift(sa);
}

static struct sim_uart_format sa_format(const struct sa_state *sa)
{
	return (struct sim_uart_format){
		.baud = sim_sa33756_baud(sa),
		.data_bits = 8,
		.stop_bits = 1,
	};
}

/* 0 if both parity bits are right, SA_PARITY if both are inverted */
static u8 sa_parity_errors(u8 byte)
{
	unsigned int p1 = ~(byte >> 1 ^ byte >> 3 ^ byte >> 4 ^ byte >> 5) & 1;
	unsigned int p0 = (byte ^ byte >> 1 ^ byte >> 2 ^ byte >> 4) & 1;

	return (byte ^ (p1 << 7 | p0 << 6)) & SA_PARITY;
}

static bool sa_named(const struct sim_chip *chip, u8 devid)
{
	return (devid & (SA_BROADCAST | SA_ID)) == chip->address;
}

/* A packet for another chip, or for chips at another rate, is theirs to judge. */
static bool sa_judges(const struct sim_chip *chip)
{
	const struct sa_state *sa = chip->priv;
	u8 devid = sa->rx.bytes[0];

	return !sa->rx.foreign && (!sa->rx.len || (devid & SA_BROADCAST) || sa_named(chip, devid));
}

static __printf(2, 3) void sa_malformed(struct sim_chip *chip, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	if (!sa_judges(chip))
		return;

	va_start(args, fmt);
	vaf.va = &args;
	sim_line_violation(chip, "%pV", &vaf);
	va_end(args);
}

static void sa_restart(struct sa_receiver *rx)
{
	rx->len = 0;
	rx->lost = false;
	rx->foreign = false;
}

static void sa_reply(struct sim_chip *chip, const struct sim_uart_format *format,
		     const u8 *data, unsigned int len)
{
	struct sa_state *sa = chip->priv;

	if (sa_tx_is_fault_pin(sa) || !sa_named(chip, sa->rx.bytes[0]))
		return;

	if (sim_now(chip) < sa->rx.reply_end) {
		sa_malformed(chip, "a command needs a reply while the last is still being sent");
		return;
	}

	sa->rx.reply_end = sim_uart_reply(chip, NSEC_PER_SEC / format->baud, format, data, len);
}

static void sa_reply_byte(struct sim_chip *chip, const struct sim_uart_format *format, u8 byte)
{
	sa_reply(chip, format, &byte, 1);
}

static void sa_reply_error(struct sim_chip *chip, const struct sim_uart_format *format)
{
	struct sa_state *sa = chip->priv;

	if (sa->reg[SA_SYSCFG1] & SA_ERR_RSP_EN)
		sa_reply_byte(chip, format, SA_REPLY_ERROR);
}

static void sa_answer_read(struct sim_chip *chip, const struct sim_uart_format *format,
			   unsigned int len)
{
	struct sa_state *sa = chip->priv;
	const u8 *packet = sa->rx.bytes;
	u8 reply[SA_MAX_DATA + SA_CRC];

	if (packet[0] & SA_VOL)
		sim_sa33756_read(chip, packet[2], reply, len);
	else
		sim_sa33756_mtp_read(chip, packet[2], reply, len);

	sim_crc16_end_reply(&sa->crc, chip, packet, SA_HEADER, reply, len);
	sa_reply(chip, format, reply, len + SA_CRC);
}

static void sa_command(struct sim_chip *chip, const struct sim_uart_format *format)
{
	struct sa_state *sa = chip->priv;
	const u8 *packet = sa->rx.bytes;
	unsigned int len = FIELD_GET(SA_NUM, packet[1]) + 1;
	bool broadcast = packet[0] & SA_BROADCAST;
	bool mine = broadcast || sa_named(chip, packet[0]);
	bool write = packet[1] & SA_WR;

	if (!sim_crc16_check(&sa->crc, chip, packet, sa->rx.len)) {
		sa_malformed(chip, "wrong CRC in %*ph", (int)sa->rx.len, packet);
		if (mine && (sa->status1 & SA_CECOUNT) != SA_CECOUNT)
			sa->status1 += FIELD_PREP(SA_CECOUNT, 1);
		sa_reply_error(chip, format);
		return;
	}

	if (broadcast && (packet[0] != SA_DEVID_ALL || !write)) {
		sa_malformed(chip, "a broadcast must be a write with DEVID 0xbf");
	} else if (write && !(packet[0] & SA_VOL)) {
		sa_malformed(chip, "write with VOL = 0, which can only read MTP");
	} else if (mine && write) {
		sim_sa33756_write(chip, packet[2], packet + SA_HEADER, len);
		if (sa->reg[SA_SYSCFG0] & SA_ACKEN)
			sa_reply_byte(chip, format, SA_REPLY_ACK);
	} else if (mine) {
		sa_answer_read(chip, format, len);
	}

	sim_sa33756_heard_command(chip, mine);
}

/* The pattern is timed, so its characters must be as far apart as CAL_STOP_BIT says. */
static bool sa_calibration_spacing(const struct sa_state *sa, const struct sim_uart_char *c)
{
	static const u8 half_bits[] = { 2, 3, 4, 2 };
	u64 pause = div_u64(2 * c->idle * c->format.baud + NSEC_PER_SEC / 2, NSEC_PER_SEC);

	return 2 * c->format.stop_bits + pause ==
	       half_bits[FIELD_GET(SA_CAL_STOP_BIT, sa->reg[SA_SYSCFG2])];
}

static bool sa_within_trim(const struct sa_state *sa, const struct sim_uart_char *c)
{
	u32 measured = c->format.baud << sa_baud_shift(sa);
	u32 own = sa_untrimmed_baud(sa);

	return max(measured, own) - min(measured, own) <= measured / 100 * SA_CAL_PERCENT;
}

/* Calibration works up to 6%, which is further off than a character can be sampled. */
static bool sa_hears_calibration(const struct sa_state *sa, const struct sim_uart_char *c)
{
	return (sa->reg[SA_SYSCFG2] & SA_COMCAL_EN) && sa_within_trim(sa, c) &&
	       c->format.data_bits == 8 && c->format.parity == SIM_PARITY_NONE &&
	       sa_parity_errors(sa->rx.len ? sa->rx.bytes[0] : c->data) == SA_PARITY;
}

static void sa_calibrate(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct sa_state *sa = chip->priv;
	struct sim_uart_format format;

	if (sa->rx.bytes[0] != SA_CBYTE1_ALL && !sa_named(chip, sa->rx.bytes[0]))
		return;

	if (!(sa->reg[SA_SYSCFG2] & SA_COMCAL_EN)) {
		sa_malformed(chip, "calibration while COMCAL_EN is 0");
		return;
	}
	if (!sa_within_trim(sa, c))
		return;

	sa->rx.calibrated = c->format.baud << sa_baud_shift(sa);
	sa->calibrations++;
	format = sa_format(sa);
	if (sa->reg[SA_SYSCFG2] & SA_COMCAL_RSP_EN)
		sa_reply_byte(chip, &format, SA_REPLY_CALIBRATED);
}

static void sa_calibration_byte(struct sim_chip *chip, const struct sim_uart_char *c, u8 byte)
{
	struct sa_state *sa = chip->priv;
	struct sa_receiver *rx = &sa->rx;

	if (byte != (rx->len == 2 ? SA_CBYTE2 : SA_CAL_PATTERN)) {
		sa_malformed(chip, "malformed calibration %*ph", (int)rx->len, rx->bytes);
		rx->lost = true;
	} else if (rx->len > 3 && !sa_calibration_spacing(sa, c)) {
		sa_malformed(chip, "calibration pattern not spaced as CAL_STOP_BIT says");
		rx->lost = true;
	} else if (rx->len == SA_CAL_LEN) {
		sa_calibrate(chip, c);
		sa_restart(rx);
	}
}

static void sa_command_byte(struct sim_chip *chip, const struct sim_uart_format *format)
{
	struct sa_state *sa = chip->priv;
	struct sa_receiver *rx = &sa->rx;
	unsigned int total = SA_HEADER + SA_CRC;

	if (rx->len == 2 && sa_parity_errors(rx->bytes[1])) {
		sa_malformed(chip, "wrong parity in BYTE_NUM 0x%02x", rx->bytes[1]);
		sa_reply_error(chip, format);
		rx->lost = true;
		return;
	}

	if (rx->bytes[1] & SA_WR)
		total += FIELD_GET(SA_NUM, rx->bytes[1]) + 1;

	if (rx->len == total) {
		sa_command(chip, format);
		sa_restart(rx);
	} else if (!rx->foreign && total - rx->len > 1) {
		sim_uart_skip(chip, total - rx->len - 1);
	}
}

static void sa_byte(struct sim_chip *chip, const struct sim_uart_char *c,
		    const struct sim_uart_format *format, u8 byte)
{
	struct sa_state *sa = chip->priv;
	struct sa_receiver *rx = &sa->rx;
	u8 errors = sa_parity_errors(rx->len ? rx->bytes[0] : byte);

	if (errors && !(errors == SA_PARITY && (rx->len || (byte & SA_VOL)))) {
		sa_malformed(chip, "wrong parity in DEVID 0x%02x", byte);
		rx->lost = true;
		return;
	}

	rx->bytes[rx->len++] = byte;
	if (rx->len == 1)
		return;

	if (errors)
		sa_calibration_byte(chip, c, byte);
	else
		sa_command_byte(chip, format);
}

/* Hosts also make a long pulse out of a zero that they send slowly. */
static u64 sa_low_time(const struct sim_uart_char *c)
{
	if (c->is_break)
		return c->end - c->start;
	if (c->data)
		return 0;

	return (u64)(1 + c->format.data_bits + (c->format.parity == SIM_PARITY_EVEN)) *
	       (NSEC_PER_SEC / c->format.baud);
}

static void sa_rx_asleep(struct sim_chip *chip, u64 low)
{
	if (low < SA_WAKE_NS)
		return;

	if (low < SA_WAKE_SURE_NS)
		sim_line_violation(chip, "wake pulse of %llu ns, under 1 ms", low);
	sim_sa33756_wake(chip);
}

void sim_sa33756_uart_rx(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct sa_state *sa = chip->priv;
	struct sim_uart_format format = sa_format(sa);
	struct sa_receiver *rx = &sa->rx;
	u64 low = sa_low_time(c);
	u8 byte;

	if (sa->mode == SA_MODE_ASLEEP)
		sa_rx_asleep(chip, low);
	if (sa->mode != SA_MODE_AWAKE || sa->stand_alone || c->from_chip) {
		sa_restart(rx);
		return;
	}

	if (sa->mtp.busy && sa_plays(sa, SA_ALT_MTP_STORE_DEAF)) {
		rx->lost = true;
		return;
	}

	/* After a reset, what was held back belongs to no packet. */
	if (c->skipped && rx->len && rx->len + c->skipped < sizeof(rx->bytes)) {
		memcpy(rx->bytes + rx->len, c->skipped_data, c->skipped);
		rx->len += c->skipped;
	}

	if (low && low >= SA_BREAK_BITS * (NSEC_PER_SEC / format.baud)) {
		sim_cancel_replies(chip);
		rx->reply_end = 0;
		rx->upset = false;
		sa_restart(rx);
		return;
	}

	if (c->idle > SA_PAUSE_NS) {
		if (rx->len && !rx->lost && !sim_cut_short(chip, c))
			sa_malformed(chip, "pause of %llu ns after %u bytes of a packet",
				     c->idle, rx->len);
		sa_restart(rx);
	}
	if (rx->lost)
		return;

	/* Looking for a chip at several rates is no breach. */
	if (abs((int)(c->format.baud - format.baud)) > format.baud / 32) {
		rx->foreign = true;
		rx->upset = sa_plays(sa, SA_ALT_OTHER_RATES);
	} else if (rx->upset) {
		rx->upset = false;
		rx->lost = true;
		return;
	}

	if (c->is_break) {
		sa_malformed(chip, "break of %llu ns, under 12 bit times", low);
		rx->lost = true;
	} else if (sa_hears_calibration(sa, c)) {
		sa_byte(chip, c, &format, c->data);
	} else if (sim_uart_sample(c, &format, &byte)) {
		sa_malformed(chip, "framing error: the format is 8N1");
		rx->lost = true;
	} else {
		sa_byte(chip, c, &format, byte);
	}
}
