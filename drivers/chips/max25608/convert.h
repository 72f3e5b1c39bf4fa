/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The MAX25608's arithmetic: clocks, the curve of its fades, and its inputs.
 */
#ifndef MAX25608_CONVERT_H
#define MAX25608_CONVERT_H

#include <linux/types.h>

#define MAX25608_OSCILLATOR_HZ	16384000
#define MAX25608_MAX_CLKIN_HZ	20000000
#define MAX25608_MIN_PWM_HZ	100
#define MAX25608_MAX_PWM_HZ	2000
#define MAX25608_VDD_MV		1800
/* A fade counts in sixteenths of a level. */
#define MAX25608_FADE_ONE	16U

int max25608_divider(u32 clock_hz, u32 pwm_hz);
u32 max25608_pwm_hz(u32 clock_hz, unsigned int div);
u32 max25608_period_us(u32 clock_hz, unsigned int div);

u16 max25608_fade_level(u16 from, u16 to, unsigned int steps);
unsigned int max25608_fade_steps(u16 from, u16 to);
int max25608_fade_tdim(unsigned int steps, u32 period_us, u32 duration_ms);

u32 max25608_rtemp_mv(u8 code);
u32 max25608_rgrade_ohms(unsigned int code);
u32 max25608_rgrade_mv(unsigned int code);

#endif
