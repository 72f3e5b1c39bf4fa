// SPDX-License-Identifier: GPL-2.0
/* Chooses which other readings of its datasheet a model plays; see struct sim_reading. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "sim/bench.h"

#define SIM_SEPARATORS	", \t\r\n"

static char *boot_readings;
module_param_named(readings, boot_readings, charp, 0444);
MODULE_PARM_DESC(readings, "What each model that has it plays from the start: NAME[=VALUE],...");

/* Returns the index of a model's reading, or -ENOENT. */
int sim_find_reading(const struct sim_model *model, const char *name)
{
	unsigned int i;

	for (i = 0; i < model->num_readings; i++)
		if (!strcmp(model->readings[i].name, name))
			return i;

	return -ENOENT;
}

static int sim_check_reading(const struct sim_model *model, unsigned int index, u32 value)
{
	const struct sim_reading *reading = &model->readings[index];
	u32 max = reading->max ? reading->max : 1;

	if (value <= max)
		return 0;

	pr_err("%s: %s takes 0 to %u\n", model->name, reading->name, max);

	return -EINVAL;
}

/*
 * Stores the words of @text, which is cut up, in @values. With @for_all_models
 * it passes over the names that only other models have.
 */
static int sim_parse_readings(const struct sim_model *model, char *text, u32 *values,
			      bool for_all_models)
{
	char *word, *name;
	int index, err;
	u32 value;

	while ((word = strsep(&text, SIM_SEPARATORS))) {
		if (!*word)
			continue;

		name = strsep(&word, "=");
		index = sim_find_reading(model, name);
		if (index < 0 && for_all_models && sim_any_model_has_reading(name))
			continue;
		if (index < 0) {
			pr_err("%s has no reading \"%s\"; see available_readings\n",
			       model->name, name);
			return -EINVAL;
		}

		value = 1;
		if (word ? kstrtou32(word, 0, &value) : model->readings[index].max) {
			pr_err("%s: write %s=NUMBER\n", model->name, name);
			return -EINVAL;
		}

		err = sim_check_reading(model, index, value);
		if (err)
			return err;
		values[index] = value;
	}

	return 0;
}

/**
 * sim_readings_init() - take a chip's readings from the parameter, then from its board
 * @chip: the chip, whose description is being applied
 *
 * Return: 0 or a negative error.
 */
int sim_readings_init(struct sim_chip *chip)
{
	const struct sim_model *model = chip->model;
	unsigned int i;
	char *text;
	int err;

	text = kstrdup(boot_readings ? boot_readings : "", GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	sim_usual_readings(model, chip->reading);
	err = sim_parse_readings(model, text, chip->reading, true);
	kfree(text);

	for (i = 0; i < model->num_readings && !err; i++) {
		chip->reading[i] = sim_option(chip, model->readings[i].name, chip->reading[i]);
		err = sim_check_reading(model, i, chip->reading[i]);
	}

	return err;
}

static void sim_show_reading(struct seq_file *s, const struct sim_reading *reading, u32 value)
{
	if (!reading->max)
		seq_printf(s, "%s\n", reading->name);
	else if (reading->max == U16_MAX)
		seq_printf(s, "%s=0x%04x\n", reading->name, value);
	else
		seq_printf(s, "%s=%u\n", reading->name, value);
}

static int sim_available_readings_show(struct seq_file *s, void *unused)
{
	const struct sim_socket *socket = s->private;
	const struct sim_model *model = socket->chip.model;
	const struct sim_reading *reading;
	unsigned int i, n;

	for (i = 0; i < model->num_readings; i++) {
		reading = &model->readings[i];
		if (!reading->max)
			sim_show_reading(s, reading, 1);
		for (n = 0; n < ARRAY_SIZE(reading->others) && reading->others[n]; n++)
			sim_show_reading(s, reading, reading->others[n]);
	}

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_available_readings);

static int sim_readings_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;
	const struct sim_chip *chip = &socket->chip;
	unsigned int i;

	sim_wire_lock(socket->wire);
	for (i = 0; i < chip->model->num_readings; i++)
		if (chip->reading[i] != chip->model->readings[i].usual)
			sim_show_reading(s, &chip->model->readings[i], chip->reading[i]);
	sim_wire_unlock(socket->wire);

	return 0;
}

static int sim_readings_open(struct inode *inode, struct file *file)
{
	return single_open(file, sim_readings_show, inode->i_private);
}

static ssize_t sim_readings_write(struct file *file, const char __user *buf, size_t count,
				  loff_t *pos)
{
	struct sim_socket *socket = file_inode(file)->i_private;
	struct sim_chip *chip = &socket->chip;
	u32 values[SIM_MAX_READINGS] = {};
	char *text;
	int err;

	if (count > PAGE_SIZE)
		return -EINVAL;

	text = memdup_user_nul(buf, count);
	if (IS_ERR(text))
		return PTR_ERR(text);

	sim_usual_readings(chip->model, values);
	err = sim_parse_readings(chip->model, text, values, false);
	kfree(text);
	if (err)
		return err;

	sim_wire_lock(socket->wire);
	memcpy(chip->reading, values, sizeof(values));
	if (chip->model->ops->readings_changed)
		chip->model->ops->readings_changed(chip);
	/* The host cannot know that the chip has changed under it. */
	sim_wire_disturb(socket->wire);
	sim_wire_unlock(socket->wire);

	return count;
}

static const struct file_operations sim_readings_fops = {
	.owner = THIS_MODULE,
	.open = sim_readings_open,
	.read = seq_read,
	.write = sim_readings_write,
	.llseek = seq_lseek,
	.release = single_release,
};

void sim_readings_add_files(struct sim_socket *socket, struct dentry *dir)
{
	debugfs_create_file("readings", 0644, dir, socket, &sim_readings_fops);
	debugfs_create_file("available_readings", 0444, dir, socket, &sim_available_readings_fops);
}
