/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_USER_GROUP_H
#define LEDBUS_USER_GROUP_H

#include "core/led.h"
#include "core/mix/timeline.h"

/* Beside an LED's faults and %LEDBUS_UNCHECKED: a member cannot be reached */
#define LEDBUS_GROUP_OFFLINE	(LEDBUS_UNCHECKED << 1)

/**
 * struct ledbus_member_name - one name in a group's description
 * @glob: the name, perhaps with * and ?
 * @shares: each channel's share of light, in thousandths
 * @matches: how many LEDs it matches now
 * @most_matches: the most that it has matched
 */
struct ledbus_member_name {
	const char *glob;
	u32 shares[LEDBUS_MAX_COLORS];
	unsigned int matches;
	unsigned int most_matches;
};

/**
 * struct ledbus_group - LEDs of any buses as one LED-class device
 * @cdev: that device
 * @entry: in the list of all groups
 * @names: the names of its members, in their order
 * @name_count: how many
 * @serial: as of a layer
 * @priority: as of a layer
 * @ignore_dimmer: it is exempt from the dimmer
 * @faults: its members' faults
 * @latched: those since users cleared them
 * @sweep_ms: its attribute of that name
 * @release_ms: likewise
 * @fade_ms: likewise
 * @lock: protects what follows. Triggers take it from interrupts.
 * @parts: its layer on each bus that has members
 * @line: its brightness
 * @start_at: its attribute start_time_ns
 * @triggered: the last brightness came from a trigger
 * @blink: the steps of @line while it blinks
 * @pattern: what was written to hw_pattern, or NULL
 *
 * From @entry to @latched, ledbus_groups_lock protects. A change of @parts needs both.
 */
struct ledbus_group {
	struct led_classdev cdev;
	struct list_head entry;
	struct ledbus_member_name *names;
	unsigned int name_count;
	u64 serial;
	u32 priority;
	u32 ignore_dimmer;
	u32 faults;
	u32 latched;

	u32 sweep_ms;
	u32 release_ms;
	u32 fade_ms;

	spinlock_t lock;	/* see above */
	struct list_head parts;
	struct ledbus_timeline line;
	ktime_t start_at;
	bool triggered;
	struct ledbus_pattern *blink;
	struct ledbus_pattern *pattern;
};

/* group-members.c */
extern struct mutex ledbus_groups_lock;
int ledbus_group_add(struct ledbus_group *group);
void ledbus_group_remove(struct ledbus_group *group);
void ledbus_group_changed(struct ledbus_group *group);
void ledbus_group_reconfigure(struct ledbus_group *group);
ssize_t ledbus_group_emit_members(struct ledbus_group *group, char *buf);
int ledbus_groups_add_bus(struct ledbus_bus_priv *bp);
void ledbus_groups_remove_bus(struct ledbus_bus_priv *bp);
void ledbus_groups_update_faults(struct ledbus_bus_priv *bp);

/* group-led.c */
int ledbus_group_init(struct device *dev, struct ledbus_group *group);

/* group-sysfs.c */
extern const struct attribute_group *ledbus_group_attr_groups[];

#endif
