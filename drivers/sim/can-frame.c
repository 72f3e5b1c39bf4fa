// SPDX-License-Identifier: GPL-2.0
/* One CAN frame: how long it takes, after ISO 11898-1, and its line in the log. */
#include <linux/can.h>
#include <linux/math64.h>

#include "sim/can.h"

#define SIM_CAN_STUFF_AFTER	5
#define SIM_CAN_CRC15		0x4599
#define SIM_CAN_CRC15_BITS	15
#define SIM_CAN_EXTENSION_BITS	18

/* An FD frame's stuff count and CRC, with their fixed stuff bits */
#define SIM_CAN_CRC17_FIELD	(4 + 17 + 6)
#define SIM_CAN_CRC21_FIELD	(4 + 21 + 7)
#define SIM_CAN_CRC17_MAX_LEN	16

/* The CRC delimiter, the acknowledge slot and its delimiter, and the end of frame */
#define SIM_CAN_TAIL_BITS	(1 + 2 + 7)

struct sim_can_stream {
	unsigned int bits;
	unsigned int run;
	bool level;
	u16 crc;
};

static void sim_can_put(struct sim_can_stream *stream, u32 value, unsigned int width)
{
	struct sim_can_stream s = *stream;
	bool bit;

	while (width--) {
		if (s.run == SIM_CAN_STUFF_AFTER) {
			s.bits++;
			s.level = !s.level;
			s.run = 1;
		}

		bit = value >> width & 1;
		s.run = bit == s.level ? s.run + 1 : 1;
		s.level = bit;
		s.bits++;
		s.crc = s.crc << 1 ^ (bit ^ (s.crc >> 14 & 1) ? SIM_CAN_CRC15 : 0);
	}
	*stream = s;
}

static unsigned int sim_can_dlc(unsigned int len)
{
	if (len <= 8)
		return len;

	return len <= 24 ? 6 + len / 4 : 11 + len / 16;
}

u64 sim_can_bits_ns(u32 bitrate, unsigned int bits)
{
	return div_u64((u64)bits * NSEC_PER_SEC, bitrate);
}

/* Returns the time from the start of a frame to the end of its end-of-frame field. */
u64 sim_can_frame_ns(const struct sim_can_frame *frame, bool remote, u32 data_bitrate)
{
	struct sim_can_stream s = {};
	unsigned int i, slow;

	sim_can_put(&s, 0, 1);
	if (frame->extended) {
		sim_can_put(&s, frame->id >> SIM_CAN_EXTENSION_BITS, CAN_SFF_ID_BITS);
		sim_can_put(&s, 3, 2);				/* SRR, IDE */
		sim_can_put(&s, frame->id, SIM_CAN_EXTENSION_BITS);
		sim_can_put(&s, remote, 1);
	} else {
		sim_can_put(&s, frame->id, CAN_SFF_ID_BITS);
		sim_can_put(&s, remote << 1, 2);		/* RTR, IDE */
	}

	if (frame->fd)
		sim_can_put(&s, 4 | frame->brs, 3);		/* FDF, res, BRS */
	else
		sim_can_put(&s, 0, frame->extended ? 2 : 1);	/* reserved */
	slow = s.bits;

	sim_can_put(&s, sim_can_dlc(frame->len), frame->fd ? 5 : 4);	/* ESI on FD, DLC */
	for (i = 0; i < frame->len && !remote; i++)
		sim_can_put(&s, frame->data[i], BITS_PER_BYTE);

	if (frame->fd) {
		s.bits += frame->len <= SIM_CAN_CRC17_MAX_LEN ? SIM_CAN_CRC17_FIELD :
								SIM_CAN_CRC21_FIELD;
	} else {
		sim_can_put(&s, s.crc, SIM_CAN_CRC15_BITS);
		s.bits += s.run == SIM_CAN_STUFF_AFTER;
	}

	return sim_can_bits_ns(frame->bitrate, slow + SIM_CAN_TAIL_BITS) +
	       sim_can_bits_ns(frame->brs ? data_bitrate : frame->bitrate, s.bits - slow);
}

/* A record is a frame cut to its length. A remote request is cut before its data. */
void sim_can_log(struct sim_wire *wire, const struct sim_can_frame *frame, bool remote)
{
	size_t size = offsetof(struct sim_can_frame, data) + frame->len;
	void *record;

	if (remote)
		size = offsetof(struct sim_can_frame, len);

	record = sim_ring_add(&wire->log, size);
	if (record)
		memcpy(record, frame, size);
}

void sim_can_show_log(struct seq_file *s, const void *record, size_t size)
{
	const struct sim_can_frame *frame = record;
	unsigned int i;

	seq_printf(s, "%llu %llu %s %0*X#", frame->start, frame->end,
		   sim_sender_name(frame->from_chip ? SIM_FROM_CHIP : SIM_FROM_HOST),
		   frame->extended ? 8 : 3, frame->id);
	if (frame->fd)
		seq_printf(s, "#%d", frame->brs);

	if (size < offsetof(struct sim_can_frame, data))
		seq_putc(s, 'R');
	else
		for (i = 0; i < frame->len; i++)
			seq_printf(s, "%02X", frame->data[i]);
	seq_putc(s, '\n');
}
