// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: channel faults, their validation and the chip's reaction (section 5.3). */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "sim/models/l99ldlh32/chip.h"

/* Tables 76 and 79 */
#define GROUND_MV		850
#define OPEN_DROP_MV		470
#define N_FAILS_SHORT		14
#define N_FAILS_OPEN		8
#define N_FAILS_RESET		3
#define T_AUTORESTART_US	50000

/* What the bench leaves across a shorted string: too much for a short to ground */
#define SHORTED_STRING_MV	1000

static int l99m_output_mv(const struct l99m *chip, unsigned int ch)
{
	const struct l99m_world *world = &chip->world;
	int mv = world->forward_mv[ch];

	if (world->led[ch] == SIM_LED_OPEN)
		mv = world->vpre_mv;
	else if (world->led[ch] == SIM_LED_SHORT)
		mv = SHORTED_STRING_MV;
	else if (world->led[ch] == SIM_LED_GROUND)
		mv = 0;

	return min(mv, world->vpre_mv);
}

/* The fault that a sample of @ch would show and that is not flagged yet, or L99M_FAULTS */
static enum l99m_fault l99m_new_fault(const struct l99m *chip, unsigned int ch)
{
	int mv = l99m_output_mv(chip, ch);
	enum l99m_fault fault;

	if (chip->alarms & PG_NOT_VPRE_REG)
		return L99M_FAULTS;

	if (mv < GROUND_MV)
		fault = L99M_GROUND;
	else if (chip->world.vpre_mv - mv < OPEN_DROP_MV)
		fault = L99M_OPEN;
	else if (mv < l99m_group_of(chip, ch)->short_mv)
		fault = L99M_SHORT;
	else
		return L99M_FAULTS;

	return chip->diagnosis.flags[fault] & BIT(ch) ? L99M_FAULTS : fault;
}

static void l99m_validate(struct l99m *chip, unsigned int ch)
{
	struct l99m_diagnosis *diagnosis = &chip->diagnosis;
	enum l99m_fault fault = l99m_new_fault(chip, ch);

	if (fault != L99M_FAULTS) {
		diagnosis->counting |= BIT(ch);
		diagnosis->passes[ch] = 0;
		if (++diagnosis->failures[ch] < (fault == L99M_OPEN ? N_FAILS_OPEN : N_FAILS_SHORT))
			return;
		diagnosis->flags[fault] |= BIT(ch);
	} else if (!(diagnosis->counting & BIT(ch)) || ++diagnosis->passes[ch] < N_FAILS_RESET) {
		return;
	}

	diagnosis->counting &= ~BIT(ch);
	diagnosis->failures[ch] = 0;
}

/*
 * Sample the channels, if a PWM period has ended since the last sample. While
 * sim_l99ldlh32_validating() is false every period gives the same result, so one sample
 * at the next event stands for all that were skipped.
 */
void sim_l99ldlh32_sample(struct l99m *chip)
{
	struct l99m_diagnosis *diagnosis = &chip->diagnosis;
	u32 period_ns, into_period_ns;
	unsigned int ch;

	if (!l99m_awake(chip) || chip->now < diagnosis->next)
		return;

	period_ns = NSEC_PER_SEC / chip->pwm_hz;
	div_u64_rem(chip->now - diagnosis->next, period_ns, &into_period_ns);
	diagnosis->next = ktime_add_ns(chip->now, period_ns - into_period_ns);

	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		if (chip->checked & BIT(ch)) {
			diagnosis->vled[ch] = sim_l99ldlh32_voltage_code(l99m_output_mv(chip, ch));
			l99m_validate(chip, ch);
		}
	}
	diagnosis->refreshed |= chip->checked;
}

/* Whether a fault counter will move in the next PWM period */
bool sim_l99ldlh32_validating(const struct l99m *chip)
{
	unsigned int ch;

	if (chip->diagnosis.counting & chip->checked)
		return true;

	for (ch = 0; ch < L99M_CHANNELS; ch++)
		if (chip->checked & BIT(ch) && l99m_new_fault(chip, ch) != L99M_FAULTS)
			return true;

	return false;
}

/* The channels that have a flag set */
u32 sim_l99ldlh32_faulty(const struct l99m *chip)
{
	const u32 *flags = chip->diagnosis.flags;

	return flags[L99M_SHORT] | flags[L99M_OPEN] | flags[L99M_GROUND];
}

/* The channels that faults keep off */
u32 sim_l99ldlh32_disabled(const struct l99m *chip)
{
	const u32 *flags = chip->diagnosis.flags;
	const struct l99m_group *group;
	u32 disabled = 0;

	if (chip->alarms & (TSD | VS_UV))
		return U32_MAX;

	for (group = chip->group; group < chip->group + L99M_GROUPS; group++) {
		u32 latched = flags[L99M_OPEN] | flags[L99M_GROUND];

		if (group->short_off)
			latched |= flags[L99M_SHORT];
		latched &= group->channels;
		disabled |= latched && !group->independent ? group->channels : latched;
	}

	/* The fault bus belongs to the group on DIN (5.3.2). */
	if (chip->world.fault_bus_low && !chip->group[1].independent)
		disabled |= chip->group[1].channels;

	return disabled;
}

/* Whether the chip pulls its FAULT pin low */
bool sim_l99ldlh32_pulls_fault(const struct l99m *chip)
{
	u32 config_3 = l99m_settings(chip)[CONFIG_3];
	const u32 *flags = chip->diagnosis.flags;
	u32 propagated = 0;

	if (config_3 & OL_EN)
		propagated |= flags[L99M_OPEN];
	if (config_3 & SHT_EN)
		propagated |= flags[L99M_SHORT] | flags[L99M_GROUND];

	return chip->alarms & (TSD | VS_UV | DAC_RES_FAULT) || propagated & chip->group[1].channels;
}

/* In fail-safe, start t_AUTORESTART for the flags that it clears. */
void sim_l99ldlh32_plan_autorestart(struct l99m *chip)
{
	if (chip->mode != L99M_FAIL_SAFE || l99m_running(chip, L99M_AUTORESTART))
		return;

	if (chip->diagnosis.flags[L99M_GROUND] ||
	    sim_l99ldlh32_faulty(chip) & chip->shadow.always_on)
		l99m_start(chip, L99M_AUTORESTART, T_AUTORESTART_US);
}

/* t_AUTORESTART has passed. */
void sim_l99ldlh32_autorestart(struct l99m *chip)
{
	chip->diagnosis.flags[L99M_SHORT] &= ~chip->shadow.always_on;
	chip->diagnosis.flags[L99M_OPEN] &= ~chip->shadow.always_on;
	chip->diagnosis.flags[L99M_GROUND] = 0;
}

/* DIN has been low for t_DIN_FALL. */
void sim_l99ldlh32_din_restart(struct l99m *chip)
{
	if (chip->mode != L99M_FAIL_SAFE)
		return;

	chip->diagnosis.flags[L99M_SHORT] &= chip->shadow.always_on;
	chip->diagnosis.flags[L99M_OPEN] &= chip->shadow.always_on;
}
