// SPDX-License-Identifier: GPL-2.0
/* The bench: emulated UART, CAN and I2C controllers with models of LED chips behind them. */
#include <linux/debugfs.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "compat/sim.h"
#include "sim/bench.h"

#define SIM_LOG_SIZE		SZ_8M
#define SIM_VIOLATIONS_SIZE	SZ_256K
#define SIM_FIRST_SEED		1

static void sim_free_wire(void *wire)
{
	kvfree(wire);
}

static struct sim_wire *sim_alloc_wire(struct device *dev, const struct sim_board *board,
				       const struct sim_controller *controller)
{
	struct sim_wire *wire;

	wire = kvzalloc(controller->size, GFP_KERNEL);
	if (!wire || devm_add_action_or_reset(dev, sim_free_wire, wire))
		return NULL;

	wire->dev = dev;
	wire->bus = board->bus;
	wire->controller = controller;
	wire->options = board->options;
	wire->log.show = controller->show_log;
	wire->log.flush = controller->flush_log;
	wire->violations.show = sim_show_violation;
	mutex_init(&wire->plug_lock);
	prandom_seed_state(&wire->random, SIM_FIRST_SEED);
	sim_wire_init_time(wire);
	controller->init(wire, board);

	wire->label = devm_kstrdup(dev, board->label, GFP_KERNEL);
	if (!wire->label || sim_ring_init(&wire->log, wire, SIM_LOG_SIZE) ||
	    sim_ring_init(&wire->violations, wire, SIM_VIOLATIONS_SIZE))
		return NULL;

	return wire;
}

static void sim_remove_wire(struct sim_wire *wire)
{
	/* The files go first, since one of them can plug the controller in again. */
	debugfs_remove(wire->debugfs);
	sim_wire_set_plugged(wire, false);
	sim_wire_stop(wire);
}

static int sim_add_wire(struct device *dev, const struct sim_board *board)
{
	const struct sim_controller *controller;
	struct sim_wire *wire;
	int err;

	controller = sim_find_controller(board->controller, board->bus);
	if (!controller && board->controller)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "this build has no controller \"%s\" for this kind of wire; see tools/vm/run --help\n",
				     board->controller);
	if (!controller)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the kernel lacks this kind of bus; enable CAN_DEV and I2C\n");

	wire = sim_alloc_wire(dev, board, controller);
	if (!wire)
		return -ENOMEM;
	dev_set_drvdata(dev, wire);

	err = sim_debugfs_reserve(wire) ?: sim_sockets_init(wire, board) ?: sim_gpio_add(wire) ?:
	      sim_wire_set_plugged(wire, true);
	if (err) {
		sim_remove_wire(wire);
		return err;
	}

	sim_debugfs_populate(wire);

	return 0;
}

static int sim_probe(struct platform_device *pdev)
{
	struct sim_board **from_configfs = dev_get_platdata(&pdev->dev);
	struct device *dev = &pdev->dev;
	struct sim_board *board;
	int err;

	if (from_configfs) {
		board = *from_configfs;
		board->error = sim_add_wire(dev, board);
		return board->error;
	}

	board = kzalloc(sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->bus = (uintptr_t)device_get_match_data(dev);
	err = sim_board_read(board, dev) ?: sim_add_wire(dev, board);
	sim_board_free(board);

	return err;
}

static sim_remove_t sim_remove(struct platform_device *pdev)
{
	sim_remove_wire(platform_get_drvdata(pdev));
	return (sim_remove_t)0;
}

static int sim_suspend(struct device *dev)
{
	struct sim_wire *wire = dev_get_drvdata(dev);

	/* Whoever could unplug the controller is frozen. */
	return wire->plugged && wire->controller->suspend ? wire->controller->suspend(wire) : 0;
}

static int sim_resume(struct device *dev)
{
	struct sim_wire *wire = dev_get_drvdata(dev);

	sim_wire_count_sleep(wire);

	return wire->plugged && wire->controller->resume ? wire->controller->resume(wire) : 0;
}

/* The drivers have been shut down by now, and nobody is left to read debugfs. */
static void sim_shutdown(struct platform_device *pdev)
{
	struct sim_wire *wire = platform_get_drvdata(pdev);
	struct sim_socket *socket;
	unsigned int i, level;

	sim_for_each_socket(socket, wire) {
		for (i = 0; i < socket->chip.model->channels; i++) {
			/* The console may be a UART too, so nothing is logged under the lock. */
			sim_wire_lock(wire);
			level = socket->outputs[i];
			sim_wire_unlock(wire);

			if (level)
				dev_info(wire->dev, "%s/%u: channel %u is left at %u\n",
					 wire->label, socket->chip.address, i, level);
		}
	}
}

static DEFINE_SIMPLE_DEV_PM_OPS(sim_pm_ops, sim_suspend, sim_resume);

static const struct of_device_id sim_of_match[] = {
	{ .compatible = "ledbus,sim-uart", .data = (void *)SIM_BUS_UART },
	{ .compatible = "ledbus,sim-can", .data = (void *)SIM_BUS_CAN },
	{ .compatible = "ledbus,sim-i2c", .data = (void *)SIM_BUS_I2C },
	{ }
};
MODULE_DEVICE_TABLE(of, sim_of_match);

static struct platform_driver sim_driver = {
	.driver = {
		.name = SIM_DRIVER_NAME,
		.of_match_table = sim_of_match,
		.pm = pm_sleep_ptr(&sim_pm_ops),
		/* configfs reports the probe's result, and alone removes its wires. */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
	.probe = sim_probe,
	.remove = sim_remove,
	.shutdown = sim_shutdown,
};

static int __init sim_init(void)
{
	int err;

	err = sim_uart_register();
	if (err)
		return err;

	sim_debugfs_init();
	err = platform_driver_register(&sim_driver);
	if (err)
		goto remove_debugfs;

	err = sim_configfs_register();
	if (err)
		goto unregister_driver;

	return 0;

unregister_driver:
	platform_driver_unregister(&sim_driver);
remove_debugfs:
	sim_debugfs_exit();
	sim_uart_unregister();
	return err;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	sim_configfs_unregister();
	platform_driver_unregister(&sim_driver);
	sim_debugfs_exit();
	sim_uart_unregister();
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Emulated buses and LED driver chips for ledbus");
MODULE_LICENSE("GPL");
