// SPDX-License-Identifier: GPL-2.0
/*
 * Plays an animation on all its buses against one clock. The time of a frame
 * follows from its number and the start alone, so no error can add up.
 */
#include <fcntl.h>
#include <math.h>

#include "anim/animation.h"
#include "lib/clock.h"
#include "lib/control.h"
#include "lib/sync.h"

/* Rounding must not turn the end of a round into the start of the next. */
#define SAME_TIME_MS	0.0001

static void render(const struct player *player, struct animation *animation,
		   struct frames *frames, double elapsed_ms, bool last)
{
	double round = animation->duration_ms, played = elapsed_ms * player->speed;
	double ms = round > 0 ? fmod(played, round) : 0;

	if (last && played > 0 && (ms < SAME_TIME_MS || round - ms < SAME_TIME_MS))
		ms = round;
	animation->paint(animation, ms);
	for (size_t i = 0; i < animation->leds.count; i++) {
		u16 codes[LED_MAX_COLORS];

		if (!animation->painted[i])
			continue;
		color_to_codes(animation->leds.leds[i], animation->colors[i], animation->levels[i],
			       player->gamma, codes);
		frames_put(frames, animation->leds.leds[i], codes);
	}
	if (player->recording)
		recording_add(player->recording, frames, elapsed_ms);
}

/* A bus without room misses this frame, and does not hold up the others. */
static int try_write_frames(struct player *player, const struct frames *frames)
{
	for_each_open_frame(frame, frames) {
		bool taken;
		int status = frame_try_write(frame, &taken);

		if (status)
			return status;
		player->busy[frame - frames->of_bus] += !taken;
	}
	return 0;
}

static int play_frames(struct player *player, struct animation *animation, struct frames *frames)
{
	double period_ms = 1000 / player->fps;
	double count = ceil(player->length_ms / period_ms - SAME_TIME_MS);
	s64 start = clock_now();

	while (player->frames < count) {
		double due;
		int status;

		if (!sleep_until(start + llround(player->frames * period_ms * NS_PER_MS)))
			return 0;
		due = min(floor((clock_now() - start) / (period_ms * NS_PER_MS)), count);
		if (due > player->frames) {
			player->late += (u64)due - player->frames;
			player->frames = due;
			continue;
		}
		render(player, animation, frames, player->frames++ * period_ms, false);
		status = try_write_frames(player, frames);
		if (status)
			return status;
	}

	/* The last frame is the one that stays, so it is never skipped. */
	if (!sleep_until(start + llround(player->length_ms * NS_PER_MS)))
		return 0;
	render(player, animation, frames, player->length_ms, true);
	player->frames++;
	return frames_write(frames);
}

static int finish(const struct player *player, const struct led_set *leds, struct frames *frames,
		  const struct frames *before)
{
	int status;

	for (size_t i = 0; i < leds->count && player->ending != ENDING_HOLD; i++) {
		u16 codes[LED_MAX_COLORS] = {};

		for (size_t c = 0; player->ending == ENDING_UNCOVER && c < ARRAY_SIZE(codes); c++)
			codes[c] = LEDBUS_LEVEL_UNCOVERED;
		if (player->ending == ENDING_RESTORE)
			frames_get(before, leds->leds[i], codes);
		frames_put(frames, leds->leds[i], codes);
	}
	status = frames_write(frames);
	if (status)
		return status;
	return sync_leds(frames->lamp, leds);
}

static int take_leds(const struct lamp *lamp, const struct led_set *leds)
{
	bool had_triggers;
	int status;

	status = leds_stop_triggers(leds, &had_triggers);
	if (!status && had_triggers)
		status = leds_check_triggers(leds, "none", true);
	if (status)
		return status;
	return leds_stop_hw_effects(lamp, leds);
}

/* @frames is open for the animation's LEDs. Returns a status. */
int player_run(struct player *player, struct animation *animation, struct frames *frames)
{
	struct frames before __frames = {};
	int status, ended;

	player->busy = xcalloc(frames->lamp->bus_count, sizeof(*player->busy));
	status = frames_open(&before, frames->lamp, &animation->leds, O_RDONLY);
	if (status)
		return status;
	status = frames_read(&before);
	if (status)
		return status;
	leds_warn_of_modes(frames->lamp, &animation->leds);
	if (!player->layer.priority)
		status = take_leds(frames->lamp, &animation->leds);
	if (status)
		return status;

	interrupts_catch();
	status = play_frames(player, animation, frames);
	player->ending = status || interrupted() ? player->at_interrupt : player->at_end;
	ended = finish(player, &animation->leds, frames, &before);
	if (status)
		return status;
	if (ended || player->layer.priority)
		return ended;

	/* An LED that was given a trigger meanwhile has missed the frames since. */
	return leds_check_triggers(&animation->leds, "none", false);
}
