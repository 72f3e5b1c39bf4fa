// SPDX-License-Identifier: GPL-2.0
/*
 * The way from users to the worker. Each function here leaves a request in the
 * bus's inbox or in its base, wakes the worker, and may wait for its answer.
 */
#include <linux/completion.h>
#include <linux/jiffies.h>
#include <linux/pid.h>
#include <uapi/linux/ledbus.h>

#include "core/led.h"
#include "core/worker/state.h"

/* Only a wire that is both slow and noisy comes near this. */
#define LEDBUS_MODE_TIMEOUT	(5 * HZ)

struct ledbus_call {
	struct list_head node;
	struct ledbus_chip *chip;
	ledbus_call_fn fn;
	void *data;
	bool needs_answer;
	int result;
	struct completion done;
};

static int ledbus_submit(struct ledbus_bus_priv *bp, struct ledbus_call *call)
{
	init_completion(&call->done);

	spin_lock_irq(&bp->lock);
	if (bp->inbox.closed) {
		spin_unlock_irq(&bp->lock);
		return -ENODEV;
	}
	lockdep_assert(bp->worker.thread != current);
	list_add_tail(&call->node, &bp->inbox.calls);
	ledbus_kick(bp);
	spin_unlock_irq(&bp->lock);

	wait_for_completion(&call->done);
	return call->result;
}

/**
 * ledbus_call() - run a function in the worker, and wait for it
 * @chip: the chip that it concerns
 * @fn: the function. Frames wait while it runs, so split long work into several
 *	calls. If that is impossible, call ledbus_serve_watchdogs() often.
 * @data: passed on to @fn
 *
 * Signals do not end the wait. A loop of many calls can take seconds on a busy
 * wire, so it should check signal_pending(), or it will delay a suspend.
 *
 * Context: a process other than the worker.
 * Return: what @fn returns, or -ENODEV once the bus is unbound.
 */
int ledbus_call(struct ledbus_chip *chip, ledbus_call_fn fn, void *data)
{
	struct ledbus_call call = { .chip = chip, .fn = fn, .data = data };

	return ledbus_submit(to_bus_priv(chip->bus), &call);
}
EXPORT_SYMBOL_GPL(ledbus_call);

/**
 * ledbus_call_online() - the same, for a function that needs the chip to answer
 * @chip: as for ledbus_call()
 * @fn: as for ledbus_call()
 * @data: as for ledbus_call()
 *
 * Return: as for ledbus_call(), or -EIO if the chip is offline or asleep.
 */
int ledbus_call_online(struct ledbus_chip *chip, ledbus_call_fn fn, void *data)
{
	struct ledbus_call call = { .chip = chip, .fn = fn, .data = data, .needs_answer = true };

	return ledbus_submit(to_bus_priv(chip->bus), &call);
}
EXPORT_SYMBOL_GPL(ledbus_call_online);

static struct ledbus_call *ledbus_next_call(struct ledbus_bus_priv *bp)
{
	struct ledbus_call *call;

	spin_lock_irq(&bp->lock);
	call = list_first_entry_or_null(&bp->inbox.calls, struct ledbus_call, node);
	if (call)
		list_del(&call->node);
	spin_unlock_irq(&bp->lock);
	return call;
}

bool ledbus_serve_call(struct ledbus_bus_priv *bp)
{
	struct ledbus_call *call = ledbus_next_call(bp);

	if (!call)
		return false;

	if (call->needs_answer && (to_chip_priv(call->chip)->status.state == LEDBUS_OFFLINE ||
				   bp->mode.phase == LEDBUS_SILENT))
		call->result = -EIO;
	else
		call->result = call->fn(call->chip, call->data);

	complete(&call->done);
	return true;
}

/* Fails every request that waits, and every later one. */
void ledbus_close(struct ledbus_bus_priv *bp)
{
	struct ledbus_call *call;

	/* Whoever holds either lock can rely on the chips while the bus is not closed. */
	rt_mutex_lock(&bp->mixer.lock);
	spin_lock_irq(&bp->lock);
	WRITE_ONCE(bp->inbox.closed, true);
	spin_unlock_irq(&bp->lock);
	rt_mutex_unlock(&bp->mixer.lock);
	wake_up_all(&bp->inbox.progress);
	wake_up_all(&bp->inbox.synced);

	while ((call = ledbus_next_call(bp))) {
		call->result = -ENODEV;
		complete(&call->done);
	}
}

void ledbus_alert(struct ledbus_bus_priv *bp, unsigned int alerts)
{
	unsigned long flags;

	spin_lock_irqsave(&bp->lock, flags);
	bp->inbox.alerts |= alerts;
	ledbus_kick(bp);
	spin_unlock_irqrestore(&bp->lock, flags);
}

/**
 * ledbus_link_changed() - tell that a link has come, gone or changed
 * @bus: its bus
 *
 * Every chip is polled or started at once.
 */
void ledbus_link_changed(struct ledbus *bus)
{
	ledbus_alert(to_bus_priv(bus), LEDBUS_ALERT_LINK);
}
EXPORT_SYMBOL_GPL(ledbus_link_changed);

static void ledbus_set_led(struct ledbus_led *led, unsigned int brightness)
{
	struct ledbus_bus_priv *bp = bus_of(led->cp);

	if (bp->inbox.closed)
		return;

	/* If other changes wait, the worker knows already. */
	if (list_empty(&bp->base.changed))
		ledbus_kick(bp);
	ledbus_base_set_led(led, brightness);
}

void ledbus_request_brightness(struct ledbus_led *led, unsigned int brightness)
{
	struct ledbus_led_request *request = &led->base.request;
	bool triggered = ledbus_has_trigger(&led->mc.led_cdev);
	unsigned int fade_ms = READ_ONCE(led->fade_ms);
	unsigned long flags;

	spin_lock_irqsave(&bus_of(led->cp)->lock, flags);

	/* Triggers do not fade. Nor does the 0 that the class sets after it removes one. */
	if (triggered || (led->base.triggered && !brightness))
		fade_ms = 0;
	led->base.triggered = triggered;

	/* Only 0 ends a blink or a pattern. Another brightness restarts it. */
	if (!brightness || request->kind < LEDBUS_LED_BLINK) {
		request->kind = fade_ms ? LEDBUS_LED_FADE : LEDBUS_LED_SET;
		request->ms = fade_ms;
		request->host_only = led->base.engine == LEDBUS_ENGINE_HOST;
	}

	ledbus_set_led(led, brightness);
	spin_unlock_irqrestore(&bus_of(led->cp)->lock, flags);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_request_brightness);

/* With @on_ms 0, the LED class takes the blink over: its next brightness ends ours. */
void ledbus_request_blink(struct ledbus_led *led, u32 on_ms, u32 off_ms, bool chip_can)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	unsigned long flags;

	spin_lock_irqsave(&bus_of(led->cp)->lock, flags);
	if (on_ms) {
		led->base.request = (struct ledbus_led_request){
			.kind = LEDBUS_LED_BLINK,
			.ms = on_ms,
			.off_ms = off_ms,
			.host_only = !chip_can,
			.start_at = led->base.start_at ?: ktime_get(),
		};
		led->base.triggered = ledbus_has_trigger(cdev);
		ledbus_set_led(led, cdev->brightness ?: cdev->max_brightness);
	} else if (led->base.request.kind == LEDBUS_LED_BLINK) {
		led->base.request.kind = LEDBUS_LED_SET;
	}
	spin_unlock_irqrestore(&bus_of(led->cp)->lock, flags);
}

struct ledbus_pattern_call {
	struct ledbus_led *led;
	struct ledbus_pattern *pattern;
	const char **refusal;
};

static int ledbus_do_pattern(struct ledbus_chip *chip, void *data)
{
	struct ledbus_pattern_call *call = data;

	ledbus_pattern_end(call->led);
	if (!call->pattern)
		return 0;

	/* A brightness that was written before the pattern must not end it. */
	ledbus_take_brightness(call->led->cp);

	*call->refusal = ledbus_pattern_begin(call->led, call->pattern);
	return *call->refusal ? -EINVAL : 0;
}

/* Replaces an LED's pattern, or with NULL ends it. On success the LED owns @pattern. */
int ledbus_request_pattern(struct ledbus_led *led, struct ledbus_pattern *pattern,
			   const char **refusal)
{
	struct ledbus_pattern_call call = { led, pattern, refusal };

	return ledbus_call(&led->cp->chip, ledbus_do_pattern, &call);
}

static void ledbus_restart_deadman(struct ledbus_bus_priv *bp)
{
	bp->inbox.frame_at = ktime_get();
	if (bp->inbox.deadman_ms)
		ledbus_kick(bp);
}

/* Takes the mixer's lock, unless the bus is closed. */
static int ledbus_lock_mixer(struct ledbus_bus_priv *bp)
{
	rt_mutex_lock(&bp->mixer.lock);
	if (!bp->inbox.closed)
		return 0;

	rt_mutex_unlock(&bp->mixer.lock);
	return -ENODEV;
}

/* Returns -EAGAIN if another frame is waiting. Interrupts are off for one chip at a time. */
int ledbus_request_frame(struct ledbus_bus_priv *bp, const u16 *frame)
{
	struct ledbus_chip_priv *cp;
	int error;

	error = ledbus_lock_mixer(bp);
	if (error)
		return error;

	if (bp->base.frame_waiting) {
		rt_mutex_unlock(&bp->mixer.lock);
		return -EAGAIN;
	}

	for_each_chip_priv(cp, bp) {
		spin_lock_irq(&bp->lock);
		ledbus_base_set_chip(cp, frame + cp->chip.index * bp->bus.type->channels);
		spin_unlock_irq(&bp->lock);
	}

	spin_lock_irq(&bp->lock);
	bp->base.frame_waiting = true;
	bp->inbox.deadman_tripped = false;
	ledbus_kick(bp);
	spin_unlock_irq(&bp->lock);

	rt_mutex_unlock(&bp->mixer.lock);
	ledbus_count(&bp->bus, LEDBUS_FRAMES);
	return 0;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_request_frame);

/* Fills @frame with the base's wanted levels. */
int ledbus_request_wanted(struct ledbus_bus_priv *bp, u16 *frame)
{
	unsigned int channels = bp->mixer.layers.channels;
	struct ledbus_chip_priv *cp;
	int error;

	error = ledbus_lock_mixer(bp);
	if (error)
		return error;

	for_each_chip_priv(cp, bp) {
		spin_lock_irq(&bp->lock);
		memcpy(frame + cp->chip.index * channels, cp->base.wanted,
		       channels * sizeof(*frame));
		spin_unlock_irq(&bp->lock);
	}
	rt_mutex_unlock(&bp->mixer.lock);
	return 0;
}

struct ledbus_levels_call {
	struct ledbus_bus_priv *bp;
	unsigned int which;
	u16 *frame;
};

static int ledbus_do_levels(struct ledbus_chip *unused, void *data)
{
	const struct ledbus_levels_call *call = data;

	ledbus_read_levels(call->bp, call->which, call->frame);
	return 0;
}

int ledbus_request_levels(struct ledbus_bus_priv *bp, unsigned int which, u16 *frame)
{
	struct ledbus_levels_call levels = { bp, which, frame };

	/* An open file can outlive the chips, so this call names none. */
	return ledbus_submit(bp, &(struct ledbus_call){ .fn = ledbus_do_levels, .data = &levels });
}

static void ledbus_layers_changed(struct ledbus_bus_priv *bp)
{
	unsigned long flags;

	spin_lock_irqsave(&bp->lock, flags);
	WRITE_ONCE(bp->mixer.changed, true);
	WRITE_ONCE(bp->base.urgent, true);
	ledbus_kick(bp);
	spin_unlock_irqrestore(&bp->lock, flags);
}

int ledbus_request_add_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer)
{
	const struct ledbus_layer *other;
	unsigned int count = 0;
	int error;

	error = ledbus_lock_mixer(bp);
	if (error)
		return error;

	list_for_each_entry(other, &bp->mixer.layers.list, node)
		count += !other->fill;

	if (count < LEDBUS_MAX_LAYERS || layer->fill)
		ledbus_layers_add(&bp->mixer.layers, layer);
	else
		error = -ENOSPC;
	rt_mutex_unlock(&bp->mixer.lock);
	return error;
}

/* The worker no longer uses the layer when this returns. */
void ledbus_request_remove_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer)
{
	rt_mutex_lock(&bp->mixer.lock);
	ledbus_layers_remove(&bp->mixer.layers, layer);
	rt_mutex_unlock(&bp->mixer.lock);
	ledbus_layers_changed(bp);
}

void ledbus_request_move_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer,
			       u32 priority, u32 flags)
{
	rt_mutex_lock(&bp->mixer.lock);
	ledbus_layers_remove(&bp->mixer.layers, layer);
	layer->config.priority = priority;
	layer->config.flags = flags;
	ledbus_layers_add(&bp->mixer.layers, layer);
	rt_mutex_unlock(&bp->mixer.lock);
	ledbus_layers_changed(bp);
}

/* Returns -EAGAIN if the layer has a frame waiting. */
int ledbus_request_layer_frame(struct ledbus_bus_priv *bp, struct ledbus_layer *layer,
			       const u16 *frame)
{
	const struct ledbus_layers *layers = &bp->mixer.layers;
	int error;

	error = ledbus_lock_mixer(bp);
	if (error)
		return error;

	if (layer->waiting) {
		rt_mutex_unlock(&bp->mixer.lock);
		return -EAGAIN;
	}

	memcpy(layer->frame, frame, layers->chips * layers->channels * sizeof(*frame));
	WRITE_ONCE(layer->waiting, true);
	bp->mixer.frame_waiting = true;
	rt_mutex_unlock(&bp->mixer.lock);

	ledbus_layers_changed(bp);
	ledbus_count(&bp->bus, LEDBUS_FRAMES);
	return 0;
}

/* Has the worker call the fill() of a group's layer. */
void ledbus_request_fill(struct ledbus_bus_priv *bp, struct ledbus_layer *layer)
{
	WRITE_ONCE(layer->waiting, true);
	ledbus_layers_changed(bp);
}

/* Reads the layer @own, or with NULL the one that @info has the index of. */
int ledbus_request_layer_info(struct ledbus_bus_priv *bp, const struct ledbus_layer *own,
			      struct ledbus_layer_info *info, u16 *frame)
{
	const struct ledbus_layers *layers = &bp->mixer.layers;
	unsigned int index = 0;
	const struct ledbus_layer *layer;
	int error;

	error = ledbus_lock_mixer(bp);
	if (error)
		return error;

	error = -ENOENT;
	list_for_each_entry(layer, &layers->list, node) {
		if (own ? layer != own : index++ != info->index)
			continue;

		info->config = layer->config;
		info->pid = pid_vnr(layer->pid);
		ledbus_layer_read(layers, layer, frame);
		error = 0;
	}
	rt_mutex_unlock(&bp->mixer.lock);
	return error;
}

struct ledbus_gain_call {
	const struct ledbus_led *led;
	const u32 *gains;
};

static int ledbus_do_gain(struct ledbus_chip *chip, void *data)
{
	const struct ledbus_gain_call *call = data;
	unsigned int i;

	for (i = 0; i < call->led->count; i++)
		WRITE_ONCE(to_chip_priv(chip)->levels.gain[call->led->colors[i].channel],
			   call->gains[i]);
	ledbus_apply_overrides(to_bus_priv(chip->bus));
	return 0;
}

int ledbus_request_gain(struct ledbus_led *led, const u32 *gains)
{
	struct ledbus_gain_call call = { led, gains };

	return ledbus_call(&led->cp->chip, ledbus_do_gain, &call);
}

static int ledbus_do_dimmer(struct ledbus_chip *chip, void *dimmer)
{
	WRITE_ONCE(to_bus_priv(chip->bus)->levels.dimmer, *(u32 *)dimmer);
	ledbus_apply_overrides(to_bus_priv(chip->bus));
	return 0;
}

int ledbus_request_dimmer(struct ledbus_bus_priv *bp, u32 dimmer)
{
	return ledbus_call(bp->bus.chips[0], ledbus_do_dimmer, &dimmer);
}

struct ledbus_hw_effect_call {
	struct ledbus_chip *chip;
	struct ledbus_effect_call *call;
	const char **refusal;
};

static int ledbus_do_hw_effect(struct ledbus_chip *first, void *data)
{
	const struct ledbus_hw_effect_call *request = data;

	*request->refusal = ledbus_set_hw_effect(first->bus, request->chip, request->call);
	return *request->refusal ? -EINVAL : 0;
}

/* @chip is NULL for the effect of the bus. */
int ledbus_request_hw_effect(struct ledbus *bus, struct ledbus_chip *chip,
			     struct ledbus_effect_call *call, const char **refusal)
{
	struct ledbus_hw_effect_call request = { chip, call, refusal };

	return ledbus_call(bus->chips[0], ledbus_do_hw_effect, &request);
}

/*
 * Waits until @chips, a bitmap by their places, show all that was set before the
 * call. It is left with those that do not. The deadman does not count the wait of
 * a program that @is_writer.
 */
int ledbus_request_sync(struct ledbus_bus_priv *bp, unsigned long *chips, bool is_writer)
{
	struct ledbus_inbox *inbox = &bp->inbox;
	unsigned int index;
	int error = -ENODEV;

	spin_lock_irq(&bp->lock);
	if (!inbox->closed) {
		u64 ticket = ++inbox->sync_ticket;

		for_each_set_bit(index, chips, LEDBUS_MAX_CHIPS)
			ledbus_chip_at(bp, index)->sync.asked = ticket;
		inbox->sync_waiting = true;
		inbox->writers_syncing += is_writer;
		ledbus_kick(bp);

		error = ledbus_sync_wait(bp, chips, ticket);

		inbox->writers_syncing -= is_writer;
		if (is_writer)
			ledbus_restart_deadman(bp);
	}
	spin_unlock_irq(&bp->lock);
	return error;
}

static bool ledbus_mode_is_done(const struct ledbus_inbox *inbox, u64 ticket)
{
	return inbox->closed || inbox->mode_done >= ticket;
}

/* Waits until the chips that answer have followed. A signal ends the wait, not the change. */
int ledbus_request_mode(struct ledbus_bus_priv *bp, enum ledbus_mode mode)
{
	struct ledbus_inbox *inbox = &bp->inbox;
	long left;
	u64 ticket;

	spin_lock_irq(&bp->lock);
	WRITE_ONCE(inbox->mode, mode);
	ticket = ++inbox->mode_asked;
	ledbus_kick(bp);
	left = wait_event_interruptible_lock_irq_timeout(inbox->progress,
							 ledbus_mode_is_done(inbox, ticket),
							 bp->lock, LEDBUS_MODE_TIMEOUT);
	if (inbox->closed)
		left = -ENODEV;
	spin_unlock_irq(&bp->lock);

	return left ? min(left, 0L) : -ETIMEDOUT;
}

/* For suspend and shutdown. A timeout is ignored: dead chips must not abort those. */
void ledbus_request_power(struct ledbus_bus_priv *bp, enum ledbus_mode power)
{
	struct ledbus_inbox *inbox = &bp->inbox;
	u64 ticket;

	spin_lock_irq(&bp->lock);
	inbox->power = power;
	ticket = ++inbox->mode_asked;
	ledbus_kick(bp);
	wait_event_lock_irq_timeout(inbox->progress, ledbus_mode_is_done(inbox, ticket), bp->lock,
				    LEDBUS_MODE_TIMEOUT);
	spin_unlock_irq(&bp->lock);
}

void ledbus_request_resume(struct ledbus_bus_priv *bp)
{
	spin_lock_irq(&bp->lock);
	bp->inbox.power = LEDBUS_MODE_RUN;
	spin_unlock_irq(&bp->lock);

	ledbus_alert(bp, LEDBUS_ALERT_RESUME);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_request_resume);

void ledbus_request_deadman(struct ledbus_bus_priv *bp, unsigned int ms)
{
	spin_lock_irq(&bp->lock);
	WRITE_ONCE(bp->inbox.deadman_ms, ms);
	bp->inbox.deadman_tripped = false;
	bp->inbox.frame_at = ktime_get();
	ledbus_kick(bp);
	spin_unlock_irq(&bp->lock);
}

/* A frozen program cannot write frames, so the deadman and all timeouts stand still. */
void ledbus_request_freeze(struct ledbus_bus_priv *bp, bool frozen)
{
	spin_lock_irq(&bp->lock);
	bp->inbox.thawed_at = frozen ? KTIME_MAX : ktime_get();
	bp->mixer.changed = true;
	ledbus_kick(bp);
	ledbus_restart_deadman(bp);
	spin_unlock_irq(&bp->lock);
}

static int ledbus_do_limp_home(struct ledbus_chip *chip, void *levels)
{
	ledbus_levels_set_limp_home(chip, levels);
	ledbus_chip_reconfigure(chip);
	return 0;
}

int ledbus_request_limp_home(struct ledbus_chip *chip, u32 *levels)
{
	return ledbus_call(chip, ledbus_do_limp_home, levels);
}

static int ledbus_do_reserve(struct ledbus_chip *chip, void *unused)
{
	if (!ledbus_chip_driven(chip))
		return -EBUSY;

	ledbus_set_chip_state(to_chip_priv(chip), LEDBUS_CHIP_RESERVED);
	to_bus_priv(chip->bus)->mode.keep_awake++;
	return 0;
}

/*
 * Has the worker leave a running chip to the caller until ledbus_release_chip(), and
 * park no chip of its bus until ledbus_allow_parking(). Calls still reach the chip.
 */
int ledbus_reserve_chip(struct ledbus_chip *chip)
{
	return ledbus_call_online(chip, ledbus_do_reserve, NULL);
}

static int ledbus_do_release(struct ledbus_chip *chip, void *unused)
{
	ledbus_set_chip_state(to_chip_priv(chip), LEDBUS_CHIP_STARTING);
	return 0;
}

void ledbus_release_chip(struct ledbus_chip *chip)
{
	ledbus_call(chip, ledbus_do_release, NULL);
}

static int ledbus_do_allow_parking(struct ledbus_chip *chip, void *unused)
{
	to_bus_priv(chip->bus)->mode.keep_awake--;
	return 0;
}

void ledbus_allow_parking(struct ledbus_chip *chip)
{
	ledbus_call(chip, ledbus_do_allow_parking, NULL);
}

/* Clears latched faults. One that is still present stays latched. */
void ledbus_clear_led_faults(struct ledbus_led *led, u32 faults)
{
	spin_lock_irq(&bus_of(led->cp)->lock);
	ledbus_status_set_led(led, led->status.faults, led->status.latched & ~faults);
	spin_unlock_irq(&bus_of(led->cp)->lock);
}

void ledbus_clear_chip_faults(struct ledbus_chip_priv *cp, u32 faults)
{
	spin_lock_irq(&bus_of(cp)->lock);
	ledbus_status_set_chip(cp, cp->status.faults, cp->status.latched & ~faults);
	spin_unlock_irq(&bus_of(cp)->lock);
}
