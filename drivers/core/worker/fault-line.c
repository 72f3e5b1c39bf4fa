// SPDX-License-Identifier: GPL-2.0
/*
 * Fault and interrupt lines. An edge brings the next poll forward, of one chip
 * or of all that share the line.
 */
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "core/internal.h"

/*
 * Clearing a lasting fault's flag makes a new edge. After an edge, a line waits
 * this long for each of its chips, so it cannot fill the wire with polls.
 */
#define LEDBUS_PIN_PAUSE_MS	10

/**
 * struct ledbus_pin - a line
 * @bp: its bus
 * @gpio: its GPIO, unless it was given as an interrupt
 * @irq: its interrupt
 * @fired: bit 0 is set by an edge
 * @quiet_until: no poll comes earlier on its account
 */
struct ledbus_pin {
	struct ledbus_bus_priv *bp;
	struct gpio_desc *gpio;
	int irq;
	unsigned long fired;
	ktime_t quiet_until;
};

static irqreturn_t ledbus_pin_interrupt(int irq, void *data)
{
	struct ledbus_pin *pin = data;

	if (!test_and_set_bit(0, &pin->fired))
		ledbus_alert(pin->bp, LEDBUS_ALERT_FAULT_LINE);
	return IRQ_HANDLED;
}

/* Returns when to poll, or KTIME_MAX if the line has not moved. */
static ktime_t ledbus_pin_due(struct ledbus_pin *pin, unsigned int chips)
{
	ktime_t pause, now;

	if (!pin || !test_and_clear_bit(0, &pin->fired))
		return KTIME_MAX;

	pause = ms_to_ktime(LEDBUS_PIN_PAUSE_MS * chips);
	now = ktime_get();

	/* A poll for an earlier edge may still be to come; it serves this one too. */
	if (pin->quiet_until - pause <= now)
		pin->quiet_until = max(pin->quiet_until, now) + pause;
	return pin->quiet_until - pause;
}

void ledbus_pins_serve(struct ledbus_bus_priv *bp)
{
	ktime_t shared = ledbus_pin_due(bp->pin, bp->bus.chip_count);
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		ktime_t due = min(shared, ledbus_pin_due(cp->pin, 1));

		cp->chip.alerted |= due != KTIME_MAX;
		ledbus_poll_by(cp, due);
	}
}

static void ledbus_pin_free(struct ledbus_pin *pin)
{
	if (!pin)
		return;

	if (pin->irq > 0)
		free_irq(pin->irq, pin);
	if (!IS_ERR_OR_NULL(pin->gpio))
		gpiod_put(pin->gpio);
	kfree(pin);
}

/* Software nodes have their lines in a lookup table: the bus's first, then by address. */
static struct gpio_desc *ledbus_pin_gpio(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
					 const char *name)
{
	struct device *dev = bp->bus.parent;
	u32 address;

	if (fwnode_property_present(node, "fault-gpios"))
		return fwnode_gpiod_get_index(node, "fault", 0, GPIOD_IN, name);
	if (!is_software_node(node))
		return NULL;
	if (node == dev_fwnode(dev) || fwnode_property_read_u32(node, "reg", &address))
		return gpiod_get_optional(dev, "fault", GPIOD_IN);
	return gpiod_get_index_optional(dev, "fault", address + 1, GPIOD_IN);
}

static int ledbus_pin_request(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
			      const char *name, struct ledbus_pin **result)
{
	struct gpio_desc *gpio = ledbus_pin_gpio(bp, node, name);
	unsigned long flags = IRQF_SHARED;
	struct ledbus_pin *pin;
	int irq, error;

	if (!gpio && !fwnode_property_present(node, "interrupts") &&
	    !fwnode_property_present(node, "interrupts-extended"))
		return 0;

	pin = kzalloc(sizeof(*pin), GFP_KERNEL);
	if (!pin) {
		if (!IS_ERR_OR_NULL(gpio))
			gpiod_put(gpio);
		return -ENOMEM;
	}
	pin->bp = bp;
	pin->gpio = gpio;
	*result = pin;

	if (gpio)
		irq = PTR_ERR_OR_ZERO(gpio) ?: gpiod_to_irq(gpio);
	else
		irq = fwnode_irq_get(node, 0) ?: -EPROBE_DEFER;

	/*
	 * The lines are open-drain and low on a fault. They stay low until the
	 * worker has been to the chip, so a level trigger would storm.
	 */
	flags |= IRQF_TRIGGER_FALLING;
	if (irq > 0 && gpio)
		flags |= IRQF_TRIGGER_RISING;

	error = irq < 0 ? irq :
		request_any_context_irq(irq, ledbus_pin_interrupt, flags, name, pin);
	if (error < 0)
		return dev_err_probe(bp->bus.parent, error,
				     "%pfw: its fault line cannot interrupt; pick another, or leave it out to poll\n",
				     node);
	pin->irq = irq;
	return 0;
}

int ledbus_pins_request(struct ledbus_bus_priv *bp)
{
	struct fwnode_handle *bus_node = dev_fwnode(bp->bus.parent);
	struct ledbus_chip_priv *cp;
	int error;

	error = ledbus_pin_request(bp, bus_node, dev_name(&bp->bus.dev), &bp->pin);

	for_each_chip_priv(cp, bp)
		if (!error && cp->chip.node != bus_node)
			error = ledbus_pin_request(bp, cp->chip.node, dev_name(&cp->chip.dev),
						   &cp->pin);
	return error;
}

void ledbus_pins_free(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	ledbus_pin_free(bp->pin);
	for_each_chip_priv(cp, bp)
		ledbus_pin_free(cp->pin);
}
