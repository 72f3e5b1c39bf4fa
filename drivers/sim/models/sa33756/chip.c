// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: power, modes, the watchdog, and what the bench sees of them. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/sa33756/sa33756.h"

#define SA_ADDRESSES		16
#define SA_UVLO_RISING_MV	4100
#define SA_UVLO_FALLING_MV	3950
/* The datasheet's 65, 131, ... 8388 ms are this, doubled and rounded down. */
#define SA_WATCHDOG_UNIT_US	65536
#define SA_MAX_CLOCK_PERCENT	20

static u32 sa_watchdog_us(const struct sa_state *sa)
{
	u8 config = sa->reg[SA_SYSCFG0];

	if (!(config & SA_CMWEN) || sa->stand_alone)
		return 0;

	return SA_WATCHDOG_UNIT_US << FIELD_GET(SA_CMWTAP, config);
}

/* Start the watchdog's time again, or stop it if it no longer applies. */
void sim_sa33756_feed_watchdog(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;
	u64 us = sa_watchdog_us(sa);

	if (us && sa->mode == SA_MODE_AWAKE)
		sim_timer_start(&sa->watchdog, us * NSEC_PER_USEC);
	else
		sim_timer_stop(&sa->watchdog);
}

static void sa_watchdog_expired(struct sim_chip *chip, struct sim_timer *timer)
{
	struct sa_state *sa = chip->priv;

	if (sa_limp_home(sa))
		return;

	sa->watchdog_trips++;
	sa->tripped = true;
	if (sa_plays(sa, SA_ALT_LIMP_HOME_HIDDEN) || sa_plays(sa, SA_ALT_LIMP_HOME_EDGE))
		sa->limping = true;
	else
		sa->reg[SA_SYSCFG0] |= SA_LHSW;
	sim_sa33756_refresh(chip);
}

static void sa_leave_limp_home(struct sa_state *sa)
{
	sa->reg[SA_SYSCFG0] &= ~SA_LHSW;
	sa->limping = false;
	sa->tripped = false;
}

/* The host is about to write @on to LHSW. */
void sim_sa33756_write_limp_home(struct sa_state *sa, bool on)
{
	if (on)
		sa->tripped = false;
	else if ((sa->reg[SA_SYSCFG0] & SA_LHSW) || !sa_plays(sa, SA_ALT_LIMP_HOME_EDGE))
		sa_leave_limp_home(sa);
}

/* A command with a good CRC has been carried out, by this chip if it is @mine. */
void sim_sa33756_heard_command(struct sim_chip *chip, bool mine)
{
	struct sa_state *sa = chip->priv;

	if (!mine && sa_plays(sa, SA_ALT_SHARED_WATCHDOG))
		return;

	if (sa->tripped && sa_plays(sa, SA_ALT_LIMP_HOME_ENDS)) {
		sa_leave_limp_home(sa);
		sim_sa33756_refresh(chip);
	}
	sim_sa33756_feed_watchdog(chip);
}

static void sa_enter(struct sim_chip *chip, enum sa_mode mode)
{
	struct sa_state *sa = chip->priv;

	sa->mode = mode;
	sim_sa33756_feed_watchdog(chip);
	sim_sa33756_refresh(chip);
}

void sim_sa33756_sleep(struct sim_chip *chip)
{
	sim_sa33756_mtp_abort(chip);
	sa_enter(chip, SA_MODE_ASLEEP);
}

void sim_sa33756_wake(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	if (sa_plays(sa, SA_ALT_WAKE_RESETS)) {
		sim_sa33756_mtp_load(chip);
		sa->reset_unseen = true;
	}
	sa_leave_limp_home(sa);
	sa_enter(chip, SA_MODE_AWAKE);
}

static void sa_power_off(struct sim_chip *chip)
{
	sim_sa33756_mtp_abort(chip);
	sim_cancel_replies(chip);
	sa_enter(chip, SA_MODE_OFF);
}

/* The power-on reset, which waits for the supply to pass the lock-out. */
void sim_sa33756_reset(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	sa_power_off(chip);
	if (chip->env.supply_mv <= SA_UVLO_RISING_MV)
		return;

	memset(&sa->rx, 0, sizeof(sa->rx));
	sa->open.flags = 0;
	sa->shorted.flags = 0;
	sa->limping = false;
	sa->tripped = false;
	sa->status1 = 0;
	sa->status2 = 0;
	sa->reset_unseen = sa->booted;
	sa->booted = true;
	sim_sa33756_mtp_load(chip);
	sa_enter(chip, SA_MODE_AWAKE);
}

static void sa_env_changed(struct sim_chip *chip, enum sim_stress what, unsigned int index)
{
	struct sa_state *sa = chip->priv;

	if (sa->mode == SA_MODE_OFF)
		sim_sa33756_reset(chip);
	else if (chip->env.supply_mv < SA_UVLO_FALLING_MV)
		sa_power_off(chip);
	else
		sim_sa33756_refresh(chip);
}

static void sa_pin_changed(struct sim_chip *chip, unsigned int pin, bool level)
{
	if (level && sa_fs_role(chip->priv) == SA_FS_FLOW_ONCE)
		sim_sa33756_flow_once(chip);
	sim_sa33756_refresh(chip);
}

static int sa_inject_mtp(struct sa_state *sa, const char *what)
{
	if (!strcmp(what, "fail")) {
		sa->mtp.mishap = SA_MISHAP_BAD_BIT;
	} else if (!strcmp(what, "cut")) {
		sa->mtp.mishap = SA_MISHAP_POWER_DIP;
	} else if (!strcmp(what, "ecc-warning")) {
		sa->mtp.ecc |= SA_ECC_WARNING;
		sa->status2 |= SA_ECC_WARNING;
	} else if (!strcmp(what, "ecc-error")) {
		sa->mtp.ecc |= SA_ECC_ERR;
		sa->status2 |= SA_ECC_ERR;
	} else if (!strcmp(what, "checksum")) {
		sa->mtp.bad_checksum = true;
		sa->status1 |= SA_CSERR;
	} else if (!strcmp(what, "good")) {
		sa->mtp.mishap = SA_MISHAP_NONE;
		sa->mtp.ecc = 0;
		sa->mtp.bad_checksum = false;
	} else {
		return -EINVAL;
	}

	return 0;
}

static int sa_inject(struct sim_chip *chip, int argc, char **argv)
{
	struct sa_state *sa = chip->priv;
	int percent;
	u16 start;

	if (argc == 1 && !strcmp(argv[0], "watchdog")) {
		if (sa->mode == SA_MODE_AWAKE)
			sa_watchdog_expired(chip, &sa->watchdog);
		return 0;
	}
	if (argc != 2)
		return -EINVAL;

	if (!strcmp(argv[0], "mtp"))
		return sa_inject_mtp(sa, argv[1]);

	if (!strcmp(argv[0], "crc-init") && !kstrtou16(argv[1], 0, &start)) {
		chip->reading[SIM_CRC_START] = start;
		return 0;
	}

	if (strcmp(argv[0], "clock") || kstrtoint(argv[1], 10, &percent) ||
	    percent < -SA_MAX_CLOCK_PERCENT || percent > SA_MAX_CLOCK_PERCENT)
		return -EINVAL;

	sa->clock_percent = percent;
	sa->rx.calibrated = 0;

	return 0;
}

static void sa_show_registers(struct sim_chip *chip, struct seq_file *s)
{
	unsigned int address;

	for (address = 0; address <= SA_LAST_STATUS; address++)
		sim_show_register(s, address, sim_sa33756_peek(chip, address));
	sim_show_register(s, SA_ICID, sim_sa33756_peek(chip, SA_ICID));
}

static const char *sa_mode_name(const struct sa_state *sa)
{
	if (sa->mode == SA_MODE_OFF)
		return "off";
	if (sa->mode == SA_MODE_ASLEEP)
		return "standby";

	return sa_limp_home(sa) ? "limp-home" : "run";
}

static const char *sa_sync_name(u8 control)
{
	if (!(control & SA_SYNC_EN))
		return "off";

	return control & SA_SYNC_OUTPUT ? "output" : "input";
}

static void sa_show_state(struct sim_chip *chip, struct seq_file *s)
{
	const struct sa_state *sa = chip->priv;
	u32 period = sim_sa33756_pwm_period(sa);

	seq_printf(s, "mode %s\n", sa_mode_name(sa));
	seq_printf(s, "stand_alone %d\n", sa->stand_alone);
	seq_printf(s, "watchdog_ms %u\n", sa_watchdog_us(sa) / (u32)USEC_PER_MSEC);
	seq_printf(s, "watchdog_trips %u\n", sa->watchdog_trips);
	seq_printf(s, "pwm_hz %u\n", DIV_ROUND_CLOSEST((u32)NSEC_PER_SEC, period));
	seq_printf(s, "baud %u\n", sim_sa33756_baud(sa));
	seq_printf(s, "calibrations %u\n", sa->calibrations);
	seq_printf(s, "sync %s\n", sa_sync_name(sa->reg[SA_SYNC_CTRL]));
	seq_printf(s, "soft_syncs %u\n", sa->soft_syncs);
	seq_printf(s, "flow_running %d\n", sa->flow.running);
	seq_printf(s, "flow_clock_ns %llu\n", sim_sa33756_flow_period(sa));
	seq_printf(s, "flow_passes %u\n", sa->flow.passes);
	seq_printf(s, "nvm_busy %d\n", sa->mtp.busy);
	seq_printf(s, "nvm_writes %u\n", sa->mtp.writes);
}

static int sa_init(struct sim_chip *chip)
{
	u32 crc_init = sim_option(chip, "crc-init", chip->reading[SIM_CRC_START]);
	struct sa_state *sa = chip->priv;

	if (chip->address >= SA_ADDRESSES || crc_init > U16_MAX)
		return -EINVAL;

	sa->chip = chip;
	chip->reading[SIM_CRC_START] = crc_init;
	sim_crc16_prepare(&sa->crc, chip);
	sim_timer_init(chip, &sa->watchdog, sa_watchdog_expired);
	sim_sa33756_flow_init(chip);
	sim_sa33756_faults_init(chip);
	sim_sa33756_mtp_init(chip);

	return 0;
}

static void sa_readings_changed(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	sim_crc16_prepare(&sa->crc, chip);
	sim_sa33756_refresh(chip);
}

static const struct sim_model_ops sa_ops = {
	.init = sa_init,
	.new_unit = sim_sa33756_new_unit,
	.readings_changed = sa_readings_changed,
	.power_on = sim_sa33756_reset,
	.power_off = sa_power_off,
	.uart_rx = sim_sa33756_uart_rx,
	.pin_changed = sa_pin_changed,
	.env_changed = sa_env_changed,
	.inject = sa_inject,
	.show_registers = sa_show_registers,
	.show_state = sa_show_state,
};

static const struct sim_pin sa_pins[] = {
	[SA_PIN_FS] = { .name = "fs" },
	[SA_PIN_FAULT] = { .name = "fault", .output = true, .idle_high = true },
};

static const struct sim_reading sa_readings[SA_READINGS] = {
	SIM_CRC16_READINGS,
	[SA_ALT_MULTI_EN] = { "multi-en" },
	[SA_ALT_OTHER_RATES] = { "other-rates" },
	[SA_ALT_SHARED_WATCHDOG] = { "shared-watchdog" },
	[SA_ALT_LIMP_HOME_HIDDEN] = { "limp-home-flag" },
	[SA_ALT_LIMP_HOME_EDGE] = { "limp-home-flag-edge" },
	[SA_ALT_LIMP_HOME_ENDS] = { "limp-home-flag-ends" },
	[SA_ALT_RESET_MARKER] = { "reset-marker" },
	[SA_ALT_WAKE_RESETS] = { "wake-resets" },
	[SA_ALT_PARALLEL] = { "parallel" },
	[SA_ALT_ONOFF] = { "onoff" },
	[SA_ALT_FLOW_REGISTERS] = { "flow-registers" },
	[SA_ALT_FLOW_PRESCALER] = { "flow-prescaler" },
	[SA_ALT_FLOW_FILLS] = { "flow-fills" },
	[SA_ALT_DIM_LED] = { "dim-led" },
	[SA_ALT_DIM_SHORT] = { "dim-short" },
	/* The datasheet gives no programming time. */
	[SA_ALT_MTP_STORE_MS] = { "mtp-store-ms", 4000, 10, { 450 } },
	[SA_ALT_MTP_STORE_AT_END] = { "mtp-store-at-end" },
	[SA_ALT_MTP_STORE_DEAF] = { "mtp-store-deaf" },
	[SA_ALT_COMMAND_REGISTERS] = { "command-registers" },
};

static const struct sim_model sa_model = {
	.name = "sa33756",
	.bus = SIM_BUS_UART,
	.channels = SA_CHANNELS,
	.open_level = SA_FULL,
	.stresses = BIT(SIM_STRESS_OPEN) | BIT(SIM_STRESS_SHORT) | BIT(SIM_STRESS_TEMP) |
		    BIT(SIM_STRESS_SUPPLY) | BIT(SIM_STRESS_ADC),
	.adcs = 2,
	.supply_mv = 5000,
	.pins = sa_pins,
	.num_pins = ARRAY_SIZE(sa_pins),
	.readings = sa_readings,
	.num_readings = SA_READINGS,
	.nvm_size = SA_MTP_SIZE,
	.priv_size = sizeof(struct sa_state),
	.ops = &sa_ops,
};

SIM_MODELS(sa33756, &sa_model);
