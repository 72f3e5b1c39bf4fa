/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_FAULT_LINE_H
#define LEDBUS_WORKER_FAULT_LINE_H

struct ledbus_bus_priv;

int ledbus_request_fault_lines(struct ledbus_bus_priv *bp);
void ledbus_free_fault_lines(struct ledbus_bus_priv *bp);
void ledbus_serve_fault_lines(struct ledbus_bus_priv *bp);

#endif
