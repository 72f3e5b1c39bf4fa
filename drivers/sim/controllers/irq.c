// SPDX-License-Identifier: GPL-2.0
/* A device's level-triggered interrupt, which reaches the driver one latency late. */
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/irqdomain.h>

#include "compat/sim.h"
#include "sim/controllers/irq.h"

/* User Mode Linux uses the lowest numbers without reserving them. */
#define SIM_IRQ_FIRST		32

/* The least time between two runs of a handler that leaves the line asserted */
#define SIM_IRQ_REPEAT_NS	NSEC_PER_USEC

static void sim_irq_mask(struct irq_data *data)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	WRITE_ONCE(irq->masked, true);
}

/* This runs under a raw spinlock, so it leaves the wire's lock to a timer. */
static void sim_irq_unmask(struct irq_data *data)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	WRITE_ONCE(irq->masked, false);
	if (READ_ONCE(irq->asserted))
		hrtimer_start(&irq->unmasked, ktime_get(), HRTIMER_MODE_ABS);
}

static int sim_irq_set_type(struct irq_data *data, unsigned int type)
{
	return type & IRQ_TYPE_LEVEL_MASK ? 0 : -EINVAL;
}

static const struct irq_chip sim_irq_chip = {
	.name = SIM_DRIVER_NAME,
	.irq_mask = sim_irq_mask,
	.irq_unmask = sim_irq_unmask,
	.irq_set_type = sim_irq_set_type,
	.flags = IRQCHIP_SKIP_SET_WAKE,
};

/**
 * sim_irq_set() - drive the line
 * @irq: the interrupt, whose wire is locked
 * @asserted: the level
 */
void sim_irq_set(struct sim_irq *irq, bool asserted)
{
	if (!irq->wire)
		return;

	if (asserted && !irq->asserted)
		irq->due = irq->wire->now + sim_wire_latency(irq->wire);
	WRITE_ONCE(irq->asserted, asserted);
}

/**
 * sim_irq_deadline() - give the result of a controller's deadline()
 * @irq: the interrupt, whose wire is locked
 * @forecast: the soonest that the device could assert it, or SIM_NEVER
 *
 * Return: the soonest that the handler could have to run, or SIM_NEVER.
 */
u64 sim_irq_deadline(const struct sim_irq *irq, u64 forecast)
{
	if (irq->asserted)
		return READ_ONCE(irq->masked) ? SIM_NEVER : irq->due;
	if (!irq->wire || forecast == SIM_NEVER)
		return SIM_NEVER;

	return forecast + sim_wire_latency(irq->wire);
}

/**
 * sim_irq_deliver() - do the work of a controller's interrupt()
 * @irq: the interrupt
 * @wire: its wire, which is not locked
 *
 * Brings the wire up to the present, and runs the driver's handler if that is due.
 */
void sim_irq_deliver(struct sim_irq *irq, struct sim_wire *wire)
{
	bool due;

	sim_wire_lock(wire);
	due = irq->asserted && !READ_ONCE(irq->masked) && irq->due <= wire->now;
	if (due)
		irq->due = wire->now + max_t(u64, sim_wire_latency(wire), SIM_IRQ_REPEAT_NS);
	sim_wire_unlock(wire);

	if (due)
		generic_handle_irq_safe(irq->number);
}

static enum hrtimer_restart sim_irq_after_unmask(struct hrtimer *timer)
{
	struct sim_irq *irq = container_of(timer, struct sim_irq, unmasked);

	sim_irq_deliver(irq, irq->wire);

	return HRTIMER_NORESTART;
}

/**
 * sim_irq_add() - get an interrupt number for a device that is being plugged in
 * @irq: the interrupt. Until this call it is zero, and sim_irq_set() does nothing.
 * @wire: the device's wire
 *
 * Return: 0 or a negative error.
 */
int sim_irq_add(struct sim_irq *irq, struct sim_wire *wire)
{
	/* With no owner, a driver that holds the interrupt does not pin this module. */
	int number = __irq_alloc_descs(-1, SIM_IRQ_FIRST, 1, NUMA_NO_NODE, NULL, NULL);

	if (number < 0)
		return dev_err_probe(wire->dev, number, "no interrupt number is free\n");

	sim_hrtimer_setup(&irq->unmasked, sim_irq_after_unmask);
	irq->number = number;
	irq->masked = true;

	sim_wire_lock(wire);
	irq->wire = wire;
	sim_wire_unlock(wire);

	irq_set_chip_data(number, irq);
	irq_set_chip_and_handler(number, &sim_irq_chip, handle_level_irq);
	irq_modify_status(number, IRQ_NOREQUEST | IRQ_NOAUTOEN, IRQ_NOPROBE | IRQ_LEVEL);

	return 0;
}

/**
 * sim_irq_add_domain() - let children of the wire's node name the interrupt as <0>
 * @irq: the interrupt, after sim_irq_add()
 *
 * Return: 0 or a negative error.
 */
int sim_irq_add_domain(struct sim_irq *irq)
{
	struct fwnode_handle *node = dev_fwnode(irq->wire->dev);

	if (!node)
		return 0;

	irq->domain = irq_domain_create_legacy(node, 1, irq->number, 0, &irq_domain_simple_ops,
					       NULL);
	if (!irq->domain)
		return -ENOMEM;

	/* This tells it from the domain of the wire's GPIO lines, which has the same node. */
	irq_domain_update_bus_token(irq->domain, DOMAIN_BUS_WIRED);

	return 0;
}

/**
 * sim_irq_remove() - undo sim_irq_add(), after the driver has freed the interrupt
 * @irq: the interrupt
 */
void sim_irq_remove(struct sim_irq *irq)
{
	struct sim_wire *wire = irq->wire;

	hrtimer_cancel(&irq->unmasked);

	sim_wire_lock(wire);
	irq->asserted = false;
	irq->wire = NULL;
	sim_wire_unlock(wire);
	sim_wire_synchronize(wire);

	irq_set_chip_and_handler(irq->number, NULL, NULL);
	if (irq->domain) {
		irq_dispose_mapping(irq->number);
		irq_domain_remove(irq->domain);
		irq->domain = NULL;
	} else {
		irq_free_desc(irq->number);
	}
}
