// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608's fade engine.
 *
 * Each step changes the duty by a sixteenth, so the first and last level fix the
 * number of steps. There are six step times. An LED's fade runs on the chip if one
 * of them gives the requested duration. The fade effect lets the user pick one.
 */
#include <linux/math64.h>

#include "chips/max25608/max25608.h"

static u32 max25608_step_us(const struct max25608 *state, unsigned int channel)
{
	return state->fades.period_us << state->fades.tdim[channel];
}

/* The channels that the effect drives now */
u32 max25608_group(const struct ledbus_chip *chip)
{
	const struct max25608 *state = chip->priv;

	return ledbus_is_live(chip->bus) ? state->fades.group : 0;
}

u16 max25608_group_level(const struct ledbus_chip *chip, unsigned int channel)
{
	const struct max25608 *state = chip->priv;

	return min(state->fades.group_level, chip->top[channel]);
}

const char *max25608_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim)
{
	struct max25608 *state = chip->priv;
	u32 longest_us = 0;
	unsigned int i;

	if (anim->kind != LEDBUS_ANIMATION_FADE)
		return "the chip plays only fades; write the pattern to 'pattern'";
	if (!state->regs[MAX25608_SW_GO] || state->status & MAX25608_EXT_CLK_ERR)
		return "the chip's PWM is not running at its set frequency";

	for (i = 0; i < anim->count; i++) {
		if (state->fades.group & BIT(anim->channels[i]))
			return "the fade effect has the channel";
		if (state->paralleled & BIT(anim->channels[i]))
			return "switches in parallel would not fade in step";
	}

	state->fades.period_us = state->period_us;
	for (i = 0; i < anim->count; i++) {
		unsigned int steps = max25608_fade_steps(anim->from[i], anim->to[i]);
		int tdim;

		if (!steps)
			continue;

		tdim = max25608_fade_tdim(steps, state->period_us, anim->duration_ms);
		if (tdim < 0)
			return "no step time gives that duration";

		state->fades.tdim[anim->channels[i]] = tdim;
		longest_us = max(longest_us, steps * max25608_step_us(state, anim->channels[i]));
	}

	/* Round up: the core then writes the target, which must not cut off the last step. */
	anim->duration_ms = DIV_ROUND_UP(longest_us + state->period_us, (u32)USEC_PER_MSEC);
	return NULL;
}

void max25608_drop_animation(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			     u16 *levels)
{
	u32 elapsed_us = clamp_t(s64, ktime_us_delta(ktime_get(), anim->started), 0, U32_MAX);
	struct max25608 *state = chip->priv;
	unsigned int i;

	for (i = 0; i < anim->count; i++) {
		unsigned int channel = anim->channels[i];
		u32 steps = elapsed_us / max25608_step_us(state, channel);

		levels[i] = anim->from[i];
		if (!(state->fades.begun & BIT(channel)))
			continue;

		levels[i] = max25608_fade_level(levels[i], anim->to[i], steps);
		state->fades.begun &= ~BIT(channel);

		/* At low levels the chip's hidden fraction exceeds a step, so mark them unknown. */
		state->fades.from[channel] = levels[i] < MAX25608_FADE_ONE ? U16_MAX : levels[i];
	}
}

static int max25608_send_step_times(struct ledbus_chip *chip, u32 channels)
{
	struct max25608 *state = chip->priv;
	const u8 *tdim = state->fades.tdim;
	unsigned int first;
	int error = 0;

	for (first = 0; !error && first < MAX25608_CHANNELS; first += 3)
		if (channels & GENMASK(first + 2, first))
			error = max25608_stream(chip, MAX25608_TDIM_REG(first), tdim[first] |
						tdim[first + 1] << 4 | tdim[first + 2] << 8);
	return error;
}

static unsigned int max25608_color_of(const struct ledbus_animation *anim, unsigned int channel)
{
	unsigned int color = 0;

	while (anim->channels[color] != channel)
		color++;
	return color;
}

/* The chip fades from its present duty, so send the first level where that differs. */
static int max25608_send_origins(struct ledbus_chip *chip, u32 channels)
{
	struct max25608 *state = chip->priv;
	unsigned int channel;
	u32 elsewhere = 0;

	max25608_for_each_channel(channel, channels) {
		const struct ledbus_animation *anim = ledbus_animation_on(chip, channel);
		u16 from = anim->from[max25608_color_of(anim, channel)];

		if (state->fades.from[channel] != from) {
			max25608_set_duty(chip, channel, from);
			elsewhere |= BIT(channel);
		}
	}
	return max25608_send_duties(chip, elsewhere);
}

/* Sets FADE on channels without moving them, so that one group write can start them all. */
static int max25608_arm_group(struct ledbus_chip *chip, u32 channels)
{
	struct max25608 *state = chip->priv;
	unsigned int channel;
	int error;

	max25608_for_each_channel(channel, channels) {
		u16 value = state->regs[MAX25608_PWM(channel)];

		if (value & MAX25608_FADE)
			continue;

		error = max25608_stream(chip, MAX25608_PWM(channel), value | MAX25608_FADE);
		if (error)
			return error;
		state->fade_bits |= BIT(channel);
	}
	return 0;
}

/* Sends the fades that are new. Those with one target go as a group. */
int max25608_send_fades(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u32 group = state->fades.group_begun ? 0 : max25608_group(chip);
	u32 fresh = chip->playing & ~state->fades.begun;
	unsigned int channel;
	int error;

	error = max25608_send_origins(chip, fresh);
	if (!error)
		error = max25608_send_step_times(chip, fresh | group);
	if (!error)
		error = max25608_arm_group(chip, group | (hweight32(fresh) > 1 ? fresh : 0));
	if (error)
		return error;

	max25608_for_each_channel(channel, fresh) {
		const struct ledbus_animation *anim = ledbus_animation_on(chip, channel);

		max25608_set_duty(chip, channel,
				  MAX25608_FADE | anim->to[max25608_color_of(anim, channel)]);
	}
	max25608_for_each_channel(channel, group)
		max25608_set_duty(chip, channel,
				  MAX25608_FADE | max25608_group_level(chip, channel));

	error = max25608_send_duties(chip, fresh | group);
	if (error)
		return error;

	max25608_for_each_channel(channel, fresh)
		ledbus_animation_on(chip, channel)->started = ledbus_uart_idle_at(chip->bus);
	state->fades.begun |= fresh;
	state->fades.group_begun = true;
	chip->animations_changed = false;
	return 0;
}

enum { MAX25608_ARG_CHANNELS, MAX25608_ARG_BRIGHTNESS, MAX25608_ARG_STEP };

static const char *max25608_run_group(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	u32 channels = args[MAX25608_ARG_CHANNELS] & chip->used;
	struct max25608 *state = chip->priv;
	unsigned int channel;

	if (!channels)
		return "none of those channels has an LED";
	if (channels & state->paralleled)
		return "switches in parallel would not fade in step; use fade_ms on their LEDs";
	if (channels & chip->playing)
		return "one of those LEDs is fading; wait until it has finished";

	args[MAX25608_ARG_CHANNELS] = channels;
	max25608_for_each_channel(channel, channels)
		state->fades.tdim[channel] = __ffs(args[MAX25608_ARG_STEP]);
	state->fades.group = channels;
	state->fades.group_level = args[MAX25608_ARG_BRIGHTNESS];
	state->fades.group_begun = false;

	ledbus_levels_claim(chip, channels);
	ledbus_animations_changed(chip);
	return NULL;
}

static void max25608_stop_group(struct ledbus *bus, struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;

	state->fades.group = 0;
	ledbus_levels_claim(chip, 0);
}

static const u32 max25608_step_periods[] = { 1, 2, 4, 8, 16, 32 };

static const struct ledbus_setting max25608_group_params[] = {
	[MAX25608_ARG_CHANNELS] = {
		.name = "channels",
		LEDBUS_SET_OF(MAX25608_CHANNELS),
		.fallback = MAX25608_ALL_CHANNELS,
	},
	[MAX25608_ARG_BRIGHTNESS] = {
		.name = "brightness",
		LEDBUS_RANGE(0, MAX25608_MAX_LEVEL),
		.fallback = MAX25608_MAX_LEVEL,
	},
	[MAX25608_ARG_STEP] = {
		.name = "step_periods",
		LEDBUS_ONE_OF(max25608_step_periods),
		.fallback = 16,
	},
	{}
};

const struct ledbus_hw_effect max25608_hw_effects[] = {
	{
		.name = "fade",
		.params = max25608_group_params,
		.run = max25608_run_group,
		.stop = max25608_stop_group,
	},
	{}
};
