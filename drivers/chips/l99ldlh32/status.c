// SPDX-License-Identifier: GPL-2.0
/*
 * Faults, and the audit of what the driver wrote.
 *
 * The reply to each feed has the status byte, which sums up every fault but a
 * parity error. So polling a sound chip costs the wire nothing.
 */
#include <linux/bitfield.h>

#include "chips/l99ldlh32/l99ldlh32.h"

#define L99LDLH32_CHIP_ALARMS	(L99LDLH32_FE1 | L99LDLH32_DE | L99LDLH32_GW)
#define L99LDLH32_ALARMS	(L99LDLH32_CHIP_ALARMS | L99LDLH32_FE2)
/* These turn the outputs off, or mask their tests. */
#define L99LDLH32_UNTESTABLE	(L99LDLH32_TSD | L99LDLH32_VS_UV | L99LDLH32_PG_NOT_VPRE_REG)
/* The comparator and the ADC, which steps by 157 mV, may disagree by this much. */
#define L99LDLH32_POWER_GOOD_MARGIN_MV	500

/*
 * A turn of the audit reads the parity flags and two registers, in about 1 ms.
 * These spacings keep it to a tenth of an idle wire, and under 1% of a busy one.
 */
#define L99LDLH32_AUDIT_READS	3
#define L99LDLH32_AUDIT_IDLE_MS	10
#define L99LDLH32_AUDIT_BUSY_MS	120
#define L99LDLH32_BUSY_MS	100

static const struct {
	u32 flag;
	u32 fault;
} l99ldlh32_chip_faults[] = {
	{ L99LDLH32_TW, LEDBUS_FAULT_THERMAL_WARNING },
	{ L99LDLH32_TSD, LEDBUS_FAULT_THERMAL_SHUTDOWN },
	{ L99LDLH32_VS_UV, LEDBUS_FAULT_UNDERVOLTAGE },
	{ L99LDLH32_DAC_RES_FAULT, LEDBUS_FAULT_REFERENCE },
	{ L99LDLH32_NTC_DER_ACT, LEDBUS_FAULT_DERATING },
	{ L99LDLH32_NTC_FAULT, LEDBUS_FAULT_THERMISTOR },
	{ L99LDLH32_PG_NOT_VPRE_REG, LEDBUS_FAULT_REGULATOR },
};

static const u8 l99ldlh32_flag_regs[LEDBUS_LED_FAULTS] = {
	[LEDBUS_OPEN] = L99LDLH32_OL,
	[LEDBUS_SHORT] = L99LDLH32_SHT,
	[LEDBUS_SHORT_TO_GROUND] = L99LDLH32_OUT_SHT_GND,
};

/* Returns -ESTALE if the chip has left bus mode. A new alarm in its status brings a poll. */
int l99ldlh32_check_status(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;

	if (l99ldlh32_is_lost(l99))
		return -ESTALE;

	if (ledbus_chip_running(chip) && l99->status & L99LDLH32_ALARMS & ~l99->reported)
		ledbus_poll_at(chip, ktime_get());
	return 0;
}

int l99ldlh32_read_parity(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u32 flags;
	int error;

	error = l99ldlh32_read(chip, L99LDLH32_FTP_PARITY_ERROR, &flags);
	if (!error)
		l99->parity_rows = FIELD_GET(L99LDLH32_PARITY_ROWS, flags);
	return error;
}

/*
 * Reads STATUS_3. The sense of its PG_NOT_VPRE_REG is in doubt (assumption
 * "power-good"), so that bit is worked out from the status byte and the ADC.
 */
int l99ldlh32_read_alarms(struct ledbus_chip *chip, u32 *status_3)
{
	struct l99ldlh32 *l99 = chip->priv;
	const u32 *regs = l99->driving ? l99->written : l99->defaults;
	u8 threshold = FIELD_GET(L99LDLH32_PG_TH_VPRE_REG, regs[L99LDLH32_CONFIG_2]);
	u32 status_1;
	int error;

	error = l99ldlh32_read(chip, L99LDLH32_STATUS_3, status_3);
	if (error)
		return error;

	*status_3 &= ~L99LDLH32_PG_NOT_VPRE_REG;
	if (!(l99->status & L99LDLH32_DE))
		return 0;

	error = l99ldlh32_read(chip, L99LDLH32_STATUS_1, &status_1);
	if (error)
		return error;

	if (l99ldlh32_millivolt(FIELD_GET(L99LDLH32_VPRE_REG, status_1)) <
	    l99ldlh32_power_good_millivolt(threshold) + L99LDLH32_POWER_GOOD_MARGIN_MV)
		*status_3 |= L99LDLH32_PG_NOT_VPRE_REG;
	return 0;
}

/* The channels of the groups that have gone dark as a whole */
static u32 l99ldlh32_darkened(const struct l99ldlh32_settings *settings, const u32 *flagged)
{
	u32 darkened = 0;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings->groups); i++) {
		const struct l99ldlh32_group *group = &settings->groups[i];
		u32 channels = i ? settings->din_channels : ~settings->din_channels;
		u32 off = flagged[LEDBUS_OPEN] | flagged[LEDBUS_SHORT_TO_GROUND] |
			  (group->short_turns_off ? flagged[LEDBUS_SHORT] : 0);

		if (group->fault_reaction == L99LDLH32_GROUP_OFF && off & channels)
			darkened |= channels;
	}
	return darkened;
}

/*
 * Clearing a flag turns its channel on again. That would flash the whole of a group
 * that has gone dark, so such a group's flags stay set until the next start.
 */
static int l99ldlh32_report_leds(struct ledbus_chip *chip, bool any)
{
	u32 flagged[LEDBUS_LED_FAULTS] = {};
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int kind;
	u32 darkened;
	int error = 0;

	for (kind = 0; any && kind < LEDBUS_LED_FAULTS; kind++) {
		error = l99ldlh32_read(chip, l99ldlh32_flag_regs[kind], &flagged[kind]);
		if (error)
			return error;
	}

	darkened = ledbus_chip_running(chip) ? l99ldlh32_darkened(&l99->settings, flagged) : 0;
	chip->coverage.channels &= ~darkened;
	ledbus_report_leds(chip, flagged);

	for (kind = 0; kind < LEDBUS_LED_FAULTS && !error && !ledbus_chip_parked(chip); kind++)
		if (flagged[kind] & ~darkened)
			error = l99ldlh32_clear(chip, l99ldlh32_flag_regs[kind],
						flagged[kind] & ~darkened);
	return error;
}

/* Section 5.3.9 asks for this whenever the pre-regulator's voltage is too low. */
static int l99ldlh32_restart_pre_regulator(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u32 config = l99->written[L99LDLH32_CONFIG_3];

	if (!l99->driving || config & L99LDLH32_VREF_PRE_REG)
		return 0;

	/* After a failure the reference may be off, so have the chip started again. */
	if (l99ldlh32_write(chip, L99LDLH32_CONFIG_3, config | L99LDLH32_VREF_PRE_REG) ||
	    l99ldlh32_write(chip, L99LDLH32_CONFIG_3, config))
		return -ESTALE;
	return 0;
}

/* Tells the core what the last status byte says, after reading the details of any alarm. */
int l99ldlh32_report(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u32 faults = l99->parity_rows ? LEDBUS_FAULT_MEMORY : 0;
	u8 alarms = l99->status & L99LDLH32_ALARMS;
	u32 status_3 = 0;
	unsigned int i;
	int error;

	l99->reported = alarms;
	error = alarms & L99LDLH32_CHIP_ALARMS ? l99ldlh32_read_alarms(chip, &status_3) : 0;
	if (error)
		return error;

	for (i = 0; i < ARRAY_SIZE(l99ldlh32_chip_faults); i++)
		if (status_3 & l99ldlh32_chip_faults[i].flag)
			faults |= l99ldlh32_chip_faults[i].fault;
	ledbus_report_faults(chip, faults);

	chip->coverage.channels = status_3 & L99LDLH32_UNTESTABLE ? 0 : ledbus_all_channels(chip);
	error = l99ldlh32_report_leds(chip, alarms & L99LDLH32_FE2);
	if (!error && status_3 & L99LDLH32_PG_NOT_VPRE_REG)
		error = l99ldlh32_restart_pre_regulator(chip);
	return error;
}

static u8 l99ldlh32_next_audited(u8 reg)
{
	do
		reg = reg % L99LDLH32_CHAIN_IDPOS + 1;
	while (!l99ldlh32_is_duty(reg) && !l99ldlh32_is_setting(reg) &&
	       reg != L99LDLH32_CHAIN_IDPOS);
	return reg;
}

/* The CRC stops noise, but another sender or a disturbance can still change a register. */
static int l99ldlh32_audit_register(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u8 reg = l99ldlh32_next_audited(l99->audit_reg);
	u32 value;
	int error;

	error = l99ldlh32_read(chip, reg, &value);
	if (!error)
		error = l99ldlh32_check_status(chip);
	if (error)
		return error;
	l99->audit_reg = reg;

	if (reg == L99LDLH32_CHAIN_IDPOS)
		return (u16)value == l99ldlh32_chain_idpos(chip->index) ? 0 : -ESTALE;
	if (l99ldlh32_is_setting(reg))
		return (value ^ l99->written[reg]) & l99ldlh32_setting_bits(reg) ? -ESTALE : 0;

	if (!chip->dirty && value != l99ldlh32_duty_word(chip, reg)) {
		ledbus_count(chip->bus, LEDBUS_RETRIES);
		ledbus_levels_lost(chip, ledbus_all_channels(chip));
	}
	return 0;
}

/* One read for each call, so that levels can go between them. */
static int l99ldlh32_audit(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	ktime_t now = ktime_get();
	bool busy = ktime_ms_delta(now, wire->levels_at) < L99LDLH32_BUSY_MS;
	unsigned int spacing_ms = busy ? L99LDLH32_AUDIT_BUSY_MS : L99LDLH32_AUDIT_IDLE_MS;

	if (!l99->audit_left) {
		if (ktime_ms_delta(now, l99->audited_at) < spacing_ms * chip->bus->chip_count)
			return 0;
		l99->audited_at = now;
		l99->audit_left = L99LDLH32_AUDIT_READS;
	}

	if (!--l99->audit_left)
		return l99ldlh32_read_parity(chip);

	ledbus_poll_at(chip, now);
	return l99ldlh32_audit_register(chip);
}

/* Whether a feed has brought a status byte that will do for this poll */
static bool l99ldlh32_status_is_fresh(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;

	return chip->answering && !chip->alerted &&
	       ktime_ms_delta(ktime_get(), l99->status_at) < READ_ONCE(chip->bus->poll_ms);
}

int l99ldlh32_verify(struct ledbus_chip *chip)
{
	int error;

	error = l99ldlh32_read_status(chip);
	if (!error)
		error = l99ldlh32_check_status(chip);
	return l99ldlh32_finish(chip, error);
}

int l99ldlh32_poll(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	if (l99->may_sleep) {
		chip->coverage.channels = 0;
		ledbus_report_faults(chip, 0);
		return l99ldlh32_report_leds(chip, false);
	}

	error = l99->driving ? l99ldlh32_audit(chip) : 0;
	if (!error && !l99ldlh32_status_is_fresh(chip))
		error = l99ldlh32_read_status(chip);
	chip->alerted = false;
	if (!error)
		error = l99ldlh32_is_lost(l99) ? -ESTALE : l99ldlh32_report(chip);
	return l99ldlh32_finish(chip, error);
}
