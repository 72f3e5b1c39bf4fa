// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus nvm diff and verify: compare chips with a file.
 */
#include "nvm/nvm.h"

static const char *image_path;
static bool raw, strict, verifying;

/* Returns why a chip does not pass, or NULL. */
static const char *verdict(const struct nvm *stored, struct nvm_tally tally)
{
	if (tally.different)
		return "differs from the file";
	if (verifying && nvm_is_damaged(stored))
		return "has errors in its memory";
	if (!tally.same)
		return "tells none of what the file gives";
	if (strict && tally.unchecked)
		return "does not tell all that the file gives";
	return NULL;
}

static int compare_to_json(const struct nvm *stored, const struct nvm *file,
			   struct json_object *entry)
{
	struct json_object *differences = json_put_array(entry, "differences");
	struct nvm_tally tally = nvm_compare(stored, file, NULL, differences);
	const char *problem = verdict(stored, tally);

	json_put_string(entry, "status", *stored->status ? stored->status : NULL);
	json_put_int(entry, "same", tally.same);
	json_put_int(entry, "unchecked", tally.unchecked);
	json_put_string(entry, "problem", problem);
	return problem ? STATUS_UNWELL : STATUS_OK;
}

static int compare_to_text(const struct nvm *stored, const struct nvm *file)
{
	struct nvm_tally tally = nvm_compare(stored, file, NULL, NULL);
	const char *problem = verdict(stored, tally);

	if (verifying)
		printf("%s: %s%s\n", stored->name, problem ? "FAILED, it " : "OK", problem ?: "");
	else if (problem)
		printf("%s %s\n", stored->name, problem);
	nvm_compare(stored, file, stdout, NULL);

	if (nvm_is_damaged(stored))
		warning("%s reports errors in its memory: %s", stored->name, stored->status);
	if (tally.unchecked)
		warning("%s does not tell %u of the values in the file; they are not checked",
			stored->name, tally.unchecked);
	return problem ? STATUS_UNWELL : STATUS_OK;
}

/* @status tells whether @stored could be read. */
static int compare_one(const struct nvm *stored, int status, const struct nvm *file,
		       struct json_object *results)
{
	struct json_object *entry;

	if (!results) {
		if (!status)
			return compare_to_text(stored, file);
		if (verifying)
			printf("%s: FAILED, it cannot be read\n", stored->name);
		return status;
	}

	entry = json_put_object(results, NULL);
	json_put_string(entry, "chip", stored->name);
	if (status)
		json_put_string(entry, "problem", "cannot be read");
	else
		status = compare_to_json(stored, file, entry);
	json_put_bool(entry, "ok", !status);
	return status;
}

static struct json_object *start_report(struct json_object **root)
{
	*root = json_wanted ? json_put_object(NULL, NULL) : NULL;
	return *root ? json_put_array(*root, "chips") : NULL;
}

static int compare_image(const char *path)
{
	struct json_object *root;
	struct nvm file, stored;
	int status;

	status = nvm_load_text(&file, path, NULL);
	if (status)
		return status;
	status = nvm_load_raw(&stored, image_path, file.map);
	if (status)
		return status;

	status = compare_one(&stored, 0, &file, start_report(&root));
	if (root)
		json_print(root);
	return status;
}

static int compare_chips(char *pattern, const char *path)
{
	struct chip_set set __chip_set = {};
	struct json_object *root, *results;
	const struct ledbus_nvm_map *map;
	struct lamp lamp __lamp = {};
	struct nvm file, stored;
	int worst;

	worst = nvm_find_chips(&lamp, pattern, &set, &map);
	if (worst)
		return worst;
	worst = raw ? nvm_load_raw(&file, path, map) : nvm_load_text(&file, path, map);
	if (worst)
		return worst;

	results = start_report(&root);
	for (size_t i = 0; i < set.count; i++) {
		int status = nvm_read_chip(&stored, set.chips[i]);

		status = compare_one(&stored, status, &file, results);
		if (status > worst)
			worst = status;
	}
	if (root)
		json_print(root);
	return worst;
}

static int run_diff(int argc, char **argv)
{
	if (image_path && raw)
		return fail(STATUS_USAGE, "--image is compared with a text file; leave out --raw");
	if (argc != (image_path ? 1 : 2))
		return fail(STATUS_USAGE, "give a chip or --image, and then a file");
	return image_path ? compare_image(argv[0]) : compare_chips(argv[0], argv[1]);
}

static int run_verify(int argc, char **argv)
{
	verifying = true;
	return run_diff(argc, argv);
}

static const struct command_option options[] = {
	OPT_FLAG('r', "raw", &raw, "the file is raw bytes"),
	OPT_STRING('i', "image", &image_path, "FILE", "take these raw bytes in place of a chip"),
	OPT_FLAG('s', "strict", &strict, "fail if the chip does not tell all that the file gives"),
	OPT_ENCODING,
	OPT_JSON,
	{}
};

static struct command diff_command = {
	.name = "nvm diff",
	.args = "CHIP|BUS FILE",
	.summary = "show where chips differ from a file",
	.description =
		"Shows each field of the file that a chip has otherwise, as 'chip -> file'. It is silent and exits with 0 if there is none, and exits with 1 if there is.",
	.options = options,
	.examples = (const struct command_example[]) {
		{ "ledbus nvm diff headlamp.3 lamp.nvm", "See what a write would change." },
		{}
	},
	.min_args = 1,
	.max_args = 2,
	.complete = COMPLETE_CHIPS | COMPLETE_BUSES | COMPLETE_FILES,
	.run = run_diff,
};

REGISTER_COMMAND(diff_command);

static struct command verify_command = {
	.name = "nvm verify",
	.args = "CHIP|BUS FILE",
	.summary = "pass or fail each chip against a file",
	.description =
		"Gives OK or FAILED for each chip, and exits with 0 only if all pass. A chip passes if it has what the file gives, and reports no ECC, checksum or parity error. Fields that a chip does not tell are counted in a warning.",
	.options = options,
	.examples = (const struct command_example[]) {
		{ "ledbus nvm verify headlamp lamp.nvm", "Check every chip of a lamp." },
		{ "ledbus nvm verify --raw tail.0 tail.bin", "Check a programmer's work." },
		{}
	},
	.min_args = 1,
	.max_args = 2,
	.complete = COMPLETE_CHIPS | COMPLETE_BUSES | COMPLETE_FILES,
	.run = run_verify,
};

REGISTER_COMMAND(verify_command);
