// SPDX-License-Identifier: GPL-2.0
/*
 * Starting and ending a bus. On a tty or a CAN interface, it is a platform device.
 */
#include <linux/idr.h>
#include <linux/kmod.h>
#include <linux/mod_devicetable.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <ledbus/ledbus.h>

#include "attach/attach.h"
#include "compat/swnode.h"
#include "link/ldisc.h"

static DEFINE_IDA(attach_ids);

/* The compatible without its vendor */
const char *attach_model(const struct attach_bus *bus)
{
	return strchr(bus->compatible, ',') + 1;
}

static int attach_try_driver(struct device_driver *driver, void *compatible)
{
	const struct of_device_id *id;

	if (driver->groups != ledbus_driver_groups)
		return 0;

	for (id = driver->of_match_table; id->compatible[0]; id++)
		if (!strcmp(id->compatible, compatible))
			return 1;
	return 0;
}

/* Any other driver would be given properties that nobody has checked. */
int attach_check_driver(const struct attach_bus *bus, const struct bus_type *type)
{
	/* Before Linux 6.3 this takes no const. */
	if (bus_for_each_drv((void *)type, NULL, bus->compatible, attach_try_driver) > 0)
		return 0;
	return attach_refuse(bus, -ENXIO, "no ledbus driver knows %s on %s; install its module",
			     bus->compatible, bus->link);
}

/* The bus owns the device at once, so attach_stop() cleans up after any failure. */
struct attach_device *attach_device_new(struct attach_bus *bus)
{
	struct attach_device *device = kzalloc(sizeof(*device), GFP_KERNEL);

	if (device) {
		device->id = -1;
		list_add(&device->entry, &bus->devices);
	}
	return device;
}

/* Gives a device its nodes and GPIOs. With @port_property, the port is among the properties. */
int attach_describe(struct attach_bus *bus, struct attach_device *device,
		    const struct attach_folder *top, const char *dev_name,
		    const char *port_property)
{
	const struct property_entry supplied[] = {
		PROPERTY_ENTRY_STRING("compatible", bus->compatible),
		PROPERTY_ENTRY_STRING("label", attach_label(bus)),
		/* Without a name, this ends the list. */
		PROPERTY_ENTRY_STRING(port_property, bus->port),
		{ }
	};

	device->node = attach_nodes_create(bus, top, supplied);
	if (IS_ERR(device->node))
		return PTR_ERR(device->node);

	device->gpios = attach_gpios_add(bus, top, dev_name);
	return PTR_ERR_OR_ZERO(device->gpios);
}

/* The GPIOs need the device's name before it is added, so its ID cannot be automatic. */
static int attach_platform_alloc(struct attach_bus *bus, struct attach_device *device,
				 const char *driver, const char *port_property)
{
	char dev_name[ATTACH_DEV_NAME_SIZE];
	struct platform_device *pdev;
	int error;

	device->id = ida_alloc(&attach_ids, GFP_KERNEL);
	if (device->id < 0)
		return device->id;

	pdev = platform_device_alloc(driver, device->id);
	if (!pdev)
		return -ENOMEM;
	device->dev = &pdev->dev;

	snprintf(dev_name, sizeof(dev_name), "%s.%d", driver, device->id);
	error = attach_describe(bus, device, &bus->folder, dev_name, port_property);
	if (error)
		return error;
	return device_add_software_node(&pdev->dev, to_software_node(device->node));
}

static void attach_tty_del(struct device *dev)
{
	ledbus_ldisc_del(to_platform_device(dev));
}

static int attach_tty_start(struct attach_bus *bus)
{
	struct attach_device *device = attach_device_new(bus);
	char *driver;
	int error;

	if (!device)
		return -ENOMEM;

	driver = ledbus_uart_driver_for(bus->compatible);
	if (!driver)
		return attach_refuse(bus, -ENXIO, "no driver knows %s on a tty; install its module",
				     bus->compatible);

	error = attach_platform_alloc(bus, device, driver, NULL);
	kfree(driver);
	if (error)
		return error;

	error = ledbus_ldisc_add(to_platform_device(device->dev), bus->port);
	if (error == -ENOTTY)
		return attach_refuse(bus, error, "%s is not a tty with the line discipline %d",
				     bus->port, N_DEVELOPMENT);
	if (!error)
		device->del = attach_tty_del;
	return error;
}

static void attach_platform_del(struct device *dev)
{
	platform_device_del(to_platform_device(dev));
}

/* For a bus on CAN, or a group */
static int attach_platform_start(struct attach_bus *bus, const char *port_property)
{
	struct attach_device *device = attach_device_new(bus);
	char driver[ATTACH_DEV_NAME_SIZE / 2];
	int error;

	if (!device)
		return -ENOMEM;

	error = attach_check_driver(bus, &platform_bus_type);
	if (error)
		return error;

	snprintf(driver, sizeof(driver), "leds-%s", attach_model(bus));
	error = attach_platform_alloc(bus, device, driver, port_property);
	if (error)
		return error;

	error = platform_device_add(to_platform_device(device->dev));
	if (error)
		return error;

	ledbus_swnode_balance(device->dev);
	device->del = attach_platform_del;
	return 0;
}

static bool attach_is_group(const struct attach_bus *bus)
{
	return bus->compatible && !strcmp(bus->compatible, "ledbus,group");
}

static int attach_add_devices(struct attach_bus *bus)
{
	if (attach_is_group(bus))
		return attach_platform_start(bus, NULL);
	if (!strcmp(bus->link, "tty"))
		return attach_tty_start(bus);
	if (!strcmp(bus->link, "can"))
		return attach_platform_start(bus, "can-interface");
	if (strcmp(bus->link, "i2c"))
		return attach_refuse(bus, -EINVAL, "link must be tty, can or i2c");
	if (IS_REACHABLE(CONFIG_I2C))
		return attach_i2c_start(bus);
	return attach_refuse(bus, -EOPNOTSUPP, "this kernel has no I2C");
}

static bool attach_is_bound(const struct attach_bus *bus)
{
	const struct attach_device *device;
	bool bound = true;

	list_for_each_entry(device, &bus->devices, entry) {
		device_lock(device->dev);
		bound &= !!device->dev->driver;
		device_unlock(device->dev);
	}
	return bound;
}

int attach_start(struct attach_bus *bus)
{
	int error;

	if (!attach_is_group(bus) &&
	    (!bus->link || !bus->port || !bus->compatible || !strchr(bus->compatible, ',')))
		return attach_refuse(bus, -EINVAL,
				     "set link, port and compatible (vendor,chip) first");

	/* Load the driver now, so that this call can tell whether its probe succeeded. */
	request_module("of:NledbusT(null)C%s", bus->compatible);

	error = attach_add_devices(bus);
	if (!error && !attach_is_bound(bus)) {
		/* The kernel may have been told to probe in the background. */
		wait_for_device_probe();
		if (!attach_is_bound(bus))
			error = -ENXIO;
	}

	if (error)
		attach_stop(bus);
	return error;
}

void attach_stop(struct attach_bus *bus)
{
	struct attach_device *device, *next;

	list_for_each_entry_safe(device, next, &bus->devices, entry) {
		if (device->del)
			device->del(device->dev);
		if (device->id >= 0 && device->dev)
			device_remove_software_node(device->dev);
		put_device(device->dev);

		if (!IS_ERR_OR_NULL(device->gpios))
			attach_gpios_remove(device->gpios);
		if (!IS_ERR_OR_NULL(device->node))
			attach_nodes_remove(device->node);
		if (device->id >= 0)
			ida_free(&attach_ids, device->id);

		list_del(&device->entry);
		kfree(device);
	}
}

bool attach_is_live(const struct attach_bus *bus)
{
	const struct attach_device *device;

	list_for_each_entry(device, &bus->devices, entry)
		if (device_is_registered(device->dev))
			return true;
	return false;
}
