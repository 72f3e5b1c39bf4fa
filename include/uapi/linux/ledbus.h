/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The frame device, /dev/ledbusN.
 *
 * A frame is one __u16 for every channel of every chip, in the host's byte
 * order: chips by rising address, and channels in the order of their pins.
 */
#ifndef _UAPI_LINUX_LEDBUS_H
#define _UAPI_LINUX_LEDBUS_H

/* In a frame: leave this channel as it is */
#define LEDBUS_LEVEL_UNCHANGED	0xffff

#endif
