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

#define LEDBUS_MAX_BUSES	256
#define LEDBUS_MIN_POLL_MS	10
#define LEDBUS_MAX_POLL_MS	10000
#define LEDBUS_MAX_FADE_MS	3600000

/* The word after the last LED fault: not a fault, and never latched */
#define LEDBUS_UNCHECKED	BIT(LEDBUS_LED_FAULTS)

/* What a bus is to do. Users can ask for the first three. */
enum ledbus_mode {
	LEDBUS_MODE_RUN,
	LEDBUS_MODE_LIMP_HOME,
	LEDBUS_MODE_STANDBY,
	LEDBUS_MODE_SUSPEND,
	LEDBUS_MODE_SHUTDOWN,
};

/* What the worker is using the wire for. The packet tracepoint tells it. */
enum ledbus_task {
	LEDBUS_TASK_LEVELS,
	LEDBUS_TASK_WATCHDOG,
	LEDBUS_TASK_POLL,
	LEDBUS_TASK_CHECK,
	LEDBUS_TASK_START,
	LEDBUS_TASK_PARK,
	LEDBUS_TASK_REQUEST,
};

enum ledbus_led_request_kind {
	LEDBUS_LED_SET,
	LEDBUS_LED_FADE,
	LEDBUS_LED_BLINK,
	LEDBUS_LED_PATTERN,
};

/**
 * struct ledbus_led_request - how an LED is to show its wanted levels
 * @kind: at once, or by which effect
 * @ms: a fade's duration, or a blink's time on
 * @off_ms: a blink's time off
 */
struct ledbus_led_request {
	enum ledbus_led_request_kind kind;
	u32 ms;
	u32 off_ms;
};

/**
 * struct ledbus_pattern - a copy of what was written to hw_pattern
 * @repeat: 0 is for ever
 * @count: the length of @steps
 * @steps: brightness and time
 */
struct ledbus_pattern {
	unsigned int repeat;
	unsigned int count;
	struct led_pattern steps[];
};

/**
 * struct ledbus_led - one LED-class device
 * @mc: the device; an LED of one channel uses only its led_cdev
 * @cp: its chip
 * @node: its description, or NULL
 * @trigger: the name of its default trigger, or NULL
 * @mask: its channels
 * @fade_ms: how long a change takes
 * @request: the latest wish (lock)
 * @triggered: the last brightness came from a trigger (lock)
 * @faults: what is wrong now (lock)
 * @latched: what has been wrong (lock)
 * @taken: the wish that the worker has taken
 * @anim: the effect that runs; its channels are always filled in
 * @blink: the steps of @anim while it is a blink
 * @pattern: the steps of @anim while it is a hw_pattern
 * @animated: in &ledbus_bus_priv.animated while @anim runs
 * @name: its name
 * @colors: one for each channel
 */
struct ledbus_led {
	struct led_classdev_mc mc;
	struct ledbus_chip_priv *cp;
	struct fwnode_handle *node;
	const char *trigger;
	u32 mask;
	unsigned int fade_ms;

	struct ledbus_led_request wish;
	bool triggered;
	u8 faults;
	u8 latched;

	struct ledbus_led_request taken;
	struct ledbus_animation anim;
	struct led_pattern blink[4];
	struct ledbus_pattern *pattern;
	struct list_head animated;

	char name[LED_MAX_NAME_SIZE];
	struct mc_subled colors[];
};

/**
 * struct ledbus_active - the routine that runs on a bus or a chip
 * @routine: which, or NULL
 * @args: with what
 */
struct ledbus_active {
	const struct ledbus_hw_effect *routine;
	u32 args[LEDBUS_MAX_ARGS];
};

/**
 * struct ledbus_events - changes that user space has yet to hear of
 * @state: the chip's state changed
 * @faults: the chip's faults, present or latched, changed
 * @leds: the channels whose LEDs' faults changed
 * @coverage: the channels whose LEDs went between none and unchecked
 */
struct ledbus_events {
	bool state;
	bool faults;
	u32 leds;
	u32 coverage;
};

/**
 * struct ledbus_chip_priv - the core's side of a chip
 * @chip: the driver's side
 * @leds: the LED of each channel, or NULL
 * @retained: the channels that stay lit in suspend, and in shutdown
 * @wanted: the levels that users have set (lock)
 * @changed: the channels of @wanted that the worker has not taken (lock)
 * @single: those of them that were last set by a brightness (lock)
 * @special: those of them that are not simply to be set (lock)
 * @origin: where a fade starts from if a plain change came just before it (lock)
 * @jumped: the channels of @origin that count (lock)
 * @changed_node: in &ledbus_bus_priv.changed (lock)
 * @state: what the chip is (lock)
 * @faults: what is wrong with it now (lock)
 * @latched: what has been (lock)
 * @news: for @notify (lock)
 * @notify: tells user space, which may block and so is not the worker's job
 * @taken: the channels that the worker has taken and is about to show
 * @taken_effects: those of them whose LEDs have or get an effect
 * @taken_jumps: those of them that were in @jumped
 * @taken_node: in the list of such chips
 * @target: the levels that the worker has taken, before effects
 * @shown: the same after effects: what the chip shows while the bus runs
 * @animated: the channels with an effect, on the chip or in the worker
 * @claimed: the channels that a routine has
 * @sending: in &ledbus_bus_priv.sending while there is something to send
 * @unconfirmed: the channels that were sent and not yet read back
 * @unconfirmed_at: when the first of them was sent
 * @checking: in &ledbus_bus_priv.checking while there are any
 * @owed: the channels that the present fsync() waits for
 * @visit: when it is next polled or started
 * @poll_at: its place in the round of polls
 * @feed: when its watchdog is next served
 * @feed_ns: the time between two feeds, or 0
 * @fed_at: the last feed
 * @error_score: grows with each failure in a row
 * @failed_starts: how many attempts to start it have failed in a row
 * @lost: it ran and was lost, so its next start is a recovery
 * @missed: the log has said that it is offline
 * @starting: an attempt to start it is under way
 * @started: it has run at some time
 * @held: the driver has it to itself
 * @flagged: the channels that have each kind of fault
 * @blind: the channels that cannot be tested at their level
 * @flagged_at: when each channel's fault was last seen
 * @untestable_at: when each channel was last blind
 * @pin: its fault line
 * @active: its routine (lock)
 * @hwmon: its sensors
 * @log: limits what it says in the kernel's log
 */
struct ledbus_chip_priv {
	struct ledbus_chip chip;
	struct ledbus_led *leds[LEDBUS_MAX_CHANNELS];
	struct {
		u32 suspend;
		u32 shutdown;
	} retained;

	u16 wanted[LEDBUS_MAX_CHANNELS];
	u32 changed;
	u32 single;
	u32 special;
	u16 origin[LEDBUS_MAX_CHANNELS];
	u32 jumped;
	struct list_head changed_node;

	enum ledbus_state state;
	u32 faults;
	u32 latched;
	struct ledbus_events news;
	struct work_struct notify;

	u32 taken;
	u32 taken_effects;
	u32 taken_jumps;
	struct list_head taken_node;
	u16 target[LEDBUS_MAX_CHANNELS];
	u16 shown[LEDBUS_MAX_CHANNELS];
	u32 animated;
	u32 claimed;
	struct list_head sending;
	u32 unconfirmed;
	ktime_t unconfirmed_at;
	struct list_head checking;
	u32 owed;

	struct timerqueue_node visit;
	ktime_t poll_at;
	struct timerqueue_node feed;
	u64 feed_ns;
	ktime_t fed_at;
	unsigned int error_score;
	unsigned int failed_starts;
	bool lost;
	bool missed;
	bool starting;
	bool started;
	bool held;

	u32 flagged[LEDBUS_LED_FAULTS];
	u32 blind;
	ktime_t flagged_at[LEDBUS_MAX_CHANNELS];
	ktime_t untestable_at[LEDBUS_MAX_CHANNELS];

	struct ledbus_pin *pin;
	struct ledbus_active active;
	struct device *hwmon;
	struct ratelimit_state log;
};

/* Things for the worker to attend to, in &ledbus_bus_priv.alerts */
#define LEDBUS_ALERT_LINK	BIT(0)
#define LEDBUS_ALERT_PIN	BIT(1)
#define LEDBUS_ALERT_POLL_MS	BIT(2)
#define LEDBUS_ALERT_RESUME	BIT(3)

/**
 * struct ledbus_bus_priv - the core's side of a bus
 * @bus: the driver's side
 * @cdev: the frame device
 * @id: the N of ledbusN
 * @frame_length: channels in a frame. Open files outlive the driver's tables.
 * @max_level: the top code, for the same reason
 * @counters: the statistics
 * @chip_groups: the attributes of its chips
 * @pin: the fault line that its chips share
 * @lock: protects what is marked "(lock)". Taken from interrupts, by triggers.
 * @closed: the worker has ended, or will never begin (lock)
 * @kicked: there is something new for the worker (lock)
 * @alerts: what, unless it is in one of the lists (lock)
 * @changed: chips with levels to take (lock)
 * @requests: calls that wait for the worker (lock)
 * @frame_waiting: a frame is not yet taken (lock)
 * @urgent: and a brightness has come after it (lock)
 * @frame_at: when the last frame came (lock)
 * @deadman_ms: how long a bus may go without (lock)
 * @mode: what the user asks (lock)
 * @power: what the system asks: to run, suspend or shut down (lock)
 * @sync_asked: counts calls of fsync() (lock)
 * @sync_done: the last call that is answered (lock)
 * @goal_asked: counts changes of @mode and @power (lock)
 * @goal_done: the last change that the chips have followed (lock)
 * @active: its routine (lock)
 * @worker: the thread (lock)
 * @work: the worker sleeps here
 * @progress: users wait here for room, for fsync() and for a goal
 * @task: what the worker is doing
 * @goal: what the bus is doing
 * @goal_taken: the value of @goal_asked behind @goal
 * @host_stays: @power was to run when @goal was taken
 * @settling: some chips have yet to follow @goal
 * @asleep: the wire is to stay silent
 * @sync_taken: the last call of fsync() that is being served
 * @sync_stalled: it waits only for chips that do not answer
 * @sending: chips with something to send
 * @checking: chips with levels to confirm, oldest first
 * @animated: LEDs with an effect
 * @visits: chips by the time of their next poll or start
 * @feeds: chips by the time of their next feed
 * @fed_at: when traffic last fed every watchdog
 * @levels_at: no levels go out before this
 * @sent_at: when levels last went out
 * @check_at: no overdue check comes before this
 * @effects_at: when effects need their next step
 * @chores_until: chores may keep levels waiting till then
 * @chore_owed: or, if that has passed, for one chore
 * @hurried: no chores followed the last frame
 * @next_chore: the kind of chore that is first in turn
 * @reconnect: the attempts to start chips
 * @reconnect.starting: how many chips are being started
 * @reconnect.at: when the next round begins
 * @reconnect.began: when the last one did
 * @reconnect.cost: how long it has kept the wire without success
 * @reconnect.backoff_ms: the least time between the two
 */
struct ledbus_bus_priv {
	struct ledbus bus;
	struct cdev cdev;
	int id;
	unsigned int frame_length;
	u16 max_level;
	atomic64_t counters[LEDBUS_COUNTERS];
	const struct attribute_group **chip_groups;
	struct ledbus_pin *pin;

	spinlock_t lock;	/* see above */
	bool closed;
	bool kicked;
	unsigned int alerts;
	struct list_head changed;
	struct list_head requests;
	bool frame_waiting;
	bool urgent;
	ktime_t frame_at;
	unsigned int deadman_ms;
	enum ledbus_mode mode;
	enum ledbus_mode power;
	u64 sync_asked;
	u64 sync_done;
	u64 goal_asked;
	u64 goal_done;
	struct ledbus_active active;
	struct task_struct *worker;
	wait_queue_head_t work;
	wait_queue_head_t progress;

	enum ledbus_task task;
	enum ledbus_mode goal;
	u64 goal_taken;
	bool host_stays;
	bool settling;
	bool asleep;
	u64 sync_taken;
	bool sync_stalled;
	struct list_head sending;
	struct list_head checking;
	struct list_head animated;
	struct timerqueue_head visits;
	struct timerqueue_head feeds;
	ktime_t fed_at;
	ktime_t levels_at;
	ktime_t sent_at;
	ktime_t check_at;
	ktime_t effects_at;
	ktime_t chores_until;
	bool chore_owed;
	bool hurried;
	unsigned int next_chore;
	struct {
		unsigned int starting;
		ktime_t at;
		ktime_t began;
		ktime_t cost;
		unsigned int backoff_ms;
	} reconnect;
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
