// SPDX-License-Identifier: GPL-2.0
/* AW9120 model: the twenty PWM controllers, and the six instructions that reach them. */
#include <linux/bitops.h>
#include <linux/kernel.h>

#include "sim/models/aw9120/aw9120.h"

#define AW_IMAX_STEP_UA		3500
#define AW_CH_GROUP		0x1e
#define AW_CH_ALL		0x1f
#define AW_EVERY_CHANNEL	GENMASK(AW_CHANNELS - 1, 0)

#define AW_IMMEDIATE		BIT(15)
#define AW_I_OPCODE		GENMASK(14, 13)
#define AW_I_CH			GENMASK(12, 8)
#define AW_I_STEP_TIME		GENMASK(5, 0)
#define AW_R_OPCODE		GENMASK(15, 9)
#define AW_R_DIR		BIT(8)
#define AW_R_ZEROS		GENMASK(6, 4)
#define AW_STEP_PRE		BIT(7)
/* The bit between Pre and the step time, which table 4 leaves unused */
#define AW_I_SPARE		BIT(6)

#define AW_OP_SETPWMR		0x20
#define AW_OP_RAMPR		0x21
#define AW_OP_SETSTEPTMRR	0x22

/* In the order of AW_I_OPCODE */
enum aw_action {
	AW_SET_STEP,
	AW_SET_PWM,
	AW_RAMP_DOWN,
	AW_RAMP_UP,
};

struct aw_command {
	enum aw_action action;
	u8 channel;
	u8 value;
	bool slow;
};

static void aw_show(struct sim_chip *chip, unsigned int channel)
{
	const struct aw_state *aw = chip->priv;
	unsigned int imax = aw->reg[AW_IMAX1 + channel / 4] >> channel % 4 * 4 & 7;
	bool enabled = aw_channel_bits(aw, AW_LER1) & BIT(channel);

	sim_set_current(chip, channel, imax * AW_IMAX_STEP_UA);
	sim_set_output(chip, channel, enabled && imax ? aw->pwm[channel].level : 0);
}

void sim_aw9120_refresh(struct sim_chip *chip)
{
	unsigned int channel;

	for (channel = 0; channel < AW_CHANNELS; channel++)
		aw_show(chip, channel);
}

/* A ramp ends with its steps, or at the end of the scale. */
static void aw_ramp_on(const struct aw_state *aw, struct aw_pwm *pwm)
{
	if (pwm->steps && pwm->level != (pwm->rising ? U8_MAX : 0))
		sim_timer_start(&pwm->timer, aw_real_ns(aw, pwm->step_ns));
	else
		sim_timer_stop(&pwm->timer);
}

static void aw_ramp_step(struct sim_chip *chip, struct sim_timer *timer)
{
	struct aw_pwm *pwm = container_of(timer, struct aw_pwm, timer);
	struct aw_state *aw = chip->priv;

	pwm->level = clamp(pwm->level + (pwm->rising ? 1 : -1), 0, U8_MAX);
	pwm->steps--;
	aw_ramp_on(aw, pwm);
	aw_show(chip, pwm - aw->pwm);
}

static bool aw_decode(const struct aw_state *aw, u16 word, struct aw_command *cmd)
{
	cmd->slow = word & AW_STEP_PRE;

	if (word & AW_IMMEDIATE) {
		if (aw_plays(aw, AW_ALT_PRESCALER))
			cmd->slow = word & AW_I_SPARE;
		cmd->action = FIELD_GET(AW_I_OPCODE, word);
		cmd->channel = FIELD_GET(AW_I_CH, word);
		cmd->value = word & (cmd->action == AW_SET_STEP ? AW_I_STEP_TIME : U8_MAX);
		return true;
	}

	switch (FIELD_GET(AW_R_OPCODE, word)) {
	case AW_OP_SETPWMR:
		cmd->action = AW_SET_PWM;
		break;
	case AW_OP_RAMPR:
		cmd->action = word & AW_R_DIR ? AW_RAMP_UP : AW_RAMP_DOWN;
		break;
	case AW_OP_SETSTEPTMRR:
		cmd->action = AW_SET_STEP;
		break;
	default:
		return false;
	}
	cmd->channel = aw->reg[AW_RA + FIELD_GET(AW_RX, word)];
	cmd->value = aw->reg[AW_RA + FIELD_GET(AW_RY, word)];

	return !(word & AW_R_ZEROS);
}

static u32 aw_group(const struct aw_state *aw, bool from_host)
{
	const u8 *gmsk = aw->asp.gmsk;
	u32 mask = gmsk[0] | gmsk[1] << 8 | gmsk[2] << 12;

	if (from_host)
		return FIELD_GET(AW_GS, aw->reg[AW_GRP]);

	return aw_plays(aw, AW_ALT_GROUP_MASK) ? mask : ~mask;
}

static unsigned long aw_targets(struct sim_chip *chip, unsigned int channel, bool from_host)
{
	const struct aw_state *aw = chip->priv;
	u32 hosts = aw_channel_bits(aw, AW_CTRS1);
	u32 own = from_host ? hosts : AW_EVERY_CHANNEL & ~hosts;

	if (channel < AW_CHANNELS)
		return own & BIT(channel);
	if (channel == AW_CH_GROUP)
		return own & aw_group(aw, from_host);
	if (channel == AW_CH_ALL)
		return own;

	sim_line_violation(chip, "LED command for channel %u, which does not exist", channel);

	return 0;
}

static void aw_obey(const struct aw_state *aw, struct aw_pwm *pwm, const struct aw_command *cmd)
{
	switch (cmd->action) {
	case AW_SET_STEP:
		pwm->step_ns = (cmd->value + 1) * aw_time_unit(cmd->slow);
		break;
	case AW_SET_PWM:
		pwm->level = cmd->value;
		if (!aw_plays(aw, AW_ALT_HANDOVER_RAMP))
			sim_timer_stop(&pwm->timer);
		break;
	case AW_RAMP_DOWN:
	case AW_RAMP_UP:
		pwm->rising = cmd->action == AW_RAMP_UP;
		pwm->steps = cmd->value;
		aw_ramp_on(aw, pwm);
		break;
	}
}

/* Carry out @word, or return false if it is not an LED control instruction. */
bool sim_aw9120_led_command(struct sim_chip *chip, u16 word, bool from_host)
{
	struct aw_state *aw = chip->priv;
	struct aw_command cmd;
	unsigned long targets;
	unsigned int channel;

	if (!aw_decode(aw, word, &cmd))
		return false;

	targets = aw_targets(chip, cmd.channel, from_host);
	for_each_set_bit(channel, &targets, AW_CHANNELS) {
		aw_obey(aw, &aw->pwm[channel], &cmd);
		aw_show(chip, channel);
	}

	return true;
}

/* Darken @channels, and end their ramps. */
void sim_aw9120_pwm_clear(struct sim_chip *chip, unsigned long channels)
{
	struct aw_state *aw = chip->priv;
	unsigned int channel;

	for_each_set_bit(channel, &channels, AW_CHANNELS) {
		sim_timer_stop(&aw->pwm[channel].timer);
		aw->pwm[channel].level = 0;
		aw_show(chip, channel);
	}
}

void sim_aw9120_pwm_reset(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;
	struct aw_pwm *pwm;

	for (pwm = aw->pwm; pwm < aw->pwm + AW_CHANNELS; pwm++)
		pwm->step_ns = aw_time_unit(false);
	sim_aw9120_pwm_clear(chip, AW_EVERY_CHANNEL);
}

void sim_aw9120_pwm_init(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;
	unsigned int channel;

	for (channel = 0; channel < AW_CHANNELS; channel++)
		sim_timer_init(chip, &aw->pwm[channel].timer, aw_ramp_step);
}
