// SPDX-License-Identifier: GPL-2.0
/*
 * The files beside a memory's nvmem device: its status and its lock in sysfs,
 * and its fields in debugfs.
 */
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/sysfs.h>

#include "core/nvm/nvm.h"

#define NVM_UNLOCK_TIME		(10 * HZ)
#define NVM_STATUS_LEN		128

static const char * const nvm_permit_words[] = {
	[NVM_LOCKED] = "locked",
	[NVM_SAFE] = "safe",
	[NVM_FORCE] = "force",
};

static void nvm_print_status(char *text, const struct ledbus_nvm_reading *reading)
{
	unsigned long rows = reading->parity_rows;
	int len;

	len = scnprintf(text, NVM_STATUS_LEN, "%s%s%s",
			reading->errors & LEDBUS_NVM_ECC_CORRECTED ? "ecc-corrected " : "",
			reading->errors & LEDBUS_NVM_ECC_FAILED ? "ecc-failed " : "",
			reading->errors & LEDBUS_NVM_CHECKSUM_FAILED ? "checksum-failed " : "");
	if (rows)
		scnprintf(text + len, NVM_STATUS_LEN - len, "parity-failed=%*pbl", 32, &rows);
	else if (len)
		text[len - 1] = '\0';
	else
		strscpy(text, "ok", NVM_STATUS_LEN);
}

static ssize_t nvm_status_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	char status[NVM_STATUS_LEN];
	int error;

	error = ledbus_nvm_lock_and_fetch(nvm);
	if (error)
		return error;
	nvm_print_status(status, &nvm->reading);
	mutex_unlock(&nvm->lock);

	return sysfs_emit(buf, "%s\n", status);
}
static DEVICE_ATTR_ADMIN_RO(nvm_status);

static ssize_t nvm_known_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	unsigned int i;
	int error, len = 0;

	error = ledbus_nvm_lock_and_fetch(nvm);
	if (error)
		return error;
	for (i = 0; i < nvm->ops->map->size; i++)
		len += sysfs_emit_at(buf, len, "%02x", nvm->reading.image.known[i]);
	mutex_unlock(&nvm->lock);

	return len + sysfs_emit_at(buf, len, "\n");
}
static DEVICE_ATTR_ADMIN_RO(nvm_known);

static ssize_t nvm_unlock_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	enum nvm_permit permit;
	int error;

	error = mutex_lock_interruptible(&nvm->lock);
	if (error)
		return error;
	permit = ledbus_nvm_permit(nvm);
	mutex_unlock(&nvm->lock);

	return sysfs_emit(buf, "%s\n", nvm_permit_words[permit]);
}

static ssize_t nvm_unlock_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	int permit, error;

	permit = sysfs_match_string(nvm_permit_words, buf);
	if (permit < 0)
		return permit;

	error = mutex_lock_interruptible(&nvm->lock);
	if (error)
		return error;
	nvm->permit = permit;
	nvm->expires = get_jiffies_64() + NVM_UNLOCK_TIME;
	mutex_unlock(&nvm->lock);

	return count;
}
static DEVICE_ATTR_ADMIN_RW(nvm_unlock);

static struct attribute *nvm_attrs[] = {
	&dev_attr_nvm_known.attr,
	&dev_attr_nvm_status.attr,
	&dev_attr_nvm_unlock.attr,
	NULL
};

static umode_t nvm_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct ledbus_nvm *nvm = to_ledbus_chip(kobj_to_dev(kobj))->nvm;

	return attr != &dev_attr_nvm_unlock.attr || nvm->ops->write ? attr->mode : 0;
}

static const struct attribute_group nvm_group = {
	.attrs = nvm_attrs,
	.is_visible = nvm_attr_is_visible,
};

static int nvm_view_show(struct seq_file *s, void *unused)
{
	struct ledbus_nvm *nvm = s->private;
	const struct ledbus_nvm_map *map = nvm->ops->map;
	const struct ledbus_nvm_field *field;
	char line[LEDBUS_NVM_LINE_LEN];
	int error;

	error = ledbus_nvm_lock_and_fetch(nvm);
	if (error)
		return error;

	nvm_print_status(line, &nvm->reading);
	seq_printf(s, "# %s, status: %s\n", map->chip, line);
	if (map->read_only)
		seq_printf(s, "# Read-only: %s\n", map->read_only);

	ledbus_nvm_for_each_field(field, map) {
		if (field->heading)
			seq_printf(s, "\n# %s\n", field->heading);
		ledbus_nvm_print_line(line, map, field, &nvm->reading.image);
		seq_printf(s, "%s\n", line);
	}

	mutex_unlock(&nvm->lock);
	return 0;
}

static int nvm_view_open(struct inode *inode, struct file *file)
{
	/* With a buffer that is too small, seq_file would read the chip again and again. */
	return single_open_size(file, nvm_view_show, inode->i_private, SZ_16K);
}

static const struct file_operations nvm_view_fops = {
	.owner = THIS_MODULE,
	.open = nvm_view_open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = single_release,
};

int ledbus_nvm_add_files(struct ledbus_nvm *nvm)
{
	int error;

	error = device_add_group(&nvm->chip->dev, &nvm_group);
	if (error)
		return error;

	nvm->view = debugfs_create_file("nvm", 0400, nvm->chip->debugfs, nvm, &nvm_view_fops);
	return 0;
}

void ledbus_nvm_remove_files(struct ledbus_nvm *nvm)
{
	debugfs_remove(nvm->view);
	device_remove_group(&nvm->chip->dev, &nvm_group);
}
