// SPDX-License-Identifier: GPL-2.0
/* The bench's controls, under /sys/kernel/debug/ledbus-sim/. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "sim/bench.h"

#define SIM_MAX_COMMAND		256
#define SIM_MAX_NOISE_PPM	1000000

static struct dentry *sim_debugfs_root;

static int sim_outputs_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;
	u16 outputs[SIM_MAX_CHANNELS];
	unsigned int i;

	sim_wire_lock(socket->wire);
	memcpy(outputs, socket->outputs, sizeof(outputs));
	sim_wire_unlock(socket->wire);

	for (i = 0; i < socket->chip.model->channels; i++)
		seq_printf(s, "%s%u", i ? " " : "", outputs[i]);
	seq_putc(s, '\n');

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_outputs);

static int sim_show_currents(struct seq_file *s, struct sim_socket *socket, const u32 *currents)
{
	unsigned int i;

	sim_wire_lock(socket->wire);
	for (i = 0; i < socket->chip.model->channels; i++)
		seq_printf(s, "%s%u", i ? " " : "", currents[i]);
	sim_wire_unlock(socket->wire);
	seq_putc(s, '\n');

	return 0;
}

static int sim_currents_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;

	return sim_show_currents(s, socket, socket->currents);
}
DEFINE_SHOW_ATTRIBUTE(sim_currents);

static int sim_peak_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;

	return sim_show_currents(s, socket, socket->peak_currents);
}

static int sim_peak_open(struct inode *inode, struct file *file)
{
	return single_open(file, sim_peak_show, inode->i_private);
}

static ssize_t sim_peak_write(struct file *file, const char __user *buf, size_t count,
			      loff_t *pos)
{
	struct sim_socket *socket = file_inode(file)->i_private;

	sim_wire_lock(socket->wire);
	memcpy(socket->peak_currents, socket->currents, sizeof(socket->currents));
	sim_wire_unlock(socket->wire);

	return count;
}

static const struct file_operations sim_peak_fops = {
	.owner = THIS_MODULE,
	.open = sim_peak_open,
	.read = seq_read,
	.write = sim_peak_write,
	.llseek = seq_lseek,
	.release = single_release,
};

static int sim_registers_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;

	sim_wire_lock(socket->wire);
	socket->chip.model->ops->show_registers(&socket->chip, s);
	sim_wire_unlock(socket->wire);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_registers);

static int sim_state_show(struct seq_file *s, void *unused)
{
	struct sim_socket *socket = s->private;
	struct sim_chip *chip = &socket->chip;
	const struct sim_model *model = chip->model;
	unsigned int pin;

	sim_wire_lock(socket->wire);
	model->ops->show_state(chip, s);
	seq_printf(s, "model %s\npower %s\n", model->name, chip->powered ? "on" : "off");
	if (model->open_level)
		seq_printf(s, "current %s\n", socket->current_off ? "off" : "on");
	seq_printf(s, "transceiver %s\n", socket->wire->transceiver_off ? "off" : "on");
	for (pin = 0; pin < model->num_pins; pin++)
		seq_printf(s, "pin_%s %d\n", model->pins[pin].name, sim_pin_get(chip, pin));
	sim_wire_unlock(socket->wire);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_state);

static ssize_t sim_nvm_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct sim_socket *socket = file->private_data;
	size_t size = socket->chip.model->nvm_size;
	ssize_t ret;
	u8 *copy;

	copy = kmalloc(size, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	sim_wire_lock(socket->wire);
	memcpy(copy, socket->chip.nvm, size);
	sim_wire_unlock(socket->wire);

	ret = simple_read_from_buffer(buf, count, pos, copy, size);
	kfree(copy);

	return ret;
}

static ssize_t sim_nvm_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	struct sim_socket *socket = file->private_data;
	size_t size = socket->chip.model->nvm_size;
	u8 *copy;

	if (*pos < 0 || *pos > size || count > size - *pos)
		return -EFBIG;

	copy = memdup_user(buf, count);
	if (IS_ERR(copy))
		return PTR_ERR(copy);

	sim_wire_lock(socket->wire);
	memcpy(socket->chip.nvm + *pos, copy, count);
	sim_wire_unlock(socket->wire);

	kfree(copy);
	*pos += count;

	return count;
}

static const struct file_operations sim_nvm_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.read = sim_nvm_read,
	.write = sim_nvm_write,
	.llseek = default_llseek,
};

/* Runs one command, on @socket or else on @wire. */
static ssize_t sim_inject(struct sim_wire *wire, struct sim_socket *socket,
			  const char __user *buf, size_t count)
{
	char **argv;
	int argc, err;
	char *line;

	if (count > SIM_MAX_COMMAND)
		return -EINVAL;

	line = memdup_user_nul(buf, count);
	if (IS_ERR(line))
		return PTR_ERR(line);

	argv = argv_split(GFP_KERNEL, line, &argc);
	kfree(line);
	if (!argv)
		return -ENOMEM;

	if (!argc)
		err = -EINVAL;
	else if (socket)
		err = sim_socket_inject(socket, argc, argv);
	else
		err = sim_wire_inject(wire, argc, argv);
	argv_free(argv);

	return err ? err : (ssize_t)count;
}

static ssize_t sim_chip_inject_write(struct file *file, const char __user *buf, size_t count,
				     loff_t *pos)
{
	return sim_inject(NULL, file->private_data, buf, count);
}

static const struct file_operations sim_chip_inject_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = sim_chip_inject_write,
	.llseek = noop_llseek,
};

static ssize_t sim_wire_inject_write(struct file *file, const char __user *buf, size_t count,
				     loff_t *pos)
{
	return sim_inject(file->private_data, NULL, buf, count);
}

static const struct file_operations sim_wire_inject_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = sim_wire_inject_write,
	.llseek = noop_llseek,
};

static int sim_noise_show(struct seq_file *s, void *unused)
{
	struct sim_wire *wire = s->private;

	seq_printf(s, "%u\n", READ_ONCE(wire->noise_ppm));

	return 0;
}

static int sim_noise_open(struct inode *inode, struct file *file)
{
	return single_open(file, sim_noise_show, inode->i_private);
}

static ssize_t sim_noise_write(struct file *file, const char __user *buf, size_t count,
			       loff_t *pos)
{
	struct sim_wire *wire = file_inode(file)->i_private;
	u32 ppm;

	if (kstrtou32_from_user(buf, count, 10, &ppm) || ppm > SIM_MAX_NOISE_PPM)
		return -EINVAL;

	sim_wire_lock(wire);
	WRITE_ONCE(wire->noise_ppm, ppm);
	sim_wire_unlock(wire);

	return count;
}

static const struct file_operations sim_noise_fops = {
	.owner = THIS_MODULE,
	.open = sim_noise_open,
	.read = seq_read,
	.write = sim_noise_write,
	.llseek = seq_lseek,
	.release = single_release,
};

static int sim_device_show(struct seq_file *s, void *unused)
{
	char name[32];
	int len;

	len = sim_wire_print_name(s->private, name, sizeof(name));
	if (len < 0)
		return len;

	seq_puts(s, name);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_device);

static void sim_debugfs_add_chip(struct sim_socket *socket)
{
	const struct sim_model *model = socket->chip.model;
	struct dentry *dir;
	char name[12];

	snprintf(name, sizeof(name), "%u", socket->chip.address);
	dir = debugfs_create_dir(name, socket->wire->debugfs);

	debugfs_create_file("outputs", 0444, dir, socket, &sim_outputs_fops);
	debugfs_create_file("history", 0644, dir, &socket->history, &sim_ring_fops);
	debugfs_create_file("inject", 0200, dir, socket, &sim_chip_inject_fops);
	debugfs_create_file("registers", 0444, dir, socket, &sim_registers_fops);
	debugfs_create_file("state", 0444, dir, socket, &sim_state_fops);
	sim_readings_add_files(socket, dir);
	if (model->has_currents) {
		debugfs_create_file("currents", 0444, dir, socket, &sim_currents_fops);
		debugfs_create_file("currents_peak", 0644, dir, socket, &sim_peak_fops);
	}
	if (model->nvm_size)
		debugfs_create_file_size("nvm", 0644, dir, socket, &sim_nvm_fops, model->nvm_size);
}

/* Makes a wire's folder, and so claims its name. */
int sim_debugfs_reserve(struct sim_wire *wire)
{
	struct dentry *taken;

	if (!*wire->label || *wire->label == '.' || strpbrk(wire->label, "/ \t\n"))
		return dev_err_probe(wire->dev, -EINVAL, "\"%s\" cannot name a folder\n",
				     wire->label);

	taken = debugfs_lookup(wire->label, sim_debugfs_root);
	if (!IS_ERR_OR_NULL(taken)) {
		dput(taken);
		return dev_err_probe(wire->dev, -EEXIST, "another wire is called %s\n",
				     wire->label);
	}

	wire->debugfs = debugfs_create_dir(wire->label, sim_debugfs_root);

	return 0;
}

void sim_debugfs_populate(struct sim_wire *wire)
{
	struct dentry *dir = wire->debugfs;
	struct sim_socket *socket;

	debugfs_create_file("device", 0444, dir, wire, &sim_device_fops);
	debugfs_create_file("inject", 0200, dir, wire, &sim_wire_inject_fops);
	debugfs_create_file("noise_ppm", 0644, dir, wire, &sim_noise_fops);
	debugfs_create_file("log", 0644, dir, &wire->log, &sim_ring_fops);
	debugfs_create_file("violations", 0644, dir, &wire->violations, &sim_ring_fops);

	sim_for_each_socket(socket, wire)
		sim_debugfs_add_chip(socket);
}

void sim_debugfs_init(void)
{
	sim_debugfs_root = debugfs_create_dir(SIM_DRIVER_NAME, NULL);
}

void sim_debugfs_exit(void)
{
	debugfs_remove(sim_debugfs_root);
}
