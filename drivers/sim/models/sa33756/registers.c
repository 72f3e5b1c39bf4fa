// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: what reading and writing each register does. */
#include "sim/models/sa33756/sa33756.h"

/* The only value that SSYNC and SLEEP act on */
#define SA_STROBE	0x01

/* RESERVE and the undescribed fun_res fields */
static const u8 sa_reserved[SA_MTP_SIZE] = {
	[SA_SYSCFG1] = 0x20,
	[SA_SYSCFG3] = 0xe0,
	[SA_SYNC_CTRL] = 0x80,
	[SA_RESERVE_07] = 0xff,
	[SA_BAUD] = 0x0c,
	[SA_SSYNC] = 0xfc,
	[SA_SLEEP] = 0xfc,
	[SA_FLOW_CTRL] = 0xfc,
	[SA_RESERVE_13] = 0xff,
};

/* A register's value, with no side effect */
u8 sim_sa33756_peek(struct sim_chip *chip, unsigned int address)
{
	const struct sa_state *sa = chip->priv;

	switch (address) {
	case 0 ... SA_MTP_SIZE - 1:
		if (address == SA_SYSCFG2 && sa_plays(sa, SA_ALT_RESET_MARKER))
			return sa->reg[address] & ~SA_CAL_STOP_BIT;
		return sa->reg[address];
	case SA_STATUS1:
		return sa->status1 | (sa->open.flags || sa->shorted.flags ? SA_LED_FAULT : 0);
	case SA_STATUS2:
		return sa->status2;
	case SA_ADC1 ... SA_TEMP:
		return sim_sa33756_convert(chip, address) >> 2;
	case SA_ADC:
		return (chip->address & 3) << 6 |
		       (sim_sa33756_convert(chip, SA_TEMP) & 3) << 4 |
		       (sim_sa33756_convert(chip, SA_ADC2) & 3) << 2 |
		       (sim_sa33756_convert(chip, SA_ADC1) & 3);
	case SA_LEDOPEN ... SA_LEDOPEN + 1:
		return sa->open.flags >> 8 * (address - SA_LEDOPEN);
	case SA_LEDSHORT ... SA_LEDSHORT + 1:
		return sa->shorted.flags >> 8 * (address - SA_LEDSHORT);
	case SA_ICID:
		return sa->checksum;
	default:
		return 0;
	}
}

static void sa_clear_on_read(struct sim_chip *chip, unsigned int address)
{
	struct sa_state *sa = chip->priv;

	switch (address) {
	case SA_STATUS1:
		sa->status1 = sim_sa33756_thermal(chip);
		break;
	case SA_STATUS2:
		sa->status2 = 0;
		break;
	case SA_LEDOPEN ... SA_LEDOPEN + 1:
		sim_sa33756_clear_flags(chip, &sa->open, 0xff << 8 * (address - SA_LEDOPEN));
		break;
	case SA_LEDSHORT ... SA_LEDSHORT + 1:
		sim_sa33756_clear_flags(chip, &sa->shorted, 0xff << 8 * (address - SA_LEDSHORT));
		break;
	}
}

void sim_sa33756_read(struct sim_chip *chip, unsigned int first, u8 *data, unsigned int len)
{
	unsigned int i;

	if (first + len - 1 > SA_LAST_STATUS && !(first == SA_ICID && len == 1))
		sim_violation(chip, "read of %u bytes from 0x%02x leaves the readable registers",
			      len, first);

	for (i = 0; i < len; i++) {
		data[i] = sim_sa33756_peek(chip, first + i);
		sa_clear_on_read(chip, first + i);
	}
}

static bool sa_strobe(struct sim_chip *chip, const char *name, u8 value)
{
	value &= GENMASK(1, 0);
	if (value > SA_STROBE)
		sim_violation(chip, "%s = %u has no meaning", name, value);

	return value == SA_STROBE;
}

/* Returns whether the write asks for one flow. */
static bool sa_write_one(struct sim_chip *chip, unsigned int address, u8 value)
{
	struct sa_state *sa = chip->priv;

	if (value & sa_reserved[address])
		sim_violation(chip, "0x%02x sets reserved bits of register 0x%02x", value, address);

	switch (address) {
	case SA_SYSCFG0:
		sim_sa33756_write_limp_home(sa, value & SA_LHSW);
		break;
	case SA_SSYNC:
		if (sa_strobe(chip, "SOFTRST", value))
			sa->soft_syncs++;
		return false;
	case SA_SLEEP:
		if (sa_strobe(chip, "SLEEP", value))
			sim_sa33756_sleep(chip);
		return false;
	case SA_FLOW_CTRL:
		sa->reg[address] = value & ~SA_FLOW_ONCE;
		return value & SA_FLOW_ONCE;
	case SA_FLOW_SET:
		sa->reset_unseen = false;
		break;
	case SA_LEDONOFF ... SA_LEDONOFF + 1:
		if (sa->reg[SA_FLOW_SET] & SA_ONOFF_EN)
			break;
		if (value != sa->reg[address] && !sa->reset_unseen)
			sim_line_violation(chip, "LEDONOFF changed while ONOFF_EN is 0");
		return false;
	}

	sa->reg[address] = value;

	return false;
}

/* The whole packet takes effect at one instant, once its CRC has passed. */
void sim_sa33756_write(struct sim_chip *chip, unsigned int first, const u8 *data,
		       unsigned int len)
{
	bool flow_once = false;
	unsigned int i;

	if (first + len > SA_MTP_SIZE && !(first == SA_MTP && len == 1))
		sim_violation(chip, "write of %u bytes to 0x%02x leaves the writable registers",
			      len, first);

	for (i = 0; i < len; i++) {
		if (first + i < SA_MTP_SIZE)
			flow_once |= sa_write_one(chip, first + i, data[i]);
		else if (first + i == SA_MTP)
			sim_sa33756_mtp_command(chip, data[i]);
	}

	if (flow_once)
		sim_sa33756_flow_once(chip);
	sim_sa33756_refresh(chip);
}
