// SPDX-License-Identifier: GPL-2.0
/*
 * Creating a bus with its chips and LEDs, and taking it down again.
 *
 * Nothing touches the wire until the whole description has been accepted and
 * every device exists, so a probe that fails leaves the lamp as it was.
 */
#include <linux/debugfs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>

#include <ledbus/nvm.h>

#include "core/internal.h"

#define LEDBUS_LOG_INTERVAL	(60 * HZ)
#define LEDBUS_LOG_BURST	4

static DEFINE_IDA(ledbus_ids);

static void ledbus_chip_free(struct device *dev)
{
	struct ledbus_chip *chip = to_ledbus_chip(dev);

	fwnode_handle_put(chip->node);
	put_device(&chip->bus->dev);
	kfree(chip->priv);
	kfree(to_chip_priv(chip));
}

struct ledbus_chip_priv *ledbus_chip_create(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
				       unsigned int address)
{
	struct ledbus *bus = &bp->bus;
	struct ledbus_chip_priv *cp;
	struct ledbus_chip *chip;

	cp = kzalloc(sizeof(*cp), GFP_KERNEL);
	if (!cp)
		return NULL;

	chip = &cp->chip;
	chip->bus = to_ledbus(get_device(&bus->dev));
	chip->node = fwnode_handle_get(node);
	chip->address = address;

	INIT_LIST_HEAD(&cp->base.node);
	INIT_LIST_HEAD(&cp->levels.send_node);
	INIT_LIST_HEAD(&cp->levels.verify_node);
	INIT_WORK(&cp->status.notify, ledbus_notify);
	timerqueue_init(&cp->poll.timer);
	timerqueue_init(&cp->watchdog.timer);
	ratelimit_state_init(&cp->history.log, LEDBUS_LOG_INTERVAL, LEDBUS_LOG_BURST);
	ratelimit_set_flags(&cp->history.log, RATELIMIT_MSG_ON_RELEASE);

	device_initialize(&chip->dev);
	chip->dev.class = &ledbus_class;
	chip->dev.parent = &bus->dev;
	chip->dev.release = ledbus_chip_free;

	chip->priv = kzalloc(bus->type->chip_priv_size, GFP_KERNEL);
	if (!chip->priv || dev_set_name(&chip->dev, "ledbus%d.%u", bp->id, address)) {
		put_device(&chip->dev);
		return NULL;
	}
	return cp;
}

static int ledbus_chip_add(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	u32 channels = chip->used;
	struct ledbus_led *led;
	int error;

	chip->dev.groups = bus_of(cp)->chip_groups;
	error = device_add(&chip->dev);
	if (error)
		return error;

	take_each_led(led, cp, channels) {
		error = ledbus_led_register(led);
		if (error)
			return error;
	}

	ledbus_debugfs_add(chip);
	return ledbus_hwmon_register(cp) ?: ledbus_nvm_register(chip);
}

static void ledbus_release(struct device *dev)
{
	struct ledbus_bus_priv *bp = to_bus_priv(to_ledbus(dev));

	kfree(bp->bus.priv);
	kfree(bp->bus.chips);
	kfree(bp);
}

static struct ledbus_bus_priv *ledbus_create(struct device *parent, const struct ledbus_type *type,
					 void *link)
{
	struct ledbus_bus_priv *bp = kzalloc(sizeof(*bp), GFP_KERNEL);

	if (!bp)
		return NULL;

	bp->bus.parent = parent;
	bp->bus.type = type;
	bp->bus.link = link;
	bp->id = -1;
	bp->max_level = type->max_level;
	bp->animate.next_step_at = KTIME_MAX;

	spin_lock_init(&bp->lock);
	INIT_LIST_HEAD(&bp->base.changed);
	INIT_LIST_HEAD(&bp->inbox.calls);
	INIT_LIST_HEAD(&bp->levels.to_send);
	INIT_LIST_HEAD(&bp->levels.to_verify);
	INIT_LIST_HEAD(&bp->animate.leds);
	init_waitqueue_head(&bp->inbox.work);
	init_waitqueue_head(&bp->inbox.progress);
	timerqueue_init_head(&bp->poll.timers);
	timerqueue_init_head(&bp->watchdog.timers);

	cdev_init(&bp->cdev, &ledbus_frame_fops);
	bp->cdev.owner = THIS_MODULE;

	device_initialize(&bp->bus.dev);
	bp->bus.dev.class = &ledbus_class;
	bp->bus.dev.parent = parent;
	bp->bus.dev.release = ledbus_release;
	return bp;
}

static int ledbus_describe(struct ledbus_bus_priv *bp, const unsigned int *only_address)
{
	struct ledbus *bus = &bp->bus;
	int error;

	bp->id = ida_alloc_max(&ledbus_ids, LEDBUS_MAX_BUSES - 1, GFP_KERNEL);
	if (bp->id < 0)
		return bp->id;

	bus->dev.devt = MKDEV(MAJOR(ledbus_devt), bp->id);
	bus->priv = kzalloc(bus->type->bus_priv_size, GFP_KERNEL);
	if (!bus->priv || dev_set_name(&bus->dev, "ledbus%d", bp->id))
		return -ENOMEM;

	error = ledbus_validate_description(bus, only_address) ?:
		ledbus_describe_bus(bp, only_address);
	if (error)
		return error;

	bp->frame_length = bus->chip_count * bus->type->channels;
	return ledbus_settings_describe(bp);
}

static unsigned int ledbus_count_groups(const struct attribute_group **groups)
{
	unsigned int count = 0;

	while (groups && groups[count])
		count++;
	return count;
}

/* One list for device_add(), so that every attribute is there before the uevent. */
static const struct attribute_group **ledbus_join_groups(struct ledbus *bus,
							 const struct attribute_group **common,
							 const struct ledbus_setting *settings,
							 const struct attribute_group **own)
{
	unsigned int i, first = ledbus_count_groups(common), second = ledbus_count_groups(own);
	const struct attribute_group **groups;

	groups = devm_kcalloc(bus->parent, first + second + 2, sizeof(*groups), GFP_KERNEL);
	if (!groups)
		return NULL;

	for (i = 0; i < first + second; i++)
		groups[i] = i < first ? common[i] : own[i - first];

	groups[i] = ledbus_settings_group(bus->parent, settings);
	return groups[i] ? groups : NULL;
}

static int ledbus_publish(struct ledbus_bus_priv *bp)
{
	struct ledbus *bus = &bp->bus;
	const struct ledbus_type *type = bus->type;
	struct ledbus_chip_priv *cp;
	int error;

	bus->dev.groups = ledbus_join_groups(bus, ledbus_bus_groups, type->bus_settings, NULL);
	bp->chip_groups = ledbus_join_groups(bus, ledbus_chip_groups, type->chip_settings,
					       type->chip_groups);
	if (!bus->dev.groups || !bp->chip_groups)
		return -ENOMEM;

	error = cdev_device_add(&bp->cdev, &bp->bus.dev);
	if (error)
		return error;

	for_each_chip_priv(cp, bp) {
		error = ledbus_chip_add(cp);
		if (error)
			return error;
	}
	return ledbus_pins_request(bp) ?: ledbus_worker_start(bp);
}

/* Undoes as much of the above as was done. */
static void ledbus_destroy(void *data)
{
	struct ledbus_bus_priv *bp = data;
	struct ledbus_chip_priv *cp;
	unsigned int i;

	/*
	 * A write to a chip's memory has to run to its end, so that goes while
	 * the worker still serves it. If there never was one, calls must fail.
	 */
	if (!bp->worker.thread)
		ledbus_close(bp);
	for_each_chip_priv(cp, bp)
		ledbus_nvm_unregister(&cp->chip);

	ledbus_worker_stop(bp);
	ledbus_pins_free(bp);

	for_each_chip_priv(cp, bp) {
		cancel_work_sync(&cp->status.notify);
		debugfs_remove(cp->chip.debugfs);
		ledbus_hwmon_unregister(cp);
		ledbus_leds_destroy(cp);
		if (device_is_registered(&cp->chip.dev))
			device_del(&cp->chip.dev);
	}

	if (device_is_registered(&bp->bus.dev))
		cdev_device_del(&bp->cdev, &bp->bus.dev);
	if (bp->id >= 0)
		ida_free(&ledbus_ids, bp->id);

	for (i = 0; i < bp->bus.chip_count; i++)
		put_device(&bp->bus.chips[i]->dev);
	put_device(&bp->bus.dev);
}

static struct ledbus *ledbus_register(struct device *parent, const struct ledbus_type *type,
				      void *link, const unsigned int *only_address)
{
	struct ledbus_bus_priv *bp = ledbus_create(parent, type, link);
	int error;

	if (!bp)
		return ERR_PTR(-ENOMEM);

	error = ledbus_describe(bp, only_address) ?: ledbus_publish(bp);
	if (error) {
		ledbus_destroy(bp);
		return ERR_PTR(error);
	}

	/* Last, so that it runs before the parent frees what the bus was given. */
	error = devm_add_action_or_reset(parent, ledbus_destroy, bp);
	return error ? ERR_PTR(error) : &bp->bus;
}

/**
 * devm_ledbus_register() - create a bus whose chips are its node's children
 * @parent: the device that is being probed
 * @type: what the chips are
 * @link: for &ledbus.link; it must be ready, as the worker starts at once
 *
 * The bus goes away, after parking its chips, when @parent is unbound.
 *
 * Return: the bus, or an error pointer. A wrong description has been logged.
 */
struct ledbus *devm_ledbus_register(struct device *parent, const struct ledbus_type *type,
				    void *link)
{
	return ledbus_register(parent, type, link, NULL);
}
EXPORT_SYMBOL_GPL(devm_ledbus_register);

/**
 * devm_ledbus_register_single() - create a bus whose node is also its one chip
 * @parent: the device that is being probed
 * @type: what the chip is
 * @link: as for devm_ledbus_register()
 * @address: the chip's address
 *
 * Return: as for devm_ledbus_register().
 */
struct ledbus *devm_ledbus_register_single(struct device *parent,
					   const struct ledbus_type *type, void *link,
					   unsigned int address)
{
	return ledbus_register(parent, type, link, &address);
}
EXPORT_SYMBOL_GPL(devm_ledbus_register_single);
