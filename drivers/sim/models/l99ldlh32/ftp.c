// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: the FTP rows (section 7.2) and the registers that mirror them. */

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/l99ldlh32/chip.h"

/* Places are counted in bits from the start of row 0. No field spans two bytes. */
#define ROW(row, bit)		((row) * L99M_FTP_ROW_BYTES * 8 + (bit))

#define FTP_RESPONDER_ID	ROW(0, 0)
#define FTP_SHT_THR		ROW(1, 96)
#define FTP_SHT_THR_DIN		ROW(1, 104)
#define FTP_WD_CONF		ROW(12, 86)
#define FTP_PG_TH		ROW(12, 96)

/* Where the fields of the channels start in each of rows 1 to 4 */
#define FTP_CURR_SET		0
#define FTP_FS_OUT_EN		72
#define FTP_DIN_MAP		80

/* What the maker of the bench's lamp has programmed; the rest is as delivered. */
#define LAMP_CURR_SET		0x49	/* 5 mA */
#define LAMP_DIN_CHANNELS	8
#define LAMP_SHT_THR		0x4	/* 1.57 V */
#define LAMP_PG_TH		0x32	/* 7.84 V */

static const struct {
	u16 place;
	u8 address;
	u32 field;
} l99m_mirrors[] = {
	{ FTP_SHT_THR,	   CONFIG_1,	 SHT_THR_VPRE_REG },
	{ FTP_SHT_THR_DIN, CONFIG_2,	 SHT_THR_VPRE_REG_DIN },
	{ ROW(12, 0),	   PWM_DUTY_ALL, GENMASK(7, 0) },
	{ ROW(12, 8),	   FTP_STATUS_1, PWM_DUTY_ALL_ALT },
	{ ROW(12, 32),	   FTP_STATUS_1, PWM_FS_ALL_EN },
	{ ROW(12, 36),	   CONFIG_1,	 OUT_DELAY },
	{ ROW(12, 37),	   CONFIG_1,	 PHASE_DEV },
	{ ROW(12, 40),	   CONFIG_3,	 DIAG_BLANK_00 },
	{ ROW(12, 42),	   CONFIG_3,	 DIAG_BLANK_01 },
	{ ROW(12, 53),	   CONFIG_3,	 SHT_OFF_00 },
	{ ROW(12, 54),	   CONFIG_3,	 SHT_OFF_01 },
	{ ROW(12, 55),	   CONFIG_3,	 SHT_EN },
	{ ROW(12, 64),	   CONFIG_1,	 FAULT_REACT_MODE_00 },
	{ ROW(12, 65),	   CONFIG_1,	 FAULT_REACT_MODE_01 },
	{ ROW(12, 68),	   CONFIG_3,	 OL_EN },
	{ ROW(12, 69),	   CONFIG_1,	 PWM_FREQ_DIN },
	{ ROW(12, 80),	   CONFIG_3,	 VNTC_TH },
	{ ROW(12, 85),	   CONFIG_3,	 VREF_PRE_REG },
	{ FTP_WD_CONF,	   FTP_STATUS_1, WD_CONF },
	{ ROW(12, 88),	   CONFIG_3,	 SHT_DET_EN },
	{ ROW(12, 90),	   FTP_STATUS_1, POR_DELAY },
	{ ROW(12, 92),	   CONFIG_1,	 SYNC_IO },
	{ FTP_PG_TH,	   CONFIG_2,	 PG_TH_VPRE_REG },
	{ ROW(12, 117),	   CONFIG_3,	 DITHERING },
};

static const u8 l99m_wd_conf_ms[] = { 50, 100, 200, 25 };

static unsigned int l99m_place(unsigned int ch, unsigned int start, unsigned int width)
{
	return ROW(1 + ch / 8, start + ch % 8 * width);
}

static u32 l99m_ftp_get(const struct l99m *chip, unsigned int place, unsigned int width)
{
	return chip->sim->nvm[place / 8] >> (place % 8) & (BIT(width) - 1);
}

static void l99m_ftp_put(struct l99m *chip, unsigned int place, unsigned int width, u8 value)
{
	u8 mask = (BIT(width) - 1) << (place % 8);
	u8 *byte = &chip->sim->nvm[place / 8];

	*byte = (*byte & ~mask) | (value << (place % 8) & mask);
}

/* Program an erased FTP, so that the first responder's ID is the chip's address. */
void sim_l99ldlh32_new_unit(struct sim_chip *sim)
{
	unsigned int ch, id = sim->address;
	struct l99m *chip = sim->priv;

	chip->world.bad_rows = 0;
	if (l99m_plays(chip, L99M_ALT_BLANK))
		return;

	sim_l99ldlh32_ftp_set_watchdog(chip, chip->world.ftp_watchdog_ms);
	l99m_ftp_put(chip, FTP_RESPONDER_ID, 8, id);
	l99m_ftp_put(chip, FTP_RESPONDER_ID + 8, 1, id >> 8);
	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		l99m_ftp_put(chip, l99m_place(ch, FTP_CURR_SET, 8), 8, LAMP_CURR_SET);
		l99m_ftp_put(chip, l99m_place(ch, FTP_DIN_MAP, 2), 2, ch < LAMP_DIN_CHANNELS);
	}
	l99m_ftp_put(chip, FTP_SHT_THR, 4, LAMP_SHT_THR);
	l99m_ftp_put(chip, FTP_SHT_THR_DIN, 4, LAMP_SHT_THR);
	l99m_ftp_put(chip, FTP_PG_TH, 8, LAMP_PG_TH);
}

/* Copy FTP to the shadow registers, as initialization does. */
void sim_l99ldlh32_ftp_load(struct l99m *chip)
{
	struct l99m_shadow *shadow = &chip->shadow;
	unsigned int ch, i;

	memset(shadow, 0, sizeof(*shadow));

	/* The two low bits of the ID are ignored (6.4.1). */
	shadow->id = l99m_ftp_get(chip, FTP_RESPONDER_ID + 8, 1) << 8 |
		     l99m_ftp_get(chip, FTP_RESPONDER_ID + 2, 6) << 2;

	for (ch = 0; ch < L99M_CHANNELS; ch++) {
		shadow->control[CURR_SET_CH0_3 + ch / 4] |=
			l99m_ftp_get(chip, l99m_place(ch, FTP_CURR_SET, 8), 8) << (ch % 4 * 8);
		shadow->control[DIN_MAP_CH0_15 + ch / 16] |=
			l99m_ftp_get(chip, l99m_place(ch, FTP_DIN_MAP, 2), 2) << (ch % 16 * 2);
		shadow->always_on |= l99m_ftp_get(chip, l99m_place(ch, FTP_FS_OUT_EN, 1), 1) << ch;
	}

	for (i = 0; i < ARRAY_SIZE(l99m_mirrors); i++) {
		u32 field = l99m_mirrors[i].field;
		u32 value = l99m_ftp_get(chip, l99m_mirrors[i].place, hweight32(field));

		if (l99m_mirrors[i].address == FTP_STATUS_1)
			shadow->status_1 |= value << __ffs(field);
		else
			shadow->control[l99m_mirrors[i].address] |= value << __ffs(field);
	}
}

/* Program WD_CONF. Like all of FTP, it counts from the next initialization. */
int sim_l99ldlh32_ftp_set_watchdog(struct l99m *chip, unsigned int ms)
{
	unsigned int code;

	for (code = 0; code < ARRAY_SIZE(l99m_wd_conf_ms); code++) {
		if (l99m_wd_conf_ms[code] == ms) {
			l99m_ftp_put(chip, FTP_WD_CONF, 2, code);
			return 0;
		}
	}

	return -EINVAL;
}

/* The nominal timeout in force */
unsigned int sim_l99ldlh32_watchdog_ms(const struct l99m *chip)
{
	return l99m_wd_conf_ms[FIELD_GET(WD_CONF, chip->shadow.status_1)];
}
