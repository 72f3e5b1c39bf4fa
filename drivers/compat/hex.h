/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_HEX_H
#define LEDBUS_COMPAT_HEX_H

#include "compat/probes.h"

#ifdef LEDBUS_HAVE_LINUX_HEX_H
#include <linux/hex.h>
#else
#include <linux/kernel.h>
#endif

#endif
