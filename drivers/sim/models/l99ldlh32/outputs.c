// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: from the settings in force to the level at each pin (section 5.2). */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "sim/models/l99ldlh32/chip.h"

/* Duty cycles are in billionths. One step is the square root of 0.9471 (5.2.2). */
#define FULL_DUTY		1000000000U
#define STEP_RATIO		973190629U

#define SHORT_STEP_MV		314
#define BLANKING_STEP_US	50

/* Table 5 */
static const u16 l99m_pwm_hz[] = { 200, 300, 400, 500, 700, 1000, 1200, 1400 };

static u32 l99m_step_down(u32 duty)
{
	return div_u64((u64)duty * STEP_RATIO, FULL_DUTY);
}

/* The lowest level whose duty cycle is @duty or more */
static u8 l99m_level_from(u32 duty)
{
	u32 below = l99m_step_down(FULL_DUTY);
	u8 level = L99M_TOP_CODE;

	for (; level > 1 && below >= duty; level--)
		below = l99m_step_down(below);

	return level;
}

/* The whole number of exponential steps that is nearest to a linear PWM_DUTY_ALL */
static u8 l99m_dimming(u8 duty_all)
{
	u32 duty = FULL_DUTY / U8_MAX * duty_all;
	u32 half_step_below = duty - (duty - l99m_step_down(duty)) / 2;

	return L99M_TOP_CODE - l99m_level_from(half_step_below);
}

static void l99m_configure_group(struct l99m *chip, struct l99m_group *group,
				 unsigned int threshold, unsigned int blanking)
{
	bool detect = l99m_settings(chip)[CONFIG_3] & SHT_DET_EN;
	u32 blanking_ns = (blanking + 1) * BLANKING_STEP_US * NSEC_PER_USEC;

	group->short_mv = detect ? (threshold + 1) * SHORT_STEP_MV : 0;
	group->checked_from = l99m_level_from(blanking_ns * chip->pwm_hz);
}

/* Decode the settings in force, so that a broadcast of levels need not. */
void sim_l99ldlh32_configure(struct l99m *chip)
{
	const u32 *settings = l99m_settings(chip);
	u32 config_1 = settings[CONFIG_1];
	u32 config_2 = settings[CONFIG_2];
	u32 config_3 = settings[CONFIG_3];
	u32 mapped = 0;
	unsigned int ch;

	/* Only the low bit of each pair counts (table 34). */
	for (ch = 0; ch < L99M_CHANNELS; ch++)
		mapped |= (settings[DIN_MAP_CH0_15 + ch / 16] >> (ch % 16 * 2) & 1) << ch;

	chip->pwm_hz = l99m_pwm_hz[FIELD_GET(PWM_FREQ_DIN, config_1)];
	chip->dimming = l99m_dimming(settings[PWM_DUTY_ALL]);

	chip->group[0].channels = ~mapped;
	chip->group[0].short_off = config_3 & SHT_OFF_00;
	chip->group[0].independent = config_1 & FAULT_REACT_MODE_00;
	l99m_configure_group(chip, &chip->group[0], FIELD_GET(SHT_THR_VPRE_REG, config_1),
			     FIELD_GET(DIAG_BLANK_00, config_3));

	chip->group[1].channels = mapped;
	chip->group[1].short_off = config_3 & SHT_OFF_01;
	chip->group[1].independent = config_1 & FAULT_REACT_MODE_01;
	l99m_configure_group(chip, &chip->group[1], FIELD_GET(SHT_THR_VPRE_REG_DIN, config_2),
			     FIELD_GET(DIAG_BLANK_01, config_3));
}

/* The level of a channel that obeys DIN. These FTP duty cycles are exponential (table 69). */
static u8 l99m_din_level(const struct l99m *chip)
{
	if (!chip->world.din)
		return 0;
	if (!(chip->shadow.status_1 & PWM_FS_ALL_EN))
		return L99M_TOP_CODE;
	if (chip->world.alternative_duty)
		return FIELD_GET(PWM_DUTY_ALL_ALT, chip->shadow.status_1);

	return chip->shadow.control[PWM_DUTY_ALL];
}

static u8 l99m_fail_safe_level(const struct l99m *chip, unsigned int ch)
{
	if (l99m_running(chip, L99M_POR_DELAY_OVER))
		return 0;
	if (chip->shadow.always_on & BIT(ch))
		return L99M_TOP_CODE;

	return chip->group[1].channels & BIT(ch) ? l99m_din_level(chip) : 0;
}

static u8 l99m_bus_level(const struct l99m *chip, unsigned int ch)
{
	u8 level = l99m_channel_byte(&chip->control[PWM_DUTY_CH0_3], ch);

	if (!(chip->group[1].channels & BIT(ch)))
		return level;
	if (chip->control[CONFIG_3] & DIN_EN && chip->din_in_control)
		return l99m_din_level(chip);
	if (!level || !chip->control[PWM_DUTY_ALL])
		return 0;

	/* The product is clamped to 0.1%, which is level 1. */
	return max(level - chip->dimming, 1);
}

static void l99m_publish(struct l99m *chip)
{
	u16 *highest = chip->record.highest_ua;
	u32 microamps[L99M_CHANNELS];
	unsigned int ch;

	sim_l99ldlh32_currents(chip, microamps);
	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		sim_set_output(chip->sim, ch, chip->level[ch]);
		sim_set_current(chip->sim, ch, microamps[ch]);
		if (chip->mode == L99M_BUS && chip->level[ch] && microamps[ch] > highest[ch])
			highest[ch] = microamps[ch];
	}
}

/* Set the level and the current of each pin. */
void sim_l99ldlh32_drive(struct l99m *chip)
{
	u32 disabled = l99m_awake(chip) ? sim_l99ldlh32_disabled(chip) : U32_MAX;
	unsigned int ch;

	chip->lit = 0;
	chip->checked = 0;
	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		u8 level;

		if (disabled & BIT(ch))
			level = 0;
		else if (chip->mode == L99M_BUS)
			level = l99m_bus_level(chip, ch);
		else
			level = l99m_fail_safe_level(chip, ch);

		chip->level[ch] = level;
		if (!level)
			continue;
		chip->lit |= BIT(ch);
		if (chip->mode == L99M_BUS && l99m_plays(chip, L99M_ALT_DIMMED_BLANKING))
			level = max(level, l99m_channel_byte(&chip->control[PWM_DUTY_CH0_3], ch));
		if (level >= l99m_group_of(chip, ch)->checked_from)
			chip->checked |= BIT(ch);
	}

	l99m_publish(chip);
}
