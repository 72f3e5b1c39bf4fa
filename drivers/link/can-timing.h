/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the CAN link knows of the wire's time and of the controller's delays.
 *
 * SocketCAN says when a frame was echoed, not when it was sent. Most controllers
 * echo after the acknowledgment, but some as soon as they take the frame. The
 * link works out how long each frame takes, and so tells the two apart.
 */
#ifndef LEDBUS_CAN_TIMING_H
#define LEDBUS_CAN_TIMING_H

#include <linux/can.h>
#include <linux/ktime.h>

/**
 * struct ledbus_can_timing - one controller's timing
 * @bitrate: its rate
 * @earliest_idle: the frames that it has been given cannot all be sent before then
 * @echoed_until: when those that it has echoed have left the wire
 * @early_echo: it has echoed a frame sooner than the wire could have carried it
 * @lag_us: the longest delay of its recent echoes
 * @replied: a chip has replied through it
 * @reply_delay_us: the longest that recent replies have started after their requests' echoes
 * @turnaround_ns: the average time that the host adds to a request and its reply
 * @samples: how many requests that average has seen, up to its weight
 */
struct ledbus_can_timing {
	u32 bitrate;
	ktime_t earliest_idle;
	ktime_t echoed_until;
	bool early_echo;
	unsigned int lag_us;
	bool replied;
	unsigned int reply_delay_us;
	unsigned int turnaround_ns;
	unsigned int samples;
};

/**
 * struct ledbus_can_queued - a frame that the controller has been given
 * @frame: the frame
 * @ns: how long it takes on the wire
 * @earliest_end: it cannot have been sent before then; 0 if that is not known
 */
struct ledbus_can_queued {
	struct canfd_frame frame;
	unsigned int ns;
	ktime_t earliest_end;
};

unsigned int ledbus_can_longest_us(const struct ledbus_can_timing *timing, size_t len);
unsigned int ledbus_can_frame_ns(const struct ledbus_can_timing *timing,
				 const struct canfd_frame *frame);
unsigned int ledbus_can_slack_us(const struct ledbus_can_timing *timing);

void ledbus_can_time_queued(struct ledbus_can_timing *timing, struct ledbus_can_queued *queued);
void ledbus_can_time_echo(struct ledbus_can_timing *timing, const struct ledbus_can_queued *queued);
void ledbus_can_time_lag(struct ledbus_can_timing *timing, s64 lag_us);
void ledbus_can_time_reply(struct ledbus_can_timing *timing, const struct canfd_frame *reply,
			   ktime_t echo_at);
void ledbus_can_time_turnaround(struct ledbus_can_timing *timing, const struct canfd_frame *reply);
void ledbus_can_time_foreign(struct ledbus_can_timing *timing, const struct canfd_frame *frame);

#endif
