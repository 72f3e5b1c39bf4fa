/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_UNALIGNED_H
#define LEDBUS_COMPAT_UNALIGNED_H

#include "compat/probes.h"

#ifdef LEDBUS_HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#endif
