// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus nvm write. Every chip is read, checked and backed up before the first
 * is written, so that a mistake leaves no lamp half programmed.
 */
#include <signal.h>

#include "lib/clock.h"
#include "lib/output.h"
#include "nvm/nvm.h"

static const char *backup_dir = ".";
static bool raw, yes, dry_run, force;

/**
 * struct job - one chip's part
 * @chip: the chip
 * @stored: what it has
 * @wanted: the same, with the file's changes
 * @needed: the chip has to be written
 * @backup: where @stored is saved
 * @result: the outcome so far, as in the JSON report
 */
struct job {
	const struct chip *chip;
	struct nvm stored;
	struct nvm wanted;
	bool needed;
	char *backup;
	const char *result;
};

static int load_file(struct nvm *file, const char *path, const struct ledbus_nvm_map *map)
{
	int status, hole;

	status = raw ? nvm_load_raw(file, path, map) : nvm_load_text(file, path, map);
	if (status)
		return status;

	hole = ledbus_nvm_filled_hole(map, file->image.data);
	if (hole >= 0)
		return fail(STATUS_USAGE, "%s: byte 0x%02x sets bits that the chip cannot store",
			    file->name, hole);
	nvm_warn_of_mistakes(file);
	return 0;
}

static int plan(struct job *job, const struct nvm *file, FILE *out)
{
	int status = nvm_read_chip(&job->stored, job->chip);
	struct nvm_tally tally;

	if (status)
		return status;

	job->wanted = job->stored;
	nvm_overlay(&job->wanted, file);
	if (!nvm_is_complete(&job->wanted))
		return fail(STATUS_FAILED, "part of the memory of %s is lost; give a complete file",
			    job->chip->label);

	tally = nvm_compare(&job->stored, &job->wanted, NULL, NULL);
	job->needed = tally.different || tally.unchecked || nvm_is_damaged(&job->stored);
	job->result = job->needed ? "not-written" : "unchanged";

	if (nvm_is_damaged(&job->stored))
		fprintf(out, "%s: to be written anew, as it reports %s\n", job->chip->label,
			job->stored.status);
	else
		fprintf(out, "%s: %s\n", job->chip->label,
			job->needed ? "will change" : "is as the file says");
	nvm_compare(&job->stored, &job->wanted, out, NULL);
	return 0;
}

static bool needs_force(const struct job *job)
{
	int byte = ledbus_nvm_reserved_change(job->stored.map, job->stored.image.data,
					      job->wanted.image.data);

	if (byte >= 0)
		warning("%s: reserved bits of byte 0x%02x change, to an unknown effect",
			job->chip->label, byte);
	return nvm_warn_of_risks(&job->wanted) || byte >= 0;
}

static bool user_agrees(size_t count)
{
	char answer[16], *word;

	/* Do not ask about changes that the user could not see. */
	if (output_flush())
		return false;

	fprintf(stderr, "Write %zu chip%s? [y/N] ", count, count == 1 ? "" : "s");
	if (!fgets(answer, sizeof(answer), stdin)) {
		fputc('\n', stderr);
		return false;
	}
	answer[strcspn(answer, "\r\n")] = '\0';
	word = text_trim(answer);
	return !strcasecmp(word, "y") || !strcasecmp(word, "yes");
}

static int write_and_verify(const struct job *job)
{
	struct nvm now;
	int status;

	status = nvm_write_chip(&job->wanted, job->chip, force);
	if (status)
		return status;
	status = nvm_read_chip(&now, job->chip);
	if (status)
		return status;
	if (!nvm_is_complete(&now) || nvm_compare(&now, &job->wanted, stderr, NULL).different)
		return fail(STATUS_FAILED, "%s does not read back as written", job->chip->label);
	if (nvm_is_damaged(&now))
		warning("%s still reports %s", job->chip->label, now.status);
	return 0;
}

/* Stops at the first failure: its cause, such as a weak supply, would strike the next chip too. */
static int write_all(struct job *jobs, size_t count, size_t needed, FILE *out)
{
	size_t done = 0;
	int status;

	interrupts_catch();
	for (struct job *job = jobs; job < jobs + count; job++) {
		status = job->needed ? nvm_backup(&job->stored, backup_dir, &job->backup) : 0;
		if (status) {
			free(job->backup);
			job->backup = NULL;
			return status;
		}
	}

	for (struct job *job = jobs; job < jobs + count; job++) {
		if (!job->needed)
			continue;
		if (interrupted())
			return fail(STATUS_FAILED,
				    "interrupted with %zu of %zu written; run this again for the rest",
				    done, needed);

		interrupts_hold(true);
		status = write_and_verify(job);
		interrupts_hold(false);
		job->result = status ? "failed" : "written";
		fprintf(out, "[%zu/%zu] %s: %s; backup in %s\n", ++done, needed, job->chip->label,
			status ? "FAILED" : "written and verified", job->backup);
		fflush(out);
		if (status)
			return fail(status, "%zu of %zu written; run this again for the rest",
				    done - 1, needed);
	}

	if (output_flush())
		return fail(STATUS_FAILED, "but all is written and verified; backups are in %s",
			    backup_dir);
	return 0;
}

static int plan_and_write(struct job *jobs, size_t count, const struct nvm *file)
{
	FILE *out = json_wanted ? stderr : stdout;
	bool risky = false;
	size_t needed = 0;

	for (struct job *job = jobs; job < jobs + count; job++) {
		int status = plan(job, file, out);

		if (status)
			return fail(status, "nothing is written");
		needed += job->needed;
		risky |= job->needed && needs_force(job);
	}

	if (risky && !force)
		return fail(STATUS_USAGE, "nothing is written; give --force if all that is meant");
	if (!needed || dry_run) {
		fputs(needed ? "A dry run: nothing is written.\n" : "Nothing to write.\n", out);
		return 0;
	}
	if (!yes && !user_agrees(needed))
		return fail(STATUS_UNWELL, "nothing is written; answer yes, or give --yes");
	return write_all(jobs, count, needed, out);
}

static void print_json(const struct job *jobs, size_t count)
{
	struct json_object *root = json_put_object(NULL, NULL);
	struct json_object *chips = json_put_array(root, "chips");

	for (const struct job *job = jobs; job < jobs + count; job++) {
		struct json_object *entry = json_put_object(chips, NULL), *differences;

		json_put_string(entry, "chip", job->chip->label);
		json_put_string(entry, "result", job->result ?: "not-written");
		json_put_string(entry, "backup", job->backup);
		differences = json_put_array(entry, "differences");
		if (job->result)
			nvm_compare(&job->stored, &job->wanted, NULL, differences);
	}
	json_print(root);
}

static int run_write(int argc, char **argv)
{
	struct chip_set set __chip_set = {};
	struct job *jobs __autofree = NULL;
	const struct ledbus_nvm_map *map;
	struct lamp lamp __lamp = {};
	struct nvm file;
	int status;

	status = nvm_find_chips(&lamp, argv[0], &set, &map);
	if (status)
		return status;
	status = load_file(&file, argv[1], map);
	if (status)
		return status;
	if (map->read_only)
		return fail(STATUS_USAGE,
			    "the memory of the %s is read-only: %s. 'ledbus nvm build' makes an image for the maker's programmer",
			    map->chip, map->read_only);

	/* A reader that goes away must not leave the lamp half programmed. */
	signal(SIGPIPE, SIG_IGN);

	jobs = xcalloc(set.count, sizeof(*jobs));
	for (size_t i = 0; i < set.count; i++)
		jobs[i].chip = set.chips[i];
	status = plan_and_write(jobs, set.count, &file);
	if (json_wanted)
		print_json(jobs, set.count);
	for (size_t i = 0; i < set.count; i++)
		free(jobs[i].backup);

	interrupts_pass_on();
	return status;
}

static struct command write_command = {
	.name = "nvm write",
	.args = "CHIP|BUS FILE",
	.summary = "program chips from a file",
	.description =
		"Shows what will change, asks, saves a backup of each chip, writes and verifies. Only the fields in the file change, and a chip that has them already is not written.\n\n"
		"An image that can cut communication, that lights LEDs while it is stored or that changes reserved bits needs --force. Ctrl-C stops it between two chips. To undo a write, write its backup.",
	.options = (const struct command_option[]) {
		OPT_FLAG('y', "yes", &yes, "do not ask"),
		OPT_FLAG('n', "dry-run", &dry_run, "check and show, but write nothing"),
		OPT_FLAG('f', "force", &force, "allow a risky image"),
		OPT_STRING('b', "backup-dir", &backup_dir, "DIR",
			   "the folder for backups; the current one by default"),
		OPT_FLAG('r', "raw", &raw, "the file is raw bytes"),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus nvm write --dry-run headlamp lamp.nvm", "See what would happen." },
		{ "ledbus nvm write --yes -b backups headlamp lamp.nvm", "Program a whole lamp." },
		{}
	},
	.min_args = 2,
	.max_args = 2,
	.complete = COMPLETE_CHIPS | COMPLETE_BUSES | COMPLETE_FILES,
	.run = run_write,
};

REGISTER_COMMAND(write_command);
