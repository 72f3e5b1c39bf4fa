// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's Smart Mode, in which each channel plays a curve from MTP.
 *
 * The mode applies to the whole chip, and darkens channels that play nothing. So
 * the driver leaves it when the last sequence ends, and restores the levels.
 */
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"

#define IND83080_SRTCH0_SETTINGS					\
	(IND83080_HOLD_TIMEUNIT_SEL | IND83080_DELAY_TIMEUNIT_SEL |	\
	 IND83080_NUM_DECIM | IND83080_STEP_PRD | IND83080_CUR_SEL)

enum ind83080_smart_arg {
	IND83080_ARG_CHANNELS,
	IND83080_ARG_CURVE,
	IND83080_ARG_START,
	IND83080_ARG_STOP,
	IND83080_ARG_DECIMATION,
	IND83080_ARG_STEP_MS,
	IND83080_ARG_DELAY_MS,
	IND83080_ARG_HOLD_MS,
	IND83080_ARG_NEXT,
};

static const char * const ind83080_when[] = { "now", "next" };

/* By &enum ind83080_smart_arg */
static const struct ledbus_setting ind83080_smart_params[] = {
	{ .name = "channels", LEDBUS_SET_OF(IND83080_CHANNELS), .fallback = LEDBUS_UNSET },
	{ .name = "curve", LEDBUS_RANGE(0, IND83080_CURVES - 1) },
	{ .name = "start", LEDBUS_RANGE(0, 255) },
	{ .name = "stop", LEDBUS_RANGE(0, 255), .fallback = 255 },
	{ .name = "decimation", LEDBUS_RANGE(1, 15), .fallback = 1 },
	{ .name = "step_ms", LEDBUS_RANGE(1, 64), .fallback = 1 },
	{ .name = "delay_ms", LEDBUS_RANGE(0, IND83080_MAX_WAIT_MS) },
	{ .name = "hold_ms", LEDBUS_RANGE(0, IND83080_MAX_WAIT_MS) },
	{ .name = "when", LEDBUS_WORDS(ind83080_when) },
	{ }
};

static struct ind83080_smart *ind83080_smart(const struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;

	return &ind->smart;
}

static int ind83080_read_busy(struct ledbus_chip *chip, void *busy)
{
	return ind83080_get(chip, IND83080_SMARTBUSY, IND83080_SMART_BUSY, busy);
}

/*
 * Writes a sequence's settings. PLAY, NOW and NXT do not read back, but they share
 * a byte with CUR_SEL. So write a wrong curve here and the right one with the
 * trigger: if the right curve reads back, the trigger has arrived.
 */
static int ind83080_arm(struct ledbus_chip *chip, unsigned int channel,
			const struct ind83080_sequence *sequence)
{
	const struct ind83080_field srtch0 = {
		IND83080_SRTCH0(channel), IND83080_SRTCH0_SETTINGS,
		ind83080_srtch0(sequence) ^ IND83080_CUR_SEL
	};
	const struct ind83080_field srtch1 = {
		IND83080_SRTCH1(channel), U32_MAX, ind83080_srtch1(sequence)
	};
	int error = ind83080_ensure(chip, srtch1);

	return error ? error : ind83080_ensure(chip, srtch0);
}

static struct ind83080_field ind83080_trigger(unsigned int channel,
					      const struct ind83080_sequence *sequence, u32 how)
{
	return (struct ind83080_field){
		.address = IND83080_SRTCH0(channel),
		.mask = IND83080_CUR_SEL,
		.value = FIELD_PREP(IND83080_CUR_SEL, sequence->curve),
		.strobe = how,
	};
}

/*
 * A channel is dark from the change of mode until its trigger. Both take effect at
 * the end of a PWM period, so send both within one period to avoid a dark moment.
 */
static int ind83080_enter_smart_mode(struct ledbus_chip *chip)
{
	int error = ind83080_verify(chip, ind83080_wanted(chip, IND83080_FIELD_MODE));

	if (error != -ESTALE)
		return error;

	error = ind83080_await_period(chip);
	return error ? error : ind83080_apply(chip, IND83080_FIELD_MODE);
}

/* Starts the sequences of @channels, as nearly together as the wire allows. */
static int ind83080_play(struct ledbus_chip *chip, unsigned long channels)
{
	struct ind83080_track *tracks = ind83080_smart(chip)->tracks;
	const u32 how = IND83080_PLAY | IND83080_NOW;
	struct ind83080_field trigger;
	unsigned int channel;
	int error;

	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		error = ind83080_arm(chip, channel, &tracks[channel].playing);
		if (error)
			return error;
	}

	error = ind83080_enter_smart_mode(chip);
	if (error)
		return error;

	/* Send all triggers first. The second loop repeats any that was lost. */
	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		struct ind83080_track *track = &tracks[channel];

		trigger = ind83080_trigger(channel, &track->playing, how);
		ind83080_put(chip, trigger.address, how, trigger.value | how);
		track->ends_at = ktime_add_ms(ledbus_uart_idle_at(chip->bus),
					      ind83080_sequence_ms(&track->playing));
	}

	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		trigger = ind83080_trigger(channel, &tracks[channel].playing, how);
		error = ind83080_ensure(chip, trigger);
		if (error)
			return error;
	}
	return 0;
}

static void ind83080_promote(struct ind83080_smart *smart, unsigned int channel)
{
	struct ind83080_track *track = &smart->tracks[channel];

	track->playing = track->queued;
	track->ends_at = ktime_add_ms(track->ends_at, ind83080_sequence_ms(&track->playing));
	smart->queued &= ~BIT(channel);
}

/* Has the queued sequences of @channels follow those that play. */
static int ind83080_queue(struct ledbus_chip *chip, unsigned long channels)
{
	struct ind83080_smart *smart = ind83080_smart(chip);
	unsigned long missed = 0;
	unsigned int channel;
	u32 busy;
	int error;

	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		const struct ind83080_sequence *sequence = &smart->tracks[channel].queued;

		/*
		 * An idle channel ignores NXT. Check for that right away: later, the
		 * channel could be idle because it has played both sequences.
		 */
		error = ind83080_arm(chip, channel, sequence);
		if (!error)
			error = ind83080_ensure(chip, ind83080_trigger(channel, sequence,
								       IND83080_NXT));
		if (!error)
			error = ind83080_read_busy(chip, &busy);
		if (error)
			return error;
		missed |= BIT(channel) & ~busy;
	}

	for_each_set_bit(channel, &missed, IND83080_CHANNELS)
		ind83080_promote(smart, channel);
	return missed ? ind83080_play(chip, missed) : 0;
}

/* Finds out which sequences have ended, and which queued ones have begun. */
static int ind83080_update_tracks(struct ledbus_chip *chip)
{
	struct ind83080_smart *smart = ind83080_smart(chip);
	unsigned long queued = smart->queued;
	unsigned int channel;
	u32 busy;
	int error;

	error = ind83080_read_busy(chip, &busy);
	if (error)
		return error;

	/* A sequence that a reset or limp-home has cut short is not over. */
	if (smart->playing & ~busy) {
		error = ind83080_feed(chip);
		if (error)
			return error;
	}

	for_each_set_bit(channel, &queued, IND83080_CHANNELS)
		if (smart->tracks[channel].ends_at <= ktime_get())
			ind83080_promote(smart, channel);

	smart->playing &= busy;
	smart->queued &= busy;
	return 0;
}

/* The chip is dark from the end of its last sequence until a poll finds that out. */
void ind83080_poll_at_end(struct ledbus_chip *chip)
{
	const struct ind83080_smart *smart = ind83080_smart(chip);
	ktime_t end = ktime_get() + ind83080_period(chip);
	unsigned long playing = smart->playing;
	unsigned int channel;

	for_each_set_bit(channel, &playing, IND83080_CHANNELS) {
		const struct ind83080_track *track = &smart->tracks[channel];
		u32 more_ms = 0;

		if (smart->queued & BIT(channel))
			more_ms = ind83080_sequence_ms(&track->queued);
		end = max(end, ktime_add_ms(track->ends_at, more_ms));
	}
	ledbus_poll_at(chip, end);
}

/* For a start: the sequences that were not over play again from their beginning. */
int ind83080_smart_resume(struct ledbus_chip *chip)
{
	const struct ind83080_smart *smart = ind83080_smart(chip);
	int error;

	if (!ind83080_is_smart(chip))
		return 0;

	/* Only a running chip can ask for a poll, so have send_levels() do that later. */
	chip->animations_changed = true;
	error = ind83080_play(chip, smart->playing);
	return error ? error : ind83080_queue(chip, smart->queued);
}

/* A start that is under way may have set the mode and the sequences already. */
static void ind83080_start_over(struct ledbus_chip *chip)
{
	if (chip->stage)
		ledbus_chip_restart(chip);
}

static void ind83080_smart_stop(struct ledbus *bus, struct ledbus_chip *chip)
{
	struct ind83080_smart *smart = ind83080_smart(chip);

	smart->playing = 0;
	smart->queued = 0;
	ledbus_levels_claim(chip, 0);
	if (!ledbus_is_live(bus))
		return;

	if (!ledbus_chip_running(chip))
		ind83080_start_over(chip);
	/* The widths go first, or those from before Smart Mode would show. */
	else if (ind83080_load_levels(chip) || ind83080_apply(chip, IND83080_FIELD_MODE))
		ledbus_chip_restart(chip);
}

int ind83080_smart_poll(struct ledbus_chip *chip)
{
	int error;

	if (!ind83080_is_smart(chip))
		return 0;

	error = ind83080_update_tracks(chip);
	if (error)
		return error;

	if (ind83080_smart(chip)->playing) {
		ind83080_poll_at_end(chip);
	} else {
		ind83080_smart_stop(chip->bus, chip);
		ledbus_hw_effect_done(chip->bus, chip);
	}
	return 0;
}

/*
 * Returns -ERANGE if a sequence would pass an LED's max_brightness, or an error as
 * from ind83080_read_curve().
 */
static int ind83080_check_curve(struct ledbus_chip *chip, unsigned long channels,
				const struct ind83080_sequence *sequence)
{
	const struct ind83080 *ind = chip->priv;
	u16 limit = IND83080_MAX_WIDTH;
	struct ind83080_curve curve;
	unsigned int channel;
	int error;

	if (ind->memory.known && !ind->memory.loaded)
		return -ENODATA;

	for_each_set_bit(channel, &channels, IND83080_CHANNELS)
		limit = min(limit, chip->top[channel]);
	if (limit == IND83080_MAX_WIDTH)
		return 0;
	if (!ledbus_chip_driven(chip))
		return -EIO;

	error = ind83080_read_curve(chip, sequence->curve, &curve);
	if (error)
		return error;
	return ind83080_sequence_peak(sequence, &curve) > limit ? -ERANGE : 0;
}

static const char *ind83080_check_request(struct ledbus_chip *chip, unsigned long channels,
					  const struct ind83080_sequence *sequence)
{
	if (!channels || channels & ~chip->used)
		return "channels must name at least one channel, and only those that have an LED";

	switch (ind83080_check_curve(chip, channels, sequence)) {
	case 0:
		return NULL;
	case -ENODATA:
		return "the chip has loaded no curves from its MTP";
	case -EILSEQ:
		return "the curve is damaged in MTP, so it might pass max-brightness";
	case -ERANGE:
		return "the curve passes an LED's max-brightness; play a lower part of it";
	default:
		return "the chip has to be online, to check the curve against max-brightness";
	}
}

static const char *ind83080_smart_run(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	const struct ind83080_sequence sequence = {
		.curve = args[IND83080_ARG_CURVE],
		.start = args[IND83080_ARG_START],
		.stop = args[IND83080_ARG_STOP],
		.decimation = args[IND83080_ARG_DECIMATION],
		.step_ms = args[IND83080_ARG_STEP_MS],
		.delay_ms = ind83080_round_wait(args[IND83080_ARG_DELAY_MS]),
		.hold_ms = ind83080_round_wait(args[IND83080_ARG_HOLD_MS]),
	};
	struct ind83080_smart *smart = ind83080_smart(chip);
	bool driven = ledbus_chip_running(chip) && ledbus_is_live(bus);
	unsigned long channels, next;
	unsigned int channel;
	const char *refusal;
	int error = 0;

	if (args[IND83080_ARG_CHANNELS] == LEDBUS_UNSET)
		args[IND83080_ARG_CHANNELS] = chip->used;
	args[IND83080_ARG_DELAY_MS] = sequence.delay_ms;
	args[IND83080_ARG_HOLD_MS] = sequence.hold_ms;
	channels = args[IND83080_ARG_CHANNELS];

	refusal = ind83080_check_request(chip, channels, &sequence);
	if (refusal)
		return refusal;

	if (driven && smart->playing)
		error = ind83080_update_tracks(chip);

	/* The queued sequence occupies the channel's registers, and NXT cannot be withdrawn. */
	if (channels & smart->queued)
		return "a channel has a sequence queued; wait for it to begin, or write none";

	next = args[IND83080_ARG_NEXT] ? channels & smart->playing : 0;
	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		if (next & BIT(channel))
			smart->tracks[channel].queued = sequence;
		else
			smart->tracks[channel].playing = sequence;
	}
	smart->playing |= channels;
	smart->queued |= next;

	ledbus_levels_claim(chip, ledbus_all_channels(chip));
	ind83080_forget_update(chip);

	if (!driven)
		ind83080_start_over(chip);
	else if (error || ind83080_play(chip, channels & ~next) || ind83080_queue(chip, next))
		ledbus_chip_restart(chip);
	else
		ind83080_poll_at_end(chip);
	return NULL;
}

const struct ledbus_hw_effect ind83080_hw_effects[] = {
	{ "smart", ind83080_smart_params, ind83080_smart_run, ind83080_smart_stop },
	{ }
};

/* The linear term spans 16 levels at most, and Smart Mode would darken the other LEDs. */
const char *ind83080_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim)
{
	return "the chip plays only the curves in its MTP; use pattern, or the chip's effect";
}

static ssize_t smart_busy_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned long channels;
	u32 busy;
	int error;

	error = ledbus_call_online(to_ledbus_chip(dev), ind83080_read_busy, &busy);
	if (error)
		return error;
	if (!busy)
		return sysfs_emit(buf, "none\n");

	channels = busy;
	return sysfs_emit(buf, "%*pbl\n", IND83080_CHANNELS, &channels);
}

struct device_attribute ind83080_attr_smart_busy = __ATTR_RO(smart_busy);
