/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Serial ports, CAN interfaces and I2C adapters, by the names that users give.
 */
#ifndef TOOL_PORT_H
#define TOOL_PORT_H

#include "attach/description.h"

/* N_DEVELOPMENT, which older headers lack */
#define LEDBUS_LDISC	29

/* These report a failure, and return a status. */
int port_resolve(enum link link, const char *name, char **port);
int port_open_tty(const char *path, int *fd);

enum link port_guess_link(const char *name);
void port_suggest(struct strlist *words);

#endif
