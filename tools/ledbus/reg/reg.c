// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "lib/columns.h"
#include "lib/json.h"
#include "lib/klog.h"
#include "reg/debugfs.h"

/**
 * struct readings - what has been read
 * @regs: the registers
 * @count: how many
 */
struct readings {
	struct reg *regs;
	size_t count;
};

static int refuse(const struct chip *chip, const char *name, int error)
{
	switch (error) {
	case -ENOENT:
		return fail(STATUS_NOT_FOUND, "%s has no register '%s'; 'ledbus reg %s' lists them",
			    chip->label, name, chip->label);
	case -EROFS:
		return fail(STATUS_USAGE, "%s is read-only", name);
	case -ERANGE:
		return fail(STATUS_USAGE, "the value is wider than %s", name);
	case -EPERM:
	case -EINVAL:
		return fail(STATUS_USAGE, "the driver does not let %s take that value: %s", name,
			    klog_reason(chip->name));
	default:
		return fail_errno(error, "cannot reach %s of %s", name, chip->label);
	}
}

static void add_reading(struct readings *readings, const struct reg *reg)
{
	readings->regs = array_grow(readings->regs, readings->count, sizeof(*reg));
	readings->regs[readings->count++] = *reg;
}

static int read_matching(const struct chip *chip, const char *glob, struct readings *readings)
{
	struct reg *all __autofree = NULL;
	size_t count = 0, before = readings->count;
	int error = reg_read_all(chip, &all, &count);

	if (error)
		return refuse(chip, "the registers", error);

	for (size_t i = 0; i < count; i++)
		if (name_matches(glob, all[i].name))
			add_reading(readings, &all[i]);
	return readings->count > before ? 0 : refuse(chip, glob, -ENOENT);
}

/* Decimal, 0x or 0b */
static bool parse_value(const char *text, unsigned int *value)
{
	size_t digits = strlen(text) - strlen("0b");

	if (strncasecmp(text, "0b", strlen("0b")))
		return parse_uint(text, value);

	*value = strtoul(text + strlen("0b"), NULL, 2);
	return digits && digits <= 32 && strspn(text + strlen("0b"), "01") == digits;
}

/* If @readings is NULL, this only validates @word and writes nothing. */
static int access_register(const struct chip *chip, const char *word, struct readings *readings)
{
	char *copy __autofree = xstrdup(word);
	char *text = copy;
	const char *name = strsep(&text, "=");
	unsigned int value = 0;
	struct reg reg;
	int error;

	if (text && !parse_value(text, &value))
		return fail(STATUS_USAGE, "'%s' is not a value; write it as in 18, 0x12 or 0b10010",
			    text);
	if (!text && strpbrk(name, "*?["))
		return readings ? read_matching(chip, name, readings) : 0;

	/* The kernel would take a leading zero for octal. */
	while (name[0] == '0' && name[1] >= '0' && name[1] <= '9')
		name++;

	klog_mark();
	error = text && readings ? reg_write(chip, name, value) : 0;
	if (!error)
		error = reg_read(chip, name, &reg);
	if (error)
		return refuse(chip, name, error);

	if (readings)
		add_reading(readings, &reg);
	return 0;
}

static void print_readings(const struct chip *chip, const struct readings *readings)
{
	const struct reg *end = readings->regs + readings->count;
	struct json_object *root, *array;
	struct strlist rows = {};

	if (!json_wanted) {
		columns_add(&rows, "REGISTER\tADDRESS\tVALUE");
		for (const struct reg *reg = readings->regs; reg < end; reg++)
			columns_add(&rows, "%s\t0x%02x\t%s", reg->name, reg->address, reg->text);
		columns_print(&rows);
		return;
	}

	root = json_put_object(NULL, NULL);
	json_put_string(root, "chip", chip->label);
	array = json_put_array(root, "registers");
	for (const struct reg *reg = readings->regs; reg < end; reg++) {
		struct json_object *object = json_put_object(array, NULL);

		json_put_string(object, "name", reg->name);
		json_put_int(object, "address", reg->address);
		if (strcmp(reg->text, "-"))
			json_put_int(object, "value", reg->value);
		else
			json_put_string(object, "value", NULL);
	}
	json_print(root);
}

static int reg_run(int argc, char **argv)
{
	struct readings readings = {};
	struct lamp lamp __lamp = {};
	struct chip *chip = NULL;
	int status;

	status = lamp_load(&lamp, LAMP_NEEDED);
	if (!status)
		status = lamp_find_chip(&lamp, argv[0], &chip);
	if (!status)
		status = debugfs_check(chip);

	for (int i = 1; !status && i < argc; i++)
		status = access_register(chip, argv[i], NULL);
	for (int i = 1; !status && i < argc; i++)
		status = access_register(chip, argv[i], &readings);
	if (!status && argc == 1)
		status = read_matching(chip, "*", &readings);

	if (readings.count)
		print_readings(chip, &readings);
	free(readings.regs);
	return status;
}

static struct command reg_command = {
	.name = "reg",
	.args = "CHIP [REGISTER[=VALUE]]...",
	.summary = "read and write a chip's registers",
	.description =
		"Reads the given registers, or all, from the chip itself. A REGISTER is its name in the datasheet, its address, or a glob. With a VALUE it is written and then read. Nothing is written unless every name is known.\n\n"
		"A register that reading would clear, or that cannot be read, shows as -, so no fault is lost. The driver may set back what it relies on; to change something for good, use the chip's attributes. This needs root and debugfs.",
	.options = (const struct command_option[]){
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus reg headlamp.0 'SYSCFG*' ICID", "Read five registers." },
		{ "sudo ledbus reg headlamp.0 TWSET=0x90", "Write one." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_CHIPS,
	.run = reg_run,
};

REGISTER_COMMAND(reg_command)
