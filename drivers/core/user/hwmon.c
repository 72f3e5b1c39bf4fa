// SPDX-License-Identifier: GPL-2.0
/*
 * A chip's sensors as a hwmon device. They are read when somebody asks, so
 * they cost the wire nothing otherwise. Thermistors come after the chip's own
 * temperatures.
 */
#include <linux/ctype.h>
#include <linux/hwmon.h>

#include "core/user/device.h"

static const struct {
	enum hwmon_sensor_types type;
	u32 label;
} ledbus_sensor_kinds[] = {
	{ hwmon_temp, HWMON_T_LABEL },
	{ hwmon_in, HWMON_I_LABEL },
	{ hwmon_curr, HWMON_C_LABEL },
};

#define LEDBUS_SENSOR_KINDS	ARRAY_SIZE(ledbus_sensor_kinds)

/* What the hwmon core wants to be told, and keeps pointers to */
struct ledbus_hwmon {
	struct hwmon_chip_info chip;
	struct hwmon_channel_info kinds[LEDBUS_SENSOR_KINDS];
	const struct hwmon_channel_info *list[LEDBUS_SENSOR_KINDS + 1];
	u32 configs[];
};

static const struct ledbus_sensor *ledbus_find_sensor(const struct ledbus_chip *chip,
						      enum hwmon_sensor_types type, int channel)
{
	const struct ledbus_sensor *sensor = chip->bus->type->sensors;

	while (sensor->type != type || channel--)
		sensor++;
	return sensor;
}

/* Returns NULL if the channel is one of the chip's own. */
static const struct ledbus_thermistor *ledbus_find_thermistor(const struct ledbus_chip *chip,
							      enum hwmon_sensor_types type,
							      int channel)
{
	const struct ledbus_sensor *sensor;

	if (type != hwmon_temp)
		return NULL;

	for (sensor = chip->bus->type->sensors; sensor->label; sensor++)
		if (sensor->type == hwmon_temp)
			channel--;
	return channel < 0 ? NULL : &to_chip_priv(chip)->thermistors.list[channel];
}

static umode_t ledbus_hwmon_mode(const void *chip, enum hwmon_sensor_types type, u32 attr,
				 int channel)
{
	if (ledbus_find_thermistor(chip, type, channel))
		return 0444;
	return ledbus_find_sensor(chip, type, channel)->writable & BIT(attr) ? 0644 : 0444;
}

struct ledbus_sensor_call {
	const struct ledbus_sensor *sensor;
	u32 attr;
	long value;
	const struct ledbus_thermistor *thermistor;
};

static int ledbus_read_sensor(struct ledbus_chip *chip, void *data)
{
	struct ledbus_sensor_call *call = data;

	if (call->thermistor)
		return ledbus_read_thermistor(chip, call->thermistor, &call->value);
	return chip->bus->type->ops->read_sensor(chip, call->sensor, call->attr, &call->value);
}

static int ledbus_write_sensor(struct ledbus_chip *chip, void *data)
{
	struct ledbus_sensor_call *call = data;

	return chip->bus->type->ops->write_sensor(chip, call->sensor, call->attr, call->value);
}

static int ledbus_hwmon_read(struct device *dev, enum hwmon_sensor_types type, u32 attr,
			     int channel, long *value)
{
	struct ledbus_chip *chip = dev_get_drvdata(dev);
	struct ledbus_sensor_call call = { .attr = attr };
	int error;

	call.thermistor = ledbus_find_thermistor(chip, type, channel);
	if (!call.thermistor)
		call.sensor = ledbus_find_sensor(chip, type, channel);

	error = ledbus_call_online(chip, ledbus_read_sensor, &call);
	*value = call.value;

	/* To programs, ENODATA is a sensor that has no value at present. */
	return error == -ERANGE ? -ENODATA : error;
}

static int ledbus_hwmon_read_label(struct device *dev, enum hwmon_sensor_types type, u32 attr,
				   int channel, const char **label)
{
	struct ledbus_chip *chip = dev_get_drvdata(dev);
	const struct ledbus_thermistor *thermistor = ledbus_find_thermistor(chip, type, channel);

	if (thermistor)
		*label = thermistor->input->pin;
	else
		*label = ledbus_find_sensor(chip, type, channel)->label;
	return 0;
}

static int ledbus_hwmon_write(struct device *dev, enum hwmon_sensor_types type, u32 attr,
			      int channel, long value)
{
	struct ledbus_chip *chip = dev_get_drvdata(dev);
	struct ledbus_sensor_call call = { ledbus_find_sensor(chip, type, channel), attr, value };

	return ledbus_call_online(chip, ledbus_write_sensor, &call);
}

static const struct hwmon_ops ledbus_hwmon_ops = {
	.is_visible = ledbus_hwmon_mode,
	.read = ledbus_hwmon_read,
	.read_string = ledbus_hwmon_read_label,
	.write = ledbus_hwmon_write,
};

static const struct hwmon_chip_info *ledbus_hwmon_info(struct ledbus_chip *chip)
{
	unsigned int thermistors = to_chip_priv(chip)->thermistors.count;
	unsigned int i, kind, used = 0, count = thermistors;
	const struct ledbus_sensor *sensor;
	struct ledbus *bus = chip->bus;
	struct ledbus_hwmon *hwmon;
	u32 *config;

	for (sensor = bus->type->sensors; sensor->label; sensor++)
		count++;

	hwmon = devm_kzalloc(bus->parent, struct_size(hwmon, configs, count + LEDBUS_SENSOR_KINDS),
			     GFP_KERNEL);
	if (!hwmon)
		return NULL;

	config = hwmon->configs;
	for (kind = 0; kind < LEDBUS_SENSOR_KINDS; kind++, config++) {
		struct hwmon_channel_info *info = &hwmon->kinds[kind];

		info->type = ledbus_sensor_kinds[kind].type;
		info->config = config;
		for (sensor = bus->type->sensors; sensor->label; sensor++)
			if (sensor->type == info->type)
				*config++ = sensor->attrs | ledbus_sensor_kinds[kind].label;
		for (i = 0; info->type == hwmon_temp && i < thermistors; i++)
			*config++ = HWMON_T_INPUT | HWMON_T_LABEL;

		if (config != info->config)
			hwmon->list[used++] = info;
	}

	hwmon->chip.ops = &ledbus_hwmon_ops;
	hwmon->chip.info = hwmon->list;
	return &hwmon->chip;
}

int ledbus_hwmon_register(struct ledbus_chip *chip)
{
	struct ledbus *bus = chip->bus;
	const struct hwmon_chip_info *info;
	struct device *hwmon;
	char *name, *c;

	if (!bus->type->sensors)
		return 0;

	/* libsensors gives all chips of a wire one address, so the name tells them apart. */
	name = devm_kasprintf(bus->parent, GFP_KERNEL, "%s_%s_%u", bus->type->name, bus->label,
			      chip->address);
	info = ledbus_hwmon_info(chip);
	if (!name || !info)
		return -ENOMEM;

	for (c = name; *c; c++)
		if (!isascii(*c) || !isalnum(*c))
			*c = '_';

	hwmon = hwmon_device_register_with_info(&chip->dev, name, chip, info, NULL);
	if (IS_ERR(hwmon))
		return PTR_ERR(hwmon);

	to_chip_device(chip)->hwmon = hwmon;
	return 0;
}

void ledbus_hwmon_unregister(struct ledbus_chip *chip)
{
	if (to_chip_device(chip)->hwmon)
		hwmon_device_unregister(to_chip_device(chip)->hwmon);
}
