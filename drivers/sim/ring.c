// SPDX-License-Identifier: GPL-2.0
/* The store behind the log, violations and history files. */
#include <linux/gfp.h>
#include <linux/log2.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "sim/bench.h"

struct sim_ring_record {
	u32 size;
	u8 data[] __aligned(8);
};

struct sim_ring_page {
	u32 used;
	u8 data[] __aligned(8);
};

/* A reader formats from its own copy of a page, so that the wire can go on. */
struct sim_ring_reader {
	struct sim_ring *ring;
	struct sim_ring_page *copy;
	unsigned long page;
	size_t offset;
	loff_t pos;
};

static size_t sim_ring_stride(size_t size)
{
	return sizeof(struct sim_ring_record) + ALIGN(size, 8);
}

static void sim_ring_free(void *data)
{
	struct sim_ring *ring = data;
	unsigned long i;

	for (i = 0; i <= ring->mask; i++)
		free_page((unsigned long)ring->pages[i]);
	kvfree(ring->pages);
}

/**
 * sim_ring_init() - prepare a ring that lasts as long as its wire
 * @ring: the ring, with its callbacks set
 * @wire: the wire
 * @capacity: the least number of bytes that it may grow to
 *
 * Return: 0 or -ENOMEM.
 */
int sim_ring_init(struct sim_ring *ring, struct sim_wire *wire, size_t capacity)
{
	unsigned long slots = roundup_pow_of_two(DIV_ROUND_UP(capacity, PAGE_SIZE));

	ring->wire = wire;
	ring->mask = slots - 1;
	ring->pages = kvcalloc(slots, sizeof(*ring->pages), GFP_KERNEL);
	if (!ring->pages)
		return -ENOMEM;

	return devm_add_action_or_reset(wire->dev, sim_ring_free, ring);
}

static struct sim_ring_page *sim_ring_turn_page(struct sim_ring *ring)
{
	struct sim_ring_page **slot = &ring->pages[ring->next & ring->mask];

	if (!*slot)
		*slot = (void *)__get_free_page(GFP_ATOMIC | __GFP_NOWARN);
	if (!*slot)
		return NULL;

	if (ring->next++ - ring->first > ring->mask)
		ring->first++;
	(*slot)->used = 0;

	return *slot;
}

/**
 * sim_ring_add() - make room for a record, at the cost of the oldest if need be
 * @ring: the ring, whose wire is locked
 * @size: at most SIM_RING_MAX_RECORD
 *
 * Return: where to write the record, or NULL if memory is short.
 */
void *sim_ring_add(struct sim_ring *ring, size_t size)
{
	struct sim_ring_page *page = ring->pages[(ring->next - 1) & ring->mask];
	size_t stride = sim_ring_stride(size);
	struct sim_ring_record *record;

	if (ring->first == ring->next || sizeof(*page) + page->used + stride > PAGE_SIZE)
		page = sim_ring_turn_page(ring);
	if (!page)
		return NULL;

	record = (void *)page->data + page->used;
	record->size = size;
	page->used += stride;

	return record->data;
}

/* Copies the page that holds the reader's next record, if there is one. */
static void sim_ring_fetch(struct sim_ring_reader *reader, bool rewind)
{
	struct sim_ring *ring = reader->ring;
	struct sim_ring_page *page;

	sim_wire_lock(ring->wire);
	if (ring->flush)
		ring->flush(ring);

	if (rewind || (long)(reader->page - ring->first) < 0) {
		reader->page = ring->first;
		reader->offset = 0;
	}

	reader->copy->used = 0;
	while (reader->page != ring->next) {
		page = ring->pages[reader->page & ring->mask];
		if (reader->offset < page->used) {
			memcpy(reader->copy, page, sizeof(*page) + page->used);
			break;
		}
		if (reader->page + 1 == ring->next)
			break;
		reader->page++;
		reader->offset = 0;
	}
	sim_wire_unlock(ring->wire);
}

static struct sim_ring_record *sim_ring_peek(struct sim_ring_reader *reader)
{
	if (reader->offset >= reader->copy->used)
		sim_ring_fetch(reader, false);
	if (reader->offset >= reader->copy->used)
		return NULL;

	return (void *)reader->copy->data + reader->offset;
}

static void *sim_ring_next(struct seq_file *s, void *item, loff_t *pos)
{
	struct sim_ring_reader *reader = s->private;
	struct sim_ring_record *record = item;

	reader->offset += sim_ring_stride(record->size);
	reader->pos = ++*pos;

	return sim_ring_peek(reader);
}

static void *sim_ring_start(struct seq_file *s, loff_t *pos)
{
	struct sim_ring_reader *reader = s->private;
	struct sim_ring_record *record;
	loff_t at = 0;

	if (*pos && *pos == reader->pos)
		return sim_ring_peek(reader);

	reader->pos = 0;
	sim_ring_fetch(reader, true);
	record = sim_ring_peek(reader);
	while (record && at < *pos)
		record = sim_ring_next(s, record, &at);

	return record;
}

static void sim_ring_stop(struct seq_file *s, void *item)
{
}

static int sim_ring_show(struct seq_file *s, void *item)
{
	struct sim_ring_reader *reader = s->private;
	struct sim_ring_record *record = item;

	reader->ring->show(s, record->data, record->size);

	return 0;
}

static const struct seq_operations sim_ring_seq_ops = {
	.start = sim_ring_start,
	.next = sim_ring_next,
	.stop = sim_ring_stop,
	.show = sim_ring_show,
};

static int sim_ring_open(struct inode *inode, struct file *file)
{
	struct sim_ring_reader *reader;

	reader = __seq_open_private(file, &sim_ring_seq_ops, sizeof(*reader) + PAGE_SIZE);
	if (!reader)
		return -ENOMEM;

	reader->ring = inode->i_private;
	reader->copy = (void *)(reader + 1);

	return 0;
}

static ssize_t sim_ring_write(struct file *file, const char __user *buf, size_t count,
			      loff_t *pos)
{
	struct sim_ring *ring = file_inode(file)->i_private;

	sim_wire_lock(ring->wire);
	if (ring->flush)
		ring->flush(ring);

	/* Skip to slot 0, so that the pages already taken are used first. */
	ring->next = round_up(ring->next, ring->mask + 1);
	ring->first = ring->next;
	sim_wire_unlock(ring->wire);

	return count;
}

const struct file_operations sim_ring_fops = {
	.owner = THIS_MODULE,
	.open = sim_ring_open,
	.read = seq_read,
	.write = sim_ring_write,
	.llseek = seq_lseek,
	.release = seq_release_private,
};
