/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of the bench: wires, the sockets that hold chips, and controllers. */
#ifndef LEDBUS_SIM_BENCH_H
#define LEDBUS_SIM_BENCH_H

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/limits.h>
#include <linux/mutex.h>
#include <linux/prandom.h>
#include <linux/spinlock.h>

#include "sim/board.h"
#include "sim/model.h"
#include "sim/ring.h"

#define SIM_NEVER		U64_MAX
#define SIM_MAX_PATTERN		32
#define SIM_MAX_LATENCY_US	USEC_PER_SEC

enum sim_sender {
	SIM_FROM_HOST,
	SIM_FROM_CHIP,
	SIM_SENDERS
};

enum sim_mishap_kind {
	SIM_LOSE,
	SIM_FLIP,
	SIM_ADD,
	SIM_STALL,
	SIM_MISHAP_KINDS
};

/**
 * struct sim_mishap - what happens to one byte, or on CAN to one frame
 * @kinds: BIT() of each enum sim_mishap_kind
 * @value: for each kind: nothing, a mask, a byte, microseconds
 */
struct sim_mishap {
	unsigned int kinds;
	u32 value[SIM_MISHAP_KINDS];
};

/**
 * struct sim_faults - what was written to a wire's inject file; zero is healthy
 * @planned: the mishaps to come
 * @after: how many bytes or frames each of them lets pass first
 * @cut: nothing passes between the host and the chips
 * @cut_from: all that this side sends is lost
 * @fail_after: transfers that succeed before @fail_count of them fail
 * @fail_count: see @fail_after
 * @late_ns: what the host receives reaches it this much later
 * @split_ns: it comes in single bytes, at least this far apart
 * @merge_ns: it comes only at multiples of this time
 * @usb: a full USB packet does not wait for @merge_ns
 * @garbage: bytes or frames that the bench has yet to make up
 * @flood_until: it makes them up without end until then
 * @foreign_ns: on a UART, another sender repeats @pattern with this pause;
 *	on CAN, a foreign node sends a frame this often
 * @pattern: the bytes to repeat in place of random ones
 * @pattern_len: how many
 * @bus_off: the CAN controller is about to go bus-off
 * @foreign_at: when the foreign CAN node sends its next frame
 * @foreign_classic: its frames are not in FD format
 */
struct sim_faults {
	struct sim_mishap planned[SIM_SENDERS];
	u32 after[SIM_SENDERS][SIM_MISHAP_KINDS];
	bool cut;
	bool cut_from[SIM_SENDERS];
	u32 fail_after;
	u32 fail_count;
	u64 late_ns;
	u64 split_ns;
	u32 merge_ns;
	bool usb;
	u32 garbage;
	u64 flood_until;
	u64 foreign_ns;
	u8 pattern[SIM_MAX_PATTERN];
	unsigned int pattern_len;
	bool bus_off;
	u64 foreign_at;
	bool foreign_classic;
};

/**
 * struct sim_socket - the bench's side of a chip, under its wire's lock
 * @chip: the model's side
 * @wire: its wire
 * @setup: its description, while the model's init() runs
 * @timers: its running timers, in no order
 * @next_timer: none of them is due earlier
 * @brownout: cuts the power if the chip has it, or else restores it
 * @brownout_ns: how long it stays cut
 * @power_changed: when its power was last cut or restored, or 0
 * @pins: the level of each of the model's pins, one to a bit
 * @first_line: the GPIO line of its power, which those of its pins follow
 * @skip_from: the number of the first UART character that is held back
 * @skip_until: the number of the next one that it wants, or 0
 * @current_off: its LEDs' current source is off
 * @leds: an enum sim_led for each of its LEDs, whatever the current source does
 * @levels: what its LED pins show if the current source is on
 * @outputs: what its LED pins show
 * @recorded: the last line of @history
 * @changed_at: when @outputs changed
 * @changed: that change is not in @history yet
 * @currents: what its LED pins carry
 * @peak_currents: the most that each was set to
 * @history: the changes of @outputs
 */
struct sim_socket {
	struct sim_chip chip;
	struct sim_wire *wire;
	struct sim_setup *setup;
	struct list_head timers;
	u64 next_timer;
	struct sim_timer brownout;
	u64 brownout_ns;
	u64 power_changed;
	unsigned long pins;
	unsigned int first_line;
	u64 skip_from;
	u64 skip_until;
	bool current_off;
	u8 leds[SIM_MAX_CHANNELS];
	u16 levels[SIM_MAX_CHANNELS];
	u16 outputs[SIM_MAX_CHANNELS];
	u16 recorded[SIM_MAX_CHANNELS];
	u64 changed_at;
	bool changed;
	u32 currents[SIM_MAX_CHANNELS];
	u32 peak_currents[SIM_MAX_CHANNELS];
	struct sim_ring history;
};

#define to_sim_socket(c)	container_of(c, struct sim_socket, chip)

/**
 * struct sim_controller - one kind of wire, with the host's end of it
 * @name: what a board calls it; the bench's own controllers have none
 * @bus: the kind of wire
 * @size: of its state, which begins with a struct sim_wire
 * @least_latency_us: its latency, if that is more than the module's parameter
 * @init: sets that state up
 * @plug: shows the controller to the kernel; may sleep
 * @unplug: takes it away again; may sleep
 * @print_name: gives the name that the kernel has for it, while it is plugged
 * @next_event: when something next happens on the wire; locked
 * @play: makes that happen; locked
 * @deadline: the soonest that the host could have to learn of anything; locked
 * @interrupt: tells the host, from the wire's timer. It must lock the wire.
 * @changed: optional; faults, options or a chip's power have changed; locked
 * @reconfigure: optional; the same for options, unlocked, and it may sleep
 * @cancel_replies: optional; see sim_cancel_replies(); locked
 * @suspend: optional; may sleep
 * @resume: optional; may sleep
 * @show_log: prints a record of the log
 * @flush_log: optional; see struct sim_ring
 */
struct sim_controller {
	const char *name;
	enum sim_bus bus;
	size_t size;
	unsigned int least_latency_us;
	void (*init)(struct sim_wire *wire, const struct sim_board *board);
	int (*plug)(struct sim_wire *wire);
	void (*unplug)(struct sim_wire *wire);
	int (*print_name)(struct sim_wire *wire, char *buf, size_t size);
	u64 (*next_event)(struct sim_wire *wire);
	void (*play)(struct sim_wire *wire);
	u64 (*deadline)(struct sim_wire *wire);
	void (*interrupt)(struct sim_wire *wire);
	void (*changed)(struct sim_wire *wire);
	void (*reconfigure)(struct sim_wire *wire);
	void (*cancel_replies)(struct sim_wire *wire, struct sim_chip *chip);
	int (*suspend)(struct sim_wire *wire);
	int (*resume)(struct sim_wire *wire);
	void (*show_log)(struct seq_file *s, const void *record, size_t size);
	void (*flush_log)(struct sim_ring *ring);
};

/**
 * struct sim_wire - a controller and the chips behind it
 * @dev: its platform device
 * @label: its name
 * @bus: its kind
 * @controller: the operations of that kind
 * @sockets: its chips
 * @num_sockets: how many
 * @gpio: its GPIO chip, or NULL
 * @usb: the USB bus that its controller is on, or NULL
 * @debugfs: its folder
 * @plug_lock: protects @plugged, and is held while it changes
 * @plugged: the kernel has the controller
 * @lock: protects all below, the controller's state, the sockets and the models
 * @irq_flags: saved by the holder of @lock
 * @now: how far the wire has been played
 * @timer: wakes the wire when the host may have something to learn
 * @armed: what @timer is set to, or 0 if that is not known
 * @stopped: @timer must not be started again
 * @next_timer: no model's timer is due earlier
 * @last_traffic: when the controller last played an event
 * @watchers: how many interrupts are requested on its pins
 * @asleep_ns: how long the system had been suspended, when last looked at
 * @options: BIT() of each enum sim_wire_option
 * @latency_us: replaces the module's parameter, unless it is negative
 * @noise_ppm: the share of bytes or frames that noise hits
 * @random: the seeded source of noise and garbage
 * @faults: the injected faults
 * @transceiver_off: nothing passes, not even an echo; @faults says that it is cut
 * @disturbed: when the bench last interfered, or 0
 * @log: the traffic
 * @violations: the host's breaches
 */
struct sim_wire {
	struct device *dev;
	const char *label;
	enum sim_bus bus;
	const struct sim_controller *controller;
	struct sim_socket *sockets;
	unsigned int num_sockets;
	struct sim_gpio *gpio;
	struct sim_usb *usb;
	struct dentry *debugfs;

	struct mutex plug_lock;	/* see above */
	bool plugged;

	spinlock_t lock;	/* see above */
	unsigned long irq_flags;
	u64 now;
	struct hrtimer timer;
	u64 armed;
	bool stopped;
	u64 next_timer;
	u64 last_traffic;
	unsigned int watchers;
	u64 asleep_ns;
	unsigned long options;
	int latency_us;
	u32 noise_ppm;
	struct rnd_state random;
	struct sim_faults faults;
	bool transceiver_off;
	u64 disturbed;
	struct sim_ring log;
	struct sim_ring violations;
};

#define sim_for_each_socket(socket, wire) \
	for (socket = (wire)->sockets; socket < (wire)->sockets + (wire)->num_sockets; socket++)

static inline bool sim_wire_has(const struct sim_wire *wire, enum sim_wire_option option)
{
	return wire->options & BIT(option);
}

static inline const char *sim_sender_name(enum sim_sender sender)
{
	return sender == SIM_FROM_HOST ? "host" : "chip";
}

/* The bench's own controllers */
extern const struct sim_controller sim_uart_controller;
extern const struct sim_controller sim_can_controller;
extern const struct sim_controller sim_i2c_controller;

/* Kbuild defines this as a declaration like those for each controller under controllers/. */
SIM_DECLARE_CONTROLLERS

/* registry.c */
const struct sim_controller *sim_find_controller(const char *name, enum sim_bus bus);

/* wire.c */
void sim_wire_init_time(struct sim_wire *wire);
void sim_wire_lock(struct sim_wire *wire) __acquires(&wire->lock);
void sim_wire_unlock(struct sim_wire *wire) __releases(&wire->lock);
void sim_wire_changed(struct sim_wire *wire);
void sim_wire_synchronize(struct sim_wire *wire);
void sim_wire_stop(struct sim_wire *wire);
void sim_wire_count_sleep(struct sim_wire *wire);
u64 sim_wire_latency(const struct sim_wire *wire);
int sim_wire_set_plugged(struct sim_wire *wire, bool plugged);
int sim_wire_print_name(struct sim_wire *wire, char *buf, size_t size);

/* faults.c */
void sim_wire_disturb(struct sim_wire *wire);
struct sim_mishap sim_wire_mishap(struct sim_wire *wire, enum sim_sender sender);
bool sim_wire_transfer_fails(struct sim_wire *wire);
bool sim_wire_take_garbage(struct sim_wire *wire);
u64 sim_wire_delivery(struct sim_wire *wire, u64 when);
void sim_collision(struct sim_chip *chip, const char *with);
__printf(2, 3) void sim_wire_violation(struct sim_wire *wire, const char *fmt, ...);
void sim_show_violation(struct seq_file *s, const void *record, size_t size);

/* socket.c */
int sim_sockets_init(struct sim_wire *wire, const struct sim_board *board);
void sim_socket_set_power(struct sim_socket *socket, bool on);
void sim_socket_set_current(struct sim_socket *socket, bool on);
void sim_socket_set_led(struct sim_socket *socket, unsigned int channel, enum sim_led led);
void sim_socket_drive_pin(struct sim_socket *socket, unsigned int pin, bool level);
int sim_find_pin(const struct sim_model *model, const char *name);

/* inject-chip.c and inject-wire.c */
int sim_socket_inject(struct sim_socket *socket, int argc, char **argv);
int sim_wire_inject(struct sim_wire *wire, int argc, char **argv);
void sim_wire_set_transceiver(struct sim_wire *wire, bool on);

/* readings.c */
int sim_find_reading(const struct sim_model *model, const char *name);
int sim_readings_init(struct sim_chip *chip);
void sim_readings_add_files(struct sim_socket *socket, struct dentry *dir);

/* debugfs.c */
void sim_debugfs_init(void);
void sim_debugfs_exit(void);
int sim_debugfs_reserve(struct sim_wire *wire);
void sim_debugfs_populate(struct sim_wire *wire);

/* uart-port.c */
int sim_uart_register(void);
void sim_uart_unregister(void);

#ifdef CONFIG_GPIOLIB_IRQCHIP
int sim_gpio_add(struct sim_wire *wire);
void sim_gpio_changed(struct sim_socket *socket, int pin);
#else
static inline int sim_gpio_add(struct sim_wire *wire)
{
	return 0;
}

static inline void sim_gpio_changed(struct sim_socket *socket, int pin)
{
}
#endif

/* For sim_gpio_changed(): the line before the model's first pin */
#define SIM_PIN_POWER		(-1)

#if IS_ENABLED(CONFIG_CONFIGFS_FS)
int sim_configfs_register(void);
void sim_configfs_unregister(void);
#else
static inline int sim_configfs_register(void)
{
	return 0;
}

static inline void sim_configfs_unregister(void)
{
}
#endif

#endif /* LEDBUS_SIM_BENCH_H */
