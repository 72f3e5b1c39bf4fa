// SPDX-License-Identifier: GPL-2.0
/* hrtimer_setup() replaced hrtimer_init() in 6.13. */
#include <linux/hrtimer.h>

void *probe = hrtimer_setup;
