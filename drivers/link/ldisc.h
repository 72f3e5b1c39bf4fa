/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Putting a bus on a tty that firmware does not describe.
 */
#ifndef LEDBUS_LDISC_H
#define LEDBUS_LDISC_H

#include <linux/platform_device.h>

int ledbus_ldisc_register(void);
void ledbus_ldisc_unregister(void);
int ledbus_ldisc_add(struct platform_device *pdev, const char *path);
void ledbus_ldisc_del(struct platform_device *pdev);

char *ledbus_uart_driver_for(const char *compatible);

#endif
