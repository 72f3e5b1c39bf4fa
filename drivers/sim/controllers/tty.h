/* SPDX-License-Identifier: GPL-2.0 */
/* The name of the tty that one of the kernel's drivers has made for a device. */
#ifndef LEDBUS_SIM_CONTROLLERS_TTY_H
#define LEDBUS_SIM_CONTROLLERS_TTY_H

#include <linux/device.h>

int sim_print_tty_name(struct device *dev, char *buf, size_t size);

#endif /* LEDBUS_SIM_CONTROLLERS_TTY_H */
