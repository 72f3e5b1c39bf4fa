// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the real ledbus command, harms the models, and draws what comes of it.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/error.h"
#include "lib/sysfs.h"
#include "stage.h"

#define FRAME_NS	(40 * NS_PER_MS)
#define PATIENCE_MS	10000
#define MAX_RUNNING	4

#define CAPTION_RGB	0xffc040
#define ACTION_RGB	0x60c0ff
#define LOG_RGB		0x909090

/**
 * struct stage - a performance
 * @car: the picture
 * @recording: or NULL
 * @on_screen: drawing in a terminal
 * @start: when it began
 * @pipe: all that the commands print
 * @partial: the start of a line from @pipe
 * @log: the whole lines so far
 * @first_unseen: the first line in @log that stage_expect() may match
 * @watcher: the process of 'ledbus watch'
 * @running: the other commands
 * @running_count: how many
 * @remembered: the pins, as stage_remember_pins() saw them
 * @failure: why the script has stopped, or NULL
 */
struct stage {
	struct car car;
	struct recording *recording;
	bool on_screen;
	s64 start;
	int pipe[2];
	char partial[256];
	struct strlist log;
	size_t first_unseen;
	pid_t watcher;
	pid_t running[MAX_RUNNING];
	size_t running_count;
	struct frames remembered;
	char *failure;
};

static bool going(const struct stage *stage)
{
	return !stage->failure && !interrupted();
}

static void give_up(struct stage *stage, const char *what, const char *detail)
{
	if (going(stage))
		stage->failure = xasprintf("%s: %s", what, detail);
}

static void show_text(struct stage *stage, size_t label, u32 rgb, const char *text)
{
	view_set_label(&stage->car.view, label, rgb, text);
	if (!stage->on_screen && *text)
		puts(text);
}

static void add_log_line(struct stage *stage, const char *line)
{
	struct view *view = &stage->car.view;
	size_t label = stage->car.log, last = label + LOG_LINES - 1;

	strlist_add(&stage->log, line);
	while (label <= last && *view->labels[label].text)
		label++;
	for (size_t i = stage->car.log; label > last && i < last; i++)
		view_set_label(view, i, LOG_RGB, view->labels[i + 1].text);
	show_text(stage, min(label, last), LOG_RGB, line);
}

static void read_log(struct stage *stage)
{
	char bytes[1024];
	ssize_t got = read(stage->pipe[0], bytes, sizeof(bytes));

	for (ssize_t i = 0; i < got; i++) {
		size_t length = strlen(stage->partial);

		if (bytes[i] == '\n') {
			add_log_line(stage, stage->partial);
			memset(stage->partial, 0, sizeof(stage->partial));
		} else if (length < sizeof(stage->partial) - 1) {
			stage->partial[length] = bytes[i];
		}
	}
}

/* Waits for the next frame and draws it. Returns whether to go on until @deadline. */
static bool tick(struct stage *stage, s64 deadline)
{
	struct pollfd output = { .fd = stage->pipe[0], .events = POLLIN };
	s64 now = clock_now(), next = now + FRAME_NS - (now - stage->start) % FRAME_NS;
	struct car *car = &stage->car;

	if (!going(stage) || now >= deadline)
		return false;
	while (poll_until(&output, 1, next))
		read_log(stage);
	if (car_read_pins(car))
		give_up(stage, "the bench is gone", SIM_DIR);
	if (stage->on_screen)
		terminal_redraw(&car->view, &car->pins);
	if (stage->recording)
		recording_add(stage->recording, &car->pins,
			      (double)(clock_now() - stage->start) / NS_PER_MS);
	return true;
}

/* @command is as one would type it, but no word may hold a space. */
static pid_t spawn(struct stage *stage, const char *command)
{
	char **argv __autofree = NULL;
	posix_spawn_file_actions_t actions;
	struct strlist words = {};
	pid_t pid = 0;
	int error;

	strlist_split(&words, command, " '");
	argv = xcalloc(words.count + 1, sizeof(*argv));
	memcpy(argv, words.items, words.count * sizeof(*argv));
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, stage->pipe[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, stage->pipe[1], STDERR_FILENO);
	error = posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	strlist_free(&words);
	if (error)
		give_up(stage, command, strerror(error));
	return error ? 0 : pid;
}

static void end_process(pid_t pid)
{
	if (pid && !kill(pid, SIGTERM))
		waitpid(pid, NULL, 0);
}

/* Returns NULL, and the reason in @status, if the show cannot begin. */
struct stage *stage_open(const char *record_path, int *status)
{
	struct stage *stage = xcalloc(1, sizeof(*stage));

	*status = car_load(&stage->car);
	if (!*status && pipe2(stage->pipe, O_CLOEXEC))
		*status = fail_errno(errno, "cannot make a pipe");
	if (!*status && record_path)
		*status = recording_start(&stage->recording, &stage->car.view, record_path);
	if (*status) {
		car_free(&stage->car);
		free(stage);
		return NULL;
	}

	frames_init(&stage->remembered, &stage->car.lamp);
	interrupts_catch();
	stage->watcher = spawn(stage, "ledbus watch");
	stage->on_screen = isatty(STDOUT_FILENO);
	if (stage->on_screen)
		terminal_enter();
	else
		setvbuf(stdout, NULL, _IOLBF, 0);
	stage->start = clock_now();
	return stage;
}

/* Returns the exit status. */
int stage_close(struct stage *stage)
{
	int status = 0;

	end_process(stage->watcher);
	for (size_t i = 0; i < stage->running_count; i++)
		end_process(stage->running[i]);
	if (stage->on_screen) {
		terminal_leave();
		terminal_print(&stage->car.view, &stage->car.pins);
	}
	if (stage->recording)
		status = recording_finish(stage->recording);
	if (stage->failure)
		status = fail(STATUS_FAILED, "the demo stopped: %s", stage->failure);

	close(stage->pipe[0]);
	close(stage->pipe[1]);
	strlist_free(&stage->log);
	frames_free(&stage->remembered);
	car_free(&stage->car);
	free(stage->failure);
	free(stage);
	return status;
}

/* Begins a scene. */
void stage_say(struct stage *stage, const char *caption)
{
	if (!going(stage))
		return;
	if (!stage->on_screen)
		putchar('\n');
	show_text(stage, stage->car.caption, CAPTION_RGB, caption);
	show_text(stage, stage->car.action, ACTION_RGB, "");
	for (size_t i = 0; i < LOG_LINES; i++)
		show_text(stage, stage->car.log + i, LOG_RGB, "");
}

/* Starts a command, and goes on. */
void stage_start(struct stage *stage, const char *command)
{
	char *typed __autofree = xasprintf("$ %s", command);

	if (stage->running_count == MAX_RUNNING)
		give_up(stage, "too many commands at once", command);
	if (!going(stage))
		return;
	show_text(stage, stage->car.action, ACTION_RGB, typed);
	stage->running[stage->running_count++] = spawn(stage, command);
}

/* Waits for every command that was started. Each must succeed. */
void stage_join(struct stage *stage)
{
	s64 deadline = clock_after_ms(PATIENCE_MS);
	int status;

	while (stage->running_count && tick(stage, deadline)) {
		if (waitpid(stage->running[stage->running_count - 1], &status, WNOHANG) <= 0)
			continue;
		stage->running_count--;
		if (status)
			give_up(stage, "a command failed",
				stage->log.count ? stage->log.items[stage->log.count - 1] : "");
	}
	if (stage->running_count)
		give_up(stage, "a command hangs", stage->car.view.labels[stage->car.action].text);
}

void stage_run(struct stage *stage, const char *command)
{
	stage_start(stage, command);
	stage_join(stage);
}

void stage_pause(struct stage *stage, unsigned int ms)
{
	s64 deadline = clock_after_ms(ms);

	while (tick(stage, deadline))
		;
}

/* Prints the lamps as they are, for one who has no terminal to watch. */
void stage_snapshot(struct stage *stage)
{
	struct view lamps = stage->car.view;

	if (stage->on_screen || !going(stage))
		return;
	/* The text below them has been printed as it came. */
	lamps.label_count = stage->car.caption;
	lamps.height = lamps.labels[stage->car.caption].y - 1;
	terminal_print(&lamps, &stage->car.pins);
}

static void echo_into(struct stage *stage, const char *dir, const char *file, const char *value)
{
	char *typed __autofree = xasprintf("$ echo %s >%s/%s", value, dir, file);
	int error;

	if (!going(stage))
		return;
	show_text(stage, stage->car.action, ACTION_RGB, typed);
	error = attr_write(dir, file, value);
	if (error)
		give_up(stage, typed, strerror(-error));
}

/* Writes an attribute of an LED or a group. */
void stage_write(struct stage *stage, const char *led, const char *attribute, const char *value)
{
	char *dir __autofree = xasprintf("/sys/class/leds/%s", led);

	echo_into(stage, dir, attribute, value);
}

/* @model is its folder on the bench, as in "headlamp/3". */
void stage_inject(struct stage *stage, const char *model, const char *words)
{
	char *dir __autofree = xasprintf(SIM_DIR "/%s", model);

	stage->first_unseen = stage->log.count;
	echo_into(stage, dir, "inject", words);
}

/* Waits until the LEDs that match @leds show @light. They must then keep it for @ms. */
void stage_expect_light(struct stage *stage, const char *leds, enum light light, unsigned int ms)
{
	s64 deadline = clock_after_ms(PATIENCE_MS);

	while (!car_shows(&stage->car, leds, light)) {
		if (!tick(stage, deadline)) {
			give_up(stage, "these never showed what they should", leds);
			return;
		}
	}

	deadline = clock_after_ms(ms);
	while (tick(stage, deadline))
		if (!car_shows(&stage->car, leds, light))
			give_up(stage, "these did not stay as they should", leds);
}

/* Waits until 'ledbus watch' has printed @event since the last injection. */
void stage_expect(struct stage *stage, const char *event)
{
	s64 deadline = clock_after_ms(PATIENCE_MS);

	while (tick(stage, deadline))
		while (stage->first_unseen < stage->log.count)
			if (strstr(stage->log.items[stage->first_unseen++], event))
				return;
	give_up(stage, "this was never reported", event);
}

void stage_mark(struct stage *stage, const char *led, const char *text)
{
	if (going(stage))
		car_mark(&stage->car, led, text);
}

static size_t bytes_of(const struct frame *frame)
{
	return frame->bus->channel_count * sizeof(*frame->levels);
}

void stage_remember_pins(struct stage *stage)
{
	tick(stage, NEVER);
	for (size_t i = 0; i < stage->car.lamp.bus_count; i++)
		memcpy(stage->remembered.of_bus[i].levels, stage->car.pins.of_bus[i].levels,
		       bytes_of(&stage->remembered.of_bus[i]));
}

/* Waits until all pins are as remembered, or until some are not. */
void stage_expect_pins(struct stage *stage, bool same)
{
	s64 deadline = clock_after_ms(PATIENCE_MS);

	while (tick(stage, deadline)) {
		bool equal = true;

		for (size_t i = 0; i < stage->car.lamp.bus_count; i++)
			equal &= !memcmp(stage->remembered.of_bus[i].levels,
					 stage->car.pins.of_bus[i].levels,
					 bytes_of(&stage->remembered.of_bus[i]));
		if (equal == same)
			return;
	}
	give_up(stage, "the pins", same ? "did not come back" : "did not change");
}
