// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls of the frame device. <uapi/linux/ledbus.h> describes them.
 */
#include <linux/bitmap.h>
#include <linux/fs.h>
#include <linux/pid.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/user/frame.h"

static int ledbus_sync_chips(struct ledbus_file *file, struct ledbus_sync_chips __user *arg)
{
	struct ledbus_bus_priv *bp = &file->device->bp;
	DECLARE_BITMAP(chips, LEDBUS_MAX_CHIPS);
	struct ledbus_sync_chips sync;
	int error;

	if (copy_from_user(&sync, arg, sizeof(sync)))
		return -EFAULT;

	bitmap_from_arr64(chips, sync.chips, LEDBUS_MAX_CHIPS);
	if (find_next_bit(chips, LEDBUS_MAX_CHIPS, bp->bus.chip_count) < LEDBUS_MAX_CHIPS)
		return -EINVAL;

	error = ledbus_request_sync(bp, chips, READ_ONCE(file->has_written));
	bitmap_to_arr64(sync.unconfirmed, chips, LEDBUS_MAX_CHIPS);
	return copy_to_user(arg, &sync, sizeof(sync)) ? -EFAULT : error;
}

/* Returns what is wrong with a layer's configuration, or NULL. */
static const char *ledbus_check_layer(const struct ledbus_layer_config *config)
{
	size_t i, len = strnlen(config->name, sizeof(config->name));

	if (!len || len == sizeof(config->name))
		return "its name must have 1 to 63 bytes";
	for (i = 0; i < len; i++)
		if ((u8)config->name[i] < ' ' || config->name[i] == 0x7f)
			return "its name has a control character";
	if (!config->priority || config->priority > LEDBUS_MAX_PRIORITY)
		return "its priority must be 1 to 1000";
	if (config->timeout_ms > LEDBUS_MAX_TIMEOUT_MS)
		return "its timeout is longer than an hour";
	if (config->flags & ~(LEDBUS_LAYER_NO_DIMMER | LEDBUS_LAYER_TEST) ||
	    memchr_inv(config->reserved, 0, sizeof(config->reserved)))
		return "it has an unknown flag, or a reserved field is not 0";
	return NULL;
}

static void ledbus_free_layer(struct ledbus_layer *layer)
{
	put_pid(layer->pid);
	ledbus_layer_destroy(layer);
	kfree(layer);
}

static int ledbus_make_layer(struct ledbus_file *file, const struct ledbus_layer_config __user *arg)
{
	struct ledbus_bus_priv *bp = &file->device->bp;
	struct ledbus_layer_config config;
	struct ledbus_layer *layer;
	const char *wrong;
	size_t len;
	int error;

	if (file->layer)
		return -EBUSY;
	if (copy_from_user(&config, arg, sizeof(config)))
		return -EFAULT;

	wrong = ledbus_check_layer(&config);
	if (wrong) {
		dev_warn_ratelimited(&bp->bus.dev, "layer refused: %s\n", wrong);
		return -EINVAL;
	}

	/* Other programs can read the name, and must not see what lay behind it. */
	len = strlen(config.name);
	memset(config.name + len, 0, sizeof(config.name) - len);

	layer = kzalloc(sizeof(*layer), GFP_KERNEL_ACCOUNT);
	if (!layer)
		return -ENOMEM;

	layer->config = config;
	layer->serial = ledbus_layer_serial();
	layer->pid = get_pid(task_tgid(current));

	error = ledbus_layer_init(layer, file->device->frame_length);
	if (!error)
		error = ledbus_request_add_layer(bp, layer);
	if (error) {
		ledbus_free_layer(layer);
		return error;
	}

	ledbus_writer_end_turn(&file->writer);
	WRITE_ONCE(file->has_written, false);
	/* Pairs with ledbus_file_layer(). */
	smp_store_release(&file->layer, layer);
	return 0;
}

void ledbus_file_end_layer(struct ledbus_file *file)
{
	if (!file->layer)
		return;

	ledbus_request_remove_layer(&file->device->bp, file->layer);
	ledbus_free_layer(file->layer);
}

static int ledbus_copy_frame(struct ledbus_file *file, u64 address)
{
	if (copy_to_user(u64_to_user_ptr(address), file->frame, ledbus_frame_size(file)))
		return -EFAULT;
	return 0;
}

static int ledbus_get_layer(struct ledbus_file *file, struct ledbus_layer_info __user *arg)
{
	struct ledbus_layer_info info;
	int error;

	if (copy_from_user(&info, arg, sizeof(info)))
		return -EFAULT;

	error = ledbus_request_layer_info(&file->device->bp, NULL, &info, file->frame);
	if (error)
		return error;

	if (copy_to_user(arg, &info, sizeof(info)))
		return -EFAULT;
	return info.levels ? ledbus_copy_frame(file, info.levels) : 0;
}

static int ledbus_get_levels(struct ledbus_file *file, const struct ledbus_levels_query __user *arg)
{
	struct ledbus_levels_query query;
	int error;

	if (copy_from_user(&query, arg, sizeof(query)))
		return -EFAULT;
	if (query.which > LEDBUS_LEVELS_OUTPUT || query.reserved)
		return -EINVAL;

	error = ledbus_request_levels(&file->device->bp, query.which, file->frame);
	if (error)
		return error;
	return ledbus_copy_frame(file, query.levels);
}

long ledbus_frame_ioctl(struct file *filp, unsigned int command, unsigned long arg)
{
	struct ledbus_file *file = filp->private_data;
	void __user *data = (void __user *)arg;
	int error;

	if (command == LEDBUS_IOC_SYNC_CHIPS)
		return ledbus_sync_chips(file, data);

	if (mutex_lock_interruptible(&file->lock))
		return -ERESTARTSYS;

	switch (command) {
	case LEDBUS_IOC_MAKE_LAYER:
		error = filp->f_mode & FMODE_WRITE ? ledbus_make_layer(file, data) : -EBADF;
		break;
	case LEDBUS_IOC_GET_LAYER:
		error = ledbus_get_layer(file, data);
		break;
	case LEDBUS_IOC_GET_LEVELS:
		error = ledbus_get_levels(file, data);
		break;
	default:
		error = -ENOTTY;
	}

	mutex_unlock(&file->lock);
	return error;
}
