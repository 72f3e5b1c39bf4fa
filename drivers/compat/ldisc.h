/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_LDISC_H
#define LEDBUS_COMPAT_LDISC_H

#include <linux/tty.h>

#include "compat/probes.h"

/* The last two arguments of a line discipline's receive_buf() */
#ifdef LEDBUS_HAVE_LDISC_SIZE_COUNT
#define ledbus_ldisc_flag_t	u8
#define ledbus_ldisc_count_t	size_t
#else
#define ledbus_ldisc_flag_t	char
#define ledbus_ldisc_count_t	int
#endif

#endif
