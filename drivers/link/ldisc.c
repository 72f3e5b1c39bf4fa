// SPDX-License-Identifier: GPL-2.0
/*
 * A port that firmware does not describe, reached through a line discipline.
 *
 * User space sets the discipline, which alone does nothing. Adding a bus opens
 * the port once more, from the kernel. So no process has to stay, and the port
 * is still running when the bus's last packets park the chips.
 *
 * The tty core lets anybody who has the port open change its discipline or hold a
 * break, and does not ask the discipline. So a port with a bus is made exclusive,
 * and unprivileged programs that had it open before are hung up.
 */
#include <linux/capability.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/slab.h>
#include <linux/user_namespace.h>

#include "compat/swnode.h"
#include "compat/ldisc.h"
#include "link/ldisc.h"
#include "link/uart-internal.h"

/**
 * struct ledbus_ldisc - a tty that has our discipline
 * @port: what the link sees of it
 * @node: in ledbus_ldiscs
 * @pdev: the device of its bus, or NULL
 * @file: keeps it open while there is a bus
 * @was_exclusive: it had %TTY_EXCLUSIVE before it had the bus
 */
struct ledbus_ldisc {
	struct ledbus_uart_port port;
	struct list_head node;
	struct platform_device *pdev;
	struct file *file;
	bool was_exclusive;
};

/* Protects the list, and the members' pdev and file. Nests inside a tty's locks. */
static DEFINE_MUTEX(ledbus_ldisc_lock);
static LIST_HEAD(ledbus_ldiscs);

static int ledbus_ldisc_write(struct ledbus_uart_port *port, const u8 *data, size_t len)
{
	return port->tty->ops->write(port->tty, data, len);
}

/* The flags are ignored, as with serdev: a break is read as 0, and checksums find damage. */
static void ledbus_ldisc_receive(struct tty_struct *tty, const u8 *data,
				 const ledbus_ldisc_flag_t *flags, ledbus_ldisc_count_t count)
{
	struct ledbus_ldisc *ldisc = tty->disc_data;

	ledbus_uart_port_receive(&ldisc->port, data, count);
}

static int ledbus_ldisc_open(struct tty_struct *tty)
{
	bool pty = tty->driver->type == TTY_DRIVER_TYPE_PTY;
	struct ledbus_ldisc *ldisc;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	/* A pty's master has no settings of its own. */
	if (!tty->ops->write || (pty && tty->driver->subtype == PTY_TYPE_MASTER))
		return -EOPNOTSUPP;

	ldisc = kzalloc(sizeof(*ldisc), GFP_KERNEL);
	if (!ldisc)
		return -ENOMEM;

	ldisc->port.tty = tty;
	ldisc->port.write = ledbus_ldisc_write;
	ldisc->port.is_pty = pty;
	ldisc->port.has_node = true;
	ledbus_uart_port_init(&ldisc->port);

	tty->disc_data = ldisc;
	tty->receive_room = LEDBUS_UART_RX_SIZE;

	mutex_lock(&ledbus_ldisc_lock);
	list_add(&ldisc->node, &ledbus_ldiscs);
	mutex_unlock(&ledbus_ldisc_lock);
	return 0;
}

/* Returns the file that kept the port open, for the caller to put. */
static struct file *ledbus_ldisc_end_bus(struct ledbus_ldisc *ldisc)
{
	lockdep_assert_held(&ledbus_ldisc_lock);

	platform_device_del(ldisc->pdev);
	ldisc->pdev = NULL;
	if (!ldisc->was_exclusive)
		clear_bit(TTY_EXCLUSIVE, &ldisc->port.tty->flags);
	return ldisc->file;
}

/* The tty's driver must not be called after this returns, so the bus is removed here. */
static void ledbus_ldisc_hangup(struct tty_struct *tty)
{
	struct ledbus_ldisc *ldisc = tty->disc_data;

	mutex_lock(&ledbus_ldisc_lock);
	list_del_init(&ldisc->node);
	if (ldisc->pdev) {
		dev_info(&ldisc->pdev->dev, "%s is gone; attach again when it is back\n",
			 tty_name(tty));
		fput(ledbus_ldisc_end_bus(ldisc));
	}
	mutex_unlock(&ledbus_ldisc_lock);

	/* If the port stays, as cdc-acm's does after a reset, it must not reopen as ours. */
	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);
}

static void ledbus_ldisc_close(struct tty_struct *tty)
{
	ledbus_ldisc_hangup(tty);
	kfree(tty->disc_data);
	tty->disc_data = NULL;
}

/* With no read(), write() or ioctl(), no program can send bytes or change the format. */
static struct tty_ldisc_ops ledbus_ldisc_ops = {
	.owner = THIS_MODULE,
	.name = "ledbus",
	.num = N_DEVELOPMENT,
	.open = ledbus_ldisc_open,
	.close = ledbus_ldisc_close,
	.hangup = ledbus_ldisc_hangup,
	.receive_buf = ledbus_ldisc_receive,
};

/* Compares files, not device numbers, which each instance of devpts reuses. */
static bool ledbus_ldisc_has_file(const struct ledbus_ldisc *ldisc, const struct file *file)
{
	struct tty_struct *tty = ldisc->port.tty;
	struct tty_file_private *opener;
	bool found = false;

	spin_lock(&tty->files_lock);
	list_for_each_entry(opener, &tty->tty_files, list)
		found |= opener->file == file;
	spin_unlock(&tty->files_lock);
	return found;
}

/* Returns the discipline of the tty that @file has open, or NULL if it is not ours. */
static struct ledbus_ldisc *ledbus_ldisc_find(const struct file *file)
{
	struct ledbus_ldisc *ldisc;

	lockdep_assert_held(&ledbus_ldisc_lock);

	list_for_each_entry(ldisc, &ledbus_ldiscs, node)
		if (ledbus_ldisc_has_file(ldisc, file))
			return ldisc;
	return NULL;
}

/* A pty is left alone: whoever holds its master controls it anyway. */
static bool ledbus_ldisc_has_unprivileged_opener(const struct ledbus_ldisc *ldisc)
{
	struct tty_struct *tty = ldisc->port.tty;
	struct tty_file_private *opener;
	bool found = false;

	if (ldisc->port.is_pty)
		return false;

	spin_lock(&tty->files_lock);
	list_for_each_entry(opener, &tty->tty_files, list)
		found |= !tty_hung_up_p(opener->file) &&
			 !file_ns_capable(opener->file, &init_user_ns, CAP_SYS_ADMIN);
	spin_unlock(&tty->files_lock);
	return found;
}

static int ledbus_ldisc_add_device(struct ledbus_ldisc *ldisc, struct platform_device *pdev)
{
	const struct ledbus_uart_platform_data data = { .port = &ldisc->port };
	struct device *tty_dev = ldisc->port.tty->dev;
	int error;

	/* As our parent, the hardware suspends after the bus, and is removed after the hang-up. */
	pdev->dev.parent = tty_dev ? tty_dev->parent : NULL;
	error = platform_device_add_data(pdev, &data, sizeof(data));
	if (error)
		return error;

	error = platform_device_add(pdev);
	if (error)
		return error;

	ledbus_swnode_balance(&pdev->dev);
	return 0;
}

/* Returns -EUSERS if an unprivileged program has the tty open. */
static int ledbus_ldisc_start_bus(struct ledbus_ldisc *ldisc, struct platform_device *pdev,
				  struct file *file)
{
	struct tty_struct *tty = ldisc->port.tty;
	int error = -EUSERS;

	if (ldisc->pdev)
		return -EBUSY;

	ldisc->was_exclusive = test_and_set_bit(TTY_EXCLUSIVE, &tty->flags);
	if (!ledbus_ldisc_has_unprivileged_opener(ldisc))
		error = ledbus_ldisc_add_device(ldisc, pdev);
	if (error) {
		if (!ldisc->was_exclusive)
			clear_bit(TTY_EXCLUSIVE, &tty->flags);
		return error;
	}

	ldisc->pdev = pdev;
	ldisc->file = get_file(file);
	return 0;
}

static struct file *ledbus_ldisc_open_path(const char *path)
{
	return filp_open(path, O_RDWR | O_NOCTTY | O_NONBLOCK, 0);
}

/* Sets @tty to the file's tty if that has our discipline. It lasts as long as the file. */
static int ledbus_ldisc_try_add(struct platform_device *pdev, struct file *file,
				struct tty_struct **tty)
{
	struct ledbus_ldisc *ldisc;
	int error = -ENOTTY;

	mutex_lock(&ledbus_ldisc_lock);
	ldisc = ledbus_ldisc_find(file);
	if (ldisc) {
		*tty = ldisc->port.tty;
		error = ledbus_ldisc_start_bus(ldisc, pdev, file);
	}
	mutex_unlock(&ledbus_ldisc_lock);
	return error;
}

/* Takes a tty from all who have it open, as getty does, and then adds the bus. */
static int ledbus_ldisc_hang_up_and_add(struct platform_device *pdev, const char *path,
					struct tty_struct *tty)
{
	struct file *file;
	int error;

	pr_info("ledbus: hanging up the programs that have %s open\n", tty_name(tty));
	tty_vhangup(tty);

	file = ledbus_ldisc_open_path(path);
	if (IS_ERR(file))
		return PTR_ERR(file);

	error = tty_set_ldisc(tty, N_DEVELOPMENT);
	if (!error)
		error = ledbus_ldisc_try_add(pdev, file, &tty);
	fput(file);

	/* Somebody has opened it again meanwhile. */
	return error == -EUSERS ? -EBUSY : error;
}

/**
 * ledbus_ldisc_add() - add the device of a bus, on a tty
 * @pdev: the device, named after its driver and not yet added
 * @path: the tty, which has to have our line discipline
 *
 * The device is deleted when the tty hangs up or gets another discipline.
 *
 * Return: 0, -ENOTTY without the discipline, -EBUSY if the tty has a bus, or
 * another error.
 */
int ledbus_ldisc_add(struct platform_device *pdev, const char *path)
{
	struct file *file = ledbus_ldisc_open_path(path);
	struct tty_struct *tty;
	int error;

	if (IS_ERR(file))
		return PTR_ERR(file);

	error = ledbus_ldisc_try_add(pdev, file, &tty);
	if (error == -EUSERS)
		error = ledbus_ldisc_hang_up_and_add(pdev, path, tty);

	fput(file);
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_ldisc_add);

/**
 * ledbus_ldisc_del() - undo ledbus_ldisc_add(), unless a hang-up has
 * @pdev: the device
 */
void ledbus_ldisc_del(struct platform_device *pdev)
{
	struct tty_struct *tty = NULL;
	struct ledbus_ldisc *ldisc;
	struct file *file = NULL;

	mutex_lock(&ledbus_ldisc_lock);
	list_for_each_entry(ldisc, &ledbus_ldiscs, node) {
		if (ldisc->pdev == pdev) {
			tty = ldisc->port.tty;
			file = ledbus_ldisc_end_bus(ldisc);
		}
	}
	mutex_unlock(&ledbus_ldisc_lock);

	if (!file)
		return;

	/* A tty that something else keeps open would keep the discipline. */
	tty_set_ldisc(tty, N_TTY);
	fput(file);
}
EXPORT_SYMBOL_GPL(ledbus_ldisc_del);

/**
 * ledbus_ldisc_register() - offer the line discipline, as %N_DEVELOPMENT
 *
 * Other drivers may want that number, so it is taken only on request.
 *
 * Return: 0, or an error.
 */
int ledbus_ldisc_register(void)
{
	return tty_register_ldisc(&ledbus_ldisc_ops);
}
EXPORT_SYMBOL_GPL(ledbus_ldisc_register);

/**
 * ledbus_ldisc_unregister() - undo ledbus_ldisc_register()
 */
void ledbus_ldisc_unregister(void)
{
	tty_unregister_ldisc(&ledbus_ldisc_ops);
}
EXPORT_SYMBOL_GPL(ledbus_ldisc_unregister);
