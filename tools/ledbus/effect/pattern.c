// SPDX-License-Identifier: GPL-2.0
/*
 * blink, breathe and pattern, through the kernel's timer and pattern triggers.
 */
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "effect/effect.h"
#include "lib/clock.h"
#include "lib/color.h"
#include "lib/control.h"
#include "lib/error.h"
#include "lib/klog.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

/* All steps together must fit into one write to sysfs. */
#define MAX_STEPS	200
#define MAX_STEP_MS	3600000
/* A start time that keeps a blink waiting until it is given the real one */
#define POSTPONE_MS	3600000
/* Added to the time that starting all LEDs is expected to take */
#define START_MARGIN_MS	10

const char pattern_effects[] =
	"blink on=TIME off=TIME level=LEVEL repeat=N\n"
	"breathe period=TIME level=LEVEL repeat=N\n"
	"pattern steps=LEVEL:TIME,... level=LEVEL repeat=N";

/* A step goes from its level to the next one's, in its time. */
struct step {
	struct level level;
	double ms;
};

/**
 * struct pattern - what was asked for
 * @peak: the top of a blink or breath; it gives multicolor LEDs their hue
 * @on_ms: of a blink
 * @off_ms: of a blink
 * @period_ms: of a breath
 * @repeat: 0 is for ever
 * @words: owns the text of @steps
 * @steps: one round
 * @count: the length of @steps
 * @by_timer: it is a blink for the timer trigger
 * @engine: who is to play it
 * @start: when the first step begins
 */
struct pattern {
	struct level peak;
	double on_ms;
	double off_ms;
	double period_ms;
	unsigned int repeat;
	struct strlist words;
	struct step steps[MAX_STEPS];
	size_t count;
	bool by_timer;
	enum engine engine;
	s64 start;
};

static void pattern_free(struct pattern *pattern)
{
	strlist_free(&pattern->words);
}

static int take_time(const char *text, double least, double *ms)
{
	if (!parse_time_ms(text, ms) || *ms < least || *ms > MAX_STEP_MS)
		return fail(STATUS_USAGE, "'%s' is not a time from %gms to 1h", text, least);
	*ms = round(*ms);
	return 0;
}

static int take_steps(struct pattern *pattern, const char *text)
{
	int status = 0;

	strlist_free(&pattern->words);
	strlist_split(&pattern->words, text, ",: ");
	pattern->count = pattern->words.count / 2;
	if (pattern->words.count % 2 || pattern->count < 2 || pattern->count > MAX_STEPS)
		return fail(STATUS_USAGE,
			    "steps= takes 2 to %d pairs, as in steps=0:1s,100%%:250ms",
			    MAX_STEPS);

	for (size_t i = 0; i < pattern->count && !status; i++) {
		struct step *step = &pattern->steps[i];

		status = level_parse(pattern->words.items[2 * i], &step->level);
		if (!status)
			status = take_time(pattern->words.items[2 * i + 1], 0, &step->ms);
		if (!status && step->level.kind == LEVEL_COLOR)
			return fail(STATUS_USAGE, "a pattern has one colour; give it as level=");
	}
	return status;
}

static int take_param(struct pattern *pattern, const char *name, const char *param)
{
	char *key __autofree = xasprintf("%s %.*s", name, (int)strcspn(param, "="), param);
	const char *value = strchr(param, '=') + 1;

	if (name_matches("* level", key))
		return level_parse(value, &pattern->peak);
	if (name_matches("* repeat", key)) {
		if (!strcasecmp(value, "forever"))
			pattern->repeat = 0;
		else if (!parse_uint(value, &pattern->repeat) || !pattern->repeat ||
			 pattern->repeat > INT32_MAX)
			return fail(STATUS_USAGE, "repeat= takes a count from 1, or forever");
		return 0;
	}
	if (name_matches("blink on", key))
		return take_time(value, 1, &pattern->on_ms);
	if (name_matches("blink off", key))
		return take_time(value, 1, &pattern->off_ms);
	if (name_matches("breathe period", key))
		return take_time(value, 2, &pattern->period_ms);
	if (name_matches("pattern steps", key))
		return take_steps(pattern, value);
	return fail(STATUS_USAGE, "%s does not take '%s'; the keys are:\n%s", name, param,
		    pattern_effects);
}

static void add_step(struct pattern *pattern, bool lit, double ms)
{
	struct level dark = {};

	pattern->steps[pattern->count++] = (struct step){ lit ? pattern->peak : dark, ms };
}

static int describe(struct pattern *pattern, const struct effect_request *request)
{
	int status = level_parse("on", &pattern->peak);
	double round_ms = 0;

	for (int i = 0; i < request->param_count && !status; i++)
		status = take_param(pattern, request->name, request->params[i]);
	if (status)
		return status;

	if (!strcmp(request->name, "blink")) {
		add_step(pattern, true, pattern->on_ms);
		add_step(pattern, true, 0);
		add_step(pattern, false, pattern->off_ms);
		add_step(pattern, false, 0);
	} else if (!strcmp(request->name, "breathe")) {
		add_step(pattern, false, floor(pattern->period_ms / 2));
		add_step(pattern, true, ceil(pattern->period_ms / 2));
		/* A pattern stays at its last step, which should be dark. */
		if (pattern->repeat)
			add_step(pattern, false, 0);
	} else if (!pattern->count) {
		return fail(STATUS_USAGE, "a pattern needs steps, as in steps=0:1s,100%%:250ms");
	}

	for (size_t i = 0; i < pattern->count; i++)
		round_ms += pattern->steps[i].ms;
	if (!round_ms)
		return fail(STATUS_USAGE, "the steps take no time; give at least one 1ms or more");
	if (request->wait && !pattern->repeat)
		return fail(STATUS_USAGE, "--wait would wait for ever; give repeat=");
	return 0;
}

static int choose_trigger(const struct led *led, const char *trigger)
{
	int error = attr_write(led->path, "trigger", trigger);

	if (error == -EINVAL)
		return fail(STATUS_FAILED, "the kernel lacks the %s trigger; modprobe ledtrig-%s",
			    trigger, trigger);
	return error ? fail_errno(error, "cannot set the trigger of %s", led->name) : 0;
}

/* Retries for a second: only root may write a new trigger's files until udev has run. */
static int write_new_attr(const struct led *led, const char *name, const char *value)
{
	s64 deadline = clock_after_ms(1000);
	int error;

	while ((error = attr_write(led->path, name, value)) == -EACCES && clock_now() < deadline)
		sleep_until(clock_after_ms(5));
	return error;
}

static __printf(3, 4) int set_new_attr(const struct led *led, const char *name,
				       const char *format, ...)
{
	char value[32];
	va_list args;
	int error;

	va_start(args, format);
	vsnprintf(value, sizeof(value), format, args);
	va_end(args);
	error = write_new_attr(led, name, value);
	return error ? fail_errno(error, "cannot write '%s' to %s/%s", value, led->path, name) : 0;
}

/* A group has no choice: the host plays it. */
static int choose_engine(const struct led *led, enum engine engine)
{
	return led->chip ? attr_set(led->path, "engine_choice", "%s", engine_names[engine]) : 0;
}

static int set_start(const struct led *led, s64 start)
{
	return attr_set(led->path, "start_time_ns", "%lld", (long long)start);
}

/* The trigger blinks as soon as it is chosen, so a blink on the host is postponed. */
static int prepare_timer(const struct led *led, const struct pattern *pattern)
{
	unsigned int brightness = level_brightness(&pattern->peak, led);
	int status;

	/* Otherwise set the brightness first, or the first flash is at full brightness. */
	if (pattern->engine == ENGINE_HOST && brightness)
		status = set_start(led, clock_after_ms(POSTPONE_MS));
	else
		status = attr_set(led->path, "brightness", "%u", brightness);
	if (status || !brightness)
		return status;

	status = choose_trigger(led, "timer");
	if (status)
		return status;
	status = set_new_attr(led, "delay_on", "%.0f", pattern->on_ms);
	if (status)
		return status;
	return attr_set(led->path, "brightness", "%u", brightness);
}

static int start_timer(const struct led *led, const struct pattern *pattern)
{
	if (!level_brightness(&pattern->peak, led))
		return 0;
	return set_new_attr(led, "delay_off", "%.0f", pattern->off_ms);
}

static int prepare_steps(const struct led *led, const struct pattern *pattern)
{
	int status = choose_trigger(led, "pattern");

	if (status)
		return status;
	return set_new_attr(led, "repeat", "%d", (int)pattern->repeat ?: -1);
}

static int start_steps(const struct led *led, const struct pattern *pattern)
{
	char text[MAX_STEPS * sizeof("65535 3600000 ")], *end = text;
	int error;

	for (size_t i = 0; i < pattern->count; i++)
		end += sprintf(end, "%s%u %.0f", i ? " " : "",
			       level_brightness(&pattern->steps[i].level, led),
			       pattern->steps[i].ms);

	klog_mark();
	error = write_new_attr(led, "hw_pattern", text);
	if (error && pattern->engine == ENGINE_CHIP)
		return fail(STATUS_FAILED,
			    "the %s cannot play this on %s: %s; --engine host plays anything",
			    led->chip->bus->chip_type, led->name, klog_reason(led->name));
	return error ? fail_errno(error, "cannot give %s its pattern", led->name) : 0;
}

/* Does all but the last write, which starts the LED. */
static int prepare_led(const struct led *led, const struct pattern *pattern)
{
	int status = level_write_hue(&pattern->peak, led);

	if (!status)
		status = choose_engine(led, pattern->engine);
	if (!status)
		status = set_start(led, 0);
	if (status)
		return status;
	return pattern->by_timer ? prepare_timer(led, pattern) : prepare_steps(led, pattern);
}

static int start_led(const struct led *led, const struct pattern *pattern)
{
	int status = pattern->engine == ENGINE_HOST ? set_start(led, pattern->start) : 0;

	if (status)
		return status;
	return pattern->by_timer ? start_timer(led, pattern) : start_steps(led, pattern);
}

/* An LED's own settings, which apply to whatever is started next */
struct saved_settings {
	char *engine;
	char *start;
};

static void restore_settings(const struct led *led, const struct saved_settings *saved)
{
	if (saved->engine)
		attr_write(led->path, "engine_choice", saved->engine);
	if (saved->start)
		attr_write(led->path, "start_time_ns", saved->start);
	free(saved->engine);
	free(saved->start);
}

/* Starts all the LEDs, or none. */
static int start_leds(const struct led_set *set, struct pattern *pattern)
{
	struct saved_settings *saved __autofree = xcalloc(set->count, sizeof(*saved));
	s64 began = clock_now();
	int status = 0;

	for (size_t i = 0; i < set->count; i++) {
		saved[i].engine = attr_read(set->leds[i]->path, "engine_choice");
		saved[i].start = attr_read(set->leds[i]->path, "start_time_ns");
	}
	for (size_t i = 0; i < set->count && !status; i++)
		status = prepare_led(set->leds[i], pattern);

	/* Starting takes fewer writes than preparing, so no LED misses the first step. */
	pattern->start = clock_after_ms(START_MARGIN_MS) + (clock_now() - began);
	for (size_t i = 0; i < set->count && !status; i++)
		status = start_led(set->leds[i], pattern);

	for (size_t i = 0; i < set->count; i++) {
		if (status)
			attr_write(set->leds[i]->path, "trigger", "none");
		restore_settings(set->leds[i], &saved[i]);
	}
	return status;
}

/* Each chip has its own clock, and starts when it is told. Only the host keeps LEDs in step. */
static int plan_engine(struct pattern *pattern, const struct targets *targets,
		       const struct effect_request *request)
{
	const struct led_set *leds = &targets->leds;

	pattern->engine = request->engine;
	if (pattern->engine == ENGINE_CHIP && targets->groups.count)
		return fail(STATUS_USAGE, "%s is a group, which only the host plays",
			    targets->groups.leds[0]->name);
	if (pattern->engine == ENGINE_AUTO && targets->all.count > 1)
		pattern->engine = ENGINE_HOST;

	for (size_t i = 1; pattern->engine == ENGINE_CHIP && i < leds->count; i++) {
		if (leds->leds[i]->chip != leds->leds[0]->chip) {
			warning("these LEDs are on several chips, whose clocks drift apart");
			break;
		}
	}

	pattern->by_timer = !strcmp(request->name, "blink") && !pattern->repeat &&
			    pattern->engine != ENGINE_CHIP;
	return 0;
}

/* A group does not report the end of a pattern, so wait for its length. */
static int wait_for_end(const struct pattern *pattern, const struct led_set *set, s64 deadline)
{
	double ms = 0;
	s64 end;

	for (size_t i = 0; i < pattern->count; i++)
		ms += pattern->steps[i].ms * pattern->repeat;
	fflush(stdout);
	end = pattern->start + (s64)(min(ms, 1e12) * NS_PER_MS);
	sleep_until(min(end, deadline));
	if (end > deadline)
		return fail(STATUS_TIMEOUT, "the effect still runs; it takes %.0f ms", ms);
	return leds_wait_idle(set, deadline);
}

int pattern_start(const struct lamp *lamp, const struct targets *targets,
		  const struct effect_request *request)
{
	struct pattern pattern __cleanup(pattern_free) = {
		.on_ms = 500, .off_ms = 500, .period_ms = 3000
	};
	s64 deadline = clock_after_ms(request->timeout_ms);
	const struct led_set *set = &targets->all;
	bool had_triggers;
	int status;

	status = describe(&pattern, request);
	if (!status)
		status = level_check(&pattern.peak, set);
	for (size_t i = 0; i < pattern.count && !status; i++)
		status = level_check(&pattern.steps[i].level, set);
	if (!status)
		status = plan_engine(&pattern, targets, request);
	if (status)
		return status;

	leds_warn_of_modes(lamp, &targets->leds);
	status = leds_stop_triggers(set, &had_triggers);
	if (!status)
		status = leds_stop_hw_effects(lamp, &targets->leds);
	if (status)
		return status;

	/* Ctrl-C must not leave an LED with a start time that is an hour away. */
	interrupts_defer(true);
	status = start_leds(set, &pattern);
	interrupts_defer(false);
	if (status)
		return status;

	status = leds_check_triggers(set, pattern.by_timer ? "timer" : "pattern", true);
	if (status)
		return status;
	if (pattern.engine == ENGINE_HOST)
		sleep_until(pattern.start);
	status = sync_targets(lamp, targets);
	if (status)
		return status;

	leds_report_engines(set);
	return request->wait ? wait_for_end(&pattern, &targets->leds, deadline) : 0;
}
