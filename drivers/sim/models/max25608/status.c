// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: sensors, the live bits of the status registers, and the FLT pin */
#include <linux/bitfield.h>
#include <linux/kernel.h>

#include "sim/models/max25608/chip.h"

#define WARNING_CELSIUS		140
#define SHUTDOWN_CELSIUS	165
#define TEXT_SHUTDOWN_CELSIUS	160
#define HYSTERESIS_CELSIUS	15

#define MIN_SUPPLY_MV		4000

/* Half of the lowest step, and 1.2 V at the pin's 400 uA */
#define RGRADE_MIN_OHMS		48
#define RGRADE_MAX_OHMS		3000

bool sim_max25608_clock_lost(const struct max25608_model *m)
{
	return (m->regs[CNFG_GEN_1] & PWM_CLK_SEL_CLKIN) && m->world.clkin_hz < CLKIN_MIN_HZ;
}

static bool comparator(bool tripped, int celsius, int threshold)
{
	return celsius >= threshold - (tripped ? HYSTERESIS_CELSIUS : 0);
}

void sim_max25608_sense_temperature(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	int shutdown = SHUTDOWN_CELSIUS;

	if (sim_max25608_plays(m, ALT_SHUTDOWN))
		shutdown = TEXT_SHUTDOWN_CELSIUS;

	m->warm = comparator(m->warm, chip->env.temp, WARNING_CELSIUS);
	m->hot = comparator(m->hot, chip->env.temp, shutdown);
	m->regs[STAT_GEN] |= (m->warm ? TH_WARN : 0) | (m->hot ? TH_SHDN : 0);
}

static u16 stat_radc(const struct max25608_model *m)
{
	u16 value = RADC_DONE | m->world.raddr_flags;

	if (sim_timer_pending(&m->startup))
		return 0;

	if (m->world.rgrade_ohms < RGRADE_MIN_OHMS)
		value |= RGRADE_UNDER_RANGE;
	if (m->world.rgrade_ohms > RGRADE_MAX_OHMS)
		value |= RGRADE_OVER_RANGE;

	return value;
}

/* The code of the nearest resistor in Table 2 */
static u16 rgrade_code(const struct max25608_model *m)
{
	static const u16 ohms[] = {
		95, 200, 309, 422, 536, 649, 768, 909,
		1050, 1210, 1400, 1620, 1870, 2150, 2490, 2870,
	};
	u16 code;

	if (sim_timer_pending(&m->startup))
		return 0;

	for (code = 0; code < ARRAY_SIZE(ohms) - 1; code++)
		if (m->world.rgrade_ohms <= (ohms[code] + ohms[code + 1]) / 2)
			break;

	return code;
}

static u16 rtemp_code(const struct sim_chip *chip)
{
	u32 scale_mv = chip->reading[ALT_RTEMP_MV];

	return chip->env.adc_mv[0] < scale_mv ? chip->env.adc_mv[0] * 256 / scale_mv : U8_MAX;
}

static u16 stat_gen(const struct sim_chip *chip)
{
	const struct max25608_model *m = chip->priv;
	u16 value = m->regs[STAT_GEN];

	if (m->world.otp_fault)
		value |= OTP_CRC_ERR;
	if (sim_now(chip) < m->config_done_at)
		value |= CONFIG_NOT_DONE;
	if (stat_radc(m) != RADC_DONE)
		value |= RADC_ERR;
	if (sim_max25608_clock_lost(m))
		value |= EXT_CLK_ERR;
	if (m->regs[STAT_UART])
		value |= UART_ERR;
	if (m->regs[STAT_OPEN_LED])
		value |= OPEN_LED;
	if (m->regs[STAT_SHORT_LED])
		value |= SHORT_LED;
	if (sim_timer_pending(&m->startup) || m->world.pump_fault ||
	    chip->env.supply_mv < MIN_SUPPLY_MV)
		value |= CP_RDY_N;

	return value;
}

/* What a read of the register at @address, which must exist, gives now */
u16 sim_max25608_peek(const struct sim_chip *chip, u8 address)
{
	const struct max25608_model *m = chip->priv;

	switch (address) {
	case STAT_RADC:
		return stat_radc(m);
	case STAT_RES_CODE:
		return FIELD_PREP(DEV_ID, chip->address) | FIELD_PREP(RGRADE, rgrade_code(m));
	case STAT_GEN:
		return stat_gen(chip);
	case RTEMP:
		return rtemp_code(chip);
	default:
		return m->regs[address];
	}
}

void sim_max25608_drive_flt(struct sim_chip *chip)
{
	const struct max25608_model *m = chip->priv;
	u16 masks = m->regs[CNFG_MSK_GEN];
	u16 quiet = OTP_CRC_ERR | CONFIG_NOT_DONE;

	quiet |= masks & (UART_ERR | OPEN_LED | SHORT_LED | CP_RDY_N | TH_WARN);
	if (masks & MSK_RADC_ERR)
		quiet |= RADC_ERR;
	if (!(m->regs[STAT_OPEN_LED] & ~m->regs[CNFG_MSK_LED]))
		quiet |= OPEN_LED;
	if (!(m->regs[STAT_SHORT_LED] & ~m->regs[CNFG_MSK_LED]))
		quiet |= SHORT_LED;

	sim_pin_set(chip, PIN_FLT, !(stat_gen(chip) & ~quiet));
}
