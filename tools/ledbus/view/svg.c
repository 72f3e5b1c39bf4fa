// SPDX-License-Identifier: GPL-2.0
/*
 * Records a view as an SVG picture that plays by itself, without scripts.
 */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/error.h"
#include "lib/save.h"
#include "lib/utf8.h"
#include "view/view.h"

/* A character's box, and the border, in pixels */
#define BOX_WIDTH	9
#define BOX_HEIGHT	18
#define MARGIN		12

/* A browser cannot play more points than this. */
#define MAX_POINTS	4000000
/* Leave out a point that is within this many 255ths of a straight line. */
#define TOLERANCE	8
#define MAX_LEFT_OUT	200

struct point {
	u32 ms;
	u32 rgb;
};

struct trace {
	struct point *points;
	size_t count;
};

/* A label's text from @from_ms until @to_ms, which is U32_MAX while it shows */
struct span {
	struct view_label label;
	u32 from_ms;
	u32 to_ms;
};

struct recording {
	const struct view *view;
	const char *path;
	FILE *file;
	struct trace *traces;
	size_t point_count;
	struct span *spans;
	size_t span_count;
	size_t *showing;
	u32 ms;
};

/**
 * recording_start() - begin a recording
 * @recording: the result, for recording_finish()
 * @view: gains no LEDs or labels from now on, though labels may change
 * @path: is checked now, so that a mistake shows early, and replaced at the end
 *
 * Return: a status.
 */
int recording_start(struct recording **recording, const struct view *view, const char *path)
{
	int status;

	/* Standard output has the command's report, so "-" is an ordinary name here. */
	if (!strcmp(path, "-"))
		path = "./-";
	status = file_check_writable(path);
	if (status)
		return status;

	*recording = xcalloc(1, sizeof(**recording));
	**recording = (struct recording){
		.view = view,
		.path = path,
		.traces = xcalloc(view->led_count, sizeof(struct trace)),
		.showing = xcalloc(view->label_count, sizeof(size_t)),
	};
	return 0;
}

static void add_point(struct recording *recording, struct trace *trace, u32 rgb)
{
	struct point *last = trace->count > 1 ? &trace->points[trace->count - 1] : NULL;

	/* A steady colour is two points, however long it lasts. */
	if (last && last->rgb == rgb && last[-1].rgb == rgb) {
		last->ms = recording->ms;
		return;
	}
	trace->points = array_grow(trace->points, trace->count, sizeof(*trace->points));
	trace->points[trace->count++] = (struct point){ recording->ms, rgb };
	recording->point_count++;
}

static void add_span(struct recording *recording, size_t index, bool first)
{
	const struct view_label *label = &recording->view->labels[index];
	struct span *span = first ? NULL : &recording->spans[recording->showing[index]];

	if (span && span->label.rgb == label->rgb && !strcmp(span->label.text, label->text))
		return;
	if (span)
		span->to_ms = recording->ms;

	recording->spans = array_grow(recording->spans, recording->span_count, sizeof(*span));
	recording->showing[index] = recording->span_count;
	span = &recording->spans[recording->span_count++];
	*span = (struct span){ *label, first ? 0 : recording->ms, U32_MAX };
	span->label.text = xstrdup(label->text);
}

/* Adds how the view looks @ms after the start. */
void recording_add(struct recording *recording, const struct frames *frames, double ms)
{
	const struct view *view = recording->view;
	bool first = !recording->span_count;

	if (recording->point_count >= MAX_POINTS || ms >= U32_MAX)
		return;
	recording->ms = llround(ms);
	for (size_t i = 0; i < view->led_count; i++)
		add_point(recording, &recording->traces[i], view_color(frames, view->leds[i].led));
	for (size_t i = 0; i < view->label_count; i++)
		add_span(recording, i, first);
}

/* Whether a straight line from @from to @to can stand for the points between them */
static bool is_straight(const struct point *from, const struct point *to)
{
	for (const struct point *point = from + 1; point < to; point++) {
		double share = (double)(point->ms - from->ms) / max(to->ms - from->ms, 1U);

		for (int shift = 0; shift < 24; shift += 8) {
			int start = from->rgb >> shift & 0xff, end = to->rgb >> shift & 0xff;
			int real = point->rgb >> shift & 0xff;

			if (fabs(start + (end - start) * share - real) > TOLERANCE)
				return false;
		}
	}
	return true;
}

static void simplify(struct trace *trace)
{
	size_t kept = 1, from = 0;

	for (size_t i = 1; i < trace->count; i++) {
		if (i + 1 < trace->count && i - from < MAX_LEFT_OUT &&
		    is_straight(&trace->points[from], &trace->points[i + 1]))
			continue;
		trace->points[kept++] = trace->points[i];
		from = i;
	}
	trace->count = kept;
}

static void put_escaped(FILE *out, const char *text)
{
	char *valid __autofree = utf8_repair(text);

	for (text = valid; *text; text++) {
		if (strchr("<>&\"'", *text))
			fprintf(out, "&#%d;", *text);
		else
			fputc((unsigned char)*text < ' ' ? '?' : *text, out);
	}
}

static void put_animation(const struct recording *recording, const struct trace *trace)
{
	FILE *out = recording->file;

	fprintf(out, "<animate attributeName=\"fill\" dur=\"%ums\" repeatCount=\"indefinite\"",
		recording->ms);
	for (size_t i = 0; i < trace->count; i++)
		fprintf(out, "%s#%06x", i ? ";" : " values=\"", trace->points[i].rgb);
	/* The times have to run from exactly 0 to exactly 1. */
	fputs("\" keyTimes=\"0", out);
	for (size_t i = 1; i < trace->count; i++)
		fprintf(out, ";%.*g", recording->ms < 100000 ? 4 : 7,
			(double)trace->points[i].ms / recording->ms);
	fputs("\"/>", out);
}

static void put_led(const struct recording *recording, const struct view_led *led,
		    struct trace *trace)
{
	FILE *out = recording->file;

	simplify(trace);
	/* A viewer that cannot animate shows the last colour. */
	fprintf(out, "<circle cx=\"%d\" cy=\"%d\" r=\"7\" fill=\"#%06x\"><title>",
		led->x * BOX_WIDTH + BOX_WIDTH / 2, led->y * BOX_HEIGHT + BOX_HEIGHT / 2,
		trace->points[trace->count - 1].rgb);
	put_escaped(out, led->led->name);
	fputs("</title>", out);
	if (recording->ms &&
	    (trace->count > 2 || trace->points[0].rgb != trace->points[trace->count - 1].rgb))
		put_animation(recording, trace);
	fputs("</circle>\n", out);
}

static void put_span(const struct recording *recording, const struct span *span)
{
	double length = max(recording->ms, 1U);
	bool stays = span->to_ms == U32_MAX;
	FILE *out = recording->file;

	if (!*span->label.text)
		return;
	fprintf(out, "<text x=\"%d\" y=\"%d\" fill=\"#%06x\"%s>", span->label.x * BOX_WIDTH,
		span->label.y * BOX_HEIGHT + BOX_HEIGHT * 3 / 4 + 1, span->label.rgb,
		stays ? "" : " opacity=\"0\"");
	put_escaped(out, span->label.text);
	if (span->from_ms || !stays)
		fprintf(out,
			"<animate attributeName=\"opacity\" dur=\"%.0fms\" %s keyTimes=\"0;%g;%g\"/>",
			length,
			"repeatCount=\"indefinite\" calcMode=\"discrete\" values=\"0;1;0\"",
			span->from_ms / length, stays ? 1 : span->to_ms / length);
	fputs("</text>\n", out);
}

static void put_picture(const struct recording *recording)
{
	const struct view *view = recording->view;
	int width = view->width * BOX_WIDTH + 2 * MARGIN;
	int height = view->height * BOX_HEIGHT + 2 * MARGIN;
	FILE *out = recording->file;

	fprintf(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\"",
		width, height);
	fprintf(out, " viewBox=\"0 0 %d %d\" font-family=\"monospace\" font-size=\"14\">\n",
		width, height);
	fputs("<rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"#101014\"/>\n", out);
	fprintf(out, "<g transform=\"translate(%d %d)\">\n", MARGIN, MARGIN);
	for (size_t i = 0; i < view->led_count; i++)
		put_led(recording, &view->leds[i], &recording->traces[i]);
	for (size_t i = 0; i < recording->span_count; i++)
		put_span(recording, &recording->spans[i]);
	fputs("</g>\n</svg>\n", out);
}

static int save_picture(struct recording *recording)
{
	char *picture __autofree = NULL;
	size_t size = 0;

	recording->file = open_memstream(&picture, &size);
	if (recording->file)
		put_picture(recording);
	if (!recording->file || ferror(recording->file) | fclose(recording->file))
		return fail_errno(ENOMEM, "cannot make %s", recording->path);
	return file_save(recording->path, picture, size);
}

/* Writes the picture, if there was any frame, and frees the recording. Returns a status. */
int recording_finish(struct recording *recording)
{
	int status = 0;

	if (recording->point_count >= MAX_POINTS)
		warning("%s is full, and has only the first %u s", recording->path,
			recording->ms / 1000);
	if (recording->point_count)
		status = save_picture(recording);

	for (size_t i = 0; i < recording->view->led_count; i++)
		free(recording->traces[i].points);
	for (size_t i = 0; i < recording->span_count; i++)
		free(recording->spans[i].label.text);
	free(recording->traces);
	free(recording->spans);
	free(recording->showing);
	free(recording);
	return status;
}
