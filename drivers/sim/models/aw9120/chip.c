// SPDX-License-Identifier: GPL-2.0
/* AW9120 model: power, the I2C interface, and what the bench sees of the chip. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/aw9120/aw9120.h"

#define AW_ADDRESS_AD_LOW	0x2c
#define AW_ADDRESS_AD_HIGH	0x2d
#define AW_MIN_SUPPLY_MV	3000
#define AW_MIN_CLOCK_KHZ	14800
#define AW_MAX_CLOCK_KHZ	17200
#define AW_POWER_TO_PDN_NS	100000
#define AW_PDN_TO_I2C_NS	5000000
#define AW_LONG_PDN_PULSE_NS	5000000
/* A register address and a word */
#define AW_WRITE_LEN		3

/* Record a breach that only the chip's state makes one, unless the bench has just reset it. */
void sim_aw9120_untimely(struct sim_chip *chip, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	const struct aw_state *aw = chip->priv;
	va_list args;

	if (sim_now(chip) < aw->excused_until)
		return;

	va_start(args, fmt);
	vaf.va = &args;
	sim_line_violation(chip, "%pV", &vaf);
	va_end(args);
}

/* Follow the supply and PDN. Returns whether the chip has just come to life. */
static bool aw_follow_power(struct sim_chip *chip, bool powered)
{
	struct aw_state *aw = chip->priv;
	bool alive = powered && chip->env.supply_mv >= AW_MIN_SUPPLY_MV &&
		     (sim_pin_get(chip, AW_PIN_PDN) || sim_timer_pending(&aw->discharge));

	if (alive == aw->alive)
		return false;

	aw->alive = alive;
	aw->resets += alive;
	aw->ready_at = sim_now(chip) + AW_PDN_TO_I2C_NS;
	aw->pointer = 0;
	aw->bytes = 0;
	sim_aw9120_reset(chip);

	return alive;
}

static void aw_power_on(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;

	aw->powered_at = sim_now(chip);
	if (aw_follow_power(chip, true) && aw->booted)
		aw->excused_until = sim_now(chip) + NSEC_PER_SEC;
	aw->booted = true;
}

static void aw_power_off(struct sim_chip *chip)
{
	aw_follow_power(chip, false);
}

static void aw_env_changed(struct sim_chip *chip, enum sim_stress what, unsigned int index)
{
	struct aw_state *aw = chip->priv;

	if (aw_follow_power(chip, true))
		aw->excused_until = sim_now(chip) + NSEC_PER_SEC;
}

static void aw_discharged(struct sim_chip *chip, struct sim_timer *timer)
{
	aw_follow_power(chip, true);
}

static void aw_pin_changed(struct sim_chip *chip, unsigned int pin, bool level)
{
	struct aw_state *aw = chip->priv;

	if (!level && aw_plays(aw, AW_ALT_RESET_PULSE))
		sim_timer_start(&aw->discharge, AW_LONG_PDN_PULSE_NS);
	else
		sim_timer_stop(&aw->discharge);

	if (aw_follow_power(chip, true) && sim_now(chip) - aw->powered_at < AW_POWER_TO_PDN_NS)
		sim_violation(chip, "PDN rose within 100 us of the supply");
}

static bool aw_i2c_start(struct sim_chip *chip, bool read)
{
	struct aw_state *aw = chip->priv;

	aw->reading = read;
	aw->bytes = 0;

	if (!aw->alive)
		return false;

	if (sim_now(chip) < aw->ready_at) {
		sim_aw9120_untimely(chip, "addressed within 5 ms of leaving shutdown");
		return false;
	}

	return true;
}

/* A chip that was reset in mid-message waits for the next start. */
static bool aw_listening(const struct sim_chip *chip)
{
	const struct aw_state *aw = chip->priv;

	return aw->alive && sim_now(chip) >= aw->ready_at;
}

static bool aw_i2c_write(struct sim_chip *chip, u8 byte)
{
	struct aw_state *aw = chip->priv;

	if (!aw_listening(chip))
		return false;

	aw->word = aw->word << 8 | byte;
	if (++aw->bytes == 1)
		aw->pointer = byte;
	else if (aw->bytes == AW_WRITE_LEN && !aw_plays(aw, AW_ALT_REPEATED_START))
		sim_aw9120_write(chip, aw->pointer, aw->word);

	return true;
}

static u8 aw_i2c_read(struct sim_chip *chip, bool last)
{
	struct aw_state *aw = chip->priv;

	if (!aw_listening(chip))
		return 0xff;

	if (aw->bytes++ % 2 == 0) {
		aw->word = sim_aw9120_read(chip, aw->pointer);
		return aw->word >> 8;
	}

	if (!last)
		aw->pointer++;

	return aw->word & 0xff;
}

static void aw_i2c_stop(struct sim_chip *chip, bool repeated)
{
	struct aw_state *aw = chip->priv;

	if (aw->reading && aw->bytes % 2)
		sim_line_violation(chip, "read of %u bytes: registers have 16 bits", aw->bytes);
	else if (!aw->reading && aw->bytes > 1 && aw->bytes != AW_WRITE_LEN)
		sim_line_violation(chip, "write of %u bytes to 0x%02x: a message takes one word",
				   aw->bytes - 1, aw->pointer);
	else if (!aw->reading && aw->bytes == AW_WRITE_LEN && !repeated &&
		 aw_plays(aw, AW_ALT_REPEATED_START))
		sim_aw9120_write(chip, aw->pointer, aw->word);
	aw->bytes = 0;
}

static void aw_show_registers(struct sim_chip *chip, struct seq_file *s)
{
	unsigned int address;

	for (address = 0; address < AW_REGISTERS; address++)
		if (sim_aw9120_listed(address))
			sim_show_register(s, address, sim_aw9120_peek(chip->priv, address));
}

static const char *aw_mode_name(const struct aw_state *aw)
{
	if (!aw->alive)
		return "off";

	return aw_active(aw) ? "run" : "standby";
}

static const char *aw_program_name(const struct aw_state *aw)
{
	if (!aw_active(aw) || aw->reg[AW_PMD] != AW_PROGMD_RUN)
		return "stopped";

	return aw->reg[AW_RMD] == AW_RUNMD_HOLD ? "held" : "running";
}

static void aw_show_state(struct sim_chip *chip, struct seq_file *s)
{
	static const char *const curves[] = { "log-e", "log-10", "linear", "linear" };
	const struct aw_state *aw = chip->priv;
	unsigned int channel, ramps = 0;

	for (channel = 0; channel < AW_CHANNELS; channel++)
		ramps += sim_timer_pending(&aw->pwm[channel].timer);

	seq_printf(s, "mode %s\n", aw_mode_name(aw));
	seq_printf(s, "pwm_hz %u\n", aw->reg[AW_LCR] & AW_FREQ ? 122 : 244);
	seq_printf(s, "curve %s\n", curves[FIELD_GET(AW_LOGLIN, aw->reg[AW_LCR])]);
	seq_printf(s, "program %s\n", aw_program_name(aw));
	seq_printf(s, "pc %u\n", aw->reg[AW_PCR]);
	seq_printf(s, "ramps %u\n", ramps);
	seq_printf(s, "resets %u\n", aw->resets);
	seq_printf(s, "commands %u\n", aw->commands);
	seq_printf(s, "sram_writes %u\n", aw->sram_writes);
}

static int aw_inject(struct sim_chip *chip, int argc, char **argv)
{
	struct aw_state *aw = chip->priv;
	u32 khz;

	if (argc != 2 || strcmp(argv[0], "clock") || kstrtou32(argv[1], 10, &khz) ||
	    khz < AW_MIN_CLOCK_KHZ || khz > AW_MAX_CLOCK_KHZ)
		return -EINVAL;

	aw->clock_khz = khz;

	return 0;
}

static int aw_init(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;

	if (chip->address != AW_ADDRESS_AD_LOW && chip->address != AW_ADDRESS_AD_HIGH)
		return -EINVAL;

	aw->chip = chip;
	aw->clock_khz = AW_NOMINAL_KHZ;
	sim_timer_init(chip, &aw->discharge, aw_discharged);
	sim_aw9120_pwm_init(chip);
	sim_aw9120_asp_init(chip);

	return 0;
}

static const struct sim_model_ops aw_ops = {
	.init = aw_init,
	.power_on = aw_power_on,
	.power_off = aw_power_off,
	.i2c_start = aw_i2c_start,
	.i2c_write = aw_i2c_write,
	.i2c_read = aw_i2c_read,
	.i2c_stop = aw_i2c_stop,
	.pin_changed = aw_pin_changed,
	.env_changed = aw_env_changed,
	.inject = aw_inject,
	.show_registers = aw_show_registers,
	.show_state = aw_show_state,
};

/* The board pulls PDN up, so that a chip works without a GPIO. */
static const struct sim_pin aw_pins[] = {
	[AW_PIN_PDN] = { .name = "pdn", .idle_high = true },
	[AW_PIN_INTN] = { .name = "fault", .output = true, .idle_high = true },
};

static const struct sim_reading aw_readings[AW_READINGS] = {
	[AW_ALT_COMMAND_UNREADABLE] = { "command-unreadable" },
	[AW_ALT_REPEATED_START] = { "repeated-start" },
	[AW_ALT_RESET_PULSE] = { "reset-pulse" },
	[AW_ALT_LOADING_UNREADABLE] = { "loading-unreadable" },
	[AW_ALT_LOADING_PROGMD] = { "loading-progmd" },
	[AW_ALT_JUMPS_SIGN] = { "jumps-sign" },
	[AW_ALT_JUMPS_REGISTER] = { "jumps-register" },
	[AW_ALT_CYCLES_WAIT] = { "cycles-wait" },
	[AW_ALT_CYCLES_JUMP] = { "cycles-jump" },
	[AW_ALT_PRESCALER] = { "prescaler" },
	[AW_ALT_HANDOVER_RAMP] = { "handover-ramp" },
	[AW_ALT_HANDOVER_LEVEL] = { "handover-level" },
	[AW_ALT_END] = { "end" },
	[AW_ALT_SUBR] = { "subr" },
	[AW_ALT_GROUP_MASK] = { "group-mask" },
};

static const struct sim_model aw_model = {
	.name = "aw9120",
	.bus = SIM_BUS_I2C,
	.channels = AW_CHANNELS,
	.has_currents = true,
	.stresses = BIT(SIM_STRESS_SUPPLY),
	.supply_mv = 3800,
	.pins = aw_pins,
	.num_pins = ARRAY_SIZE(aw_pins),
	.readings = aw_readings,
	.num_readings = AW_READINGS,
	.priv_size = sizeof(struct aw_state),
	.ops = &aw_ops,
};

SIM_MODELS(aw9120, &aw_model);
