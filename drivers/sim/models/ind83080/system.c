// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: supply, resets, watchdog and Limp-home Mode */

#include "chip.h"

#define STARTUP_NS		(2 * NSEC_PER_MSEC)
#define UVLO_RISING_MV		4100
#define UVLO_FALLING_MV		4000
#define POR_FALLING_MV		2000
#define V_IH_MV			2000

#define WDT_TICK_NS		8000
#define WDT_SHORTEST_TICKS	1024

static void take_timeout(struct ind83080 *ind)
{
	ind->watchdog_ns = (WDT_SHORTEST_TICKS * WDT_TICK_NS) <<
			   FIELD_GET(TIMEOUT_SEL, ind->reg[WDT_CTRL]);
}

void sim_ind83080_feed_watchdog(struct ind83080 *ind)
{
	if (!ind->limp_home && !ind_is_standalone(ind))
		sim_timer_start(&ind->watchdog, ind->watchdog_ns);
}

u32 sim_ind83080_watchdog_count(const struct ind83080 *ind)
{
	if (!sim_timer_pending(&ind->watchdog))
		return 0;

	return div_u64(sim_now(ind->chip) + ind->watchdog_ns - ind->watchdog.expires, WDT_TICK_NS);
}

void sim_ind83080_watchdog_written(struct ind83080 *ind, u32 ones)
{
	if (!(ones & WDT_CTRL_UPDATE))
		return;

	take_timeout(ind);
	sim_ind83080_feed_watchdog(ind);
}

static void set_limp_home(struct ind83080 *ind, bool limp_home)
{
	ind->limp_home = limp_home;
	sim_ind83080_pwm_drive(ind);
	sim_ind83080_pwm_refresh(ind);
}

/* Lets a running watchdog run out now. */
void sim_ind83080_starve_watchdog(struct ind83080 *ind)
{
	if (sim_timer_pending(&ind->watchdog))
		sim_timer_start(&ind->watchdog, 0);
}

static void bark(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;

	ind->watchdog_trips++;
	sim_ind83080_smart_stop(ind);
	set_limp_home(ind, true);
}

void sim_ind83080_deactive_written(struct ind83080 *ind, u32 ones, u32 changed)
{
	if (!(ones & DEACTIVE_LHM) || (changed && ind_plays(ind, IND_ALT_LIMP_HOME_TWO_FRAMES)))
		return;

	if (FIELD_GET(DEACTIVE_LHM_CODE, ind->reg[LHM_DEACTIVE]) != CODE_DEACTIVE) {
		sim_line_violation(ind->chip, "DEACTIVE_LHM is set without the code 0x9116");
	} else if (ind->limp_home && !ind_is_standalone(ind)) {
		set_limp_home(ind, false);
		sim_ind83080_feed_watchdog(ind);
	}
}

void sim_ind83080_config_written(struct ind83080 *ind, u32 ones, u32 changed)
{
	u8 work_mode = FIELD_GET(WORK_MODE, ind->reg[SYS_CFG]);

	if ((changed & WORK_MODE) && work_mode > WORK_MODE_SMART)
		sim_violation(ind->chip, "WORK_MODE is neither Direct nor Smart");

	if (work_mode != ind->work_mode &&
	    ((ones & UPDATE_SHADOW) || !ind_plays(ind, IND_ALT_UPDATE_SHADOW))) {
		ind->work_mode = work_mode;
		sim_ind83080_smart_stop(ind);
		sim_ind83080_pwm_take_mode(ind);
	}
	if (changed & EN_TS_CFG)
		sim_ind83080_adc_refresh(ind);
}

u32 sim_ind83080_status(const struct ind83080 *ind)
{
	const u32 *reg = ind->reg;
	u32 status = reg[CRGARSTN];

	if (sim_timer_pending(&ind->watchdog))
		status |= WDT_RUNNING;
	if ((reg[ENA_REQ_STS] & (ENA_STS | SAFE_MODE)) || ind->limp_home || ind_is_standalone(ind))
		status |= PWM_RUNNING;
	if (ind->limp_home)
		status |= LHM_MODE;
	if (ind->mtp.ecc_fail || (reg[MTP_STS] & (FLAG_DATA_ERR_1B | FLAG_DATA_ERR_2B)))
		status |= MTP_ERROR;
	if (reg[CP_CFG_STS] & FLAG_VCPP_ERROR)
		status |= VCPP_ERROR;
	if (reg[SAR_INT] & STS_OT)
		status |= STATUS_OT;
	if (reg[FLAG_OV_SC] & FLAG_SC)
		status |= STATUS_SC;
	if (reg[FLAG_OV_SC] & FLAG_OV)
		status |= STATUS_OV;

	return status;
}

/* Stops the core, and resets all that a soft reset does. */
static void reset_core(struct ind83080 *ind)
{
	ind->running = false;
	ind->limp_home = false;
	ind->work_mode = 0;
	sim_timer_stop(&ind->startup);
	sim_timer_stop(&ind->watchdog);

	sim_ind83080_defaults(ind, CP_CFG_STS, WDT_CNTVAL);
	sim_ind83080_defaults(ind, SYS_STATUS, REV);
	take_timeout(ind);
	sim_ind83080_standalone_reset(ind);
	sim_ind83080_pwm_reset(ind);
	sim_ind83080_adc_reset(ind);
	sim_ind83080_elins_reset(ind);
	sim_ind83080_mtp_reset(ind);
}

static void started(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	unsigned int pin;

	ind->running = true;
	ind->resets++;
	ind->reg[CP_CFG_STS] = ind->board.bad_pumps;
	sim_ind83080_pwm_reset(ind);
	sim_ind83080_feed_watchdog(ind);
	for (pin = 0; pin < IND_PINS; pin++)
		sim_ind83080_pin_changed(chip, pin, sim_pin_get(chip, pin));
}

void sim_ind83080_reset_written(struct ind83080 *ind, u32 ones)
{
	if (ones & POR_FLAG_CLR)
		ind->reg[CRGARSTN] &= ~POR_FLAG;
	if (ones & BOR_1V5_FLAG_CLR)
		ind->reg[CRGARSTN] &= ~BOR_1V5_FLAG;

	if (ones & REQ_MTP_RSTN)
		sim_ind83080_mtp_reset(ind);
	if (ones & REQ_PWM_RSTN)
		sim_ind83080_pwm_reset(ind);
	if (ones & REQ_ELINS_RSTN)
		sim_ind83080_elins_reset(ind);
	if (ones & REQ_ADC_RSTN)
		sim_ind83080_adc_reset(ind);
	if (ones & REQ_SOFT_RSTN) {
		reset_core(ind);
		sim_timer_start(&ind->startup, STARTUP_NS);
	}
}

/* Holds the chip in a hardware reset, which raises the flags in @cause. */
void sim_ind83080_halt(struct ind83080 *ind, u32 cause)
{
	u32 flags = ind->reg[CRGARSTN] | cause;

	sim_ind83080_defaults(ind, CRGARSTN, MTP_STS);
	reset_core(ind);
	ind->reg[CRGARSTN] = flags;
}

/* 5.8.3 */
static u8 sample_id(const struct ind83080 *ind)
{
	const struct ind_board *board = &ind->board;
	unsigned int high = board->addr2 << 1 | board->addr1;

	if (ind->mtp.config[MTP_GP0] & ADDR_MODE)
		return high << 1 | (board->addr0_mv >= V_IH_MV);

	return high << 3 | min(board->addr0_mv * 8 / IND_VDD5P0_MV, 7U);
}

/* Ends a hardware reset, if the supply allows. */
void sim_ind83080_boot(struct ind83080 *ind)
{
	ind->undervoltage = ind->chip->env.supply_mv < UVLO_RISING_MV;
	sim_ind83080_pwm_drive(ind);
	if (ind->undervoltage)
		return;

	sim_ind83080_mtp_load(ind);
	ind->id = sample_id(ind);
	sim_timer_start(&ind->startup, STARTUP_NS);
}

void sim_ind83080_supply_changed(struct ind83080 *ind)
{
	unsigned int mv = ind->chip->env.supply_mv;

	if (mv < UVLO_FALLING_MV) {
		ind->undervoltage = true;
		sim_ind83080_halt(ind, BOR_1V5_FLAG | (mv < POR_FALLING_MV ? POR_FLAG : 0));
	} else if (ind->undervoltage) {
		sim_ind83080_boot(ind);
	}
}

void sim_ind83080_system_init(struct ind83080 *ind)
{
	sim_timer_init(ind->chip, &ind->startup, started);
	sim_timer_init(ind->chip, &ind->watchdog, bark);
	sim_ind83080_defaults(ind, CRGARSTN, MTP_STS);
	take_timeout(ind);
}
