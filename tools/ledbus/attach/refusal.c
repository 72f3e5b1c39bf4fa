// SPDX-License-Identifier: GPL-2.0
/*
 * Why the kernel refused a description. Drivers say so in the kernel's log, and
 * name the node, which leads back to a line of the user's file.
 */
#include <errno.h>
#include <string.h>
#include <syslog.h>

#include "attach/configfs.h"
#include "lib/klog.h"

/* An I2C chip is a device of its own, whose name ends in its address. */
static const struct node *top_node(const struct description *description, const char *device)
{
	char *name __autofree = NULL;
	const struct node *bus = &description->bus;

	if (description->type->link != LINK_I2C || !strchr(device, '-'))
		return bus;

	name = xasprintf("chip@%lx", strtoul(strrchr(device, '-') + 1, NULL, 16));
	for (size_t i = 0; i < bus->child_count; i++)
		if (!strcmp(bus->children[i].name, name))
			return &bus->children[i];
	return bus;
}

/* Follows a path such as "node7/node0/node3: ", and moves @message past it. */
static const struct node *follow_path(const struct node *node, char **message)
{
	char *next = *message;

	if (strncmp(next, "node", strlen("node")))
		return node;

	strtoul(next + strlen("node"), &next, 10);
	while (!strncmp(next, "/node", strlen("/node"))) {
		unsigned long index = strtoul(next + strlen("/node"), &next, 10);

		if (index < node->child_count)
			node = &node->children[index];
	}
	*message = next + strspn(next, ": ");
	return node;
}

/* Reports why writing to live, just after klog_mark(), gave @error. Returns a status. */
int refusal_explain(const struct description *description, int error)
{
	char *first __autofree = NULL;
	char *device = klog_next(LOG_ERR), *message, *path;
	const struct property *property;
	const struct node *node;

	if (error == -EBUSY)
		return fail(STATUS_FAILED, "%s or an address on it is in use; see 'ledbus attach'",
			    description->port);
	if (!device && error == -ENXIO)
		return fail(STATUS_FAILED,
			    "no driver took the %s; see that its module is installed and that its GPIO lines exist, and see dmesg",
			    description->type->name);
	if (!device)
		return fail_errno(error, "cannot attach %s", description->label);

	path = strstr(device, ": ");
	*path = '\0';
	path += strlen(": ");
	message = path;
	node = follow_path(top_node(description, device), &message);
	if (message == path && error != -EINVAL)
		return fail(STATUS_FAILED, "%s: %s", description->port, message);

	first = xasprintf("%.*s", (int)strcspn(message, " "), message);
	property = node_find(node, first) ?: node_find(&description->bus, first);
	return description_fail(description, property ? property->line : node->line, "%s", message);
}
