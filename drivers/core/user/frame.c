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

#include "core/user/device.h"

/**
 * struct ledbus_file - an open frame device
 * @device: its bus
 * @writer: its place among the programs that write frames
 * @has_written: it has written a frame
 * @lock: protects @frame
 * @frame: a frame on its way from or to user space
 */
struct ledbus_file {
	struct ledbus_bus_device *device;
	struct ledbus_writer writer;
	bool has_written;
	struct mutex lock;	/* see above */
	u16 frame[];
};

static size_t ledbus_frame_size(const struct ledbus_file *file)
{
	return file->device->frame_length * sizeof(u16);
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

	ledbus_writer_destroy(&file->writer);
	kvfree(file);
	return 0;
}

static int ledbus_frame_submit(struct ledbus_file *file, const char __user *buf)
{
	struct ledbus_bus_device *device = file->device;
	unsigned int i;
	int error;

	lockdep_assert_held(&file->lock);

	if (copy_from_user(file->frame, buf, ledbus_frame_size(file)))
		return -EFAULT;

	for (i = 0; i < device->frame_length; i++)
		if (file->frame[i] > device->max_level && file->frame[i] != LEDBUS_LEVEL_UNCHANGED)
			return -EINVAL;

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
						 ledbus_writer_has_turn(&file->writer, false));
	} while (!error);

	ledbus_writer_end_turn(&file->writer);
	return error;
}

static ssize_t ledbus_frame_read(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct ledbus_file *file = filp->private_data;
	size_t size = ledbus_frame_size(file);
	int error;

	if (mutex_lock_interruptible(&file->lock))
		return -ERESTARTSYS;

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
	    ledbus_writer_has_turn(&file->writer, true))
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

static int ledbus_frame_sync_chips(struct ledbus_file *file, struct ledbus_sync_chips __user *arg)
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

static long ledbus_frame_ioctl(struct file *filp, unsigned int command, unsigned long arg)
{
	if (command == LEDBUS_IOC_SYNC_CHIPS)
		return ledbus_frame_sync_chips(filp->private_data, (void __user *)arg);
	return -ENOTTY;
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
