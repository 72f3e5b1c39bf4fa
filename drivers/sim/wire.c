// SPDX-License-Identifier: GPL-2.0
/*
 * A wire's time.
 *
 * Every event on a wire has a time that follows by arithmetic from the one
 * before. Whoever locks the wire first plays all that is due, so one kernel
 * timer is enough, and it only fires when the host may have something to learn.
 * If it fires late, the host is late; the wire and the chips never are.
 */
#include <linux/module.h>
#include <linux/timekeeping.h>

#include "compat/sim.h"
#include "sim/bench.h"

/* How far an unobserved wire may fall behind, which bounds the work of catching up */
#define SIM_MAX_LAG_NS		(100 * NSEC_PER_MSEC)

/* A timer that is due this soon after traffic may be about to send a reply. */
#define SIM_REPLY_WINDOW_NS	(20 * NSEC_PER_MSEC)

static unsigned int latency_us = 50;

static int sim_set_latency(const char *value, const struct kernel_param *param)
{
	return param_set_uint_minmax(value, param, 0, SIM_MAX_LATENCY_US);
}

static const struct kernel_param_ops sim_latency_ops = {
	.set = sim_set_latency,
	.get = param_get_uint,
};

module_param_cb(latency_us, &sim_latency_ops, &latency_us, 0644);
MODULE_PARM_DESC(latency_us, "How late the host learns of each event, in microseconds (50)");

/* Returns how late the host learns of an event, in nanoseconds. */
u64 sim_wire_latency(const struct sim_wire *wire)
{
	unsigned int usual_us = max(READ_ONCE(latency_us), wire->controller->least_latency_us);

	return (u64)(wire->latency_us < 0 ? usual_us : wire->latency_us) * NSEC_PER_USEC;
}

void sim_timer_init(struct sim_chip *chip, struct sim_timer *timer,
		    void (*fn)(struct sim_chip *chip, struct sim_timer *timer))
{
	INIT_LIST_HEAD(&timer->node);
	timer->chip = chip;
	timer->fn = fn;
}

void sim_timer_start(struct sim_timer *timer, u64 delay_ns)
{
	struct sim_socket *socket = to_sim_socket(timer->chip);
	struct sim_wire *wire = socket->wire;

	timer->expires = wire->now + delay_ns;
	if (!sim_timer_pending(timer))
		list_add_tail(&timer->node, &socket->timers);

	/* These are lower bounds, which are corrected when they are reached. */
	socket->next_timer = min(socket->next_timer, timer->expires);
	wire->next_timer = min(wire->next_timer, timer->expires);
}

void sim_timer_stop(struct sim_timer *timer)
{
	list_del_init(&timer->node);
}

static void sim_socket_run_timers(struct sim_socket *socket)
{
	struct sim_timer *timer, *first;

	for (;;) {
		first = NULL;
		list_for_each_entry(timer, &socket->timers, node)
			if (!first || timer->expires < first->expires)
				first = timer;

		socket->next_timer = first ? first->expires : SIM_NEVER;
		if (socket->next_timer > socket->wire->now)
			return;

		sim_timer_stop(first);
		first->fn(&socket->chip, first);
	}
}

static void sim_wire_run_timers(struct sim_wire *wire)
{
	struct sim_socket *socket;
	u64 next = SIM_NEVER;

	sim_for_each_socket(socket, wire) {
		if (socket->next_timer <= wire->now)
			sim_socket_run_timers(socket);
		next = min(next, socket->next_timer);
	}
	wire->next_timer = next;
}

static void sim_wire_catch_up(struct sim_wire *wire, u64 until)
{
	const struct sim_controller *controller = wire->controller;
	u64 event;

	for (;;) {
		event = controller->next_event(wire);
		if (min(event, wire->next_timer) > until)
			break;

		wire->now = max(wire->now, min(event, wire->next_timer));
		if (wire->next_timer <= event) {
			sim_wire_run_timers(wire);
		} else {
			wire->last_traffic = wire->now;
			controller->play(wire);
		}
	}
	wire->now = max(wire->now, until);
}

static u64 sim_wire_timer_deadline(const struct sim_wire *wire)
{
	if (wire->next_timer == SIM_NEVER)
		return SIM_NEVER;

	if (wire->watchers ||
	    (wire->bus != SIM_BUS_I2C &&
	     wire->next_timer < wire->last_traffic + SIM_REPLY_WINDOW_NS))
		return wire->next_timer + sim_wire_latency(wire);

	return wire->next_timer + SIM_MAX_LAG_NS;
}

/**
 * sim_wire_lock() - take a wire's lock, and bring the wire up to the present
 * @wire: the wire
 *
 * Context: any.
 */
void sim_wire_lock(struct sim_wire *wire)
	__acquires(&wire->lock)
{
	unsigned long flags;

	spin_lock_irqsave(&wire->lock, flags);
	wire->irq_flags = flags;

	sim_wire_catch_up(wire, ktime_get_ns());
	if (wire->armed <= wire->now)
		wire->armed = 0;
}

/**
 * sim_wire_unlock() - plan a wire's next wake-up, and release its lock
 * @wire: the wire
 */
void sim_wire_unlock(struct sim_wire *wire)
	__releases(&wire->lock)
{
	u64 deadline = min(wire->controller->deadline(wire), sim_wire_timer_deadline(wire));

	if (deadline != wire->armed && !wire->stopped) {
		if (deadline != SIM_NEVER)
			hrtimer_start(&wire->timer, ns_to_ktime(deadline), HRTIMER_MODE_ABS);
		else if (wire->armed)
			hrtimer_try_to_cancel(&wire->timer);
		wire->armed = deadline;
	}

	spin_unlock_irqrestore(&wire->lock, wire->irq_flags);
}

static enum hrtimer_restart sim_wire_wake(struct hrtimer *timer)
{
	struct sim_wire *wire = container_of(timer, struct sim_wire, timer);

	wire->controller->interrupt(wire);

	return HRTIMER_NORESTART;
}

static u64 sim_time_asleep(void)
{
	return ktime_to_ns(ktime_mono_to_any(0, TK_OFFS_BOOT));
}

void sim_wire_init_time(struct sim_wire *wire)
{
	static struct lock_class_key can_key;

	spin_lock_init(&wire->lock);
	/* CAN's core logs under it, while a UART takes it under a lock like the console's. */
	if (wire->bus == SIM_BUS_CAN)
		lockdep_set_class(&wire->lock, &can_key);
	sim_hrtimer_setup(&wire->timer, sim_wire_wake);
	wire->now = ktime_get_ns();
	wire->next_timer = SIM_NEVER;
	wire->asleep_ns = sim_time_asleep();
	wire->latency_us = -1;
}

/* Tells the controller of a locked wire to look at faults, options and power again. */
void sim_wire_changed(struct sim_wire *wire)
{
	if (wire->controller->changed)
		wire->controller->changed(wire);
}

/* Waits for the controller's interrupt, if it is running. */
void sim_wire_synchronize(struct sim_wire *wire)
{
	hrtimer_cancel(&wire->timer);

	sim_wire_lock(wire);
	wire->armed = 0;
	sim_wire_unlock(wire);
}

void sim_wire_stop(struct sim_wire *wire)
{
	sim_wire_lock(wire);
	wire->stopped = true;
	sim_wire_unlock(wire);

	hrtimer_cancel(&wire->timer);
}

/* The wire's clock stands still while the system sleeps, but a chip's watchdog does not. */
void sim_wire_count_sleep(struct sim_wire *wire)
{
	u64 asleep = sim_time_asleep();
	struct sim_socket *socket;
	struct sim_timer *timer;
	u64 slept, left;

	sim_wire_lock(wire);
	slept = asleep - wire->asleep_ns;
	wire->asleep_ns = asleep;

	sim_for_each_socket(socket, wire) {
		list_for_each_entry(timer, &socket->timers, node) {
			left = timer->expires - wire->now;
			sim_timer_start(timer, left - min(left, slept));
		}
	}
	sim_wire_unlock(wire);
}

/**
 * sim_wire_set_plugged() - give the controller to the kernel, or take it away
 * @wire: the wire, whose chips carry on either way
 * @plugged: which
 *
 * Return: 0 or a negative error.
 */
int sim_wire_set_plugged(struct sim_wire *wire, bool plugged)
{
	int err = 0;

	mutex_lock(&wire->plug_lock);
	if (plugged && !wire->plugged)
		err = wire->controller->plug(wire);
	else if (!plugged && wire->plugged)
		wire->controller->unplug(wire);
	if (!err)
		wire->plugged = plugged;
	mutex_unlock(&wire->plug_lock);

	return err;
}

/* Prints a line such as "ttyLB0", "can0" or "i2c-0", and returns its length. */
int sim_wire_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	int len = -ENODEV;

	mutex_lock(&wire->plug_lock);
	if (wire->plugged)
		len = wire->controller->print_name(wire, buf, size);
	mutex_unlock(&wire->plug_lock);

	return len;
}
