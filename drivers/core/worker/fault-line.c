// SPDX-License-Identifier: GPL-2.0
/*
 * Fault and interrupt lines. An edge has the line's chip polled at once, or all
 * the chips that share it.
 */
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "core/bus.h"
#include "core/worker/fault-line.h"
#include "core/worker/gpio.h"

/*
 * Clearing the flag of a lasting fault makes a new edge. So that polls cannot fill
 * the wire, those that one line causes are this far apart for each of its chips.
 */
#define LEDBUS_LINE_PAUSE_MS	10

/**
 * struct ledbus_fault_line - a line
 * @bp: its bus
 * @gpio: its GPIO, unless it was given as an interrupt
 * @irq: its interrupt
 * @fired: bit 0 is set by an edge
 * @quiet_until: the earliest time for the poll after the next
 */
struct ledbus_fault_line {
	struct ledbus_bus_priv *bp;
	struct gpio_desc *gpio;
	int irq;
	unsigned long fired;
	ktime_t quiet_until;
};

static irqreturn_t ledbus_line_interrupt(int irq, void *data)
{
	struct ledbus_fault_line *line = data;

	if (!test_and_set_bit(0, &line->fired))
		ledbus_alert(line->bp, LEDBUS_ALERT_FAULT_LINE);
	return IRQ_HANDLED;
}

/* Returns when to poll, or KTIME_MAX if the line has not moved. */
static ktime_t ledbus_line_due(struct ledbus_fault_line *line, unsigned int chips)
{
	ktime_t pause, now;

	if (!line || !test_and_clear_bit(0, &line->fired))
		return KTIME_MAX;

	pause = ms_to_ktime(LEDBUS_LINE_PAUSE_MS * chips);
	now = ktime_get();

	/* If the poll for an earlier edge is still to come, it serves this edge too. */
	if (line->quiet_until - pause <= now)
		line->quiet_until = max(line->quiet_until, now) + pause;
	return line->quiet_until - pause;
}

void ledbus_serve_fault_lines(struct ledbus_bus_priv *bp)
{
	ktime_t shared = ledbus_line_due(bp->fault_line, bp->bus.chip_count);
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		ktime_t due = min(shared, ledbus_line_due(cp->fault_line, 1));

		cp->chip.alerted |= due != KTIME_MAX;
		ledbus_poll_at(&cp->chip, due);
	}
}

static void ledbus_line_free(struct ledbus_fault_line *line)
{
	if (!line)
		return;

	if (line->irq > 0)
		free_irq(line->irq, line);
	if (!IS_ERR_OR_NULL(line->gpio))
		gpiod_put(line->gpio);
	kfree(line);
}

static int ledbus_line_request(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
			       const char *name, struct ledbus_fault_line **result)
{
	struct gpio_desc *gpio = ledbus_get_gpio(&bp->bus, node, "fault", GPIOD_IN);
	unsigned long flags = IRQF_SHARED;
	struct ledbus_fault_line *line;
	int irq, error;

	if (!gpio && !fwnode_property_present(node, "interrupts") &&
	    !fwnode_property_present(node, "interrupts-extended"))
		return 0;

	line = kzalloc(sizeof(*line), GFP_KERNEL);
	if (!line) {
		if (!IS_ERR_OR_NULL(gpio))
			gpiod_put(gpio);
		return -ENOMEM;
	}
	line->bp = bp;
	line->gpio = gpio;
	*result = line;

	if (gpio)
		irq = PTR_ERR_OR_ZERO(gpio) ?: gpiod_to_irq(gpio);
	else
		irq = fwnode_irq_get(node, 0) ?: -EPROBE_DEFER;

	/*
	 * The lines are open-drain and low on a fault. They stay low until the
	 * worker has read the chip, so a level trigger would storm.
	 */
	flags |= IRQF_TRIGGER_FALLING;
	if (irq > 0 && gpio)
		flags |= IRQF_TRIGGER_RISING;

	error = irq < 0 ? irq :
		request_any_context_irq(irq, ledbus_line_interrupt, flags, name, line);
	if (error < 0)
		return dev_err_probe(bp->bus.parent, error,
				     "%pfw: its fault line cannot interrupt; pick another, or leave it out to poll\n",
				     node);
	line->irq = irq;
	return 0;
}

int ledbus_request_fault_lines(struct ledbus_bus_priv *bp)
{
	struct fwnode_handle *bus_node = dev_fwnode(bp->bus.parent);
	struct ledbus_chip_priv *cp;
	int error;

	error = ledbus_line_request(bp, bus_node, dev_name(&bp->bus.dev), &bp->fault_line);

	for_each_chip_priv(cp, bp)
		if (!error && cp->chip.node != bus_node)
			error = ledbus_line_request(bp, cp->chip.node, dev_name(&cp->chip.dev),
						    &cp->fault_line);
	return error;
}

void ledbus_free_fault_lines(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	ledbus_line_free(bp->fault_line);
	for_each_chip_priv(cp, bp)
		ledbus_line_free(cp->fault_line);
}
