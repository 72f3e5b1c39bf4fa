// SPDX-License-Identifier: GPL-2.0
/*
 * A bus on an I2C adapter, where each chip is a client of its own.
 */
#include <linux/i2c.h>

#include "attach/attach.h"
#include "compat/swnode.h"

/* The I2C specification reserves the addresses outside this range. */
#define ATTACH_I2C_FIRST	0x08
#define ATTACH_I2C_LAST		0x77

static void attach_i2c_del(struct device *dev)
{
	bool ours;

	/*
	 * The driver has to be gone before the nodes and GPIOs that it uses. This is
	 * also the slow part, which must not lie between the claim and the deletion.
	 */
	device_release_driver(dev);

	/* An adapter that goes away deletes its clients itself, perhaps right now. */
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
				     chip->group.cg_item.ci_name, ATTACH_I2C_FIRST,
				     ATTACH_I2C_LAST);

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

	ledbus_swnode_balance(&client->dev);
	device->dev = get_device(&client->dev);
	device->del = attach_i2c_del;
	return 0;
}

int attach_i2c_start(struct attach_bus *bus)
{
	const struct attach_folder *chip;
	struct i2c_adapter *adapter;
	int number, error;

	if (!str_has_prefix(bus->port, "i2c-") ||
	    kstrtoint(bus->port + strlen("i2c-"), 10, &number))
		return attach_refuse(bus, -EINVAL, "port must be an adapter, such as i2c-1");
	if (list_empty(&bus->folder.group.cg_children))
		return attach_refuse(bus, -EINVAL, "no chips; make a folder for each");

	error = attach_check_driver(bus, &i2c_bus_type);
	if (error)
		return error;

	adapter = i2c_get_adapter(number);
	if (!adapter)
		return attach_refuse(bus, -ENODEV, "there is no %s", bus->port);

	attach_for_each_child(chip, &bus->folder)
		if (!error)
			error = attach_i2c_add(bus, adapter, chip);

	/* Removing the adapter waits for this reference, so do not keep it. */
	i2c_put_adapter(adapter);
	return error;
}
