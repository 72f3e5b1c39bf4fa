// SPDX-License-Identifier: GPL-2.0
/* hex2bin() has left <linux/kernel.h>, for a header that 6.1 lacks. */
#include <linux/hex.h>
