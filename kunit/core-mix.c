// SPDX-License-Identifier: GPL-2.0
/*
 * Mixing: layers and groups against a plain reference, and the arithmetic of light.
 */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "core/mix/layer.h"
#include "core/mix/light.h"
#include "core/mix/timeline.h"

#define CHIPS		3
#define CHANNELS	4
#define LENGTH		(CHIPS * CHANNELS)
#define SLOTS		6
#define STEPS		3000

/**
 * struct slot - a layer or a group that may be open, and the reference's idea of it
 * @layer: the real one
 * @open: it exists
 * @levels: the reference's levels
 * @frame_ms: when its last frame came
 * @line: a group's real timeline
 * @level: what the reference takes a group's brightness to be, while it is on
 * @blink_ms: the reference's half period, or 0 for a steady group
 * @blink_start_ms: when that blink began
 * @on: whether the reference had the group on a millisecond ago
 * @since_ms: when the reference saw it turn on or off
 */
struct slot {
	struct ledbus_layer layer;
	bool open;
	u16 levels[LENGTH];
	s64 frame_ms;

	struct ledbus_timeline line;
	u16 level;
	unsigned int blink_ms;
	s64 blink_start_ms;
	bool on;
	s64 since_ms;
};

struct world {
	struct rnd_state random;
	struct ledbus_layers layers;
	struct slot slots[SLOTS];
	struct ledbus_pattern *blinks[SLOTS];
	struct ledbus_cover covers[CHIPS];
	s64 now_ms;
};

static u32 below(struct world *world, u32 limit)
{
	return prandom_u32_state(&world->random) % limit;
}

/* A group's members are every other channel, and it keeps them dark for 5 ms. */
static void group_frame(u16 *frame, bool on, u16 level, s64 off_for_ms)
{
	unsigned int place;

	for (place = 0; place < LENGTH; place += 2)
		frame[place] = on || off_for_ms < 5 ? on * level : LEDBUS_LEVEL_UNCOVERED;
}

static ktime_t fill_group(struct ledbus_layer *layer, ktime_t now)
{
	struct slot *slot = container_of(layer, struct slot, layer);
	struct ledbus_moment moment;
	ktime_t next = ledbus_timeline_sample(&slot->line, now, &moment);
	s64 for_ms = ktime_ms_delta(now, moment.since);

	group_frame(layer->frame, moment.on, moment.level, for_ms);
	return !moment.on && for_ms < 5 ? min(next, ktime_add_ms(moment.since, 5)) : next;
}

static void open_slot(struct kunit *test, struct world *world, struct slot *slot)
{
	static const u32 flags[] = { 0, 0, LEDBUS_LAYER_NO_DIMMER, LEDBUS_LAYER_TEST };

	*slot = (struct slot){ .open = true, .since_ms = -1000 };
	memset16(slot->levels, LEDBUS_LEVEL_UNCOVERED, LENGTH);
	KUNIT_ASSERT_EQ(test, ledbus_layer_init(&slot->layer, LENGTH), 0);
	slot->layer.serial = world->now_ms;
	slot->layer.config.priority = 1 + below(world, 3);
	slot->layer.config.flags = flags[below(world, ARRAY_SIZE(flags))];

	if (below(world, 3)) {
		slot->layer.config.timeout_ms = below(world, 2) * (1 + below(world, 20));
	} else {
		ledbus_timeline_init(&slot->line);
		slot->layer.fill = fill_group;
	}
	ledbus_layers_add(&world->layers, &slot->layer);
}

static void close_slot(struct world *world, struct slot *slot)
{
	ledbus_layers_remove(&world->layers, &slot->layer);
	ledbus_layer_destroy(&slot->layer);
	slot->open = false;
}

static void write_frame(struct world *world, struct slot *slot)
{
	unsigned int place;

	for (place = 0; place < LENGTH; place++) {
		u16 level = below(world, 3) ? LEDBUS_LEVEL_UNCHANGED :
			    below(world, 2) ? LEDBUS_LEVEL_UNCOVERED : below(world, 4);

		slot->layer.frame[place] = level;
		if (level != LEDBUS_LEVEL_UNCHANGED)
			slot->levels[place] = level;
	}
	slot->frame_ms = world->now_ms;
}

static void set_group(struct world *world, struct slot *slot)
{
	struct ledbus_pattern *blink = world->blinks[slot - world->slots];
	ktime_t now = ms_to_ktime(world->now_ms);
	struct ledbus_moment present;
	unsigned int i;

	slot->level = below(world, 3);
	slot->blink_ms = slot->level ? below(world, 2) * (1 + below(world, 8)) : 0;
	slot->blink_start_ms = world->now_ms;
	if (!slot->blink_ms) {
		ledbus_timeline_fade(&slot->line, now, slot->level, 0);
		return;
	}

	/* The old steps are needed for the cut, so stop it before they change. */
	ledbus_timeline_sample(&slot->line, now, &present);
	ledbus_timeline_fade(&slot->line, now, present.level, 0);
	for (i = 0; i < blink->count; i++)
		blink->steps[i] = (struct led_pattern){
			.brightness = i < 2 ? LEDBUS_GROUP_MAX : 0,
			.delta_t = i % 2 ? 0 : slot->blink_ms,
		};
	ledbus_timeline_play(&slot->line, now, now, slot->level, blink);
}

/* The reference follows a group one millisecond at a time. */
static void follow_group(struct world *world, struct slot *slot)
{
	u32 elapsed = world->now_ms - slot->blink_start_ms;
	bool on = slot->level && !(slot->blink_ms && elapsed / slot->blink_ms % 2);

	if (on != slot->on)
		slot->since_ms = world->now_ms;
	slot->on = on;
	group_frame(slot->levels, on, slot->level, world->now_ms - slot->since_ms);
}

static void follow_groups(struct world *world)
{
	struct slot *slot;

	for (slot = world->slots; slot < world->slots + SLOTS; slot++)
		if (slot->open && slot->layer.fill)
			follow_group(world, slot);
}

static const struct slot *reference_winner(const struct world *world, unsigned int place)
{
	const struct slot *slot, *best = NULL;
	u64 best_rank = 0;

	for (slot = world->slots; slot < world->slots + SLOTS; slot++) {
		const struct ledbus_layer_config *config = &slot->layer.config;
		u64 rank = (u64)!!(config->flags & LEDBUS_LAYER_TEST) << 48 |
			   (u64)config->priority << 32 | slot->layer.serial;

		if (!slot->open || slot->levels[place] == LEDBUS_LEVEL_UNCOVERED ||
		    (config->timeout_ms && world->now_ms - slot->frame_ms >= config->timeout_ms))
			continue;
		if (rank > best_rank) {
			best = slot;
			best_rank = rank;
		}
	}
	return best;
}

static void compare(struct kunit *test, const struct world *world, unsigned int place)
{
	const struct ledbus_cover *cover = &world->covers[place / CHANNELS];
	const struct slot *winner = reference_winner(world, place);
	unsigned int channel = place % CHANNELS;
	u32 flags = winner ? winner->layer.config.flags & ~LEDBUS_LAYER_EXPIRED : 0;

	KUNIT_ASSERT_EQ_MSG(test, !!(cover->channels & BIT(channel)), !!winner, "place %u at %lld",
			    place, world->now_ms);
	KUNIT_ASSERT_EQ(test, cover->levels[channel], winner ? winner->levels[place] : 0);
	KUNIT_ASSERT_EQ(test, !!(cover->no_dimmer & BIT(channel)), !!flags);
	KUNIT_ASSERT_EQ(test, !!(cover->no_gain & BIT(channel)), flags == LEDBUS_LAYER_TEST);
}

/* Returns whether anything was done. */
static bool act(struct kunit *test, struct world *world)
{
	struct slot *slot = &world->slots[below(world, SLOTS)];

	/* Leave some time to the timeouts and the blinks. */
	if (below(world, 3))
		return false;

	if (!slot->open) {
		open_slot(test, world, slot);
	} else if (!below(world, 12)) {
		close_slot(world, slot);
	} else {
		if (slot->layer.fill)
			set_group(world, slot);
		else
			write_frame(world, slot);
		slot->layer.waiting = true;
	}
	return true;
}

/* Like the worker, this mixes only stale chips, and only when it is told to. */
static void random_layers_groups_timeouts_and_closes_match_the_reference(struct kunit *test)
{
	struct world *world = kunit_kzalloc(test, sizeof(*world), GFP_KERNEL);
	unsigned int i, covered = 0;
	ktime_t due = KTIME_MAX;

	KUNIT_ASSERT_NOT_NULL(test, world);
	prandom_seed_state(&world->random, 1);
	INIT_LIST_HEAD(&world->layers.list);
	world->layers.chips = CHIPS;
	world->layers.channels = CHANNELS;

	for (i = 0; i < SLOTS; i++) {
		world->blinks[i] = kunit_kzalloc(test, struct_size(world->blinks[i], steps, 4),
						 GFP_KERNEL);
		KUNIT_ASSERT_NOT_NULL(test, world->blinks[i]);
		world->blinks[i]->count = 4;
	}

	for (world->now_ms = 1; world->now_ms <= STEPS; world->now_ms++) {
		ktime_t now = ms_to_ktime(world->now_ms);

		follow_groups(world);
		if (act(test, world) || due <= now)
			due = ledbus_layers_update(&world->layers, now, 0);
		for (; world->layers.stale_count; world->layers.stale_count--) {
			i = world->layers.order[world->layers.stale_count - 1];
			ledbus_layers_mix(&world->layers, i, &world->covers[i]);
		}

		follow_groups(world);
		for (i = 0; i < LENGTH; i++)
			compare(test, world, i);
		covered += world->covers[0].channels & 2 ? 1 : 0;
	}

	KUNIT_EXPECT_GT(test, covered, STEPS / 10);
	KUNIT_EXPECT_LT(test, covered, STEPS * 9 / 10);
	for (i = 0; i < SLOTS; i++)
		if (world->slots[i].open)
			close_slot(world, &world->slots[i]);
}

static void a_group_that_fades_to_0_is_on_until_the_fade_ends(struct kunit *test)
{
	struct ledbus_timeline line;
	struct ledbus_moment moment;

	ledbus_timeline_init(&line);
	ledbus_timeline_fade(&line, ms_to_ktime(10), 1000, 0);
	ledbus_timeline_fade(&line, ms_to_ktime(20), 0, 100);

	ledbus_timeline_sample(&line, ms_to_ktime(70), &moment);
	KUNIT_EXPECT_TRUE(test, moment.on);
	KUNIT_EXPECT_EQ(test, moment.level, 500);
	KUNIT_EXPECT_EQ(test, moment.since, ms_to_ktime(10));

	KUNIT_EXPECT_EQ(test, ledbus_timeline_sample(&line, ms_to_ktime(500), &moment), KTIME_MAX);
	KUNIT_EXPECT_FALSE(test, moment.on);
	KUNIT_EXPECT_EQ(test, moment.since, ms_to_ktime(120));
}

static void scaling_acts_on_light_and_never_darkens_a_lit_channel(struct kunit *test)
{
	const struct ledbus_curve linear = { 1023 }, exponential = { 255, 973191 };
	unsigned int level;

	KUNIT_EXPECT_EQ(test, ledbus_scale(linear, 1000, 500, 1000), 500);
	KUNIT_EXPECT_EQ(test, ledbus_scale(linear, 1, 1, 1000), 1);
	KUNIT_EXPECT_EQ(test, ledbus_scale(linear, 1023, 0, 1000), 0);
	KUNIT_EXPECT_EQ(test, ledbus_scale(linear, 1000, 2000, 1000), 1023);

	/* Level 1 is 0.1% of the light, and a quarter is 51 steps down. */
	KUNIT_EXPECT_EQ(test, LEDBUS_FULL_LIGHT / ledbus_light_of(exponential, 1), 994);
	for (level = 1; level <= 255; level++) {
		KUNIT_EXPECT_EQ(test, ledbus_scale(exponential, level, 250, 1000),
				max_t(int, level - 51, 1));
		KUNIT_EXPECT_EQ(test, ledbus_scale(exponential, level, 999, 1000), level);
	}
}

static struct kunit_case ledbus_mix_cases[] = {
	KUNIT_CASE(random_layers_groups_timeouts_and_closes_match_the_reference),
	KUNIT_CASE(a_group_that_fades_to_0_is_on_until_the_fade_ends),
	KUNIT_CASE(scaling_acts_on_light_and_never_darkens_a_lit_channel),
	{ }
};

static struct kunit_suite ledbus_mix_suite = {
	.name = "ledbus-mix",
	.test_cases = ledbus_mix_cases,
};

kunit_test_suite(ledbus_mix_suite);

MODULE_DESCRIPTION("KUnit tests of ledbus layers, groups and light");
MODULE_LICENSE("GPL");
