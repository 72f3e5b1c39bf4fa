// SPDX-License-Identifier: GPL-2.0
/*
 * SA33756 model: the flow and dual flash engine. A pass is a delay, one flow
 * clock for each LED in use, and a second delay. The engine only gates the
 * channels: one that is on shows its own on-time.
 */
#include "sim/models/sa33756/sa33756.h"

#define SA_ALL_CHANNELS		GENMASK(SA_CHANNELS - 1, 0)

/* The values of FLOW_SEL and LH_FLOW_SEL; 3 is no flow either */
enum sa_pattern {
	SA_PATTERN_NONE,
	SA_PATTERN_FLOW,
	SA_PATTERN_DUAL_FLASH,
};

static enum sa_pattern sa_pattern(const struct sa_state *sa)
{
	u8 limp = sa->reg[SA_LH_CONFIG];
	u8 set = sa->reg[SA_FLOW_SET];
	/* The prose has FLOW_EN in the place where the register map has ONOFF_EN. */
	u8 enable = sa_plays(sa, SA_ALT_FLOW_REGISTERS) ? SA_ONOFF_EN : SA_FLOW_EN;
	unsigned int select;

	if (sa->mode != SA_MODE_AWAKE)
		return SA_PATTERN_NONE;
	if (sa->stand_alone && sa_fs_role(sa) < SA_FS_CONSTANT_FLOW)
		return SA_PATTERN_NONE;

	if (sa_limp_home(sa))
		select = limp & SA_LHFLOW_EN ? FIELD_GET(SA_LH_FLOW_SEL, limp) : 0;
	else
		select = set & enable ? FIELD_GET(SA_FLOW_SEL, set) : 0;

	return select > SA_PATTERN_DUAL_FLASH ? SA_PATTERN_NONE : select;
}

static bool sa_constant(struct sim_chip *chip)
{
	const struct sa_state *sa = chip->priv;

	if (sa->stand_alone)
		return sa_fs_role(sa) == SA_FS_CONSTANT_FLOW && sim_pin_get(chip, SA_PIN_FS);

	return sa_limp_home(sa) || (sa->reg[SA_FLOW_CTRL] & SA_CON_FLOW);
}

/* One flow clock, in nanoseconds */
u64 sim_sa33756_flow_period(const struct sa_state *sa)
{
	u64 periods = sa_plays(sa, SA_ALT_FLOW_PRESCALER) ? 1024 : 1;
	const u64 unit[] = { 1000, 5000, 25000, periods * sim_sa33756_pwm_period(sa) };
	u8 div = sa->reg[SA_FLOWDIV];

	/* The prose divides 20 MHz by 500k, 1M or 2M. */
	if (sa_plays(sa, SA_ALT_FLOW_REGISTERS))
		return (25ULL * NSEC_PER_MSEC << FIELD_GET(SA_DIV1, div)) *
		       (FIELD_GET(SA_DIV2, div) + 1);

	return unit[FIELD_GET(SA_DIV1, div)] * (FIELD_GET(SA_DIV2, div) + 5);
}

static unsigned int sa_sweep_start(const struct sa_state *sa)
{
	return FIELD_GET(SA_DELAY_CLOCKS, sa->reg[SA_DELAY_BF]);
}

static unsigned int sa_sweep_end(const struct sa_state *sa)
{
	return sa_sweep_start(sa) + FIELD_GET(SA_LED_NUM_SET, sa->reg[SA_FLOW_SET]) + 1;
}

static unsigned int sa_pass_end(const struct sa_state *sa)
{
	return sa_sweep_end(sa) + FIELD_GET(SA_DELAY_CLOCKS, sa->reg[SA_DELAY_AF]);
}

/* Sleep through the clocks in which no pin changes. */
static void sa_flow_schedule(struct sa_state *sa)
{
	struct sa_flow *flow = &sa->flow;

	if (flow->clock < sa_sweep_start(sa))
		flow->next = sa_sweep_start(sa);
	else if (flow->clock >= sa_sweep_end(sa))
		flow->next = sa_pass_end(sa);
	else if (sa_pattern(sa) == SA_PATTERN_DUAL_FLASH)
		flow->next = sa_sweep_end(sa);
	else
		flow->next = flow->clock + 1;

	sim_timer_start(&flow->timer, (flow->next - flow->clock) * sim_sa33756_flow_period(sa));
}

static void sa_flow_begin(struct sa_state *sa, bool once)
{
	sa->flow.running = true;
	sa->flow.once = once;
	sa->flow.clock = 0;
	sa->flow.passes++;
	sa_flow_schedule(sa);
}

static void sa_flow_clocked(struct sim_chip *chip, struct sim_timer *timer)
{
	struct sa_state *sa = chip->priv;

	sa->flow.clock = sa->flow.next;
	if (sa->flow.clock < sa_pass_end(sa))
		sa_flow_schedule(sa);
	else
		sa->flow.running = false;

	sim_sa33756_refresh(chip);
}

void sim_sa33756_flow_once(struct sim_chip *chip)
{
	if (sa_pattern(chip->priv) != SA_PATTERN_NONE)
		sa_flow_begin(chip->priv, true);
}

static unsigned long sa_flow_lit(const struct sa_state *sa)
{
	unsigned int clock = sa->flow.clock;
	unsigned long lit = 0;
	unsigned int channel;

	if (clock < sa_sweep_start(sa))
		return sa->reg[SA_DELAY_BF] & SA_DELAY_ONOFF ? SA_ALL_CHANNELS : 0;
	if (clock >= sa_sweep_end(sa))
		return sa->reg[SA_DELAY_AF] & SA_DELAY_ONOFF ? SA_ALL_CHANNELS : 0;
	if (sa_pattern(sa) == SA_PATTERN_DUAL_FLASH)
		return SA_ALL_CHANNELS;

	for (channel = 0; channel < SA_CHANNELS; channel++) {
		unsigned int start = sa->reg[SA_LEDSTART + channel / 2] >> channel % 2 * 4 & 0xf;

		start += sa_sweep_start(sa);
		if (start == clock || (start < clock && !sa_plays(sa, SA_ALT_FLOW_FILLS)))
			lit |= BIT(channel);
	}

	return lit;
}

/* Start or stop the engine as the registers and FS ask; return the channels it lets light. */
unsigned long sim_sa33756_flow_gate(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;
	bool enabled = sa_pattern(sa) != SA_PATTERN_NONE;
	bool constant = enabled && sa_constant(chip);
	struct sa_flow *flow = &sa->flow;

	if (flow->running && !constant && !(enabled && flow->once)) {
		flow->running = false;
		sim_timer_stop(&flow->timer);
	} else if (!flow->running && constant) {
		sa_flow_begin(sa, false);
	}

	if (!enabled)
		return SA_ALL_CHANNELS;

	return flow->running ? sa_flow_lit(sa) : 0;
}

void sim_sa33756_flow_init(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	sim_timer_init(chip, &sa->flow.timer, sa_flow_clocked);
}
