// SPDX-License-Identifier: GPL-2.0
/*
 * The files through which users load, control and watch an AW9120's program.
 */
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/firmware.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "chips/aw9120/aw9120.h"
#include "compat/hex.h"
#include "compat/unaligned.h"

#define AW9120_WORD_DIGITS	4

struct aw9120_image {
	u16 words[AW9120_SRAM_WORDS];
	unsigned int length;
};

#define aw9120_refuse(dev, error, fmt, ...) \
	({ dev_warn_ratelimited(dev, "program refused: " fmt "\n", ##__VA_ARGS__); error; })

static int aw9120_put_image(struct ledbus_chip *chip, void *data)
{
	const struct aw9120_image *image = data;
	struct aw9120 *aw = chip->priv;

	if (aw->program.state != AW9120_STOPPED)
		return aw9120_refuse(&chip->dev, -EBUSY,
				     "one is in use; write none to effect first");

	memcpy(aw->program.words, image->words, sizeof(image->words));
	aw->program.length = image->length;
	return 0;
}

static int aw9120_get_image(struct ledbus_chip *chip, void *data)
{
	struct aw9120_image *image = data;
	struct aw9120 *aw = chip->priv;

	memcpy(image->words, aw->program.words, sizeof(image->words));
	image->length = aw->program.length;
	return 0;
}

static int aw9120_install(struct device *dev, struct aw9120_image *image)
{
	const char *reason;
	unsigned int i;

	if (!image->length)
		return aw9120_refuse(dev, -EINVAL, "it is empty");

	for (i = 0; i < image->length; i++) {
		reason = aw9120_check_word(image->words[i], image->length);
		if (reason)
			return aw9120_refuse(dev, -EINVAL, "word %u, %04x, %s", i, image->words[i],
					     reason);
	}
	return ledbus_call(to_ledbus_chip(dev), aw9120_put_image, image);
}

static int aw9120_parse_image(struct device *dev, const char *text, size_t size,
			      struct aw9120_image *image)
{
	const char *end = text + size;
	u8 bytes[sizeof(u16)];

	for (text = skip_spaces(text); text < end; text = skip_spaces(text + AW9120_WORD_DIGITS)) {
		if (image->length == AW9120_SRAM_WORDS)
			return aw9120_refuse(dev, -EFBIG, "the chip holds %u words",
					     AW9120_SRAM_WORDS);

		if (end - text < AW9120_WORD_DIGITS || hex2bin(bytes, text, sizeof(bytes)) ||
		    (end - text > AW9120_WORD_DIGITS && !isspace(text[AW9120_WORD_DIGITS])))
			return aw9120_refuse(dev, -EINVAL,
					     "word %u is not four hex digits; use ledbus asm",
					     image->length);
		image->words[image->length++] = get_unaligned_be16(bytes);
	}
	return 0;
}

static ssize_t program_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct aw9120_image image;
	unsigned int i;
	int error, len = 0;

	error = ledbus_call(to_ledbus_chip(dev), aw9120_get_image, &image);
	if (error)
		return error;

	for (i = 0; i < image.length; i++)
		len += sysfs_emit_at(buf, len, "%04x\n", image.words[i]);
	return len;
}

static ssize_t program_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct aw9120_image image = {};
	int error;

	error = aw9120_parse_image(dev, buf, count, &image);
	if (!error)
		error = aw9120_install(dev, &image);
	return error ? error : count;
}
static DEVICE_ATTR_RW(program);

static int aw9120_read_firmware(struct device *dev, const char *name, struct aw9120_image *image)
{
	const struct firmware *firmware;
	int error;

	/* Not every kernel keeps a name within the firmware folders. */
	if (!*name || strstr(name, ".."))
		return aw9120_refuse(dev, -EINVAL, "give a file's name within /lib/firmware");

	error = request_firmware_direct(&firmware, name, dev);
	if (error)
		return aw9120_refuse(dev, error, "cannot read %*pE from /lib/firmware",
				     (int)strlen(name), name);

	if (firmware->size > sizeof(image->words))
		error = aw9120_refuse(dev, -EFBIG, "the chip holds %u words", AW9120_SRAM_WORDS);
	else if (firmware->size % sizeof(u16))
		error = aw9120_refuse(dev, -EINVAL, "it ends in half a word; use ledbus asm -o");

	for (; !error && image->length < firmware->size / sizeof(u16); image->length++)
		image->words[image->length] =
			get_unaligned_be16(firmware->data + image->length * sizeof(u16));

	release_firmware(firmware);
	return error;
}

static ssize_t program_firmware_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	char *name = kstrndup(buf, count, GFP_KERNEL);
	struct aw9120_image image = {};
	int error;

	if (!name)
		return -ENOMEM;

	error = aw9120_read_firmware(dev, strim(name), &image);
	kfree(name);
	if (!error)
		error = aw9120_install(dev, &image);
	return error ? error : count;
}
static DEVICE_ATTR_WO(program_firmware);

static const char * const aw9120_states[] = {
	[AW9120_STOPPED] = "stopped",
	[AW9120_RUNNING] = "running",
	[AW9120_HELD] = "held",
	[AW9120_ENDED] = "ended",
};

static ssize_t program_state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct aw9120 *aw = to_ledbus_chip(dev)->priv;

	return sysfs_emit(buf, "%s\n", aw9120_states[READ_ONCE(aw->program.state)]);
}

/* Loads a program that was started so recently that the worker has not yet done so. */
static int aw9120_load_pending(struct ledbus_chip *chip)
{
	int error = 0;

	if (ledbus_chip_driven(chip) && chip->animations_changed)
		error = aw9120_send_levels(chip);
	if (error)
		ledbus_chip_restart(chip);
	return error;
}

static int aw9120_control(struct ledbus_chip *chip, void *runmd)
{
	int error = aw9120_load_pending(chip);

	if (!error)
		error = aw9120_program_control(chip, *(int *)runmd);
	return !error || error == -ESRCH || error == -EBUSY ? error : -EIO;
}

static ssize_t program_state_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	static const char * const commands[] = {
		[AW9120_RMD_HOLD] = "hold",
		[AW9120_RMD_STEP] = "step",
		[AW9120_RMD_RUN] = "run",
		[AW9120_RMD_REPEAT] = "repeat",
	};
	int runmd = sysfs_match_string(commands, buf);
	int error;

	if (runmd < 0)
		return runmd;

	error = ledbus_call_online(to_ledbus_chip(dev), aw9120_control, &runmd);
	return error ? error : count;
}
static DEVICE_ATTR_RW(program_state);

static struct attribute *aw9120_program_attrs[] = {
	&dev_attr_program.attr,
	&dev_attr_program_firmware.attr,
	&dev_attr_program_state.attr,
	NULL
};

const struct attribute_group aw9120_program_group = {
	.attrs = aw9120_program_attrs,
};

/* Standby clears the registers, so those of a program that has stopped are the last seen. */
static int aw9120_show_processor(struct ledbus_chip *chip, void *data)
{
	struct aw9120 *aw = chip->priv;
	const u16 *cpu = aw->program.cpu;
	struct seq_file *file = data;
	unsigned int reg;

	if (aw9120_load_pending(chip) ||
	    (aw->engine_on &&
	     aw9120_read(chip->bus->link, AW9120_PCR, aw->program.cpu, AW9120_CPU_WORDS)))
		return -EIO;

	seq_printf(file, "PC 0x%02x\n", cpu[0]);
	for (reg = AW9120_RA; reg <= AW9120_R8; reg++)
		seq_printf(file, "R%c 0x%02x\n",
			   reg < AW9120_R1 ? 'A' + reg - AW9120_RA : '1' + reg - AW9120_R1,
			   cpu[reg - AW9120_PCR]);
	return 0;
}

static int aw9120_processor_show(struct seq_file *file, void *unused)
{
	return ledbus_call_online(file->private, aw9120_show_processor, file);
}
DEFINE_SHOW_ATTRIBUTE(aw9120_processor);

void aw9120_debugfs_init(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	debugfs_create_x32("missing_features", 0400, chip->debugfs, &aw->missing);
	debugfs_create_file("processor", 0400, chip->debugfs, chip, &aw9120_processor_fops);
}
