/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The SA33756's registers. Where the datasheet's prose and its register map
 * disagree, this follows the map.
 */
#ifndef SA33756_REGISTERS_H
#define SA33756_REGISTERS_H

#include <linux/bits.h>

#define SA33756_SYSCFG0			0x00
#define  SA33756_SLEEP_SEL		BIT(7)
#define  SA33756_ACKEN			BIT(6)
#define  SA33756_MULTI_EN		BIT(5)
#define  SA33756_LHSW			BIT(4)
#define  SA33756_CMWTAP			GENMASK(3, 1)
#define  SA33756_CMWEN			BIT(0)

#define SA33756_SYSCFG1			0x01
#define  SA33756_SA_FLOW		GENMASK(7, 6)
#define  SA33756_ERR_RSP_EN		BIT(4)
#define  SA33756_LH_SA_SAME		BIT(3)
#define  SA33756_PARLED			GENMASK(1, 0)

#define SA33756_SYSCFG2			0x02
#define  SA33756_CAL_STOP_BIT		GENMASK(7, 6)
#define  SA33756_COMCAL_RSP_EN		BIT(5)
#define  SA33756_COMCAL_EN		BIT(4)
#define  SA33756_TONINVERT		BIT(3)
#define  SA33756_PS_ON			BIT(2)
#define  SA33756_PWM_START		BIT(1)
#define  SA33756_START_SEL		BIT(0)

#define SA33756_SYSCFG3			0x03
#define  SA33756_OTP_SET		GENMASK(4, 3)
#define  SA33756_OTPEN			BIT(2)
#define  SA33756_OPEN_EN		BIT(1)
#define  SA33756_SHORTEN		BIT(0)

#define SA33756_PWMDIV			0x04
#define  SA33756_PWM_DIV1		GENMASK(7, 6)
#define  SA33756_PWM_DIV2		GENMASK(5, 0)

#define SA33756_SLEW			0x05

#define SA33756_SYNC_CTRL		0x06
#define  SA33756_SYNC_BIT		GENMASK(6, 4)
#define  SA33756_SYNC_SY_EN		BIT(3)
#define  SA33756_SYNC_CAL_EN		BIT(2)
#define  SA33756_SYNC_OUTPUT		BIT(1)
#define  SA33756_SYNC_EN		BIT(0)

#define SA33756_TWSET			0x08

#define SA33756_BAUD			0x09
#define  SA33756_BAUD_PW		GENMASK(7, 4)
#define  SA33756_BAUD_PASSWORD		0x5
#define  SA33756_BAUD_DIV		GENMASK(1, 0)

/* Writing 1 to either of these is a command. */
#define SA33756_SSYNC			0x0a
#define SA33756_SLEEP			0x0b

#define SA33756_FLOW_CTRL		0x0c
#define  SA33756_FLOW_ONCE		BIT(1)
#define  SA33756_CON_FLOW		BIT(0)

#define SA33756_FLOW_SET		0x0d
#define  SA33756_LED_NUM_SET		GENMASK(7, 4)
#define  SA33756_FLOW_SEL		GENMASK(3, 2)
#define  SA33756_FLOW_SEL_FLOW		1
#define  SA33756_FLOW_SEL_DUAL_FLASH	2
#define  SA33756_ONOFF_EN		BIT(1)
#define  SA33756_FLOW_EN		BIT(0)

#define SA33756_LEDONOFF		0x0e

#define SA33756_FLOWDIV			0x10
#define  SA33756_FLOW_DIV1		GENMASK(7, 6)
#define  SA33756_FLOW_DIV1_PWM		3
#define  SA33756_FLOW_DIV2		GENMASK(5, 0)

#define SA33756_DELAY_BF		0x11
#define SA33756_DELAY_AF		0x12
#define  SA33756_DELAY_ONOFF		BIT(7)
#define  SA33756_FLOW_CLK_DELAY		GENMASK(6, 0)

#define SA33756_LEDSTART		0x14
#define SA33756_TON			0x1c
#define SA33756_PS			0x30

#define SA33756_LH_CONFIG		0x44
#define  SA33756_LHFLOW_EN		BIT(3)
#define  SA33756_LH_PS_SEL		BIT(2)
#define  SA33756_LH_FLOW_SEL		GENMASK(1, 0)

#define SA33756_LHTON			0x45

/* All registers below this one have a cell in MTP, but for the two commands. */
#define SA33756_STATUS1			0x59
#define  SA33756_CSERR			BIT(7)
#define  SA33756_TW			BIT(6)
#define  SA33756_CECOUNT		GENMASK(5, 3)
#define  SA33756_OTP			BIT(1)

#define SA33756_STATUS2			0x5a
#define  SA33756_ECC_WARNING		BIT(1)
#define  SA33756_ECC_ERR		BIT(0)

#define SA33756_ADC1			0x5b
#define SA33756_ADC2			0x5c
#define SA33756_TEMP			0x5d
#define SA33756_ADC			0x5e
#define SA33756_LEDOPEN			0x5f
#define SA33756_LEDSHORT		0x61
#define SA33756_ICID			0xfe

#define SA33756_MTP			0xff
#define  SA33756_MTP_RELOAD		0x69
#define  SA33756_MTP_WRITE_ALL		0x96

#endif
