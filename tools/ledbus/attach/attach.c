// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "attach/configfs.h"
#include "attach/port.h"
#include "attach/report.h"
#include "lib/clock.h"
#include "lib/json.h"

#define LOOK_EVERY_MS	20
#define GROUPS_LOOK_MS	1000
#define TEARDOWN_MS	10000

static const char *label, *port;
static struct strlist settings;
static bool foreground, check_only;
static double timeout_ms = 3000;

static int await_chips(const struct lamp *lamp, const struct description *description)
{
	struct strlist labels = { (char *[]){ description->label }, 1 };
	s64 deadline = clock_after_ms(timeout_ms);
	int status;

	while (!attached_chips_answer(lamp, description->label) && clock_now() < deadline)
		if (!sleep_until(clock_after_ms(LOOK_EVERY_MS)))
			break;

	status = attached_report(&labels);
	if (status == STATUS_UNWELL && timeout_ms)
		warning("a chip that is offline joins when it answers; or detach, and scan %s",
			description->port);
	if (status == STATUS_UNWELL && (!timeout_ms || foreground))
		return STATUS_OK;
	return status;
}

/* Waits until the bus is removed, which hangs up its frame device. Returns false on a signal. */
static bool await_end(const struct lamp *lamp, const char *name)
{
	for (size_t i = 0; i < lamp->bus_count; i++) {
		int fd __autoclose = -1;
		struct pollfd device = {};

		if (strcmp(lamp->buses[i].label, name))
			continue;
		fd = open(lamp->buses[i].device, O_RDONLY | O_CLOEXEC);
		device.fd = fd;
		if (fd >= 0 && !poll_until(&device, 1, NEVER))
			return false;
	}
	return true;
}

static int run_in_foreground(const struct lamp *lamp, const struct description *description)
{
	const char *name = description->label;
	s64 deadline;
	bool lost;
	int status;

	if (!await_end(lamp, name))
		return configfs_detach(name);

	/* The frame device is removed first. Wait for the rest of the bus to go. */
	deadline = clock_after_ms(TEARDOWN_MS);
	while (configfs_is_live(name) && clock_now() < deadline)
		if (!sleep_until(clock_after_ms(LOOK_EVERY_MS)))
			return configfs_detach(name);

	status = configfs_detach_if_lost(name, &lost);
	if (lost)
		return fail(STATUS_FAILED, "%s is gone, and %s with it", description->port, name);
	return status;
}

/* Stays until a signal comes, or until somebody else has removed the groups. */
static int keep_groups(const char *name)
{
	while (configfs_has_groups(name))
		if (!sleep_until(clock_after_ms(GROUPS_LOOK_MS)))
			return configfs_detach(name);
	return STATUS_OK;
}

static void add_setting(const char *name, const char *value)
{
	char *line __autofree = value ? xasprintf("%s=%s", name, value) : NULL;

	if (line)
		strlist_add(&settings, line);
}

/* Reading a description from a port would wait for ever. */
static bool is_device(const char *path)
{
	struct stat info;

	return !stat(path, &info) && S_ISCHR(info.st_mode);
}

static int describe(struct description *description, int argc, char **argv)
{
	char *file __autofree = NULL, *first __autofree = NULL;
	const struct chip_type *type = argc > 1 ? chip_type_find(argv[1]) : NULL;
	struct text text __text = {};
	int status;

	add_setting("label", label);
	if (port)
		add_setting("port", port);
	else if (argc > 1)
		add_setting("port", argv[0]);
	if (argc == 1 && is_device(argv[0]))
		return fail(STATUS_USAGE,
			    "give the type of chip after %s, or find it with 'ledbus scan'",
			    argv[0]);
	if (argc == 1)
		return description_load(description, argv[0], &settings);

	add_setting("chip", argv[1]);
	first = xasprintf("%u", type ? type->first_address : 0);
	file = xasprintf("format = %d\n[chip %s]", DESCRIPTION_FORMAT, argc > 2 ? argv[2] : first);
	status = text_open_memory(&text, "", file, strlen(file));
	if (status)
		return status;
	return description_parse(description, &text, &settings);
}

static int attach_run(int argc, char **argv)
{
	struct description description __description = {};
	struct lamp lamp __lamp = {};
	int status;

	if (!argc && (foreground || check_only || label || port || settings.count))
		return fail(STATUS_USAGE, "say what to attach; see 'ledbus help attach'");
	if (!argc)
		return attached_report_all();

	status = describe(&description, argc, argv);
	if (!status && check_only)
		status = description_check_names(&description);
	if (status)
		return status;
	if (check_only)
		return description_print(&description);

	interrupts_catch();
	status = configfs_attach(&description);
	if (!status && !description.type && foreground)
		return keep_groups(description.label);
	if (!status)
		status = lamp_load(&lamp, 0);
	if (!status && description.type)
		status = await_chips(&lamp, &description);
	if (!status && foreground)
		return run_in_foreground(&lamp, &description);

	interrupts_pass_on();
	return status;
}

static void attach_suggest(struct strlist *words, int argc, char **argv)
{
	if (!argc)
		port_suggest(words);
	if (argc != 1)
		return;
	for_each_chip_type(type)
		strlist_add(words, type->name);
}

static struct command attach_command = {
	.name = "attach",
	.args = "[FILE | PORT TYPE [ADDRESSES]]",
	.summary = "put chips on a port, without a devicetree",
	.description =
		"Makes LEDs of the chips on a serial port, a CAN interface or an I2C adapter, and waits for them to answer. The bus stays until 'ledbus detach', or until its serial port or I2C adapter is pulled. The exit status is 1 if a chip does not answer; it joins when it does. Without arguments, lists what is attached.\n\n"
		"TYPE is " CHIP_TYPES_HERE
		". ADDRESSES are as in 0-3,8; the default is the lowest. FILE, or - for standard input, also names the LEDs. 'ledbus scan' writes one to start from:\n\n"
		"  format = 1\n"
		"  chip = sa33756\n"
		"  port = /dev/ttyUSB0\n"
		"  label = headlamp\n"
		"  current-speed = 1000000\n\n"
		"  [chip 0-3]               # no LEDs named: one on every channel\n"
		"  [chip 4]\n"
		"  pwm-frequency = 400\n"
		"  [led 0-9]\n"
		"  color = amber\n"
		"  function = indicator\n"
		"  function-enumerator = 0  # counts on from here\n"
		"  [multi-led 10-15]        # two LEDs\n"
		"  colors = red green blue\n\n"
		"  [group turn]\n"
		"  members = *:indicator-*\n"
		"  sweep-ms = 200\n\n"
		"The properties are those of the devicetree. A file may also have groups alone, without chip and port. To attach /etc/ledbus/NAME.conf at boot, and whenever its adapter is plugged in, enable the service ledbus-attach@NAME.",
	.options = (const struct command_option[]){
		OPT_STRING('l', "label", &label, "NAME", "call the bus this, not after its port"),
		OPT_STRING('p', "port", &port, "PORT", "use this port, not the file's"),
		OPT_LIST('s', "set", &settings, "NAME=VALUE", "give the bus a property"),
		OPT_TIME('t', "timeout", &timeout_ms,
			 "wait this long for the chips, not 3 s; 0 is not at all"),
		OPT_FLAG('f', "foreground", &foreground,
			 "stay, detach at Ctrl-C, and fail when the port is pulled"),
		OPT_FLAG('n', "dry-run", &check_only,
			 "check the syntax and the properties' names, and print the result"),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus attach /dev/ttyUSB0 sa33756 0-3 --label headlamp",
		  "Four chips, with an LED on every channel." },
		{ "sudo ledbus scan can0 | sudo ledbus attach -", "Whatever answers on can0." },
		{ "sudo ledbus attach tail.conf --port can1",
		  "A kept description, on another port." },
		{}
	},
	.max_args = 3,
	.complete = COMPLETE_FILES,
	.suggest = attach_suggest,
	.run = attach_run,
};

REGISTER_COMMAND(attach_command)
