// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608's arithmetic: clocks, the curve of its fades, and its inputs.
 */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "chips/max25608/convert.h"
#include "chips/max25608/protocol.h"

#define MAX25608_DIVIDERS	4
#define MAX25608_CYCLES(div)	(8192U << (div))
#define MAX25608_RGRADE_UA	400

/* Returns the DIV that comes nearest within the chip's range, or -ERANGE if none is in it. */
int max25608_divider(u32 clock_hz, u32 pwm_hz)
{
	u32 least = U32_MAX;
	int div, best = -ERANGE;

	for (div = 0; div < MAX25608_DIVIDERS; div++) {
		u32 miss = abs((int)max25608_pwm_hz(clock_hz, div) - (int)pwm_hz);

		if (clock_hz < MAX25608_MIN_PWM_HZ * MAX25608_CYCLES(div) ||
		    clock_hz > MAX25608_MAX_PWM_HZ * MAX25608_CYCLES(div) || miss >= least)
			continue;

		least = miss;
		best = div;
	}
	return best;
}

u32 max25608_pwm_hz(u32 clock_hz, unsigned int div)
{
	return DIV_ROUND_CLOSEST(clock_hz, MAX25608_CYCLES(div));
}

u32 max25608_period_us(u32 clock_hz, unsigned int div)
{
	return DIV_ROUND_CLOSEST_ULL((u64)MAX25608_CYCLES(div) * USEC_PER_SEC, clock_hz);
}

/*
 * Multiplies by 1.0625 or 0.9375. The datasheet's example and step counts are
 * reproduced only if the duty has four bits of fraction.
 */
static unsigned int max25608_fade_step(unsigned int fine, u16 to)
{
	unsigned int level = fine / MAX25608_FADE_ONE, end = to * MAX25608_FADE_ONE;

	if (level < to)
		return clamp(fine + level, MAX25608_FADE_ONE, end);
	return level > 1 ? max(fine - level, end) : 0;
}

/* Walks a fade for at most @steps, and returns how many it took. */
static unsigned int max25608_fade_walk(u16 *level, u16 to, unsigned int steps)
{
	unsigned int taken, fine = *level * MAX25608_FADE_ONE;

	for (taken = 0; taken < steps && *level != to; taken++) {
		fine = max25608_fade_step(fine, to);
		*level = fine / MAX25608_FADE_ONE;
	}
	return taken;
}

u16 max25608_fade_level(u16 from, u16 to, unsigned int steps)
{
	max25608_fade_walk(&from, to, steps);
	return from;
}

unsigned int max25608_fade_steps(u16 from, u16 to)
{
	return max25608_fade_walk(&from, to, UINT_MAX);
}

/* Returns the TDIM with which a fade ends within 10% of a duration, or -ERANGE. */
int max25608_fade_tdim(unsigned int steps, u32 period_us, u32 duration_ms)
{
	s64 asked_us = (s64)duration_ms * USEC_PER_MSEC;
	int tdim;

	for (tdim = 0; tdim <= MAX25608_MAX_TDIM; tdim++) {
		s64 real_us = (s64)(steps << tdim) * period_us;

		/* A fade begins anywhere in a PWM period. */
		if ((abs(real_us - asked_us) + period_us) * 10 <= asked_us)
			return tdim;
	}
	return -ERANGE;
}

u32 max25608_rtemp_mv(u8 code)
{
	return DIV_ROUND_CLOSEST(code * MAX25608_VDD_MV, 256);
}

u32 max25608_rgrade_ohms(unsigned int code)
{
	/* Table 2 */
	static const u16 ohms[] = {
		95, 200, 309, 422, 536, 649, 768, 909,
		1050, 1210, 1400, 1620, 1870, 2150, 2490, 2870,
	};

	return ohms[code];
}

u32 max25608_rgrade_mv(unsigned int code)
{
	return DIV_ROUND_CLOSEST(max25608_rgrade_ohms(code) * MAX25608_RGRADE_UA, 1000);
}
