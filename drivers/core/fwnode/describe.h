/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading a description. Each function returns 0, or an error that it has logged.
 */
#ifndef LEDBUS_FWNODE_DESCRIBE_H
#define LEDBUS_FWNODE_DESCRIBE_H

#include "core/bus.h"

struct ledbus_group;

int ledbus_read_shares(struct device *dev, const struct fwnode_handle *node, const char *property,
		       u32 *shares, unsigned int channels);
int ledbus_read_names(struct device *dev, const struct fwnode_handle *node, const char *property,
		      const char **words, unsigned int most);
struct fwnode_handle *ledbus_node_with(const struct ledbus_chip *chip, const char *property);
int ledbus_check_led_name(struct device *dev, const struct fwnode_handle *node, const char *name,
			  size_t len);
int ledbus_validate_group(struct device *dev);
int ledbus_describe_group(struct device *dev, struct ledbus_group *group);
int ledbus_validate_description(struct ledbus *bus, bool single);
int ledbus_describe_bus(struct ledbus_bus_priv *bp, const unsigned int *only_address);
int ledbus_describe_leds(struct ledbus_chip_priv *cp);
int ledbus_describe_settings(struct ledbus *bus);
int ledbus_describe_thermistors(struct ledbus_bus_priv *bp);
int ledbus_describe_derating(struct ledbus_bus_priv *bp);

#endif
