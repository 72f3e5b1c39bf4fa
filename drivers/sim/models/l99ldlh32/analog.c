// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: supplies, temperatures, their alarms, and the currents they derate. */

#include <linux/kernel.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "sim/models/l99ldlh32/chip.h"

/* Tables 74 to 76 and 80, typical values */
#define TW_CELSIUS		140
#define TW_RESET_CELSIUS	130
#define TSD_CELSIUS		175
#define TSD_RESET_CELSIUS	160
#define HALF_CURRENT_CELSIUS	165
#define VS_UV_MV		4000
#define VS_UV_RESET_MV		4500
#define NTC_RAMP_CELSIUS	20
#define NTC_SHORT_MV		245
#define PG_CLAMPED_CODE		0x1a
#define PG_CLAMPED_MV		4000
#define VOLTAGE_SCALE_MV	40000
#define NTC_SCALE_MV		2500
#define LOWEST_UA		1000
#define HIGHEST_UA		15000

/* Table 57 */
static const struct {
	int celsius;
	int code;
} l99m_tj_points[] = {
	{ -40, 0xf7 }, { 25, 0xcc }, { 85, 0xa6 }, { 140, 0x82 }, { 175, 0x6b },
};

/* Table 78: where derating starts, for each VNTC_TH */
static const struct {
	int celsius;
	int mv;
} l99m_ntc_points[] = {
	{ 55, 2034 }, { 60, 1908 }, { 65, 1783 }, { 70, 1660 },
	{ 80, 1423 }, { 90, 1207 }, { 95, 1106 }, { 100, 1013 },
};

static u8 l99m_adc(int mv, int scale_mv)
{
	return DIV_ROUND_CLOSEST(clamp(mv, 0, scale_mv) * U8_MAX, scale_mv);
}

/* What the ADC makes of a supply or an output */
u8 sim_l99ldlh32_voltage_code(int mv)
{
	return l99m_adc(mv, VOLTAGE_SCALE_MV);
}

static u8 l99m_tj_code(int celsius)
{
	unsigned int i = 1;
	int rise, run, code;

	while (i < ARRAY_SIZE(l99m_tj_points) - 1 && celsius > l99m_tj_points[i].celsius)
		i++;
	rise = l99m_tj_points[i].code - l99m_tj_points[i - 1].code;
	run = l99m_tj_points[i].celsius - l99m_tj_points[i - 1].celsius;
	code = l99m_tj_points[i].code +
	       DIV_ROUND_CLOSEST((celsius - l99m_tj_points[i].celsius) * rise, run);

	return clamp_t(int, code, 0, U8_MAX);
}

static int l99m_power_good_mv(const struct l99m *chip)
{
	int code = FIELD_GET(PG_TH_VPRE_REG, l99m_settings(chip)[CONFIG_2]);

	return code <= PG_CLAMPED_CODE ? PG_CLAMPED_MV : code * VOLTAGE_SCALE_MV / U8_MAX;
}

static unsigned int l99m_vntc_th(const struct l99m *chip)
{
	return FIELD_GET(VNTC_TH, l99m_settings(chip)[CONFIG_3]);
}

/* Bring the alarms up to date with the chip's surroundings. */
void sim_l99ldlh32_sense(struct l99m *chip)
{
	const struct l99m_world *world = &chip->world;
	u32 before = chip->alarms;

	chip->alarms = 0;
	if (!l99m_awake(chip))
		return;

	if (world->celsius >= (before & TW ? TW_RESET_CELSIUS : TW_CELSIUS))
		chip->alarms |= TW;
	if (world->celsius >= (before & TSD ? TSD_RESET_CELSIUS : TSD_CELSIUS))
		chip->alarms |= TSD;
	if (world->vs_mv < (before & VS_UV ? VS_UV_RESET_MV : VS_UV_MV))
		chip->alarms |= VS_UV;
	if (world->vpre_mv < l99m_power_good_mv(chip))
		chip->alarms |= PG_NOT_VPRE_REG;
	if (world->ntc_mv < l99m_ntc_points[l99m_vntc_th(chip)].mv)
		chip->alarms |= NTC_DER_ACT;
	if (world->ntc_mv < NTC_SHORT_MV)
		chip->alarms |= NTC_FAULT;
	if (world->bad_reference)
		chip->alarms |= DAC_RES_FAULT;
	if (world->din)
		chip->alarms |= DIN_STATUS;
}

u32 sim_l99ldlh32_status_1(const struct l99m *chip)
{
	return (u32)l99m_tj_code(chip->world.celsius) << 24 |
	       sim_l99ldlh32_voltage_code(chip->world.vpre_mv) << 8 |
	       sim_l99ldlh32_voltage_code(chip->world.vs_mv);
}

u32 sim_l99ldlh32_status_2(const struct l99m *chip)
{
	unsigned int ch;
	u8 highest = 0;

	for (ch = 0; ch < L99M_CHANNELS; ch++)
		if (chip->lit & BIT(ch))
			highest = max(highest, chip->diagnosis.vled[ch]);

	return (u32)l99m_adc(chip->world.ntc_mv, NTC_SCALE_MV) << 24 | highest << 16;
}

/* The datasheet has no curve, so this joins the points of table 78 and continues the last line. */
static int l99m_ntc_mv(int celsius)
{
	unsigned int i = 1;
	int rise, run;

	while (i < ARRAY_SIZE(l99m_ntc_points) - 1 && celsius > l99m_ntc_points[i].celsius)
		i++;
	rise = l99m_ntc_points[i].mv - l99m_ntc_points[i - 1].mv;
	run = l99m_ntc_points[i].celsius - l99m_ntc_points[i - 1].celsius;

	return l99m_ntc_points[i].mv + (celsius - l99m_ntc_points[i].celsius) * rise / run;
}

/* The share of the current, in thousandths, that is left @done of @span into a ramp */
static int l99m_ramp(int done, int span)
{
	return 1000 - 500 * clamp(done, 0, span) / span;
}

/* Fill @microamps with what each channel sources while it is on (5.3.5). */
void sim_l99ldlh32_currents(const struct l99m *chip, u32 *microamps)
{
	const u32 *codes = &l99m_settings(chip)[CURR_SET_CH0_3];
	int start_mv = l99m_ntc_points[l99m_vntc_th(chip)].mv;
	int end_mv = l99m_ntc_mv(l99m_ntc_points[l99m_vntc_th(chip)].celsius + NTC_RAMP_CELSIUS);
	int by_ntc = l99m_ramp(start_mv - chip->world.ntc_mv, start_mv - end_mv);
	int by_tj = l99m_ramp(chip->world.celsius - TW_RESET_CELSIUS,
			      HALF_CURRENT_CELSIUS - TW_RESET_CELSIUS);
	int share = l99m_awake(chip) ? min(by_ntc, by_tj) : 0;
	unsigned int ch;

	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		u32 above_lowest = l99m_channel_byte(codes, ch) * (HIGHEST_UA - LOWEST_UA) / U8_MAX;

		microamps[ch] = (LOWEST_UA + above_lowest) * share / 1000;
	}
}
