// SPDX-License-Identifier: GPL-2.0
/*
 * The car board on a screen of 80 by 24, lit from the models' pins.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"
#include "stage.h"

#define LEDS_PER_ROW	16
#define CAPTION_ROW	19

static const struct {
	const char *bus;
	const char *title;
	int x;
	int y;
} blocks[] = {
	{ "headlamp", "headlamp: SA33756, UART", 1, 1 },
	{ "matrix", "matrix: iND83080, UART", 42, 1 },
	{ "fog", "fog: MAX25608, UART", 42, 7 },
	{ "tail", "tail: L99LDLH32, CAN FD", 42, 11 },
	{ "cabin", "cabin: AW9120, I2C", 1, 17 },
};

/* A row takes whole chips while they fit, and a larger chip takes several. */
static void place_bus(struct car *car, const struct bus *bus, int left, int y)
{
	const struct led *leds = car->lamp.leds, *end = leds + car->lamp.led_count;
	int column = 0;

	for (const struct led *led = leds; led < end; led++) {
		bool starts_chip = led == leds || led[-1].chip != led->chip;

		if (led->chip->bus != bus)
			continue;
		if (column == LEDS_PER_ROW || (column && starts_chip && led->count == 1)) {
			column = 0;
			y++;
		}
		view_add_led(&car->view, led, left + VIEW_LED_WIDTH * column++, y);
	}
}

static int open_outputs(struct car *car)
{
	for (size_t i = 0; i < car->lamp.chip_count; i++) {
		char *path __autofree = NULL;
		const struct chip *chip = &car->lamp.chips[i];

		path = xasprintf(SIM_DIR "/%s/%u/outputs", chip->bus->label, chip->address);
		car->outputs[i] = open(path, O_RDONLY | O_CLOEXEC);
		if (car->outputs[i] < 0)
			return fail_errno(errno, "use 'make demo'; cannot open %s", path);
	}
	return 0;
}

int car_load(struct car *car)
{
	int status = lamp_load(&car->lamp, LAMP_LEDS | LAMP_NEEDED);
	struct view *view = &car->view;

	car->outputs = xcalloc(car->lamp.chip_count, sizeof(*car->outputs));
	for (size_t i = 0; i < ARRAY_SIZE(blocks) && !status; i++) {
		struct bus *bus;

		status = lamp_find_bus(&car->lamp, blocks[i].bus, &bus);
		if (status)
			break;
		view_add_label(view, blocks[i].x, blocks[i].y, blocks[i].title);
		/* The last block has no room for a row below its title. */
		if (blocks[i].y + 2 < CAPTION_ROW)
			place_bus(car, bus, blocks[i].x, blocks[i].y + 1);
		else
			place_bus(car, bus, blocks[i].x + strlen(blocks[i].title) + 2, blocks[i].y);
	}
	if (status)
		return status;

	view_add_label(view, 1, 0,
		       "ledbus demo: real drivers, simulated chips, drawn from their pins");
	car->mark = view_add_label(view, 0, 0, "");
	car->caption = view_add_label(view, 1, CAPTION_ROW, "");
	car->action = view_add_label(view, 1, CAPTION_ROW + 1, "");
	car->log = view->label_count;
	for (int i = 0; i < LOG_LINES; i++)
		view_add_label(view, 1, CAPTION_ROW + 2 + i, "");
	view->width = VIEW_WIDTH - 1;
	frames_init(&car->pins, &car->lamp);
	return open_outputs(car);
}

int car_read_pins(struct car *car)
{
	for (size_t i = 0; i < car->lamp.chip_count; i++) {
		const struct chip *chip = &car->lamp.chips[i];
		const struct bus *bus = chip->bus;
		size_t channels = bus->channel_count / bus->chip_count;
		u16 *levels = car->pins.of_bus[bus - car->lamp.buses].levels;
		char text[512] = "", *next = text;

		if (pread(car->outputs[i], text, sizeof(text) - 1, 0) < 0)
			return fail_errno(errno, "cannot read the pins of %s", chip->label);
		for (size_t c = 0; c < channels; c++)
			levels[(chip - bus->chips) * channels + c] = strtoul(next, &next, 10);
	}
	return 0;
}

static enum light light_of(const struct car *car, const struct led *led)
{
	u16 level = car->pins.of_bus[led->chip->bus - car->lamp.buses].levels[led->frame_index[0]];

	if (!level)
		return LIGHT_DARK;
	return level < led->max_brightness ? LIGHT_DIM : LIGHT_FULL;
}

/* Whether some LEDs match the pattern @leds, and the pins of all those show @light */
bool car_shows(const struct car *car, const char *leds, enum light light)
{
	bool found = false;

	for (size_t i = 0; i < car->lamp.led_count; i++) {
		const struct led *led = &car->lamp.leds[i];

		if (!name_matches(leds, led->name))
			continue;
		if (light_of(car, led) != light)
			return false;
		found = true;
	}
	return found;
}

/* Puts @text over an LED. */
void car_mark(struct car *car, const char *led, const char *text)
{
	struct view *view = &car->view;

	for (size_t i = 0; i < view->led_count; i++) {
		if (!name_matches(led, view->leds[i].led->name))
			continue;
		view->labels[car->mark].x = view->leds[i].x;
		view->labels[car->mark].y = view->leds[i].y;
	}
	view_set_label(view, car->mark, 0xff2020, text);
}

void car_free(struct car *car)
{
	for (size_t i = 0; i < car->lamp.chip_count && car->outputs[i] > 0; i++)
		close(car->outputs[i]);
	free(car->outputs);
	frames_free(&car->pins);
	view_free(&car->view);
	lamp_free(&car->lamp);
}
