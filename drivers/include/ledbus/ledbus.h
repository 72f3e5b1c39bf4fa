/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a chip driver sees of the ledbus core.
 *
 * A driver describes its chip in a &struct ledbus_type and speaks its protocol
 * in a &struct ledbus_ops. The core does the rest: it reads the description,
 * creates the devices, keeps the wanted levels and decides what the wire does
 * next.
 *
 * One thread for each bus, the worker, makes every call into the driver that may
 * use the wire. So a driver needs no lock, and may sleep while it waits for the
 * wire. Functions and fields are for the worker alone, unless they say otherwise.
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

/**
 * enum ledbus_chip_state - where a chip is in its life
 * @LEDBUS_CHIP_OFFLINE: it does not answer, or its driver refuses it
 * @LEDBUS_CHIP_HELD_IN_LIMP_HOME: it answers, but a pin or its memory makes it
 *	ignore the host's levels
 * @LEDBUS_CHIP_WAITING: it is to be woken, or one start has failed. This and the
 *	two states above go to @LEDBUS_CHIP_STARTING in the next round of starts.
 * @LEDBUS_CHIP_STARTING: start() is being called, once or several times
 * @LEDBUS_CHIP_RESERVED: its memory is being written. It gets no levels, polls
 *	or feeds, and is started again afterwards.
 * @LEDBUS_CHIP_STARTED: it has started on a bus that is not live, and is about
 *	to be parked
 * @LEDBUS_CHIP_ONLINE: it shows the host's levels
 * @LEDBUS_CHIP_SHOWING_LIMP_HOME: it shows its limp-home levels without being
 *	parked: it has no command for that, or its watchdog has just tripped
 * @LEDBUS_CHIP_DARK: its bus is in standby, and it cannot be parked
 * @LEDBUS_CHIP_PARKED_LIMP_HOME: after park() with %LEDBUS_PARK_LIMP_HOME
 * @LEDBUS_CHIP_PARKED_STANDBY: after park() with %LEDBUS_PARK_STANDBY
 * @LEDBUS_CHIP_PARKED_RETAINED: after park() with %LEDBUS_PARK_RETAIN
 *
 * From @LEDBUS_CHIP_STARTED on, a chip is running. It goes from there to
 * @LEDBUS_CHIP_STARTING if it has lost its state, and to @LEDBUS_CHIP_OFFLINE if
 * it stops answering. A change of mode takes a parked chip to @LEDBUS_CHIP_WAITING.
 */
enum ledbus_chip_state {
	LEDBUS_CHIP_OFFLINE,
	LEDBUS_CHIP_HELD_IN_LIMP_HOME,
	LEDBUS_CHIP_WAITING,
	LEDBUS_CHIP_STARTING,
	LEDBUS_CHIP_RESERVED,
	LEDBUS_CHIP_STARTED,
	LEDBUS_CHIP_ONLINE,
	LEDBUS_CHIP_SHOWING_LIMP_HOME,
	LEDBUS_CHIP_DARK,
	LEDBUS_CHIP_PARKED_LIMP_HOME,
	LEDBUS_CHIP_PARKED_STANDBY,
	LEDBUS_CHIP_PARKED_RETAINED,
};

/**
 * enum ledbus_verdict - what a driver means by the error that it returns
 * @LEDBUS_NO_VERDICT: what the error's number says
 * @LEDBUS_START_CONTINUES: see ledbus_continue_start()
 * @LEDBUS_HELD_IN_LIMP_HOME: see ledbus_held_in_limp_home()
 * @LEDBUS_REFUSED: see ledbus_refuse_chip()
 */
enum ledbus_verdict {
	LEDBUS_NO_VERDICT,
	LEDBUS_START_CONTINUES,
	LEDBUS_HELD_IN_LIMP_HOME,
	LEDBUS_REFUSED,
};

/**
 * enum ledbus_park - the ways to leave a chip to itself
 * @LEDBUS_PARK_LIMP_HOME: in its own limp-home mode. It is still polled.
 * @LEDBUS_PARK_STANDBY: dark and at its lowest power. The wire falls silent.
 * @LEDBUS_PARK_RETAIN: showing its levels, with the watchdog off. The wire falls
 *	silent.
 */
enum ledbus_park {
	LEDBUS_PARK_LIMP_HOME,
	LEDBUS_PARK_STANDBY,
	LEDBUS_PARK_RETAIN,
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
 * @live: read it with ledbus_is_live()
 * @leds_switched: the core can switch off the current of all its LEDs, and does so
 *	before it parks the chips in standby
 * @host_leaving: the system is suspending or shutting down, whatever the bus's mode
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
	bool live;
	bool leds_switched;
	bool host_leaving;
};

/**
 * struct ledbus_chip - one chip
 * @dev: the ledbusN.A device
 * @bus: its bus
 * @node: its description
 * @priv: the driver's data, zeroed
 * @address: its address on the wire
 * @index: its place in @bus->chips
 * @state: where it is in its life. Only the core changes this.
 * @verdict: what the driver means by its last error
 * @answering: for the link: the last request to this chip had a reply
 * @alerted: its fault line has had an edge. A poll() that does not always read
 *	the chip must do so then, and clear this.
 * @stage: for a start() that takes several calls; 0 in the first
 * @levels: what each channel is to show
 * @dirty: the channels whose level is still to be sent
 * @used: the channels that have an LED
 * @top: each channel's highest level: its LED's max_brightness, or 0 without one
 * @keep: the channels whose present level start() is to adopt
 * @playing: the channels whose &struct ledbus_animation the chip has accepted.
 *	They are never dirty.
 * @animations_changed: @playing or their animations changed. The driver clears this
 *	when it has told the chip.
 * @settings_given: a bit for each of its type's chip_settings that the user has set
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

	enum ledbus_chip_state state;
	enum ledbus_verdict verdict;
	bool answering;
	bool alerted;
	unsigned int stage;

	u16 levels[LEDBUS_MAX_CHANNELS];
	u32 dirty;
	u32 used;
	u16 top[LEDBUS_MAX_CHANNELS];
	u32 keep;
	u32 playing;
	bool animations_changed;

	u64 settings_given;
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

/* Visits each channel in the u32 variable @set, and empties the variable. */
#define ledbus_take_each(channel, set) \
	for (; (set) && ((channel) = __ffs(set), (set) &= (set) - 1, true);)

static inline struct ledbus_chip *ledbus_chip_after(const struct ledbus *bus,
						    const struct ledbus_chip *chip)
{
	unsigned int index = chip ? chip->index + 1 : 0;

	return index < bus->chip_count ? bus->chips[index] : NULL;
}

/* Returns whether start() has succeeded, and nothing has gone wrong since. */
static inline bool ledbus_chip_running(const struct ledbus_chip *chip)
{
	return chip->state >= LEDBUS_CHIP_STARTED;
}

static inline bool ledbus_chip_parked(const struct ledbus_chip *chip)
{
	return chip->state >= LEDBUS_CHIP_PARKED_LIMP_HOME;
}

/* Returns whether a chip is sent levels: it runs, and is not parked. */
static inline bool ledbus_chip_driven(const struct ledbus_chip *chip)
{
	return ledbus_chip_running(chip) && !ledbus_chip_parked(chip);
}

/* Returns false in limp-home, standby, suspend and shutdown. */
static inline bool ledbus_is_live(const struct ledbus *bus)
{
	return bus->live;
}

/* For start() to return: a pin or its memory keeps the chip in limp-home. */
static inline int ledbus_held_in_limp_home(struct ledbus_chip *chip)
{
	chip->verdict = LEDBUS_HELD_IN_LIMP_HOME;
	return -EBUSY;
}

/* For an operation to return: the chip cannot be used, and the log says why. */
static inline int ledbus_refuse_chip(struct ledbus_chip *chip)
{
	chip->verdict = LEDBUS_REFUSED;
	return -ECANCELED;
}

/**
 * struct ledbus_ops - a chip's protocol
 *
 * Only @start, @send_levels and @poll are required. Each operation names its
 * context first. One that uses the wire returns 0, or:
 *
 * * -ESTALE: the chip answers but has lost its state. start() follows at once.
 * * -EBADMSG: the answer was damaged.
 * * any other error: there was no answer. A few in a row take the chip offline.
 *
 * @init: Probe. Reads and checks the driver's own properties, once the chips exist
 *	and have their settings. It must not use the wire.
 * @check_settings: Probe, and the worker before a setting changes. Returns the
 *	reason if a chip's settings conflict, or NULL.
 * @prepare: Worker. Readies the wire before a round of starts, for example by
 *	waking the chips. It must not disturb those that run. It is repeated while
 *	any chip is offline. If it fails, it must log the cause.
 * @start: Worker. Takes a chip from any state to showing its levels, with all its
 *	settings and animations, and without a flash. It gives up quickly on a
 *	silent chip. It may return ledbus_continue_start() instead of waiting long,
 *	ledbus_held_in_limp_home() or ledbus_refuse_chip().
 * @configure: Worker. Gives a running chip its changed settings, currents or
 *	limp-home levels. If it is missing or fails, the chip is started again.
 * @begin_frame: Worker. Comes before the @send_levels calls of one frame. It may
 *	send what many chips have in common.
 * @send_levels: Worker. Sends some or all of a chip's dirty levels and changed
 *	animations. It is called until none is left, with feeds in between.
 * @end_frame: Worker. Comes after those calls. Returns the earliest time for the
 *	next frame, or 0.
 * @read_levels: Worker. Reads back at least the given channels, so that the core
 *	can confirm or repair them. Without it, a level is confirmed once sent.
 * @poll: Worker. Reads the chip's status and reports its faults. It must also
 *	notice a reset and, in time, any register that noise has changed.
 * @verify: Worker, for fsync(). Proves with the least traffic that the outputs follow
 *	the levels: there was no reset and no watchdog trip. Without it, the core
 *	sets &ledbus_chip.alerted and calls @poll.
 * @send_blind: Worker. Makes a chip that does not answer show its levels, as far as
 *	that is possible and safe without any reply. It follows each failed start,
 *	because only the way back may be broken. With @last the wire is about to fall
 *	silent, so it also stops the watchdog. A driver needs this if its attempts to
 *	start a chip feed the watchdog, or if the watchdog can be off.
 * @feed: Worker. Feeds the chip's watchdog; see ledbus_set_watchdog().
 * @park: Worker. Leaves a chip to itself. It has confirmed the right levels by
 *	then. After -EOPNOTSUPP it goes on running with those, and may be asked again.
 * @sleep: Worker. Comes when all chips are parked in standby.
 * @dimming_ratio: Any context. For a chip of at most 256 levels whose light grows
 *	exponentially: returns a level's light in millionths of the next one's, or 0
 *	while a setting makes it linear.
 * @round_limp_home: Any context. Returns the nearest level that a channel can show
 *	in limp-home. Without it, the limp-home levels are read-only.
 * @round_current: Any context. Returns the highest current that the chip can set
 *	and that is not above the given one, which is within the type's range.
 * @plan_animation: Worker, without using the wire. Returns NULL if the chip will
 *	play an animation beside those it has, or the reason why not.
 * @drop_animation: Worker, without using the wire. Forgets a planned animation, and
 *	corrects the core's linear estimate of the levels that it has reached.
 * @round_blink: Atomic context. Rounds a blink's times to what the chip achieves,
 *	or returns false if the chip cannot play it.
 * @read_sensor: Worker. Reads one hwmon attribute, in hwmon's units.
 * @write_sensor: Worker. Writes one.
 * @read_register: Worker, for debugfs.
 * @write_register: Worker, for debugfs.
 * @raw: Worker, for debugfs. Sends bytes as they are, and reads a reply of the
 *	given length. Returns the length read.
 */
struct ledbus_ops {
	int (*init)(struct ledbus *bus);
	const char *(*check_settings)(struct ledbus_chip *chip);

	int (*prepare)(struct ledbus *bus);
	int (*start)(struct ledbus_chip *chip);
	int (*configure)(struct ledbus_chip *chip);

	void (*begin_frame)(struct ledbus *bus);
	int (*send_levels)(struct ledbus_chip *chip);
	ktime_t (*end_frame)(struct ledbus *bus);
	int (*read_levels)(struct ledbus_chip *chip, u32 channels, u16 *levels);

	int (*poll)(struct ledbus_chip *chip);
	int (*verify)(struct ledbus_chip *chip);
	void (*send_blind)(struct ledbus_chip *chip, bool last);
	int (*feed)(struct ledbus_chip *chip);
	int (*park)(struct ledbus_chip *chip, enum ledbus_park how);
	void (*sleep)(struct ledbus *bus);

	u32 (*dimming_ratio)(const struct ledbus *bus);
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
 * @bypass: it dims LEDs by shorting them, so without power it lights them all
 * @leds_before_start: its datasheet has the LEDs' current come on before the chip
 *	is set up. Otherwise that comes afterwards.
 * @chips_per_packet: one packet has levels for this many neighbours in
 *	&ledbus.chips, and one send_levels() serves them all; 0 means 1
 * @separate_feeds: only a feed() of its own feeds a chip's watchdog. The core then
 *	spreads the feeds, and goes on calling feed() while a chip restarts.
 * @verify_early: a read-back is cheaper just after the frame, so a lone change is
 *	read back at once
 * @min_ua: the lowest current it can set
 * @max_ua: the highest, or 0 if it sets none
 * @bus_priv_size: the size of &ledbus.priv
 * @chip_priv_size: the size of &ledbus_chip.priv
 * @bus_settings: settings kept in &ledbus.priv
 * @chip_settings: settings kept in &ledbus_chip.priv
 * @bus_hw_effects: hw_effects that run across chips
 * @chip_hw_effects: hw_effects of one chip
 * @sensors: its hwmon channels
 * @registers: its registers, for debugfs
 * @chip_groups: attributes that are neither settings nor hw_effects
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
	bool bypass;
	bool leds_before_start;
	unsigned int chips_per_packet;
	bool separate_feeds;
	bool verify_early;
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

/* A CAN or I2C driver puts this in &device_driver.groups, so that configfs may bind it. */
extern const struct attribute_group *ledbus_driver_groups[];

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

/* From the worker: levels */
void ledbus_levels_sent(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_confirmed(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_lost(struct ledbus_chip *chip, u32 channels);
void ledbus_levels_adopt(struct ledbus_chip *chip, const u16 *levels);
void ledbus_levels_claim(struct ledbus_chip *chip, u32 channels);
void ledbus_report_limp_home(struct ledbus_chip *chip, const u16 *levels);

/* From the worker: watchdogs */
void ledbus_set_watchdog(struct ledbus_chip *chip, unsigned int interval_us);
void ledbus_watchdogs_fed(struct ledbus *bus);
void ledbus_serve_watchdogs(struct ledbus *bus);

/* From the worker: a chip's life */
int ledbus_continue_start(struct ledbus_chip *chip, ktime_t when);
void ledbus_poll_at(struct ledbus_chip *chip, ktime_t when);
void ledbus_chip_reconfigure(struct ledbus_chip *chip);
void ledbus_chip_restart(struct ledbus_chip *chip);

#endif
