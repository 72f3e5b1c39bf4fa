// SPDX-License-Identifier: GPL-2.0
/*
 * The frame device, /dev/ledbusN.
 *
 * An open file keeps the bus's own structure alive, but not its chips or LEDs.
 * Those are reached only under the lock, and only while the bus is not closed.
 */
#include <linux/bitmap.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/overflow.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <uapi/linux/ledbus.h>

#include "core/user/frame.h"

static struct ledbus_layer *ledbus_file_layer(struct ledbus_file *file)
{
	/* Pairs with ledbus_make_layer(). */
	return smp_load_acquire(&file->layer);
}

static bool ledbus_file_has_room(struct ledbus_file *file, bool polling)
{
	struct ledbus_layer *layer = ledbus_file_layer(file);

	if (layer)
		return !READ_ONCE(layer->waiting) || READ_ONCE(file->device->bp.inbox.closed);
	return ledbus_writer_has_turn(&file->writer, polling);
}

static int ledbus_frame_open(struct inode *inode, struct file *filp)
{
	struct ledbus_bus_device *device;
	struct ledbus_file *file;

	device = container_of(inode->i_cdev, struct ledbus_bus_device, cdev);
	file = kvzalloc(struct_size(file, frame, device->frame_length), GFP_KERNEL_ACCOUNT);
	if (!file)
		return -ENOMEM;

	file->device = device;
	ledbus_writer_init(&file->writer, device);
	mutex_init(&file->lock);
	filp->private_data = file;
	return stream_open(inode, filp);
}

static int ledbus_frame_release(struct inode *inode, struct file *filp)
{
	struct ledbus_file *file = filp->private_data;

	ledbus_file_end_layer(file);
	ledbus_writer_destroy(&file->writer);
	kvfree(file);
	return 0;
}

static int ledbus_frame_submit(struct ledbus_file *file, const char __user *buf)
{
	u16 first_special = file->layer ? LEDBUS_LEVEL_UNCOVERED : LEDBUS_LEVEL_UNCHANGED;
	struct ledbus_bus_device *device = file->device;
	unsigned int i;
	int error;

	lockdep_assert_held(&file->lock);

	if (copy_from_user(file->frame, buf, ledbus_frame_size(file)))
		return -EFAULT;

	for (i = 0; i < device->frame_length; i++)
		if (file->frame[i] > device->max_level && file->frame[i] < first_special)
			return -EINVAL;

	if (file->layer)
		return ledbus_request_layer_frame(&device->bp, file->layer, file->frame);

	do {
		if (!ledbus_writer_has_turn(&file->writer, false))
			return -EAGAIN;

		/* With nobody in the queue, another writer can get in first. */
		error = ledbus_request_frame(&device->bp, file->frame);
	} while (error == -EAGAIN);

	ledbus_writer_end_turn(&file->writer);
	WRITE_ONCE(file->has_written, true);
	return error;
}

static ssize_t ledbus_frame_write(struct file *filp, const char __user *buf, size_t count,
				  loff_t *pos)
{
	struct ledbus_file *file = filp->private_data;
	struct ledbus_bus_priv *bp = &file->device->bp;
	int error;

	if (READ_ONCE(bp->inbox.closed))
		return -ENODEV;
	if (count != ledbus_frame_size(file))
		return -EINVAL;

	/* The buffer is unlocked during the wait, so the frame is copied again after it. */
	do {
		if (mutex_lock_interruptible(&file->lock))
			return -ERESTARTSYS;
		error = ledbus_frame_submit(file, buf);
		mutex_unlock(&file->lock);

		if (error != -EAGAIN || filp->f_flags & O_NONBLOCK)
			return error ?: count;

		error = wait_event_interruptible(bp->inbox.progress,
						 ledbus_file_has_room(file, false));
	} while (!error);

	ledbus_writer_end_turn(&file->writer);
	return error;
}

static ssize_t ledbus_frame_read(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct ledbus_file *file = filp->private_data;
	size_t size = ledbus_frame_size(file);
	struct ledbus_layer_info info;
	int error;

	if (mutex_lock_interruptible(&file->lock))
		return -ERESTARTSYS;

	if (file->layer)
		error = ledbus_request_layer_info(&file->device->bp, file->layer, &info,
						  file->frame);
	else
		error = ledbus_request_wanted(&file->device->bp, file->frame);
	if (!error && count < size)
		error = -EINVAL;
	if (!error && copy_to_user(buf, file->frame, size))
		error = -EFAULT;

	mutex_unlock(&file->lock);
	return error ?: size;
}

static __poll_t ledbus_frame_poll(struct file *filp, poll_table *wait)
{
	struct ledbus_file *file = filp->private_data;
	struct ledbus_bus_priv *bp = &file->device->bp;
	__poll_t events = EPOLLIN | EPOLLRDNORM;

	poll_wait(filp, &bp->inbox.progress, wait);

	if (READ_ONCE(bp->inbox.closed))
		return EPOLLERR | EPOLLHUP;
	if (poll_requested_events(wait) & (EPOLLOUT | EPOLLWRNORM) &&
	    ledbus_file_has_room(file, true))
		events |= EPOLLOUT | EPOLLWRNORM;
	return events;
}

static int ledbus_frame_fsync(struct file *filp, loff_t start, loff_t end, int datasync)
{
	struct ledbus_file *file = filp->private_data;
	DECLARE_BITMAP(chips, LEDBUS_MAX_CHIPS) = {};

	bitmap_set(chips, 0, file->device->bp.bus.chip_count);
	return ledbus_request_sync(&file->device->bp, chips, READ_ONCE(file->has_written));
}

const struct file_operations ledbus_frame_fops = {
	.owner = THIS_MODULE,
	.open = ledbus_frame_open,
	.release = ledbus_frame_release,
	.read = ledbus_frame_read,
	.write = ledbus_frame_write,
	.poll = ledbus_frame_poll,
	.unlocked_ioctl = ledbus_frame_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.fsync = ledbus_frame_fsync,
};
