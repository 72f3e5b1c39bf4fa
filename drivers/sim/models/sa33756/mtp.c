// SPDX-License-Identifier: GPL-2.0
/* SA33756 model: the multiple-time programmable memory. */
#include <linux/string.h>

#include "sim/models/sa33756/sa33756.h"

#define SA_MTP_STORE		0x96
#define SA_MTP_RELOAD		0x69

static const u8 sa_factory[SA_MTP_SIZE] = {
	[SA_SYSCFG0] = 0x09,
	[SA_SYSCFG2] = 0x07,
	[SA_SYSCFG3] = 0x03,
	[SA_PWMDIV] = 0x10,
	[SA_SLEW] = 0xff,
	[SA_TWSET] = 0x90,
	[SA_FLOW_SET] = 0xf0,
	[SA_LEDONOFF] = 0xff, 0xff,
	[SA_DELAY_BF] = 0x01,
	[SA_LEDSTART] = 0x10, 0x32, 0x54, 0x76, 0x98, 0xba, 0xdc, 0xfe,
	[SA_PS] = 0x00, 0x10, 0x20, 0x30, 0x00, 0x40, 0x50, 0x60, 0x70, 0x00,
		  0x80, 0x90, 0xa0, 0xb0, 0x00, 0xc0, 0xd0, 0xe0, 0xf0, 0x00,
};

void sim_sa33756_mtp_load(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;
	unsigned int i;

	memcpy(sa->reg, chip->nvm, SA_MTP_SIZE);
	sa->reg[SA_SSYNC] = 0;
	sa->reg[SA_SLEEP] = 0;
	sa->reg[SA_FLOW_CTRL] &= ~SA_FLOW_ONCE;
	sa->stand_alone = sa->reg[SA_SYSCFG1] & SA_SA_EN;

	sa->checksum = 0;
	for (i = 0; i < SA_MTP_SIZE; i++)
		sa->checksum += sa->reg[i];

	sa->status2 |= sa->mtp.ecc;
	if (sa->mtp.bad_checksum)
		sa->status1 |= SA_CSERR;
}

/* A store that is cut short has done its share of the bytes, and no check bits. */
void sim_sa33756_mtp_abort(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	if (!sa->mtp.busy)
		return;

	if (sa_plays(sa, SA_ALT_MTP_STORE_AT_END))
		memcpy(chip->nvm, sa->reg, sa->mtp.stored);
	sa->mtp.ecc |= SA_ECC_ERR;
	sa->mtp.bad_checksum = true;
	sa->mtp.busy = false;
	sa->mtp.mishap = SA_MISHAP_NONE;
	sim_timer_stop(&sa->mtp.timer);
}

static void sa_store_next_byte(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;
	u32 store_ns = chip->reading[SA_ALT_MTP_STORE_MS] * (u32)NSEC_PER_MSEC;

	sim_timer_start(&sa->mtp.timer, store_ns / SA_MTP_SIZE);
}

static void sa_byte_stored(struct sim_chip *chip, struct sim_timer *timer)
{
	struct sa_state *sa = chip->priv;

	if (!sa_plays(sa, SA_ALT_MTP_STORE_AT_END))
		chip->nvm[sa->mtp.stored] = sa->reg[sa->mtp.stored];
	sa->mtp.stored++;

	if (sa->mtp.mishap == SA_MISHAP_POWER_DIP && sa->mtp.stored == SA_MTP_SIZE / 2) {
		sim_sa33756_reset(chip);
		return;
	}
	if (sa->mtp.stored < SA_MTP_SIZE) {
		sa_store_next_byte(chip);
		return;
	}

	if (sa_plays(sa, SA_ALT_MTP_STORE_AT_END))
		memcpy(chip->nvm, sa->reg, SA_MTP_SIZE);
	if (sa->mtp.mishap == SA_MISHAP_BAD_BIT) {
		chip->nvm[SA_TWSET] ^= BIT(0);
		sa->mtp.mishap = SA_MISHAP_NONE;
	}
	sa->mtp.ecc = 0;
	sa->mtp.bad_checksum = false;
	sa->mtp.busy = false;
}

void sim_sa33756_mtp_command(struct sim_chip *chip, u8 password)
{
	struct sa_state *sa = chip->priv;

	if (password != SA_MTP_STORE && password != SA_MTP_RELOAD) {
		sim_violation(chip, "0x%02x is not an MTP password", password);
	} else if (sa->mtp.busy) {
		sim_violation(chip, "MTP command 0x%02x during a store", password);
	} else if (password == SA_MTP_RELOAD) {
		sim_sa33756_mtp_load(chip);
	} else {
		sa->mtp.busy = true;
		sa->mtp.stored = 0;
		sa->mtp.writes++;
		sa_store_next_byte(chip);
	}
}

void sim_sa33756_mtp_read(struct sim_chip *chip, unsigned int first, u8 *data, unsigned int len)
{
	u8 unmapped = sa_plays(chip->priv, SA_ALT_COMMAND_REGISTERS) ? 0xff : 0;
	unsigned int address;

	if (first + len > SA_MTP_SIZE)
		sim_violation(chip, "read of %u bytes from 0x%02x leaves the MTP", len, first);

	for (address = first; address < first + len; address++) {
		bool mapped = address < SA_MTP_SIZE && address != SA_SSYNC && address != SA_SLEEP;

		*data++ = mapped ? chip->nvm[address] : unmapped;
	}
}

void sim_sa33756_new_unit(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	memcpy(chip->nvm, sa_factory, SA_MTP_SIZE);
	sa->mtp.mishap = SA_MISHAP_NONE;
	sa->mtp.ecc = 0;
	sa->mtp.bad_checksum = false;
	sa->mtp.writes = 0;
}

void sim_sa33756_mtp_init(struct sim_chip *chip)
{
	struct sa_state *sa = chip->priv;

	sim_sa33756_new_unit(chip);
	sim_timer_init(chip, &sa->mtp.timer, sa_byte_stored);
}
