// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <net/if_arp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "attach/port.h"
#include "lib/sysfs.h"

#define NET_CLASS	"/sys/class/net"
#define I2C_DEVICES	"/sys/bus/i2c/devices"

static bool is_can_interface(const char *name)
{
	char *dir __autofree = xasprintf(NET_CLASS "/%s", name);
	unsigned int type;

	return !strchr(name, '/') && !attr_read_uint(dir, "type", &type) && type == ARPHRD_CAN;
}

/* Matches by device, number or adapter name. Only the name survives replugging. */
static size_t find_i2c_adapters(const char *name, char **port)
{
	char *numbered __autofree = xasprintf("i2c-%s", name);
	struct strlist adapters = {};
	size_t found = 0;

	dir_list(I2C_DEVICES, "i2c-[0-9]*", &adapters);
	for (size_t i = 0; i < adapters.count; i++) {
		const char *adapter = adapters.items[i];

		char *dir __autofree = xasprintf(I2C_DEVICES "/%s", adapter);
		char *title __autofree = attr_read(dir, "name");

		if (strcmp(adapter, basename(name)) && strcmp(adapter, numbered) &&
		    strcmp(title ?: "", name))
			continue;
		if (!found++ && port)
			*port = xstrdup(adapter);
	}
	strlist_free(&adapters);
	return found;
}

/* Gives the name that the kernel takes, to be freed. */
int port_resolve(enum link link, const char *name, char **port)
{
	size_t adapters;

	switch (link) {
	case LINK_TTY:
		*port = xasprintf("%s%s", strchr(name, '/') ? "" : "/dev/", name);
		if (!access(*port, F_OK))
			return 0;
		return fail(errno_status(errno),
			    "there is no serial port %s; see /dev/serial/by-id", *port);
	case LINK_CAN:
		*port = xstrdup(name);
		if (is_can_interface(name))
			return 0;
		return fail(STATUS_NOT_FOUND, "there is no CAN interface %s; see 'ip link'", name);
	default:
		adapters = find_i2c_adapters(name, port);
		if (adapters == 1)
			return 0;
		if (adapters)
			return fail(STATUS_USAGE, "%zu I2C adapters are called '%s'; give i2c-N",
				    adapters, name);
		return fail(STATUS_NOT_FOUND, "there is no I2C adapter %s; see " I2C_DEVICES, name);
	}
}

enum link port_guess_link(const char *name)
{
	if (strstr(name, "i2c-") || find_i2c_adapters(name, NULL))
		return LINK_I2C;
	if (is_can_interface(name) || (!strchr(name, '/') && strstr(name, "can")))
		return LINK_CAN;
	return LINK_TTY;
}

int port_open_tty(const char *path, int *fd)
{
	struct serial_struct serial;
	int ldisc;

	*fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (*fd < 0)
		return fail_errno(errno, "cannot open %s", path);
	if (ioctl(*fd, TIOCGETD, &ldisc))
		return fail(STATUS_USAGE, "%s is not a serial port", path);
	if (ldisc)
		return fail(STATUS_FAILED, "%s is in use%s", path,
			    ldisc == LEDBUS_LDISC ? "; see 'ledbus attach', and detach its bus" :
			    " by another line discipline");

	/* Cut an FTDI adapter's latency from 16 ms to 1 ms. Other ports may ignore this. */
	if (!ioctl(*fd, TIOCGSERIAL, &serial)) {
		serial.flags |= ASYNC_LOW_LATENCY;
		ioctl(*fd, TIOCSSERIAL, &serial);
	}
	return 0;
}

void port_suggest(struct strlist *words)
{
	struct strlist interfaces = {};

	dir_list("/dev", "tty[A-RT-Z]*", words);
	dir_list(I2C_DEVICES, "i2c-[0-9]*", words);
	dir_list(NET_CLASS, "*", &interfaces);
	for (size_t i = 0; i < interfaces.count; i++)
		if (is_can_interface(interfaces.items[i]))
			strlist_add(words, interfaces.items[i]);
	strlist_free(&interfaces);
}
