// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: the MTP memory, its ECC and its loading (5.17, 6.8) */

#include "chip.h"

#define LINE_READ_NS		1000
#define UNCORRECTABLE		2

/* In the order of their load codes, which fill the first lines */
static const struct {
	u16 code;
	u8 first;
	u8 last;
} ranges[] = {
	{ 0x8855, 0x0f, 0x0f },
	{ 0x26aa, 0x10, 0x65 },
	{ 0x4c5a, 0x70, 0x79 },
	{ 0x34a5, 0x80, 0x86 },
};

/* What is in force where nothing is loaded (5.17.2) */
static const u8 defaults[IND_MTP_SIZE] = {
	[MTP_SPEEDS] = 0x04,
	[MTP_SSC_TS] = 0x68,
	[MTP_OV_CFG] = 0x55,
	[MTP_SR_CFG] = 0xaa,
	[MTP_SEL_PWM_SW] = 0xe4,
	[MTP_SAM_DELAY] = 0x1f,
	[MTP_SAM_HOLD ... MTP_SAM_OFF] = 0x3f,
	[MTP_NUM_FLASH] = 0x07,
	[MTP_WFL_DBNC_THRES_P ... MTP_FAL_DBNC_THRES_N] = 0x05,
};

/* k0 to k3 of the curves that a lamp's maker might have stored */
static const s16 stored_curves[][4] = {
	{ 0, 4095, 4095, 0 },
	{ 4095, -4096, -4096, 0 },
	{ 0, 0, 47, 16 },
	{ 4095, 0, -47, -16 },
	{ 0, 0, 4095, -10 },
	{ 0, 0, 4080, -16 },
	{ 4095, 0, 0, 0 },
	{ 1024, 0, 0, 0 },
};

/* An extended Hamming code; the datasheet gives only the 13 bits of a line. */
static u16 with_check_bits(u8 data)
{
	static const u8 covers[] = { 0x5b, 0x6d, 0x8e, 0xf0 };
	u16 line = data;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(covers); i++)
		line |= (hweight8(data & covers[i]) & 1) << (8 + i);

	return line | (hweight16(line) & 1) << 12;
}

static u16 read_line(struct ind83080 *ind, unsigned int address)
{
	u16 line = with_check_bits(ind->chip->nvm[address]);
	unsigned int bad_bits = ind->mtp.bad_bits[address];
	u32 *status = &ind->reg[MTP_STS];

	*status = (*status & ~MTP_PERR) | FIELD_PREP(MTP_PERR, bad_bits);
	if (bad_bits == UNCORRECTABLE) {
		*status |= FLAG_DATA_ERR_2B;
		ind->mtp.ecc_fail = true;
		return line ^ GENMASK(1, 0);
	}
	if (bad_bits)
		*status |= FLAG_DATA_ERR_1B;

	return line;
}

/* The line that holds the high or the low byte of a range's load code */
static unsigned int code_line(const struct ind83080 *ind, unsigned int range, bool high)
{
	/* The map's merged cells can be read as putting the codes here. */
	static const u8 spread[] = { 0, 2, 5, 8 };
	unsigned int first = 2 * range;

	if (ind_plays(ind, IND_ALT_LOAD_CODES_SPREAD))
		first = spread[range];

	return first + (high == ind_plays(ind, IND_ALT_LOAD_CODES_SWAPPED));
}

static void load_range(struct ind83080 *ind, unsigned int range)
{
	u8 high = read_line(ind, code_line(ind, range, true));
	u8 low = read_line(ind, code_line(ind, range, false));
	unsigned int address;

	if ((high << 8 | low) != ranges[range].code)
		return;

	ind->mtp.loaded |= BIT(range);
	for (address = ranges[range].first; address <= ranges[range].last; address++)
		ind->mtp.config[address] = read_line(ind, address);
}

/* Puts the stored settings in force; the registers must have their reset values. */
void sim_ind83080_mtp_load(struct ind83080 *ind)
{
	struct ind_mtp *mtp = &ind->mtp;
	unsigned int range;
	u8 speeds;

	memcpy(mtp->config, defaults, sizeof(defaults));
	mtp->loaded = 0;
	for (range = 0; range < ARRAY_SIZE(ranges); range++)
		load_range(ind, range);

	if ((mtp->loaded & BIT(0)) && mtp->bad_bits[MTP_SPEEDS] == UNCORRECTABLE) {
		mtp->config[MTP_SPEEDS] = defaults[MTP_SPEEDS];
		ind->reg[ENA_REQ_STS] |= SAFE_MODE;
	}

	speeds = mtp->config[MTP_SPEEDS];
	ind->reg[ELINS_CTRL] |= FIELD_PREP(PRESCAL, FIELD_GET(MTP_ELINS_SPEED, speeds));
	ind->reg[PWM_CTRL] &= ~PWM_FREQ_SEL;
	ind->reg[PWM_CTRL] |= FIELD_PREP(PWM_FREQ_SEL, FIELD_GET(MTP_PWM_FREQ_SEL, speeds));
}

static void read_done(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	unsigned int address;

	if (ind_plays(ind, IND_ALT_MTP_BUSY))
		return;

	for (address = ind->mtp.first; address <= ind->mtp.last; address++)
		ind->reg[MTP_RD] = read_line(ind, address);
	ind->reg[MTP_STS] &= ~MTP_BUSY;

	if (ind_plays(ind, IND_ALT_MTP_COUNTS_UP))
		ind->reg[MTP_ADDR] = (ind->reg[MTP_ADDR] & ~MTP_LINE) | (address & MTP_LINE);
}

void sim_ind83080_mtp_ctrl0_written(struct ind83080 *ind, u32 ones)
{
	unsigned int first = FIELD_GET(MTP_LINE, ind->reg[MTP_ADDR]);
	unsigned int more = FIELD_GET(MTP_NUM_RD, ind->reg[MTP_ADDR]);

	if (ones & MTP_MODE)
		sim_violation(ind->chip, "MTP_MODE 0x%02lx is not documented", ones & MTP_MODE);
	if (!(ones & MTP_START) || (ind->reg[MTP_CTRL0] & MTP_MODE))
		return;

	if (ind->reg[MTP_STS] & MTP_BUSY) {
		/* A host may give up waiting for a read that never ends. */
		if (sim_timer_pending(&ind->mtp.done))
			sim_violation(ind->chip, "MTP_START is set during MTP_BUSY");
	} else if (first + more >= IND_MTP_SIZE) {
		sim_violation(ind->chip, "MTP_ADDR %u and MTP_NUM_RD %u add up to more than 255",
			      first, more);
	} else if (more || !ind_plays(ind, IND_ALT_MTP_COUNT)) {
		if (ind_plays(ind, IND_ALT_MTP_COUNT))
			more--;
		ind->mtp.first = first;
		ind->mtp.last = first + more;
		ind->reg[MTP_STS] |= MTP_BUSY;
		sim_timer_start(&ind->mtp.done, (more + 1) * LINE_READ_NS);
	}
}

void sim_ind83080_mtp_ctrl2_written(struct ind83080 *ind, u32 ones)
{
	if (ones & CLR_ECC_FAIL)
		ind->mtp.ecc_fail = false;
	if (ones & CLR_DATA_ERR)
		ind->reg[MTP_STS] &= ~(FLAG_DATA_ERR_1B | FLAG_DATA_ERR_2B);
}

void sim_ind83080_mtp_reset(struct ind83080 *ind)
{
	sim_timer_stop(&ind->mtp.done);
	sim_ind83080_defaults(ind, MTP_CTRL0, MTP_STS);
	ind->mtp.ecc_fail = false;
}

static void put_word(u8 *nvm, u16 word)
{
	nvm[0] = word >> 8;
	nvm[1] = word;
}

/* Fills the memory as a lamp's maker might have. */
void sim_ind83080_new_unit(struct sim_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u8 *nvm = chip->nvm;
	unsigned int i;

	memset(ind->mtp.bad_bits, 0, sizeof(ind->mtp.bad_bits));
	ind->board.bad_pumps = 0;
	if (ind_plays(ind, IND_ALT_BLANK))
		return;

	memcpy(nvm, defaults, sizeof(defaults));
	if (ind->board.three_bits)
		nvm[MTP_GP0] |= ADDR_MODE;
	for (i = 0; i < ARRAY_SIZE(ranges); i++) {
		nvm[code_line(ind, i, true)] = ranges[i].code >> 8;
		nvm[code_line(ind, i, false)] = ranges[i].code & 0xff;
	}
	for (i = 0; i < 4 * ARRAY_SIZE(stored_curves); i++)
		put_word(nvm + MTP_CURVES + 2 * i, stored_curves[i / 4][i % 4] & GENMASK(12, 0));

	/* Each channel has its own limp-home level, so that a mix-up shows. */
	for (i = 0; i < IND_CHANNELS; i++)
		nvm[MTP_DEFWIDTH + i / 2] |= (i + 1) << (4 * (i % 2));
}

void sim_ind83080_mtp_init(struct ind83080 *ind)
{
	sim_timer_init(ind->chip, &ind->mtp.done, read_done);
	sim_ind83080_new_unit(ind->chip);
}
