// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's supply, its PDN pin and its resets.
 */
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "chips/aw9120/aw9120.h"

/* Datasheet, 9.1.1 */
#define AW9120_SUPPLY_TO_PDN_US	100
#define AW9120_PDN_TO_I2C_US	5000

/* Assumption "reset-pulse": the datasheet gives no time for either, so these are generous. */
#define AW9120_PDN_LOW_US	5000
#define AW9120_SOFT_RESET_US	5000

/* Raises PDN, and waits until the chip may be addressed. */
void aw9120_power_up(struct aw9120_link *link)
{
	s64 left_us = ktime_us_delta(link->may_rise_at, ktime_get());

	if (left_us >= 0)
		usleep_range(left_us + 1, left_us + 100);
	gpiod_set_value_cansleep(link->pdn, 1);
	usleep_range(AW9120_PDN_TO_I2C_US, AW9120_PDN_TO_I2C_US + 500);
	link->shut_down = false;
}

void aw9120_power_down(struct ledbus *bus)
{
	struct aw9120_link *link = bus->link;
	struct aw9120 *aw = bus->chips[0]->priv;

	if (!link->pdn)
		return;

	gpiod_set_value_cansleep(link->pdn, 0);
	link->may_rise_at = ktime_add_us(ktime_get(), AW9120_PDN_LOW_US);
	link->shut_down = true;
	aw->set_up = false;
}

/* A chip whose supply came while PDN was high "may work incorrectly", so the pin is preferred. */
int aw9120_reset(struct aw9120_link *link)
{
	int error;

	if (link->pdn) {
		aw9120_power_down(link->bus);
		aw9120_power_up(link);
		return 0;
	}

	error = aw9120_write(link, AW9120_IDRST, AW9120_RESET);
	usleep_range(AW9120_SOFT_RESET_US, AW9120_SOFT_RESET_US + 500);
	return error;
}

static void aw9120_supply_off(void *supply)
{
	regulator_disable(supply);
}

int aw9120_power_init(struct aw9120_link *link)
{
	struct device *dev = &link->client->dev;
	struct regulator *supply = NULL;
	bool powered;
	int error;

	/* Without the property, this would give any regulator that happens to be called vbat. */
	if (device_property_present(dev, "vbat-supply"))
		supply = devm_regulator_get(dev, "vbat");
	if (IS_ERR(supply))
		return dev_err_probe(dev, PTR_ERR(supply), "cannot get vbat-supply\n");

	/* A chip that has power may be lit, and must not see PDN fall. */
	powered = !supply || regulator_is_enabled(supply);
	link->pdn = devm_gpiod_get_optional(dev, "enable", powered ? GPIOD_ASIS : GPIOD_OUT_LOW);
	if (IS_ERR(link->pdn))
		return dev_err_probe(dev, PTR_ERR(link->pdn), "cannot get enable-gpios\n");

	if (supply) {
		error = regulator_enable(supply);
		if (error)
			return dev_err_probe(dev, error, "cannot turn vbat-supply on\n");

		error = devm_add_action_or_reset(dev, aw9120_supply_off, supply);
		if (error)
			return error;
	}

	/* The supply may have only just come on, so the first start waits for the chip. */
	link->shut_down = true;
	if (!link->pdn)
		return 0;

	fsleep(AW9120_SUPPLY_TO_PDN_US);
	return gpiod_direction_output(link->pdn, 1);
}
