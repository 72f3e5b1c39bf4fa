/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buses, chips and LEDs as the devices that user space sees.
 */
#ifndef LEDBUS_USER_DEVICE_H
#define LEDBUS_USER_DEVICE_H

#include <linux/cdev.h>

#include "core/bus.h"
#include "core/user/turn.h"

/**
 * struct ledbus_bus_device - ledbusN
 * @bp: the bus
 * @cdev: its frame device
 * @frame_length: the channels in a frame. This and @max_level are copies,
 *	because an open file can outlive the driver's tables.
 * @max_level: the top code
 * @turns: the programs that wait to write a frame
 * @groups_entry: in the list of the buses on which groups look for members
 * @chip_groups: the attributes of its chips
 */
struct ledbus_bus_device {
	struct ledbus_bus_priv bp;
	struct cdev cdev;
	unsigned int frame_length;
	u16 max_level;
	struct ledbus_turns turns;
	struct list_head groups_entry;
	const struct attribute_group **chip_groups;
};

/**
 * struct ledbus_chip_device - ledbusN.A
 * @cp: the chip
 * @hwmon: its sensors
 */
struct ledbus_chip_device {
	struct ledbus_chip_priv cp;
	struct device *hwmon;
};

#define to_bus_device(b)	container_of(b, struct ledbus_bus_device, bp.bus)
#define to_chip_device(c)	container_of(c, struct ledbus_chip_device, cp.chip)

/* The class holds buses and chips. Only a bus has a device number. */
static inline bool ledbus_is_bus(const struct device *dev)
{
	return dev->devt;
}

/* Returns the chip that a device is, or the first chip if it is a bus. */
static inline struct ledbus_chip *ledbus_chip_of(struct device *dev)
{
	return ledbus_is_bus(dev) ? to_ledbus(dev)->chips[0] : to_ledbus_chip(dev);
}

/* class.c */
extern struct class ledbus_class;
extern dev_t ledbus_devt;
extern struct dentry *ledbus_debugfs_root;
struct ledbus_bus_priv *ledbus_bus_create(struct device *parent, const struct ledbus_type *type);
struct ledbus_chip_priv *ledbus_chip_create(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
					    unsigned int address);

/* led.c */
struct ledbus_led *ledbus_led_create(struct ledbus_chip_priv *cp, struct fwnode_handle *node,
				     unsigned int colors);
void ledbus_led_free(struct ledbus_led *led);
int ledbus_led_register(struct ledbus_led *led);
void ledbus_leds_destroy(struct ledbus_chip_priv *cp);
bool ledbus_check_blink(unsigned long *on_ms, unsigned long *off_ms);
struct ledbus_pattern *ledbus_copy_pattern(struct led_classdev *cdev,
					   const struct led_pattern *steps, u32 count, int repeat);

/* led-sysfs.c */
ssize_t ledbus_emit_time(char *buf, const ktime_t *time, spinlock_t *lock);
int ledbus_store_time(const char *buf, ktime_t *time, spinlock_t *lock);

static inline void ledbus_wake_fault_readers(struct device *dev)
{
	sysfs_notify(&dev->kobj, NULL, "faults");
	sysfs_notify(&dev->kobj, NULL, "faults_latched");
}

extern const struct file_operations ledbus_frame_fops;
extern const struct attribute_group *ledbus_bus_groups[];
extern const struct attribute_group *ledbus_chip_groups[];
extern const struct attribute_group ledbus_led_group;
extern const struct attribute_group ledbus_hw_effect_group;

const struct attribute_group *ledbus_settings_group(struct device *owner,
						    const struct ledbus_setting *table);
void ledbus_notify(struct work_struct *work);
void ledbus_debugfs_add(struct ledbus_chip *chip);

#if IS_ENABLED(CONFIG_HWMON)
int ledbus_hwmon_register(struct ledbus_chip *chip);
void ledbus_hwmon_unregister(struct ledbus_chip *chip);
#else
static inline int ledbus_hwmon_register(struct ledbus_chip *chip)
{
	return 0;
}

static inline void ledbus_hwmon_unregister(struct ledbus_chip *chip)
{
}
#endif

#endif
