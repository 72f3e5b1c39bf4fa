// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: Smart Mode (5.13) */

#include "chip.h"

#define CURVE_BYTES		8
#define K0_MASK			GENMASK(11, 0)
#define KN_SIGN_BIT		12
#define KN_FRACTION_BITS	16

static const u8 time_unit_ms[] = { 1, 2, 4, 6, 10, 16, 32, 64 };

static u16 curve_width(const struct ind83080 *ind, unsigned int curve, int x)
{
	const u8 *k = &ind->mtp.config[MTP_CURVES + curve * CURVE_BYTES];
	s64 y = 0;
	int n;

	for (n = 3; n > 0; n--)
		y = (y + sign_extend32(k[2 * n] << 8 | k[2 * n + 1], KN_SIGN_BIT)) * x;
	y = (y >> KN_FRACTION_BITS) + (int)((k[0] << 8 | k[1]) & K0_MASK);

	return clamp_t(s64, y, 0, IND_FULL_ON);
}

static u32 *control(struct ind83080 *ind, unsigned int channel)
{
	return &ind->reg[SRTCH00 + 2 * channel];
}

static void show(struct ind83080 *ind, struct ind_smart *smart, u16 width)
{
	if (smart->width == width)
		return;

	smart->width = width;
	sim_ind83080_pwm_refresh(ind);
}

static void enter_stage(struct ind_smart *smart, enum ind_smart_stage stage, unsigned int ms)
{
	smart->stage = stage;
	sim_timer_start(&smart->timer, (u64)ms * NSEC_PER_MSEC);
}

static void play_step(struct ind83080 *ind, struct ind_smart *smart, int step)
{
	unsigned int period = FIELD_GET(STEP_PRD, smart->config0);

	/* "From 1ms to 64ms" in six bits: either each code is one less, or 0 stands for 64. */
	if (!ind_plays(ind, IND_ALT_STEPS_PERIOD))
		period++;
	else if (!period)
		period = FIELD_MAX(STEP_PRD) + 1;

	smart->step = step;
	show(ind, smart, curve_width(ind, FIELD_GET(CUR_SEL, smart->config0), step));
	enter_stage(smart, IND_SMART_CURVE, period);
}

static void start(struct ind83080 *ind, unsigned int channel)
{
	struct ind_smart *smart = &ind->smart[channel];
	u32 *config = control(ind, channel);
	unsigned int delay_ms;

	config[0] = (config[0] & ~SRTCH_NXT) | SRTCH_PLAY;
	ind->reg[SMARTBUSY] |= BIT(channel);
	smart->config0 = config[0];
	smart->config1 = config[1];

	delay_ms = FIELD_GET(SRTCH_DELAY, config[1]) *
		   time_unit_ms[FIELD_GET(DELAY_TIMEUNIT_SEL, config[0])];
	if (delay_ms) {
		show(ind, smart, 0);
		enter_stage(smart, IND_SMART_DELAY, delay_ms);
	} else {
		play_step(ind, smart, FIELD_GET(START_STEP, config[1]));
	}
}

static void stop(struct ind83080 *ind, unsigned int channel)
{
	sim_timer_stop(&ind->smart[channel].timer);
	*control(ind, channel) &= ~(SRTCH_PLAY | SRTCH_NXT);
	ind->reg[SMARTBUSY] &= ~BIT(channel);
	show(ind, &ind->smart[channel], 0);
}

static void stage_over(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind_smart *smart = container_of(timer, struct ind_smart, timer);
	int stride = max_t(int, FIELD_GET(NUM_DECIM, smart->config0), 1);
	int left = (int)FIELD_GET(STOP_STEP, smart->config1) - smart->step;
	unsigned int hold_ms = FIELD_GET(SRTCH_HOLD, smart->config1) *
			       time_unit_ms[FIELD_GET(HOLD_TIMEUNIT_SEL, smart->config0)];
	struct ind83080 *ind = chip->priv;
	unsigned int channel = smart - ind->smart;

	if (ind_plays(ind, IND_ALT_STEPS_WRAP))
		left &= 0xff;

	if (smart->stage == IND_SMART_DELAY)
		play_step(ind, smart, FIELD_GET(START_STEP, smart->config1));
	else if (smart->stage == IND_SMART_CURVE && left)
		play_step(ind, smart, (smart->step + clamp(left, -stride, stride)) & 0xff);
	else if (smart->stage == IND_SMART_CURVE && hold_ms)
		enter_stage(smart, IND_SMART_HOLD, hold_ms);
	else if (*control(ind, channel) & SRTCH_NXT)
		start(ind, channel);
	else
		stop(ind, channel);
}

void sim_ind83080_smart_written(struct ind83080 *ind, unsigned int channel, u32 ones)
{
	bool busy = ind->reg[SMARTBUSY] & BIT(channel);

	/* No breach: the host may not know yet of a reset or a watchdog trip. */
	if (!ind_is_smart(ind) || ind->limp_home || ind_is_standalone(ind))
		return;

	if (ones & (busy ? SRTCH_NOW : SRTCH_PLAY))
		start(ind, channel);
	else if (busy)
		*control(ind, channel) |= ones & SRTCH_NXT;

	/* A NOW that found the channel idle stays pending, and starts it a second time. */
	if (!busy && (ones & SRTCH_PLAY) && (ones & SRTCH_NOW) &&
	    ind_plays(ind, IND_ALT_QUEUE_TWICE))
		*control(ind, channel) |= SRTCH_NXT;
}

/* The host has written one of a channel's two registers. */
void sim_ind83080_smart_configured(struct ind83080 *ind, unsigned int channel)
{
	if (!ind_plays(ind, IND_ALT_QUEUE_LIVE))
		return;

	ind->smart[channel].config0 = control(ind, channel)[0];
	ind->smart[channel].config1 = control(ind, channel)[1];
}

void sim_ind83080_smart_stop(struct ind83080 *ind)
{
	unsigned int channel;

	for (channel = 0; channel < IND_CHANNELS; channel++)
		stop(ind, channel);
}

void sim_ind83080_smart_init(struct ind83080 *ind)
{
	unsigned int channel;

	for (channel = 0; channel < IND_CHANNELS; channel++)
		sim_timer_init(ind->chip, &ind->smart[channel].timer, stage_over);
}
