// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "attach/configfs.h"
#include "attach/port.h"
#include "lib/clock.h"
#include "lib/columns.h"
#include "lib/json.h"
#include "lib/lamp.h"
#include "lib/sysfs.h"

#define LOOK_EVERY_MS	20
#define TEARDOWN_MS	10000

static const char *label, *port;
static struct strlist settings;
static bool foreground, check_only;
static double timeout_ms = 3000;

static void print_node(const struct node *node, int depth)
{
	for (size_t i = 0; i < node->property_count; i++)
		printf("%*s%s%s\n", 2 * depth, "", node->properties[i].name,
		       node->properties[i].value);
	for (size_t i = 0; i < node->child_count; i++) {
		printf("%*s%s\n", 2 * depth, "", node->children[i].name);
		print_node(&node->children[i], depth + 1);
	}
}

static void put_node(struct json_object *object, const struct node *node)
{
	struct json_object *properties = json_put_object(object, "properties");
	struct json_object *children = json_put_object(object, "children");

	for (size_t i = 0; i < node->property_count; i++) {
		const char *value = node->properties[i].value;

		json_put_string(properties, node->properties[i].name, value + strspn(value, " "));
	}
	for (size_t i = 0; i < node->child_count; i++)
		put_node(json_put_object(children, node->children[i].name), &node->children[i]);
}

static int print_description(const struct description *description)
{
	struct json_object *root;

	if (!json_wanted) {
		printf("%s: %s on %s\n", description->label, description->type->name,
		       description->port);
		print_node(&description->bus, 1);
		return STATUS_OK;
	}

	root = json_put_object(NULL, NULL);
	json_put_string(root, "label", description->label);
	json_put_string(root, "chip_type", description->type->name);
	json_put_string(root, "port", description->port);
	put_node(root, &description->bus);
	json_print(root);
	return STATUS_OK;
}

/* Sorts the addresses of the chips that bear a label by whether they answer. */
static void sort_chips(const struct lamp *lamp, const char *name, struct number_list *online,
		       struct number_list *offline)
{
	online->count = 0;
	offline->count = 0;
	for (size_t i = 0; i < lamp->chip_count; i++) {
		char *state __autofree = NULL;
		const struct chip *chip = &lamp->chips[i];
		struct number_list *list;

		if (strcmp(chip->bus->label, name))
			continue;
		state = attr_read(chip->path, "state");
		list = state && strcmp(state, "offline") ? online : offline;
		if (list->count < LIST_MAX)
			list->items[list->count++] = chip->address;
	}
}

static void put_list(struct json_object *object, const char *key, const struct number_list *list)
{
	struct json_object *array = json_put_array(object, key);

	for (size_t i = 0; i < list->count; i++)
		json_put_int(array, NULL, list->items[i]);
}

/* Adds a bus to @rows and to @array, and returns whether all its chips answer. */
static bool report_bus(const struct lamp *lamp, const char *name, struct strlist *rows,
		       struct json_object *array)
{
	char *compatible __autofree = configfs_read(name, "compatible");
	char *its_port __autofree = configfs_read(name, "port");
	char *on __autofree = NULL, *off __autofree = NULL;
	struct json_object *object = json_put_object(array, NULL);
	const struct chip_type *type = chip_type_find(compatible ?: "");
	bool live = configfs_is_live(name);
	struct number_list online, offline;

	sort_chips(lamp, name, &online, &offline);
	on = list_format(&online);
	off = list_format(&offline);
	columns_add(rows, "%s\t%s\t%s\t%s\t%s", name, type ? type->name : "-", its_port ?: "-",
		    *on ? on : "-", !live ? "the port is gone" : *off ? off : "-");

	json_put_string(object, "label", name);
	json_put_string(object, "chip_type", type ? type->name : NULL);
	json_put_string(object, "port", its_port);
	json_put_bool(object, "live", live);
	put_list(object, "online", &online);
	put_list(object, "offline", &offline);
	return live && !offline.count;
}

static int report_buses(const struct strlist *labels)
{
	struct json_object *root, *array;
	struct lamp lamp __lamp = {};
	struct strlist rows = {};
	int status = lamp_load(&lamp, 0);
	bool well = true;

	if (status)
		return status;

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "buses");
	columns_add(&rows, "BUS\tTYPE\tPORT\tONLINE\tOFFLINE");
	for (size_t i = 0; i < labels->count; i++)
		well &= report_bus(&lamp, labels->items[i], &rows, array);

	if (json_wanted) {
		json_print(root);
		strlist_free(&rows);
	} else {
		columns_print(&rows);
		json_object_put(root);
	}
	fflush(stdout);
	return well ? STATUS_OK : STATUS_UNWELL;
}

static int report_all(void)
{
	struct strlist labels = {};
	int status = configfs_list(&labels) ?: report_buses(&labels);

	if (!status && !labels.count && !json_wanted)
		puts("Nothing is attached. See 'ledbus help attach'.");
	strlist_free(&labels);
	return status;
}

static int await_chips(const struct lamp *lamp, const struct description *description)
{
	struct strlist labels = { (char *[]){ description->label }, 1 };
	s64 deadline = clock_after_ms(timeout_ms);
	struct number_list online, offline;
	int status;

	do
		sort_chips(lamp, description->label, &online, &offline);
	while (offline.count && clock_now() < deadline &&
	       sleep_until(clock_after_ms(LOOK_EVERY_MS)));

	status = report_buses(&labels);
	if (status == STATUS_UNWELL && timeout_ms)
		warning("a chip that is offline joins when it answers; or detach, and scan %s",
			description->port);
	return status == STATUS_UNWELL && (!timeout_ms || foreground) ? STATUS_OK : status;
}

/* A frame device hangs up when its bus goes. Returns false if a signal came first. */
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

static int stay(const struct lamp *lamp, const struct description *description)
{
	const char *name = description->label;
	s64 deadline;
	bool lost;
	int status;

	if (!await_end(lamp, name))
		return configfs_detach(name);

	/* The frame device is the first to go, and the bus's device the last. */
	deadline = clock_after_ms(TEARDOWN_MS);
	while (configfs_is_live(name) && clock_now() < deadline)
		if (!sleep_until(clock_after_ms(LOOK_EVERY_MS)))
			return configfs_detach(name);

	status = configfs_detach_if_lost(name, &lost);
	if (lost)
		return fail(STATUS_FAILED, "%s is gone, and %s with it", description->port, name);
	return status;
}

static void add_setting(const char *name, const char *value)
{
	char *line __autofree = value ? xasprintf("%s=%s", name, value) : NULL;

	if (line)
		strlist_add(&settings, line);
}

static int describe(struct description *description, int argc, char **argv)
{
	char *file __autofree = NULL, *first __autofree = NULL;
	const struct chip_type *type = argc > 1 ? chip_type_find(argv[1]) : NULL;
	struct text text __text = {};

	add_setting("label", label);
	add_setting("port", port ?: argc > 1 ? argv[0] : NULL);
	if (argc == 1 && !strncmp(argv[0], "/dev/tty", strlen("/dev/tty")))
		return fail(STATUS_USAGE,
			    "give the type of chip after %s, or find it with 'ledbus scan'",
			    argv[0]);
	if (argc == 1)
		return description_load(description, argv[0], &settings);

	add_setting("chip", argv[1]);
	first = xasprintf("%u", type ? type->first_address : 0);
	file = xasprintf("format = %d\n[chip %s]", DESCRIPTION_FORMAT, argc > 2 ? argv[2] : first);
	return text_open_memory(&text, "", file, strlen(file)) ?:
	       description_parse(description, &text, &settings);
}

static int attach_run(int argc, char **argv)
{
	struct description description __description = {};
	struct lamp lamp __lamp = {};
	int status;

	if (!argc && (foreground || check_only || label || port || settings.count))
		return fail(STATUS_USAGE, "say what to attach; see 'ledbus help attach'");
	if (!argc)
		return report_all();

	status = describe(&description, argc, argv);
	if (status || check_only)
		return status ?: print_description(&description);

	interrupts_catch();
	status = configfs_attach(&description) ?: lamp_load(&lamp, 0) ?:
		 await_chips(&lamp, &description);
	return status || !foreground ? status : stay(&lamp, &description);
}

static void attach_suggest(struct strlist *words, int argc, char **argv)
{
	if (!argc)
		port_suggest(words);
	for (const struct chip_type *type = chip_types; argc == 1 && type->name; type++)
		strlist_add(words, type->name);
}

static struct command attach_command = {
	.name = "attach",
	.args = "[FILE | PORT TYPE [ADDRESSES]]",
	.summary = "put chips on a port, without a devicetree",
	.description =
		"Makes LEDs of the chips on a serial port, a CAN interface or an I2C adapter, and waits for them to answer. The bus stays until 'ledbus detach', or until its serial port or I2C adapter is pulled. The exit status is 1 if a chip does not answer; it joins when it does. Without arguments, lists what is attached.\n\n"
		"TYPE is aw9120, ind83080, l99ldlh32, max25608, max25608b, max25608c or sa33756. ADDRESSES are as in 0-3,8; the default is the lowest. FILE, or - for standard input, also names the LEDs. 'ledbus scan' writes one to start from:\n\n"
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
		"The properties are those of the devicetree. To attach /etc/ledbus/NAME.conf at boot, and whenever its adapter is plugged in, enable the service ledbus-attach@NAME.",
	.options = (const struct command_option[]){
		OPT_STRING('l', "label", &label, "NAME", "call the bus this, not after its port"),
		OPT_STRING('p', "port", &port, "PORT", "use this port, not the file's"),
		OPT_LIST('s', "set", &settings, "NAME=VALUE", "give the bus a property"),
		OPT_TIME('t', "timeout", &timeout_ms,
			 "wait this long for the chips, not 3 s; 0 is not at all"),
		OPT_FLAG('f', "foreground", &foreground,
			 "stay, detach at Ctrl-C, and fail when the port is pulled"),
		OPT_FLAG('n', "dry-run", &check_only,
			 "print how the description reads; only attaching checks properties"),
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
