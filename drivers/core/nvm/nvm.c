// SPDX-License-Identifier: GPL-2.0
/*
 * A chip's non-volatile memory as an nvmem device, and the guards around a write.
 *
 * Nothing is cached: whoever asks gets what the chip says now.
 */
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "compat/nvmem.h"
#include "core/nvm/nvm.h"
#include "core/worker/request.h"

static int nvm_fetch(struct ledbus_nvm *nvm)
{
	struct ledbus_nvm_image *image = &nvm->reading.image;
	const struct ledbus_nvm_map *map = nvm->ops->map;
	const struct ledbus_nvm_bits *hole;
	unsigned int i;
	int error;

	lockdep_assert_held(&nvm->lock);

	memset(&nvm->reading, 0, sizeof(nvm->reading));
	error = nvm->ops->read(nvm->chip, &nvm->reading);
	if (error)
		return error;

	for (i = 0; i < map->size; i++)
		image->data[i] &= image->known[i];

	/* Bits that have no cell may read as anything. Treat them as 0 in comparisons. */
	for (hole = map->holes; hole && hole->width; hole++) {
		ledbus_nvm_put_bits(image->data, *hole, 0);
		ledbus_nvm_put_bits(image->known, *hole, ~0U);
	}
	return 0;
}

/* Takes the lock and reads the chip. The lock is held on success only. */
int ledbus_nvm_lock_and_fetch(struct ledbus_nvm *nvm)
{
	int error;

	error = mutex_lock_interruptible(&nvm->lock);
	if (error)
		return error;

	error = nvm_fetch(nvm);
	if (error)
		mutex_unlock(&nvm->lock);
	return error;
}

enum nvm_permit ledbus_nvm_permit(const struct ledbus_nvm *nvm)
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
	enum nvm_permit permit = ledbus_nvm_permit(nvm);
	const char *refusal;
	int error;

	nvm->permit = NVM_LOCKED;
	if (permit == NVM_LOCKED) {
		dev_err(dev, "the memory is locked; write safe to nvm_unlock first\n");
		return -EPERM;
	}

	error = nvm_fetch(nvm);
	if (error)
		return error;

	/* Skip the write if the image is stored already, unless the memory has errors. */
	if (nvm_holds(nvm, bytes) && !nvm->reading.errors)
		return 0;

	if (permit != NVM_FORCE) {
		error = nvm_check_safe(nvm, bytes);
		if (error)
			return error;
	}

	refusal = nvm->ops->check ? nvm->ops->check(bytes) : NULL;
	if (refusal) {
		dev_err(dev, "image refused: %s\n", refusal);
		return -EINVAL;
	}

	error = ledbus_reserve_chip(nvm->chip);
	if (error) {
		dev_err(dev, "the memory can be written only while the chip is online and its bus's mode is run\n");
		return error;
	}

	error = nvm->ops->write(nvm->chip, bytes);
	ledbus_release_chip(nvm->chip);
	if (!error)
		error = nvm_fetch(nvm);
	ledbus_allow_parking(nvm->chip);
	if (error) {
		dev_err(dev, "writing the memory failed (%pe) and it may be damaged; check the supply and write it again\n",
			ERR_PTR(error));
		/* Do not restart the system call: it would fail as locked, and hide the cause. */
		return error == -ERESTARTSYS ? -EINTR : error;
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
	int error, hole;

	if (offset || len != map->size)
		return -EINVAL;

	hole = ledbus_nvm_filled_hole(map, bytes);
	if (hole >= 0) {
		dev_err(&nvm->chip->dev, "image refused: byte 0x%02x sets bits that the chip cannot store; clear them\n",
			hole);
		return -EINVAL;
	}

	error = mutex_lock_interruptible(&nvm->lock);
	if (error)
		return error;
	error = nvm_program(nvm, bytes);
	mutex_unlock(&nvm->lock);
	return error;
}

static int nvm_nvmem_read(void *priv, unsigned int offset, void *bytes, size_t len)
{
	struct ledbus_nvm *nvm = priv;
	unsigned int size = nvm->ops->map->size;
	int error;

	if (offset > size || len > size - offset)
		return -EINVAL;

	error = ledbus_nvm_lock_and_fetch(nvm);
	if (error)
		return error;
	memcpy(bytes, nvm->reading.image.data + offset, len);
	mutex_unlock(&nvm->lock);
	return 0;
}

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
	int error;

	if (!ops)
		return 0;

	nvm = kzalloc(sizeof(*nvm), GFP_KERNEL);
	if (!nvm)
		return -ENOMEM;

	nvm->chip = chip;
	nvm->ops = ops;
	mutex_init(&nvm->lock);
	chip->nvm = nvm;

	error = ledbus_nvm_add_files(nvm);
	if (error)
		goto free;

	nvm->nvmem = nvm_add_nvmem(nvm);
	if (IS_ERR(nvm->nvmem)) {
		error = PTR_ERR(nvm->nvmem);
		goto remove_files;
	}
	return 0;

remove_files:
	ledbus_nvm_remove_files(nvm);
free:
	chip->nvm = NULL;
	mutex_destroy(&nvm->lock);
	kfree(nvm);
	return error;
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

	nvmem_unregister(nvm->nvmem);
	ledbus_nvm_remove_files(nvm);

	chip->nvm = NULL;
	mutex_destroy(&nvm->lock);
	kfree(nvm);
}
