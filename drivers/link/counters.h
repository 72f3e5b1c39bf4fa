/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counters of the line errors that a chip reports, as the chip's attributes.
 */
#ifndef LEDBUS_COUNTERS_H
#define LEDBUS_COUNTERS_H

#include <linux/bitops.h>
#include <linux/sysfs.h>

#include <ledbus/ledbus.h>

struct ledbus_counter_attribute {
	struct device_attribute attr;
	size_t offset;
};

static inline ssize_t ledbus_counter_show(struct device *dev, struct device_attribute *attr,
					  char *buf)
{
	size_t offset = container_of(attr, struct ledbus_counter_attribute, attr)->offset;
	const u32 *counter = to_ledbus_chip(dev)->priv + offset;

	return sysfs_emit(buf, "%u\n", READ_ONCE(*counter));
}

/* An entry for an array of attributes. It shows the u32 at @offset of the chip's data. */
#define LEDBUS_COUNTER(name, offset)						\
	(&((struct ledbus_counter_attribute){					\
		__ATTR(name, 0444, ledbus_counter_show, NULL), (offset)		\
	}).attr.attr)

/* Adds one to counters[n] for each bit n of @flags. */
static inline void ledbus_count_flags(u32 *counters, u32 flags)
{
	unsigned int bit;

	ledbus_take_each(bit, flags)
		WRITE_ONCE(counters[bit], counters[bit] + 1);
}

#endif
