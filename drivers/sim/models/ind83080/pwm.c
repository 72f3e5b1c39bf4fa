// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: the waveform generator, the switches and their faults */

#include "chip.h"

#define PWM_COUNTS		4096
#define SYSTEM_CLOCK_NS		100
#define DEFWIDTH_STEP		273
#define CALI_BRI_DIVISOR	128
#define SC_DEGLITCH_NS		32000

static u32 selected_period_ns(const struct ind83080 *ind)
{
	return (FIELD_GET(PWM_FREQ_SEL, ind->reg[PWM_CTRL]) + 1) * PWM_COUNTS * SYSTEM_CLOCK_NS;
}

/* The PWM channel that drives a switch (5.7.3) */
static unsigned int source_of(const struct ind83080 *ind, unsigned int pin)
{
	unsigned int block = pin / IND_BLOCK_CHANNELS;

	block = (ind->mtp.config[MTP_SEL_PWM_SW] >> (2 * block)) & 3;
	return block * IND_BLOCK_CHANNELS + pin % IND_BLOCK_CHANNELS;
}

/* The width that reaches a switch, before the open-channel protection */
static u16 switch_width(const struct ind83080 *ind, unsigned int pin)
{
	unsigned int channel = source_of(ind, pin), width = ind->pwm.width[channel];
	bool limping = ind->limp_home || (ind->reg[ENA_REQ_STS] & SAFE_MODE);
	const u8 *config = ind->mtp.config;

	if (!ind->running)
		return 0;
	if ((ind->reg[ENA_REQ_STS] & FORCE_INACTIVE) &&
	    !(limping && ind_plays(ind, IND_ALT_FORCE_INACTIVE)))
		return 0;

	if (limping)
		width = ((config[MTP_DEFWIDTH + channel / 2] >> (4 * (channel % 2))) & 0xf) *
			DEFWIDTH_STEP;

	return width * (CALI_BRI_DIVISOR - FIELD_GET(CALI_BRI, config[MTP_CALI_BRI + channel])) /
	       CALI_BRI_DIVISOR;
}

/* The LEDs with @fault that are on for longer than @blanking_ns at a time */
static u16 faulty_leds(const struct ind83080 *ind, enum sim_led fault, u32 blanking_ns)
{
	u32 count_ns = ind->pwm.period_ns / PWM_COUNTS;
	unsigned int pin;
	u16 leds = 0;

	for (pin = 0; pin < IND_CHANNELS; pin++)
		if (ind->chip->env.led[pin] == fault &&
		    switch_width(ind, pin) * count_ns > blanking_ns)
			leds |= BIT(pin);

	return leds;
}

static u16 shorted_leds(const struct ind83080 *ind)
{
	u32 deglitch_ns = SC_DEGLITCH_NS << FIELD_GET(SEL_SC_DGH, ind->reg[FLAG_OV_SC]);

	return faulty_leds(ind, SIM_LED_SHORT, deglitch_ns) & ~ind->pwm.bypassed;
}

/* An open LED closes its switch, and those in parallel, until it is turned off (5.6.1). */
static void bypass_open_leds(struct ind83080 *ind)
{
	u16 open = faulty_leds(ind, SIM_LED_OPEN, 0), sources = 0;
	struct ind_pwm *pwm = &ind->pwm;
	unsigned int pin;

	if (!open && !pwm->bypassed)
		return;

	ind->reg[FLAG_OV_SC] |= FIELD_PREP(FLAG_OV, open);
	for (pin = 0; pin < IND_CHANNELS; pin++)
		if (open & BIT(pin))
			sources |= BIT(source_of(ind, pin));

	for (pin = 0; pin < IND_CHANNELS; pin++) {
		if (sources & BIT(source_of(ind, pin)))
			pwm->bypassed |= BIT(pin);
		else if (switch_width(ind, pin) != IND_FULL_ON)
			pwm->bypassed &= ~BIT(pin);
	}
}

/* Brings the pins up to date at once, with the widths of the last rollover. */
void sim_ind83080_pwm_drive(struct ind83080 *ind)
{
	unsigned int pin;

	/* Without a supply, no charge pump holds a switch closed. */
	if (!ind->chip->powered || ind->undervoltage) {
		for (pin = 0; pin < IND_CHANNELS; pin++)
			sim_set_output(ind->chip, pin, sim_unpowered_level(ind->chip));
		return;
	}

	bypass_open_leds(ind);
	for (pin = 0; pin < IND_CHANNELS; pin++)
		sim_set_output(ind->chip, pin,
			       ind->pwm.bypassed & BIT(pin) ? 0 : switch_width(ind, pin));
}

static void consume_widths(struct ind83080 *ind)
{
	u16 *direct = ind->pwm.direct;
	enum ind_register reg;

	for (reg = PWMWIDTH0; reg <= PWMWIDTH5; reg++) {
		*direct++ = FIELD_GET(VALUE_EVEN, ind->reg[reg]);
		*direct++ = FIELD_GET(VALUE_ODD, ind->reg[reg]);
	}
	ind->pwm.phase = FIELD_GET(FPHASE_SEL, ind->reg[PWM_CTRL]);
	ind->reg[PWM_UPDATE] = 0;
	ind->pwm.update_waited = false;
}

static u16 mode_width(const struct ind83080 *ind, unsigned int channel)
{
	if (ind_is_standalone(ind))
		return sim_ind83080_standalone_width(ind, channel);
	if (!(ind->reg[ENA_REQ_STS] & ENA_REQ & BIT(channel)))
		return 0;

	return ind_is_smart(ind) ? ind->smart[channel].width : ind->pwm.direct[channel];
}

static void show_widths(struct ind83080 *ind)
{
	unsigned int channel;

	for (channel = 0; channel < IND_CHANNELS; channel++)
		ind->pwm.width[channel] = mode_width(ind, channel);
	sim_ind83080_pwm_drive(ind);
}

static void roll_over(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	u32 enable = ind->reg[ENA_REQ_STS];

	ind->pwm.origin = sim_now(chip);
	ind->pwm.period_ns = selected_period_ns(ind);
	ind->reg[ENA_REQ_STS] = (enable & ~ENA_STS) | FIELD_PREP(ENA_STS, enable & ENA_REQ);

	if (ind->reg[PWM_UPDATE] && ind_plays(ind, IND_ALT_UPDATE_LATE) &&
	    !ind->pwm.update_waited) {
		ind->pwm.update_waited = true;
		sim_timer_start(timer, ind->pwm.period_ns);
	} else if (ind->reg[PWM_UPDATE] ||
		   FIELD_GET(CODE_MANU_UPDATE, ind->reg[PWM_CTRL]) != CODE_MANUAL) {
		consume_widths(ind);
	}

	show_widths(ind);
	ind->reg[FLAG_OV_SC] |= FIELD_PREP(FLAG_SC, shorted_leds(ind));
}

/* Has the next rollover take up whatever has changed. */
void sim_ind83080_pwm_refresh(struct ind83080 *ind)
{
	struct ind_pwm *pwm = &ind->pwm;
	u32 elapsed_ns;

	if (!ind->running || sim_timer_pending(&pwm->rollover))
		return;

	div_u64_rem(sim_now(ind->chip) - pwm->origin, pwm->period_ns, &elapsed_ns);
	sim_timer_start(&pwm->rollover, pwm->period_ns - elapsed_ns);
}

/* Takes up a new WORK_MODE or ENA_REQ. */
void sim_ind83080_pwm_take_mode(struct ind83080 *ind)
{
	if (ind_plays(ind, IND_ALT_WORK_MODE_AT_ONCE))
		show_widths(ind);
	sim_ind83080_pwm_refresh(ind);
}

void sim_ind83080_pwm_update_written(struct ind83080 *ind, u32 ones)
{
	ind->reg[PWM_UPDATE] |= ones & UPDATE_PENDING;
	if (ind->reg[PWM_UPDATE] && ind_plays(ind, IND_ALT_UPDATE_AT_ONCE)) {
		consume_widths(ind);
		show_widths(ind);
	}
	sim_ind83080_pwm_refresh(ind);
}

void sim_ind83080_pwm_enable_written(struct ind83080 *ind, u32 ones, u32 changed)
{
	if ((ones & ENA_REQ_ALL) && (ones & CLR_REQ_ALL))
		sim_violation(ind->chip, "ENA_REQ_ALL and CLR_REQ_ALL are set together");

	if (ones & CLR_REQ_ALL)
		ind->reg[ENA_REQ_STS] &= ~ENA_REQ;
	else if (ones & ENA_REQ_ALL)
		ind->reg[ENA_REQ_STS] |= ENA_REQ;

	if (changed & FORCE_INACTIVE)
		sim_ind83080_pwm_drive(ind);
	sim_ind83080_pwm_take_mode(ind);
}

void sim_ind83080_pwm_flags_written(struct ind83080 *ind, u32 ones)
{
	/* A short that is still there cannot be cleared (5.6.2). */
	if (ones & CLR_SC)
		ind->reg[FLAG_OV_SC] &= ~FLAG_SC | FIELD_PREP(FLAG_SC, shorted_leds(ind));

	if (ones & CLR_OV) {
		ind->reg[FLAG_OV_SC] &= ~FLAG_OV;
		ind->pwm.bypassed = 0;
	}

	sim_ind83080_pwm_refresh(ind);
}

/* Only a hardware reset changes PWM_FREQ_SEL (6.4.1), or ends Safe Mode. */
void sim_ind83080_pwm_reset(struct ind83080 *ind)
{
	u32 frequency = ind->reg[PWM_CTRL] & PWM_FREQ_SEL;
	u32 safe_mode = ind->reg[ENA_REQ_STS] & SAFE_MODE;
	struct ind_pwm *pwm = &ind->pwm;

	sim_ind83080_smart_stop(ind);
	sim_ind83080_defaults(ind, PWM_CTRL, SRTCHB1);
	ind->reg[PWM_CTRL] = (ind->reg[PWM_CTRL] & ~PWM_FREQ_SEL) | frequency;
	ind->reg[ENA_REQ_STS] |= safe_mode;

	sim_timer_stop(&pwm->rollover);
	pwm->origin = sim_now(ind->chip);
	pwm->period_ns = selected_period_ns(ind);
	pwm->bypassed = 0;
	consume_widths(ind);
	memset(pwm->width, 0, sizeof(pwm->width));

	sim_ind83080_pwm_drive(ind);
	sim_ind83080_pwm_refresh(ind);
}

void sim_ind83080_pwm_init(struct ind83080 *ind)
{
	sim_timer_init(ind->chip, &ind->pwm.rollover, roll_over);
	ind->pwm.period_ns = selected_period_ns(ind);
}
