// SPDX-License-Identifier: GPL-2.0
/* CAN drivers had to guard their MTU until 6.19. */
#include <linux/can/dev.h>

void *probe = can_change_mtu;
