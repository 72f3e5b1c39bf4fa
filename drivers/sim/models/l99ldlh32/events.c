// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: what comes before and after every event, and the chip's one timer. */

#include <linux/minmax.h>

#include "sim/models/l99ldlh32/chip.h"

/* Catch up with the wire's time, before anything changes. */
void sim_l99ldlh32_begin(struct l99m *chip)
{
	chip->now = sim_now(chip->sim);
	sim_l99ldlh32_sample(chip);
}

/* Let what has changed reach the pins, and set the timer for the next deadline. */
void sim_l99ldlh32_end(struct l99m *chip)
{
	ktime_t next = L99M_NEVER;
	unsigned int i;

	sim_l99ldlh32_sense(chip);
	sim_l99ldlh32_drive(chip);
	sim_pin_set(chip->sim, L99M_PIN_FAULT, !sim_l99ldlh32_pulls_fault(chip));
	sim_l99ldlh32_plan_autorestart(chip);

	if (sim_l99ldlh32_validating(chip))
		next = max(chip->diagnosis.next, chip->now);
	for (i = 0; i < L99M_DEADLINES; i++)
		next = min(next, chip->deadline[i]);

	if (next == L99M_NEVER)
		sim_timer_stop(&chip->timer);
	else
		sim_timer_start(&chip->timer, next - chip->now);
}

/* The function of the chip's timer */
void sim_l99ldlh32_timeout(struct sim_chip *sim, struct sim_timer *timer)
{
	struct l99m *chip = sim->priv;
	unsigned int i;

	sim_l99ldlh32_begin(chip);
	for (i = 0; i < L99M_DEADLINES; i++)
		if (chip->deadline[i] <= chip->now)
			sim_l99ldlh32_expire(chip, i);
	sim_l99ldlh32_end(chip);
}
