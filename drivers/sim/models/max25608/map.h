/* SPDX-License-Identifier: GPL-2.0 */
/* MAX25608 model: the register map of datasheet revision 6 */
#ifndef LEDBUS_SIM_MAX25608_MAP_H
#define LEDBUS_SIM_MAX25608_MAP_H

#include <linux/bits.h>

#define SWITCHES		12
#define ALL_SWITCHES		GENMASK(11, 0)

#define NO_OP			0x00

#define SW_GO			0x01
#define  SW_GO_EN		BIT(0)

#define CNFG_GEN_1		0x02
#define  VOTH			GENMASK(8, 7)
#define  LED_SLEW		GENMASK(6, 4)
#define  DIV			GENMASK(3, 2)
#define  PWM_CLK_SEL_CLKIN	BIT(1)
#define  PWM_CLK_SEL_CLKOUT	BIT(0)

/* Each holds the 3-bit VSTH of four switches. */
#define CNFG_GEN_2		0x04
#define CNFG_GEN_3		0x05
#define CNFG_GEN_4		0x06

#define CNFG_UART		0x07
#define  CNFG_UART_WATCHDOG	GENMASK(9, 6)
#define  CID			GENMASK(5, 0)

#define CNFG_WATCHDOG		0x08
#define CNFG_OPEN_OVRD		0x09
#define CNFG_GROUPA		0x0a
#define CNFG_GROUPB		0x0b

/* Each mask bit but MSK_RADC_ERR is at the place of its flag in STAT_GEN. */
#define CNFG_MSK_GEN		0x0c
#define  TH_SHDN_ACT		BIT(12)
#define  MSK_RADC_ERR		BIT(1)

#define CNFG_MSK_LED		0x0d

#define STAT_RADC		0x0e
#define  RADC_DONE		BIT(4)
#define  RADDR_OVER_RANGE	BIT(3)
#define  RGRADE_OVER_RANGE	BIT(2)
#define  RADDR_UNDER_RANGE	BIT(1)
#define  RGRADE_UNDER_RANGE	BIT(0)

#define STAT_RES_CODE		0x0f
#define  DEV_ID			GENMASK(7, 4)
#define  RGRADE			GENMASK(3, 0)

#define STAT_GEN		0x10
#define  OTP_CRC_ERR		BIT(10)
#define  CONFIG_NOT_DONE	BIT(9)
#define  RADC_ERR		BIT(8)
#define  EXT_CLK_ERR		BIT(7)
#define  UART_ERR		BIT(6)
#define  OPEN_LED		BIT(4)
#define  SHORT_LED		BIT(3)
#define  CP_RDY_N		BIT(2)
#define  TH_SHDN		BIT(1)
#define  TH_WARN		BIT(0)

#define STAT_UART		0x11
#define  UART_WATCHDOG		BIT(8)
#define  RX_TIMEOUT_ERR		BIT(7)
#define  RX_CRC_ERR		BIT(6)
#define  RX_SYNC_PERR		BIT(5)
#define  RX_PL_PERR		BIT(4)
#define  RX_SYNC_STOP_ERR	BIT(3)
#define  RX_PL_STOP_ERR		BIT(2)
#define  RX_PL_START_ERR	BIT(1)

#define STAT_SHORT_LED		0x12
#define STAT_OPEN_LED		0x13
#define RTEMP			0x15
#define LOW_DUTY_TH		0x16

#define PSFT_GRP		0x20
#define  PSFT_GROUP		GENMASK(9, 8)
#define  PSFT			GENMASK(7, 0)
#define PSFT_1			0x21
#define PSFT_12			0x2c

#define TDIM_GRP		0x30
#define  TDIM_GROUP		GENMASK(5, 4)
#define  TDIM			GENMASK(2, 0)
/* Each holds the TDIM of three switches, one to a nibble. */
#define TDIM_3_2_1		0x31
#define TDIM_12_11_10		0x34

/* The bits of PSFT_GROUP and TDIM_GROUP */
#define GROUP_A			BIT(0)
#define GROUP_B			BIT(1)

#define PWM_GRPA_DUTY		0x40
#define PWM_GRPB_DUTY		0x41
#define PWM1			0x42
#define PWM12			0x4d
#define  FADE			BIT(12)
#define  DUTY			GENMASK(11, 0)

#define MAP_SIZE		(PWM12 + 1)

#endif
