// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: its place on the bench */

#include <linux/errno.h>

#include "chip.h"

#define MAX_INJECT_ARGS	3

static void set_temperatures(struct ind83080 *ind)
{
	unsigned int block;

	ind->board.die_temp = ind->chip->env.temp;
	for (block = 0; block < IND_BLOCKS; block++)
		ind->board.temp[block] = ind->chip->env.temp;
}

static int ind_init(struct sim_chip *chip)
{
	u32 three_bits = sim_option(chip, "addr-mode", 0);
	struct ind83080 *ind = chip->priv;
	unsigned int high = chip->address >> (three_bits ? 1 : 3);

	if (three_bits > 1 || high > 3)
		return -EINVAL;

	ind->chip = chip;
	ind->board.three_bits = three_bits;
	ind->board.vdd_mv = IND_VDD5P0_MV;
	sim_crc16_prepare(&ind->elins.crc, chip);
	sim_ind83080_system_init(ind);
	sim_ind83080_pwm_init(ind);
	sim_ind83080_smart_init(ind);
	sim_ind83080_adc_init(ind);
	sim_ind83080_mtp_init(ind);
	sim_ind83080_standalone_init(ind);
	set_temperatures(ind);

	ind->board.addr2 = high & BIT(1);
	ind->board.addr1 = high & BIT(0);
	if (three_bits) {
		ind->board.addr0_mv = (chip->address % 2) * IND_VDD5P0_MV;
	} else {
		/* The middle of one of eight bands (5.8.3) */
		ind->board.addr0_mv = (2 * (chip->address % 8) + 1) * IND_VDD5P0_MV / 16;
	}

	return 0;
}

static void ind_readings_changed(struct sim_chip *chip)
{
	struct ind83080 *ind = chip->priv;

	sim_crc16_prepare(&ind->elins.crc, chip);
	sim_ind83080_adc_refresh(ind);
	sim_ind83080_pwm_refresh(ind);
}

static void ind_power_off(struct sim_chip *chip)
{
	sim_ind83080_halt(chip->priv, POR_FLAG | BOR_1V5_FLAG);
}

static void ind_power_on(struct sim_chip *chip)
{
	struct ind83080 *ind = chip->priv;

	/* The bench does not report what changes while the power is off. */
	if (ind->board.die_temp != chip->env.temp)
		set_temperatures(ind);

	sim_ind83080_halt(ind, POR_FLAG | BOR_1V5_FLAG);
	sim_ind83080_boot(ind);
}

static void ind_env_changed(struct sim_chip *chip, enum sim_stress what, unsigned int index)
{
	struct ind83080 *ind = chip->priv;

	if (what == SIM_STRESS_SUPPLY)
		sim_ind83080_supply_changed(ind);
	if (what == SIM_STRESS_TEMP)
		set_temperatures(ind);
	if (what == SIM_STRESS_ADC)
		ind->board.divider_ppm[index] = 0;

	sim_ind83080_adc_refresh(ind);
	sim_ind83080_pwm_refresh(ind);
}

static void inject_block_temp(struct ind83080 *ind, const int *arg)
{
	if (ind->board.die_temp != ind->chip->env.temp)
		set_temperatures(ind);

	ind->board.temp[arg[0]] = arg[1];
	sim_ind83080_adc_refresh(ind);
}

static void inject_bor(struct ind83080 *ind, const int *arg)
{
	if (!ind->chip->powered)
		return;

	sim_ind83080_halt(ind, BOR_1V5_FLAG);
	sim_ind83080_boot(ind);
}

static void inject_charge_pump(struct ind83080 *ind, const int *arg)
{
	ind->board.bad_pumps = (ind->board.bad_pumps & ~BIT(arg[0])) | arg[1] << arg[0];
	if (ind->running)
		ind->reg[CP_CFG_STS] |= ind->board.bad_pumps;
}

static void inject_crc_start(struct ind83080 *ind, const int *arg)
{
	ind->chip->reading[SIM_CRC_START] = arg[0];
}

static void inject_divider(struct ind83080 *ind, const int *arg)
{
	ind->board.divider_ppm[arg[0]] = arg[1];
	sim_ind83080_adc_refresh(ind);
}

static void inject_ecc(struct ind83080 *ind, const int *arg)
{
	ind->mtp.bad_bits[arg[0]] = arg[1];
}

static void inject_straps(struct ind83080 *ind, const int *arg)
{
	ind->board.addr2 = arg[0];
	ind->board.addr1 = arg[1];
	ind->board.addr0_mv = arg[2];
	sim_ind83080_adc_refresh(ind);
}

static void inject_uart_error(struct ind83080 *ind, const int *arg)
{
	ind->reg[ELINS_ERROR] |= arg[0] & ERROR_ALL;
}

static void inject_vdd(struct ind83080 *ind, const int *arg)
{
	ind->board.vdd_mv = arg[0];
	sim_ind83080_adc_refresh(ind);
}

static void inject_watchdog(struct ind83080 *ind, const int *arg)
{
	sim_ind83080_starve_watchdog(ind);
}

static const struct injection {
	const char *word;
	void (*apply)(struct ind83080 *ind, const int *arg);
	int args;
	struct {
		int min;
		int max;
	} range[MAX_INJECT_ARGS];
} injections[] = {
	{ "block-temp", inject_block_temp, 2, { { 0, IND_BLOCKS - 1 }, { -55, 250 } } },
	{ "bor", inject_bor },
	{ "charge-pump", inject_charge_pump, 2, { { 0, IND_BLOCKS - 1 }, { 0, 1 } } },
	{ "crc-start", inject_crc_start, 1, { { 0, U16_MAX } } },
	{ "divider", inject_divider, 2, { { 0, 1 }, { 1, 1000000 } } },
	{ "ecc", inject_ecc, 2, { { 0, IND_MTP_SIZE - 1 }, { 0, 2 } } },
	{ "straps", inject_straps, 3, { { 0, 1 }, { 0, 1 }, { 0, IND_VDD5P0_MV } } },
	{ "uart-error", inject_uart_error, 1, { { 1, ERROR_ALL } } },
	{ "vdd", inject_vdd, 1, { { 4500, 5500 } } },
	{ "watchdog", inject_watchdog },
};

static int ind_inject(struct sim_chip *chip, int argc, char **argv)
{
	const struct injection *what = injections;
	int arg[MAX_INJECT_ARGS] = {}, i;

	while (strcmp(what->word, argv[0]))
		if (++what == injections + ARRAY_SIZE(injections))
			return -EINVAL;

	if (argc != what->args + 1)
		return -EINVAL;
	for (i = 0; i < what->args; i++)
		if (kstrtoint(argv[i + 1], 0, &arg[i]) ||
		    arg[i] < what->range[i].min || arg[i] > what->range[i].max)
			return -EINVAL;

	what->apply(chip->priv, arg);
	return 0;
}

static const char *mode_name(const struct ind83080 *ind)
{
	if (!ind->running)
		return "off";

	return ind->limp_home || (ind->reg[ENA_REQ_STS] & SAFE_MODE) ? "limp-home" : "run";
}

static const char *work_mode_name(const struct ind83080 *ind)
{
	if (ind_is_standalone(ind))
		return "standalone";

	return ind_is_smart(ind) ? "smart" : "direct";
}

static void ind_show_state(struct sim_chip *chip, struct seq_file *s)
{
	static const char *const effects[] = { "none", "waterfall", "flash" };
	static const u16 phase_shifts[] = { 64, 128, 256, 341 };
	const struct ind83080 *ind = chip->priv;
	const u32 *reg = ind->reg;

	seq_printf(s, "mode %s\n", mode_name(ind));
	seq_printf(s, "work_mode %s\n", work_mode_name(ind));
	seq_printf(s, "safe_mode %d\n", !!(reg[ENA_REQ_STS] & SAFE_MODE));
	seq_printf(s, "id %u\n", ind->id);
	seq_printf(s, "baud %u\n", sim_ind83080_elins_baud(ind));
	seq_printf(s, "resets %u\n", ind->resets);
	seq_printf(s, "watchdog_ms %lu\n", ind->watchdog_ns / NSEC_PER_MSEC);
	seq_printf(s, "watchdog_trips %u\n", ind->watchdog_trips);
	seq_printf(s, "pwm_hz %u\n", DIV_ROUND_CLOSEST((u32)NSEC_PER_SEC, ind->pwm.period_ns));
	seq_printf(s, "phase_shift %u\n", phase_shifts[ind->pwm.phase]);
	seq_printf(s, "manual_update %d\n",
		   FIELD_GET(CODE_MANU_UPDATE, reg[PWM_CTRL]) == CODE_MANUAL);
	seq_printf(s, "torn_updates %u\n", ind->torn_updates);
	seq_printf(s, "smart_busy %u\n", reg[SMARTBUSY]);
	seq_printf(s, "effect %s\n", effects[ind->standalone.effect]);
	seq_printf(s, "mtp_loaded %u\n", ind->mtp.loaded);
	/* The datasheet has no way to write MTP from the wire. */
	seq_puts(s, "nvm_writes 0\n");
}

static const struct sim_model_ops ind_ops = {
	.init = ind_init,
	.new_unit = sim_ind83080_new_unit,
	.readings_changed = ind_readings_changed,
	.power_on = ind_power_on,
	.power_off = ind_power_off,
	.uart_rx = sim_ind83080_elins_rx,
	.pin_changed = sim_ind83080_pin_changed,
	.env_changed = ind_env_changed,
	.inject = ind_inject,
	.show_registers = sim_ind83080_show_registers,
	.show_state = ind_show_state,
};

static const struct sim_pin ind_pins[IND_PINS] = {
	[IND_PIN_S_MODE1] = { .name = "s_mode1" },
	[IND_PIN_S_MODE2] = { .name = "s_mode2" },
	[IND_PIN_LP_MD] = { .name = "lp_md" },
};

static const struct sim_reading ind_readings[IND_READINGS] = {
	SIM_CRC16_READINGS,
	[IND_ALT_BYTE_ORDER] = { "byte-order" },
	[IND_ALT_BYTE_ORDER_WHOLE] = { "byte-order-whole" },
	[IND_ALT_UNLISTED] = { "unlisted" },
	[IND_ALT_OTHER_RATES] = { "other-rates" },
	[IND_ALT_UPDATE_AT_ONCE] = { "update-at-once" },
	[IND_ALT_UPDATE_LATE] = { "update-late" },
	[IND_ALT_FORCE_INACTIVE] = { "force-inactive" },
	[IND_ALT_LIMP_HOME_LOCKED] = { "limp-home-locked" },
	[IND_ALT_LIMP_HOME_TWO_FRAMES] = { "limp-home-two-frames" },
	[IND_ALT_WORK_MODE_AT_ONCE] = { "work-mode" },
	[IND_ALT_UPDATE_SHADOW] = { "update-shadow" },
	[IND_ALT_MTP_COUNT] = { "mtp-count" },
	[IND_ALT_MTP_COUNTS_UP] = { "mtp-counts-up" },
	[IND_ALT_MTP_BUSY] = { "mtp-busy" },
	[IND_ALT_LOAD_CODES_SWAPPED] = { "load-codes-swapped" },
	[IND_ALT_LOAD_CODES_SPREAD] = { "load-codes-spread" },
	[IND_ALT_BLANK] = { "blank" },
	[IND_ALT_ADC_PAIRS] = { "adc-pairs" },
	[IND_ALT_ADC_GAIN] = { "adc-gain" },
	[IND_ALT_CONTINUOUS_ADC] = { "continuous-adc" },
	[IND_ALT_QUEUE_LIVE] = { "queue-live" },
	[IND_ALT_QUEUE_TWICE] = { "queue-twice" },
	[IND_ALT_STEPS_WRAP] = { "steps-wrap" },
	[IND_ALT_STEPS_PERIOD] = { "steps-period" },
};

static const struct sim_model ind_model = {
	.name = "ind83080",
	.bus = SIM_BUS_UART,
	.channels = IND_CHANNELS,
	.open_level = IND_FULL_ON,
	.stresses = BIT(SIM_STRESS_OPEN) | BIT(SIM_STRESS_SHORT) | BIT(SIM_STRESS_TEMP) |
		    BIT(SIM_STRESS_SUPPLY) | BIT(SIM_STRESS_ADC),
	.adcs = 2,
	.supply_mv = 14000,
	.pins = ind_pins,
	.num_pins = IND_PINS,
	.readings = ind_readings,
	.num_readings = IND_READINGS,
	.nvm_size = IND_MTP_SIZE,
	.priv_size = sizeof(struct ind83080),
	.ops = &ind_ops,
};

SIM_MODELS(ind83080, &ind_model);
