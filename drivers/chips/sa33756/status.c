// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's faults, and noticing that it has lost its state.
 */
#include <linux/bitfield.h>

#include <ledbus/nvm.h>

#include "chips/sa33756/sa33756.h"
#include "compat/unaligned.h"
#include "link/counters.h"

/* From STATUS1 to the last LEDSHORT */
#define SA33756_STATUS_LEN	10
#define SA33756_STATUS(reg)	((reg) - SA33756_STATUS1)

/* At the default polling rate, every second poll looks for a reset. */
#define SA33756_VERIFY_MS	150
/* The time between two audit steps on a bus */
#define SA33756_AUDIT_MS	500
/* So many polls that fail this soon after a search at other rates point to that as the cause. */
#define SA33756_SEARCH_UPSETS	3
#define SA33756_AFTER_SEARCH_MS	100

/* All settings, except for the commands and for what sa33756_verify() reads */
static const struct {
	u8 first;
	u8 end;
} sa33756_audited[] = {
	{ SA33756_SYSCFG3, SA33756_BAUD },
	{ SA33756_FLOW_CTRL, SA33756_TON },
	{ SA33756_TON, SA33756_PS },
	{ SA33756_PS, SA33756_LH_CONFIG },
	{ SA33756_LH_CONFIG, SA33756_IMAGE_LEN },
};

/* The lit channels whose short flag the user does not trust: assumption "dim-led" */
static u32 sa33756_too_dim(const struct ledbus_chip *chip)
{
	const struct sa33756 *sa = to_sa33756(chip);
	unsigned int channel;
	u32 channels = 0;

	for (channel = 0; channel < SA33756_CHANNELS; channel++) {
		u16 on = sa33756_unpack(sa->cached + SA33756_TON, channel);

		if (sa->set.pwm_invert)
			on = SA33756_MAX_LEVEL - on;
		if (on && on < sa->set.short_min_brightness)
			channels |= BIT(channel);
	}
	return channels;
}

/* Reading clears the flags, so all of them are read here and nowhere else. */
int sa33756_read_status(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u32 flagged[LEDBUS_LED_FAULTS] = {};
	u8 status[SA33756_STATUS_LEN];
	u8 status1, status2;
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_STATUS1, status, sizeof(status));
	if (error)
		return error;

	flagged[LEDBUS_OPEN] = get_unaligned_le16(&status[SA33756_STATUS(SA33756_LEDOPEN)]);
	flagged[LEDBUS_SHORT] = get_unaligned_le16(&status[SA33756_STATUS(SA33756_LEDSHORT)]) &
				~sa33756_too_dim(chip);
	ledbus_report_leds(chip, flagged);

	status1 = status[SA33756_STATUS(SA33756_STATUS1)];
	status2 = status[SA33756_STATUS(SA33756_STATUS2)];
	sa->thermal_flags = status1 & (SA33756_TW | SA33756_OTP);
	sa->memory_errors |= (status1 & SA33756_CSERR ? LEDBUS_NVM_CHECKSUM_FAILED : 0) |
			     (status2 & SA33756_ECC_ERR ? LEDBUS_NVM_ECC_FAILED : 0) |
			     (status2 & SA33756_ECC_WARNING ? LEDBUS_NVM_ECC_CORRECTED : 0);

	ledbus_report_faults(chip, (status1 & SA33756_TW ? LEDBUS_FAULT_THERMAL_WARNING : 0) |
			     (status1 & SA33756_OTP ? LEDBUS_FAULT_THERMAL_SHUTDOWN : 0) |
			     (sa->memory_errors ? LEDBUS_FAULT_MEMORY : 0));

	if (status1 & SA33756_CECOUNT && !sa->heard_wrong_rate) {
		WRITE_ONCE(sa->crc_errors, sa->crc_errors + FIELD_GET(SA33756_CECOUNT, status1));
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
	}
	sa->heard_wrong_rate = false;
	return 0;
}

/* Compares the SYSCFG registers in @found with the cache. Returns LEDBUS_FAULT_*, or 0. */
u32 sa33756_lost_state_cause(const struct ledbus_chip *chip, const u8 *found)
{
	const u8 *cached = to_sa33756(chip)->cached;

	if ((found[SA33756_SYSCFG2] ^ cached[SA33756_SYSCFG2]) & SA33756_CAL_STOP_BIT ||
	    (found[SA33756_SYSCFG1] ^ cached[SA33756_SYSCFG1]) & SA33756_SA_FLOW)
		return LEDBUS_FAULT_RESET;
	if (found[SA33756_SYSCFG0] & ~cached[SA33756_SYSCFG0] & SA33756_LHSW)
		return LEDBUS_FAULT_WATCHDOG;
	return 0;
}

/* Checks for a reset or a watchdog trip. */
int sa33756_verify(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 found[SA33756_SYSCFG2 + 1];
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, sizeof(found));
	if (error)
		return error;

	sa->verify_at = ktime_add_ms(ktime_get(), SA33756_VERIFY_MS);
	/* A parked chip is in limp-home anyway, or has its watchdog off. */
	if (ledbus_chip_parked(chip))
		sa->maybe_tripped = false;
	if (!memcmp(found, sa->cached, sizeof(found)) && !sa->maybe_tripped)
		return 0;

	ledbus_report_event(chip, sa33756_lost_state_cause(chip, found));
	return -ESTALE;
}

/*
 * Packets for other chips may not feed a watchdog (assumption "shared-watchdog"), but
 * a broadcast is for all. Writing 0 to SSYNC does nothing. The read proves the wire.
 */
int sa33756_feed(struct ledbus_chip *chip)
{
	int error = sa33756_verify(chip);

	if (!error)
		error = sa33756_send_byte(chip->bus, SA33756_BROADCAST, SA33756_SSYNC, 0);
	if (!error)
		ledbus_watchdogs_fed(chip->bus);
	return error;
}

/* Stagger the chips' audits, so that no frame waits for more than one. */
void sa33756_begin_audit(struct ledbus_chip *chip)
{
	to_sa33756(chip)->audit_at = ktime_add_ms(ktime_get(),
						  SA33756_AUDIT_MS * (chip->index + 1));
}

/* One damaged packet in 65536 passes its CRC, and may then have written any register. */
static int sa33756_audit(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 first = sa33756_audited[sa->audit_step].first;
	u8 len = sa33756_audited[sa->audit_step].end - first;
	u8 found[SA33756_IMAGE_LEN];
	int error;

	sa->audit_at = ktime_add_ms(ktime_get(), SA33756_AUDIT_MS * chip->bus->chip_count);
	sa->audit_step = (sa->audit_step + 1) % ARRAY_SIZE(sa33756_audited);

	/* Mark the levels as just sent, and the core will read them back. */
	if (first == SA33756_TON && !sa->flow.select && !ledbus_chip_parked(chip)) {
		ledbus_levels_sent(chip, ~chip->dirty);
		return 0;
	}

	memcpy(found, sa->cached, sizeof(found));
	error = sa33756_read(chip, SA33756_IN_REGISTERS, first, found + first, len);
	if (error)
		return error;

	return memcmp(found, sa->cached, sizeof(found)) ? -ESTALE : 0;
}

static int sa33756_poll_once(struct ledbus_chip *chip)
{
	struct sa33756_bus *sa_bus = to_sa33756_bus(chip->bus);
	struct sa33756 *sa = to_sa33756(chip);
	int error;

	/* Do this first, so that the next pass of a flow starts on time. */
	sa33756_poll_flows(chip);

	if (sa_bus->sync_due && sa_bus->soft_sync && !sa_bus->storing &&
	    !sa33756_send_byte(chip->bus, SA33756_BROADCAST, SA33756_SSYNC, 1))
		sa_bus->sync_due = false;

	/* A request stops the frames for 2 ms over USB, so the status waits for the next job. */
	if (sa->maybe_tripped || ktime_get() >= sa->verify_at) {
		error = sa33756_verify(chip);
		if (!error)
			ledbus_poll_at(chip, ktime_get());
		return error;
	}

	error = sa33756_read_status(chip);
	if (!error && ktime_get() >= sa->audit_at)
		error = sa33756_audit(chip);
	if (!error && sa->set.clock_calibration && ktime_get() >= sa->calibrate_at)
		error = sa33756_calibrate(chip);
	return error;
}

int sa33756_poll(struct ledbus_chip *chip)
{
	struct sa33756_bus *sa_bus = to_sa33756_bus(chip->bus);
	int error = sa33756_poll_once(chip);

	if (error && sa_bus->searched_at &&
	    ktime_ms_delta(ktime_get(), sa_bus->searched_at) < SA33756_AFTER_SEARCH_MS &&
	    ++sa_bus->search_upsets == SA33756_SEARCH_UPSETS)
		dev_warn(&chip->bus->dev,
			 "chips fail after each search at other rates for a missing one; set rate_search to 0 (silergy,rate-search)\n");
	return error;
}

static struct attribute *sa33756_statistics[] = {
	LEDBUS_COUNTER(crc_errors, offsetof(struct sa33756, crc_errors)),
	NULL
};

const struct attribute_group sa33756_statistics_group = {
	.name = "statistics",
	.attrs = sa33756_statistics,
};
