/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The MAX25608's registers and packets, after revision 6 of its datasheet.
 */
#ifndef MAX25608_PROTOCOL_H
#define MAX25608_PROTOCOL_H

#include <linux/bits.h>
#include <linux/types.h>

#define MAX25608_CHANNELS		12
#define MAX25608_MAX_ADDRESS		15
#define MAX25608_MAX_LEVEL		4095
#define MAX25608_REGISTER_BITS		13

#define MAX25608_MIN_RATE		10000
#define MAX25608_MAX_RATE		950000
/* A character is 8E2. */
#define MAX25608_CHAR_BITS		12
/* After a bad SYNC frame a chip is deaf until the line has been idle this long. */
#define MAX25608_DEAF_MS		35

#define MAX25608_SYNC			0x79
#define MAX25608_ACK			0xc3
#define MAX25608_WRITE_SIZE		5
#define MAX25608_READ_SIZE		4
#define MAX25608_REPLY_SIZE		3

/* A write goes to a device ID or to one of these, which nobody acknowledges. */
#define MAX25608_CLUSTER(cid)		(BIT(6) | (cid))
#define MAX25608_GLOBAL			MAX25608_CLUSTER(0)

#define MAX25608_NO_OP			0x00
#define   MAX25608_CONSTANT_TEST	GENMASK(4, 0)
#define   MAX25608_TEST_PATTERN		0x11
#define MAX25608_SW_GO			0x01
#define   MAX25608_SW_GO_EN		BIT(0)
#define MAX25608_CNFG_GEN_1		0x02
#define   MAX25608_VOTH			GENMASK(8, 7)
#define   MAX25608_LED_SLEW		GENMASK(6, 4)
#define   MAX25608_DIV			GENMASK(3, 2)
/* The two bits of PWM_CLK_SEL */
#define   MAX25608_CLKIN		BIT(1)
#define   MAX25608_CLKOUT		BIT(0)
#define MAX25608_CNFG_GEN_2		0x04
#define MAX25608_CNFG_GEN_3		0x05
#define MAX25608_CNFG_GEN_4		0x06
#define   MAX25608_VSTH_REG(channel)	(MAX25608_CNFG_GEN_2 + (channel) / 4)
#define MAX25608_CNFG_UART		0x07
#define   MAX25608_WATCHDOG		GENMASK(9, 6)
#define   MAX25608_CID			GENMASK(5, 0)
#define   MAX25608_RESET_CID		1
#define MAX25608_CNFG_WATCHDOG		0x08
#define MAX25608_CNFG_OPEN_OVRD		0x09
#define MAX25608_CNFG_GROUPA		0x0a
#define MAX25608_CNFG_GROUPB		0x0b
#define MAX25608_CNFG_MSK_GEN		0x0c
#define   MAX25608_TH_SHDN_ACT		BIT(12)
#define   MAX25608_MSK_UART_ERR		BIT(6)
#define   MAX25608_MSK_OPEN_LED		BIT(4)
#define   MAX25608_MSK_SHORT_LED	BIT(3)
#define   MAX25608_MSK_CP_RDY_N		BIT(2)
#define   MAX25608_MSK_RADC_ERR		BIT(1)
#define   MAX25608_MSK_TH_WARN		BIT(0)
#define MAX25608_CNFG_MSK_LED		0x0d
#define MAX25608_STAT_RADC		0x0e
#define   MAX25608_RADC_DONE		BIT(4)
#define   MAX25608_RGRADE_OVER_RANGE	BIT(2)
#define   MAX25608_RGRADE_UNDER_RANGE	BIT(0)
#define MAX25608_STAT_RES_CODE		0x0f
#define   MAX25608_RGRADE		GENMASK(3, 0)
#define MAX25608_STAT_GEN		0x10
#define   MAX25608_OTP_CRC_ERR		BIT(10)
#define   MAX25608_CONFIG_NOT_DONE	BIT(9)
#define   MAX25608_RADC_ERR		BIT(8)
#define   MAX25608_EXT_CLK_ERR		BIT(7)
#define   MAX25608_UART_ERR		BIT(6)
#define   MAX25608_OPEN_LED		BIT(4)
#define   MAX25608_SHORT_LED		BIT(3)
#define   MAX25608_CP_RDY_N		BIT(2)
#define   MAX25608_TH_SHDN		BIT(1)
#define   MAX25608_TH_WARN		BIT(0)
#define MAX25608_STAT_UART		0x11
#define   MAX25608_UART_WATCHDOG	BIT(8)
#define   MAX25608_RX_TIMEOUT_ERR	BIT(7)
#define   MAX25608_RX_CRC_ERR		BIT(6)
#define   MAX25608_RX_SYNC_PERR		BIT(5)
#define   MAX25608_RX_PL_PERR		BIT(4)
#define   MAX25608_RX_SYNC_STOP_ERR	BIT(3)
#define   MAX25608_RX_PL_STOP_ERR	BIT(2)
#define   MAX25608_RX_PL_START_ERR	BIT(1)
#define   MAX25608_LINE_ERRORS		GENMASK(7, 1)
#define   MAX25608_UART_FLAGS		GENMASK(8, 1)
#define MAX25608_STAT_SHORT_LED		0x12
#define MAX25608_STAT_OPEN_LED		0x13
#define MAX25608_RTEMP			0x15
#define   MAX25608_RTEMP_CODE		GENMASK(7, 0)
#define MAX25608_LOW_DUTY_TH		0x16
#define MAX25608_PSFT_GRP		0x20
#define MAX25608_PSFT(channel)		(0x21 + (channel))
#define MAX25608_TDIM_GRP		0x30
#define MAX25608_TDIM_REG(channel)	(0x31 + (channel) / 3)
#define   MAX25608_MAX_TDIM		5
#define MAX25608_PWM_GRPA_DUTY		0x40
#define MAX25608_PWM_GRPB_DUTY		0x41
#define MAX25608_PWM(channel)		(0x42 + (channel))
#define   MAX25608_FADE			BIT(12)
#define   MAX25608_DUTY			GENMASK(11, 0)
#define MAX25608_REGISTERS		MAX25608_PWM(MAX25608_CHANNELS)

void max25608_encode_write(u8 packet[MAX25608_WRITE_SIZE], u8 target, u8 reg, u16 value);
void max25608_encode_read(u8 packet[MAX25608_READ_SIZE], u8 address, u8 reg);
int max25608_decode_reply(const u8 reply[MAX25608_REPLY_SIZE], u16 *value);

#endif
