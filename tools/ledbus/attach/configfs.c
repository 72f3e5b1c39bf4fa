// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "attach/configfs.h"
#include "attach/port.h"
#include "lib/klog.h"
#include "lib/lamp.h"
#include "lib/sysfs.h"

#define MODULE		"ledbus-attach"
#define FOLDER_DEPTH	4

/* Returns the text of one of a bus's files, to be freed, or NULL. */
char *configfs_read(const char *label, const char *name)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", label);

	return attr_read(dir, name);
}

bool configfs_is_live(const char *label)
{
	char *live __autofree = configfs_read(label, "live");

	return live && *live == '1';
}

int configfs_list(struct strlist *labels)
{
	int error = dir_list(CONFIGFS_ROOT, "*", labels);

	return !error || error == -ENOENT ? 0 : fail_errno(error, "cannot read " CONFIGFS_ROOT);
}

/* Returns the label of a live bus on a port, to be freed, or NULL. */
char *configfs_user_of(const char *port)
{
	struct strlist labels = {};
	char *user = NULL;

	dir_list(CONFIGFS_ROOT, "*", &labels);
	for (size_t i = 0; !user && i < labels.count; i++) {
		char *its __autofree = configfs_read(labels.items[i], "port");

		if (its && !strcmp(its, port) && configfs_is_live(labels.items[i]))
			user = xstrdup(labels.items[i]);
	}
	strlist_free(&labels);
	return user;
}

/* The caller sees from configfs whether this worked. */
static void load_module(void)
{
	static char *const argv[] = { "modprobe", MODULE, NULL };
	pid_t child;

	if (!posix_spawnp(&child, argv[0], NULL, NULL, argv, environ) ||
	    !posix_spawn(&child, "/sbin/modprobe", NULL, NULL, argv, environ))
		waitpid(child, NULL, 0);
	if (access(CONFIGFS_ROOT, F_OK))
		mount("configfs", CONFIGFS_MOUNT, "configfs", MS_NOSUID | MS_NODEV | MS_NOEXEC,
		      NULL);
}

/* Keeps other ledbus processes out of configfs until @lock is closed. */
static int lock_configfs(int *lock)
{
	if (access(CONFIGFS_ROOT, W_OK) && geteuid())
		return fail(STATUS_PERMISSION,
			    "attaching and detaching need root; try again with sudo");
	if (access(CONFIGFS_ROOT, F_OK))
		load_module();

	*lock = open(CONFIGFS_ROOT, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (*lock < 0)
		return fail(STATUS_NOT_FOUND,
			    "cannot load %s; install ledbus-dkms, and see what modprobe says",
			    MODULE);
	return flock(*lock, LOCK_EX) ? fail_errno(errno, "cannot lock " CONFIGFS_ROOT) : 0;
}

static int remove_folder(const char *path, const struct stat *info, int type, struct FTW *place)
{
	return type == FTW_DP ? rmdir(path) : 0;
}

static int remove_bus(const char *label)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", label);

	/* The bus's own folder is removed last, which makes the kernel park the chips. */
	if (nftw(dir, remove_folder, FOLDER_DEPTH, FTW_DEPTH | FTW_PHYS) && errno != ENOENT)
		return fail_errno(errno, "cannot remove %s", dir);
	return 0;
}

static int write_node(const char *dir, const struct node *node)
{
	char *text __autofree = NULL;
	int status;

	if (mkdir(dir, 0755))
		return fail_errno(errno, "cannot make %s", dir);

	for (size_t i = 0; i < node->property_count; i++)
		xappend(&text, "%s%s\n", node->properties[i].name, node->properties[i].value);
	status = attr_set(dir, "properties", "%s", text ?: "\n");

	for (size_t i = 0; !status && i < node->child_count; i++) {
		char *child __autofree = xasprintf("%s/%s", dir, node->children[i].name);

		status = write_node(child, &node->children[i]);
	}
	return status;
}

/* The kernel opens the port for itself, so we need to hold it only until then. */
static int go_live(const char *dir, const struct description *description, const char *port)
{
	int tty __autoclose = -1;
	int error;

	if (description->type->link == LINK_TTY) {
		int status = port_open_tty(port, &tty);

		if (status)
			return status;
		if (ioctl(tty, TIOCSETD, &(int){ LEDBUS_LDISC }))
			return fail_errno(errno, "%s does not take the line discipline", port);
	}

	klog_mark();
	error = attr_write(dir, "live", "1");
	if (!error)
		return 0;

	if (tty >= 0)
		ioctl(tty, TIOCSETD, &(int){ 0 });
	return refusal_explain(description, error);
}

static int check_label(const char *label)
{
	struct lamp lamp __lamp = {};
	int status = lamp_load(&lamp, 0);
	bool taken = configfs_is_live(label);

	for (size_t i = 0; i < lamp.bus_count; i++)
		taken |= !strcmp(lamp.buses[i].label, label);
	if (!status && taken)
		return fail(STATUS_FAILED,
			    "there is a bus called %s; detach it, or give another --label", label);
	return status;
}

int configfs_attach(const struct description *description)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", description->label);
	char *port __autofree = NULL;
	int lock __autoclose = -1;
	const struct chip_type *type = description->type;
	int status;

	status = port_resolve(type->link, description->port, &port);
	if (status)
		return status;
	status = lock_configfs(&lock);
	if (status)
		return status;
	status = check_label(description->label);
	if (status)
		return status;
	/* A bus whose port was unplugged leaves its folder behind. */
	status = remove_bus(description->label);
	if (status)
		return status;

	status = write_node(dir, &description->bus);
	if (!status)
		status = attr_set(dir, "compatible", "%s,%s", type->vendor, type->name);
	if (!status)
		status = attr_set(dir, "link", "%s", link_names[type->link]);
	if (!status)
		status = attr_set(dir, "port", "%s", port);
	if (!status)
		status = go_live(dir, description, port);
	if (status)
		remove_bus(description->label);
	return status;
}

int configfs_detach(const char *label)
{
	int lock __autoclose = -1;
	int status;

	status = lock_configfs(&lock);
	if (status)
		return status;
	return remove_bus(label);
}

/* Removes the folder of a bus whose port was unplugged. @lost tells whether that was so. */
int configfs_detach_if_lost(const char *label, bool *lost)
{
	int lock __autoclose = -1;
	int status = lock_configfs(&lock);

	char *port __autofree = configfs_read(label, "port");

	*lost = !status && port && !configfs_is_live(label);
	return *lost ? remove_bus(label) : status;
}
