/* SPDX-License-Identifier: GPL-2.0 */
/* A bounded store of binary records, which become text when they are read. */
#ifndef LEDBUS_SIM_RING_H
#define LEDBUS_SIM_RING_H

#include <linux/fs.h>
#include <linux/seq_file.h>
#include <linux/types.h>

#define SIM_RING_MAX_RECORD	4000

struct sim_wire;

/**
 * struct sim_ring - the latest records, in pages that are taken as needed
 * @wire: whose lock protects the ring
 * @show: prints one record as a line
 * @flush: optional; adds what its writer still holds, before a read or a clear
 * @pages: page number N is in slot N & @mask
 * @mask: the number of slots, less one
 * @first: the number of the oldest page in use
 * @next: the number that the next page will get
 */
struct sim_ring {
	struct sim_wire *wire;
	void (*show)(struct seq_file *s, const void *record, size_t size);
	void (*flush)(struct sim_ring *ring);
	struct sim_ring_page **pages;
	unsigned long mask;
	unsigned long first;
	unsigned long next;
};

/* For a debugfs file whose data is a ring. A write empties it. */
extern const struct file_operations sim_ring_fops;

int sim_ring_init(struct sim_ring *ring, struct sim_wire *wire, size_t capacity);
void *sim_ring_add(struct sim_ring *ring, size_t size);

#endif /* LEDBUS_SIM_RING_H */
