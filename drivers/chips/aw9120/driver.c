// SPDX-License-Identifier: GPL-2.0
/*
 * The Awinic AW9120 as the core and the I2C subsystem see it.
 */
#include <linux/module.h>
#include <linux/property.h>

#include "chips/aw9120/aw9120.h"
#include "compat/i2c.h"

static const u32 aw9120_frequencies[] = { 122, 244 };

static const char * const aw9120_curves[] = {
	[AW9120_LOG_E] = "log-e",
	[AW9120_LOG_10] = "log-10",
	[AW9120_LINEAR] = "linear",
};

static const struct ledbus_setting aw9120_chip_settings[] = {
	{
		.name = "pwm_frequency",
		.property = "pwm-frequency",
		LEDBUS_NEAREST_OF(aw9120_frequencies),
		.fallback = 244,
		.offset = offsetof(struct aw9120, pwm_hz),
	}, {
		.name = "dimming_curve",
		.property = "awinic,dimming-curve",
		LEDBUS_WORDS(aw9120_curves),
		.fallback = AW9120_LINEAR,
		.offset = offsetof(struct aw9120, curve),
	}, {
		.name = "write_protect",
		.property = "awinic,write-protect",
		.type = LEDBUS_FLAG,
		.offset = offsetof(struct aw9120, write_protect),
	},
	{}
};

#define AW9120_REG(name, flags)		{ #name, AW9120_##name, 16, flags }
#define AW9120_IMAX_REG(n)		{ "IMAX" #n, AW9120_IMAX1 + (n) - 1, 16 }
#define AW9120_CPU_REG(name, offset)	{ #name, AW9120_RA + (offset), 16, LEDBUS_REG_READ_ONLY }

static const struct ledbus_register aw9120_registers[] = {
	AW9120_REG(IDRST, 0),
	AW9120_REG(GCR, 0),
	AW9120_REG(LER1, 0),
	AW9120_REG(LER2, 0),
	AW9120_REG(LCR, 0),
	AW9120_REG(PMD, 0),
	AW9120_REG(RMD, 0),
	AW9120_REG(CTRS1, 0),
	AW9120_REG(CTRS2, 0),
	AW9120_IMAX_REG(1), AW9120_IMAX_REG(2), AW9120_IMAX_REG(3), AW9120_IMAX_REG(4),
	AW9120_IMAX_REG(5),
	AW9120_REG(LISR, LEDBUS_REG_READ_ONLY | LEDBUS_REG_PRECIOUS),
	AW9120_REG(SADDR, 0),
	AW9120_REG(PCR, 0),
	AW9120_REG(CMDR, 0),
	AW9120_CPU_REG(RA, 0), AW9120_CPU_REG(RB, 1), AW9120_CPU_REG(RC, 2),
	AW9120_CPU_REG(RD, 3), AW9120_CPU_REG(R1, 4), AW9120_CPU_REG(R2, 5),
	AW9120_CPU_REG(R3, 6), AW9120_CPU_REG(R4, 7), AW9120_CPU_REG(R5, 8),
	AW9120_CPU_REG(R6, 9), AW9120_CPU_REG(R7, 10), AW9120_CPU_REG(R8, 11),
	AW9120_REG(GRP, 0),
	AW9120_REG(WPR, 0),
	AW9120_REG(WADDR, 0),
	/* It may be read only while the chip is awake and its processor stopped. */
	AW9120_REG(WDATA, LEDBUS_REG_WRITE_ONLY),
	{}
};

static int aw9120_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
				u32 *value)
{
	u16 word = 0;
	int error = aw9120_read(chip->bus->link, reg->address, &word, 1);

	*value = word;
	return error;
}

static int aw9120_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
				 u32 value)
{
	return aw9120_write(chip->bus->link, reg->address, value);
}

static int aw9120_init(struct ledbus *bus)
{
	struct ledbus_chip *chip = bus->chips[0];
	struct aw9120_link *link = bus->link;
	struct aw9120 *aw = chip->priv;
	u32 channels = chip->used;
	unsigned int channel;

	link->bus = bus;
	aw->last_id = AW9120_ID;
	ledbus_take_each(channel, channels)
		if (!chip->current_ua[channel])
			chip->current_ua[channel] = AW9120_IMAX_STEP_UA;

	/* No checks between frames: one takes as long as three. Polls repair levels instead. */
	bus->check_ms = UINT_MAX;
	return 0;
}

/* The chip has no limp-home mode, so the core can show any level in its place. */
static u16 aw9120_round_limp_home(const struct ledbus_chip *chip, u16 level)
{
	return level;
}

static u32 aw9120_round_current(const struct ledbus_chip *chip, u32 microamp)
{
	return rounddown(microamp, AW9120_IMAX_STEP_UA);
}

/* The datasheet gives no formula. This takes 254 steps from 1/511, the shortest duty, to 1. */
static u32 aw9120_dimming_ratio(const struct ledbus *bus)
{
	const struct aw9120 *aw = bus->chips[0]->priv;

	return READ_ONCE(aw->curve) == AW9120_LINEAR ? 0 : 975746;
}

static const struct ledbus_ops aw9120_ops = {
	.init = aw9120_init,
	.start = aw9120_start,
	.configure = aw9120_configure,
	.send_levels = aw9120_send_levels,
	.read_levels = aw9120_read_levels,
	.verify = aw9120_verify,
	.poll = aw9120_poll,
	.park = aw9120_park,
	.sleep = aw9120_power_down,
	.dimming_ratio = aw9120_dimming_ratio,
	.round_limp_home = aw9120_round_limp_home,
	.round_current = aw9120_round_current,
	.plan_animation = aw9120_plan_animation,
	.drop_animation = aw9120_drop_animation,
	.round_blink = aw9120_round_blink,
	.read_register = aw9120_read_register,
	.write_register = aw9120_write_register,
};

static const struct attribute_group *aw9120_groups[] = { &aw9120_program_group, NULL };

static const struct ledbus_type aw9120_type = {
	.name = "aw9120",
	.ops = &aw9120_ops,
	.channels = AW9120_CHANNELS,
	.max_level = AW9120_MAX_LEVEL,
	.max_address = AW9120_ADDRESS_AD_HIGH,
	.min_ua = AW9120_IMAX_STEP_UA,
	.max_ua = AW9120_IMAX_MAX_UA,
	.chip_priv_size = sizeof(struct aw9120),
	.chip_settings = aw9120_chip_settings,
	.chip_hw_effects = aw9120_hw_effects,
	.registers = aw9120_registers,
	.chip_groups = aw9120_groups,
};

static int aw9120_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct aw9120_link *link;
	struct ledbus *bus;
	int error;

	if (client->addr != AW9120_ADDRESS_AD_LOW && client->addr != AW9120_ADDRESS_AD_HIGH)
		return ledbus_refuse(dev, dev_fwnode(dev),
				     "address 0x%02x is out of range (0x2c, or 0x2d with AD high)",
				     client->addr);

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	error = aw9120_link_init(link, client);
	if (error)
		return error;

	error = aw9120_power_init(link);
	if (error)
		return error;

	bus = devm_ledbus_register_single(dev, &aw9120_type, link, client->addr);
	if (IS_ERR(bus))
		return PTR_ERR(bus);

	aw9120_debugfs_init(bus->chips[0]);
	return 0;
}

static const struct of_device_id aw9120_of_match[] = {
	{ .compatible = "awinic,aw9120" },
	{}
};
MODULE_DEVICE_TABLE(of, aw9120_of_match);

static const struct i2c_device_id aw9120_ids[] = {
	{ .name = "aw9120" },
	{}
};
MODULE_DEVICE_TABLE(i2c, aw9120_ids);

static struct i2c_driver aw9120_driver = {
	.driver = {
		.name = "leds-aw9120",
		.groups = ledbus_driver_groups,
		.of_match_table = aw9120_of_match,
	},
	LEDBUS_I2C_PROBE(aw9120_probe),
	.id_table = aw9120_ids,
};
module_i2c_driver(aw9120_driver);

MODULE_DESCRIPTION("Awinic AW9120 LED driver");
MODULE_LICENSE("GPL");
