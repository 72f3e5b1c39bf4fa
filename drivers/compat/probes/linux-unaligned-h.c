// SPDX-License-Identifier: GPL-2.0
/* <asm/unaligned.h> moved in 6.12. */
#include <linux/unaligned.h>
