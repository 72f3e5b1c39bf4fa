/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_HEX_H
#define LEDBUS_COMPAT_HEX_H

/* hex2bin() has left <linux/kernel.h>, for a header that 6.1 lacks. */
#if __has_include("linux/hex.h")
#include <linux/hex.h>
#else
#include <linux/kernel.h>
#endif

#endif
