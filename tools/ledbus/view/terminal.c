// SPDX-License-Identifier: GPL-2.0
/*
 * Draws a view in characters: in colour on a terminal, and in shades elsewhere.
 */
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "view/view.h"

#define CSI		"\033["
#define LED_GLYPH	"\u25cf"
#define SHADES		".:-=+*#@"
/* The glyph of a cell that shows an LED in colour */
#define IS_LED		'\1'

struct cell {
	char glyph;
	u32 rgb;
};

/* The lines on the screen, so that a redraw sends only those that changed */
static struct strlist shown;

bool terminal_has_color(void)
{
	const char *refusal = getenv("NO_COLOR");

	return isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
	       strcmp(getenv("TERM") ?: "", "dumb") != 0;
}

static struct winsize terminal_size(void)
{
	struct winsize size = {};

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	return size;
}

int terminal_width(void)
{
	return terminal_size().ws_col ?: VIEW_WIDTH;
}

/* The nearest of xterm's 24 greys or of its cube of 216 colours */
static int palette_index(int red, int green, int blue)
{
	const int parts[] = { red, green, blue };
	int index = 0;

	if (red == green && green == blue && red < 244)
		return 232 + clamp((red - 3) / 10, 0, 23);
	for (int i = 0; i < 3; i++)
		index = 6 * index + (parts[i] < 48 ? 0 : max((parts[i] - 35) / 40, 1));
	return 16 + index;
}

static void put_color(FILE *out, u32 rgb)
{
	int red = rgb >> 16, green = rgb >> 8 & 0xff, blue = rgb & 0xff;
	const char *depth = getenv("COLORTERM") ?: "";

	if (rgb == VIEW_PLAIN)
		fputs(CSI "39m", out);
	else if (!strcmp(depth, "truecolor") || !strcmp(depth, "24bit"))
		fprintf(out, CSI "38;2;%d;%d;%dm", red, green, blue);
	else
		fprintf(out, CSI "38;5;%dm", palette_index(red, green, blue));
}

static void add_line(struct strlist *lines, const struct cell *cells, int width, bool color)
{
	char *line __autofree = NULL;
	u32 rgb = VIEW_PLAIN;
	size_t size;
	FILE *out = open_memstream(&line, &size);

	if (!out)
		return;
	while (width && !cells[width - 1].glyph)
		width--;
	for (int x = 0; x < width; x++) {
		if (color && cells[x].glyph && cells[x].rgb != rgb) {
			rgb = cells[x].rgb;
			put_color(out, rgb);
		}
		if (cells[x].glyph == IS_LED)
			fputs(LED_GLYPH, out);
		else
			fputc(cells[x].glyph ?: ' ', out);
	}
	if (rgb != VIEW_PLAIN)
		put_color(out, VIEW_PLAIN);
	fclose(out);
	strlist_add(lines, line);
}

static void draw(struct strlist *lines, const struct view *view, const struct frames *frames,
		 int width)
{
	struct cell *cells __autofree = xcalloc((size_t)view->width * view->height, sizeof(*cells));
	bool color = terminal_has_color();

	for (size_t i = 0; i < view->led_count; i++) {
		const struct view_led *led = &view->leds[i];
		size_t shade = ceil(view_lightness(frames, led->led) * (strlen(SHADES) - 1));

		cells[led->y * view->width + led->x] = (struct cell){
			color ? IS_LED : SHADES[shade], view_color(frames, led->led)
		};
	}
	for (size_t i = 0; i < view->label_count; i++) {
		const struct view_label *label = &view->labels[i];

		for (int c = 0; label->text[c] && label->x + c < view->width; c++)
			cells[label->y * view->width + label->x + c] = (struct cell){
				(unsigned char)label->text[c] < ' ' ? '?' : label->text[c],
				label->rgb
			};
	}
	for (size_t y = 0; y < view->height; y++)
		add_line(lines, &cells[y * view->width], min(view->width, width), color);
}

/* Prints it once, like any other output. */
void terminal_print(const struct view *view, const struct frames *frames)
{
	struct strlist lines = {};

	draw(&lines, view, frames, view->width);
	for (size_t y = 0; y < lines.count; y++)
		puts(lines.items[y]);
	strlist_free(&lines);
}

/* Switches to the terminal's other screen, without a cursor, for terminal_redraw(). */
void terminal_enter(void)
{
	fputs(CSI "?1049h" CSI "?25l" CSI "2J", stdout);
}

/* What does not fit the terminal is cut off. */
void terminal_redraw(const struct view *view, const struct frames *frames)
{
	size_t height = terminal_size().ws_row ?: view->height;
	struct strlist lines = {};

	draw(&lines, view, frames, terminal_width());
	for (size_t y = 0; y < min(lines.count, height); y++)
		if (y >= shown.count || strcmp(shown.items[y], lines.items[y]) != 0)
			printf(CSI "%zu;1H%s" CSI "K", y + 1, lines.items[y]);
	fflush(stdout);
	strlist_free(&shown);
	shown = lines;
}

void terminal_leave(void)
{
	fputs(CSI "?25h" CSI "?1049l", stdout);
	fflush(stdout);
	strlist_free(&shown);
}
