/* SPDX-License-Identifier: GPL-2.0 */
/* L99LDLH32 model: the memory maps of datasheet DS12879 Rev 5, chapter 7. */
#ifndef LEDBUS_SIM_L99LDLH32_MAP_H
#define LEDBUS_SIM_L99LDLH32_MAP_H

#include <linux/bits.h>

/* Table 15. A name that ends in a channel range starts a run of registers. */
enum l99m_address {
	PWM_DUTY_ALL		= 0x01,
	PWM_DUTY_CH0_3		= 0x02,
	CURR_SET_CH0_3		= 0x0a,
	DIN_MAP_CH0_15		= 0x12,
	DIN_MAP_CH16_31		= 0x13,
	CONFIG_1		= 0x15,
	CONFIG_2		= 0x16,
	CONFIG_3		= 0x17,
	CONFIG_4		= 0x18,
	WD_TRIG			= 0x19,
	CHAIN_IDPOS		= 0x1a,
	VLED_ON_CH0_3		= 0x1f,
	VLED_ON_CH16_19		= 0x23,
	VLED_ON_CH28_31		= 0x26,
	OUT_STATUS_CH0_31	= 0x27,
	SHT_CH0_31		= 0x28,
	OL_CH0_31		= 0x29,
	OUT_SHT_GND_CH0_31	= 0x2a,
	VLEDON_RFR_CH0_31	= 0x2b,
	STATUS_1		= 0x2c,
	STATUS_2		= 0x2d,
	STATUS_3		= 0x2e,
	FTP_STATUS_1		= 0x2f,
	FTP_STATUS_2		= 0x30,
	FTP_PARITY_ERROR	= 0x34,
	ADVANCED_OPERATION	= 0x3f,
};

#define L99M_CONTROL_REGISTERS	(WD_TRIG + 1)
#define L99M_ADDRESSES		64

/* Global Status Byte */
#define GSBN			BIT(7)
#define RSTB			BIT(6)
#define FE2			BIT(4)
#define FE1			BIT(3)
#define DE			BIT(2)
#define GW			BIT(1)
#define GSB_FS			BIT(0)

/* CONFIG_1 */
#define FAULT_REACT_MODE_00	BIT(26)
#define FAULT_REACT_MODE_01	BIT(24)
#define PHASE_DEV		GENMASK(23, 21)
#define OUT_DELAY		BIT(20)
#define SYNC_IO			BIT(19)
#define PWM_SYNC		BIT(18)
#define PWM_FREQ_DIN		GENMASK(10, 8)
#define SHT_THR_VPRE_REG	GENMASK(3, 0)

/* CONFIG_2 */
#define SHT_THR_VPRE_REG_DIN	GENMASK(19, 16)
#define PG_TH_VPRE_REG		GENMASK(7, 0)

/* CONFIG_3 */
#define DITHERING		GENMASK(29, 27)
#define VNTC_TH			GENMASK(26, 24)
#define VREF_PRE_REG		BIT(22)
#define DIN_EN			BIT(18)
#define OL_EN			BIT(16)
#define DIAG_BLANK_01		GENMASK(11, 10)
#define DIAG_BLANK_00		GENMASK(9, 8)
#define SHT_DET_EN		BIT(6)
#define SHT_EN			BIT(4)
#define SHT_OFF_00		BIT(2)
#define SHT_OFF_01		BIT(0)

/* CONFIG_4 */
#define CS_EN			BIT(2)
#define GOSTBY			BIT(1)
#define BUSMODE			BIT(0)

/* CHAIN_IDPOS has one such byte for each responder */
#define CHAIN_ID		GENMASK(7, 2)
#define CHAIN_POS		GENMASK(1, 0)

/* STATUS_3 */
#define VREF_PRE_REG_MAX	BIT(17)
#define DAC_RES_FAULT		BIT(16)
#define WD_FAIL			BIT(15)
#define VS_UV			BIT(14)
#define WD_STATUS		GENMASK(13, 12)
#define DIN_STATUS		BIT(10)
#define NTC_FAULT		BIT(9)
#define NTC_DER_ACT		BIT(8)
#define OR_OL			BIT(7)
#define OR_SHT			BIT(6)
#define OR_OUT_STATUS		BIT(5)
#define OR_OUT_SHT_GND		BIT(4)
#define TW			BIT(3)
#define TSD			BIT(2)
#define PG_NOT_VPRE_REG		BIT(0)

/* FTP_STATUS_1 */
#define POR_DELAY		GENMASK(21, 20)
#define WD_CONF			GENMASK(19, 18)
#define PWM_FS_ALL_EN		BIT(16)
#define PWM_DUTY_ALL_ALT	GENMASK(7, 0)

/* FTP_PARITY_ERROR */
#define PARITY_ROW_0_BIT	14

/* Table 16 */
#define L99M_FTP_ROWS		16
#define L99M_FTP_ROW_BYTES	16
#define L99M_FTP_BYTES		(L99M_FTP_ROWS * L99M_FTP_ROW_BYTES)

#endif
