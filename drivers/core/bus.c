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

static void ledbus_slot_release(struct device *dev)
{
	struct ledbus_chip *chip = to_ledbus_chip(dev);

	fwnode_handle_put(chip->node);
	put_device(&chip->bus->dev);
	kfree(chip->priv);
	kfree(to_slot(chip));
}

struct ledbus_slot *ledbus_slot_create(struct ledbus_core *core, struct fwnode_handle *node,
				       unsigned int address)
{
	struct ledbus *bus = &core->bus;
	struct ledbus_slot *slot;
	struct ledbus_chip *chip;

	slot = kzalloc(sizeof(*slot), GFP_KERNEL);
	if (!slot)
		return NULL;

	chip = &slot->chip;
	chip->bus = to_ledbus(get_device(&bus->dev));
	chip->node = fwnode_handle_get(node);
	chip->address = address;

	INIT_LIST_HEAD(&slot->changed_node);
	INIT_LIST_HEAD(&slot->sending);
	INIT_LIST_HEAD(&slot->checking);
	INIT_WORK(&slot->notify, ledbus_notify);
	timerqueue_init(&slot->visit);
	timerqueue_init(&slot->feed);
	ratelimit_state_init(&slot->log, LEDBUS_LOG_INTERVAL, LEDBUS_LOG_BURST);
	ratelimit_set_flags(&slot->log, RATELIMIT_MSG_ON_RELEASE);

	device_initialize(&chip->dev);
	chip->dev.class = &ledbus_class;
	chip->dev.parent = &bus->dev;
	chip->dev.release = ledbus_slot_release;

	chip->priv = kzalloc(bus->type->chip_priv_size, GFP_KERNEL);
	if (!chip->priv || dev_set_name(&chip->dev, "ledbus%d.%u", core->id, address)) {
		put_device(&chip->dev);
		return NULL;
	}
	return slot;
}

static int ledbus_slot_add(struct ledbus_slot *slot)
{
	struct ledbus_chip *chip = &slot->chip;
	u32 channels = chip->used;
	struct ledbus_led *led;
	int error;

	chip->dev.groups = slot_core(slot)->chip_groups;
	error = device_add(&chip->dev);
	if (error)
		return error;

	take_each_led(led, slot, channels) {
		error = ledbus_led_register(led);
		if (error)
			return error;
	}

	ledbus_debugfs_add(chip);
	return ledbus_hwmon_register(slot) ?: ledbus_nvm_register(chip);
}

static void ledbus_release(struct device *dev)
{
	struct ledbus_core *core = to_core(to_ledbus(dev));

	kfree(core->bus.priv);
	kfree(core->bus.chips);
	kfree(core);
}

static struct ledbus_core *ledbus_create(struct device *parent, const struct ledbus_type *type,
					 void *link)
{
	struct ledbus_core *core = kzalloc(sizeof(*core), GFP_KERNEL);

	if (!core)
		return NULL;

	core->bus.parent = parent;
	core->bus.type = type;
	core->bus.link = link;
	core->id = -1;
	core->max_level = type->max_level;
	core->effects_at = KTIME_MAX;

	spin_lock_init(&core->lock);
	INIT_LIST_HEAD(&core->changed);
	INIT_LIST_HEAD(&core->requests);
	INIT_LIST_HEAD(&core->sending);
	INIT_LIST_HEAD(&core->checking);
	INIT_LIST_HEAD(&core->animated);
	init_waitqueue_head(&core->work);
	init_waitqueue_head(&core->progress);
	timerqueue_init_head(&core->visits);
	timerqueue_init_head(&core->feeds);

	cdev_init(&core->cdev, &ledbus_frame_fops);
	core->cdev.owner = THIS_MODULE;

	device_initialize(&core->bus.dev);
	core->bus.dev.class = &ledbus_class;
	core->bus.dev.parent = parent;
	core->bus.dev.release = ledbus_release;
	return core;
}

static int ledbus_describe(struct ledbus_core *core, const unsigned int *only_address)
{
	struct ledbus *bus = &core->bus;
	int error;

	core->id = ida_alloc_max(&ledbus_ids, LEDBUS_MAX_BUSES - 1, GFP_KERNEL);
	if (core->id < 0)
		return core->id;

	bus->dev.devt = MKDEV(MAJOR(ledbus_devt), core->id);
	bus->priv = kzalloc(bus->type->bus_priv_size, GFP_KERNEL);
	if (!bus->priv || dev_set_name(&bus->dev, "ledbus%d", core->id))
		return -ENOMEM;

	error = ledbus_vet_description(bus, only_address) ?:
		ledbus_describe_bus(core, only_address);
	if (error)
		return error;

	core->frame_length = bus->chip_count * bus->type->channels;
	return ledbus_settings_describe(core);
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

static int ledbus_publish(struct ledbus_core *core)
{
	struct ledbus *bus = &core->bus;
	const struct ledbus_type *type = bus->type;
	struct ledbus_slot *slot;
	int error;

	bus->dev.groups = ledbus_join_groups(bus, ledbus_bus_groups, type->bus_settings, NULL);
	core->chip_groups = ledbus_join_groups(bus, ledbus_chip_groups, type->chip_settings,
					       type->chip_groups);
	if (!bus->dev.groups || !core->chip_groups)
		return -ENOMEM;

	error = cdev_device_add(&core->cdev, &core->bus.dev);
	if (error)
		return error;

	for_each_slot(slot, core) {
		error = ledbus_slot_add(slot);
		if (error)
			return error;
	}
	return ledbus_pins_request(core) ?: ledbus_worker_start(core);
}

/* Undoes as much of the above as was done. */
static void ledbus_destroy(void *data)
{
	struct ledbus_core *core = data;
	struct ledbus_slot *slot;
	unsigned int i;

	/*
	 * A write to a chip's memory has to run to its end, so that goes while
	 * the worker still serves it. If there never was one, calls must fail.
	 */
	if (!core->worker)
		ledbus_close(core);
	for_each_slot(slot, core)
		ledbus_nvm_unregister(&slot->chip);

	ledbus_worker_stop(core);
	ledbus_pins_free(core);

	for_each_slot(slot, core) {
		cancel_work_sync(&slot->notify);
		debugfs_remove(slot->chip.debugfs);
		ledbus_hwmon_unregister(slot);
		ledbus_leds_destroy(slot);
		if (device_is_registered(&slot->chip.dev))
			device_del(&slot->chip.dev);
	}

	if (device_is_registered(&core->bus.dev))
		cdev_device_del(&core->cdev, &core->bus.dev);
	if (core->id >= 0)
		ida_free(&ledbus_ids, core->id);

	for (i = 0; i < core->bus.chip_count; i++)
		put_device(&core->bus.chips[i]->dev);
	put_device(&core->bus.dev);
}

static struct ledbus *ledbus_register(struct device *parent, const struct ledbus_type *type,
				      void *link, const unsigned int *only_address)
{
	struct ledbus_core *core = ledbus_create(parent, type, link);
	int error;

	if (!core)
		return ERR_PTR(-ENOMEM);

	error = ledbus_describe(core, only_address) ?: ledbus_publish(core);
	if (error) {
		ledbus_destroy(core);
		return ERR_PTR(error);
	}

	/* Last, so that it runs before the parent frees what the bus was given. */
	error = devm_add_action_or_reset(parent, ledbus_destroy, core);
	return error ? ERR_PTR(error) : &core->bus;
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
