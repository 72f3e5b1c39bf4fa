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
		IND83080_SRTCH0(channel), IND83080_SRTCH0_SETTINGS, ind83080_srtch0(sequence), how
	};
}

/* NOW may start an idle channel twice (assumption "queue"), so only a busy one gets it. */
static u32 ind83080_start_bits(u32 busy, unsigned int channel)
{
	return busy & BIT(channel) ? IND83080_PLAY | IND83080_NOW : IND83080_PLAY;
}

/* Notes that the last packet has started a channel's sequence. */
static void ind83080_started(struct ledbus_chip *chip, unsigned int channel)
{
	struct ind83080_track *track = &ind83080_smart(chip)->tracks[channel];

	track->ends_at = ktime_add_ms(ledbus_uart_idle_at(chip->bus),
				      ind83080_sequence_ms(&track->playing));
}

/* Arms the sequences of @channels, and adds the chip's busy channels to @busy. */
static int ind83080_arm_all(struct ledbus_chip *chip, u32 channels, u32 *busy)
{
	unsigned int channel;
	u32 own;
	int error;

	ledbus_take_each(channel, channels) {
		error = ind83080_arm(chip, channel, &ind83080_smart(chip)->tracks[channel].playing);
		if (error)
			return error;
	}

	error = ind83080_read_busy(chip, &own);
	*busy |= own;
	return error;
}

/* Repeats each trigger that has not arrived. */
static int ind83080_confirm_triggers(struct ledbus_chip *chip, u32 channels, u32 busy)
{
	const struct ind83080_track *tracks = ind83080_smart(chip)->tracks;
	unsigned int channel;
	int error;

	ledbus_take_each(channel, channels) {
		error = ind83080_ensure(chip, ind83080_trigger(channel, &tracks[channel].playing,
							       ind83080_start_bits(busy, channel)));
		if (error)
			return error;
	}
	return 0;
}

/*
 * A channel is dark from the change of mode until its trigger. Both take effect at
 * the end of a PWM period, so send both within one period to avoid a dark moment.
 * That leaves no time to read the mode back in between.
 */
static int ind83080_enter_smart_mode(struct ledbus_chip *chip)
{
	struct ind83080_field mode = ind83080_wanted(chip, IND83080_FIELD_MODE);
	int error = ind83080_verify(chip, mode);

	if (error != -ESTALE)
		return error;

	error = ind83080_await_period(chip);
	return error ? error : ind83080_put_field(chip, mode);
}

/* Starts the sequences of @channels, as nearly together as the wire allows. */
static int ind83080_play(struct ledbus_chip *chip, unsigned long channels)
{
	const struct ind83080_track *tracks = ind83080_smart(chip)->tracks;
	unsigned int channel;
	u32 busy = 0;
	int error;

	error = ind83080_arm_all(chip, channels, &busy);
	if (!error)
		error = ind83080_enter_smart_mode(chip);
	if (error)
		return error;

	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		ind83080_put_field(chip, ind83080_trigger(channel, &tracks[channel].playing,
							  ind83080_start_bits(busy, channel)));
		ind83080_started(chip, channel);
	}

	/* If the change of mode was lost, the triggers did nothing, and a restart follows. */
	error = ind83080_verify(chip, ind83080_wanted(chip, IND83080_FIELD_MODE));
	return error ? error : ind83080_confirm_triggers(chip, channels, busy);
}

/*
 * Starts one sequence on @channels of all chips, with one broadcast for each channel.
 * A chip on which a step fails is restarted, and then plays it late.
 */
static void ind83080_play_in_step(struct ledbus *bus, unsigned long channels,
				  const struct ind83080_sequence *sequence)
{
	struct ind83080_field mode = ind83080_wanted(bus->chips[0], IND83080_FIELD_MODE);
	struct ledbus_chip *chip;
	unsigned int channel;
	u32 busy = 0;

	/* With these, ind83080_arm() only has to read. */
	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		ind83080_put_all(bus, IND83080_SRTCH1(channel), U32_MAX, ind83080_srtch1(sequence));
		ind83080_put_all(bus, IND83080_SRTCH0(channel), U32_MAX,
				 ind83080_srtch0(sequence) ^ IND83080_CUR_SEL);
	}
	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip) && ind83080_arm_all(chip, channels, &busy))
			ledbus_chip_restart(chip);

	ind83080_put_all(bus, mode.address, mode.mask, mode.value | mode.extra);
	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		ind83080_put_all(bus, IND83080_SRTCH0(channel), U32_MAX,
				 ind83080_srtch0(sequence) | ind83080_start_bits(busy, channel));
		ledbus_for_each_chip(chip, bus)
			ind83080_started(chip, channel);
	}

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip) &&
		    (ind83080_verify(chip, mode) ||
		     ind83080_confirm_triggers(chip, channels, busy)))
			ledbus_chip_restart(chip);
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
		error = ind83080_check_state(chip);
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

static void ind83080_smart_stop_all(struct ledbus *bus, struct ledbus_chip *unused)
{
	struct ind83080_bus *ind_bus = bus->priv;
	struct ledbus_chip *chip;

	ind_bus->smart_in_step = false;
	ledbus_for_each_chip(chip, bus) {
		if (!ind83080_smart(chip)->playing)
			continue;
		ind83080_smart_stop(bus, chip);
		ledbus_hw_effect_done(bus, chip);
	}
}

/* The bus's effect is over once no running chip plays. A dead chip must not prolong it. */
static void ind83080_check_bus_done(struct ledbus *bus)
{
	const struct ind83080_bus *ind_bus = bus->priv;
	struct ledbus_chip *chip;

	if (!ind_bus->smart_in_step)
		return;

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip) && ind83080_smart(chip)->playing)
			return;

	ind83080_smart_stop_all(bus, NULL);
	ledbus_hw_effect_done(bus, NULL);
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
		ind83080_check_bus_done(chip->bus);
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
		dev_warn_ratelimited(&chip->dev,
				     "its MTP has no load code for the curves, so Smart Mode may be dark; check ledbus nvm dump\n");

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
	case -EILSEQ:
		return "the curve is damaged in MTP, so it might pass max-brightness";
	case -ERANGE:
		return "the curve passes an LED's max-brightness; play a lower part of it";
	default:
		return "the chip has to be online, to check the curve against max-brightness";
	}
}

/* Reads the arguments, and rounds them to what the chip can do. */
static struct ind83080_sequence ind83080_parse(u32 *args)
{
	args[IND83080_ARG_DELAY_MS] = ind83080_round_wait(args[IND83080_ARG_DELAY_MS]);
	args[IND83080_ARG_HOLD_MS] = ind83080_round_wait(args[IND83080_ARG_HOLD_MS]);

	return (struct ind83080_sequence){
		.curve = args[IND83080_ARG_CURVE],
		.start = args[IND83080_ARG_START],
		.stop = args[IND83080_ARG_STOP],
		.decimation = args[IND83080_ARG_DECIMATION],
		.step_ms = args[IND83080_ARG_STEP_MS],
		.delay_ms = args[IND83080_ARG_DELAY_MS],
		.hold_ms = args[IND83080_ARG_HOLD_MS],
	};
}

static bool ind83080_is_driven(const struct ledbus_chip *chip)
{
	return ledbus_chip_running(chip) && ledbus_is_live(chip->bus);
}

/* Returns why a chip cannot take a sequence now, or NULL. */
static const char *ind83080_refusal(struct ledbus_chip *chip, u32 channels,
				    const struct ind83080_sequence *sequence)
{
	const struct ind83080_smart *smart = ind83080_smart(chip);
	const char *refusal = ind83080_check_request(chip, channels, sequence);

	if (refusal)
		return refusal;

	if (ind83080_is_driven(chip) && smart->playing && ind83080_update_tracks(chip))
		ledbus_chip_restart(chip);

	/* The queued sequence occupies the channel's registers, and NXT cannot be withdrawn. */
	if (channels & smart->queued)
		return "a channel has a sequence queued; wait for it to begin, or write none";
	return NULL;
}

/* Records a chip's new sequence. Returns the channels on which it has to wait for another. */
static u32 ind83080_add_sequence(struct ledbus_chip *chip, unsigned long channels, bool queue,
				 const struct ind83080_sequence *sequence)
{
	struct ind83080_smart *smart = ind83080_smart(chip);
	u32 next = queue ? channels & smart->playing : 0;
	unsigned int channel;

	for_each_set_bit(channel, &channels, IND83080_CHANNELS) {
		if (next & BIT(channel))
			smart->tracks[channel].queued = *sequence;
		else
			smart->tracks[channel].playing = *sequence;
	}
	smart->playing |= channels;
	smart->queued |= next;

	ledbus_levels_claim(chip, ledbus_all_channels(chip));
	ind83080_forget_update(chip);
	if (!ind83080_is_driven(chip))
		ind83080_start_over(chip);
	return next;
}

static void ind83080_run_alone(struct ledbus_chip *chip, u32 channels, bool queue,
			       const struct ind83080_sequence *sequence)
{
	u32 next = ind83080_add_sequence(chip, channels, queue, sequence);

	if (!ind83080_is_driven(chip))
		return;

	if (ind83080_play(chip, channels & ~next) || ind83080_queue(chip, next))
		ledbus_chip_restart(chip);
	else
		ind83080_poll_at_end(chip);
}

static const char *ind83080_smart_run(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	const struct ind83080_sequence sequence = ind83080_parse(args);
	const char *refusal;

	if (args[IND83080_ARG_CHANNELS] == LEDBUS_UNSET)
		args[IND83080_ARG_CHANNELS] = chip->used;

	refusal = ind83080_refusal(chip, args[IND83080_ARG_CHANNELS], &sequence);
	if (!refusal)
		ind83080_run_alone(chip, args[IND83080_ARG_CHANNELS], args[IND83080_ARG_NEXT],
				   &sequence);
	return refusal;
}

/* A broadcast reaches every chip, so all take part, on channels where all have an LED. */
static const char *ind83080_smart_run_all(struct ledbus *bus, struct ledbus_chip *unused, u32 *args)
{
	const struct ind83080_sequence sequence = ind83080_parse(args);
	u32 channels = args[IND83080_ARG_CHANNELS];
	struct ind83080_bus *ind_bus = bus->priv;
	bool queue = false;
	struct ledbus_chip *chip;
	const char *refusal;

	if (channels == LEDBUS_UNSET)
		ledbus_for_each_chip(chip, bus)
			channels &= chip->used;
	args[IND83080_ARG_CHANNELS] = channels;

	ledbus_for_each_chip(chip, bus) {
		refusal = ind83080_refusal(chip, channels, &sequence);
		if (refusal)
			return refusal;
		queue |= args[IND83080_ARG_NEXT] && ind83080_smart(chip)->playing & channels;
	}

	/* A queued sequence needs no broadcast: it is as much in step as the one before it. */
	ledbus_for_each_chip(chip, bus) {
		if (queue)
			ind83080_run_alone(chip, channels, true, &sequence);
		else
			ind83080_add_sequence(chip, channels, false, &sequence);
	}
	if (!queue && ledbus_is_live(bus))
		ind83080_play_in_step(bus, channels, &sequence);

	ledbus_for_each_chip(chip, bus)
		if (ind83080_is_driven(chip))
			ind83080_poll_at_end(chip);
	ind_bus->smart_in_step = true;
	return NULL;
}

const struct ledbus_hw_effect ind83080_bus_hw_effects[] = {
	{ "smart", ind83080_smart_params, ind83080_smart_run_all, ind83080_smart_stop_all },
	{ }
};

const struct ledbus_hw_effect ind83080_hw_effects[] = {
	{ "smart", ind83080_smart_params, ind83080_smart_run, ind83080_smart_stop },
	{ }
};

/* The linear term spans 16 levels at most, and Smart Mode would darken the other LEDs. */
const char *ind83080_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim)
{
	return "the chip plays only the curves in its MTP; use the chip's effect, or the host";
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
