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

#include "core/internal.h"

#define LEDBUS_UNCHANGED	0xffff

/**
 * struct ledbus_file - an open frame device
 * @bp: its bus
 * @lock: protects @frame
 * @frame: on its way from or to user space
 */
struct ledbus_file {
	struct ledbus_bus_priv *bp;
	struct mutex lock;	/* see above */
	u16 frame[];
};

static size_t ledbus_frame_size(const struct ledbus_bus_priv *bp)
{
	return bp->frame_length * sizeof(u16);
}

static int ledbus_frame_open(struct inode *inode, struct file *filp)
{
	struct ledbus_bus_priv *bp = container_of(inode->i_cdev, struct ledbus_bus_priv, cdev);
	struct ledbus_file *file;

	file = kvzalloc(struct_size(file, frame, bp->frame_length), GFP_KERNEL_ACCOUNT);
	if (!file)
		return -ENOMEM;

	file->bp = bp;
	mutex_init(&file->lock);
	filp->private_data = file;
	return stream_open(inode, filp);
}

static int ledbus_frame_release(struct inode *inode, struct file *filp)
{
	kvfree(filp->private_data);
	return 0;
}

static void ledbus_frame_to_chip(struct ledbus_chip_priv *cp, const u16 *levels)
{
	u32 channels = cp->chip.used, changed = 0;
	struct ledbus_led *led;

	take_each_led(led, cp, channels) {
		bool given = false;
		unsigned int i;

		if (ledbus_led_has_trigger(led))
			continue;

		for (i = 0; i < led->animate.anim.count; i++) {
			unsigned int channel = led->animate.anim.channels[i];

			if (levels[channel] == LEDBUS_UNCHANGED)
				continue;

			cp->base.wanted[channel] = min(levels[channel], cp->chip.top[channel]);
			given = true;
		}

		if (given) {
			ledbus_led_assume(led, cp->base.wanted);
			changed |= led->mask;
		}
	}

	cp->base.set_by_brightness &= ~changed;
	cp->base.needs_animation &= ~changed;
	ledbus_want(cp, changed);
}

static int ledbus_frame_accept(struct ledbus_bus_priv *bp, const u16 *frame)
{
	struct ledbus_chip_priv *cp;
	int error = 0;

	spin_lock_irq(&bp->lock);
	if (bp->inbox.closed) {
		error = -ENODEV;
	} else if (bp->base.frame_waiting) {
		error = -EAGAIN;
	} else {
		unsigned int channels = bp->bus.type->channels;

		for_each_chip_priv(cp, bp)
			ledbus_frame_to_chip(cp, frame + cp->chip.index * channels);

		bp->base.frame_waiting = true;
		bp->inbox.frame_at = ktime_get();
		ledbus_count(&bp->bus, LEDBUS_FRAMES);
		ledbus_kick(bp);
	}
	spin_unlock_irq(&bp->lock);
	return error;
}

static bool ledbus_frame_has_room(const struct ledbus_bus_priv *bp)
{
	return !READ_ONCE(bp->base.frame_waiting) || READ_ONCE(bp->inbox.closed);
}

static int ledbus_frame_fetch(struct ledbus_file *file, const char __user *buf)
{
	const struct ledbus_bus_priv *bp = file->bp;
	unsigned int i;

	if (copy_from_user(file->frame, buf, ledbus_frame_size(bp)))
		return -EFAULT;

	for (i = 0; i < bp->frame_length; i++)
		if (file->frame[i] > bp->max_level && file->frame[i] != LEDBUS_UNCHANGED)
			return -EINVAL;
	return 0;
}

static ssize_t ledbus_frame_write(struct file *filp, const char __user *buf, size_t count,
				  loff_t *pos)
{
	struct ledbus_file *file = filp->private_data;
	struct ledbus_bus_priv *bp = file->bp;
	int error;

	if (READ_ONCE(bp->inbox.closed))
		return -ENODEV;
	if (count != ledbus_frame_size(bp))
		return -EINVAL;

	/* The buffer is not held through the wait, so it is filled again after one. */
	do {
		if (mutex_lock_interruptible(&file->lock))
			return -ERESTARTSYS;
		error = ledbus_frame_fetch(file, buf) ?: ledbus_frame_accept(bp, file->frame);
		mutex_unlock(&file->lock);

		if (error != -EAGAIN || filp->f_flags & O_NONBLOCK)
			return error ?: count;

		error = wait_event_interruptible(bp->inbox.progress, ledbus_frame_has_room(bp));
	} while (!error);
	return error;
}

static int ledbus_frame_gather(struct ledbus_bus_priv *bp, u16 *frame)
{
	struct ledbus_chip_priv *cp;
	int error = 0;

	spin_lock_irq(&bp->lock);
	if (bp->inbox.closed) {
		error = -ENODEV;
	} else {
		unsigned int channels = bp->bus.type->channels;

		for_each_chip_priv(cp, bp)
			memcpy(frame + cp->chip.index * channels, cp->base.wanted,
			       channels * sizeof(*frame));
	}
	spin_unlock_irq(&bp->lock);
	return error;
}

static ssize_t ledbus_frame_read(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct ledbus_file *file = filp->private_data;
	size_t size = ledbus_frame_size(file->bp);
	int error;

	if (mutex_lock_interruptible(&file->lock))
		return -ERESTARTSYS;

	error = ledbus_frame_gather(file->bp, file->frame);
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
	struct ledbus_bus_priv *bp = file->bp;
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

	return ledbus_sync(file->bp);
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
