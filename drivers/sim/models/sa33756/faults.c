// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: the ADC, the thermal flags, and open and shorted LEDs. */
#include <linux/bitops.h>
#include <linux/kernel.h>

#include "sim/models/sa33756/sa33756.h"

#define SA_ADC_MAX		1023
#define SA_VREF_MV		1200
/* The formulas are for the eight high bits, so four codes make one of their steps. */
#define SA_CODES_PER_STEP	4
#define SA_OPEN_PERIODS		1
#define SA_SHORT_PERIODS	10

/* The ten-bit result whose high bits are in register @address */
unsigned int sim_sa33756_convert(const struct sim_chip *chip, unsigned int address)
{
	int code;

	if (address == SA_TEMP) {
		code = 77400 + 506 * clamp(chip->env.temp, -150, 400);
		code = DIV_ROUND_CLOSEST(code * SA_CODES_PER_STEP, 1000);
	} else {
		code = min(chip->env.adc_mv[address - SA_ADC1], 2U * SA_VREF_MV);
		code = DIV_ROUND_CLOSEST(code * 255 * SA_CODES_PER_STEP, SA_VREF_MV);
	}

	return min(code, SA_ADC_MAX);
}

/* The bits of STATUS1 that the die's temperature sets now */
u8 sim_sa33756_thermal(const struct sim_chip *chip)
{
	const struct sa_state *sa = chip->priv;
	int limit = 160 + 5 * FIELD_GET(SA_OTP_SET, sa->reg[SA_SYSCFG3]);
	u8 bits = 0;

	if (sa->mode != SA_MODE_AWAKE)
		return 0;

	if (sim_sa33756_convert(chip, SA_TEMP) / SA_CODES_PER_STEP > sa->reg[SA_TWSET])
		bits |= SA_TW;
	if (chip->env.temp >= limit)
		bits |= SA_OTP;

	return bits;
}

static void sa_count_from_now(struct sim_chip *chip, struct sa_detector *d, unsigned long mask)
{
	struct sa_state *sa = chip->priv;
	u64 periods = d == &sa->open ? SA_OPEN_PERIODS : SA_SHORT_PERIODS;
	unsigned int channel;

	for (channel = 0; mask >> channel; channel++)
		if (mask & BIT(channel))
			d->due[channel] = sim_now(chip) + periods * sim_sa33756_pwm_period(sa);
	d->counting |= mask;
}

/* Flag the channels that are due, and return when the next one is. */
static u64 sa_convict(struct sa_detector *d, u64 now)
{
	u64 next = U64_MAX;
	unsigned int channel;

	for_each_set_bit(channel, &d->counting, SA_CHANNELS) {
		if (d->due[channel] > now) {
			next = min(next, d->due[channel]);
			continue;
		}
		d->counting &= ~BIT(channel);
		d->present |= BIT(channel);
		d->flags |= BIT(channel);
	}

	return next;
}

static void sa_detect(struct sim_chip *chip, struct sim_timer *timer)
{
	struct sa_state *sa = chip->priv;
	u64 now = sim_now(chip);
	u64 next = min(sa_convict(&sa->open, now), sa_convict(&sa->shorted, now));
	bool fault = sa->open.present || sa->shorted.present ||
		     (sim_sa33756_thermal(chip) & SA_OTP);

	if (next == U64_MAX)
		sim_timer_stop(timer);
	else
		sim_timer_start(timer, next - now);

	sim_pin_set(chip, SA_PIN_FAULT, !(fault && sa_tx_is_fault_pin(sa)));
}

static void sa_suspect(struct sim_chip *chip, struct sa_detector *d, unsigned long suspect)
{
	sa_count_from_now(chip, d, suspect & ~d->suspect);
	d->suspect = suspect;
	d->counting &= suspect;
	d->present &= suspect;
}

/* Whether a pulse ends before the LED's voltage has risen to the highest VTH-S, 1.7 V */
static bool sa_pulse_is_brief(const struct sa_state *sa, unsigned int channel, u16 level)
{
	static const u16 rise_ns[] = { 22667, 6800, 3400, 1700 };
	unsigned int slew = (sa->reg[SA_SLEW] >> (channel / 4 * 2)) & 3;

	return sim_sa33756_pwm_period(sa) / (SA_FULL + 1) * level < rise_ns[slew];
}

static bool sa_looks_shorted(const struct sa_state *sa, unsigned int channel, u16 level)
{
	if (sa->chip->env.led[channel] == SIM_LED_SHORT)
		return !(sa_plays(sa, SA_ALT_DIM_SHORT) && sa_pulse_is_brief(sa, channel, level));

	return sa_plays(sa, SA_ALT_DIM_LED) && sa_pulse_is_brief(sa, channel, level);
}

/* The comparators see an LED only while its switch is open, as @levels tell. */
void sim_sa33756_watch(struct sim_chip *chip, const u16 *levels)
{
	struct sa_state *sa = chip->priv;
	u8 enables = sa->reg[SA_SYSCFG3];
	unsigned long open = 0, shorted = 0;
	unsigned int channel;

	for (channel = 0; channel < SA_CHANNELS; channel++) {
		if (!levels[channel])
			continue;

		if (chip->env.led[channel] == SIM_LED_OPEN)
			open |= BIT(channel);
		else if (sa_looks_shorted(sa, channel, levels[channel]))
			shorted |= BIT(channel);
	}

	sa_suspect(chip, &sa->open, enables & SA_OPEN_EN ? open : 0);
	sa_suspect(chip, &sa->shorted, enables & SA_SHORTEN ? shorted : 0);
	sa_detect(chip, &sa->detect);
}

/* A lasting fault takes as long to show again as it took at first. */
void sim_sa33756_clear_flags(struct sim_chip *chip, struct sa_detector *d, unsigned long mask)
{
	struct sa_state *sa = chip->priv;

	if (!(d->flags & mask))
		return;

	d->flags &= ~mask;
	sa_count_from_now(chip, d, mask & d->suspect & ~d->counting);
	sa_detect(chip, &sa->detect);
}

void sim_sa33756_faults_init(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	sim_timer_init(chip, &sa->detect, sa_detect);
}
