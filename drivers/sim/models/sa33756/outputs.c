// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: from the registers to the sixteen switches. */
#include "sim/models/sa33756/sa33756.h"

#define SA_OSC_NS		50
#define SA_PWM_STEPS		1024
#define SA_STRING_LEN		4

/* In nanoseconds; 686 ms at most */
u32 sim_sa33756_pwm_period(const struct sa_state *sa)
{
	static const u8 div1[] = { 1, 50, 125, 200 };
	u8 div = sa->reg[SA_PWMDIV];

	return div1[FIELD_GET(SA_DIV1, div)] * (FIELD_GET(SA_DIV2, div) + 4) *
	       SA_PWM_STEPS * SA_OSC_NS;
}

/* Each string has four bytes of high bits, then one of low bits. */
static u16 sa_on_time(const u8 *block, unsigned int channel)
{
	const u8 *string = block + channel / SA_STRING_LEN * (SA_STRING_LEN + 1);
	unsigned int led = channel % SA_STRING_LEN;

	return string[led] << 2 | (string[SA_STRING_LEN] >> 2 * led & 3);
}

/* The channel whose settings this one follows when strings are in parallel */
static unsigned int sa_leader(const struct sa_state *sa, unsigned int channel)
{
	static const u8 first_string[][4] = {
		{ 0, 1, 2, 3 }, { 0, 0, 2, 3 }, { 0, 0, 2, 2 }, { 0, 0, 0, 0 },
	};
	const u8 *first = first_string[FIELD_GET(SA_PARLED, sa->reg[SA_SYSCFG1])];

	if (sa_plays(sa, SA_ALT_PARALLEL))
		return channel;

	return first[channel / SA_STRING_LEN] * SA_STRING_LEN + channel % SA_STRING_LEN;
}

static u16 sa_duty(struct sim_chip *chip, unsigned int channel)
{
	const struct sa_state *sa = chip->priv;
	u16 time;

	if (sa_fs_role(sa) == SA_FS_DIRECT)
		return sim_pin_get(chip, SA_PIN_FS) ? SA_FULL : 0;

	time = sa_on_time(sa->reg + (sa_limp_home(sa) ? SA_LHTON : SA_TON), channel);

	return sa->reg[SA_SYSCFG2] & SA_TONINVERT ? SA_FULL - time : time;
}

/* The channels that may light now */
static unsigned long sa_gate(struct sim_chip *chip)
{
	const struct sa_state *sa = chip->priv;
	unsigned long gate = sim_sa33756_flow_gate(chip);

	if (sa->mode != SA_MODE_AWAKE ||
	    (sa->reg[SA_SYSCFG2] & (SA_START_SEL | SA_PWM_START)) == SA_START_SEL)
		return 0;
	if (sa_limp_home(sa))
		return gate;
	if (sa_plays(sa, SA_ALT_ONOFF) && !(sa->reg[SA_FLOW_SET] & SA_ONOFF_EN))
		return gate;

	return gate & (sa->reg[SA_LEDONOFF + 1] << 8 | sa->reg[SA_LEDONOFF]);
}

/* Bring pins and flags up to date after anything has changed. */
void sim_sa33756_refresh(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;
	u8 thermal = sim_sa33756_thermal(chip);
	u8 protection = sa->reg[SA_SYSCFG3];
	unsigned long gate = sa_gate(chip);
	u16 levels[SA_CHANNELS];
	unsigned int channel;

	sa->status1 |= thermal;
	chip->holds_tx = sa_plays(sa, SA_ALT_MULTI_EN) && sa->mode == SA_MODE_AWAKE &&
			 !sa_tx_is_fault_pin(sa) && !(sa->reg[SA_SYSCFG0] & SA_MULTI_EN);

	for (channel = 0; channel < SA_CHANNELS; channel++) {
		unsigned int leader = sa_leader(sa, channel);
		u16 level = gate & BIT(leader) ? sa_duty(chip, leader) : 0;

		/* An open switch makes no heat. */
		if ((thermal & SA_OTP) && (protection & SA_OTPEN))
			level = SA_FULL;
		levels[channel] = level;
		/* The protection closes the switch again in every period. */
		if (chip->env.led[channel] == SIM_LED_OPEN && (protection & SA_OPEN_EN))
			level = 0;
		/* Without the charge pump, every switch is open. */
		if (sa->mode == SA_MODE_ASLEEP)
			level = SA_FULL;
		else if (sa->mode == SA_MODE_OFF)
			level = sim_unpowered_level(chip);
		sim_set_output(chip, channel, level);
	}

	sim_sa33756_watch(chip, levels);
}
