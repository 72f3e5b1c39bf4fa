/* SPDX-License-Identifier: GPL-2.0 */
/* A device's level-triggered interrupt, which reaches the driver one latency late. */
#ifndef LEDBUS_SIM_CONTROLLERS_IRQ_H
#define LEDBUS_SIM_CONTROLLERS_IRQ_H

#include "sim/bench.h"

/**
 * struct sim_irq - an interrupt line
 * @wire: the wire whose lock protects @asserted and @due, and whose latency applies
 * @number: the kernel's number for it
 * @domain: resolves a devicetree's reference to it, or NULL
 * @masked: the kernel does not want it now
 * @asserted: the device drives it
 * @due: when the handler runs, if it stays asserted
 * @unmasked: delivers an interrupt that was asserted while it was masked
 */
struct sim_irq {
	struct sim_wire *wire;
	int number;
	struct irq_domain *domain;
	bool masked;
	bool asserted;
	u64 due;
	struct hrtimer unmasked;
};

int sim_irq_add(struct sim_irq *irq, struct sim_wire *wire);
int sim_irq_add_domain(struct sim_irq *irq);
void sim_irq_remove(struct sim_irq *irq);
void sim_irq_set(struct sim_irq *irq, bool asserted);
u64 sim_irq_deadline(const struct sim_irq *irq, u64 forecast);
void sim_irq_deliver(struct sim_irq *irq, struct sim_wire *wire);

#endif /* LEDBUS_SIM_CONTROLLERS_IRQ_H */
