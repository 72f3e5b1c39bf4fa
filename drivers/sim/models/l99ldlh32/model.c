// SPDX-License-Identifier: GPL-2.0
/* ST L99LDLH32 on the bench: its options, pins, inject words and debugfs files. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "sim/models/l99ldlh32/chip.h"

#define HIGHEST_ADDRESS		508
#define ADDRESS_STEP		4
#define HIGHEST_MV		40000
#define HIGHEST_CELSIUS		1000

/* The bench's lamp */
#define LAMP_VS_MV		13500
#define LAMP_VPRE_MV		12000
#define LAMP_NTC_MV		2400
#define LAMP_FORWARD_MV		6000
#define LAMP_WATCHDOG_MS	50

enum l99m_adc_input {
	L99M_ADC_NTC,
	L99M_ADC_VPRE_REG,
	L99M_ADC_INPUTS,
};

static int l99m_init(struct sim_chip *sim)
{
	struct l99m *chip = sim->priv;
	u32 watchdog_ms = sim_option(sim, "ftp-watchdog-ms", LAMP_WATCHDOG_MS);
	unsigned int ch;

	if (sim->address > HIGHEST_ADDRESS || sim->address % ADDRESS_STEP)
		return -EINVAL;

	chip->sim = sim;
	/* What a host that fails to ignore that reply would most readily believe */
	chip->garbled_status = GSBN;
	sim_timer_init(sim, &chip->timer, sim_l99ldlh32_timeout);
	sim->env.adc_mv[L99M_ADC_NTC] = LAMP_NTC_MV;
	sim->env.adc_mv[L99M_ADC_VPRE_REG] = LAMP_VPRE_MV;
	for (ch = 0; ch < L99M_CHANNELS; ch++)
		chip->world.forward_mv[ch] = LAMP_FORWARD_MV;

	if (sim_l99ldlh32_ftp_set_watchdog(chip, watchdog_ms))
		return -EINVAL;

	chip->world.ftp_watchdog_ms = watchdog_ms;
	memset(sim->nvm, 0, L99M_FTP_BYTES);
	sim_l99ldlh32_new_unit(sim);

	return 0;
}

/* The chip works from a copy, so that it can catch up under the old conditions first. */
static void l99m_look_around(struct sim_chip *sim)
{
	struct l99m *chip = sim->priv;
	struct l99m_world *world = &chip->world;

	sim_l99ldlh32_begin(chip);
	memcpy(world->led, sim->env.led, sizeof(world->led));
	world->celsius = clamp(sim->env.temp, -HIGHEST_CELSIUS, HIGHEST_CELSIUS);
	world->vs_mv = min_t(unsigned int, sim->env.supply_mv, HIGHEST_MV);
	world->ntc_mv = min_t(unsigned int, sim->env.adc_mv[L99M_ADC_NTC], HIGHEST_MV);
	world->vpre_mv = min_t(unsigned int, sim->env.adc_mv[L99M_ADC_VPRE_REG], HIGHEST_MV);
	world->din = sim_pin_get(sim, L99M_PIN_DIN);
	world->alternative_duty = sim_pin_get(sim, L99M_PIN_PWM_DC);
	sim_l99ldlh32_supply_changed(chip);
	sim_l99ldlh32_end(chip);
}

static void l99m_power_off(struct sim_chip *sim)
{
	sim_l99ldlh32_power_down(sim->priv, L99M_OFF);
}

static void l99m_power_on(struct sim_chip *sim)
{
	sim_l99ldlh32_power_down(sim->priv, L99M_OFF);
	l99m_look_around(sim);
}

static void l99m_readings_changed(struct sim_chip *sim)
{
	if (sim->powered)
		l99m_look_around(sim);
}

static void l99m_env_changed(struct sim_chip *sim, enum sim_stress what, unsigned int index)
{
	l99m_look_around(sim);
}

static bool l99m_can_rx(struct sim_chip *sim, const struct sim_can_frame *frame)
{
	return sim_l99ldlh32_receive(sim->priv, frame);
}

static void l99m_pin_changed(struct sim_chip *sim, unsigned int pin, bool level)
{
	struct l99m *chip = sim->priv;

	sim_l99ldlh32_begin(chip);
	if (pin == L99M_PIN_PWM_DC) {
		chip->world.alternative_duty = level;
	} else if (pin == L99M_PIN_DIN && level != chip->world.din) {
		chip->world.din = level;
		sim_l99ldlh32_din_changed(chip);
	}
	sim_l99ldlh32_end(chip);
}

static int l99m_parse_number(const char *word, unsigned int highest, unsigned int *number)
{
	return kstrtouint(word, 10, number) || *number > highest ? -EINVAL : 0;
}

static int l99m_parse_choice(const char *word, const char *yes, const char *no, bool *choice)
{
	if (strcmp(word, yes) && strcmp(word, no))
		return -EINVAL;

	*choice = !strcmp(word, yes);

	return 0;
}

static int l99m_apply_words(struct l99m *chip, int argc, char **argv)
{
	struct l99m_world *world = &chip->world;
	unsigned int index, value;
	bool bad;

	if (argc == 1 && !strcmp(argv[0], "forget")) {
		memset(&chip->record, 0, sizeof(chip->record));
		return 0;
	}
	if (argc == 1 && !strcmp(argv[0], "watchdog")) {
		if (chip->mode == L99M_BUS)
			sim_l99ldlh32_expire(chip, L99M_WATCHDOG);
		return 0;
	}
	if (argc == 2 && !strcmp(argv[0], "reference"))
		return l99m_parse_choice(argv[1], "bad", "good", &world->bad_reference);
	if (argc == 2 && !strcmp(argv[0], "fault-bus"))
		return l99m_parse_choice(argv[1], "low", "high", &world->fault_bus_low);
	if (argc == 2 && !strcmp(argv[0], "false-status"))
		return kstrtou8(argv[1], 16, &chip->garbled_status);
	if (argc == 2 && !strcmp(argv[0], "ftp-watchdog"))
		return l99m_parse_number(argv[1], U8_MAX, &value) ?:
		       sim_l99ldlh32_ftp_set_watchdog(chip, value);
	if (argc == 3 && !strcmp(argv[0], "forward")) {
		if (l99m_parse_number(argv[1], L99M_CHANNELS - 1, &index) ||
		    l99m_parse_number(argv[2], HIGHEST_MV, &value))
			return -EINVAL;
		world->forward_mv[index] = value;
		return 0;
	}
	if (argc == 3 && !strcmp(argv[0], "parity")) {
		if (l99m_parse_number(argv[1], L99M_FTP_ROWS - 1, &index) ||
		    l99m_parse_choice(argv[2], "bad", "good", &bad))
			return -EINVAL;
		world->bad_rows = (world->bad_rows & ~BIT(index)) | bad << index;
		return 0;
	}

	return -EINVAL;
}

static int l99m_inject(struct sim_chip *sim, int argc, char **argv)
{
	struct l99m *chip = sim->priv;
	int ret;

	sim_l99ldlh32_begin(chip);
	ret = l99m_apply_words(chip, argc, argv);
	if (sim->powered)
		sim_l99ldlh32_end(chip);

	return ret;
}

static void l99m_show_registers(struct sim_chip *sim, struct seq_file *s)
{
	struct l99m *chip = sim->priv;
	unsigned int address;

	sim_l99ldlh32_begin(chip);
	for (address = 0; address < L99M_ADDRESSES; address++)
		if (sim_l99ldlh32_listed(address))
			sim_show_register(s, address, sim_l99ldlh32_peek(chip, address));
}

static void l99m_show_state(struct sim_chip *sim, struct seq_file *s)
{
	static const char *const modes[] = {
		[L99M_OFF] = "off",
		[L99M_INITIALIZATION] = "standby",
		[L99M_STANDBY] = "standby",
		[L99M_WAKING] = "standby",
		[L99M_FAIL_SAFE] = "limp-home",
		[L99M_BUS] = "run",
	};
	const struct l99m *chip = sim->priv;
	const struct l99m_record *record = &chip->record;
	bool sync_io = l99m_settings(chip)[CONFIG_1] & SYNC_IO;
	unsigned int ch;

	seq_printf(s, "mode %s\n", modes[chip->mode]);
	seq_printf(s, "responder_id %u\n", chip->shadow.id);
	seq_printf(s, "reset_bit %d\n", chip->rstb);
	seq_printf(s, "watchdog_ms %u\n", sim_l99ldlh32_watchdog_ms(chip));
	seq_printf(s, "watchdog_trips %u\n", record->watchdog_trips);
	seq_printf(s, "watchdog_longest_gap_us %lld\n", ktime_to_us(record->longest_gap));
	seq_printf(s, "pwm_hz %u\n", chip->pwm_hz);
	seq_printf(s, "sync %s\n",
		   sync_io == l99m_plays(chip, L99M_ALT_SYNC_DIRECTION) ? "output" : "input");
	seq_printf(s, "pwm_syncs %u\n", record->pwm_syncs);
	seq_printf(s, "wakeups %u\n", record->wakeups);
	seq_printf(s, "vref_restarts %u\n", record->vref_restarts);
	seq_puts(s, "highest_bus_microamp");
	for (ch = 0; ch < L99M_CHANNELS; ch++)
		seq_printf(s, " %u", record->highest_ua[ch]);
	seq_putc(s, '\n');
}

static const struct sim_model_ops l99m_ops = {
	.init = l99m_init,
	.new_unit = sim_l99ldlh32_new_unit,
	.readings_changed = l99m_readings_changed,
	.power_on = l99m_power_on,
	.power_off = l99m_power_off,
	.can_rx = l99m_can_rx,
	.pin_changed = l99m_pin_changed,
	.env_changed = l99m_env_changed,
	.inject = l99m_inject,
	.show_registers = l99m_show_registers,
	.show_state = l99m_show_state,
};

static const struct sim_pin l99m_pins[] = {
	[L99M_PIN_DIN] = { .name = "din" },
	[L99M_PIN_PWM_DC] = { .name = "pwm_dc" },
	[L99M_PIN_FAULT] = { .name = "fault", .output = true, .idle_high = true },
};

static const struct sim_reading l99m_readings[L99M_READINGS] = {
	/* The datasheet gives no reply time. This one follows the intermission. */
	[L99M_ALT_REPLY_TIME_US] = { "reply-time-us", 20000, 3, { 200, 3000 } },
	[L99M_ALT_WAKE_UNACKNOWLEDGED] = { "wake-unacknowledged" },
	[L99M_ALT_WAKE_ACKNOWLEDGED] = { "wake-acknowledged" },
	/* t_STDBY, of which the datasheet gives only a typical value */
	[L99M_ALT_AWAKE_TIME_MS] = { "awake-time-ms", 1000, 15, { 8, 30 } },
	[L99M_ALT_FIRST_REPLY_MISSING] = { "first-reply-missing" },
	[L99M_ALT_FIRST_REPLY_ALWAYS] = { "first-reply-always" },
	[L99M_ALT_FIRST_REPLY_DROPPED] = { "first-reply-dropped" },
	[L99M_ALT_SHORT_BROADCAST] = { "short-broadcast" },
	[L99M_ALT_BURST_SHORT] = { "burst-short" },
	[L99M_ALT_BURST_ORDER] = { "burst-order" },
	[L99M_ALT_FAIL_SAFE_RESET_SILENT] = { "fail-safe-reset-silent" },
	[L99M_ALT_FAIL_SAFE_RESET_RSTB] = { "fail-safe-reset-rstb" },
	[L99M_ALT_FAIL_SAFE_RESET_IGNORED] = { "fail-safe-reset-ignored" },
	[L99M_ALT_EARLY_WRITES] = { "early-writes" },
	[L99M_ALT_ERROR_PASSIVE] = { "error-passive" },
	[L99M_ALT_POWER_GOOD] = { "power-good" },
	[L99M_ALT_SYNC_DIRECTION] = { "sync-direction" },
	[L99M_ALT_DIMMED_BLANKING] = { "dimmed-blanking" },
	[L99M_ALT_BLANK] = { "blank" },
};

static const struct sim_model l99m_model = {
	.name = "l99ldlh32",
	.bus = SIM_BUS_CAN,
	.channels = L99M_CHANNELS,
	.has_currents = true,
	.stresses = BIT(SIM_STRESS_OPEN) | BIT(SIM_STRESS_SHORT) | BIT(SIM_STRESS_GROUND) |
		    BIT(SIM_STRESS_TEMP) | BIT(SIM_STRESS_SUPPLY) | BIT(SIM_STRESS_ADC),
	.adcs = L99M_ADC_INPUTS,
	.supply_mv = LAMP_VS_MV,
	.pins = l99m_pins,
	.num_pins = ARRAY_SIZE(l99m_pins),
	.readings = l99m_readings,
	.num_readings = L99M_READINGS,
	.nvm_size = L99M_FTP_BYTES,
	.priv_size = sizeof(struct l99m),
	.ops = &l99m_ops,
};

SIM_MODELS(l99ldlh32, &l99m_model);
