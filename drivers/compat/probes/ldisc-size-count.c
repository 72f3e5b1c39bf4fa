// SPDX-License-Identifier: GPL-2.0
/* A line discipline receives u8 flags and a size_t count since 6.6. */
#include <linux/tty.h>

void probe(struct tty_ldisc_ops *ops,
	   void (*receive)(struct tty_struct *tty, const u8 *data, const u8 *flags, size_t count))
{
	ops->receive_buf = receive;
}
