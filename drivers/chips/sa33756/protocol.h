/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The SA33756's packets and number formats. Nothing here touches a wire.
 */
#ifndef SA33756_PROTOCOL_H
#define SA33756_PROTOCOL_H

#include <linux/types.h>

#include "chips/sa33756/registers.h"
#include "link/crc16.h"

#define SA33756_CHANNELS	16
#define SA33756_MAX_ADDRESS	15
#define SA33756_MAX_LEVEL	1023
#define SA33756_TOP_RATE	1000000

/* In place of an address */
#define SA33756_BROADCAST	0x1f

#define SA33756_MAX_DATA	32
#define SA33756_HEADER_LEN	3
#define SA33756_CRC_LEN		LEDBUS_CRC16_LEN
#define SA33756_READ_LEN	(SA33756_HEADER_LEN + SA33756_CRC_LEN)
#define SA33756_MAX_PACKET	(SA33756_READ_LEN + SA33756_MAX_DATA)
#define SA33756_CALIBRATION_LEN	10

#define SA33756_ACK		0x7f
#define SA33756_CALIBRATED	0xa5

/* Sixteen numbers of ten bits take this many registers. */
#define SA33756_BANK_LEN	20

enum sa33756_space {
	SA33756_IN_MTP,
	SA33756_IN_REGISTERS,
};

size_t sa33756_encode_write(u8 *packet, const struct ledbus_crc16 *crc, unsigned int address,
			    u8 reg, const u8 *data, size_t len);
size_t sa33756_encode_read(u8 *packet, const struct ledbus_crc16 *crc, unsigned int address,
			   enum sa33756_space space, u8 reg, size_t len);
size_t sa33756_encode_calibration(u8 *packet, unsigned int address);

void sa33756_pack(u8 *bank, unsigned int channel, u16 value);
u16 sa33756_unpack(const u8 *bank, unsigned int channel);
void sa33756_unpack_all(const u8 *bank, u16 *values);
size_t sa33756_span(u32 channels, unsigned int *first);

u16 sa33756_channels_on(const u8 *registers);
bool sa33756_pwm_is_stopped(const u8 *registers);
bool sa33756_flow_is_enabled(const u8 *registers);

u32 sa33756_pwm_period_ns(u8 pwmdiv);
u32 sa33756_pwm_hz(u8 pwmdiv);
u8 sa33756_pwmdiv(u32 hz);
u32 sa33756_flow_clock_us(u8 flowdiv, u8 pwmdiv);
u8 sa33756_flowdiv(u32 us, u8 pwmdiv);
u32 sa33756_rate(u8 baud);
u8 sa33756_baud(u32 rate);

int sa33756_millivolts(u16 code);
int sa33756_millicelsius(u16 code);
u8 sa33756_twset(int celsius);

#endif
