// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: frames, packets, responses, timeouts and the watchdog */
#include <linux/bitfield.h>

#include "sim/models/max25608/chip.h"
#include "sim/models/max25608/crc.h"

#define SYNC_FRAME		0x79
#define ACK_FRAME		0xc3

#define ADDRESS_CALL		BIT(7)
#define ADDRESS_ID		GENMASK(6, 1)
#define ADDRESS_READ		BIT(0)
#define GLOBAL_CALL_ID		0

#define MIN_BAUD		10000
#define MAX_BAUD		950000
#define MAX_HALF_DUPLEX_READ	580000

#define TIMEOUT_BITS		16
#define SAMPLING_MARGIN_NS	350
#define SYNC_TIMEOUT_NS		(35 * NSEC_PER_MSEC)

/* The datasheet has neither of these. */
#define RESPONSE_DELAY_BITS	1
#define KEPT_DEAF_NS		(2ULL * NSEC_PER_SEC)

#define line_breach(chip, ...) \
	sim_max25608_report(chip, quiet_until, sim_line_violation, __VA_ARGS__)

enum { FRAME_SYNC, FRAME_ADDRESS, FRAME_REGISTER, FRAME_LOW, FRAME_HIGH };

/* The watchdog's timeout, or 0 while it is off */
u32 sim_max25608_watchdog_us(const struct max25608_model *m)
{
	static const u32 timeout_us[] = {
		0, 200, 500, 1000, 2000, 5000, 10000, 20000,
		50000, 100000, 200000, 500000, 1000000, 2000000, 5000000, 5000000,
	};

	return timeout_us[FIELD_GET(CNFG_UART_WATCHDOG, m->regs[CNFG_UART])];
}

static u64 watchdog_ns(const struct max25608_model *m)
{
	return (u64)sim_max25608_watchdog_us(m) * NSEC_PER_USEC;
}

/* Whether a character that began now would be ignored */
bool sim_max25608_deaf(const struct sim_chip *chip)
{
	const struct max25608_model *m = chip->priv;

	return m->running && sim_now(chip) - m->rx.last_end < m->rx.silence_ns;
}

/* A packet was lost or changed, so the host may be wrong about the registers. */
void sim_max25608_excuse_host(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	m->rx.excused_until = sim_now(chip) + EXCUSE_NS;
}

static void drop_packet(struct sim_chip *chip, u16 errors)
{
	struct max25608_model *m = chip->priv;

	m->rx.count = 0;
	m->regs[STAT_UART] |= errors;
	sim_timer_stop(&m->pause);
	sim_max25608_excuse_host(chip);
	sim_max25608_refresh(chip);
}

static void fall_deaf(struct sim_chip *chip, u16 errors)
{
	struct max25608_model *m = chip->priv;

	m->rx.silence_ns = SYNC_TIMEOUT_NS;
	m->rx.timeout_ns = SYNC_TIMEOUT_NS;
	m->rx.deaf_since = sim_now(chip);
	m->world.bad_syncs++;
	drop_packet(chip, errors);
}

void sim_max25608_pause_expired(struct sim_chip *chip, struct sim_timer *timer)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;

	line_breach(chip, "pause of over 16 bit times inside a packet");

	/* The timeout begins only when the pause has lasted as long. */
	rx->timeout_ns = TIMEOUT_BITS * rx->bit_ns;
	rx->silence_ns = 2 * rx->timeout_ns;
	rx->deaf_since = sim_now(chip);
	m->world.rx_timeouts++;
	drop_packet(chip, RX_TIMEOUT_ERR);
}

void sim_max25608_watchdog_expired(struct sim_chip *chip, struct sim_timer *timer)
{
	struct max25608_model *m = chip->priv;

	if (!watchdog_ns(m) || (m->regs[STAT_UART] & UART_WATCHDOG))
		return;

	m->regs[STAT_UART] |= UART_WATCHDOG;
	m->world.watchdog_trips++;
	sim_max25608_refresh(chip);
}

static bool stays_deaf(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;

	if (c->idle >= rx->silence_ns) {
		rx->silence_ns = 0;
		return false;
	}

	rx->silence_ns = rx->timeout_ns;
	sim_max25608_excuse_host(chip);

	/* A host needs some time to find out that a chip has stopped listening. */
	if (rx->deaf_since && sim_now(chip) - rx->deaf_since > KEPT_DEAF_NS &&
	    !sim_disturbed(chip, KEPT_DEAF_NS)) {
		sim_violation(chip, "kept deaf for 2 s: the line must be silent for %u us",
			      rx->timeout_ns / (u32)NSEC_PER_USEC);
		rx->deaf_since = 0;
	}

	return true;
}

/* Reads one frame into @data. Returns its errors as those of a payload frame. */
static u16 sample(const struct sim_uart_char *c, const struct sim_uart_format *format, u8 *data)
{
	unsigned int flaws = sim_uart_sample(c, format, data);
	u16 errors = 0;

	if (flaws & SIM_UART_PARITY)
		errors |= RX_PL_PERR;
	if ((flaws & (SIM_UART_FRAMING | SIM_UART_BREAK)) || c->format.stop_bits != 2 ||
	    c->format.data_bits != 8 || c->format.parity == SIM_PARITY_NONE)
		errors |= RX_PL_STOP_ERR;

	return errors;
}

static void receive_sync(struct sim_chip *chip, const struct sim_uart_char *c)
{
	const struct sim_uart_format format = {
		.baud = c->format.baud,
		.data_bits = 8,
		.parity = SIM_PARITY_EVEN,
		.stop_bits = 2,
	};
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u16 errors;
	u8 data;

	if (c->start < rx->busy_until) {
		line_breach(chip, "packet began within one bit time of the response");
		fall_deaf(chip, 0);
		return;
	}

	if (format.baud < MIN_BAUD || format.baud > MAX_BAUD) {
		line_breach(chip, "%u bit/s is outside 10000 to 950000", format.baud);
		fall_deaf(chip, 0);
		return;
	}

	errors = sample(c, &format, &data);
	if (errors) {
		line_breach(chip, "SYNC frame is not 8E2: bad %s",
			    errors & RX_PL_PERR ? "parity" : "stop bit");
		fall_deaf(chip, (errors & RX_PL_PERR ? RX_SYNC_PERR : 0) |
				(errors & RX_PL_STOP_ERR ? RX_SYNC_STOP_ERR : 0));
		return;
	}

	if (data != SYNC_FRAME) {
		line_breach(chip, "%s %02x where SYNC was due",
			    c->from_chip ? "full-duplex chip heard the response" : "frame",
			    data);
		fall_deaf(chip, 0);
		return;
	}

	if (rx->format.baud != format.baud) {
		rx->format = format;
		rx->bit_ns = (u32)NSEC_PER_SEC / format.baud;
	}
	rx->errors = 0;
	rx->count = 1;
}

static void respond(struct sim_chip *chip, const u8 *frames, unsigned int count)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u64 end;

	end = sim_uart_reply(chip, RESPONSE_DELAY_BITS * rx->bit_ns, &rx->format, frames, count);
	if (chip->model->shared_line)
		rx->busy_until = end + rx->bit_ns;
}

static void serve_read(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u8 response[3], crc;
	u16 value;

	if (rx->frames[FRAME_ADDRESS] & ADDRESS_CALL) {
		line_breach(chip, "read as a global or cluster call");
		return;
	}
	if (rx->frames[READ_FRAMES - 1] & FINAL_DATA) {
		line_breach(chip, "read whose final frame has data bits set");
		return;
	}
	if (chip->model->shared_line && rx->format.baud > MAX_HALF_DUPLEX_READ) {
		line_breach(chip, "read at %u bit/s; this variant allows 580000",
			    rx->format.baud);
		return;
	}

	value = sim_max25608_read(chip, rx->frames[FRAME_REGISTER]);
	response[0] = ACK_FRAME;
	response[1] = value & 0xff;
	response[2] = value >> 8;
	if (sim_max25608_plays(m, ALT_REPLY_CRC))
		crc = sim_max25608_crc(response, 3);
	else
		crc = sim_max25608_crc(&response[1], 2);
	if (m->world.bad_reply_crc)
		crc ^= FIELD_MAX(FINAL_CRC);
	response[2] |= FIELD_PREP(FINAL_CRC, crc);
	respond(chip, response, sizeof(response));
}

static void serve_write(struct sim_chip *chip)
{
	static const u8 ack = ACK_FRAME;
	struct max25608_model *m = chip->priv;
	const u8 *frames = m->rx.frames;

	sim_max25608_write(chip, frames[FRAME_REGISTER],
			   (frames[FRAME_HIGH] & FINAL_DATA) << 8 | frames[FRAME_LOW]);
	if (!(frames[FRAME_ADDRESS] & ADDRESS_CALL))
		respond(chip, &ack, 1);
}

static bool addressed(const struct sim_chip *chip, u8 address)
{
	const struct max25608_model *m = chip->priv;
	unsigned int id = FIELD_GET(ADDRESS_ID, address);

	if (!(address & ADDRESS_CALL))
		return id == chip->address;

	return id == GLOBAL_CALL_ID || id == FIELD_GET(CID, m->regs[CNFG_UART]);
}

/* Starts the watchdog's time again, @ahead_ns from now. */
static void feed_watchdog(struct max25608_model *m, u64 ahead_ns)
{
	u64 timeout_ns = watchdog_ns(m);

	if (timeout_ns)
		sim_timer_start(&m->watchdog, ahead_ns + timeout_ns);
	else
		sim_timer_stop(&m->watchdog);
}

static void finish_packet(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u8 crc = FIELD_GET(FINAL_CRC, rx->frames[rx->count - 1]);
	u8 due = sim_max25608_crc(&rx->frames[FRAME_ADDRESS], rx->count - 1);

	if (crc != due) {
		line_breach(chip, "CRC is %u and should be %u", crc, due);
		rx->errors |= RX_CRC_ERR;
	}
	if (rx->errors) {
		drop_packet(chip, rx->errors);
		return;
	}

	rx->count = 0;
	sim_timer_stop(&m->pause);

	if (!addressed(chip, rx->frames[FRAME_ADDRESS]))
		return;
	if (rx->frames[FRAME_ADDRESS] & ADDRESS_READ)
		serve_read(chip);
	else
		serve_write(chip);

	if (sim_max25608_plays(m, ALT_SHARED_WATCHDOG))
		feed_watchdog(m, 0);
}

static void receive_payload(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u32 max_pause_ns = rx->bit_ns / 2 - SAMPLING_MARGIN_NS;
	unsigned int i;
	u16 errors;

	for (i = 0; i < c->skipped && rx->count < READ_FRAMES - 1; i++)
		rx->frames[rx->count++] = c->skipped_data[i];

	errors = sample(c, &rx->format, &rx->frames[rx->count++]);
	if (errors)
		line_breach(chip, "payload frame has a bad %s",
			    errors & RX_PL_PERR ? "parity" : "stop bit");
	if (c->idle > max_pause_ns) {
		line_breach(chip, "pause of %llu ns inside a packet; at most %u",
			    c->idle, max_pause_ns);
		errors |= RX_PL_STOP_ERR;
	}
	rx->errors |= errors;

	if (rx->count == (rx->frames[FRAME_ADDRESS] & ADDRESS_READ ? READ_FRAMES : WRITE_FRAMES))
		finish_packet(chip);
}

/*
 * A character is heard at its end, or later if it is skipped. So the timers
 * allow for those that may be under way, and the next one to be heard settles
 * by its own pause whether they should have run out.
 */
static void await_next(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;
	u64 unheard_ns = c->end - c->start;

	if (rx->count == 1) {
		/* No packet ends before the last frame of a read. */
		sim_uart_skip(chip, READ_FRAMES - 2);
		unheard_ns *= READ_FRAMES - 1;
	}

	if (rx->count)
		sim_timer_start(&m->pause, unheard_ns + (TIMEOUT_BITS + 1) * rx->bit_ns);

	if (!sim_max25608_plays(m, ALT_SHARED_WATCHDOG))
		feed_watchdog(m, unheard_ns);
}

void sim_max25608_uart_rx(struct sim_chip *chip, const struct sim_uart_char *c)
{
	struct max25608_model *m = chip->priv;
	struct max25608_receiver *rx = &m->rx;

	if (!m->running)
		return;

	if (c->damaged)
		sim_max25608_excuse_host(chip);
	if (sim_timer_pending(&m->watchdog) && c->idle > watchdog_ns(m))
		sim_max25608_watchdog_expired(chip, &m->watchdog);
	if (rx->count && c->idle > TIMEOUT_BITS * rx->bit_ns)
		sim_max25608_pause_expired(chip, &m->pause);
	rx->last_end = c->end;

	/* Between packets, the half-duplex variant lets others' responses pass. */
	if (rx->count)
		receive_payload(chip, c);
	else if (!stays_deaf(chip, c) && !(c->from_chip && chip->model->shared_line))
		receive_sync(chip, c);

	await_next(chip, c);
}
