// SPDX-License-Identifier: GPL-2.0
/*
 * How long CAN FD frames take, and what echoes and replies tell of the controller.
 */
#include <linux/can/dev.h>
#include <linux/minmax.h>

#include "link/can-timing.h"

/* ISO 11898-1: a base frame with no bit-rate switch */
#define LEDBUS_CAN_HEADER_BITS		22
#define LEDBUS_CAN_HEADER_ID_SHIFT	10
#define LEDBUS_CAN_HEADER_FDF		BIT(7)
#define LEDBUS_CAN_CRC17_MAX_LEN	16
#define LEDBUS_CAN_CRC17_BITS		27
#define LEDBUS_CAN_CRC21_BITS		32
/* The delimiters, the acknowledgment, the end of frame and the intermission */
#define LEDBUS_CAN_TRAILER_BITS		13
#define LEDBUS_CAN_STUFF_AFTER		5

/* An echo must be this much too soon to count as early, since clocks differ. */
#define LEDBUS_CAN_EARLY_NS		(40 * NSEC_PER_USEC)
/* The most lag that is allowed for, and the share of it that each frame forgets */
#define LEDBUS_CAN_MAX_LAG_US		3000
#define LEDBUS_CAN_LAG_DECAY		32
/* How long a chip may take to reply. The first reply is waited for that long. */
#define LEDBUS_CAN_MAX_DELAY_US		4000
#define LEDBUS_CAN_TURNAROUND_WEIGHT	32

/* The most that a frame of @len bytes can take, with every possible stuff bit */
unsigned int ledbus_can_longest_us(const struct ledbus_can_timing *timing, size_t len)
{
	unsigned int bits = (LEDBUS_CAN_HEADER_BITS + len * BITS_PER_BYTE) * 5 / 4 +
			    LEDBUS_CAN_CRC21_BITS + LEDBUS_CAN_TRAILER_BITS;

	return DIV_ROUND_UP(bits * USEC_PER_SEC, timing->bitrate);
}

struct ledbus_can_stuffer {
	unsigned int bits;
	unsigned int run;
	bool level;
};

/* Counts the low @width bits of @value, and the stuff bits that go between them. */
static void ledbus_can_stuff(struct ledbus_can_stuffer *stuffer, u32 value, unsigned int width)
{
	stuffer->bits += width;
	while (width--) {
		bool bit = value & BIT(width);

		if (stuffer->run == LEDBUS_CAN_STUFF_AFTER) {
			stuffer->bits++;
			stuffer->level = !stuffer->level;
			stuffer->run = 1;
		}
		stuffer->run = bit == stuffer->level ? stuffer->run + 1 : 1;
		stuffer->level = bit;
	}
}

/* The time from the start of a frame to the earliest start of the next */
unsigned int ledbus_can_frame_ns(const struct ledbus_can_timing *timing,
				 const struct canfd_frame *frame)
{
	struct ledbus_can_stuffer stuffer = { .bits = LEDBUS_CAN_TRAILER_BITS };
	u32 header = (frame->can_id & CAN_SFF_MASK) << LEDBUS_CAN_HEADER_ID_SHIFT |
		     LEDBUS_CAN_HEADER_FDF | can_fd_len2dlc(frame->len);
	unsigned int i;

	ledbus_can_stuff(&stuffer, header, LEDBUS_CAN_HEADER_BITS);
	for (i = 0; i < frame->len; i++)
		ledbus_can_stuff(&stuffer, frame->data[i], BITS_PER_BYTE);
	stuffer.bits += frame->len > LEDBUS_CAN_CRC17_MAX_LEN ? LEDBUS_CAN_CRC21_BITS :
								LEDBUS_CAN_CRC17_BITS;

	return stuffer.bits * (NSEC_PER_SEC / timing->bitrate);
}

/* A frame is about to be given to the controller. */
void ledbus_can_time_queued(struct ledbus_can_timing *timing, struct ledbus_can_queued *queued)
{
	queued->earliest_end = max(ktime_get(), timing->earliest_idle) + queued->ns;
	timing->earliest_idle = queued->earliest_end;
}

/* After an early echo, the frame starts at once or when the one before it ends. */
void ledbus_can_time_echo(struct ledbus_can_timing *timing, const struct ledbus_can_queued *queued)
{
	ktime_t now = ktime_get();

	if (now + LEDBUS_CAN_EARLY_NS < queued->earliest_end)
		timing->early_echo = true;

	if (timing->early_echo)
		timing->echoed_until = max(max(now, timing->echoed_until) + queued->ns,
					   queued->earliest_end);
}

/* Keeps the peak of a series of delays, and slowly forgets it. */
static void ledbus_can_hold_peak(unsigned int *peak_us, s64 us, unsigned int most_us)
{
	*peak_us -= DIV_ROUND_UP(*peak_us, LEDBUS_CAN_LAG_DECAY);
	*peak_us = clamp_t(s64, us, *peak_us, most_us);
}

/* An echo has come @lag_us later than its frame can have ended. */
void ledbus_can_time_lag(struct ledbus_can_timing *timing, s64 lag_us)
{
	ledbus_can_hold_peak(&timing->lag_us, lag_us, LEDBUS_CAN_MAX_LAG_US);
}

/* A reply has come to the request that was echoed at @echo_at. */
void ledbus_can_time_reply(struct ledbus_can_timing *timing, const struct canfd_frame *reply,
			   ktime_t echo_at)
{
	s64 delay_us = ktime_us_delta(ktime_get(), max(echo_at, timing->echoed_until)) -
		       ledbus_can_longest_us(timing, reply->len);

	timing->replied = true;
	ledbus_can_hold_peak(&timing->reply_delay_us, delay_us, LEDBUS_CAN_MAX_DELAY_US);
}

/* How much later than its own length after the request's echo a reply can be expected */
unsigned int ledbus_can_slack_us(const struct ledbus_can_timing *timing)
{
	if (!timing->replied)
		return LEDBUS_CAN_MAX_DELAY_US;
	return max(timing->lag_us, timing->reply_delay_us);
}

/* The reply to the last frame has come, on a wire that nobody else has used meanwhile. */
void ledbus_can_time_turnaround(struct ledbus_can_timing *timing, const struct canfd_frame *reply)
{
	s64 sample = ktime_get() - timing->earliest_idle - ledbus_can_frame_ns(timing, reply);
	int change = clamp_t(s64, sample, 0, NSEC_PER_SEC) - timing->turnaround_ns;

	if (timing->samples < LEDBUS_CAN_TURNAROUND_WEIGHT)
		timing->samples++;
	timing->turnaround_ns += change / (int)timing->samples;
}

/* Another sender's frame has been reported. It may be an early echo too. */
void ledbus_can_time_foreign(struct ledbus_can_timing *timing, const struct canfd_frame *frame)
{
	if (timing->early_echo)
		timing->echoed_until = max(ktime_get(), timing->echoed_until) +
				       ledbus_can_frame_ns(timing, frame);
}
