/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The AW9120's registers and instructions, after version 1.4 of its datasheet.
 */
#ifndef AW9120_REGISTERS_H
#define AW9120_REGISTERS_H

#include <linux/bits.h>

#define AW9120_CHANNELS		20
#define AW9120_ALL_CHANNELS	GENMASK(AW9120_CHANNELS - 1, 0)
#define AW9120_MAX_LEVEL	255
#define AW9120_SRAM_WORDS	256
#define AW9120_ADDRESS_AD_LOW	0x2c
#define AW9120_ADDRESS_AD_HIGH	0x2d

#define AW9120_IDRST		0x00
#define   AW9120_ID		0xb223
#define   AW9120_RESET		0x55aa
#define AW9120_GCR		0x01
#define   AW9120_LEDE		BIT(0)
#define AW9120_LER1		0x50
#define AW9120_LER2		0x51
#define AW9120_LCR		0x52
#define   AW9120_LOGLIN		GENMASK(1, 0)
#define   AW9120_FREQ		BIT(2)
#define   AW9120_LIE		BIT(3)
#define   AW9120_LCR_DEFAULT	0x0080
#define AW9120_PMD		0x53
#define   AW9120_PMD_LOAD	0
#define   AW9120_PMD_RELOAD	1
#define   AW9120_PMD_RUN	2
#define AW9120_RMD		0x54
#define   AW9120_RMD_HOLD	0
#define   AW9120_RMD_STEP	1
#define   AW9120_RMD_RUN	2
#define   AW9120_RMD_REPEAT	3
#define AW9120_CTRS1		0x55
#define AW9120_CTRS2		0x56
#define AW9120_IMAX1		0x57
#define AW9120_IMAX5		0x5b
#define   AW9120_IMAX_BITS	4
#define   AW9120_IMAX_CHANNELS	4
#define   AW9120_IMAX_STEP_UA	3500
#define   AW9120_IMAX_MAX_UA	24500
#define AW9120_LISR		0x5e
#define AW9120_SADDR		0x5f
#define AW9120_PCR		0x60
#define AW9120_CMDR		0x61
#define AW9120_RA		0x62
#define AW9120_R1		0x66
#define AW9120_R8		0x6d
#define AW9120_GRP		0x6e
#define AW9120_WPR		0x7d
#define   AW9120_WPR_OPEN	0x5500
#define   AW9120_WPR_CLOSED	0x0000
#define AW9120_WADDR		0x7e
#define AW9120_WDATA		0x7f

/* LER and CTRS have this many channels in their first register, and the rest in the second. */
#define AW9120_FIRST_CHANNELS	12

/* The instructions that the driver has to know, with their operands 0 */
#define AW9120_JP		0x0000
#define AW9120_NOP		0x0100
#define AW9120_JPZ		0x0400
#define AW9120_JPNZ		0x0500
#define AW9120_JPS		0x0600
#define AW9120_JPNS		0x0700
#define AW9120_LD		0x0800
#define AW9120_CMPI		0x0c00
#define AW9120_RDR		0x1800
#define AW9120_WDR		0x1c00
#define AW9120_ADDI		0x2000
#define AW9120_SUBI		0x2400
#define AW9120_CMPR		0x3000
#define AW9120_END		0x3400
#define   AW9120_END_RST	BIT(0)
#define   AW9120_END_INT	BIT(1)
#define AW9120_INTN_MASKOFF	0x3600
#define AW9120_WAITI		0x3800
#define AW9120_SETPWMR		0x4000
#define AW9120_SETSTEPTMRR	0x4400
#define   AW9120_MUST_BE_0	GENMASK(6, 4)
#define AW9120_SETSTEPTMRI	0x8000
#define   AW9120_STEP_PRE	BIT(7)
#define   AW9120_STEP_SPARE	BIT(6)
#define   AW9120_STEP_IM	GENMASK(5, 0)
#define AW9120_SETPWMI		0xa000
#define AW9120_RAMPI		0xc000
#define   AW9120_RAMP_UP	BIT(13)

/* Their fields */
#define AW9120_OPCODE		GENMASK(15, 8)
#define AW9120_CH		GENMASK(12, 8)
#define   AW9120_CH_GROUP	0x1e
#define   AW9120_CH_ALL		0x1f
#define AW9120_RZ		GENMASK(9, 8)
#define AW9120_IM		GENMASK(7, 0)

/* What RDR and WDR can reach: R1 to R8 from address 0, and the group masks */
#define AW9120_DATA_REGISTERS	8
#define AW9120_GMSK1		0x0d
#define AW9120_GMSK3		0x0f

/* Waits and ramps count in units of 0.5 ms, or in 32 of them. An instruction takes one cycle. */
#define AW9120_UNITS_PER_MS	2
#define AW9120_UNITS_PER_PRE	32
#define AW9120_CYCLES_PER_UNIT	16

#endif
