// SPDX-License-Identifier: GPL-2.0
/*
 * The devices of a live bus: a platform device on a tty or a CAN interface, or
 * an I2C client for each chip.
 */
#include <linux/i2c.h>
#include <linux/idr.h>
#include <linux/kmod.h>
#include <linux/slab.h>
#include <linux/tty.h>

#include "attach/attach.h"
#include "link/ldisc.h"

#define ATTACH_DEV_NAME_SIZE	64
/* The others are reserved. */
#define ATTACH_I2C_FIRST	0x08
#define ATTACH_I2C_LAST		0x77

/**
 * struct attach_device - one device, or as much of it as has been made
 * @entry: in &attach_bus.devices
 * @id: of a platform device, or negative
 * @node: its software node
 * @gpios: its GPIOs
 * @dev: a reference to it
 * @del: deletes it, unless its port has gone and taken it along
 */
struct attach_device {
	struct list_head entry;
	int id;
	struct fwnode_handle *node;
	struct gpiod_lookup_table *gpios;
	struct device *dev;
	void (*del)(struct device *dev);
};

static DEFINE_IDA(attach_ids);

/* The compatible without its vendor */
static const char *attach_model(const struct attach_bus *bus)
{
	return strchr(bus->compatible, ',') + 1;
}

/* The device is the bus's at once, so attach_stop() tidies up after any failure. */
static struct attach_device *attach_device_new(struct attach_bus *bus)
{
	struct attach_device *device = kzalloc(sizeof(*device), GFP_KERNEL);

	if (device) {
		device->id = -1;
		list_add(&device->entry, &bus->devices);
	}
	return device;
}

static int attach_describe(struct attach_bus *bus, struct attach_device *device,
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

	device->id = ida_alloc(&attach_ids, GFP_KERNEL);
	if (device->id < 0)
		return device->id;

	pdev = platform_device_alloc(driver, device->id);
	if (!pdev)
		return -ENOMEM;
	device->dev = &pdev->dev;

	snprintf(dev_name, sizeof(dev_name), "%s.%d", driver, device->id);
	return attach_describe(bus, device, &bus->folder, dev_name, port_property) ?:
	       device_add_software_node(&pdev->dev, to_software_node(device->node));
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

static void attach_can_del(struct device *dev)
{
	platform_device_del(to_platform_device(dev));
}

static int attach_can_start(struct attach_bus *bus)
{
	struct attach_device *device = attach_device_new(bus);
	char driver[ATTACH_DEV_NAME_SIZE / 2];
	int error;

	if (!device)
		return -ENOMEM;

	snprintf(driver, sizeof(driver), "leds-%s", attach_model(bus));
	error = attach_platform_alloc(bus, device, driver, "can-interface") ?:
		platform_device_add(to_platform_device(device->dev));
	if (!error)
		device->del = attach_can_del;
	return error;
}

static void attach_i2c_del(struct device *dev)
{
	bool ours;

	/* An adapter that goes away deletes its clients itself, and may be at it now. */
	device_lock(dev);
	ours = kill_device(dev);
	device_unlock(dev);

	if (ours)
		i2c_unregister_device(to_i2c_client(dev));
}

static int attach_i2c_add(struct attach_bus *bus, struct i2c_adapter *adapter,
			  const struct attach_folder *chip)
{
	struct attach_device *device = attach_device_new(bus);
	char dev_name[ATTACH_DEV_NAME_SIZE];
	struct i2c_board_info info = {};
	struct i2c_client *client;
	u32 address;
	int error;

	if (!device)
		return -ENOMEM;
	if (!attach_read_reg(chip, &address) || address < ATTACH_I2C_FIRST ||
	    address > ATTACH_I2C_LAST)
		return attach_refuse(bus, -EINVAL, "%s: reg must be an I2C address, %#04x to %#04x",
				     chip->group.cg_item.ci_name, ATTACH_I2C_FIRST, ATTACH_I2C_LAST);

	snprintf(dev_name, sizeof(dev_name), "%d-%04x", i2c_adapter_id(adapter), address);
	error = attach_describe(bus, device, chip, dev_name, NULL);
	if (error)
		return error;

	strscpy(info.type, attach_model(bus), sizeof(info.type));
	info.addr = address;
	info.swnode = to_software_node(device->node);
	client = i2c_new_client_device(adapter, &info);
	if (IS_ERR(client))
		return PTR_ERR(client);

	device->dev = get_device(&client->dev);
	device->del = attach_i2c_del;
	return 0;
}

static int attach_i2c_start(struct attach_bus *bus)
{
	const struct attach_folder *chip;
	struct i2c_adapter *adapter;
	int number, error = 0;

	if (!str_has_prefix(bus->port, "i2c-") || kstrtoint(bus->port + strlen("i2c-"), 10, &number))
		return attach_refuse(bus, -EINVAL, "port must be an adapter, such as i2c-1");
	if (list_empty(&bus->folder.group.cg_children))
		return attach_refuse(bus, -EINVAL, "no chips; make a folder for each");

	adapter = i2c_get_adapter(number);
	if (!adapter)
		return attach_refuse(bus, -ENODEV, "there is no %s", bus->port);

	attach_for_each_child(chip, &bus->folder)
		error = error ?: attach_i2c_add(bus, adapter, chip);

	/* Keeping it would hang whoever unplugs the adapter. */
	i2c_put_adapter(adapter);
	return error;
}

static int attach_add_devices(struct attach_bus *bus)
{
	if (!strcmp(bus->link, "tty"))
		return attach_tty_start(bus);
	if (!strcmp(bus->link, "can"))
		return attach_can_start(bus);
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

	if (!bus->link || !bus->port || !bus->compatible || !strchr(bus->compatible, ','))
		return attach_refuse(bus, -EINVAL, "set link, port and compatible (vendor,chip) first");

	/* udev would load it too late for us to tell whether it takes the description. */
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
