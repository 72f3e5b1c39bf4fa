/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model of the indie iND83080: its registers (6) and memory (5.17). Names that
 * the datasheet uses twice, or that are too general, carry their block's name.
 */
#ifndef LEDBUS_SIM_IND83080_MAP_H
#define LEDBUS_SIM_IND83080_MAP_H

#include <linux/bits.h>

/* In order of address; registers.c has the addresses. */
enum ind_register {
	CRGARSTN,
	CP_CFG_STS,
	WDT_CTRL,
	WDT_CNTVAL,
	PWM_CTRL,
	ENA_REQ_STS,
	PWMWIDTH0,
	PWMWIDTH5 = PWMWIDTH0 + 5,
	PWM_UPDATE,
	SMARTBUSY,
	SRTCH00,
	SRTCHB1 = SRTCH00 + 23,
	SAR_CTRL,
	SAR_CFG,
	SAR_CHAN_CONF,
	ADC_DATA0,
	ADC_DATA4 = ADC_DATA0 + 4,
	SAR_INT,
	SYS_STATUS,
	SYS_CFG,
	LHM_DEACTIVE,
	FLAG_OV_SC,
	ASICNAME,
	REV,
	ELINS_CTRL,
	ELINS_ERROR,
	ELINS_ID,
	MTP_CTRL0,
	MTP_CTRL2,
	MTP_ADDR,
	MTP_RD,
	MTP_STS,
	IND_REGISTERS
};

/* CRGARSTN; SYS_STATUS has the two flags in the same places */
#define POR_FLAG		BIT(9)
#define BOR_1V5_FLAG		BIT(8)
#define POR_FLAG_CLR		BIT(7)
#define BOR_1V5_FLAG_CLR	BIT(6)
#define REQ_SOFT_RSTN		BIT(4)
#define REQ_MTP_RSTN		BIT(3)
#define REQ_PWM_RSTN		BIT(2)
#define REQ_ELINS_RSTN		BIT(1)
#define REQ_ADC_RSTN		BIT(0)

/* CP_CFG_STS */
#define CLR_VCPP_ERROR		BIT(16)
#define FLAG_VCPP_ERROR		GENMASK(3, 0)

/* WDT_BARIUM.CTRL */
#define WDT_CTRL_RUNNING	BIT(24)
#define WDT_CTRL_UPDATE		BIT(8)
#define TIMEOUT_SEL		GENMASK(2, 0)

/* PWM_CTRL */
#define CODE_MANU_UPDATE	GENMASK(31, 16)
#define CODE_MANUAL		0xe9a2
#define PWM_FREQ_SEL		GENMASK(7, 4)
#define FPHASE_SEL		GENMASK(1, 0)

/* ENA_REQ_STS */
#define ENA_STS			GENMASK(27, 16)
#define SAFE_MODE		BIT(15)
#define FORCE_INACTIVE		BIT(14)
#define CLR_REQ_ALL		BIT(13)
#define ENA_REQ_ALL		BIT(12)
#define ENA_REQ			GENMASK(11, 0)

/* PWMWIDTHx and ADC_DATAx hold two values each */
#define VALUE_ODD		GENMASK(27, 16)
#define VALUE_EVEN		GENMASK(11, 0)

/* UPDATE */
#define UPDATE_PENDING		BIT(0)

/* SMARTBUSY */
#define SMART_BUSY		GENMASK(11, 0)

/* SRTCHx0 */
#define HOLD_TIMEUNIT_SEL	GENMASK(30, 28)
#define DELAY_TIMEUNIT_SEL	GENMASK(26, 24)
#define NUM_DECIM		GENMASK(19, 16)
#define STEP_PRD		GENMASK(13, 8)
#define CUR_SEL			GENMASK(6, 4)
#define SRTCH_NXT		BIT(2)
#define SRTCH_NOW		BIT(1)
#define SRTCH_PLAY		BIT(0)

/* SRTCHx1 */
#define SRTCH_HOLD		GENMASK(31, 24)
#define SRTCH_DELAY		GENMASK(23, 16)
#define STOP_STEP		GENMASK(15, 8)
#define START_STEP		GENMASK(7, 0)

/* SAR_CTRL */
#define SAR_BUSY		BIT(16)
#define EN_AVER			BIT(14)
#define AVER_SEL		GENMASK(13, 12)
#define SEL_SAR_CLK		GENMASK(11, 10)
#define AUTO_TRG_EN		BIT(9)
#define SAR_CONT		BIT(8)
#define DIG_RESET		BIT(4)
#define SAR_CONVERT		BIT(3)
#define SAR_AFE_EN		BIT(2)
#define SAR_PREAMP_EN		BIT(1)
#define SAR_ENA_REQ		BIT(0)

/* SAR_CFG */
#define TRIG_DLY		GENMASK(23, 16)
#define SAMPCYC			GENMASK(15, 12)
#define SEL_OT_DBNC_THRES	GENMASK(11, 10)
#define SAR_INPUT_GAIN		GENMASK(3, 2)
#define ADC_VREF_SEL		GENMASK(1, 0)

/* SAR_CHAN_CONF */
#define CH4_SEL			GENMASK(18, 16)
#define CH3_SEL			GENMASK(14, 12)
#define CH2_SEL			GENMASK(10, 8)
#define CH1_SEL			GENMASK(6, 4)
#define CHAN_SEQ_NUM		GENMASK(1, 0)

/* SAR_INT; STS_OT0 is the highest of its four bits */
#define INT_OT			BIT(25)
#define INT_SAR_DONE		BIT(24)
#define STS_OT			GENMASK(20, 17)
#define STS_OT0			BIT(20)
#define STS_SAR_DONE		BIT(16)
#define INT_OT_CLR		BIT(9)
#define INT_SAR_DONE_CLR	BIT(8)
#define INT_OT_ENA		BIT(1)
#define INT_SAR_DONE_ENA	BIT(0)

/* SYS_STATUS */
#define WDT_RUNNING		BIT(7)
#define PWM_RUNNING		BIT(6)
#define LHM_MODE		BIT(5)
#define MTP_ERROR		BIT(4)
#define VCPP_ERROR		BIT(3)
#define STATUS_OT		BIT(2)
#define STATUS_SC		BIT(1)
#define STATUS_OV		BIT(0)

/* SYS_CFG */
#define LHM_DBNC_THRES_N	GENMASK(29, 24)
#define LHM_DBNC_THRES_P	GENMASK(21, 16)
#define EN_TS_CFG		BIT(15)
#define UPDATE_SHADOW		BIT(4)
#define WORK_MODE		GENMASK(1, 0)
#define WORK_MODE_SMART		1

/* LHM_DEACTIVE */
#define DEACTIVE_LHM		BIT(16)
#define DEACTIVE_LHM_CODE	GENMASK(15, 0)
#define CODE_DEACTIVE		0x9116

/* FLAG_OV_SC */
#define SEL_SC_DGH		GENMASK(30, 29)
#define CLR_SC			BIT(28)
#define FLAG_SC			GENMASK(27, 16)
#define CLR_OV			BIT(12)
#define FLAG_OV			GENMASK(11, 0)

/* ELINS.CTRL */
#define HYST1SEL		GENMASK(29, 24)
#define HYST0SEL		GENMASK(21, 16)
#define TWCMIN			GENMASK(6, 4)
#define PRESCAL			GENMASK(3, 1)
#define ACKENA			BIT(0)

/* ELINS.ERROR */
#define ERROR_FRAMEERR		BIT(6)
#define ERROR_SBITERR		BIT(5)
#define ERROR_PARITY		BIT(3)
#define ERROR_TIMEOUT		BIT(2)
#define ERROR_CHK		BIT(1)
#define ERROR_BITERR		BIT(0)
#define ERROR_ALL		(GENMASK(6, 5) | GENMASK(3, 0))

/* MTP_CTRL0 and MTP_CTRL2 */
#define MTP_START		BIT(17)
#define MTP_MODE		GENMASK(6, 0)
#define CLR_ECC_FAIL		BIT(3)
#define CLR_DATA_ERR		BIT(2)

/* MTP_ADDR */
#define MTP_NUM_RD		GENMASK(15, 8)
#define MTP_LINE		GENMASK(7, 0)

/* MTP_STS */
#define FLAG_DATA_ERR_2B	BIT(11)
#define FLAG_DATA_ERR_1B	BIT(10)
#define MTP_PERR		GENMASK(9, 8)
#define MTP_BUSY		BIT(1)

/* Lines of MTP (5.17.1), each followed by its fields */
#define MTP_SPEEDS		0x0f
#define   MTP_ELINS_SPEED	GENMASK(6, 4)
#define   MTP_PWM_FREQ_SEL	GENMASK(3, 0)
#define MTP_CURVES		0x10
#define MTP_CALI_BRI		0x50
#define   CALI_BRI		GENMASK(4, 0)
#define MTP_DEFWIDTH		0x5c
#define MTP_SSC_TS		0x62
#define   TS_CFG		GENMASK(2, 0)
#define MTP_OV_CFG		0x63
#define MTP_SR_CFG		0x64
#define MTP_SEL_PWM_SW		0x65
#define MTP_SAM_MODE		0x70
#define   SEL_SAM_NORM		BIT(7)
#define   SAM_CFG_WIDTH		GENMASK(6, 4)
#define   POLAR_LHM_CTRL	BIT(3)
#define   ON2OFF		BIT(2)
#define   TRG_MODE_FAL		BIT(1)
#define   TRG_MODE_WFL		BIT(0)
#define MTP_SAM_DELAY		0x71
#define   POLAR_SIG_FAL		BIT(7)
#define   POLAR_SIG_WFL		BIT(6)
#define   SAM_DELAY		GENMASK(5, 0)
#define MTP_SAM_HOLD		0x72
#define MTP_SAM_ON		0x73
#define MTP_SAM_OFF		0x74
#define MTP_NUM_FLASH		0x75
#define   NUM_FLASH		GENMASK(5, 0)
#define MTP_WFL_DBNC_THRES_P	0x76
#define MTP_WFL_DBNC_THRES_N	0x77
#define MTP_FAL_DBNC_THRES_P	0x78
#define MTP_FAL_DBNC_THRES_N	0x79
#define   DBNC_THRES		GENMASK(5, 0)
#define MTP_GP0			0x80
#define   ADDR_MODE		BIT(5)

#endif /* LEDBUS_SIM_IND83080_MAP_H */
