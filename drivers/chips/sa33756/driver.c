// SPDX-License-Identifier: GPL-2.0
/*
 * Silergy SA33756: a matrix controller with 16 bypass switches, on a UART.
 */
#include <linux/module.h>

#include "chips/sa33756/sa33756.h"
#include "link/uart.h"

static int sa33756_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	if (how == LEDBUS_PARK_LIMP_HOME)
		return sa33756_change(chip, SA33756_SYSCFG0, 0, SA33756_LHSW);

	/* Stop the watchdog, since no more packets will come. */
	return sa33756_change(chip, SA33756_SYSCFG0, SA33756_CMWEN, 0);
}

static void sa33756_sleep(struct ledbus *bus)
{
	struct ledbus_chip *chip;

	if (!to_sa33756_bus(bus)->sleep_in_standby)
		return;

	if (!ledbus_uart_can_break(bus)) {
		dev_warn_ratelimited(&bus->dev,
				     "the chips stay awake, because this port could not wake them; clear sleep_in_standby\n");
		return;
	}

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_parked(chip))
			sa33756_send_byte(bus, chip->address, SA33756_SLEEP, 1);
	ledbus_uart_drain(bus);
}

/* LHTON has the same ten bits as TON, so nothing is rounded. */
static u16 sa33756_round_limp_home(const struct ledbus_chip *chip, u16 level)
{
	return level;
}

static int sa33756_init(struct ledbus *bus)
{
	struct sa33756_bus *wire = to_sa33756_bus(bus);

	/* A sleeping chip lights all its LEDs for as long as they have current. */
	if (wire->sleep_in_standby == LEDBUS_UNSET)
		wire->sleep_in_standby = bus->leds_switched;
	return 0;
}

static const struct ledbus_ops sa33756_ops = {
	.init = sa33756_init,
	.check_settings = sa33756_check_settings,
	.prepare = sa33756_prepare,
	.start = sa33756_start,
	.configure = sa33756_configure,
	.begin_frame = sa33756_begin_frame,
	.send_levels = sa33756_send_levels,
	.read_levels = sa33756_read_levels,
	.poll = sa33756_poll,
	.verify = sa33756_verify,
	.send_blind = sa33756_send_blind,
	.feed = sa33756_feed,
	.park = sa33756_park,
	.sleep = sa33756_sleep,
	.round_limp_home = sa33756_round_limp_home,
	.read_sensor = sa33756_read_sensor,
	.write_sensor = sa33756_write_sensor,
	.read_register = sa33756_read_register,
	.write_register = sa33756_write_register,
	.raw = ledbus_uart_raw,
};

static const struct attribute_group *sa33756_chip_groups[] = { &sa33756_statistics_group, NULL };

static const struct ledbus_type sa33756_type = {
	.name = "sa33756",
	.ops = &sa33756_ops,
	.channels = SA33756_CHANNELS,
	.max_level = SA33756_MAX_LEVEL,
	.max_address = SA33756_MAX_ADDRESS,
	.bypass = true,
	.bus_priv_size = sizeof(struct sa33756_bus),
	.chip_priv_size = sizeof(struct sa33756),
	.bus_settings = sa33756_bus_settings,
	.chip_settings = sa33756_chip_settings,
	.bus_hw_effects = sa33756_bus_hw_effects,
	.chip_hw_effects = sa33756_chip_hw_effects,
	.sensors = sa33756_sensors,
	.registers = sa33756_registers,
	.chip_groups = sa33756_chip_groups,
	.nvm = &sa33756_nvm_ops,
};

static const struct ledbus_uart_variant sa33756_variant = {
	.type = &sa33756_type,
	.rates = sa33756_rates,
	.rate_count = ARRAY_SIZE(sa33756_rates),
	.default_rate = SA33756_TOP_RATE,
};

static const struct of_device_id sa33756_ids[] = {
	{ .compatible = "silergy,sa33756", .data = &sa33756_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, sa33756_ids);

static struct ledbus_uart_driver sa33756_driver = {
	.name = "leds-sa33756",
	.ids = sa33756_ids,
};
module_ledbus_uart_driver(sa33756_driver);

MODULE_ALIAS("platform:leds-sa33756");
MODULE_DESCRIPTION("Silergy SA33756 LED matrix controller");
MODULE_LICENSE("GPL");
