// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libudev.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/json.h"
#include "lib/lamp.h"
#include "lib/output.h"
#include "lib/sysfs.h"

/* A lamp that loses its supply reports thousands of LEDs at once. */
#define QUEUE_BYTES	(8 << 20)
#define FAULTS_SIZE	256

static double limit_ms = -1;
static unsigned int wanted;

/**
 * struct event - one uevent of ours
 * @action: add, remove or change
 * @kind: bus, chip, led or group
 * @name: as users know it
 * @state: of a chip that changed, or NULL
 * @faults: of a chip or LED that changed, or NULL
 * @latched: its latched faults
 */
struct event {
	const char *action;
	const char *kind;
	const char *name;
	const char *state;
	const char *faults;
	const char *latched;
};

static void print_event(const struct event *event)
{
	struct json_object *object;
	struct timespec now;
	char clock[16];
	struct tm local;

	clock_gettime(CLOCK_REALTIME, &now);
	if (!json_wanted) {
		strftime(clock, sizeof(clock), "%T", localtime_r(&now.tv_sec, &local));
		printf("%s.%03d %s %s:", clock, (int)(now.tv_nsec / NS_PER_MS), event->kind,
		       event->name);
		if (event->state)
			printf(" %s,", event->state);
		if (event->faults)
			printf(" faults %s, latched %s\n", event->faults, event->latched);
		else
			puts(strcmp(event->action, "add") ? " removed" : " added");
		return;
	}

	object = json_put_object(NULL, NULL);
	json_put_int(object, "time_ms", now.tv_sec * 1000LL + now.tv_nsec / NS_PER_MS);
	json_put_string(object, "action", event->action);
	json_put_string(object, "kind", event->kind);
	json_put_string(object, "name", event->name);
	if (event->state)
		json_put_string(object, "state", event->state);
	if (event->faults) {
		json_put_words(object, "faults", event->faults);
		json_put_words(object, "faults_latched", event->latched);
	}
	json_print_line(object);
}

/* Finds a chip from the sysfs path of the chip itself or of one of its LEDs. */
static const struct chip *chip_of(const struct lamp *lamp, const char *path)
{
	for (size_t i = 0; i < lamp->chip_count; i++) {
		const char *name = lamp->chips[i].name, *found = strstr(path, name);

		if (found && strchr("/", found[strlen(name)]))
			return &lamp->chips[i];
	}
	return NULL;
}

static const struct bus *bus_named(const struct lamp *lamp, const char *name)
{
	for (size_t i = 0; i < lamp->bus_count; i++)
		if (!strcmp(lamp->buses[i].name, name))
			return &lamp->buses[i];
	return NULL;
}

/* Returns whether it was an event of ours that the patterns ask for. */
static bool handle(struct udev_device *device, struct lamp *lamp, int argc, char **argv)
{
	bool is_led = !strcmp(udev_device_get_subsystem(device), "leds"), chosen = !argc;
	const char *path = udev_device_get_devpath(device);
	struct event event = {
		.action = udev_device_get_action(device),
		.name = basename(path),
		.state = udev_device_get_property_value(device, "LEDBUS_STATE"),
		.faults = udev_device_get_property_value(device, "LEDBUS_FAULTS"),
		.latched = udev_device_get_property_value(device, "LEDBUS_FAULTS_LATCHED") ?:
			   "none",
	};
	bool added = !strcmp(event.action, "add");
	const struct chip *chip;
	const struct bus *bus;

	if (!event.faults && (is_led || !(added || !strcmp(event.action, "remove"))))
		return false;
	if (added) {
		lamp_free(lamp);
		lamp_load(lamp, 0);
	}

	chip = chip_of(lamp, path);
	bus = bus_named(lamp, event.name);
	if (is_led) {
		event.kind = "led";
	} else if (strchr(event.name, '.')) {
		event.kind = "chip";
		event.name = chip ? chip->label : event.name;
	} else {
		event.kind = "bus";
		event.name = bus ? bus->label : event.name;
	}
	for (int i = 0; i < argc; i++)
		chosen |= name_matches(argv[i], event.name) ||
			  (chip && chip_matches(chip, argv[i])) ||
			  (bus && bus_matches(bus, argv[i]));
	if (chosen)
		print_event(&event);
	return chosen;
}

/* Reads a group's faults, which also readies the file for the next poll(). */
static bool read_faults(int fd, char *faults, size_t size)
{
	ssize_t length = pread(fd, faults, size - 1, 0);

	faults[max(length, 0)] = '\0';
	faults[strcspn(faults, "\n")] = '\0';
	return length > 0;
}

/* A group sends no uevent for its faults, but wakes poll(). */
static void watch_group(const struct led *group, struct pollfd *file)
{
	char *path __autofree = xasprintf("%s/faults", group->path);
	char faults[FAULTS_SIZE];

	*file = (struct pollfd){ .fd = open(path, O_RDONLY | O_CLOEXEC), .events = POLLPRI };
	read_faults(file->fd, faults, sizeof(faults));
}

static void handle_group(const struct led *group, struct pollfd *file)
{
	char *latched __autofree = attr_read(group->path, "faults_latched");
	struct event event = { "remove", "group", group->name, .latched = latched ?: "none" };
	char faults[FAULTS_SIZE];

	if (read_faults(file->fd, faults, sizeof(faults))) {
		event.action = "change";
		event.faults = faults;
	} else {
		close(file->fd);
		file->fd = -1;
	}
	print_event(&event);
}

static bool receive(struct udev_monitor *monitor, struct lamp *lamp, int argc, char **argv)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);
	bool chosen = false;

	if (device)
		chosen = handle(device, lamp, argc, argv);
	else if (errno == ENOBUFS)
		warning("events came too fast and some are lost; see 'ledbus status'");
	udev_device_unref(device);
	return chosen;
}

static int follow(struct udev_monitor *monitor, int argc, char **argv)
{
	struct lamp named __lamp = {}, lamp __lamp = {};
	struct targets targets __targets = {};
	const struct led_set *groups = &targets.groups;
	struct pollfd *files __autofree = NULL;
	s64 deadline = clock_after_ms(limit_ms);
	unsigned int seen = 0;
	int status;

	/* Refuse a misspelt name, which would otherwise look like a lamp without events. */
	status = argc ? lamp_load_targets(&named, argc, argv, &targets) : 0;
	if (!status)
		status = lamp_load(&lamp, 0);
	if (status)
		return status;

	files = xcalloc(groups->count + 1, sizeof(*files));
	files[0] = (struct pollfd){ .fd = udev_monitor_get_fd(monitor), .events = POLLIN };
	for (size_t i = 0; i < groups->count; i++)
		watch_group(groups->leds[i], &files[i + 1]);

	interrupts_catch();
	while ((!wanted || seen < wanted) && poll_until(files, groups->count + 1, deadline)) {
		if (files[0].revents)
			seen += receive(monitor, &lamp, argc, argv);
		for (size_t i = 0; i < groups->count && (!wanted || seen < wanted); i++) {
			if (files[i + 1].revents) {
				handle_group(groups->leds[i], &files[i + 1]);
				seen++;
			}
		}

		status = output_flush();
		if (status)
			return status;
	}
	if (seen >= wanted)
		return STATUS_OK;
	interrupts_pass_on();
	return fail(STATUS_TIMEOUT, "%u of %u events came in time", seen, wanted);
}

static int watch_run(int argc, char **argv)
{
	struct udev *udev = udev_new();
	/* Straight from the kernel, as small systems run no udev daemon */
	struct udev_monitor *monitor = udev_monitor_new_from_netlink(udev, "kernel");
	int error = monitor ? 0 : -errno, status;

	if (monitor) {
		udev_monitor_set_receive_buffer_size(monitor, QUEUE_BYTES);
		udev_monitor_filter_add_match_subsystem_devtype(monitor, "ledbus", NULL);
		udev_monitor_filter_add_match_subsystem_devtype(monitor, "leds", NULL);
		error = udev_monitor_enable_receiving(monitor);
	}
	if (error < 0)
		status = fail_errno(error, "cannot listen to the kernel's events");
	else
		status = follow(monitor, argc, argv);
	udev_monitor_unref(monitor);
	udev_unref(udev);
	return status;
}

static struct command watch_command = {
	.name = "watch",
	.args = "[BUS | CHIP | LED | GROUP]...",
	.summary = "print faults and changes of state as they come",
	.description =
		"Prints a line whenever a chip changes its state, a chip or an LED gains or loses a fault, or a bus or chip is added or removed, until Ctrl-C. A group is watched only if it is named. With --json each line is one object. What was wrong before it started is for 'ledbus status' to tell.",
	.options = (const struct command_option[]){
		OPT_UINT('n', "count", &wanted, "N", 1, UINT_MAX, "end after N events"),
		OPT_TIME('t', "timeout", &limit_ms,
			 "end after this long; with exit status 6 if --count was not reached"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus watch --json >>events.log", "Keep a log of an endurance test." },
		{ "ledbus watch tail.4 -n 1 -t 2s", "Wait for one chip to report something." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
	.run = watch_run,
};

REGISTER_COMMAND(watch_command)
