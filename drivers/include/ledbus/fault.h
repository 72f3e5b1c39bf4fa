/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a driver reports what is wrong with a chip and its LEDs.
 */
#ifndef LEDBUS_FAULT_H
#define LEDBUS_FAULT_H

#include <linux/bits.h>
#include <linux/types.h>

struct ledbus_chip;

enum ledbus_led_fault {
	LEDBUS_OPEN,
	LEDBUS_SHORT,
	LEDBUS_SHORT_TO_GROUND,
	LEDBUS_LED_FAULTS
};

#define LEDBUS_FAULT_THERMAL_WARNING	BIT(0)
#define LEDBUS_FAULT_THERMAL_SHUTDOWN	BIT(1)
#define LEDBUS_FAULT_UNDERVOLTAGE	BIT(2)
#define LEDBUS_FAULT_OVERVOLTAGE	BIT(3)
#define LEDBUS_FAULT_RESET		BIT(4)
#define LEDBUS_FAULT_WATCHDOG		BIT(5)
#define LEDBUS_FAULT_CHARGE_PUMP	BIT(6)
#define LEDBUS_FAULT_CLOCK		BIT(7)
#define LEDBUS_FAULT_MEMORY		BIT(8)
#define LEDBUS_FAULT_COMMUNICATION	BIT(9)
#define LEDBUS_FAULT_REFERENCE		BIT(10)
#define LEDBUS_FAULT_DERATING		BIT(11)
#define LEDBUS_FAULT_REGULATOR		BIT(12)
#define LEDBUS_FAULT_THERMISTOR		BIT(13)

/**
 * struct ledbus_coverage - when a chip can tell whether an LED is sound
 * @channels: those that it tests at all; none at first
 * @min_level: the lowest level at which all its tests work
 * @max_level: the highest
 * @settle_us: the longest that a lasting fault takes to raise its flag, after
 *	the flag was cleared or the level came into range
 */
struct ledbus_coverage {
	u32 channels;
	u16 min_level;
	u16 max_level;
	u32 settle_us;
};

void ledbus_report_leds(struct ledbus_chip *chip, const u32 flagged[LEDBUS_LED_FAULTS]);
void ledbus_report_faults(struct ledbus_chip *chip, u32 faults);
void ledbus_report_event(struct ledbus_chip *chip, u32 faults);

#endif
