/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a chip driver sees of the ledbus core.
 *
 * A driver describes its chip in a &struct ledbus_type and speaks its protocol
 * in a &struct ledbus_ops. The core does the rest: it reads the description,
 * creates the devices, keeps the wanted levels and decides what the wire does
 * next.
 *
 * One thread for each bus, the worker, makes every call into the driver. So a
 * driver needs no lock, and may sleep while it waits for the wire. Unless it
 * says otherwise, a function declared here is for the worker alone, and a
 * field is the worker's.
 */
#ifndef LEDBUS_H
#define LEDBUS_H

#include <linux/bits.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/types.h>

#include <ledbus/animation.h>
#include <ledbus/fault.h>
#include <ledbus/register.h>
#include <ledbus/sensor.h>
#include <ledbus/setting.h>

/* A set of channels is a u32. */
#define LEDBUS_MAX_CHANNELS	32

struct ledbus_nvm;
struct ledbus_nvm_ops;

enum ledbus_state {
	LEDBUS_OFFLINE,
	LEDBUS_ONLINE,
	LEDBUS_LIMP_HOME,
	LEDBUS_STANDBY,
};

/**
 * enum ledbus_park - the ways to leave a chip to itself
 * @LEDBUS_PARK_NONE: it is not parked
 * @LEDBUS_PARK_LIMP_HOME: in its own limp-home mode. It is still polled.
 * @LEDBUS_PARK_STANDBY: dark and at its lowest power. The wire falls silent.
 * @LEDBUS_PARK_HOLD: showing its levels for good, so with the watchdog off.
 *	The wire falls silent.
 */
enum ledbus_park {
	LEDBUS_PARK_NONE,
	LEDBUS_PARK_LIMP_HOME,
	LEDBUS_PARK_STANDBY,
	LEDBUS_PARK_HOLD,
};

enum ledbus_counter {
	LEDBUS_FRAMES,
	LEDBUS_PACKETS,
	LEDBUS_RETRIES,
	LEDBUS_TIMEOUTS,
	LEDBUS_CHECKSUM_ERRORS,
	LEDBUS_RECOVERIES,
	LEDBUS_COUNTERS
};

/**
 * struct ledbus - one wire and the chips on it
 * @dev: the ledbusN device
 * @parent: the serdev, platform or I2C device whose node describes the bus
 * @type: what its chips are
 * @link: how bytes travel, as given to devm_ledbus_register()
 * @priv: the driver's data, zeroed
 * @label: the first part of its LEDs' names
 * @chips: by rising address
 * @chip_count: the length of @chips
 * @poll_ms: the time between two polls of a chip
 * @check_ms: how long a level may go unconfirmed on a busy wire. init() may set it;
 *	0 means 500.
 */
struct ledbus {
	struct device dev;
	struct device *parent;
	const struct ledbus_type *type;
	void *link;
	void *priv;
	const char *label;
	struct ledbus_chip **chips;
	unsigned int chip_count;
	unsigned int poll_ms;
	unsigned int check_ms;
};

/**
 * struct ledbus_chip - one chip
 * @dev: the ledbusN.A device
 * @bus: its bus
 * @node: its description
 * @priv: the driver's data, zeroed
 * @address: its address on the wire
 * @index: its place in @bus->chips
 * @running: start() has succeeded, and nothing has gone wrong since
 * @answering: for the link: the last request to this chip had a reply
 * @alerted: its fault line has moved. For a driver whose poll() does not always
 *	ask the chip, to heed and to clear.
 * @parked: how park() has left it
 * @stage: for a start() that takes several calls; 0 in the first
 * @levels: what each channel is to show
 * @dirty: the channels whose level is still to be sent
 * @used: the channels that have an LED
 * @top: each channel's highest level: its LED's max_brightness, or 0 without one
 * @keep: the channels whose present level start() is to adopt
 * @playing: the channels whose &struct ledbus_animation the chip has accepted.
 *	They are never dirty.
 * @animations_changed: @playing or its effects changed. The driver clears this
 *	when it has told the chip.
 * @limp_home: the levels that show in limp-home
 * @limp_home_given: the user has set @limp_home, so start() is to write it to
 *	the chip. Otherwise start() reports the chip's own.
 * @current_ua: each channel's current; 0 until the driver picks one for a
 *	channel that has no limit
 * @limit_ua: each channel's led-max-microamp, or 0
 * @coverage: where its LED tests work, for the driver to keep true
 * @debugfs: its debugfs folder
 * @nvm: its non-volatile memory, if it has any
 */
struct ledbus_chip {
	struct device dev;
	struct ledbus *bus;
	struct fwnode_handle *node;
	void *priv;
	unsigned int address;
	unsigned int index;

	bool running;
	bool answering;
	bool alerted;
	enum ledbus_park parked;
	unsigned int stage;

	u16 levels[LEDBUS_MAX_CHANNELS];
	u32 dirty;
	u32 used;
	u16 top[LEDBUS_MAX_CHANNELS];
	u32 keep;
	u32 playing;
	bool animations_changed;

	u16 limp_home[LEDBUS_MAX_CHANNELS];
	bool limp_home_given;
	u32 current_ua[LEDBUS_MAX_CHANNELS];
	u32 limit_ua[LEDBUS_MAX_CHANNELS];
	struct ledbus_coverage coverage;

	struct dentry *debugfs;
	struct ledbus_nvm *nvm;
};

#define to_ledbus(d)		container_of(d, struct ledbus, dev)
#define to_ledbus_chip(d)	container_of(d, struct ledbus_chip, dev)

#define ledbus_for_each_chip(chip, bus)						\
	for (chip = ledbus_chip_after(bus, NULL); chip; chip = ledbus_chip_after(bus, chip))

/* Goes through the channels in a u32 variable, and uses it up. */
#define ledbus_take_each(channel, set) \
	for (; (set) && ((channel) = __ffs(set), (set) &= (set) - 1, true);)

static inline struct ledbus_chip *ledbus_chip_after(const struct ledbus *bus,
						    const struct ledbus_chip *chip)
{
	unsigned int index = chip ? chip->index + 1 : 0;

	return index < bus->chip_count ? bus->chips[index] : NULL;
}

static inline bool ledbus_chip_running(const struct ledbus_chip *chip)
{
	return chip->running;
}

static inline bool ledbus_chip_parked(const struct ledbus_chip *chip)
{
	return chip->parked;
}

/**
 * struct ledbus_ops - a chip's protocol
 *
 * An operation on the wire returns 0, or one of these:
 *
 * * -ESTALE: the chip answers but has lost its state. start() follows at once.
 * * -EBADMSG: the answer was damaged.
 * * any other error: there was no answer. A few in a row take the chip offline.
 *
 * Only @start, @send_levels and @poll are required.
 *
 * @init: reads and checks the driver's own properties. Called from probe, when
 *	the chips exist and their settings are read; no wire traffic.
 * @check_settings: tells whether a chip's settings go together, in probe and
 *	before each change. Returns the reason if they do not, or NULL.
 * @prepare: readies the wire before an attempt to start the chips that are not
 *	running: wakes them, offers the power-on rate. Must not disturb the
 *	running ones. Repeated, at a bounded cost, while any chip is offline.
 * @start: takes a chip from any state to showing @levels, with all its
 *	settings, its effects and no flash, and gives up quickly on a chip that
 *	is silent. Instead of a long wait it calls ledbus_poll_at() and returns
 *	-EINPROGRESS. -EBUSY tells that a pin or its memory keeps it in limp-home,
 *	and -ECANCELED that the driver refuses it and has logged why.
 * @configure: brings a running chip in line with changed settings, currents
 *	or limp-home levels. Without it, the chip is started again.
 * @begin_frame: comes before the @send_levels calls of one frame. May send
 *	what many chips have in common.
 * @send_levels: sends some or all of a chip's dirty levels and changed effects,
 *	and may send other chips' along with them. Called until none is left,
 *	with watchdogs served in between.
 * @end_frame: comes after them
 * @read_levels: reads back at least the given channels, so that the core can
 *	confirm or repair them. Without it a level counts as confirmed once sent.
 * @poll: reads the chip's status and reports its faults. It also has to notice
 *	a reset, and in time any register that noise has changed.
 * @feed: serves the chip's watchdog; see ledbus_set_watchdog()
 * @park: leaves a chip to itself. Its levels are confirmed by then: the
 *	limp-home ones, darkness, or those to hold. On -EOPNOTSUPP the chip goes
 *	on running with them, and may be asked again.
 * @sleep: follows once all chips are parked in standby
 * @round_limp_home: the level nearest to the given one that a channel can show
 *	in limp-home. Any context. Without it, the levels are read-only.
 * @round_current: the highest current that the chip can set and that is not
 *	above the given one, which is within the type's range. Any context.
 * @plan_animation: decides, with no wire traffic, whether the chip can play an
 *	effect beside those it has. Returns the reason if it cannot, or NULL.
 * @drop_animation: forgets a planned effect, with no wire traffic, and corrects
 *	the core's linear estimate of the levels it has reached
 * @round_blink: rounds a blink's times to what the chip achieves, or returns
 *	false to leave it to the kernel. Atomic context.
 * @read_sensor: reads one hwmon attribute, in hwmon's units
 * @write_sensor: writes one
 * @read_register: for debugfs
 * @write_register: for debugfs
 * @raw: for debugfs: sends bytes as they are, and reads a reply of the given
 *	length. Returns the length read.
 */
struct ledbus_ops {
	int (*init)(struct ledbus *bus);
	const char *(*check_settings)(struct ledbus_chip *chip);

	int (*prepare)(struct ledbus *bus);
	int (*start)(struct ledbus_chip *chip);
	int (*configure)(struct ledbus_chip *chip);

	void (*begin_frame)(struct ledbus *bus);
	int (*send_levels)(struct ledbus_chip *chip);
	void (*end_frame)(struct ledbus *bus);
	int (*read_levels)(struct ledbus_chip *chip, u32 channels, u16 *levels);

	int (*poll)(struct ledbus_chip *chip);
	int (*feed)(struct ledbus_chip *chip);
	int (*park)(struct ledbus_chip *chip, enum ledbus_park how);
	void (*sleep)(struct ledbus *bus);

	u16 (*round_limp_home)(const struct ledbus_chip *chip, u16 level);
	u32 (*round_current)(const struct ledbus_chip *chip, u32 microamp);

	const char *(*plan_animation)(struct ledbus_chip *chip, struct ledbus_animation *anim);
	void (*drop_animation)(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			    u16 *levels);
	bool (*round_blink)(const struct ledbus_chip *chip, unsigned long *on_ms,
			    unsigned long *off_ms);

	int (*read_sensor)(struct ledbus_chip *chip, const struct ledbus_sensor *sensor,
			   u32 attr, long *value);
	int (*write_sensor)(struct ledbus_chip *chip, const struct ledbus_sensor *sensor,
			    u32 attr, long value);

	int (*read_register)(struct ledbus_chip *chip, const struct ledbus_register *reg,
			     u32 *value);
	int (*write_register)(struct ledbus_chip *chip, const struct ledbus_register *reg,
			      u32 value);
	int (*raw)(struct ledbus_chip *chip, const u8 *request, size_t request_len,
		   u8 *reply, size_t reply_len);
};

/**
 * struct ledbus_type - a kind of chip
 * @name: as in the chip_type attribute
 * @ops: its protocol
 * @channels: how many outputs it has
 * @max_level: its top code
 * @max_address: its highest address
 * @address_step: addresses are multiples of this; 0 means 1
 * @non_linear: light does not follow the code in proportion
 * @is_linear: tells the opposite of @non_linear where a setting decides it
 * @min_ua: the lowest current it can set
 * @max_ua: the highest, or 0 if it sets none
 * @bus_priv_size: the size of &ledbus.priv
 * @chip_priv_size: the size of &ledbus_chip.priv
 * @bus_settings: settings kept in &ledbus.priv
 * @chip_settings: settings kept in &ledbus_chip.priv
 * @bus_hw_effects: effects that run across chips
 * @chip_hw_effects: effects of a chip's own engine
 * @sensors: its hwmon channels
 * @registers: its registers, for debugfs
 * @chip_groups: attributes that are neither settings nor routines
 * @nvm: its non-volatile memory
 *
 * Each table ends with an empty entry, and may be left out.
 */
struct ledbus_type {
	const char *name;
	const struct ledbus_ops *ops;
	unsigned int channels;
	u16 max_level;
	unsigned int max_address;
	unsigned int address_step;
	bool non_linear;
	bool (*is_linear)(const struct ledbus *bus);
	u32 min_ua;
	u32 max_ua;
	size_t bus_priv_size;
	size_t chip_priv_size;
	const struct ledbus_setting *bus_settings;
	const struct ledbus_setting *chip_settings;
	const struct ledbus_hw_effect *bus_hw_effects;
	const struct ledbus_hw_effect *chip_hw_effects;
	const struct ledbus_sensor *sensors;
	const struct ledbus_register *registers;
	const struct attribute_group **chip_groups;
	const struct ledbus_nvm_ops *nvm;
};

static inline u32 ledbus_all_channels(const struct ledbus_chip *chip)
{
	return GENMASK(chip->bus->type->channels - 1, 0);
}

/* From probe */
struct ledbus *devm_ledbus_register(struct device *parent, const struct ledbus_type *type,
				    void *link);
struct ledbus *devm_ledbus_register_single(struct device *parent,
					   const struct ledbus_type *type, void *link,
					   unsigned int address);
__printf(3, 4)
int ledbus_refuse(struct device *dev, const struct fwnode_handle *node, const char *fmt, ...);
int ledbus_read_u32(struct device *dev, const struct fwnode_handle *node, const char *property,
		    u32 min, u32 max, u32 *value);

/* From a process: the way onto the wire */
typedef int (*ledbus_call_fn)(struct ledbus_chip *chip, void *data);
int ledbus_call(struct ledbus_chip *chip, ledbus_call_fn fn, void *data);
int ledbus_call_online(struct ledbus_chip *chip, ledbus_call_fn fn, void *data);

/* From any context */
void ledbus_count(struct ledbus *bus, enum ledbus_counter counter);
void ledbus_trace_packet(struct ledbus *bus, bool sent, u32 id, const void *data, size_t len);
void ledbus_link_changed(struct ledbus *bus);

/* Levels */
void ledbus_levels_bring_along(struct ledbus_chip *chip);
void ledbus_levels_sent(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_confirmed(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_check_now(struct ledbus_chip *chip);
void ledbus_levels_lost(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_hold(struct ledbus *bus, ktime_t until);
void ledbus_levels_adopt(struct ledbus_chip *chip, const u16 *levels);
void ledbus_levels_claim(struct ledbus_chip *chip, u32 channels);
void ledbus_report_limp_home(struct ledbus_chip *chip, const u16 *levels);

/* What a bus is to do */
bool ledbus_is_live(const struct ledbus *bus);
bool ledbus_host_stays(const struct ledbus *bus);

/* Time */
void ledbus_set_watchdog(struct ledbus_chip *chip, unsigned int interval_us);
void ledbus_watchdog_fed(struct ledbus_chip *chip);
void ledbus_watchdogs_fed(struct ledbus *bus);
void ledbus_serve_watchdogs(struct ledbus *bus);
void ledbus_poll_at(struct ledbus_chip *chip, ktime_t when);

/* A chip's life */
void ledbus_chip_reconfigure(struct ledbus_chip *chip);
void ledbus_chip_restart(struct ledbus_chip *chip);
void ledbus_chip_hold(struct ledbus_chip *chip);
void ledbus_chip_release(struct ledbus_chip *chip);

#endif
