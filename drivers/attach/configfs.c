// SPDX-License-Identifier: GPL-2.0
/*
 * The folders and files under /sys/kernel/config/ledbus/.
 */
#include <linux/ctype.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/tty.h>

#include "attach/attach.h"
#include "link/ldisc.h"

/* Below a bus: chips, their LEDs, and the colors of those */
#define ATTACH_MAX_DEPTH	3

#define to_attach_bus(item)	container_of(to_attach_folder(item), struct attach_bus, folder)

static struct configfs_subsystem attach_subsystem;

static bool attach_folder_is_live(struct config_item *item)
{
	while (to_attach_folder(item)->depth)
		item = item->ci_parent;
	return attach_is_live(to_attach_bus(item));
}

static ssize_t attach_show(char * const *text, char *page)
{
	ssize_t len;

	mutex_lock(&attach_subsystem.su_mutex);
	len = *text ? scnprintf(page, PAGE_SIZE, "%s\n", *text) : 0;
	mutex_unlock(&attach_subsystem.su_mutex);
	return len;
}

/* Returns what was written without the white space at its end, to be freed. */
static char *attach_copy(const char *page, size_t count)
{
	while (count && isspace(page[count - 1]))
		count--;
	return kstrndup(page, count, GFP_KERNEL);
}

static ssize_t attach_store(struct config_item *item, char **text, const char *page, size_t count)
{
	char *copy = attach_copy(page, count);
	bool live;

	if (!copy)
		return -ENOMEM;

	mutex_lock(&attach_subsystem.su_mutex);
	live = attach_folder_is_live(item);
	if (!live)
		swap(*text, copy);
	mutex_unlock(&attach_subsystem.su_mutex);

	kfree(copy);
	return live ? -EBUSY : (ssize_t)count;
}

static ssize_t attach_compatible_show(struct config_item *item, char *page)
{
	return attach_show(&to_attach_bus(item)->compatible, page);
}

static ssize_t attach_compatible_store(struct config_item *item, const char *page, size_t count)
{
	return attach_store(item, &to_attach_bus(item)->compatible, page, count);
}
CONFIGFS_ATTR(attach_, compatible);

static ssize_t attach_link_show(struct config_item *item, char *page)
{
	return attach_show(&to_attach_bus(item)->link, page);
}

static ssize_t attach_link_store(struct config_item *item, const char *page, size_t count)
{
	return attach_store(item, &to_attach_bus(item)->link, page, count);
}
CONFIGFS_ATTR(attach_, link);

static ssize_t attach_port_show(struct config_item *item, char *page)
{
	return attach_show(&to_attach_bus(item)->port, page);
}

static ssize_t attach_port_store(struct config_item *item, const char *page, size_t count)
{
	return attach_store(item, &to_attach_bus(item)->port, page, count);
}
CONFIGFS_ATTR(attach_, port);

static ssize_t attach_properties_show(struct config_item *item, char *page)
{
	return attach_show(&to_attach_folder(item)->properties.text, page);
}

static ssize_t attach_properties_store(struct config_item *item, const char *page, size_t count)
{
	struct attach_properties properties;
	char *text = attach_copy(page, count);
	int error;

	if (!text)
		return -ENOMEM;

	error = attach_properties_parse(&properties, text);
	kfree(text);

	mutex_lock(&attach_subsystem.su_mutex);
	if (attach_folder_is_live(item))
		error = -EBUSY;
	if (!error)
		swap(to_attach_folder(item)->properties, properties);
	mutex_unlock(&attach_subsystem.su_mutex);

	attach_properties_free(&properties);
	return error ? error : (ssize_t)count;
}
CONFIGFS_ATTR(attach_, properties);

static ssize_t attach_live_show(struct config_item *item, char *page)
{
	bool live;

	mutex_lock(&attach_subsystem.su_mutex);
	live = attach_folder_is_live(item);
	mutex_unlock(&attach_subsystem.su_mutex);
	return scnprintf(page, PAGE_SIZE, "%d\n", live);
}

static ssize_t attach_live_store(struct config_item *item, const char *page, size_t count)
{
	struct attach_bus *bus = to_attach_bus(item);
	int error = 0;
	bool live;

	if (kstrtobool(page, &live))
		return -EINVAL;

	mutex_lock(&attach_subsystem.su_mutex);
	if (!live || !attach_is_live(bus)) {
		/* If its port was unplugged, the bus's old devices still have to be freed. */
		attach_stop(bus);
		if (live)
			error = attach_start(bus);
	}
	mutex_unlock(&attach_subsystem.su_mutex);
	return error ? error : (ssize_t)count;
}
CONFIGFS_ATTR(attach_, live);

static struct configfs_attribute *attach_folder_attrs[] = {
	&attach_attr_properties,
	NULL
};

static struct configfs_attribute *attach_bus_attrs[] = {
	&attach_attr_compatible,
	&attach_attr_link,
	&attach_attr_port,
	&attach_attr_properties,
	&attach_attr_live,
	NULL
};

static void attach_folder_release(struct config_item *item)
{
	struct attach_folder *folder = to_attach_folder(item);

	attach_properties_free(&folder->properties);
	kfree(folder);
}

static void attach_bus_release(struct config_item *item)
{
	struct attach_bus *bus = to_attach_bus(item);

	attach_properties_free(&bus->folder.properties);
	kfree(bus->compatible);
	kfree(bus->link);
	kfree(bus->port);
	kfree(bus);
}

static const struct config_item_type attach_folder_type;

/* configfs holds su_mutex. */
static struct config_group *attach_make_folder(struct config_group *group, const char *name)
{
	unsigned int depth = to_attach_folder(&group->cg_item)->depth + 1;
	struct attach_folder *folder;

	if (depth > ATTACH_MAX_DEPTH)
		return ERR_PTR(-EPERM);
	if (attach_folder_is_live(&group->cg_item))
		return ERR_PTR(-EBUSY);

	folder = kzalloc(sizeof(*folder), GFP_KERNEL);
	if (!folder)
		return ERR_PTR(-ENOMEM);

	folder->depth = depth;
	config_group_init_type_name(&folder->group, name, &attach_folder_type);
	return &folder->group;
}

static struct configfs_group_operations attach_folder_group_ops = {
	.make_group = attach_make_folder,
};

static struct configfs_item_operations attach_folder_ops = {
	.release = attach_folder_release,
};

static const struct config_item_type attach_folder_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &attach_folder_ops,
	.ct_group_ops = &attach_folder_group_ops,
	.ct_attrs = attach_folder_attrs,
};

static struct configfs_item_operations attach_bus_ops = {
	.release = attach_bus_release,
};

static const struct config_item_type attach_bus_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &attach_bus_ops,
	.ct_group_ops = &attach_folder_group_ops,
	.ct_attrs = attach_bus_attrs,
};

static struct config_group *attach_make_bus(struct config_group *group, const char *name)
{
	struct attach_bus *bus = kzalloc(sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return ERR_PTR(-ENOMEM);

	INIT_LIST_HEAD(&bus->devices);
	config_group_init_type_name(&bus->folder.group, name, &attach_bus_type);
	return &bus->folder.group;
}

/* configfs holds su_mutex. */
static void attach_drop_bus(struct config_group *group, struct config_item *item)
{
	attach_stop(to_attach_bus(item));
	config_item_put(item);
}

static struct configfs_group_operations attach_root_ops = {
	.make_group = attach_make_bus,
	.drop_item = attach_drop_bus,
};

static const struct config_item_type attach_root_type = {
	.ct_owner = THIS_MODULE,
	.ct_group_ops = &attach_root_ops,
};

static struct configfs_subsystem attach_subsystem = {
	.su_group.cg_item = {
		.ci_namebuf = "ledbus",
		.ci_type = &attach_root_type,
	},
};

static int __init attach_init(void)
{
	int error = ledbus_ldisc_register();

	if (error)
		return error;

	config_group_init(&attach_subsystem.su_group);
	mutex_init(&attach_subsystem.su_mutex);
	error = configfs_register_subsystem(&attach_subsystem);
	if (error)
		ledbus_ldisc_unregister();
	return error;
}
module_init(attach_init);

static void __exit attach_exit(void)
{
	configfs_unregister_subsystem(&attach_subsystem);
	ledbus_ldisc_unregister();
}
module_exit(attach_exit);

MODULE_ALIAS_LDISC(N_DEVELOPMENT);
MODULE_DESCRIPTION("LED buses that are described at run time");
MODULE_LICENSE("GPL");
