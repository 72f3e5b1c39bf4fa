// SPDX-License-Identifier: GPL-2.0
/*
 * Registers and raw packets, in debugfs. Each access is one request to the
 * worker, so frames and watchdogs go on between them.
 */
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "compat/hex.h"
#include "core/user/device.h"

#define LEDBUS_RAW_SIZE		80
#define LEDBUS_COMMAND_SIZE	(LEDBUS_RAW_SIZE * 3 + 16)

struct ledbus_register_call {
	const struct ledbus_register *reg;
	u32 value;
};

static int ledbus_read_register(struct ledbus_chip *chip, void *data)
{
	struct ledbus_register_call *call = data;

	return chip->bus->type->ops->read_register(chip, call->reg, &call->value);
}

static int ledbus_write_register(struct ledbus_chip *chip, void *data)
{
	struct ledbus_register_call *call = data;

	return chip->bus->type->ops->write_register(chip, call->reg, call->value);
}

static int ledbus_format_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
				  char *buf, size_t size)
{
	struct ledbus_register_call call = { .reg = reg };
	int error;

	if (reg->flags & (LEDBUS_REG_PRECIOUS | LEDBUS_REG_WRITE_ONLY))
		return scnprintf(buf, size, "%s 0x%02x -\n", reg->name, reg->address);

	error = ledbus_call_online(chip, ledbus_read_register, &call);
	if (error)
		return error;
	return scnprintf(buf, size, "%s 0x%02x 0x%0*x\n", reg->name, reg->address,
			 DIV_ROUND_UP(reg->bits, 4), call.value);
}

static int ledbus_registers_show(struct seq_file *file, void *unused)
{
	struct ledbus_chip *chip = file->private;
	const struct ledbus_register *reg;
	char line[LEDBUS_COMMAND_SIZE];
	int len;

	for (reg = chip->bus->type->registers; reg->name && !seq_has_overflowed(file); reg++) {
		if (signal_pending(current))
			return -ERESTARTSYS;

		len = ledbus_format_register(chip, reg, line, sizeof(line));
		if (len < 0)
			return len;
		seq_puts(file, line);
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ledbus_registers);

/* A command returns the length of its answer, which replaces it in @text. */
typedef int (*ledbus_command_fn)(struct ledbus_chip *chip, char *text);

static int ledbus_register_command(struct ledbus_chip *chip, char *text)
{
	struct ledbus_register_call call = { .reg = chip->bus->type->registers };
	char *rest = strim(text);
	const char *name = strsep(&rest, " \t");
	u32 address;

	if (kstrtou32(name, 0, &address))
		address = U32_MAX;
	while (call.reg->name && call.reg->address != address && strcasecmp(call.reg->name, name))
		call.reg++;
	if (!call.reg->name)
		return -ENOENT;

	if (!rest)
		return ledbus_format_register(chip, call.reg, text, LEDBUS_COMMAND_SIZE);

	if (call.reg->flags & LEDBUS_REG_READ_ONLY)
		return -EROFS;
	if (kstrtou32(skip_spaces(rest), 0, &call.value))
		return -EINVAL;
	if (call.value & ~GENMASK(call.reg->bits - 1, 0))
		return -ERANGE;
	return ledbus_call_online(chip, ledbus_write_register, &call);
}

struct ledbus_raw_call {
	u8 request[LEDBUS_RAW_SIZE];
	size_t request_len;
	u8 reply[LEDBUS_RAW_SIZE];
	u32 reply_len;
};

static int ledbus_raw(struct ledbus_chip *chip, void *data)
{
	struct ledbus_raw_call *call = data;

	return chip->bus->type->ops->raw(chip, call->request, call->request_len, call->reply,
					 call->reply_len);
}

static int ledbus_raw_command(struct ledbus_chip *chip, char *text)
{
	struct ledbus_raw_call call = {};
	const char *next = skip_spaces(strim(text));
	int i, len;

	for (; isxdigit(*next); next = skip_spaces(next + 2))
		if (call.request_len == LEDBUS_RAW_SIZE ||
		    hex2bin(&call.request[call.request_len++], next, 1))
			return -EINVAL;

	if (!call.request_len ||
	    (*next && (*next != '+' || kstrtou32(next, 10, &call.reply_len))) ||
	    call.reply_len > LEDBUS_RAW_SIZE)
		return -EINVAL;

	len = ledbus_call(chip, ledbus_raw, &call);
	if (len <= 0)
		return len;

	for (i = 0; i < len; i++)
		snprintf(text + 3 * i, 4, "%02x%c", call.reply[i], i + 1 < len ? ' ' : '\n');
	return 3 * len;
}

/**
 * struct ledbus_dialogue - an open file that takes a command and gives its answer
 * @chip: the chip
 * @lock: protects the rest
 * @text: the command, then the answer
 * @len: the answer's length
 * @pos: how much of it has been read
 */
struct ledbus_dialogue {
	struct ledbus_chip *chip;
	struct mutex lock;	/* see above */
	char text[LEDBUS_COMMAND_SIZE];
	size_t len;
	loff_t pos;
};

static int ledbus_dialogue_open(struct inode *inode, struct file *file)
{
	struct ledbus_dialogue *dialogue = kzalloc(sizeof(*dialogue), GFP_KERNEL);

	if (!dialogue)
		return -ENOMEM;

	dialogue->chip = inode->i_private;
	mutex_init(&dialogue->lock);
	file->private_data = dialogue;
	return 0;
}

static int ledbus_dialogue_release(struct inode *inode, struct file *file)
{
	kfree(file->private_data);
	return 0;
}

static ssize_t ledbus_dialogue_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct ledbus_dialogue *dialogue = file->private_data;
	ssize_t len;

	mutex_lock(&dialogue->lock);
	len = simple_read_from_buffer(buf, count, &dialogue->pos, dialogue->text, dialogue->len);
	mutex_unlock(&dialogue->lock);
	return len;
}

static ssize_t ledbus_dialogue_write(struct file *file, const char __user *buf, size_t count,
				     ledbus_command_fn command)
{
	struct ledbus_dialogue *dialogue = file->private_data;
	int len = -EFAULT;

	if (count >= sizeof(dialogue->text))
		return -E2BIG;

	mutex_lock(&dialogue->lock);
	if (!copy_from_user(dialogue->text, buf, count)) {
		dialogue->text[count] = '\0';
		len = command(dialogue->chip, dialogue->text);
	}
	dialogue->len = max(len, 0);
	dialogue->pos = 0;
	mutex_unlock(&dialogue->lock);

	return len < 0 ? len : count;
}

static ssize_t ledbus_register_write(struct file *file, const char __user *buf, size_t count,
				     loff_t *pos)
{
	return ledbus_dialogue_write(file, buf, count, ledbus_register_command);
}

static ssize_t ledbus_raw_write(struct file *file, const char __user *buf, size_t count,
				loff_t *pos)
{
	return ledbus_dialogue_write(file, buf, count, ledbus_raw_command);
}

static const struct file_operations ledbus_register_fops = {
	.owner = THIS_MODULE,
	.open = ledbus_dialogue_open,
	.release = ledbus_dialogue_release,
	.read = ledbus_dialogue_read,
	.write = ledbus_register_write,
	.llseek = noop_llseek,
};

static const struct file_operations ledbus_raw_fops = {
	.owner = THIS_MODULE,
	.open = ledbus_dialogue_open,
	.release = ledbus_dialogue_release,
	.read = ledbus_dialogue_read,
	.write = ledbus_raw_write,
	.llseek = noop_llseek,
};

void ledbus_debugfs_add(struct ledbus_chip *chip)
{
	const struct ledbus_type *type = chip->bus->type;

	chip->debugfs = debugfs_create_dir(dev_name(&chip->dev), ledbus_debugfs_root);

	if (type->registers) {
		debugfs_create_file("registers", 0400, chip->debugfs, chip, &ledbus_registers_fops);
		debugfs_create_file("register", 0600, chip->debugfs, chip, &ledbus_register_fops);
	}
	if (type->ops->raw)
		debugfs_create_file("raw", 0600, chip->debugfs, chip, &ledbus_raw_fops);
}
