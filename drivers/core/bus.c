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
#include <linux/slab.h>

#include "core/fwnode/describe.h"
#include "core/led.h"
#include "core/nvm/nvm.h"
#include "core/user/device.h"
#include "core/user/group.h"
#include "core/worker/fault-line.h"

static DEFINE_IDA(ledbus_ids);

/* It has no attributes. Its address tells our drivers from all others on their bus. */
const struct attribute_group *ledbus_driver_groups[] = { NULL };
EXPORT_SYMBOL_GPL(ledbus_driver_groups);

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

	error = ledbus_validate_description(bus, only_address);
	if (error)
		return error;

	error = ledbus_describe_bus(bp, only_address);
	if (error)
		return error;

	/* A chip that is a bus by itself has pins of its own, which its driver handles. */
	error = only_address ? 0 : ledbus_describe_supplies(bp);
	if (error)
		return error;

	error = ledbus_describe_thermistors(bp);
	if (error)
		return error;

	error = ledbus_describe_derating(bp);
	if (error)
		return error;

	to_bus_device(bus)->frame_length = bus->chip_count * bus->type->channels;
	return ledbus_describe_settings(bus);
}

static int ledbus_publish_chip(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	u32 channels = chip->used;
	struct ledbus_led *led;
	int error;

	chip->dev.groups = to_bus_device(chip->bus)->chip_groups;
	error = device_add(&chip->dev);
	if (error)
		return error;

	take_each_led(led, cp, channels) {
		error = ledbus_led_register(led);
		if (error == -EEXIST)
			return ledbus_refuse(chip->bus->parent, led->node ?: chip->node,
					     "the name \"%s\" is taken; change the label, function or function-enumerator",
					     led->name);
		if (error)
			return error;
	}

	ledbus_debugfs_add(chip);
	error = ledbus_hwmon_register(chip);
	if (error)
		return error;
	return ledbus_nvm_register(chip);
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
	struct ledbus_bus_device *device = to_bus_device(&bp->bus);
	const struct ledbus_type *type = bp->bus.type;
	struct ledbus *bus = &bp->bus;
	struct ledbus_chip_priv *cp;
	int error;

	bus->dev.groups = ledbus_join_groups(bus, ledbus_bus_groups, type->bus_settings, NULL);
	device->chip_groups = ledbus_join_groups(bus, ledbus_chip_groups, type->chip_settings,
						 type->chip_groups);
	if (!bus->dev.groups || !device->chip_groups)
		return -ENOMEM;

	error = cdev_device_add(&device->cdev, &bus->dev);
	if (error)
		return error;

	for_each_chip_priv(cp, bp) {
		error = ledbus_publish_chip(cp);
		if (error)
			return error;
	}

	error = ledbus_request_fault_lines(bp);
	if (error)
		return error;

	error = ledbus_groups_add_bus(bp);
	if (error)
		return error;
	return ledbus_worker_start(bp);
}

/* Undoes as much of the above as was done. */
static void ledbus_destroy(void *data)
{
	struct ledbus_bus_priv *bp = data;
	struct ledbus_chip_priv *cp;
	unsigned int i;

	/*
	 * Remove the memories while the worker still runs, so that a write to one
	 * can finish. If the worker never started, make such calls fail instead.
	 */
	if (!bp->worker.thread)
		ledbus_close(bp);
	for_each_chip_priv(cp, bp)
		ledbus_nvm_unregister(&cp->chip);

	ledbus_worker_stop(bp);
	ledbus_groups_remove_bus(bp);
	ledbus_free_fault_lines(bp);
	ledbus_put_supplies(bp);

	for_each_chip_priv(cp, bp) {
		cancel_work_sync(&cp->status.notify);
		debugfs_remove(cp->chip.debugfs);
		ledbus_hwmon_unregister(&cp->chip);
		ledbus_leds_destroy(cp);
		if (device_is_registered(&cp->chip.dev))
			device_del(&cp->chip.dev);
	}

	if (device_is_registered(&bp->bus.dev))
		cdev_device_del(&to_bus_device(&bp->bus)->cdev, &bp->bus.dev);
	if (bp->id >= 0)
		ida_free(&ledbus_ids, bp->id);

	for (i = 0; i < bp->bus.chip_count; i++)
		put_device(&bp->bus.chips[i]->dev);
	put_device(&bp->bus.dev);
}

static struct ledbus *ledbus_register(struct device *parent, const struct ledbus_type *type,
				      void *link, const unsigned int *only_address)
{
	struct ledbus_bus_priv *bp = ledbus_bus_create(parent, type);
	int error;

	if (!bp)
		return ERR_PTR(-ENOMEM);

	bp->bus.link = link;
	ledbus_worker_init(bp);

	error = ledbus_describe(bp, only_address);
	if (!error)
		error = ledbus_publish(bp);
	if (error) {
		ledbus_destroy(bp);
		return ERR_PTR(error);
	}

	/* Added last, so that it runs before the resources that the bus uses are freed. */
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
