// SPDX-License-Identifier: GPL-2.0
/*
 * The ledbus class, and what it does when the system sleeps or shuts down.
 */
#include <linux/debugfs.h>
#include <linux/fs.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "core/internal.h"

#define CREATE_TRACE_POINTS
#include "core/trace.h"

dev_t ledbus_devt;
struct dentry *ledbus_debugfs_root;

static struct ledbus_bus_priv *ledbus_bus_priv_of(struct device *dev)
{
	return ledbus_is_bus(dev) ? to_bus_priv(to_ledbus(dev)) : NULL;
}

/* A bus is a child of its port's client, so the port is awake through both of these. */
static int ledbus_suspend(struct device *dev)
{
	struct ledbus_bus_priv *bp = ledbus_bus_priv_of(dev);

	if (!bp)
		return 0;

	/* A lamp that will not follow is no reason to keep the system awake. */
	ledbus_ask_goal(bp, &bp->inbox.power, LEDBUS_MODE_SUSPEND);
	return kthread_park(bp->worker.thread);
}

static int ledbus_resume(struct device *dev)
{
	struct ledbus_bus_priv *bp = ledbus_bus_priv_of(dev);

	if (!bp)
		return 0;

	spin_lock_irq(&bp->lock);
	bp->inbox.power = LEDBUS_MODE_RUN;
	bp->inbox.frame_at = ktime_get();
	spin_unlock_irq(&bp->lock);

	ledbus_alert(bp, LEDBUS_ALERT_RESUME);
	kthread_unpark(bp->worker.thread);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(ledbus_pm_ops, ledbus_suspend, ledbus_resume);

static int ledbus_shutdown(struct device *dev)
{
	struct ledbus_bus_priv *bp = ledbus_bus_priv_of(dev);

	if (bp)
		ledbus_worker_stop(bp);
	return 0;
}

struct class ledbus_class = {
	.name = "ledbus",
	.pm = pm_sleep_ptr(&ledbus_pm_ops),
	.shutdown_pre = ledbus_shutdown,
};

/**
 * ledbus_count() - add one to a counter in statistics/
 * @bus: the bus
 * @counter: which
 */
void ledbus_count(struct ledbus *bus, enum ledbus_counter counter)
{
	atomic64_inc(&to_bus_priv(bus)->counters[counter]);
}
EXPORT_SYMBOL_GPL(ledbus_count);

/**
 * ledbus_trace_packet() - trace a packet, and count it if it was sent
 * @bus: the bus
 * @sent: it goes to the chips, rather than comes from one
 * @id: its CAN identifier or I2C address, or 0
 * @data: its bytes
 * @len: how many
 */
void ledbus_trace_packet(struct ledbus *bus, bool sent, u32 id, const void *data, size_t len)
{
	if (sent)
		ledbus_count(bus, LEDBUS_PACKETS);
	trace_ledbus_packet(bus, sent, id, data, len);
}
EXPORT_SYMBOL_GPL(ledbus_trace_packet);

static int __init ledbus_init(void)
{
	int error;

	error = alloc_chrdev_region(&ledbus_devt, 0, LEDBUS_MAX_BUSES, "ledbus");
	if (error)
		return error;

	error = class_register(&ledbus_class);
	if (error) {
		unregister_chrdev_region(ledbus_devt, LEDBUS_MAX_BUSES);
		return error;
	}

	ledbus_debugfs_root = debugfs_create_dir("ledbus", NULL);
	return 0;
}
subsys_initcall(ledbus_init);

static void __exit ledbus_exit(void)
{
	debugfs_remove(ledbus_debugfs_root);
	class_unregister(&ledbus_class);
	unregister_chrdev_region(ledbus_devt, LEDBUS_MAX_BUSES);
}
module_exit(ledbus_exit);

MODULE_DESCRIPTION("Core of the drivers for LED driver chips on a shared wire");
MODULE_LICENSE("GPL");
