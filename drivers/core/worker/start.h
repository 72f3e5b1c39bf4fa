/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_START_H
#define LEDBUS_WORKER_START_H

struct ledbus_chip_priv;

void ledbus_start_step(struct ledbus_chip_priv *cp);

#endif
