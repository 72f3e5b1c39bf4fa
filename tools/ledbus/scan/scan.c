// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <string.h>

#include "attach/configfs.h"
#include "lib/clock.h"
#include "lib/json.h"
#include "scan/scan.h"

#define SAMPLE_LEN	12

static const char *only_type;
static const char *crc_starts = "0,0xffff";

static const char *const heard_names[] = { "silence", "echo", "garbage" };

/* By link, and by what was heard */
static const char *const advice[][ARRAY_SIZE(heard_names)] = {
	[LINK_TTY] = {
		"silence. Check the chips' power, the ground, that TX goes to their RX and RX to their TX, and the levels: the chips are 5 V parts",
		"only the echo of our own bytes, so the port and its transceiver work. Check the chips' power, and the wire beyond the transceiver",
		"garbage. Check the ground, the levels and the pull-up on RX, that no two chips have one address, and that no other program has the port; or try other values of --crc-start",
	},
	[LINK_CAN] = {
		"silence: no frame was acknowledged. Check the chips' power, CANH and CANL, the termination, and that the bit rate is 1000000",
		"only acknowledgements. Check that the lamp is on this wire, and has power",
		"garbage: frames that are no chip's reply. Give the chips a wire of their own",
	},
	[LINK_I2C] = {
		"silence at 0x2c and 0x2d. Check the chip's power, that PDN is high, and SDA and SCL with their pull-ups",
		NULL,
		"garbage: a device that is no aw9120. Check that this is the right adapter",
	},
};

/* Adds a line, unless it is there. */
void scan_add(struct strlist *list, const char *format, ...)
{
	char line[256];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	if (!strlist_has(list, line))
		strlist_add(list, line);
}

void scan_found(struct scan *scan, const char *type, unsigned int address, unsigned int rate)
{
	size_t i = 0;

	while (i < scan->chip_count && scan->chips[i].address < address)
		i++;
	if (i < scan->chip_count && scan->chips[i].address == address)
		return;

	memmove(&scan->chips[i + 1], &scan->chips[i],
		(scan->chip_count++ - i) * sizeof(*scan->chips));
	scan->chips[i] = (struct found){ address, rate };
	scan->type = chip_type_find(type);
}

void scan_heard_garbage(struct scan *scan, const u8 *data, size_t len)
{
	scan->heard = HEARD_GARBAGE;
	if (scan->sample || !len)
		return;

	scan->sample = xcalloc(SAMPLE_LEN + 1, strlen(" 00"));
	for (size_t i = 0; i < min_t(size_t, len, SAMPLE_LEN); i++)
		sprintf(strchr(scan->sample, '\0'), i ? " %02x" : "%02x", data[i]);
}

static bool is_scanned_before(const struct chip_type *a, const struct chip_type *b)
{
	if (a->scan_order != b->scan_order)
		return a->scan_order < b->scan_order;
	return strcmp(a->name, b->name) < 0;
}

/* Returns the type to look for after @previous (NULL at first), or NULL if the search is over. */
const struct chip_type *scan_next_type(const struct scan *scan, enum link link,
				       const struct chip_type *previous)
{
	const struct chip_type *next = NULL;

	if (scan->chip_count || interrupted())
		return NULL;
	if (scan->only)
		return previous ? NULL : scan->only->base;

	for_each_chip_type(type) {
		if (type != type->base || type->link != link)
			continue;
		if (previous && !is_scanned_before(previous, type))
			continue;
		if (!next || is_scanned_before(type, next))
			next = type;
	}
	return next;
}

void scan_forget_garbage(struct scan *scan)
{
	scan->heard = HEARD_SILENCE;
	free(scan->sample);
	scan->sample = NULL;
}

/* Chips at one rate share a heading. */
static void print_chips(FILE *out, const struct scan *scan)
{
	for (size_t first = 0, next; first < scan->chip_count; first = next) {
		char *list __autofree = NULL;
		unsigned int rate = scan->chips[first].rate;
		struct number_list addresses = {};

		for (next = first; next < scan->chip_count && scan->chips[next].rate == rate;
		     next++)
			addresses.items[addresses.count++] = scan->chips[next].address;

		list = list_format(&addresses);
		fprintf(out, "[chip %s]", list);
		if (rate)
			fprintf(out, "  # found at %u bit/s", rate);
		fputc('\n', out);
	}
}

static void print_description(FILE *out, const struct scan *scan, const char *port)
{
	fputs("# Add a label, and name the LEDs: see 'ledbus help attach'.\n", out);
	for (size_t i = 0; i < scan->notes.count; i++)
		fprintf(out, "# %s\n", scan->notes.items[i]);
	if (scan->heard == HEARD_GARBAGE)
		fputs("# Some replies were damaged: do two chips share an address?\n", out);

	fprintf(out, "format = %d\nchip = %s\nport = \"%s\"\n", DESCRIPTION_FORMAT,
		scan->type->name, port);
	for (size_t i = 0; i < scan->properties.count; i++)
		fprintf(out, "%s\n", scan->properties.items[i]);
	fputc('\n', out);
	print_chips(out, scan);
}

static void print_json(const struct scan *scan, const char *port)
{
	char *description __autofree = NULL;
	struct json_object *root = json_put_object(NULL, NULL), *array;
	size_t size;

	json_put_string(root, "port", scan->port);
	json_put_string(root, "chip_type", scan->type ? scan->type->name : NULL);
	array = json_put_array(root, "chips");
	for (size_t i = 0; i < scan->chip_count; i++) {
		struct json_object *chip = json_put_object(array, NULL);

		json_put_int(chip, "address", scan->chips[i].address);
		if (scan->chips[i].rate)
			json_put_int(chip, "rate", scan->chips[i].rate);
		else
			json_put_string(chip, "rate", NULL);
	}

	array = json_put_array(root, "notes");
	for (size_t i = 0; i < scan->notes.count; i++)
		json_put_string(array, NULL, scan->notes.items[i]);

	if (scan->type) {
		FILE *out = open_memstream(&description, &size);

		if (out) {
			print_description(out, scan, port);
			fclose(out);
		}
	}
	json_put_string(root, "heard", scan->type ? "chips" : heard_names[scan->heard]);
	json_put_string(root, "garbage", scan->sample);
	json_put_string(root, "description", description);
	json_print(root);
}

static int print_result(const struct scan *scan, enum link link, const char *port)
{
	if (json_wanted)
		print_json(scan, port);
	else if (scan->type)
		print_description(stdout, scan, port);
	if (scan->type)
		return STATUS_OK;

	for (size_t i = 0; i < scan->notes.count; i++)
		warning("%s", scan->notes.items[i]);
	if (scan->sample)
		warning("Among the bytes were %s.", scan->sample);
	return fail(STATUS_NOT_FOUND, "no chip answers on %s. There was %s.", scan->port,
		    advice[link][scan->heard]);
}

static int read_options(struct scan *scan)
{
	char *names __autofree = chip_type_names();
	bool good = !list_parse(crc_starts, &scan->crc_starts);

	for (size_t i = 0; i < scan->crc_starts.count; i++)
		good &= scan->crc_starts.items[i] <= U16_MAX;
	if (!good)
		return fail(STATUS_USAGE, "--crc-start takes numbers up to 0xffff, as in 0,0x1d0f");

	scan->only = only_type ? chip_type_find(only_type) : NULL;
	if (only_type && !scan->only)
		return fail(STATUS_USAGE, "'%s' is not a chip; there are %s", only_type, names);
	return 0;
}

static int scan_port(struct scan *scan, enum link link)
{
	static int (*const scanners[])(struct scan *scan) = {
		[LINK_TTY] = scan_tty, [LINK_CAN] = scan_can, [LINK_I2C] = scan_i2c,
	};
	char *user __autofree = link == LINK_I2C ? NULL : configfs_user_of(scan->port);
	int status;

	if (user)
		return fail(STATUS_FAILED, "%s is in use; run 'ledbus detach %s' first", scan->port,
			    user);

	interrupts_catch();
	status = scanners[link](scan);
	interrupts_pass_on();
	return status;
}

static int scan_run(int argc, char **argv)
{
	char *port __autofree = NULL;
	struct scan scan = {};
	enum link link;
	int status;

	status = read_options(&scan);
	if (status)
		return status;

	link = scan.only ? scan.only->link : port_guess_link(argv[0]);
	status = port_resolve(link, argv[0], &port);
	scan.port = port;
	if (!status)
		status = scan_port(&scan, link);
	if (!status)
		status = print_result(&scan, link, link == LINK_TTY ? port : argv[0]);

	strlist_free(&scan.properties);
	strlist_free(&scan.notes);
	free(scan.sample);
	return status;
}

static void scan_suggest(struct strlist *words, int argc, char **argv)
{
	port_suggest(words);
}

static struct command scan_command = {
	.name = "scan",
	.args = "PORT",
	.summary = "find the chips on a port, and describe them",
	.description =
		"Asks every address on a serial port, a CAN interface or an I2C adapter, at every rate that the chips have, and prints a description for 'ledbus attach'. On a serial port it also tries the common CRC-16s, and adds the lines for the one that the chips use. If nothing answers, it says whether there was silence, only an echo, or garbage, and whether the port keeps its rate and format; the exit status is then 3.\n\n"
		"It sets no level and writes no memory. Chips that are asleep have to be woken to answer, and show what they then show until it puts them back. Chips that share their TX line are first told to release it, which also ends limp-home and stops their watchdog until they are attached. A chip that does not know a packet may count an error; --type spares it those. A CAN interface is restarted when a frame that nobody took has to be withdrawn.",
	.options = (const struct command_option[]){
		OPT_STRING('t', "type", &only_type, "TYPE", "look for this type of chip alone"),
		OPT_STRING(0, "crc-start", &crc_starts, "LIST",
			   "the CRC's start values to try, in place of 0,0xffff"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus scan /dev/ttyUSB0 > lamp.conf", "Start a description." },
		{ "sudo ledbus scan i2c-1 | sudo ledbus attach - --label cabin",
		  "Attach what is there." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.suggest = scan_suggest,
	.run = scan_run,
};

REGISTER_COMMAND(scan_command)
