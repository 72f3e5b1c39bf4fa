// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: Standalone Mode and its three pins (5.14) */

#include "chip.h"

#define ALL_CHANNELS		GENMASK(IND_CHANNELS - 1, 0)
#define SAM_WIDTH_STEP		512
#define SAM_TIME_UNIT_MS	4

u16 sim_ind83080_standalone_width(const struct ind83080 *ind, unsigned int channel)
{
	unsigned int code = FIELD_GET(SAM_CFG_WIDTH, ind->mtp.config[MTP_SAM_MODE]);

	if (!(ind->standalone.lit & BIT(channel)))
		return 0;

	return code ? code * SAM_WIDTH_STEP - 1 : IND_FULL_ON;
}

/* Lights the channels in @lit for @ms, or with 0 until a pin changes. */
static void show(struct ind83080 *ind, u16 lit, unsigned int ms)
{
	ind->standalone.lit = lit;
	sim_ind83080_pwm_refresh(ind);
	if (ms)
		sim_timer_start(&ind->standalone.timer, (u64)ms * NSEC_PER_MSEC);
}

static void stop(struct ind83080 *ind)
{
	sim_timer_stop(&ind->standalone.timer);
	ind->standalone.effect = IND_EFFECT_NONE;
	show(ind, 0, 0);
}

static unsigned int stored_ms(const struct ind83080 *ind, unsigned int address)
{
	return (ind->mtp.config[address] + 1) * SAM_TIME_UNIT_MS;
}

static void waterfall_step(struct ind83080 *ind, unsigned int step)
{
	unsigned int delay_ms = FIELD_GET(SAM_DELAY, ind->mtp.config[MTP_SAM_DELAY]) + 1;
	unsigned int hold_ms = stored_ms(ind, MTP_SAM_HOLD);
	u8 mode = ind->mtp.config[MTP_SAM_MODE];

	if (step == IND_CHANNELS)
		stop(ind);
	else if (mode & ON2OFF)
		show(ind, ALL_CHANNELS & (ALL_CHANNELS << step), step ? delay_ms : hold_ms);
	else if (step < IND_CHANNELS - 1)
		show(ind, BIT(step + 1) - 1, delay_ms);
	else
		show(ind, ALL_CHANNELS, mode & TRG_MODE_WFL ? hold_ms : 0);
}

static void flash_step(struct ind83080 *ind, unsigned int step)
{
	const u8 *config = ind->mtp.config;

	if ((config[MTP_SAM_MODE] & TRG_MODE_FAL) &&
	    step == 2 * FIELD_GET(NUM_FLASH, config[MTP_NUM_FLASH]))
		stop(ind);
	else if (step % 2)
		show(ind, 0, stored_ms(ind, MTP_SAM_OFF));
	else
		show(ind, ALL_CHANNELS, stored_ms(ind, MTP_SAM_ON));
}

static void next_step(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	unsigned int step = ind->standalone.step++;

	if (ind->standalone.effect == IND_EFFECT_WATERFALL)
		waterfall_step(ind, step);
	else
		flash_step(ind, step);
}

static void trigger(struct ind83080 *ind, enum ind_effect effect, bool active, bool by_edge)
{
	struct ind_standalone *standalone = &ind->standalone;

	if (active) {
		standalone->effect = effect;
		standalone->step = 0;
		next_step(ind->chip, &standalone->timer);
	} else if (!by_edge && standalone->effect == effect) {
		stop(ind);
	}
}

static void debounced(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	enum ind_pin pin = timer - ind->standalone.debounce;
	u8 mode = ind->mtp.config[MTP_SAM_MODE];
	bool active = !ind->standalone.active[pin];

	ind->standalone.active[pin] = active;
	if (pin == IND_PIN_S_MODE1) {
		trigger(ind, IND_EFFECT_WATERFALL, active, mode & TRG_MODE_WFL);
	} else if (pin == IND_PIN_S_MODE2) {
		trigger(ind, IND_EFFECT_FLASH, active, mode & TRG_MODE_FAL);
	} else {
		ind->limp_home = active;
		sim_ind83080_pwm_drive(ind);
		sim_ind83080_pwm_refresh(ind);
	}
}

void sim_ind83080_pin_changed(struct sim_chip *chip, unsigned int pin, bool level)
{
	struct ind83080 *ind = chip->priv;
	struct sim_timer *debounce = &ind->standalone.debounce[pin];
	const u8 *config = ind->mtp.config;
	unsigned int threshold;
	bool active_low;

	if (!ind->running || !ind_is_standalone(ind))
		return;

	if (pin == IND_PIN_S_MODE1) {
		active_low = config[MTP_SAM_DELAY] & POLAR_SIG_WFL;
		threshold = config[level ? MTP_WFL_DBNC_THRES_P : MTP_WFL_DBNC_THRES_N];
	} else if (pin == IND_PIN_S_MODE2) {
		active_low = config[MTP_SAM_DELAY] & POLAR_SIG_FAL;
		threshold = config[level ? MTP_FAL_DBNC_THRES_P : MTP_FAL_DBNC_THRES_N];
	} else {
		active_low = config[MTP_SAM_MODE] & POLAR_LHM_CTRL;
		threshold = level ? FIELD_GET(LHM_DBNC_THRES_P, ind->reg[SYS_CFG]) :
				    FIELD_GET(LHM_DBNC_THRES_N, ind->reg[SYS_CFG]);
	}

	if (ind->standalone.active[pin] == (level ^ active_low))
		sim_timer_stop(debounce);
	else
		sim_timer_start(debounce, ((threshold & DBNC_THRES) + 1) * NSEC_PER_MSEC);
}

void sim_ind83080_standalone_reset(struct ind83080 *ind)
{
	unsigned int pin;

	stop(ind);
	for (pin = 0; pin < IND_PINS; pin++) {
		sim_timer_stop(&ind->standalone.debounce[pin]);
		ind->standalone.active[pin] = false;
	}
}

void sim_ind83080_standalone_init(struct ind83080 *ind)
{
	unsigned int pin;

	sim_timer_init(ind->chip, &ind->standalone.timer, next_step);
	for (pin = 0; pin < IND_PINS; pin++)
		sim_timer_init(ind->chip, &ind->standalone.debounce[pin], debounced);
}
