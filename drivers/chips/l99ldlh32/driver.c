// SPDX-License-Identifier: GPL-2.0
/*
 * ST L99LDLH32: 32 linear current sources behind a CAN FD Light responder.
 */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

/* Reading a chip's levels back takes 2.4 ms, so this keeps checks to 2% of a busy wire. */
#define L99LDLH32_CHECK_MS_PER_CHIP	120

static int l99ldlh32_read_call(struct ledbus_chip *chip, void *data)
{
	u32 *word = data;

	return l99ldlh32_finish(chip, l99ldlh32_read(chip, *word, word));
}

/* From a process. The worker gets the address in @value, and returns the value there. */
static int l99ldlh32_read_online(struct device *dev, u8 reg, u32 *value)
{
	*value = reg;
	return ledbus_call_online(to_ledbus_chip(dev), l99ldlh32_read_call, value);
}

static ssize_t din_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	u32 status_3;
	int error = l99ldlh32_read_online(dev, L99LDLH32_STATUS_3, &status_3);

	if (error)
		return error;
	return sysfs_emit(buf, "%d\n", !!(status_3 & L99LDLH32_DIN_STATUS));
}
static DEVICE_ATTR_RO(din);

static ssize_t active_channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	u32 active;
	int error = l99ldlh32_read_online(dev, L99LDLH32_OUT_STATUS, &active);
	unsigned long channels = active;

	if (error)
		return error;
	if (!channels)
		return sysfs_emit(buf, "none\n");
	return sysfs_emit(buf, "%*pbl\n", L99LDLH32_CHANNELS, &channels);
}
static DEVICE_ATTR_RO(active_channels);

static int l99ldlh32_sync_pwm(struct ledbus_chip *chip, void *unused)
{
	struct l99ldlh32 *l99 = chip->priv;
	u32 config = l99->written[L99LDLH32_CONFIG_1] | L99LDLH32_PWM_SYNC;

	if (!ledbus_chip_driven(chip))
		return -EIO;
	return l99ldlh32_finish(chip, l99ldlh32_write(chip, L99LDLH32_CONFIG_1, config));
}

static ssize_t pwm_sync_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	int error;

	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	error = ledbus_call_online(to_ledbus_chip(dev), l99ldlh32_sync_pwm, NULL);
	return error ? error : count;
}
static DEVICE_ATTR_WO(pwm_sync);

static struct attribute *l99ldlh32_attrs[] = {
	&dev_attr_din.attr,
	&dev_attr_active_channels.attr,
	&dev_attr_pwm_sync.attr,
	NULL
};
ATTRIBUTE_GROUPS(l99ldlh32);

static int l99ldlh32_check_node(struct ledbus *bus, const struct fwnode_handle *node)
{
	if (fwnode_property_present(node, "watchdog-timeout-ms"))
		return ledbus_refuse(bus->parent, node,
				     "watchdog-timeout-ms cannot be set; the chip's memory fixes it");
	return 0;
}

static int l99ldlh32_init(struct ledbus *bus)
{
	int error = l99ldlh32_check_node(bus, dev_fwnode(bus->parent));
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		if (!error)
			error = l99ldlh32_check_node(bus, chip->node);

	bus->check_ms = L99LDLH32_CHECK_MS_PER_CHIP * bus->chip_count;
	return error;
}

/* Each step is the square root of the datasheet's alpha, 0.9471. */
static u32 l99ldlh32_dimming_ratio(const struct ledbus *bus)
{
	return 973191;
}

static const struct ledbus_ops l99ldlh32_ops = {
	.init = l99ldlh32_init,
	.prepare = l99ldlh32_prepare,
	.start = l99ldlh32_start,
	.configure = l99ldlh32_configure,
	.send_levels = l99ldlh32_send_levels,
	.read_levels = l99ldlh32_read_levels,
	.poll = l99ldlh32_poll,
	.verify = l99ldlh32_verify,
	.feed = l99ldlh32_feed,
	.park = l99ldlh32_park,
	.sleep = l99ldlh32_sleep,
	.dimming_ratio = l99ldlh32_dimming_ratio,
	.round_current = l99ldlh32_round_current,
	.read_sensor = l99ldlh32_read_sensor,
	.write_sensor = l99ldlh32_write_sensor,
	.read_register = l99ldlh32_read_register,
	.write_register = l99ldlh32_write_register,
	.raw = l99ldlh32_raw,
};

static const struct ledbus_type l99ldlh32_type = {
	.name = "l99ldlh32",
	.ops = &l99ldlh32_ops,
	.channels = L99LDLH32_CHANNELS,
	.max_level = L99LDLH32_MAX_LEVEL,
	.max_address = L99LDLH32_MAX_ADDRESS,
	.address_step = L99LDLH32_ADDRESS_STEP,
	.chips_per_packet = L99LDLH32_CHAIN_PLACES,
	.separate_feeds = true,
	.min_ua = L99LDLH32_MIN_UA,
	.max_ua = L99LDLH32_MAX_UA,
	.bus_priv_size = sizeof(struct l99ldlh32_bus),
	.chip_priv_size = sizeof(struct l99ldlh32),
	.chip_settings = l99ldlh32_settings,
	.sensors = l99ldlh32_sensors,
	.registers = l99ldlh32_registers,
	.chip_groups = l99ldlh32_groups,
	.nvm = &l99ldlh32_nvm_ops,
};

static int l99ldlh32_probe(struct platform_device *pdev)
{
	return ledbus_can_probe(&pdev->dev, &l99ldlh32_type, L99LDLH32_BITRATE);
}

static const struct of_device_id l99ldlh32_of_ids[] = {
	{ .compatible = "st,l99ldlh32" },
	{ }
};
MODULE_DEVICE_TABLE(of, l99ldlh32_of_ids);

static struct platform_driver l99ldlh32_driver = {
	.driver = {
		.name = "leds-l99ldlh32",
		.groups = ledbus_driver_groups,
		.of_match_table = l99ldlh32_of_ids,
	},
	.probe = l99ldlh32_probe,
};
module_platform_driver(l99ldlh32_driver);

MODULE_ALIAS("platform:leds-l99ldlh32");
MODULE_DESCRIPTION("ST L99LDLH32 LED driver");
MODULE_LICENSE("GPL");
