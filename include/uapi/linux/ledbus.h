/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The frame device, /dev/ledbusN.
 *
 * A frame is one __u16 for every channel of every chip, in the host's byte
 * order: chips by rising address, and channels in the order of their pins.
 */
#ifndef _UAPI_LINUX_LEDBUS_H
#define _UAPI_LINUX_LEDBUS_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define LEDBUS_MAX_CHIPS	256

/* In a frame: leave this channel as it is */
#define LEDBUS_LEVEL_UNCHANGED	0xffff

/**
 * struct ledbus_sync_chips - fsync() for some chips only
 * @chips: those to wait for. The chip at place N in a frame is bit N % 64 of
 *	element N / 64.
 * @unconfirmed: filled in, also when the call fails: those of @chips that have
 *	not confirmed their levels
 */
struct ledbus_sync_chips {
	__aligned_u64 chips[LEDBUS_MAX_CHIPS / 64];
	__aligned_u64 unconfirmed[LEDBUS_MAX_CHIPS / 64];
};

#define LEDBUS_IOC_SYNC_CHIPS	_IOWR(0xBD, 0x00, struct ledbus_sync_chips)

#endif
