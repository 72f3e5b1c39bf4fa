// SPDX-License-Identifier: GPL-2.0
/*
 * Analog Devices MAX25608, MAX25608B and MAX25608C: 12-switch LED matrix
 * managers, up to 16 of them on one UART.
 */
#include "chips/max25608/max25608.h"

#define MAX25608_DEFAULT_RATE	500000
/* The usual rate next below the 580 kbit/s at which the MAX25608B can be read */
#define MAX25608B_READ_RATE	576000

#define MAX25608_AT(its_name, at, access) \
	{ .name = (its_name), .address = (at), .bits = MAX25608_REGISTER_BITS, .flags = (access) }
#define MAX25608_RW(reg)	MAX25608_AT(#reg, MAX25608_##reg, 0)
#define MAX25608_RO(reg)	MAX25608_AT(#reg, MAX25608_##reg, LEDBUS_REG_READ_ONLY)
/* The datasheet counts switches from 1. */
#define MAX25608_PSFT_N(n)	MAX25608_AT("PSFT_" #n, MAX25608_PSFT((n) - 1), 0)
#define MAX25608_PWM_N(n)	MAX25608_AT("PWM" #n, MAX25608_PWM((n) - 1), 0)

static const struct ledbus_register max25608_registers[] = {
	MAX25608_RO(NO_OP),
	MAX25608_RW(SW_GO),
	MAX25608_RW(CNFG_GEN_1),
	MAX25608_RW(CNFG_GEN_2),
	MAX25608_RW(CNFG_GEN_3),
	MAX25608_RW(CNFG_GEN_4),
	MAX25608_RW(CNFG_UART),
	MAX25608_RW(CNFG_WATCHDOG),
	MAX25608_RW(CNFG_OPEN_OVRD),
	MAX25608_RW(CNFG_GROUPA),
	MAX25608_RW(CNFG_GROUPB),
	MAX25608_RW(CNFG_MSK_GEN),
	MAX25608_RW(CNFG_MSK_LED),
	MAX25608_RO(STAT_RADC),
	MAX25608_RO(STAT_RES_CODE),
	MAX25608_RW(STAT_GEN),
	MAX25608_RW(STAT_UART),
	MAX25608_RW(STAT_SHORT_LED),
	MAX25608_RW(STAT_OPEN_LED),
	MAX25608_RO(RTEMP),
	MAX25608_RW(LOW_DUTY_TH),
	MAX25608_RW(PSFT_GRP),
	MAX25608_PSFT_N(1), MAX25608_PSFT_N(2), MAX25608_PSFT_N(3), MAX25608_PSFT_N(4),
	MAX25608_PSFT_N(5), MAX25608_PSFT_N(6), MAX25608_PSFT_N(7), MAX25608_PSFT_N(8),
	MAX25608_PSFT_N(9), MAX25608_PSFT_N(10), MAX25608_PSFT_N(11), MAX25608_PSFT_N(12),
	MAX25608_RW(TDIM_GRP),
	MAX25608_AT("TDIM_3_2_1", MAX25608_TDIM_REG(0), 0),
	MAX25608_AT("TDIM_6_5_4", MAX25608_TDIM_REG(3), 0),
	MAX25608_AT("TDIM_9_8_7", MAX25608_TDIM_REG(6), 0),
	MAX25608_AT("TDIM_12_11_10", MAX25608_TDIM_REG(9), 0),
	MAX25608_RW(PWM_GRPA_DUTY),
	MAX25608_RW(PWM_GRPB_DUTY),
	MAX25608_PWM_N(1), MAX25608_PWM_N(2), MAX25608_PWM_N(3), MAX25608_PWM_N(4),
	MAX25608_PWM_N(5), MAX25608_PWM_N(6), MAX25608_PWM_N(7), MAX25608_PWM_N(8),
	MAX25608_PWM_N(9), MAX25608_PWM_N(10), MAX25608_PWM_N(11), MAX25608_PWM_N(12),
	{}
};

static int max25608_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
				  u32 *value)
{
	u16 bits;
	int error = max25608_read(chip, reg->address, &bits);

	if (!error)
		*value = bits;
	return error;
}

static int max25608_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
				   u32 value)
{
	return max25608_write(chip, reg->address, value);
}

static const struct ledbus_ops max25608_ops = {
	.init = max25608_init,
	.check_settings = max25608_check_settings,
	.prepare = max25608_prepare,
	.start = max25608_start,
	.configure = max25608_configure,
	.begin_frame = max25608_begin_frame,
	.send_levels = max25608_send_levels,
	.end_frame = max25608_end_frame,
	.read_levels = max25608_read_levels,
	.poll = max25608_poll,
	.verify = max25608_verify,
	.send_blind = max25608_send_blind,
	.feed = max25608_feed,
	.park = max25608_park,
	.round_limp_home = max25608_round_limp_home,
	.plan_animation = max25608_plan_animation,
	.drop_animation = max25608_drop_animation,
	.read_sensor = max25608_read_sensor,
	.read_register = max25608_read_register,
	.write_register = max25608_write_register,
	.raw = max25608_raw,
};

static const struct attribute_group *max25608_attr_groups[] = {
	&max25608_bin_group,
	&max25608_statistics_group,
	NULL
};

#define MAX25608_VARIANT(its_name, is_half_duplex, read_rate) {	\
	.type = &(const struct ledbus_type) {				\
		.name = (its_name),					\
		.ops = &max25608_ops,					\
		.channels = MAX25608_CHANNELS,				\
		.max_level = MAX25608_MAX_LEVEL,			\
		.max_address = MAX25608_MAX_ADDRESS,			\
		.bypass = true,						\
		.leds_before_start = true,				\
		.bus_priv_size = sizeof(struct max25608_bus),		\
		.chip_priv_size = sizeof(struct max25608),		\
		.bus_settings = max25608_bus_settings,			\
		.chip_settings = max25608_chip_settings,		\
		.chip_hw_effects = max25608_hw_effects,			\
		.sensors = max25608_sensors,				\
		.registers = max25608_registers,			\
		.chip_groups = max25608_attr_groups,			\
	},								\
	.even_parity = true,						\
	.two_stop_bits = true,						\
	.min_rate = MAX25608_MIN_RATE,					\
	.max_rate = MAX25608_MAX_RATE,					\
	.default_rate = MAX25608_DEFAULT_RATE,				\
	.data = &(const struct max25608_variant) {			\
		.half_duplex = (is_half_duplex),			\
		.max_read_rate = (read_rate),				\
	},								\
}

static const struct ledbus_uart_variant max25608_plain =
	MAX25608_VARIANT("max25608", false, MAX25608_MAX_RATE);
static const struct ledbus_uart_variant max25608_b =
	MAX25608_VARIANT("max25608b", true, MAX25608B_READ_RATE);
static const struct ledbus_uart_variant max25608_c =
	MAX25608_VARIANT("max25608c", false, MAX25608_MAX_RATE);

static const struct of_device_id max25608_ids[] = {
	{ .compatible = "maxim,max25608", .data = &max25608_plain },
	{ .compatible = "maxim,max25608b", .data = &max25608_b },
	{ .compatible = "maxim,max25608c", .data = &max25608_c },
	{}
};
MODULE_DEVICE_TABLE(of, max25608_ids);

static struct ledbus_uart_driver max25608_driver = {
	.name = "leds-max25608",
	.ids = max25608_ids,
};
module_ledbus_uart_driver(max25608_driver);

MODULE_ALIAS("platform:leds-max25608");
MODULE_DESCRIPTION("Analog Devices MAX25608 LED matrix managers");
MODULE_LICENSE("GPL");
