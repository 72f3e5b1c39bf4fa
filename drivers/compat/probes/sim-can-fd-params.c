// SPDX-License-Identifier: GPL-2.0
/* The data phase's timing moved into a structure of its own in 6.16. */
#include <linux/can/dev.h>

void *probe(struct can_priv *priv)
{
	return &priv->fd.data_bittiming;
}
