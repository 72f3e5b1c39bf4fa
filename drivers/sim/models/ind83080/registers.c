// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: access to its 32-bit, little-endian registers */

#include "chip.h"

#define ADDRESS_MASK	0x7ff
/* The datasheet defines no value for an unlisted address; 0 would hide mistakes. */
#define UNLISTED_VALUE	0xa5

/**
 * struct layout - one register
 * @address: of its lowest byte
 * @reset: its value after a reset
 * @rw: bits that the host writes and reads back
 * @ro: bits that only the chip changes
 * @wo: bits that act when written as 1, and whose value is undefined
 * @dual: bits that the host sets and the chip clears
 */
struct layout {
	u16 address;
	u32 reset;
	u32 rw;
	u32 ro;
	u32 wo;
	u32 dual;
};

#define WIDTHS(at)	{ at, .rw = VALUE_ODD | VALUE_EVEN }
#define RESULTS(at)	{ at, .ro = VALUE_ODD | VALUE_EVEN }
#define SRTCHX0(at)	{ at, 0x22000000, .dual = SRTCH_NXT | SRTCH_NOW | SRTCH_PLAY,	\
			  .rw = HOLD_TIMEUNIT_SEL | DELAY_TIMEUNIT_SEL | NUM_DECIM |	\
				STEP_PRD | CUR_SEL }
#define SRTCHX1(at)	{ at, 0x0000ff00, .rw = U32_MAX }

static const struct layout layouts[IND_REGISTERS] = {
	[CRGARSTN] = { 0x004, POR_FLAG | BOR_1V5_FLAG, .ro = POR_FLAG | BOR_1V5_FLAG,
		.wo = POR_FLAG_CLR | BOR_1V5_FLAG_CLR | REQ_SOFT_RSTN | REQ_MTP_RSTN |
		      REQ_PWM_RSTN | REQ_ELINS_RSTN | REQ_ADC_RSTN },
	[CP_CFG_STS] = { 0x040, .ro = FLAG_VCPP_ERROR, .wo = CLR_VCPP_ERROR },
	[WDT_CTRL] = { 0x080, 0x00000007, .rw = TIMEOUT_SEL, .ro = WDT_CTRL_RUNNING,
		.dual = WDT_CTRL_UPDATE },
	[WDT_CNTVAL] = { 0x088, .ro = U32_MAX },
	[PWM_CTRL] = { 0x100, 0x00000042, .rw = CODE_MANU_UPDATE | PWM_FREQ_SEL | FPHASE_SEL },
	[ENA_REQ_STS] = { 0x110, .rw = FORCE_INACTIVE | ENA_REQ, .ro = ENA_STS | SAFE_MODE,
		.wo = CLR_REQ_ALL | ENA_REQ_ALL },
	[PWMWIDTH0] =
	WIDTHS(0x114), WIDTHS(0x118), WIDTHS(0x11c), WIDTHS(0x120), WIDTHS(0x124), WIDTHS(0x128),
	[PWM_UPDATE] = { 0x12c, .dual = UPDATE_PENDING },
	[SMARTBUSY] = { 0x16c, .ro = SMART_BUSY },
	[SRTCH00] =
	SRTCHX0(0x170), SRTCHX1(0x174), SRTCHX0(0x178), SRTCHX1(0x17c),
	SRTCHX0(0x180), SRTCHX1(0x184), SRTCHX0(0x188), SRTCHX1(0x18c),
	SRTCHX0(0x190), SRTCHX1(0x194), SRTCHX0(0x198), SRTCHX1(0x19c),
	SRTCHX0(0x1a0), SRTCHX1(0x1a4), SRTCHX0(0x1a8), SRTCHX1(0x1ac),
	SRTCHX0(0x1b0), SRTCHX1(0x1b4), SRTCHX0(0x1b8), SRTCHX1(0x1bc),
	SRTCHX0(0x1c0), SRTCHX1(0x1c4), SRTCHX0(0x1c8), SRTCHX1(0x1cc),
	[SAR_CTRL] = { 0x280, .ro = SAR_BUSY, .wo = DIG_RESET | SAR_CONVERT,
		.rw = EN_AVER | AVER_SEL | SEL_SAR_CLK | AUTO_TRG_EN | SAR_CONT | SAR_AFE_EN |
		      SAR_PREAMP_EN | SAR_ENA_REQ },
	[SAR_CFG] = { 0x284, 0x00157c01,
		.rw = TRIG_DLY | SAMPCYC | SEL_OT_DBNC_THRES | SAR_INPUT_GAIN | ADC_VREF_SEL },
	[SAR_CHAN_CONF] = { 0x288, 0x00043213,
		.rw = CH4_SEL | CH3_SEL | CH2_SEL | CH1_SEL | CHAN_SEQ_NUM },
	[ADC_DATA0] =
	RESULTS(0x28c), RESULTS(0x290), RESULTS(0x294), RESULTS(0x298), RESULTS(0x29c),
	[SAR_INT] = { 0x2a0, .rw = INT_OT_ENA | INT_SAR_DONE_ENA,
		.ro = INT_OT | INT_SAR_DONE | STS_OT | STS_SAR_DONE,
		.wo = INT_OT_CLR | INT_SAR_DONE_CLR },
	[SYS_STATUS] = { 0x32c, .ro = GENMASK(9, 0) },
	[SYS_CFG] = { 0x330, 0x07078000, .wo = UPDATE_SHADOW,
		.rw = LHM_DBNC_THRES_N | LHM_DBNC_THRES_P | EN_TS_CFG | WORK_MODE },
	[LHM_DEACTIVE] = { 0x334, .rw = DEACTIVE_LHM_CODE, .wo = DEACTIVE_LHM },
	[FLAG_OV_SC] = { 0x340, 0x40000000, .rw = SEL_SC_DGH, .ro = FLAG_SC | FLAG_OV,
		.wo = CLR_SC | CLR_OV },
	/* "ALDN" is made up: the datasheet gives no name. "A0" is its example. */
	[ASICNAME] = { 0x344, 0x414c444e, .ro = U32_MAX },
	[REV] = { 0x348, 0x00004130, .ro = GENMASK(15, 0) },
	[ELINS_CTRL] = { 0x404, 0x01010020,
		.rw = HYST1SEL | HYST0SEL | TWCMIN | PRESCAL | ACKENA },
	[ELINS_ERROR] = { 0x408, .ro = ERROR_ALL },
	[ELINS_ID] = { 0x40c, .rw = GENMASK(5, 0) },
	[MTP_CTRL0] = { 0x540, .rw = MTP_MODE, .wo = MTP_START },
	[MTP_CTRL2] = { 0x548, .wo = CLR_ECC_FAIL | CLR_DATA_ERR },
	[MTP_ADDR] = { 0x54c, 0x0000ff00, .rw = MTP_NUM_RD | MTP_LINE },
	[MTP_RD] = { 0x554, .ro = GENMASK(12, 0) },
	[MTP_STS] = { 0x55c, .ro = FLAG_DATA_ERR_2B | FLAG_DATA_ERR_1B | MTP_PERR | MTP_BUSY },
};

/* The part of a write that fell on one register */
struct access {
	enum ind_register reg;
	u32 ones;
	u32 changed;
};

/* Returns IND_REGISTERS for an address that the datasheet does not list. */
static enum ind_register register_at(unsigned int address)
{
	enum ind_register reg;

	for (reg = 0; reg < IND_REGISTERS; reg++)
		if (layouts[reg].address == round_down(address, 4))
			break;

	return reg;
}

bool sim_ind83080_all_listed(unsigned int address, unsigned int len)
{
	while (len--)
		if (register_at(address++ & ADDRESS_MASK) == IND_REGISTERS)
			return false;

	return true;
}

/* Where the byte at @address lies in its register */
static unsigned int lane_shift(const struct ind83080 *ind, unsigned int address)
{
	return 8 * (ind_plays(ind, IND_ALT_BYTE_ORDER) ? 3 - address % 4 : address % 4);
}

static u32 peek(const struct ind83080 *ind, enum ind_register reg)
{
	u32 value = ind->reg[reg];

	switch (reg) {
	case WDT_CTRL:
		return sim_timer_pending(&ind->watchdog) ? value | WDT_CTRL_RUNNING : value;
	case WDT_CNTVAL:
		return sim_ind83080_watchdog_count(ind);
	case SAR_CTRL:
		return sim_ind83080_adc_busy(ind) ? value | SAR_BUSY : value;
	case SAR_INT:
		if ((value & INT_OT_ENA) && (value & STS_OT))
			value |= INT_OT;
		if ((value & INT_SAR_DONE_ENA) && (value & STS_SAR_DONE))
			value |= INT_SAR_DONE;
		return value;
	case SYS_STATUS:
		return sim_ind83080_status(ind);
	default:
		return value;
	}
}

/* Gives the registers from @first to @last their reset values. */
void sim_ind83080_defaults(struct ind83080 *ind, enum ind_register first, enum ind_register last)
{
	enum ind_register reg;

	for (reg = first; reg <= last; reg++)
		ind->reg[reg] = layouts[reg].reset;
}

void sim_ind83080_read(struct ind83080 *ind, unsigned int address, u8 *data, unsigned int len)
{
	unsigned int i;

	for (i = 0; i < len; i++, address = (address + 1) & ADDRESS_MASK) {
		enum ind_register reg = register_at(address);

		if (reg == IND_REGISTERS) {
			data[i] = UNLISTED_VALUE;
			continue;
		}

		/* Write-only bits read as 1, which shows up a read-modify-write. */
		data[i] = (peek(ind, reg) | layouts[reg].wo) >> lane_shift(ind, address);
		if (reg == ELINS_ERROR && !lane_shift(ind, address))
			ind->reg[ELINS_ERROR] = 0;
	}
}

/* Stores @value in the bytes of the register that @lanes covers. */
static void store(struct ind83080 *ind, struct access *access, u32 value, u32 lanes,
		  bool broadcast)
{
	const struct layout *layout = &layouts[access->reg];
	u32 reserved = value & ~(layout->rw | layout->ro | layout->wo | layout->dual);
	u32 changed = (ind->reg[access->reg] ^ value) & layout->rw & lanes;

	if (reserved)
		sim_violation(ind->chip, "write sets reserved bits 0x%08x of register 0x%03x",
			      reserved, layout->address);

	if (access->reg == ELINS_CTRL && !broadcast && (changed & (PRESCAL | ACKENA))) {
		sim_line_violation(ind->chip, "only a broadcast can change PRESCAL or ACKENA");
		changed &= ~(PRESCAL | ACKENA);
	}

	ind->reg[access->reg] ^= changed;
	access->ones = value;
	access->changed = changed;
}

static void act(struct ind83080 *ind, const struct access *access)
{
	u32 ones = access->ones, changed = access->changed;

	switch ((unsigned int)access->reg) {
	case CRGARSTN:
		sim_ind83080_reset_written(ind, ones);
		break;
	case CP_CFG_STS:
		if (ones & CLR_VCPP_ERROR)
			ind->reg[CP_CFG_STS] = ind->board.bad_pumps;
		break;
	case WDT_CTRL:
		sim_ind83080_watchdog_written(ind, ones);
		break;
	case PWM_CTRL:
	case PWMWIDTH0 ... PWMWIDTH5:
		if (changed)
			sim_ind83080_pwm_refresh(ind);
		break;
	case ENA_REQ_STS:
		sim_ind83080_pwm_enable_written(ind, ones, changed);
		break;
	case PWM_UPDATE:
		sim_ind83080_pwm_update_written(ind, ones);
		break;
	case SRTCH00 ... SRTCHB1:
		sim_ind83080_smart_configured(ind, (access->reg - SRTCH00) / 2);
		if ((access->reg - SRTCH00) % 2 == 0)
			sim_ind83080_smart_written(ind, (access->reg - SRTCH00) / 2, ones);
		break;
	case SAR_CTRL:
		sim_ind83080_adc_ctrl_written(ind, ones, changed);
		break;
	case SAR_CFG:
	case SAR_CHAN_CONF:
		sim_ind83080_adc_refresh(ind);
		break;
	case SAR_INT:
		sim_ind83080_adc_int_written(ind, ones);
		break;
	case SYS_CFG:
		sim_ind83080_config_written(ind, ones, changed);
		break;
	case LHM_DEACTIVE:
		sim_ind83080_deactive_written(ind, ones, changed);
		break;
	case FLAG_OV_SC:
		sim_ind83080_pwm_flags_written(ind, ones);
		break;
	case MTP_CTRL0:
		sim_ind83080_mtp_ctrl0_written(ind, ones);
		break;
	case MTP_CTRL2:
		sim_ind83080_mtp_ctrl2_written(ind, ones);
		break;
	}
}

/* Looks for what is wrong only in a write as a whole. */
static void check_order(struct ind83080 *ind, const struct access *accesses, unsigned int count)
{
	bool convert = false, adc_changed = false, width_changed = false;
	const struct access *access;

	for (access = accesses; access < accesses + count; access++) {
		if (access->reg == SAR_CTRL)
			convert = access->ones & SAR_CONVERT;
		if (access->changed && access->reg >= SAR_CTRL && access->reg <= SAR_CHAN_CONF)
			adc_changed = true;
		if (access->changed && access->reg >= PWMWIDTH0 && access->reg <= PWMWIDTH5)
			width_changed = true;
	}

	if (convert && adc_changed)
		sim_line_violation(ind->chip, "CONVERT is set while the ADC's settings change");
	if (width_changed && ind->reg[PWM_UPDATE])
		ind->torn_updates++;
}

/* All of a frame's bytes are stored before any of them acts. */
void sim_ind83080_write(struct ind83080 *ind, unsigned int address, const u8 *data,
			unsigned int len, bool broadcast)
{
	struct access accesses[IND_MAX_DATA / 4 + 1];
	unsigned int i = 0, count = 0;
	bool reported = false;

	while (i < len) {
		unsigned int first = (address + i) & ADDRESS_MASK, lane;
		enum ind_register reg = register_at(first);
		u32 value = 0, lanes = 0;

		for (lane = first % 4; lane < 4 && i < len; lane++) {
			value |= (u32)data[i++] << lane_shift(ind, lane);
			lanes |= 0xffU << lane_shift(ind, lane);
		}
		if (ind_plays(ind, IND_ALT_BYTE_ORDER_WHOLE))
			lanes = U32_MAX;
		if (ind->limp_home && ind_plays(ind, IND_ALT_LIMP_HOME_LOCKED) &&
		    reg != LHM_DEACTIVE && reg != IND_REGISTERS)
			continue;

		if (reg != IND_REGISTERS) {
			accesses[count].reg = reg;
			store(ind, &accesses[count++], value, lanes, broadcast);
		} else if (!reported) {
			sim_violation(ind->chip, "write to 0x%03x, which is no listed register",
				      first);
			reported = true;
		}
	}

	check_order(ind, accesses, count);
	for (i = 0; i < count; i++)
		act(ind, &accesses[i]);
}

void sim_ind83080_show_registers(struct sim_chip *chip, struct seq_file *s)
{
	enum ind_register reg;

	for (reg = 0; reg < IND_REGISTERS; reg++)
		sim_show_register(s, layouts[reg].address, peek(chip->priv, reg));
}
