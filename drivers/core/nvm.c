// SPDX-License-Identifier: GPL-2.0
/*
 * A chip's non-volatile memory as an nvmem device, and the guards around a write.
 *
 * Nothing is cached: whoever asks gets what the chip says now.
 */
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "compat/nvmem.h"
#include "core/ledbus.h"
#include "core/nvm.h"

#define NVM_UNLOCK_TIME		(10 * HZ)
#define NVM_STATUS_LEN		128

enum nvm_permit {
	NVM_LOCKED,
	NVM_SAFE,
	NVM_FORCE,
};

static const char * const nvm_permit_words[] = {
	[NVM_LOCKED] = "locked",
	[NVM_SAFE] = "safe",
	[NVM_FORCE] = "force",
};

/**
 * struct ledbus_nvm - one chip's memory
 * @chip: the chip
 * @ops: its driver's procedures
 * @nvmem: the nvmem device
 * @view: the debugfs file
 * @lock: protects what follows, and is held across each of @ops
 * @permit: what was last written to nvm_unlock, until a write uses it up
 * @expires: when @permit lapses, in jiffies that do not wrap
 * @reading: the chip's latest answer
 */
struct ledbus_nvm {
	struct ledbus_chip *chip;
	const struct ledbus_nvm_ops *ops;
	struct nvmem_device *nvmem;
	struct dentry *view;

	struct mutex lock; /* see above */
	enum nvm_permit permit;
	u64 expires;
	struct ledbus_nvm_reading reading;
};

static int nvm_fetch(struct ledbus_nvm *nvm)
{
	struct ledbus_nvm_image *image = &nvm->reading.image;
	const struct ledbus_nvm_map *map = nvm->ops->map;
	const struct ledbus_nvm_bits *hole;
	unsigned int i;
	int err;

	lockdep_assert_held(&nvm->lock);

	memset(&nvm->reading, 0, sizeof(nvm->reading));
	err = nvm->ops->read(nvm->chip, &nvm->reading);
	if (err)
		return err;

	for (i = 0; i < map->size; i++)
		image->data[i] &= image->known[i];

	/* No datasheet says what a missing cell reads, and it must not spoil a comparison. */
	for (hole = map->holes; hole && hole->width; hole++) {
		ledbus_nvm_put_bits(image->data, *hole, 0);
		ledbus_nvm_put_bits(image->known, *hole, ~0U);
	}
	return 0;
}

/* Takes the lock and reads the chip. The lock is held on success only. */
static int nvm_lock_and_fetch(struct ledbus_nvm *nvm)
{
	int err;

	err = mutex_lock_interruptible(&nvm->lock);
	if (err)
		return err;

	err = nvm_fetch(nvm);
	if (err)
		mutex_unlock(&nvm->lock);
	return err;
}

static enum nvm_permit nvm_permit(const struct ledbus_nvm *nvm)
{
	return time_before64(get_jiffies_64(), nvm->expires) ? nvm->permit : NVM_LOCKED;
}

static bool nvm_holds(const struct ledbus_nvm *nvm, const u8 *bytes)
{
	const struct ledbus_nvm_image *image = &nvm->reading.image;
	unsigned int size = nvm->ops->map->size;

	return !memchr_inv(image->known, 0xff, size) && !memcmp(image->data, bytes, size);
}

static int nvm_check_safe(const struct ledbus_nvm *nvm, const u8 *bytes)
{
	const struct ledbus_nvm_map *map = nvm->ops->map;
	struct device *dev = &nvm->chip->dev;
	const struct ledbus_nvm_field *field;
	int byte;

	ledbus_nvm_for_each_field(field, map) {
		const char *harm = ledbus_nvm_harm(field, bytes);

		if (harm) {
			dev_err(dev, "image refused: its %s %s; write force to nvm_unlock if that is meant\n",
				field->name, harm);
			return -EPERM;
		}
	}

	byte = ledbus_nvm_reserved_change(map, nvm->reading.image.data, bytes);
	if (byte >= 0) {
		dev_err(dev, "image refused: it changes reserved bits of byte 0x%02x; write force to nvm_unlock if that is meant\n",
			byte);
		return -EPERM;
	}
	return 0;
}

static int nvm_program(struct ledbus_nvm *nvm, const u8 *bytes)
{
	struct device *dev = &nvm->chip->dev;
	enum nvm_permit permit = nvm_permit(nvm);
	int err;

	nvm->permit = NVM_LOCKED;
	if (permit == NVM_LOCKED) {
		dev_err(dev, "the memory is locked; write safe to nvm_unlock first\n");
		return -EPERM;
	}

	err = nvm_fetch(nvm);
	if (err)
		return err;

	/* Cells that need correcting are worth a write cycle even for the same image. */
	if (nvm_holds(nvm, bytes) && !nvm->reading.errors)
		return 0;

	if (permit != NVM_FORCE) {
		err = nvm_check_safe(nvm, bytes);
		if (err)
			return err;
	}

	err = nvm->ops->write(nvm->chip, bytes);
	if (!err)
		err = nvm_fetch(nvm);
	if (err) {
		dev_err(dev, "writing the memory failed (%pe) and it may be damaged; check the supply and write it again\n",
			ERR_PTR(err));
		/* A restarted write() would find the memory locked, and hide the cause. */
		return err == -ERESTARTSYS ? -EINTR : err;
	}

	if (!nvm_holds(nvm, bytes) || nvm->reading.errors & LEDBUS_NVM_ECC_FAILED) {
		dev_err(dev, "the memory does not read back as written; write it again, or replace the chip\n");
		return -EIO;
	}
	return 0;
}

static int nvm_nvmem_write(void *priv, unsigned int offset, void *bytes, size_t len)
{
	struct ledbus_nvm *nvm = priv;
	const struct ledbus_nvm_map *map = nvm->ops->map;
	int err, hole;

	if (offset || len != map->size)
		return -EINVAL;

	hole = ledbus_nvm_filled_hole(map, bytes);
	if (hole >= 0) {
		dev_err(&nvm->chip->dev, "image refused: byte 0x%02x sets bits that the chip cannot store; clear them\n",
			hole);
		return -EINVAL;
	}

	err = mutex_lock_interruptible(&nvm->lock);
	if (err)
		return err;
	err = nvm_program(nvm, bytes);
	mutex_unlock(&nvm->lock);
	return err;
}

static int nvm_nvmem_read(void *priv, unsigned int offset, void *bytes, size_t len)
{
	struct ledbus_nvm *nvm = priv;
	unsigned int size = nvm->ops->map->size;
	int err;

	if (offset > size || len > size - offset)
		return -EINVAL;

	err = nvm_lock_and_fetch(nvm);
	if (err)
		return err;
	memcpy(bytes, nvm->reading.image.data + offset, len);
	mutex_unlock(&nvm->lock);
	return 0;
}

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
	int err;

	err = nvm_lock_and_fetch(nvm);
	if (err)
		return err;
	nvm_print_status(status, &nvm->reading);
	mutex_unlock(&nvm->lock);

	return sysfs_emit(buf, "%s\n", status);
}
static DEVICE_ATTR_ADMIN_RO(nvm_status);

static ssize_t nvm_known_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	unsigned int i;
	int err, len = 0;

	err = nvm_lock_and_fetch(nvm);
	if (err)
		return err;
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
	int err;

	err = mutex_lock_interruptible(&nvm->lock);
	if (err)
		return err;
	permit = nvm_permit(nvm);
	mutex_unlock(&nvm->lock);

	return sysfs_emit(buf, "%s\n", nvm_permit_words[permit]);
}

static ssize_t nvm_unlock_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct ledbus_nvm *nvm = to_ledbus_chip(dev)->nvm;
	int permit, err;

	permit = sysfs_match_string(nvm_permit_words, buf);
	if (permit < 0)
		return permit;

	err = mutex_lock_interruptible(&nvm->lock);
	if (err)
		return err;
	nvm->permit = permit;
	nvm->expires = get_jiffies_64() + NVM_UNLOCK_TIME;
	mutex_unlock(&nvm->lock);

	return count;
}
static DEVICE_ATTR_ADMIN_RW(nvm_unlock);

static struct attribute *nvm_attrs[] = {
	&dev_attr_nvm_known.attr,
	&dev_attr_nvm_status.attr,
	NULL
};

static const struct attribute_group nvm_group = {
	.attrs = nvm_attrs,
};

static int nvm_view_show(struct seq_file *s, void *unused)
{
	struct ledbus_nvm *nvm = s->private;
	const struct ledbus_nvm_map *map = nvm->ops->map;
	const struct ledbus_nvm_field *field;
	char line[LEDBUS_NVM_LINE_LEN];
	int err;

	err = nvm_lock_and_fetch(nvm);
	if (err)
		return err;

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

static struct nvmem_device *nvm_add_nvmem(struct ledbus_nvm *nvm)
{
	struct nvmem_config config = {
		.dev = &nvm->chip->dev,
		.name = dev_name(&nvm->chip->dev),
		.id = NVMEM_DEVID_NONE,
		.owner = THIS_MODULE,
		.type = NVMEM_TYPE_EEPROM,
		.root_only = true,
		.read_only = !nvm->ops->write,
		.reg_read = nvm_nvmem_read,
		.reg_write = nvm->ops->write ? nvm_nvmem_write : NULL,
		.size = nvm->ops->map->size,
		.word_size = 1,
		.stride = 1,
		.priv = nvm,
	};

	ledbus_nvmem_ignore_children(&config);
	return nvmem_register(&config);
}

/**
 * ledbus_nvm_register() - offer a chip's memory to users, if it has one
 * @chip: the chip, with its device added and its debugfs folder made
 *
 * Return: 0 or a negative error.
 */
int ledbus_nvm_register(struct ledbus_chip *chip)
{
	const struct ledbus_nvm_ops *ops = chip->bus->type->nvm;
	struct ledbus_nvm *nvm;
	int err;

	if (!ops)
		return 0;

	nvm = kzalloc(sizeof(*nvm), GFP_KERNEL);
	if (!nvm)
		return -ENOMEM;

	nvm->chip = chip;
	nvm->ops = ops;
	mutex_init(&nvm->lock);
	chip->nvm = nvm;

	err = device_add_group(&chip->dev, &nvm_group);
	if (err)
		goto err_free;

	if (ops->write) {
		err = device_create_file(&chip->dev, &dev_attr_nvm_unlock);
		if (err)
			goto err_remove_group;
	}

	nvm->nvmem = nvm_add_nvmem(nvm);
	if (IS_ERR(nvm->nvmem)) {
		err = PTR_ERR(nvm->nvmem);
		goto err_remove_unlock;
	}

	nvm->view = debugfs_create_file("nvm", 0400, chip->debugfs, nvm, &nvm_view_fops);
	return 0;

err_remove_unlock:
	device_remove_file(&chip->dev, &dev_attr_nvm_unlock);
err_remove_group:
	device_remove_group(&chip->dev, &nvm_group);
err_free:
	chip->nvm = NULL;
	mutex_destroy(&nvm->lock);
	kfree(nvm);
	return err;
}

/**
 * ledbus_nvm_unregister() - undo ledbus_nvm_register()
 * @chip: the chip, with its device and its debugfs folder still there
 *
 * Waits for reads and writes that are under way, so ledbus_call() has to work
 * or to fail meanwhile.
 */
void ledbus_nvm_unregister(struct ledbus_chip *chip)
{
	struct ledbus_nvm *nvm = chip->nvm;

	if (!nvm)
		return;

	debugfs_remove(nvm->view);
	nvmem_unregister(nvm->nvmem);
	device_remove_file(&chip->dev, &dev_attr_nvm_unlock);
	device_remove_group(&chip->dev, &nvm_group);

	chip->nvm = NULL;
	mutex_destroy(&nvm->lock);
	kfree(nvm);
}
