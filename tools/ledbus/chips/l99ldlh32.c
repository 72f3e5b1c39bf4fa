// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>
#include <string.h>

#include "chips/l99ldlh32/nvm-fields.h"
#include "chips/l99ldlh32/protocol.h"
#include "compat/unaligned.h"
#include "lib/clock.h"
#include "lib/sysfs.h"
#include "scan/can.h"
#include "selftest/selftest.h"

#define WAKE_LIMIT_MS	5000
/* The comparator has hysteresis, and the ADC steps by 0.16 V. */
#define TOO_CLOSE_V	0.5

static enum verdict check_wake(struct trial *trial)
{
	const struct chip *chip = trial->chip;
	int error = attr_write(chip->bus->path, "mode", "standby");
	double asleep_ms = error ? -1 : await_attr(chip->path, "state", "standby", WAKE_LIMIT_MS);
	int run_error = attr_write(chip->bus->path, "mode", "run");
	double ms;

	if (error || run_error)
		return trial_error(trial, "mode", run_error ? run_error : error);

	ms = await_attr(chip->path, "state", "online", WAKE_LIMIT_MS);
	if (asleep_ms < 0 || ms < 0)
		return holds(trial, false, "it did not %s", ms < 0 ? "wake" : "go to standby");
	return holds(trial, true, "it woke, which proves it if no other node is on the wire");
}

/* The driver would repair a level that did not arrive, so the frame is our own. */
static enum verdict check_short_broadcast(struct trial *trial)
{
	const struct chip *chip = trial->chip;
	unsigned int index = chip - chip->bus->chips;
	u16 levels[L99LDLH32_RESPONDER_CHANNELS];
	u8 packet[sizeof(u16) + L99LDLH32_MAX_FRAME];
	struct l99ldlh32_frame frame;
	struct reg duty;
	int error = 0, read_error = 0;
	u16 first;

	if (l99ldlh32_place(index))
		return conclude(trial, VERDICT_SKIP, "it takes the first chip of a chain");

	for (unsigned int channel = 0; !error && channel < ARRAY_SIZE(levels); channel++) {
		char *address __autofree = xasprintf("%u", L99LDLH32_PWM_DUTY +
						     channel / L99LDLH32_REG_CHANNELS);

		if (!(channel % L99LDLH32_REG_CHANNELS))
			error = reg_read(chip, address, &duty);
		levels[channel] = duty.value >> channel % L99LDLH32_REG_CHANNELS * 8 & 0xff;
	}
	if (error)
		return trial_error(trial, "reading PWM_DUTY", error);

	/* Down if it can, so as to stay within the LED's limit */
	first = levels[0];
	for (int step = 0; step < 2 && error >= 0; step++) {
		levels[0] = step ? first : first ? first - 1 : 1;
		l99ldlh32_encode_duties(&frame, l99ldlh32_chain(index, 0), 0, levels);
		put_unaligned_be16(frame.id, packet);
		memcpy(packet + sizeof(u16), frame.data, frame.len);
		error = raw_transfer(chip, packet, sizeof(u16) + frame.len, NULL, 0);
		if (!step && error >= 0)
			read_error = reg_read(chip, "PWM_DUTY_CH0_3", &duty);
	}
	if (error < 0)
		return trial_error(trial, "a raw broadcast", error);
	if (read_error)
		return trial_error(trial, "reading PWM_DUTY", read_error);
	return holds(trial, (duty.value & 0xff) == (first ? first - 1 : 1),
		     "16 bytes took channel 0 from %u to %u", first, duty.value & 0xff);
}

static enum verdict check_burst(struct trial *trial)
{
	u8 packet[sizeof(u16) + L99LDLH32_MAX_FRAME], reply[L99LDLH32_MAX_FRAME];
	struct l99ldlh32_frame frame;
	int got;

	l99ldlh32_encode_access(&frame, trial->chip->address, L99LDLH32_READ, L99LDLH32_STATUS_1,
				0);
	put_unaligned_be16(frame.id, packet);
	memcpy(packet + sizeof(u16), frame.data, frame.len);
	got = raw_transfer(trial->chip, packet, sizeof(u16) + frame.len, reply, sizeof(reply));
	if (got < 0)
		return trial_error(trial, "a raw read", got);
	return holds(trial, got == L99LDLH32_BURST_LEN, "STATUS_1 comes as %d bytes", got);
}

static enum verdict check_power_good(struct trial *trial)
{
	double volts, threshold;
	struct reg status;
	bool flagged;
	int error;

	if (!sensor_read(trial->chip, "in1_input", &volts) ||
	    !sensor_read(trial->chip, "in1_min", &threshold))
		return conclude(trial, VERDICT_SKIP, "hwmon gives no in1");
	if (fabs(volts - threshold) < TOO_CLOSE_V)
		return conclude(trial, VERDICT_SKIP, "%.2f V is too close to the threshold", volts);

	error = reg_read(trial->chip, "STATUS_3", &status);
	if (error)
		return trial_error(trial, "STATUS_3", error);

	flagged = status.value & L99LDLH32_PG_NOT_VPRE_REG;
	return holds(trial, flagged == (volts < threshold),
		     "it is %d at %.2f V, with %.2f V as the least", flagged, volts, threshold);
}

static enum verdict check_reply_time(struct trial *trial)
{
	unsigned int before = bus_number(trial->chip, "statistics/retries");
	struct reg reg;
	int reads, error = 0;

	for (reads = 0; !error && reads < 20; reads++)
		error = reg_read(trial->chip, "CONFIG_1", &reg);
	if (error)
		return trial_error(trial, "CONFIG_1", error);

	before = bus_number(trial->chip, "statistics/retries") - before;
	return holds(trial, !before, "%u retries in %d reads", before, reads);
}

static const struct check checks[] = {
	{ "reply-time", "A reply starts within reply-timeout-us.", check_reply_time },
	{ "wake", "A sleeping bus acknowledges the repeated wake frame.", check_wake,
	  .lights = true },
	{ "awake-time", "A chip stays awake for 15 ms.",
	  .how = "while the bus starts, candump shows no requests without replies" },
	{ "first-reply", "The reply that has to be ignored after standby does come.",
	  .how = "set mode to limp-home for a second, then to run, and watch candump" },
	{ "short-broadcast", "A broadcast may end after the last place that it changes.",
	  check_short_broadcast, .lights = true },
	{ "burst", "A burst reply has 16 bytes and no status byte.", check_burst },
	{ "burst-order", "A burst's registers have their high byte first.",
	  .how = "compare the reply to 6C with those to 6D and 6E in candump" },
	{ "fail-safe-reset",
	  "Writing 0 to CONFIG_4 resets a chip, is answered, and leaves RSTB clear.",
	  .how = "set mode to limp-home, and watch candump for the reply to 18" },
	{ "early-writes", "A chip takes writes before WD_FAIL is cleared.",
	  .how = "the driver does not depend on it" },
	{ "error-passive", "A chip accepts frames from an error-passive controller.",
	  .how = "power the lamp a second after the host: it is online at once, not 2 s later" },
	{ "power-good", "PG_NOT_VPRE_REG is 1 while the voltage is too low.", check_power_good },
	{ "sync-direction", "A set SYNC_I/O bit makes the pin an input.",
	  .how = "look for the clock on the pin" },
	{ "dimmed-blanking", "Global dimming shortens the pulse that blanking is compared with.",
	  .how = "open an LED, and lower global_dimming" },
	{}
};

#define REPLY_NS	NS_PER_MS
#define SLOW_REPLY_NS	(5 * NS_PER_MS)
#define WAKE_NS		NS_PER_MS
#define BATCH_NS	(9 * NS_PER_MS)
#define ASLEEP_NS	(18 * NS_PER_MS)
#define STUMBLES	4
/* How many addresses may have been passed before an early echo proves false */
#define UNSURE		2

static bool take_reply(struct can *can, const struct canfd_frame *frame)
{
	unsigned int address = frame->can_id - L99LDLH32_ID_REPLY;

	if (address > L99LDLH32_MAX_ADDRESS || address % L99LDLH32_ADDRESS_STEP ||
	    (frame->len != L99LDLH32_BURST_LEN && frame->len != L99LDLH32_SHORT_BURST_LEN))
		return false;

	scan_found(can->scan, "l99ldlh32", address, L99LDLH32_BITRATE);
	return true;
}

static bool transmit(struct can *can, const struct l99ldlh32_frame *frame)
{
	return can_transmit(can, frame->id, frame->data, frame->len);
}

/*
 * A burst has no status byte, so it does not even clear the reset bit. Silence gets a
 * second try, as the first reply after standby may not come.
 */
static bool ask(struct can *can, unsigned int address, s64 reply_ns)
{
	struct l99ldlh32_frame request;
	unsigned int damaged = 0;

	l99ldlh32_encode_access(&request, address, L99LDLH32_READ, L99LDLH32_STATUS_1, 0);
	for (int try = 0; try < 2; try++) {
		if (!transmit(can, &request))
			return false;
		if (can_receive(can, clock_now() + reply_ns))
			break;
		damaged += can_saw_damage(can);
	}

	if (damaged == 2)
		scan_add(&can->scan->notes,
			 "Several chips answer as ID %u, it seems: its replies are damaged. New chips all have ID 0: give each its own in FTP (see ST's AN6328).",
			 address);

	/* Even without a reply: a slow adapter may not have shown it to us yet. */
	return transmit(can, &l99ldlh32_sync_frame);
}

/* Chips that wake without acknowledging the frame still acknowledge the next. */
static bool wake(struct can *can)
{
	if (!transmit(can, &l99ldlh32_wake_frame))
		return transmit(can, &l99ldlh32_sync_frame);

	sleep_until(clock_now() + WAKE_NS);
	return true;
}

/* Returns the first address that is still to be asked. */
static unsigned int ask_batch(struct can *can, unsigned int first, s64 reply_ns)
{
	unsigned int address = first;
	bool sent;
	s64 woken;

	if (!wake(can))
		return first;

	woken = clock_now() - WAKE_NS;
	do {
		sent = ask(can, address, reply_ns);
		address += sent ? L99LDLH32_ADDRESS_STEP : 0;
	} while (sent && address <= L99LDLH32_MAX_ADDRESS &&
		 clock_now() + 2 * reply_ns < woken + BATCH_NS);

	if (!sent || !can_confirm(can))
		address -= min(address - first, (unsigned int)(UNSURE * L99LDLH32_ADDRESS_STEP));

	while (can_receive(can, woken + ASLEEP_NS))
		;
	return address;
}

/*
 * A chip that is dark falls asleep 15 ms after it woke, so the addresses are asked
 * in batches, one for each wake frame. Returns the first that could not be asked.
 */
static unsigned int ask_all(struct can *can, s64 reply_ns)
{
	unsigned int address = 0, failures = 0;

	/* Chips that were awake before a wake frame may fall asleep at any moment. */
	while (address <= L99LDLH32_MAX_ADDRESS && failures < STUMBLES) {
		unsigned int next = ask_batch(can, address, reply_ns);

		failures = next == address ? failures + 1 : 0;
		address = next;
	}
	return address;
}

static void find_l99ldlh32(struct can *can)
{
	struct scan *scan = can->scan;
	unsigned int address;
	bool asleep;

	can->take_reply = take_reply;
	asleep = !transmit(can, &l99ldlh32_sync_frame) || !can_confirm(can);
	can_saw_damage(can);

	/* The datasheet gives no time for a reply, so if none comes, wait longer. */
	address = ask_all(can, REPLY_NS);
	if (can->acknowledged && !scan->chip_count)
		address = ask_all(can, SLOW_REPLY_NS);

	/* A chip with channels that are always on would stay awake, and lit. */
	if (asleep && can->acknowledged && wake(can) && transmit(can, &l99ldlh32_sleep_frame))
		can_confirm(can);

	if (can->acknowledged)
		scan->heard = max(scan->heard, HEARD_ECHO);
	if (address && address <= L99LDLH32_MAX_ADDRESS)
		scan_add(&scan->notes, "The wire fell silent before address %u.", address);
}

static struct chip_type l99ldlh32 = {
	.name = "l99ldlh32",
	.vendor = "st",
	.link = LINK_CAN,
	.nvm_map = &l99ldlh32_nvm_map,
	.checks = checks,
	.scan_can = find_l99ldlh32,
};

REGISTER_CHIP_TYPE(l99ldlh32)
