// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: the PWM clock, fades, the switches and their fault comparators */
#include <linux/bitfield.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "sim/models/max25608/chip.h"

#define COUNTS_PER_PHASE	16
#define BASE_DIVIDER		8192
/* TDIM codes above this one hold a step no longer. */
#define TDIM_LONGEST		5

static u32 clock_hz(const struct max25608_model *m)
{
	if ((m->regs[CNFG_GEN_1] & PWM_CLK_SEL_CLKIN) && !sim_max25608_clock_lost(m))
		return m->world.clkin_hz;

	return OSCILLATOR_HZ;
}

static u32 divider(const struct max25608_model *m)
{
	return BASE_DIVIDER << FIELD_GET(DIV, m->regs[CNFG_GEN_1]);
}

u32 sim_max25608_pwm_hz(const struct max25608_model *m)
{
	return DIV_ROUND_CLOSEST(clock_hz(m), divider(m));
}

/* Takes up a new clock or divider. A period starts now. */
void sim_max25608_set_clock(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	m->dimmer.period_ns = div_u64((u64)divider(m) * NSEC_PER_SEC, clock_hz(m));
	m->dimmer.epoch = sim_now(chip);
	memset(m->dimmer.step_at, 0, sizeof(m->dimmer.step_at));
}

static u64 next_period(const struct sim_chip *chip)
{
	const struct max25608_model *m = chip->priv;
	u32 elapsed_ns;

	div_u64_rem(sim_now(chip) - m->dimmer.epoch, m->dimmer.period_ns, &elapsed_ns);

	return sim_now(chip) - elapsed_ns + m->dimmer.period_ns;
}

/*
 * Times 1.0625 or 0.9375. Only a duty with four bits of fraction gives both the
 * datasheet's example and its counts of 146 and 123 steps. Its curves end at 1.
 */
static void fade_step(struct max25608_model *m, unsigned int sw, unsigned int target)
{
	struct max25608_dimmer *dimmer = &m->dimmer;
	unsigned int duty = dimmer->duty[sw];
	unsigned int fine = duty * 16 + dimmer->sixteenths[sw];
	unsigned int step = duty;
	bool arrived;

	/* Without a fraction, a step is a whole count at least. */
	if (sim_max25608_plays(m, ALT_FADE_STEPS))
		step = max(duty / 16, 1U) * 16;

	if (duty < target) {
		fine = duty ? fine + step : 16;
		arrived = fine / 16 >= target;
	} else {
		fine = duty > 1 ? fine - step : 0;
		arrived = fine / 16 <= target;
	}

	dimmer->duty[sw] = arrived ? target : fine / 16;
	dimmer->sixteenths[sw] = arrived ? 0 : fine % 16;
}

/* Returns when the fade of switch @sw takes its next step, or U64_MAX. */
static u64 plan_fade(struct sim_chip *chip, unsigned int sw)
{
	struct max25608_model *m = chip->priv;
	struct max25608_dimmer *dimmer = &m->dimmer;
	unsigned int tdim;

	if (!sim_max25608_switching(m) || dimmer->duty[sw] == (m->regs[PWM1 + sw] & DUTY)) {
		dimmer->step_at[sw] = 0;
		return U64_MAX;
	}

	if (!dimmer->step_at[sw]) {
		tdim = (m->regs[TDIM_3_2_1 + sw / 3] >> (4 * (sw % 3))) & TDIM;
		tdim = min_t(unsigned int, tdim, TDIM_LONGEST);
		dimmer->step_at[sw] = next_period(chip) + (BIT_ULL(tdim) - 1) * dimmer->period_ns;
	}

	return dimmer->step_at[sw];
}

/* For how much of a period the switch is told to open, which lights its LED */
static u16 commanded_duty(const struct max25608_model *m, unsigned int sw)
{
	if (!sim_max25608_switching(m) ||
	    ((m->regs[CNFG_OPEN_OVRD] | m->regs[STAT_OPEN_LED]) & BIT(sw)))
		return 0;
	if (m->hot)
		return m->regs[CNFG_MSK_GEN] & TH_SHDN_ACT ? FULL_DUTY : 0;
	if (sim_max25608_limping(m))
		return m->regs[CNFG_WATCHDOG] & BIT(sw) ? 0 : FULL_DUTY;

	return m->dimmer.duty[sw];
}

u32 sim_max25608_open_mv(const struct max25608_model *m)
{
	return FIELD_GET(VOTH, m->dimmer.gate_gen_1) ? 9330 : 14000;
}

u32 sim_max25608_short_mv(const struct max25608_model *m, unsigned int sw)
{
	static const u16 vsth_mv[] = { 1400, 3600, 4000, 5500, 6000, 6600, 7200, 7700 };

	return vsth_mv[(m->dimmer.gate_vsth[sw / 4] >> (3 * (sw % 4))) & 7];
}

/* The voltage that a switch would see while it is open */
static u32 switch_mv(const struct sim_chip *chip, unsigned int sw)
{
	const struct max25608_model *m = chip->priv;

	switch (chip->env.led[sw]) {
	case SIM_LED_OPEN:
		return U32_MAX;
	case SIM_LED_SHORT:
		return 0;
	default:
		return m->world.forward_mv[sw];
	}
}

static bool trips_open(const struct sim_chip *chip, unsigned int sw, u16 duty)
{
	return duty && switch_mv(chip, sw) > sim_max25608_open_mv(chip->priv);
}

/* The comparator is sampled as a pulse ends, so a duty of 100% hides a short. */
static bool trips_short(const struct sim_chip *chip, unsigned int sw, u16 duty)
{
	static const u8 slew_us[] = { 160, 81, 48, 26, 17, 10, 5, 0 };
	const struct max25608_model *m = chip->priv;
	u64 slew_ns;

	if (switch_mv(chip, sw) >= sim_max25608_short_mv(m, sw) ||
	    (m->regs[STAT_SHORT_LED] & BIT(sw)))
		return false;
	/* The threshold applies to the register, which during a fade holds the target. */
	if (duty == FULL_DUTY || (m->regs[PWM1 + sw] & DUTY) < m->regs[LOW_DUTY_TH])
		return false;

	slew_ns = slew_us[FIELD_GET(LED_SLEW, m->dimmer.gate_gen_1)] * NSEC_PER_USEC;
	if (!slew_ns && sim_max25608_plays(m, ALT_DEFAULT_SLEW))
		slew_ns = slew_us[0] * NSEC_PER_USEC;

	return (u64)duty * m->dimmer.period_ns > slew_ns * FULL_DUTY;
}

/* For how much of a period two switches are both open, which lights the LED across them */
static u16 common_duty(const struct max25608_model *m, unsigned int a, unsigned int b)
{
	int lag = ((m->regs[PSFT_1 + b] - m->regs[PSFT_1 + a]) & PSFT) * COUNTS_PER_PHASE;
	int duty_a = commanded_duty(m, a), duty_b = commanded_duty(m, b);

	if (duty_a == FULL_DUTY || duty_b == FULL_DUTY)
		return min(duty_a, duty_b);

	/* The pulse of @b starts @lag after that of @a, and may reach into the next period. */
	return clamp(duty_a - lag, 0, duty_b) + clamp(lag + duty_b - (FULL_DUTY + 1), 0, duty_a);
}

/* For how long one of two paralleled switches has had to carry the whole current */
u64 sim_max25608_apart_ns(const struct max25608_model *m)
{
	const struct max25608_world *world = &m->world;

	return world->apart_ns + (world->apart_since ? sim_now(m->chip) - world->apart_since : 0);
}

/*
 * Brings the pins up to date after any change, and sets the timer if a later
 * period will step a fade or find a fault. A steady chip has no timer running.
 */
void sim_max25608_refresh(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	bool apart = false;
	u64 due = U64_MAX;
	unsigned int sw;

	if (!m->running)
		return;

	for (sw = 0; sw < SWITCHES; sw++) {
		u16 duty = commanded_duty(m, sw);
		bool open = trips_open(chip, sw, duty);
		unsigned int partner = m->world.partner[sw];
		u16 lit = partner == sw ? duty : common_duty(m, sw, partner);
		u64 step_at = plan_fade(chip, sw);

		apart |= lit != duty;
		sim_set_output(chip, sw, open ? 0 : lit);

		due = min(due, step_at);
		if (open || trips_short(chip, sw, duty))
			due = min(due, next_period(chip));
	}

	m->world.apart_ns = sim_max25608_apart_ns(m);
	m->world.apart_since = apart ? sim_now(chip) : 0;

	if (due == U64_MAX)
		sim_timer_stop(&m->period);
	else
		sim_timer_start(&m->period, due - sim_now(chip));

	sim_max25608_drive_flt(chip);
}

void sim_max25608_period_expired(struct sim_chip *chip, struct sim_timer *timer)
{
	struct max25608_model *m = chip->priv;
	struct max25608_dimmer *dimmer = &m->dimmer;
	unsigned int sw;

	for (sw = 0; sw < SWITCHES; sw++) {
		u16 duty = commanded_duty(m, sw);

		if (trips_open(chip, sw, duty))
			m->regs[STAT_OPEN_LED] |= BIT(sw);
		if (trips_short(chip, sw, duty))
			m->regs[STAT_SHORT_LED] |= BIT(sw);

		if (dimmer->step_at[sw] && dimmer->step_at[sw] <= sim_now(chip)) {
			fade_step(m, sw, m->regs[PWM1 + sw] & DUTY);
			dimmer->step_at[sw] = 0;
		}
	}

	sim_max25608_refresh(chip);
}
