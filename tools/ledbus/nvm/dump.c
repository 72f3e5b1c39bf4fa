// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus nvm dump and build: from bytes to text, and back.
 */
#include <errno.h>
#include <unistd.h>

#include "lib/save.h"
#include "nvm/nvm.h"

static const char *output, *image_path, *type;
static bool raw;

static struct command nvm_command = {
	.name = "nvm",
	.summary = "read, check and program the chips' non-volatile memory",
	.description =
		"The SA33756, iND83080 and L99LDLH32 keep their power-on and fail-safe settings in non-volatile memory. These commands show it as a text file of named fields in real units. Reaching a chip's memory needs root.\n\n"
		"Only the SA33756 can be written. indie does not publish its procedure, and we have not had ST's (AN6328); for those two, build an image for the maker's programmer and verify the chip afterwards.",
};

REGISTER_COMMAND(nvm_command);

static int refuse_terminal(void)
{
	if (!output && isatty(STDOUT_FILENO))
		return fail(STATUS_USAGE, "raw bytes are not for a terminal; give --output FILE");
	return 0;
}

static int load_source(struct nvm *nvm, struct lamp *lamp, const char *chip)
{
	const struct ledbus_nvm_map *map;
	int status;

	if (chip && !type && !image_path)
		return nvm_read_named(nvm, lamp, chip);
	if (chip || !type)
		return fail(STATUS_USAGE, "give either a chip, or --type with or without --image");

	status = nvm_need_map(type, &map);
	if (status)
		return status;
	if (image_path)
		return nvm_load_raw(nvm, image_path, map);
	nvm_defaults(nvm, map);
	return 0;
}

static int save_text(const struct nvm *nvm)
{
	char *text __autofree = NULL;
	size_t size = 0;
	FILE *out;

	out = open_memstream(&text, &size);
	if (!out)
		return fail_errno(errno, "cannot make the dump");
	nvm_print(out, nvm);
	if (fclose(out))
		return fail_errno(errno, "cannot make the dump");
	return file_save(output, text, size);
}

static int run_dump(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct nvm nvm;
	int status;

	if (json_wanted && (raw || output))
		return fail(STATUS_USAGE, "--json goes with neither --raw nor --output");
	status = raw ? refuse_terminal() : file_check_distinct(image_path, output);
	if (status)
		return status;
	status = load_source(&nvm, &lamp, argc ? argv[0] : NULL);
	if (status)
		return status;

	if (json_wanted) {
		json_print(nvm_json(&nvm));
		return 0;
	}
	if (!raw)
		return save_text(&nvm);
	if (!nvm_is_complete(&nvm))
		warning("%s has unknown bits, which are 0 here; do not program these bytes",
			nvm.name);
	return file_save(output, nvm.image.data, nvm.map->size);
}

static struct command dump_command = {
	.name = "nvm dump",
	.args = "[CHIP]",
	.summary = "show a memory as named fields",
	.description =
		"Shows every field of a chip's memory in its real unit, with the datasheet's name in a comment. What the chip does not tell is 'unknown'. With --type and no chip it shows the defaults, or decodes a file of raw bytes.",
	.options = (const struct command_option[]) {
		OPT_STRING('o', "output", &output, "FILE", "save it in this file"),
		OPT_FLAG('r', "raw", &raw, "give the raw bytes"),
		OPT_STRING('t', "type", &type, "TYPE", "the type of chip, when there is no chip"),
		OPT_STRING('i', "image", &image_path, "FILE", "decode these raw bytes"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus nvm dump headlamp.0 -o lamp.nvm", "Save a chip's settings for editing." },
		{ "ledbus nvm dump --type l99ldlh32", "List the fields and their defaults." },
		{ "ledbus nvm dump --type ind83080 --image mtp.bin", "Decode an image." },
		{}
	},
	.max_args = 1,
	.complete = COMPLETE_CHIPS,
	.run = run_dump,
};

REGISTER_COMMAND(dump_command);

/* A raw image cannot hold "unknown", so tell the user which fields get their defaults. */
static void warn_of_defaults(const struct nvm *file)
{
	const struct ledbus_nvm_field *field;
	unsigned int missing = 0;

	ledbus_nvm_for_each_field(field, file->map) {
		unsigned int line = file->lines[field->low.first];
		char value[LEDBUS_NVM_VALUE_LEN];

		missing += !line;
		if (!line || ledbus_nvm_is_known(&file->image, field))
			continue;
		ledbus_nvm_print_meaning(value, field, field->reset);
		warning("%s:%u: %s is unknown, and becomes its default, %s", file->name, line,
			field->name, value);
	}
	if (missing)
		warning("%s leaves out %u of the fields; they get their defaults", file->name,
			missing);
}

static int run_build(int argc, char **argv)
{
	struct nvm file, image;
	int status, hole;

	status = refuse_terminal();
	if (status)
		return status;
	status = file_check_distinct(argv[0], output);
	if (status)
		return status;
	status = nvm_load_text(&file, argv[0], NULL);
	if (status)
		return status;

	if (image_path) {
		status = nvm_load_raw(&image, image_path, file.map);
		if (status)
			return status;
	} else {
		nvm_defaults(&image, file.map);
		warn_of_defaults(&file);
	}
	nvm_overlay(&image, &file);
	image.name = file.name;

	nvm_warn_of_risks(&image);
	nvm_warn_of_mistakes(&image);
	hole = ledbus_nvm_filled_hole(image.map, image.image.data);
	if (hole >= 0)
		warning("%s: byte 0x%02x sets bits that the chip cannot store", file.name, hole);
	return file_save(output, image.image.data, image.map->size);
}

static struct command build_command = {
	.name = "nvm build",
	.args = "FILE",
	.summary = "turn a text file of fields into raw bytes",
	.description =
		"Checks a file and makes a complete image of it, for the chip maker's programmer. Fields that the file leaves out come from --base, or else are the datasheet's defaults. It warns of settings that can cut communication, of one-time locks, and of load codes that make the chip ignore its memory.",
	.options = (const struct command_option[]) {
		OPT_STRING('o', "output", &output, "FILE", "save the bytes in this file"),
		OPT_STRING('b', "base", &image_path, "FILE", "start from these raw bytes"),
		OPT_ENCODING,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus nvm build tail.nvm -o tail.bin", "Make an image for a programmer." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.run = run_build,
};

REGISTER_COMMAND(build_command);
