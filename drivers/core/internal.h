/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core's own side of buses, chips and LEDs.
 *
 * Users and the worker meet in few places, all under &ledbus_bus_priv.lock: users
 * leave their wishes there, and the worker takes them and leaves what it has
 * learnt. Everything else is the worker's, or does not change after probe.
 */
#ifndef LEDBUS_INTERNAL_H
#define LEDBUS_INTERNAL_H

#include <linux/atomic.h>
#include <linux/cdev.h>
#include <linux/led-class-multicolor.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/timerqueue.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <uapi/linux/uleds.h>

#include <ledbus/ledbus.h>

#include "core/mix/base.h"
#include "core/worker/animate.h"
#include "core/worker/diagnose.h"
#include "core/worker/levels.h"
#include "core/worker/mode.h"
#include "core/worker/poll.h"
#include "core/worker/reconnect.h"
#include "core/worker/recover.h"
#include "core/worker/request.h"
#include "core/worker/send.h"
#include "core/worker/status.h"
#include "core/worker/sync.h"
#include "core/worker/watchdog.h"
#include "core/worker/worker.h"

#define LEDBUS_MAX_BUSES	256
#define LEDBUS_MIN_POLL_MS	10
#define LEDBUS_MAX_POLL_MS	10000
#define LEDBUS_MAX_FADE_MS	3600000

struct ledbus_led {
	struct led_classdev_mc mc;
	struct ledbus_chip_priv *cp;
	struct fwnode_handle *node;
	const char *trigger;
	u32 mask;
	unsigned int fade_ms;
	struct ledbus_base_led base;
	struct ledbus_animate_led animate;
	struct ledbus_status_led status;
	char name[LED_MAX_NAME_SIZE];
	struct mc_subled colors[];
};

struct ledbus_active {
	const struct ledbus_hw_effect *routine;
	u32 args[LEDBUS_MAX_ARGS];
};

struct ledbus_chip_priv {
	struct ledbus_chip chip;
	struct ledbus_led *leds[LEDBUS_MAX_CHANNELS];
	struct {
		u32 suspend;
		u32 shutdown;
	} retained;
	struct ledbus_base_chip base;
	struct ledbus_status status;
	struct ledbus_taken taken;
	struct ledbus_animate_chip animate;
	struct ledbus_levels_chip levels;
	struct ledbus_poll_chip poll;
	struct ledbus_watchdog_chip watchdog;
	struct ledbus_history history;
	struct ledbus_diagnosis diagnosis;
	bool starting;
	bool held;
	struct ledbus_pin *pin;
	struct ledbus_active active;
	struct device *hwmon;
};

struct ledbus_bus_priv {
	struct ledbus bus;
	struct cdev cdev;
	int id;
	unsigned int frame_length;
	u16 max_level;
	atomic64_t counters[LEDBUS_COUNTERS];
	const struct attribute_group **chip_groups;
	struct ledbus_pin *pin;
	struct ledbus_active active;
	spinlock_t lock;	/* each part's header says what this protects */
	struct ledbus_inbox inbox;
	struct ledbus_base base;
	struct ledbus_worker worker;
	struct ledbus_mode_state mode;
	struct ledbus_animate animate;
	struct ledbus_levels levels;
	struct ledbus_sync sync;
	struct ledbus_poll poll;
	struct ledbus_watchdog watchdog;
	struct ledbus_reconnect reconnect;
};

#define to_bus_priv(b)	container_of(b, struct ledbus_bus_priv, bus)
#define to_chip_priv(c)	container_of(c, struct ledbus_chip_priv, chip)
#define to_led(cdev)	container_of(cdev, struct ledbus_led, mc.led_cdev)

static inline struct ledbus_bus_priv *bus_of(const struct ledbus_chip_priv *cp)
{
	return to_bus_priv(cp->chip.bus);
}

static inline const struct ledbus_ops *ops_of(const struct ledbus_chip_priv *cp)
{
	return cp->chip.bus->type->ops;
}

static inline struct ledbus_chip_priv *ledbus_chip_at(const struct ledbus_bus_priv *bp, unsigned int index)
{
	return index < bp->bus.chip_count ? to_chip_priv(bp->bus.chips[index]) : NULL;
}

#define for_each_chip_priv(cp, bp) \
	for (cp = ledbus_chip_at(bp, 0); cp; \
	     cp = ledbus_chip_at(bp, cp->chip.index + 1))

/* Like ledbus_take_each(), this uses up its set. */
#define take_each_led(led, cp, set) \
	for ((set) &= (cp)->chip.used; (set) && ((led) = (cp)->leds[__ffs(set)]); \
	     (set) &= ~(led)->mask)

/* A chip that takes levels: it runs, and has not been left to itself. */
static inline bool ledbus_chip_driven(const struct ledbus_chip_priv *cp)
{
	return cp->chip.running && !cp->chip.parked;
}

#define for_each_setting(setting, table) \
	for (setting = (table); setting && setting->name; setting++)

static inline unsigned int ledbus_value_count(const struct ledbus *bus,
					      const struct ledbus_setting *setting)
{
	return setting->per_channel ? bus->type->channels : 1;
}

/* Returns why the chip cannot have its settings together, or NULL. */
static inline const char *ledbus_check_settings(struct ledbus_chip *chip)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;

	return ops->check_settings ? ops->check_settings(chip) : NULL;
}

/* The class holds buses and chips. Only a bus has a device number. */
static inline bool ledbus_is_bus(const struct device *dev)
{
	return dev->devt;
}

/* The chip that a device is, or the first chip of the bus that it is */
static inline struct ledbus_chip *ledbus_chip_of(struct device *dev)
{
	return ledbus_is_bus(dev) ? to_ledbus(dev)->chips[0] : to_ledbus_chip(dev);
}

/* main.c */
extern struct class ledbus_class;
extern dev_t ledbus_devt;
extern struct dentry *ledbus_debugfs_root;

/* describe.c */
int ledbus_validate_description(struct ledbus *bus, bool single);
int ledbus_describe_bus(struct ledbus_bus_priv *bp, const unsigned int *only_address);

/* describe-led.c */
int ledbus_describe_leds(struct ledbus_chip_priv *cp);

/* bus.c */
struct ledbus_chip_priv *ledbus_chip_create(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
				       unsigned int address);

/* led.c */
struct ledbus_led *ledbus_led_create(struct ledbus_chip_priv *cp, struct fwnode_handle *node,
				     unsigned int colors);
void ledbus_led_free(struct ledbus_led *led);
bool ledbus_led_has_trigger(const struct ledbus_led *led);
int ledbus_led_register(struct ledbus_led *led);
void ledbus_leds_destroy(struct ledbus_chip_priv *cp);
void ledbus_led_assume(struct ledbus_led *led, const u16 *levels);
u16 ledbus_led_level(const struct ledbus_led *led, unsigned int color, unsigned int brightness);

/* led-sysfs.c */
extern const struct attribute_group ledbus_led_group;

/* worker.c */
extern const char * const ledbus_task_words[];
int ledbus_worker_start(struct ledbus_bus_priv *bp);
void ledbus_worker_stop(struct ledbus_bus_priv *bp);
void ledbus_kick(struct ledbus_bus_priv *bp);
void ledbus_alert(struct ledbus_bus_priv *bp, unsigned int alerts);
void ledbus_schedule(struct timerqueue_head *queue, struct timerqueue_node *node, ktime_t when);
ktime_t ledbus_first_due(struct timerqueue_head *queue);

/* request.c */
bool ledbus_serve_request(struct ledbus_bus_priv *bp);
void ledbus_close(struct ledbus_bus_priv *bp);

/* watchdog.c */
ktime_t ledbus_feed_due(struct ledbus_bus_priv *bp);
void ledbus_schedule_feed(struct ledbus_chip_priv *cp);

/* levels.c */
void ledbus_want(struct ledbus_chip_priv *cp, u32 channels);
void ledbus_hurry(struct ledbus_chip_priv *cp);
void ledbus_show(struct ledbus_chip_priv *cp, unsigned int channel, u16 level);
void ledbus_show_again(struct ledbus_chip_priv *cp);
void ledbus_queue_levels(struct ledbus_chip_priv *cp);
void ledbus_take_frame(struct ledbus_bus_priv *bp);
void ledbus_take_latecomers(struct ledbus_chip_priv *cp);
ktime_t ledbus_levels_due(struct ledbus_bus_priv *bp);
void ledbus_send_frame(struct ledbus_bus_priv *bp);

/* check.c */
void ledbus_expect(struct ledbus_chip_priv *cp, u32 channels);
ktime_t ledbus_check_due(struct ledbus_bus_priv *bp);
bool ledbus_serve_check(struct ledbus_bus_priv *bp);
void ledbus_sync_begin(struct ledbus_bus_priv *bp, u64 ticket);
void ledbus_sync_progress(struct ledbus_bus_priv *bp);
int ledbus_sync(struct ledbus_bus_priv *bp);

/* animate.c */
void ledbus_animate(struct ledbus_led *led, bool jumped);
void ledbus_animate_step(struct ledbus_bus_priv *bp);
void ledbus_animate_restarted(struct ledbus_chip_priv *cp);
void ledbus_animate_pause(struct ledbus_bus_priv *bp);
void ledbus_animate_resume(struct ledbus_bus_priv *bp);
const char *ledbus_pattern_begin(struct ledbus_led *led, struct ledbus_pattern *pattern);
void ledbus_pattern_end(struct ledbus_led *led);

/* chip.c */
void ledbus_chip_outcome(struct ledbus_chip_priv *cp, int error);
void ledbus_begin_start(struct ledbus_chip_priv *cp);
void ledbus_chip_stop(struct ledbus_chip_priv *cp);
void ledbus_chip_poll(struct ledbus_chip_priv *cp);
void ledbus_poll_by(struct ledbus_chip_priv *cp, ktime_t when);
void ledbus_spread_polls(struct ledbus_bus_priv *bp);
bool ledbus_serve_visit(struct ledbus_bus_priv *bp);

/* reconnect.c */
void ledbus_reconnect_now(struct ledbus_bus_priv *bp);
void ledbus_reconnect_soon(struct ledbus_bus_priv *bp);
void ledbus_reconnect_later(struct ledbus_bus_priv *bp, ktime_t failed_since);
ktime_t ledbus_reconnect_due(const struct ledbus_bus_priv *bp);
bool ledbus_serve_reconnect(struct ledbus_bus_priv *bp);

/* goal.c */
u32 ledbus_lit_channels(const struct ledbus_chip_priv *cp, enum ledbus_mode goal);
ktime_t ledbus_follow_goal(struct ledbus_bus_priv *bp);
void ledbus_restart_all(struct ledbus_bus_priv *bp);
bool ledbus_serve_goal(struct ledbus_bus_priv *bp);
int ledbus_ask_goal(struct ledbus_bus_priv *bp, enum ledbus_mode *what, enum ledbus_mode goal);

/* fault.c */
void ledbus_set_state(struct ledbus_chip_priv *cp, enum ledbus_state state);
void ledbus_track_coverage(struct ledbus_chip_priv *cp, u32 channels);
void ledbus_clear_led_faults(struct ledbus_led *led, u32 faults);
void ledbus_clear_chip_faults(struct ledbus_chip_priv *cp, u32 faults);

/* notify.c */
extern const char * const ledbus_state_words[];
extern const char * const ledbus_led_fault_words[];
extern const char * const ledbus_chip_fault_words[];
void ledbus_notify(struct work_struct *work);
int ledbus_format_words(char *buf, size_t size, const char * const *words, u32 bits);
ssize_t ledbus_emit_words(char *buf, const char * const *words, u32 bits);
int ledbus_parse_words(const char *buf, const char * const *words, u32 *bits);

/* pin.c */
int ledbus_pins_request(struct ledbus_bus_priv *bp);
void ledbus_pins_free(struct ledbus_bus_priv *bp);
void ledbus_pins_serve(struct ledbus_bus_priv *bp);

/* frame.c */
extern const struct file_operations ledbus_frame_fops;

/* chip-sysfs.c */
extern const struct attribute_group *ledbus_chip_groups[];

/* bus-sysfs.c */
extern const struct attribute_group *ledbus_bus_groups[];

/* setting.c */
int ledbus_settings_describe(struct ledbus_bus_priv *bp);
void ledbus_give_limp_home(struct ledbus_chip *chip, const u32 *levels);

/* setting-sysfs.c */
const struct attribute_group *ledbus_settings_group(struct device *owner,
						    const struct ledbus_setting *table);

/* routine.c */
extern const struct attribute_group ledbus_hw_effect_group;

/* debugfs.c */
void ledbus_debugfs_add(struct ledbus_chip *chip);

/* hwmon.c */
#if IS_ENABLED(CONFIG_HWMON)
int ledbus_hwmon_register(struct ledbus_chip_priv *cp);
void ledbus_hwmon_unregister(struct ledbus_chip_priv *cp);
#else
static inline int ledbus_hwmon_register(struct ledbus_chip_priv *cp)
{
	return 0;
}

static inline void ledbus_hwmon_unregister(struct ledbus_chip_priv *cp)
{
}
#endif

#endif
