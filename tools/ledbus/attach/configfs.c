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
#include <syslog.h>
#include <unistd.h>

#include "attach/configfs.h"
#include "attach/port.h"
#include "lib/group.h"
#include "lib/klog.h"
#include "lib/sysfs.h"

#define MODULE		"ledbus-attach"
#define GROUP		"ledbus,group"
#define FOLDER_DEPTH	4

/* Returns the text of one of a bus's files, to be freed, or NULL. */
char *configfs_read(const char *label, const char *name)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", label);

	return attr_read(dir, name);
}

static bool configfs_exists(const char *label)
{
	char *live __autofree = configfs_read(label, "live");

	return live;
}

bool configfs_is_live(const char *label)
{
	char *live __autofree = configfs_read(label, "live");

	return live && *live == '1';
}

static int list_folders(struct strlist *folders, bool groups)
{
	struct strlist all __cleanup(strlist_free) = {};
	int error = dir_list(CONFIGFS_ROOT, "*", &all);

	for (size_t i = 0; i < all.count; i++) {
		char *compatible __autofree = configfs_read(all.items[i], "compatible");

		if (groups == (compatible && !strcmp(compatible, GROUP)))
			strlist_add(folders, all.items[i]);
	}
	return error;
}

/* Lists the buses. */
int configfs_list(struct strlist *labels)
{
	int error = list_folders(labels, false);

	return !error || error == -ENOENT ? 0 : fail_errno(error, "cannot read " CONFIGFS_ROOT);
}

void configfs_list_groups(struct strlist *folders)
{
	list_folders(folders, true);
}

/* Returns the label of the description that a group belongs to, or "", to be freed. */
char *configfs_owner_of(const char *group)
{
	return configfs_read(group, "port") ?: xstrdup("");
}

static bool belongs_to(const char *group, const char *label)
{
	char *compatible __autofree = configfs_read(group, "compatible");
	char *owner __autofree = configfs_owner_of(group);

	return compatible && !strcmp(compatible, GROUP) && !strcmp(owner, label);
}

bool configfs_has_groups(const char *label)
{
	struct strlist folders __cleanup(strlist_free) = {};

	configfs_list_groups(&folders);
	for (size_t i = 0; i < folders.count; i++)
		if (belongs_to(folders.items[i], label))
			return true;
	return false;
}

/* Returns the label of a live bus on a port, to be freed, or NULL. */
char *configfs_user_of(const char *port)
{
	struct strlist labels = {};
	char *user = NULL;

	list_folders(&labels, false);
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

static int remove_tree(const char *folder)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", folder);

	/* The bus's own folder is removed last, which makes the kernel park the chips. */
	if (nftw(dir, remove_folder, FOLDER_DEPTH, FTW_DEPTH | FTW_PHYS) && errno != ENOENT)
		return fail_errno(errno, "cannot remove %s", dir);
	return 0;
}

/* The bus goes before its groups, so that its chips are parked with what they show. */
static int remove_bus(const char *label)
{
	struct strlist folders __cleanup(strlist_free) = {};
	int status = remove_tree(label);

	configfs_list_groups(&folders);
	for (size_t i = 0; i < folders.count && !status; i++)
		if (belongs_to(folders.items[i], label))
			status = remove_tree(folders.items[i]);
	return status;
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

static int check_label(const struct lamp *lamp, const struct description *description)
{
	const char *label = description->label;
	bool taken = configfs_is_live(label);

	if (group_find(lamp, label) && description->type)
		return fail(STATUS_FAILED,
			    "there is a group called %s; remove it, or give another --label",
			    label);
	/* A bus whose port was unplugged leaves its folder and its groups behind. */
	if (configfs_has_groups(label) && !configfs_exists(label))
		return fail(STATUS_FAILED,
			    "the groups of %s are attached; detach them, or give another --label",
			    label);

	for (size_t i = 0; i < lamp->bus_count; i++)
		taken |= !strcmp(lamp->buses[i].label, label);
	if (taken)
		return fail(STATUS_FAILED,
			    "there is a bus called %s; detach it, or give another --label", label);
	return 0;
}

static int check_group_name(const struct lamp *lamp, const struct description *description,
			    const char *name)
{
	char *path __autofree = xasprintf(LED_CLASS "/%s", name);

	/* It is left over from this description, and will be replaced. */
	if (description->label && belongs_to(name, description->label))
		return 0;
	if (group_find(lamp, name))
		return fail(STATUS_FAILED,
			    "there is a group called %s; remove it, or choose another name", name);
	if (!description->label && configfs_has_groups(name))
		return fail(STATUS_FAILED, "%s is the label of a description; choose another name",
			    name);
	if (lamp_has_chip(lamp, name) || configfs_exists(name) || !access(path, F_OK))
		return fail(STATUS_FAILED,
			    "%s is the name of a bus, chip or LED; give the group another", name);
	return 0;
}

static int check_names(const struct description *description)
{
	struct lamp lamp __lamp = {};
	int status = lamp_load(&lamp, 0);

	if (!status && description->label)
		status = check_label(&lamp, description);
	for (size_t i = 0; i < description->groups.child_count && !status; i++)
		status = check_group_name(&lamp, description, description->groups.children[i].name);
	return status;
}

static int attach_group(const struct node *group, const char *owner)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", group->name);
	int status, error;

	status = write_node(dir, group);
	if (!status)
		status = attr_set(dir, "compatible", GROUP);
	if (!status && owner)
		status = attr_set(dir, "port", "%s", owner);
	if (!status) {
		klog_mark();
		error = attr_write(dir, "live", "1");
		if (error)
			status = fail(STATUS_FAILED, "the kernel refused the group %s: %s",
				      group->name, klog_next(LOG_ERR) ?: strerror(-error));
	}
	if (status)
		remove_tree(group->name);
	return status;
}

static int attach_bus(const struct description *description, const char *port)
{
	char *dir __autofree = xasprintf(CONFIGFS_ROOT "/%s", description->label);
	const struct chip_type *type = description->type;
	int status;

	status = write_node(dir, &description->bus);
	if (!status)
		status = attr_set(dir, "compatible", "%s,%s", type->vendor, type->name);
	if (!status)
		status = attr_set(dir, "link", "%s", link_names[type->link]);
	if (!status)
		status = attr_set(dir, "port", "%s", port);
	if (!status)
		status = go_live(dir, description, port);
	return status;
}

/* Makes the description's bus and all its groups, or nothing. */
int configfs_attach(const struct description *description)
{
	char *port __autofree = NULL;
	int lock __autoclose = -1;
	const char *label = description->label;
	int status = 0;

	if (description->type)
		status = port_resolve(description->type->link, description->port, &port);
	if (!status)
		status = lock_configfs(&lock);
	if (!status)
		status = check_names(description);
	/* A bus whose port was unplugged leaves its folder behind. */
	if (!status && label)
		status = remove_bus(label);
	if (status)
		return status;

	/* The groups come first, so that no chip is touched if one is refused. */
	for (size_t i = 0; i < description->groups.child_count && !status; i++)
		status = attach_group(&description->groups.children[i], label);
	if (!status && description->type)
		status = attach_bus(description, port);
	if (status && label)
		remove_bus(label);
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

int configfs_remove_group(const char *name)
{
	int lock __autoclose = -1;
	int status;

	status = lock_configfs(&lock);
	if (status)
		return status;
	return remove_tree(name);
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
