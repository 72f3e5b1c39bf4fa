/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The iND83080's ELINS packets and its arithmetic. Nothing here touches a wire,
 * so user space can compile it too.
 */
#ifndef IND83080_PROTOCOL_H
#define IND83080_PROTOCOL_H

#include <linux/types.h>

#include "chips/ind83080/registers.h"
#include "link/crc16.h"

#define IND83080_CHANNELS	12
#define IND83080_BLOCKS		4
#define IND83080_BLOCK_CHANNELS	(IND83080_CHANNELS / IND83080_BLOCKS)
#define IND83080_MAX_WIDTH	4095
#define IND83080_MAX_ID		31
#define IND83080_CURVES		8

/* 9.5 at least */
#define IND83080_BREAK_BITS	10
#define IND83080_SYNC		0x55
/* Sync, CMD, DEVID and REGADDR */
#define IND83080_HEADER_LEN	4
#define IND83080_CRC_LEN	LEDBUS_CRC16_LEN
#define IND83080_MAX_DATA	32
#define IND83080_MAX_PACKET	(IND83080_HEADER_LEN + IND83080_MAX_DATA + IND83080_CRC_LEN)
/* All twelve widths fit only a packet that goes on into UPDATE. */
#define IND83080_WIDTHS_LEN	25

/* By PRESCAL */
#define IND83080_RATES		{ 1000000, 500000, 250000, 125000, 62500, 31250 }

enum ind83080_command {
	IND83080_WRITE = 2,
	IND83080_READ = 3,
	IND83080_BROADCAST = 4,
};

/**
 * struct ind83080_access - what a packet asks for
 * @command: its CMD_CODE
 * @id: the chip; a broadcast ignores it
 * @address: the first byte address
 * @len: how many bytes are written or read: 1, 2, 3, 4, 12, 16, 25 or 32
 */
struct ind83080_access {
	enum ind83080_command command;
	u8 id;
	u16 address;
	u8 len;
};

int ind83080_encode(u8 *packet, const struct ledbus_crc16 *crc,
		    const struct ind83080_access *access, const u8 *data);
unsigned int ind83080_packet_bits(unsigned int data_len);

/**
 * struct ind83080_span - neighbouring widths that one packet can carry
 * @first: the first channel
 * @count: how many channels
 */
struct ind83080_span {
	u8 first;
	u8 count;
};

struct ind83080_span ind83080_next_span(u32 channels);
unsigned int ind83080_pack_widths(u8 *data, const u16 *levels, struct ind83080_span span);
void ind83080_unpack_widths(u16 *levels, const u8 *data);

u32 ind83080_period_ns(unsigned int pwm_freq_sel);
u16 ind83080_least_testable(unsigned int pwm_freq_sel, u32 deglitch_us);

#define IND83080_ADC_FULL	2047

s32 ind83080_adc_microvolts(u16 data, u32 sar_cfg);
s32 ind83080_millicelsius(s32 delta_microvolts);

/**
 * struct ind83080_curve - a cubic of Smart Mode
 * @k: k0 in levels, and k1 to k3 in 65536ths
 */
struct ind83080_curve {
	s16 k[4];
};

#define IND83080_CURVE_LEN	8

void ind83080_decode_curve(struct ind83080_curve *curve, const u8 *bytes);
u16 ind83080_curve_level(const struct ind83080_curve *curve, u8 step);

/**
 * struct ind83080_sequence - what one channel plays in Smart Mode
 * @curve: 0 to 7
 * @start: the first step
 * @stop: the last
 * @decimation: how many steps to advance at a time, 1 to 15
 * @step_ms: how long each shows, 1 to 64
 * @delay_ms: darkness before the first
 * @hold_ms: how much longer the last shows
 */
struct ind83080_sequence {
	u8 curve;
	u8 start;
	u8 stop;
	u8 decimation;
	u8 step_ms;
	u16 delay_ms;
	u16 hold_ms;
};

#define IND83080_MAX_WAIT_MS	(255 * 64)

u16 ind83080_round_wait(u32 ms);
u32 ind83080_srtch0(const struct ind83080_sequence *sequence);
u32 ind83080_srtch1(const struct ind83080_sequence *sequence);
u32 ind83080_sequence_ms(const struct ind83080_sequence *sequence);
u16 ind83080_sequence_peak(const struct ind83080_sequence *sequence,
			   const struct ind83080_curve *curve);

#endif
