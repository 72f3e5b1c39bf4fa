// SPDX-License-Identifier: GPL-2.0
/*
 * The frame device, /dev/ledbusN.
 *
 * An open file keeps the bus's own structure alive, but not its chips or LEDs.
 * Those are reached only under the lock, and only while the bus is not closed.
 */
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
 * @lock: protects @frame
 * @frame: a frame on its way from or to user space
 */
struct ledbus_file {
	struct ledbus_bus_device *device;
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
	mutex_init(&file->lock);
	filp->private_data = file;
	return stream_open(inode, filp);
}

static int ledbus_frame_release(struct inode *inode, struct file *filp)
{
	kvfree(filp->private_data);
	return 0;
}

static bool ledbus_frame_has_room(const struct ledbus_bus_priv *bp)
{
	return !READ_ONCE(bp->base.frame_waiting) || READ_ONCE(bp->inbox.closed);
}

static int ledbus_frame_submit(struct ledbus_file *file, const char __user *buf)
{
	struct ledbus_bus_device *device = file->device;
	unsigned int i;

	lockdep_assert_held(&file->lock);

	if (copy_from_user(file->frame, buf, ledbus_frame_size(file)))
		return -EFAULT;

	for (i = 0; i < device->frame_length; i++)
		if (file->frame[i] > device->max_level && file->frame[i] != LEDBUS_LEVEL_UNCHANGED)
			return -EINVAL;

	return ledbus_request_frame(&device->bp, file->frame);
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

		error = wait_event_interruptible(bp->inbox.progress, ledbus_frame_has_room(bp));
	} while (!error);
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
	if (ledbus_frame_has_room(bp))
		events |= EPOLLOUT | EPOLLWRNORM;
	return events;
}

static int ledbus_frame_fsync(struct file *filp, loff_t start, loff_t end, int datasync)
{
	struct ledbus_file *file = filp->private_data;

	return ledbus_request_sync(&file->device->bp);
}

const struct file_operations ledbus_frame_fops = {
	.owner = THIS_MODULE,
	.open = ledbus_frame_open,
	.release = ledbus_frame_release,
	.read = ledbus_frame_read,
	.write = ledbus_frame_write,
	.poll = ledbus_frame_poll,
	.fsync = ledbus_frame_fsync,
};
