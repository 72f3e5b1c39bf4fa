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
/* In a layer's frame: give this channel back to what lies below */
#define LEDBUS_LEVEL_UNCOVERED	0xfffe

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

#define LEDBUS_MAX_LAYERS	32	/* on one bus, not counting groups */
#define LEDBUS_MAX_PRIORITY	1000
#define LEDBUS_MAX_TIMEOUT_MS	3600000
#define LEDBUS_LAYER_NAME_SIZE	64

/* The bus's dimmer does not act on the layer. */
#define LEDBUS_LAYER_NO_DIMMER	(1U << 0)
/* For testing LEDs: it lies above all other layers, and neither gain nor dimmer acts on it. */
#define LEDBUS_LAYER_TEST	(1U << 1)
/* Only in &struct ledbus_layer_info: the layer is a group's */
#define LEDBUS_LAYER_GROUP	(1U << 2)
/* Only in &struct ledbus_layer_info: its timeout has passed, so it covers nothing now */
#define LEDBUS_LAYER_EXPIRED	(1U << 3)

/**
 * struct ledbus_layer_config - turns an open file into a layer, until it is closed
 * @name: for people to read: text without control characters, ended by a 0
 * @priority: 1 to %LEDBUS_MAX_PRIORITY. Among equals, the layer made last shows.
 * @timeout_ms: it covers nothing while no frame has come for this long; 0 is never
 * @flags: %LEDBUS_LAYER_NO_DIMMER and %LEDBUS_LAYER_TEST
 * @reserved: must be 0
 */
struct ledbus_layer_config {
	char name[LEDBUS_LAYER_NAME_SIZE];
	__u32 priority;
	__u32 timeout_ms;
	__u32 flags;
	__u32 reserved[5];
};

/**
 * struct ledbus_layer_info - reads one layer of a bus
 * @index: which, from 0 for the highest. After the last, the call gives ENOENT.
 * @pid: filled in: the process that made it, or 0
 * @levels: 0, or the address of one frame. That is filled with the layer's levels,
 *	and with %LEDBUS_LEVEL_UNCOVERED where it has none.
 * @config: filled in
 */
struct ledbus_layer_info {
	__u32 index;
	__s32 pid;
	__aligned_u64 levels;
	struct ledbus_layer_config config;
};

/* The base and the layers together, with fades and patterns as far as they have come */
#define LEDBUS_LEVELS_MIXED	0
/* The same after gain, dimmer, derating and the bus's mode: what is lit */
#define LEDBUS_LEVELS_OUTPUT	1

/**
 * struct ledbus_levels_query - reads the levels of a bus
 * @levels: the address of one frame to fill. A channel that a chip's own effect
 *	drives reads %LEDBUS_LEVEL_UNCHANGED.
 * @which: LEDBUS_LEVELS_*
 * @reserved: must be 0
 */
struct ledbus_levels_query {
	__aligned_u64 levels;
	__u32 which;
	__u32 reserved;
};

#define LEDBUS_IOC_SYNC_CHIPS	_IOWR(0xBD, 0x00, struct ledbus_sync_chips)
#define LEDBUS_IOC_MAKE_LAYER	_IOW(0xBD, 0x01, struct ledbus_layer_config)
#define LEDBUS_IOC_GET_LAYER	_IOWR(0xBD, 0x02, struct ledbus_layer_info)
#define LEDBUS_IOC_GET_LEVELS	_IOW(0xBD, 0x03, struct ledbus_levels_query)

#endif
