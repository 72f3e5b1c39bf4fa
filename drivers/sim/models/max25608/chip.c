// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: the three variants, power and reset, and the state file */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/max25608/chip.h"

/* The ends of V(IN-POR)'s range, and about where VDD reaches VDD_UVLO */
#define POR_RISING_MV		3900
#define POR_FALLING_MV		3600
#define UVLO_MV			1600

/* The datasheet gives no time for the charge pump or the resistors' ADC. */
#define STARTUP_NS		NSEC_PER_MSEC

/* A white LED, the middle grade and a balanced NTC divider */
#define USUAL_FORWARD_MV	3000
#define USUAL_RGRADE_OHMS	1050
#define USUAL_RTEMP_MV		900

static void startup_expired(struct sim_chip *chip, struct sim_timer *timer)
{
	sim_max25608_refresh(chip);
}

static int model_init(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	struct max25608_world *world = &m->world;
	unsigned int sw;

	world->clkin_hz = sim_option(chip, "clkin-hz", OSCILLATOR_HZ);
	world->rgrade_ohms = sim_option(chip, "rgrade-ohms", USUAL_RGRADE_OHMS);
	if (chip->address > FIELD_MAX(DEV_ID) || world->clkin_hz > CLKIN_MAX_HZ)
		return -EINVAL;

	m->chip = chip;
	for (sw = 0; sw < SWITCHES; sw++) {
		world->forward_mv[sw] = USUAL_FORWARD_MV;
		world->partner[sw] = sw;
	}
	chip->env.adc_mv[0] = USUAL_RTEMP_MV;

	sim_timer_init(chip, &m->startup, startup_expired);
	sim_timer_init(chip, &m->pause, sim_max25608_pause_expired);
	sim_timer_init(chip, &m->watchdog, sim_max25608_watchdog_expired);
	sim_timer_init(chip, &m->period, sim_max25608_period_expired);
	sim_max25608_reset_registers(m);

	return 0;
}

static void new_unit(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	m->world.pump_fault = false;
	m->world.otp_fault = false;
}

static void clear_state(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	m->world.apart_ns = sim_max25608_apart_ns(m);
	m->world.apart_since = 0;
	m->running = false;
	m->warm = false;
	m->hot = false;
	m->config_done_at = 0;
	memset(&m->rx, 0, sizeof(m->rx));
	memset(&m->dimmer, 0, sizeof(m->dimmer));
	sim_max25608_reset_registers(m);
}

/* The supply has sagged too far, though the bench counts the power as on. */
static void enter_reset(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;
	unsigned int sw;

	sim_timer_stop(&m->startup);
	sim_timer_stop(&m->pause);
	sim_timer_stop(&m->watchdog);
	sim_timer_stop(&m->period);
	sim_cancel_replies(chip);
	sim_pin_set(chip, PIN_FLT, true);
	for (sw = 0; sw < SWITCHES; sw++)
		sim_set_output(chip, sw, sim_unpowered_level(chip));

	clear_state(chip);
}

static void leave_reset(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	if (chip->env.supply_mv < POR_RISING_MV)
		return;

	clear_state(chip);

	/* Nothing tells a host how deep a dip was, so each counts as a cold crank. */
	if (m->world.was_reset)
		sim_max25608_cold_crank(m);
	m->world.was_reset = true;
	m->running = true;

	sim_timer_start(&m->startup, STARTUP_NS);
	sim_max25608_set_clock(chip);
	sim_max25608_sense_temperature(chip);
	sim_max25608_refresh(chip);
}

static void supply_changed(struct sim_chip *chip)
{
	struct max25608_model *m = chip->priv;

	if (!m->running) {
		leave_reset(chip);
		/* The chip may wake in mid-packet, which is not the host's doing. */
		m->rx.quiet_until = sim_now(chip) + EXCUSE_NS;
	} else if (chip->env.supply_mv < UVLO_MV) {
		enter_reset(chip);
	} else if (chip->env.supply_mv < POR_FALLING_MV) {
		sim_max25608_cold_crank(m);
	}
}

static void env_changed(struct sim_chip *chip, enum sim_stress what, unsigned int index)
{
	if (what == SIM_STRESS_SUPPLY)
		supply_changed(chip);
	else if (what == SIM_STRESS_TEMP)
		sim_max25608_sense_temperature(chip);

	sim_max25608_refresh(chip);
}

static const char *mode_name(const struct max25608_model *m)
{
	if (!m->running)
		return "off";
	if (!sim_max25608_switching(m))
		return "standby";

	return sim_max25608_limping(m) ? "limp-home" : "run";
}

static void show_state(struct sim_chip *chip, struct seq_file *s)
{
	static const char *const crank_names[] = {
		[CRANK_NONE] = "none",
		[CRANK_PENDING] = "pending",
		[CRANK_CHANGED] = "changed",
	};
	const struct max25608_model *m = chip->priv;
	bool external = m->regs[CNFG_GEN_1] & PWM_CLK_SEL_CLKIN;
	unsigned int sw, fading = 0;

	for (sw = 0; sw < SWITCHES; sw++)
		fading += !!m->dimmer.step_at[sw];

	seq_printf(s, "mode %s\n", mode_name(m));
	seq_printf(s, "pwm_hz %u\n", sim_max25608_pwm_hz(m));
	seq_printf(s, "clock %s\n",
		   external && !sim_max25608_clock_lost(m) ? "external" : "internal");
	seq_printf(s, "clkout %u\n", !!(m->regs[CNFG_GEN_1] & PWM_CLK_SEL_CLKOUT));
	seq_printf(s, "pwm_epoch_ns %llu\n", m->dimmer.epoch);
	seq_printf(s, "fading %u\n", fading);
	seq_printf(s, "cluster %lu\n", FIELD_GET(CID, m->regs[CNFG_UART]));
	seq_printf(s, "deaf %u\n", sim_max25608_deaf(chip));
	seq_printf(s, "watchdog_us %u\n", sim_max25608_watchdog_us(m));
	seq_printf(s, "watchdog_trips %u\n", m->world.watchdog_trips);
	seq_printf(s, "rx_timeouts %u\n", m->world.rx_timeouts);
	seq_printf(s, "bad_syncs %u\n", m->world.bad_syncs);
	seq_printf(s, "level_writes %u\n", m->world.level_writes);
	seq_printf(s, "parallel_apart_ns %llu\n", sim_max25608_apart_ns(m));
	seq_printf(s, "cold_crank %s\n", crank_names[m->crank]);
	seq_printf(s, "slew %lu\n", FIELD_GET(LED_SLEW, m->dimmer.gate_gen_1));
	seq_printf(s, "open_mv %u\n", sim_max25608_open_mv(m));
	seq_puts(s, "short_mv");
	for (sw = 0; sw < SWITCHES; sw++)
		seq_printf(s, " %u", sim_max25608_short_mv(m, sw));
	seq_putc(s, '\n');
}

static const struct sim_model_ops ops = {
	.init = model_init,
	.new_unit = new_unit,
	.readings_changed = sim_max25608_refresh,
	.power_on = leave_reset,
	.power_off = clear_state,
	.uart_rx = sim_max25608_uart_rx,
	.env_changed = env_changed,
	.inject = sim_max25608_inject,
	.show_registers = sim_max25608_show_registers,
	.show_state = show_state,
};

static const struct sim_pin pins[] = {
	[PIN_FLT] = { .name = "fault", .output = true, .idle_high = true },
};

static const struct sim_reading readings[MAX25608_READINGS] = {
	[ALT_REPLY_CRC] = { "reply-crc" },
	[ALT_SHARED_WATCHDOG] = { "shared-watchdog" },
	[ALT_RX_TIMEOUT] = { "rx-timeout" },
	/* The datasheet does not say how long CONFIG_NOT_DONE lasts. */
	[ALT_CONFIG_TIME_US] = { "config-time-us", 1000000, 100, { 20000 } },
	[ALT_CRANK] = { "crank" },
	[ALT_FADE_BIT] = { "fade-bit" },
	[ALT_FADE_STEPS] = { "fade-steps" },
	[ALT_GROUP_FADE] = { "group-fade" },
	[ALT_DEFAULT_SLEW] = { "default-slew" },
	[ALT_OPEN_CLEARS] = { "open-clears" },
	[ALT_SHUTDOWN] = { "shutdown" },
	[ALT_RTEMP_MV] = { "rtemp-mv", 5000, 1800, { 1200 } },
};

#define VARIANT(_name, _half_duplex) {						\
	.name = (_name),							\
	.bus = SIM_BUS_UART,							\
	.shared_line = (_half_duplex),						\
	.channels = SWITCHES,							\
	.open_level = FULL_DUTY,						\
	.stresses = BIT(SIM_STRESS_OPEN) | BIT(SIM_STRESS_SHORT) |		\
		    BIT(SIM_STRESS_TEMP) | BIT(SIM_STRESS_SUPPLY) |		\
		    BIT(SIM_STRESS_ADC),					\
	.adcs = 1,								\
	.supply_mv = 5000,							\
	.pins = pins,								\
	.num_pins = ARRAY_SIZE(pins),						\
	.readings = readings,							\
	.num_readings = MAX25608_READINGS,					\
	.priv_size = sizeof(struct max25608_model),				\
	.ops = &ops,								\
}

/* The C variant only lacks spread spectrum, which no pin of the bench shows. */
static const struct sim_model plain = VARIANT("max25608", false);
static const struct sim_model variant_b = VARIANT("max25608b", true);
static const struct sim_model variant_c = VARIANT("max25608c", false);

SIM_MODELS(max25608, &plain, &variant_b, &variant_c);
