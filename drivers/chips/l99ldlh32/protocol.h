/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The L99LDLH32's frames, registers and units (datasheet DS12879 Rev 5, chapters
 * 6 and 7). Nothing here touches the wire, and user space can compile it.
 */
#ifndef L99LDLH32_PROTOCOL_H
#define L99LDLH32_PROTOCOL_H

#include <linux/bits.h>
#include <linux/types.h>

#define L99LDLH32_BITRATE		1000000
#define L99LDLH32_CHANNELS		32
#define L99LDLH32_MAX_LEVEL		255
#define L99LDLH32_MAX_ADDRESS		508
#define L99LDLH32_ADDRESS_STEP		4
#define L99LDLH32_MIN_UA		1000
#define L99LDLH32_MAX_UA		15000
#define L99LDLH32_MIN_POWER_GOOD_MV	4000
#define L99LDLH32_MAX_POWER_GOOD_MV	35000
#define L99LDLH32_NTC_FULL_SCALE_MV	2500

/* A chip is two responders, and a chain has four places. */
#define L99LDLH32_RESPONDERS		2
#define L99LDLH32_RESPONDER_CHANNELS	16
#define L99LDLH32_CHAIN_PLACES		4

#define L99LDLH32_ID_REPLY		0x200
#define L99LDLH32_ID_WAKE_SLEEP		0x43c
#define L99LDLH32_ID_SYNC		0x555
#define L99LDLH32_ID_CHAIN_INIT		0x580
#define L99LDLH32_ID_DUTY		0x780

#define L99LDLH32_MAX_FRAME		64
#define L99LDLH32_MAX_WRITES		3
#define L99LDLH32_BURST_WORDS		4
#define L99LDLH32_BURST_LEN		16
/* Section 6.6.8 gives both lengths. */
#define L99LDLH32_SHORT_BURST_LEN	12

enum l99ldlh32_op {
	L99LDLH32_WRITE,
	L99LDLH32_READ,
	L99LDLH32_READ_CLEAR,
};

/* The Global Status Byte */
#define L99LDLH32_GSBN			BIT(7)
#define L99LDLH32_RSTB			BIT(6)
#define L99LDLH32_FE2			BIT(4)
#define L99LDLH32_FE1			BIT(3)
#define L99LDLH32_DE			BIT(2)
#define L99LDLH32_GW			BIT(1)
#define L99LDLH32_FS			BIT(0)

#define L99LDLH32_PWM_DUTY_ALL		0x01
/* Eight registers of four channels each, the lowest in the low byte */
#define L99LDLH32_PWM_DUTY		0x02
#define L99LDLH32_CURR_SET		0x0a
#define L99LDLH32_REG_CHANNELS		4
#define L99LDLH32_CHANNEL_REGS		8
#define L99LDLH32_DIN_MAP_CH0_15	0x12
#define L99LDLH32_DIN_MAP_CH16_31	0x13

#define L99LDLH32_CONFIG_1		0x15
#define L99LDLH32_FAULT_REACT_MODE_00	BIT(26)
#define L99LDLH32_FAULT_REACT_MODE_01	BIT(24)
#define L99LDLH32_PHASE_DEV		GENMASK(23, 21)
#define L99LDLH32_OUT_DELAY		BIT(20)
#define L99LDLH32_SYNC_IO		BIT(19)
#define L99LDLH32_PWM_SYNC		BIT(18)
#define L99LDLH32_PWM_FREQ_DIN		GENMASK(10, 8)
#define L99LDLH32_SHT_THR		GENMASK(3, 0)

#define L99LDLH32_CONFIG_2		0x16
#define L99LDLH32_SHT_THR_DIN		GENMASK(19, 16)
#define L99LDLH32_PG_TH_VPRE_REG	GENMASK(7, 0)

#define L99LDLH32_CONFIG_3		0x17
#define L99LDLH32_DITHERING		GENMASK(29, 27)
#define L99LDLH32_VNTC_TH		GENMASK(26, 24)
/* Set, it turns the reference off. */
#define L99LDLH32_VREF_PRE_REG		BIT(22)
#define L99LDLH32_DIN_EN		BIT(18)
#define L99LDLH32_OL_EN			BIT(16)
#define L99LDLH32_DIAG_BLANK_01		GENMASK(11, 10)
#define L99LDLH32_DIAG_BLANK_00		GENMASK(9, 8)
#define L99LDLH32_SHT_DET_EN		BIT(6)
#define L99LDLH32_SHT_EN		BIT(4)
#define L99LDLH32_SHT_OFF_00		BIT(2)
#define L99LDLH32_SHT_OFF_01		BIT(0)

#define L99LDLH32_CONFIG_4		0x18
#define L99LDLH32_BUSMODE		BIT(0)

#define L99LDLH32_WD_TRIG		0x19
#define L99LDLH32_CHAIN_IDPOS		0x1a
#define L99LDLH32_VLED_ON_CH0_3		0x1f
#define L99LDLH32_VLED_ON_CH16_19	0x23
#define L99LDLH32_OUT_STATUS		0x27
#define L99LDLH32_SHT			0x28
#define L99LDLH32_OL			0x29
#define L99LDLH32_OUT_SHT_GND		0x2a
#define L99LDLH32_VLEDON_RFR		0x2b

#define L99LDLH32_STATUS_1		0x2c
#define L99LDLH32_TJ			GENMASK(31, 24)
#define L99LDLH32_VPRE_REG		GENMASK(15, 8)
#define L99LDLH32_VS			GENMASK(7, 0)

#define L99LDLH32_STATUS_2		0x2d
#define L99LDLH32_NTC_ADC		GENMASK(31, 24)
/* The highest output voltage, despite its name */
#define L99LDLH32_VLEDON_LOW		GENMASK(23, 16)

#define L99LDLH32_STATUS_3		0x2e
#define L99LDLH32_DAC_RES_FAULT		BIT(16)
#define L99LDLH32_WD_FAIL		BIT(15)
#define L99LDLH32_VS_UV			BIT(14)
#define L99LDLH32_DIN_STATUS		BIT(10)
#define L99LDLH32_NTC_FAULT		BIT(9)
#define L99LDLH32_NTC_DER_ACT		BIT(8)
#define L99LDLH32_TW			BIT(3)
#define L99LDLH32_TSD			BIT(2)
#define L99LDLH32_PG_NOT_VPRE_REG	BIT(0)

#define L99LDLH32_FTP_STATUS_1		0x2f
#define L99LDLH32_POR_DELAY		GENMASK(21, 20)
#define L99LDLH32_WD_CONF		GENMASK(19, 18)
#define L99LDLH32_PWM_FS_ALL_EN		BIT(16)
#define L99LDLH32_PWM_DUTY_ALL_ALT	GENMASK(7, 0)

#define L99LDLH32_FTP_STATUS_2		0x30

#define L99LDLH32_FTP_PARITY_ERROR	0x34
#define L99LDLH32_PARITY_ROWS		GENMASK(29, 14)

struct l99ldlh32_frame {
	u16 id;
	u8 len;
	u8 data[L99LDLH32_MAX_FRAME];
};

struct l99ldlh32_write {
	u8 reg;
	u32 value;
};

/* A burst has four words and no status byte. Any other reply has it, and one word or none. */
struct l99ldlh32_reply {
	bool has_status;
	u8 status;
	u32 words[L99LDLH32_BURST_WORDS];
};

extern const struct l99ldlh32_frame l99ldlh32_wake_frame;
extern const struct l99ldlh32_frame l99ldlh32_sleep_frame;
extern const struct l99ldlh32_frame l99ldlh32_sync_frame;

void l99ldlh32_encode_status(struct l99ldlh32_frame *frame, unsigned int address);
void l99ldlh32_encode_access(struct l99ldlh32_frame *frame, unsigned int address,
			     enum l99ldlh32_op op, u8 reg, u32 value);
void l99ldlh32_encode_writes(struct l99ldlh32_frame *frame, unsigned int address,
			     const struct l99ldlh32_write *writes, unsigned int count);
void l99ldlh32_encode_chain(struct l99ldlh32_frame *frame, unsigned int responder,
			    unsigned int chain, unsigned int place);
void l99ldlh32_encode_duties(struct l99ldlh32_frame *frame, unsigned int chain, unsigned int place,
			     const u16 *levels);

size_t l99ldlh32_reply_len(const struct l99ldlh32_frame *request);
int l99ldlh32_decode_reply(const struct l99ldlh32_frame *request, const u8 *data, size_t len,
			   struct l99ldlh32_reply *reply);

unsigned int l99ldlh32_chain(unsigned int index, unsigned int responder);
unsigned int l99ldlh32_place(unsigned int index);
u32 l99ldlh32_chain_idpos(unsigned int index);
u32 l99ldlh32_din_map(u16 channels);

u32 l99ldlh32_microamp(u8 code);
u8 l99ldlh32_current_code(u32 microamp);
u32 l99ldlh32_millivolt(u8 code);
u32 l99ldlh32_ntc_millivolt(u8 code);
int l99ldlh32_millicelsius(u8 code);
u32 l99ldlh32_power_good_millivolt(u8 code);
u8 l99ldlh32_power_good_code(u32 millivolt);
unsigned int l99ldlh32_watchdog_ms(u32 ftp_status_1);
unsigned int l99ldlh32_least_tested_level(u32 pwm_hz, u32 blanking_us, u8 duty_all);

#endif
