// SPDX-License-Identifier: GPL-2.0
/*
 * Derating as a background job. The sensors are read in turn, one in each job, and
 * the factor moves in small steps to what the hottest of them asks for.
 */
#include "core/bus.h"

/* Each sensor is read once in this time, */
#define LEDBUS_DERATING_ROUND_US	1000000
/* unless that would take more than one part in this many of the wire's time. */
#define LEDBUS_DERATING_WIRE_SHARE	20

static ktime_t ledbus_step_due(const struct ledbus_bus_priv *bp)
{
	return bp->levels.derating == bp->derating.target ? KTIME_MAX : bp->derating.step_at;
}

/* A bus that is not live shows no level that could be scaled, and may have to be silent. */
ktime_t ledbus_derating_due(const struct ledbus_bus_priv *bp)
{
	if (!bp->derating.count || !ledbus_is_live(&bp->bus))
		return KTIME_MAX;
	return min(bp->derating.read_at, ledbus_step_due(bp));
}

static void ledbus_read_followed(struct ledbus_followed *sensor)
{
	struct ledbus_chip *chip = sensor->chip;
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_heat *heat = &sensor->heat;
	bool had_failed = heat->failed;
	long millicelsius = 0;
	int error;

	if (!ledbus_chip_driven(chip)) {
		heat->paused = true;
		return;
	}

	/* If the chip does not answer, its next poll deals with that. */
	if (sensor->die)
		error = ops_of(cp)->read_sensor(chip, sensor->die, hwmon_temp_input, &millicelsius);
	else
		error = ledbus_read_thermistor(chip, sensor->thermistor, &millicelsius);
	ledbus_heat_update(heat, error, millicelsius);

	/* It is normal for a cool thermistor to leave the ADC's range, but not for a hot one. */
	if (error == -ERANGE && heat->temperature <= bus_of(cp)->derating.limits.start)
		return;
	if (sensor->thermistor && heat->failed && !had_failed && __ratelimit(&cp->history.log))
		dev_warn(&chip->dev,
			 "the thermistor on %s is open or shorted; check its wiring. Derating keeps its last temperature\n",
			 sensor->thermistor->input->pin);
}

static void ledbus_read_next(struct ledbus_derating *derating)
{
	ktime_t began = ktime_get();
	int hottest = INT_MIN;
	unsigned int i;

	ledbus_read_followed(&derating->sensors[derating->next]);
	derating->next = (derating->next + 1) % derating->count;
	derating->read_at = max(ktime_add_us(began, LEDBUS_DERATING_ROUND_US / derating->count),
				began + (ktime_get() - began) * LEDBUS_DERATING_WIRE_SHARE);

	for (i = 0; i < derating->count; i++)
		hottest = max(hottest, derating->sensors[i].heat.temperature);
	derating->target = ledbus_heat_target(&derating->limits, hottest);
}

static void ledbus_step_derating(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *first = ledbus_chip_at(bp, 0);

	bp->derating.step_at = ktime_add_ms(ktime_get(), LEDBUS_HEAT_STEP_MS);
	WRITE_ONCE(bp->levels.derating, ledbus_heat_step(bp->levels.derating, bp->derating.target));
	ledbus_apply_overrides(bp);

	spin_lock_irq(&bp->lock);
	first->status.pending_events.derating = true;
	ledbus_status_notify(first);
	spin_unlock_irq(&bp->lock);
}

bool ledbus_serve_derating(struct ledbus_bus_priv *bp)
{
	struct ledbus_derating *derating = &bp->derating;
	bool paused = !ledbus_is_live(&bp->bus);
	unsigned int i;

	if (paused && !derating->paused)
		for (i = 0; i < derating->count; i++)
			derating->sensors[i].heat.paused = true;
	derating->paused = paused;

	if (ledbus_derating_due(bp) > ktime_get())
		return false;

	if (ledbus_step_due(bp) < derating->read_at)
		ledbus_step_derating(bp);
	else
		ledbus_read_next(derating);
	return true;
}
