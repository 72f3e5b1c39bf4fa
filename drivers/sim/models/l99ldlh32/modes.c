// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: operating modes, the watchdog and DIN's timing (section 5.1). */

#include <linux/minmax.h>
#include <linux/string.h>

#include "sim/models/l99ldlh32/chip.h"

/* Tables 75, 79 and 82. Where they give a range, the end that is worse for the host. */
#define POR_LOW_MV		2500
#define POR_HIGH_MV		2800
#define T_STARTUP_US		650
#define T_WUP_US		1000
#define T_WAKE_UP_US		30
#define T_FILTER_US		32
#define T_DIN_SETTLE_US		10000
#define T_WD_TOLERANCE_MS	5

static const unsigned int l99m_por_delay_us[] = { 0, 25000, 50000, 100000 };

/* The logic supply goes, and RAM with it. */
void sim_l99ldlh32_power_down(struct l99m *chip, enum l99m_mode mode)
{
	unsigned int i;

	chip->mode = mode;
	for (i = 0; i < L99M_DEADLINES; i++)
		chip->deadline[i] = L99M_NEVER;
	memset(chip->control, 0, sizeof(chip->control));
	memset(chip->chain, 0, sizeof(chip->chain));
	memset(&chip->diagnosis, 0, sizeof(chip->diagnosis));
	chip->alarms = 0;
	chip->lit = 0;
	chip->rstb = false;
	chip->wd_fail = false;
	chip->din_in_control = false;
	chip->last_speaker = L99M_HOST;
}

static void l99m_initialize(struct l99m *chip)
{
	sim_l99ldlh32_power_down(chip, L99M_INITIALIZATION);
	sim_l99ldlh32_ftp_load(chip);
	sim_l99ldlh32_configure(chip);
	l99m_start(chip, L99M_INITIALIZED, T_STARTUP_US);
}

/* Go to standby. Any way but the broadcast spoils a reply (the note in 5.1). */
void sim_l99ldlh32_sleep(struct l99m *chip, bool by_broadcast)
{
	l99m_initialize(chip);
	chip->garble_reply = !by_broadcast || l99m_plays(chip, L99M_ALT_FIRST_REPLY_ALWAYS);
}

/* Follow the supply through the power-on reset thresholds. */
void sim_l99ldlh32_supply_changed(struct l99m *chip)
{
	int mv = chip->world.vs_mv;

	if (mv < POR_LOW_MV) {
		sim_cancel_replies(chip->sim);
		sim_l99ldlh32_power_down(chip, L99M_OFF);
	} else if (mv > POR_HIGH_MV && chip->mode == L99M_OFF) {
		l99m_initialize(chip);
		chip->garble_reply = l99m_plays(chip, L99M_ALT_FIRST_REPLY_ALWAYS);
	}
}

/* Count towards standby while nothing needs the chip. Traffic does not hold it up. */
static void l99m_watch_idle(struct l99m *chip)
{
	if (chip->mode != L99M_FAIL_SAFE || chip->world.din || chip->shadow.always_on) {
		chip->deadline[L99M_IDLE] = L99M_NEVER;
		return;
	}
	if (l99m_running(chip, L99M_IDLE))
		return;

	l99m_start(chip, L99M_IDLE, chip->sim->reading[L99M_ALT_AWAKE_TIME_MS] * USEC_PER_MSEC);
	if (l99m_running(chip, L99M_POR_DELAY_OVER))
		chip->deadline[L99M_IDLE] = max(chip->deadline[L99M_IDLE],
						chip->deadline[L99M_POR_DELAY_OVER]);
}

/* Pass through reset mode into fail-safe. */
void sim_l99ldlh32_reset(struct l99m *chip)
{
	chip->mode = L99M_FAIL_SAFE;
	chip->was_reset = true;
	if (l99m_plays(chip, L99M_ALT_FAIL_SAFE_RESET_RSTB))
		chip->rstb = true;
	memcpy(chip->control, chip->shadow.control, sizeof(chip->control));
	memset(chip->chain, 0, sizeof(chip->chain));
	chip->deadline[L99M_WATCHDOG] = L99M_NEVER;
	sim_l99ldlh32_configure(chip);
	l99m_watch_idle(chip);
}

static void l99m_wake(struct l99m *chip)
{
	unsigned int delay_us = l99m_por_delay_us[FIELD_GET(POR_DELAY, chip->shadow.status_1)];

	if (delay_us)
		l99m_start(chip, L99M_POR_DELAY_OVER, delay_us);
	chip->rstb = true;
	chip->din_in_control = chip->world.din;
	chip->record.wakeups++;
	sim_l99ldlh32_reset(chip);
}

/* A wake-up pattern, which began at @start, has reached a chip in standby. */
void sim_l99ldlh32_wake_pattern(struct l99m *chip, ktime_t start)
{
	chip->mode = L99M_WAKING;
	chip->deadline[L99M_AWAKE] = max(ktime_add_us(start, T_WUP_US), chip->now);
}

static void l99m_wake_by_din(struct l99m *chip)
{
	if (chip->world.din)
		l99m_start(chip, L99M_AWAKE, T_WAKE_UP_US);
	else
		chip->deadline[L99M_AWAKE] = L99M_NEVER;
}

/* DIN has had an edge. */
void sim_l99ldlh32_din_changed(struct l99m *chip)
{
	if (chip->mode == L99M_STANDBY)
		l99m_wake_by_din(chip);
	if (!l99m_awake(chip))
		return;

	if (chip->world.din) {
		l99m_start(chip, L99M_DIN_FILTERED, T_FILTER_US);
		chip->deadline[L99M_DIN_SETTLED] = L99M_NEVER;
	} else {
		l99m_start(chip, L99M_DIN_SETTLED, T_DIN_SETTLE_US);
		chip->deadline[L99M_DIN_FILTERED] = L99M_NEVER;
	}
	l99m_watch_idle(chip);
}

static void l99m_start_watchdog(struct l99m *chip)
{
	chip->triggered = chip->now;
	l99m_start(chip, L99M_WATCHDOG,
		   (sim_l99ldlh32_watchdog_ms(chip) - T_WD_TOLERANCE_MS) * USEC_PER_MSEC);
}

static void l99m_record_gap(struct l99m *chip)
{
	chip->record.longest_gap = max(chip->record.longest_gap,
				       ktime_sub(chip->now, chip->triggered));
}

/* WD_TRIG has been toggled. */
void sim_l99ldlh32_trigger_watchdog(struct l99m *chip)
{
	if (chip->mode != L99M_BUS)
		return;

	l99m_record_gap(chip);
	l99m_start_watchdog(chip);
}

static void l99m_enter_bus_mode(struct l99m *chip)
{
	if (chip->wd_fail) {
		sim_l99ldlh32_reset(chip);
		return;
	}

	chip->mode = L99M_BUS;
	chip->deadline[L99M_AUTORESTART] = L99M_NEVER;
	sim_l99ldlh32_configure(chip);
	l99m_watch_idle(chip);
	l99m_start_watchdog(chip);
}

/*
 * Act on CONFIG_4 (table 41). Standby is left to the caller, since it must wait
 * for the reply.
 */
void sim_l99ldlh32_mode_bits_written(struct l99m *chip)
{
	switch (chip->control[CONFIG_4] & (GOSTBY | BUSMODE)) {
	case BUSMODE:
		if (chip->mode != L99M_BUS)
			l99m_enter_bus_mode(chip);
		break;
	case GOSTBY:
		break;
	default:
		if (chip->mode == L99M_BUS || !l99m_plays(chip, L99M_ALT_FAIL_SAFE_RESET_IGNORED))
			sim_l99ldlh32_reset(chip);
	}
}

/* Do what is due at @deadline, which is now. */
void sim_l99ldlh32_expire(struct l99m *chip, enum l99m_deadline deadline)
{
	chip->deadline[deadline] = L99M_NEVER;

	switch (deadline) {
	case L99M_INITIALIZED:
		chip->mode = L99M_STANDBY;
		l99m_wake_by_din(chip);
		break;
	case L99M_AWAKE:
		l99m_wake(chip);
		break;
	case L99M_IDLE:
		sim_l99ldlh32_sleep(chip, false);
		break;
	case L99M_WATCHDOG:
		l99m_record_gap(chip);
		chip->record.watchdog_trips++;
		chip->wd_fail = true;
		sim_l99ldlh32_reset(chip);
		break;
	case L99M_DIN_FILTERED:
		chip->din_in_control = true;
		break;
	case L99M_DIN_SETTLED:
		chip->din_in_control = false;
		sim_l99ldlh32_din_restart(chip);
		break;
	case L99M_AUTORESTART:
		sim_l99ldlh32_autorestart(chip);
		break;
	case L99M_POR_DELAY_OVER:
	case L99M_DEADLINES:
		break;
	}
}
