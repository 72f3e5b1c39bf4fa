// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's flow and dual flash, on one chip or across several (a cascade).
 *
 * One pass is a delay, some flow clocks in which LEDs light, and a second delay.
 * In a cascade, a chip's first delay covers the time that the chips before it
 * take, and its second delay that of the chips after it. One broadcast starts all.
 *
 * Throughout, @only is the chip whose own effect is meant, or NULL for the cascade.
 */
#include <linux/bitfield.h>

#include "chips/sa33756/sa33756.h"

#define SA33756_MAX_DELAY	SA33756_FLOW_CLK_DELAY
#define SA33756_MAX_STEP_US	10000000

/* The oscillator may be 2.5% slow, and a pass must be over before the host acts. */
#define SA33756_WITH_TOLERANCE(us)	((us) + (us) / 32)

enum sa33756_order { SA33756_FORWARD, SA33756_REVERSE, SA33756_CUSTOM };

static const char * const sa33756_orders[] = { "forward", "reverse", "custom" };
static const char * const sa33756_repeats[] = { "once", "forever" };

/* The order of every effect's arguments. Only a cascade has the last one. */
enum sa33756_arg {
	SA33756_ARG_STEP_US,
	SA33756_ARG_BRIGHTNESS,
	SA33756_ARG_REPEAT,
	SA33756_ARG_BEFORE,
	SA33756_ARG_LIT_BEFORE,
	SA33756_ARG_AFTER,
	SA33756_ARG_LIT_AFTER,
	SA33756_ARG_SHAPE,
	SA33756_ARG_CHIPS,
};

#define SA33756_PASS_PARAMS(after, lit_after)							\
	{ .name = "step_us", LEDBUS_RANGE(5, SA33756_MAX_STEP_US), .fallback = 20000 },		\
	{ .name = "brightness", LEDBUS_RANGE(0, SA33756_MAX_LEVEL),				\
	  .fallback = SA33756_MAX_LEVEL },							\
	{ .name = "repeat", LEDBUS_WORDS(sa33756_repeats) },					\
	{ .name = "before", LEDBUS_RANGE(0, SA33756_MAX_DELAY) },				\
	{ .name = "lit_before", .type = LEDBUS_FLAG },						\
	{ .name = "after", LEDBUS_RANGE(0, SA33756_MAX_DELAY), .fallback = (after) },		\
	{ .name = "lit_after", .type = LEDBUS_FLAG, .fallback = (lit_after) }

#define SA33756_FLOW_PARAMS \
	SA33756_PASS_PARAMS(0, 1), { .name = "order", LEDBUS_WORDS(sa33756_orders) }
#define SA33756_FLASH_PARAMS \
	SA33756_PASS_PARAMS(16, 0), { .name = "on", LEDBUS_RANGE(1, 16), .fallback = 16 }
#define SA33756_CHIPS_PARAM \
	{ .name = "chips", LEDBUS_SET_OF(SA33756_MAX_ADDRESS + 1), .fallback = LEDBUS_UNSET }

static const struct ledbus_setting sa33756_flow_params[] = { SA33756_FLOW_PARAMS, { } };
static const struct ledbus_setting sa33756_flash_params[] = { SA33756_FLASH_PARAMS, { } };
static const struct ledbus_setting sa33756_bus_flow_params[] = {
	SA33756_FLOW_PARAMS, SA33756_CHIPS_PARAM, { }
};

static const struct ledbus_setting sa33756_bus_flash_params[] = {
	SA33756_FLASH_PARAMS, SA33756_CHIPS_PARAM, { }
};

#define sa33756_for_each_member(chip, bus, members) \
	for (chip = sa33756_next_member(bus, members, NULL); chip; \
	     chip = sa33756_next_member(bus, members, chip))

static struct ledbus_chip *sa33756_next_member(struct ledbus *bus, u32 members,
					       struct ledbus_chip *chip)
{
	do {
		chip = ledbus_chip_after(bus, chip);
	} while (chip && !(members & BIT(chip->address)));
	return chip;
}

void sa33756_compose_flow(const struct ledbus_chip *chip, u8 *image)
{
	const struct sa33756_flow *flow = &to_sa33756(chip)->flow;
	const u32 *order = to_sa33756(chip)->set.flow_order;
	unsigned int i;

	/* Without a effect, these registers keep the stored shape of the limp-home flow. */
	image[SA33756_FLOW_CTRL] = 0;
	image[SA33756_FLOW_SET] &= SA33756_LED_NUM_SET;
	image[SA33756_FLOW_SET] |= SA33756_ONOFF_EN;
	for (i = 0; i < SA33756_CHANNELS; i += 2)
		image[SA33756_LEDSTART + i / 2] = order[sa33756_leader(chip, i + 1)] << 4 |
						  order[sa33756_leader(chip, i)];

	if (!flow->select || !ledbus_is_live(chip->bus))
		return;

	image[SA33756_FLOW_CTRL] = FIELD_PREP(SA33756_CON_FLOW, flow->continuous);
	image[SA33756_FLOW_SET] = FIELD_PREP(SA33756_LED_NUM_SET, flow->clocks - 1) |
				  FIELD_PREP(SA33756_FLOW_SEL, flow->select) | SA33756_ONOFF_EN |
				  SA33756_FLOW_EN;
	image[SA33756_FLOWDIV] = flow->flowdiv;
	image[SA33756_DELAY_BF] = flow->before;
	image[SA33756_DELAY_AF] = flow->after;

	for (i = 0; i < SA33756_CHANNELS; i += 2)
		image[SA33756_LEDSTART + i / 2] = flow->starts[sa33756_leader(chip, i + 1)] << 4 |
						  flow->starts[sa33756_leader(chip, i)];
	for (i = 0; i < SA33756_CHANNELS; i++)
		sa33756_pack(image + SA33756_TON, i,
			     min(flow->level, chip->top[sa33756_leader(chip, i)]));
}

/* Tells whether a chip's flow clock is still what it was when its pass was planned. */
bool sa33756_flow_keeps_time(const struct ledbus_chip *chip)
{
	const struct sa33756_flow *flow = &to_sa33756(chip)->flow;

	return FIELD_GET(SA33756_FLOW_DIV1, flow->flowdiv) != SA33756_FLOW_DIV1_PWM ||
	       flow->pwmdiv == sa33756_wanted_pwmdiv(chip);
}

static void sa33756_set_flow(struct ledbus_chip *chip, const struct sa33756_flow *flow)
{
	to_sa33756(chip)->flow = *flow;
	to_sa33756(chip)->pass.ends = 0;
	ledbus_levels_claim(chip, flow->select ? ledbus_all_channels(chip) : 0);
	ledbus_chip_reconfigure(chip);
}

static void sa33756_stop(struct ledbus *bus, struct ledbus_chip *only)
{
	static const struct sa33756_flow none;
	struct ledbus_chip *chip;

	if (!only)
		to_sa33756_bus(bus)->cascade.ends = 0;

	ledbus_for_each_chip(chip, bus)
		if (to_sa33756(chip)->flow.select && (!only || chip == only))
			sa33756_set_flow(chip, &none);
}

static struct sa33756_pass *sa33756_pass_of(struct ledbus *bus, struct ledbus_chip *only)
{
	return only ? &to_sa33756(only)->pass : &to_sa33756_bus(bus)->cascade;
}

static void sa33756_begin_pass(struct ledbus *bus, struct ledbus_chip *only)
{
	struct sa33756_pass *pass = sa33756_pass_of(bus, only);

	if (ledbus_is_live(bus) &&
	    (only ? ledbus_chip_running(only) : !to_sa33756_bus(bus)->storing))
		sa33756_send_byte(bus, only ? only->address : SA33756_BROADCAST, SA33756_FLOW_CTRL,
				  SA33756_FLOW_ONCE);
	pass->ends = ktime_add_us(ktime_get(), pass->length_us);
}

static void sa33756_poll_pass(struct ledbus_chip *chip, struct ledbus_chip *only)
{
	struct sa33756_pass *pass = sa33756_pass_of(chip->bus, only);

	if (pass->ends && pass->ends <= ktime_get()) {
		if (pass->again) {
			sa33756_begin_pass(chip->bus, only);
		} else {
			sa33756_stop(chip->bus, only);
			ledbus_hw_effect_done(chip->bus, only);
		}
	}

	if (pass->ends)
		ledbus_poll_at(chip, pass->ends);
}

/* Repeats or ends passes. Every chip's poll serves the cascade, so a dead chip cannot stall it. */
void sa33756_poll_flows(struct ledbus_chip *chip)
{
	sa33756_poll_pass(chip, chip);
	sa33756_poll_pass(chip, NULL);
}

/* Works out when each LED of a chip lights. Channels without an LED take no time. */
static void sa33756_shape(const struct ledbus_chip *chip, const u32 *args,
			  struct sa33756_flow *flow)
{
	unsigned int count = max(hweight32(chip->used), 1U), rank = 0, i;
	enum sa33756_order order = args[SA33756_ARG_SHAPE];

	if (flow->select == SA33756_FLOW_SEL_DUAL_FLASH) {
		flow->clocks = args[SA33756_ARG_SHAPE];
		return;
	}

	flow->clocks = 1;
	for (i = 0; i < SA33756_CHANNELS; i++) {
		if (!(chip->used & BIT(i)))
			continue;

		if (order == SA33756_CUSTOM)
			flow->starts[i] = to_sa33756(chip)->set.flow_order[i];
		else
			flow->starts[i] = order == SA33756_FORWARD ? rank : count - 1 - rank;
		flow->clocks = max_t(u8, flow->clocks, flow->starts[i] + 1);
		rank++;
	}
}

/* Finds a flow clock that is the same on all members, and rounds step_us to it. */
static const char *sa33756_find_clock(struct ledbus *bus, u32 members, u32 *args, u8 *flowdiv)
{
	u32 asked = args[SA33756_ARG_STEP_US], achieved = 0;
	struct ledbus_chip *chip;

	sa33756_for_each_member(chip, bus, members) {
		u8 pwmdiv = sa33756_wanted_pwmdiv(chip);

		if (!to_sa33756(chip)->mtp_known)
			return "a chip has not answered yet, so its settings are unknown";

		if (!achieved) {
			*flowdiv = sa33756_flowdiv(asked, pwmdiv);
			achieved = sa33756_flow_clock_us(*flowdiv, pwmdiv);
		} else if (achieved != sa33756_flow_clock_us(*flowdiv, pwmdiv)) {
			return "the chips cannot keep step; give them one pwm_frequency";
		}
	}

	if (abs((int)achieved - (int)asked) > asked / 10)
		return "step_us must be near 5 to 1700 us, or 5 to 68 PWM periods";

	args[SA33756_ARG_STEP_US] = achieved;
	return NULL;
}

/* Fills in each member's flow, by address, and tells how many clocks a pass takes. */
static const char *sa33756_plan(struct ledbus *bus, u32 members, const u32 *args,
				struct sa33756_flow *flows, unsigned int *pass_clocks)
{
	unsigned int total = 0, done = 0;
	struct ledbus_chip *chip;

	sa33756_for_each_member(chip, bus, members) {
		sa33756_shape(chip, args, &flows[chip->address]);
		total += flows[chip->address].clocks;
	}

	sa33756_for_each_member(chip, bus, members) {
		struct sa33756_flow *flow = &flows[chip->address];
		unsigned int before = 0, after = 0;

		if (flow->select == SA33756_FLOW_SEL_FLOW) {
			before = done;
			done += flow->clocks;
			after = total - done;
			if (args[SA33756_ARG_SHAPE] == SA33756_REVERSE)
				swap(before, after);
		}
		before += args[SA33756_ARG_BEFORE];
		after += args[SA33756_ARG_AFTER];
		if (max(before, after) > SA33756_MAX_DELAY)
			return "a chip would wait over 127 steps; take fewer chips or less delay";

		flow->before = before | (args[SA33756_ARG_LIT_BEFORE] ? SA33756_DELAY_ONOFF : 0);
		flow->after = after | (args[SA33756_ARG_LIT_AFTER] ? SA33756_DELAY_ONOFF : 0);
		*pass_clocks = before + flow->clocks + after;
	}
	return NULL;
}

static const char *sa33756_find_members(struct ledbus *bus, struct ledbus_chip *only, u32 *args,
					u32 *members)
{
	struct ledbus_chip *chip;
	u32 present = 0;

	if (only) {
		if (to_sa33756_bus(bus)->cascade.ends)
			return "the bus has an effect; stop that first";
		*members = BIT(only->address);
		return NULL;
	}

	ledbus_for_each_chip(chip, bus)
		present |= BIT(chip->address);
	if (args[SA33756_ARG_CHIPS] == LEDBUS_UNSET)
		args[SA33756_ARG_CHIPS] = present;

	*members = args[SA33756_ARG_CHIPS];
	return !*members || *members & ~present ? "chips must name addresses of this bus" : NULL;
}

static const char *sa33756_run(struct ledbus *bus, struct ledbus_chip *only, u32 *args, u8 select)
{
	struct sa33756_flow flows[SA33756_MAX_ADDRESS + 1] = {};
	struct sa33756_pass *pass = sa33756_pass_of(bus, only);
	bool forever = args[SA33756_ARG_REPEAT];
	unsigned int pass_clocks = 0;
	struct ledbus_chip *chip;
	const char *refusal;
	u8 flowdiv = 0;
	u32 members;

	refusal = sa33756_find_members(bus, only, args, &members);
	if (!refusal)
		refusal = sa33756_find_clock(bus, members, args, &flowdiv);
	if (refusal)
		return refusal;

	sa33756_for_each_member(chip, bus, members)
		flows[chip->address] = (struct sa33756_flow){
			.select = select,
			.flowdiv = flowdiv,
			.pwmdiv = sa33756_wanted_pwmdiv(chip),
			.level = args[SA33756_ARG_BRIGHTNESS],
			/* Chips that repeat by themselves drift apart. */
			.continuous = only && forever,
		};

	refusal = sa33756_plan(bus, members, args, flows, &pass_clocks);
	if (refusal)
		return refusal;

	/* A cascade's broadcast would restart any other chip's flow, so end those flows. */
	ledbus_for_each_chip(chip, bus) {
		if (!(members & BIT(chip->address)) && (only || !to_sa33756(chip)->flow.select))
			continue;
		sa33756_set_flow(chip, &flows[chip->address]);
		if (!only)
			ledbus_hw_effect_done(bus, chip);
		ledbus_serve_watchdogs(bus);
	}

	if (only && forever)
		return NULL;

	pass->again = forever;
	pass->length_us = SA33756_WITH_TOLERANCE((u64)pass_clocks * args[SA33756_ARG_STEP_US]);
	sa33756_begin_pass(bus, only);
	sa33756_for_each_member(chip, bus, members)
		if (ledbus_chip_running(chip))
			ledbus_poll_at(chip, pass->ends);
	return NULL;
}

static const char *sa33756_run_flow(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	return sa33756_run(bus, chip, args, SA33756_FLOW_SEL_FLOW);
}

static const char *sa33756_run_flash(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	return sa33756_run(bus, chip, args, SA33756_FLOW_SEL_DUAL_FLASH);
}

const struct ledbus_hw_effect sa33756_chip_hw_effects[] = {
	{ "flow", sa33756_flow_params, sa33756_run_flow, sa33756_stop },
	{ "dual-flash", sa33756_flash_params, sa33756_run_flash, sa33756_stop },
	{ }
};

const struct ledbus_hw_effect sa33756_bus_hw_effects[] = {
	{ "flow", sa33756_bus_flow_params, sa33756_run_flow, sa33756_stop },
	{ "dual-flash", sa33756_bus_flash_params, sa33756_run_flash, sa33756_stop },
	{ }
};
