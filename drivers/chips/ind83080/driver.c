// SPDX-License-Identifier: GPL-2.0
/*
 * indie iND83080: twelve bypass switches for a matrix of LEDs, on a UART.
 */
#include "chips/ind83080/ind83080.h"

static const struct ledbus_ops ind83080_ops = {
	.check_settings = ind83080_check_settings,
	.prepare = ind83080_prepare,
	.start = ind83080_start,
	.configure = ind83080_configure,
	.begin_frame = ind83080_begin_frame,
	.send_levels = ind83080_send_levels,
	.end_frame = ind83080_end_frame,
	.read_levels = ind83080_read_levels,
	.poll = ind83080_poll,
	.verify = ind83080_check_state,
	.send_blind = ind83080_send_blind,
	.feed = ind83080_check_state,
	.park = ind83080_park,
	.plan_animation = ind83080_plan_animation,
	.read_sensor = ind83080_read_sensor,
	.read_register = ind83080_read_register,
	.write_register = ind83080_write_register,
	.raw = ledbus_uart_raw,
};

static struct attribute *ind83080_chip_attrs[] = {
	&ind83080_attr_failed_charge_pumps.attr,
	&ind83080_attr_reset_cause.attr,
	&ind83080_attr_smart_busy.attr,
	&ind83080_attr_smart_curves.attr,
	&ind83080_attr_soft_reset.attr,
	NULL
};

static const struct attribute_group ind83080_chip_group = {
	.attrs = ind83080_chip_attrs,
};

static const struct attribute_group *ind83080_chip_groups[] = {
	&ind83080_chip_group,
	&ind83080_statistics_group,
	NULL
};

static const struct ledbus_type ind83080_type = {
	.name = "ind83080",
	.ops = &ind83080_ops,
	.channels = IND83080_CHANNELS,
	.max_level = IND83080_MAX_WIDTH,
	.max_address = IND83080_MAX_ID,
	/* While the frame's UPDATE is pending, a read-back needs no second one. */
	.verify_early = true,
	.bypass = true,
	.bus_priv_size = sizeof(struct ind83080_bus),
	.chip_priv_size = sizeof(struct ind83080),
	.bus_settings = ind83080_bus_settings,
	.chip_settings = ind83080_chip_settings,
	.bus_hw_effects = ind83080_bus_hw_effects,
	.chip_hw_effects = ind83080_hw_effects,
	.sensors = ind83080_sensors,
	.registers = ind83080_registers,
	.chip_groups = ind83080_chip_groups,
	.nvm = &ind83080_nvm_ops,
};

static const struct ledbus_uart_variant ind83080_variant = {
	.type = &ind83080_type,
	.break_bits = IND83080_BREAK_BITS,
	.rates = ind83080_rates,
	.rate_count = IND83080_RATE_COUNT,
	.default_rate = 1000000,
};

static const struct of_device_id ind83080_ids[] = {
	{ .compatible = "indie,ind83080", .data = &ind83080_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, ind83080_ids);

static struct ledbus_uart_driver ind83080_driver = {
	.name = "leds-ind83080",
	.ids = ind83080_ids,
};
module_ledbus_uart_driver(ind83080_driver);

MODULE_ALIAS("platform:leds-ind83080");
MODULE_DESCRIPTION("indie iND83080 matrix LED controller");
MODULE_LICENSE("GPL");
