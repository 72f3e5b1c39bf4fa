// SPDX-License-Identifier: GPL-2.0
/*
 * Finding a group's members as buses and groups come and go, and what passes
 * between them: levels one way, and faults the other.
 */
#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "core/user/device.h"
#include "core/user/group.h"

/* Protects these two lists, and what struct ledbus_group says. */
DEFINE_MUTEX(ledbus_groups_lock);
static LIST_HEAD(ledbus_groups);
static LIST_HEAD(ledbus_buses);

struct ledbus_member {
	struct ledbus_led *led;
	struct ledbus_member_name *name;
};

/**
 * struct ledbus_group_part - a group's members on one bus
 * @layer: their layer
 * @group: the group
 * @bp: the bus
 * @entry: in &ledbus_group.parts
 * @count: how many they are
 * @members: in the order of the sweep
 */
struct ledbus_group_part {
	struct ledbus_layer layer;
	struct ledbus_group *group;
	struct ledbus_bus_priv *bp;
	struct list_head entry;
	unsigned int count;
	struct ledbus_member members[];
};

static void ledbus_fill_member(struct ledbus_group_part *part, const struct ledbus_member *member,
			       struct ledbus_curve curve, u32 level, bool covers)
{
	const struct ledbus_chip *chip = &member->led->cp->chip;
	u16 *frame = part->layer.frame + chip->index * chip->bus->type->channels;
	unsigned int i;

	for (i = 0; i < member->led->count; i++) {
		unsigned int channel = member->led->colors[i].channel;

		if (covers)
			frame[channel] = ledbus_scale(curve, chip->top[channel],
						      level * member->name->shares[i],
						      LEDBUS_GROUP_FULL * LEDBUS_UNITY);
		else
			frame[channel] = LEDBUS_LEVEL_UNCOVERED;
	}
}

/* Called by the worker of the part's bus */
static ktime_t ledbus_fill_part(struct ledbus_layer *layer, ktime_t now)
{
	struct ledbus_group_part *part = container_of(layer, struct ledbus_group_part, layer);
	struct ledbus_curve curve = ledbus_curve_of(&part->bp->bus);
	struct ledbus_group *group = part->group;
	u64 sweep = ms_to_ktime(READ_ONCE(group->sweep_ms));
	struct ledbus_moment moment;
	ktime_t next, release_at;
	unsigned int i;

	/* The brightness may have been set after the caller read the clock. */
	spin_lock_irq(&group->lock);
	now = ktime_get();
	next = ledbus_timeline_sample(&group->line, now, &moment);
	spin_unlock_irq(&group->lock);

	release_at = ktime_add_ms(moment.since, READ_ONCE(group->release_ms));
	if (!moment.on && release_at > now)
		next = min(next, release_at);

	for (i = 0; i < part->count; i++) {
		ktime_t lit_at = moment.since + div_u64(sweep * i, max(part->count - 1, 1U));

		if (moment.on && lit_at > now)
			next = min(next, lit_at);
		ledbus_fill_member(part, &part->members[i], curve, lit_at > now ? 0 : moment.level,
				   moment.on || release_at > now);
	}
	return next;
}

/* Has the worker of each member's bus sample the group again. */
void ledbus_group_changed(struct ledbus_group *group)
{
	struct ledbus_group_part *part;

	lockdep_assert_held(&group->lock);

	list_for_each_entry(part, &group->parts, entry)
		ledbus_request_fill(part->bp, &part->layer);
}

static u32 ledbus_group_flags(const struct ledbus_group *group)
{
	return LEDBUS_LAYER_GROUP | (group->ignore_dimmer ? LEDBUS_LAYER_NO_DIMMER : 0);
}

/* For a change of any of its settings */
void ledbus_group_reconfigure(struct ledbus_group *group)
{
	struct ledbus_group_part *part;

	lockdep_assert_held(&ledbus_groups_lock);

	list_for_each_entry(part, &group->parts, entry) {
		ledbus_request_move_layer(part->bp, &part->layer, group->priority,
					  ledbus_group_flags(group));
		ledbus_request_fill(part->bp, &part->layer);
	}
}

static void ledbus_group_update_faults(struct ledbus_group *group)
{
	struct ledbus_group_part *part;
	u32 faults = 0, latched;
	unsigned int i;

	for (i = 0; i < group->name_count; i++)
		if (group->names[i].matches < max(group->names[i].most_matches, 1U))
			faults |= LEDBUS_GROUP_OFFLINE;

	list_for_each_entry(part, &group->parts, entry) {
		for (i = 0; i < part->count; i++) {
			const struct ledbus_led *led = part->members[i].led;

			faults |= READ_ONCE(led->status.verdict);
			if (READ_ONCE(led->cp->status.state) == LEDBUS_OFFLINE)
				faults |= LEDBUS_GROUP_OFFLINE;
		}
	}

	if (faults & ~LEDBUS_UNCHECKED)
		faults &= ~LEDBUS_UNCHECKED;

	/* Members are offline until their chips have started. That is nothing to latch. */
	latched = group->latched | (faults & ~(LEDBUS_UNCHECKED | LEDBUS_GROUP_OFFLINE));
	latched |= faults & ~group->faults & LEDBUS_GROUP_OFFLINE;
	if (faults == group->faults && latched == group->latched)
		return;

	WRITE_ONCE(group->faults, faults);
	WRITE_ONCE(group->latched, latched);
	ledbus_wake_fault_readers(group->cdev.dev);
}

void ledbus_groups_update_faults(struct ledbus_bus_priv *bp)
{
	struct ledbus_group_part *part;
	struct ledbus_group *group;

	mutex_lock(&ledbus_groups_lock);
	list_for_each_entry(group, &ledbus_groups, entry)
		list_for_each_entry(part, &group->parts, entry)
			if (part->bp == bp)
				ledbus_group_update_faults(group);
	mutex_unlock(&ledbus_groups_lock);
}

/* The kernel's glob_match() is missing unless a driver in its tree selects it. */
static bool ledbus_glob_matches(const char *glob, const char *text)
{
	const char *after_star = NULL, *retry = NULL;

	while (*text) {
		if (*glob == '*') {
			after_star = ++glob;
			retry = text;
		} else if (*glob == '?' || *glob == *text) {
			glob++;
			text++;
		} else if (after_star) {
			glob = after_star;
			text = ++retry;
		} else {
			return false;
		}
	}
	return !glob[strspn(glob, "*")];
}

/* By the place of their names in the description, and then with "led-9" before "led-10" */
static int ledbus_compare_members(const void *first, const void *second)
{
	const struct ledbus_member *x = first, *y = second;
	const char *a = x->led->name, *b = y->led->name;
	int longer;

	if (x->name != y->name)
		return x->name < y->name ? -1 : 1;

	while (*a && *a == *b) {
		a++;
		b++;
	}

	longer = strspn(a, "0123456789") - strspn(b, "0123456789");
	return longer ?: *a - *b;
}

/* Returns how many members a group has on a bus, and puts them into @members unless NULL. */
static unsigned int ledbus_find_members(struct ledbus_group *group, struct ledbus_bus_priv *bp,
					struct ledbus_member *members)
{
	struct ledbus_member_name *name, *end = group->names + group->name_count;
	struct ledbus_chip_priv *cp;
	unsigned int count = 0;
	struct ledbus_led *led;

	for_each_chip_priv(cp, bp) {
		u32 channels = cp->chip.used;

		take_each_led(led, cp, channels) {
			for (name = group->names; name < end; name++)
				if (ledbus_glob_matches(name->glob, led->name))
					break;
			if (name < end && members)
				members[count] = (struct ledbus_member){ led, name };
			count += name < end;
		}
		cond_resched();
	}
	return count;
}

/* Adds @sign to a name's matches for each member that it matches, even if not as the first. */
static void ledbus_count_matches(struct ledbus_group_part *part, int sign)
{
	struct ledbus_member_name *name, *end = part->group->names + part->group->name_count;
	unsigned int i;

	for (name = part->group->names; name < end; name++) {
		for (i = 0; i < part->count; i++)
			if (ledbus_glob_matches(name->glob, part->members[i].led->name))
				name->matches += sign;
		name->most_matches = max(name->most_matches, name->matches);
		cond_resched();
	}
}

static int ledbus_join(struct ledbus_group *group, struct ledbus_bus_priv *bp)
{
	unsigned int count = ledbus_find_members(group, bp, NULL);
	struct ledbus_group_part *part;
	struct ledbus_layer *layer;
	int error;

	if (!count)
		return 0;

	part = kvzalloc(struct_size(part, members, count), GFP_KERNEL);
	if (!part)
		return -ENOMEM;

	part->group = group;
	part->bp = bp;
	part->count = ledbus_find_members(group, bp, part->members);
	sort(part->members, count, sizeof(*part->members), ledbus_compare_members, NULL);

	layer = &part->layer;
	strscpy(layer->config.name, group->cdev.name, sizeof(layer->config.name));
	layer->config.priority = group->priority;
	layer->config.flags = ledbus_group_flags(group);
	layer->serial = group->serial;
	layer->fill = ledbus_fill_part;

	error = ledbus_layer_init(layer, to_bus_device(&bp->bus)->frame_length);
	if (!error)
		error = ledbus_request_add_layer(bp, layer);
	if (error) {
		ledbus_layer_destroy(layer);
		kvfree(part);
		/* A bus that is being removed has no members to offer. */
		return error == -ENODEV ? 0 : error;
	}

	spin_lock_irq(&group->lock);
	list_add_tail(&part->entry, &group->parts);
	ledbus_request_fill(bp, layer);
	spin_unlock_irq(&group->lock);

	ledbus_count_matches(part, 1);
	return 0;
}

/* Takes a group off one bus, or with NULL off all. */
static void ledbus_leave(struct ledbus_group *group, struct ledbus_bus_priv *bp)
{
	struct ledbus_group_part *part, *next;

	list_for_each_entry_safe(part, next, &group->parts, entry) {
		if (bp && part->bp != bp)
			continue;

		spin_lock_irq(&group->lock);
		list_del(&part->entry);
		spin_unlock_irq(&group->lock);

		ledbus_count_matches(part, -1);
		ledbus_request_remove_layer(part->bp, &part->layer);
		ledbus_layer_destroy(&part->layer);
		kvfree(part);
	}
}

/* For a group whose device is registered. Call ledbus_group_remove() even if it fails. */
int ledbus_group_add(struct ledbus_group *group)
{
	struct ledbus_bus_device *device;
	int error = 0;

	mutex_lock(&ledbus_groups_lock);
	list_add_tail(&group->entry, &ledbus_groups);
	list_for_each_entry(device, &ledbus_buses, groups_entry)
		if (!error)
			error = ledbus_join(group, &device->bp);
	ledbus_group_update_faults(group);
	mutex_unlock(&ledbus_groups_lock);
	return error;
}

void ledbus_group_remove(struct ledbus_group *group)
{
	mutex_lock(&ledbus_groups_lock);
	list_del(&group->entry);
	ledbus_leave(group, NULL);
	mutex_unlock(&ledbus_groups_lock);
}

/* Call ledbus_groups_remove_bus() even if this fails. */
int ledbus_groups_add_bus(struct ledbus_bus_priv *bp)
{
	struct ledbus_group *group;
	int error = 0;

	mutex_lock(&ledbus_groups_lock);
	list_add_tail(&to_bus_device(&bp->bus)->groups_entry, &ledbus_buses);
	list_for_each_entry(group, &ledbus_groups, entry) {
		if (!error)
			error = ledbus_join(group, bp);
		ledbus_group_update_faults(group);
	}
	mutex_unlock(&ledbus_groups_lock);
	return error;
}

void ledbus_groups_remove_bus(struct ledbus_bus_priv *bp)
{
	struct ledbus_group *group;

	mutex_lock(&ledbus_groups_lock);
	list_del_init(&to_bus_device(&bp->bus)->groups_entry);
	list_for_each_entry(group, &ledbus_groups, entry) {
		ledbus_leave(group, bp);
		ledbus_group_update_faults(group);
	}
	mutex_unlock(&ledbus_groups_lock);
}

/* A list that does not fit into the page ends with "...". */
ssize_t ledbus_group_emit_members(struct ledbus_group *group, char *buf)
{
	struct ledbus_group_part *part;
	unsigned int i;
	int len = 0;

	lockdep_assert_held(&ledbus_groups_lock);

	list_for_each_entry(part, &group->parts, entry) {
		for (i = 0; i < part->count; i++) {
			if (len + LED_MAX_NAME_SIZE + sizeof("...\n") > PAGE_SIZE)
				return len + sysfs_emit_at(buf, len, "...\n");
			len += sysfs_emit_at(buf, len, "%s\n", part->members[i].led->name);
		}
	}
	return len;
}
