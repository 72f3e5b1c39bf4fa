// SPDX-License-Identifier: GPL-2.0
/*
 * The module, and what buses do when the system sleeps or shuts down.
 */
#include <linux/debugfs.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/suspend.h>

#include "core/group.h"
#include "core/user/device.h"

/* A bus is a descendant of its port, so the port is awake in all three of these. */
static int ledbus_suspend(struct device *dev)
{
	return ledbus_is_bus(dev) ? ledbus_worker_suspend(to_bus_priv(to_ledbus(dev))) : 0;
}

static int ledbus_resume(struct device *dev)
{
	if (ledbus_is_bus(dev))
		ledbus_worker_resume(to_bus_priv(to_ledbus(dev)));
	return 0;
}

static int ledbus_shutdown(struct device *dev)
{
	if (ledbus_is_bus(dev))
		ledbus_worker_stop(to_bus_priv(to_ledbus(dev)));
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(ledbus_pm_ops, ledbus_suspend, ledbus_resume);

static int ledbus_tell_frozen(struct device *dev, void *frozen)
{
	if (ledbus_is_bus(dev))
		ledbus_request_freeze(to_bus_priv(to_ledbus(dev)), *(bool *)frozen);
	return 0;
}

static int ledbus_pm_notify(struct notifier_block *block, unsigned long event, void *unused)
{
	bool frozen = event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE;

	class_for_each_device(&ledbus_class, NULL, &frozen, ledbus_tell_frozen);
	return NOTIFY_DONE;
}

static struct notifier_block ledbus_pm_notifier = { .notifier_call = ledbus_pm_notify };

static int __init ledbus_init(void)
{
	int error;

	error = alloc_chrdev_region(&ledbus_devt, 0, LEDBUS_MAX_BUSES, "ledbus");
	if (error)
		return error;

	ledbus_class.pm = pm_sleep_ptr(&ledbus_pm_ops);
	ledbus_class.shutdown_pre = ledbus_shutdown;
	error = class_register(&ledbus_class);
	if (error)
		goto free_numbers;

	error = platform_driver_register(&ledbus_group_driver);
	if (error)
		goto remove_class;

	register_pm_notifier(&ledbus_pm_notifier);
	ledbus_debugfs_root = debugfs_create_dir("ledbus", NULL);
	return 0;

remove_class:
	class_unregister(&ledbus_class);
free_numbers:
	unregister_chrdev_region(ledbus_devt, LEDBUS_MAX_BUSES);
	return error;
}

/* After the LED class, which a group needs at once, and before the chips' drivers */
subsys_initcall_sync(ledbus_init);

static void __exit ledbus_exit(void)
{
	debugfs_remove(ledbus_debugfs_root);
	unregister_pm_notifier(&ledbus_pm_notifier);
	platform_driver_unregister(&ledbus_group_driver);
	class_unregister(&ledbus_class);
	unregister_chrdev_region(ledbus_devt, LEDBUS_MAX_BUSES);
}
module_exit(ledbus_exit);

MODULE_DESCRIPTION("Core of the drivers for LED driver chips on a shared wire");
MODULE_LICENSE("GPL");
