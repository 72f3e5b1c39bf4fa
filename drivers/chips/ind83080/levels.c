// SPDX-License-Identifier: GPL-2.0
/*
 * Frames on the iND83080.
 *
 * Widths wait in their registers until a broadcast sets UPDATE. Each chip applies
 * them when its PWM period ends, together with any widths that arrive until then.
 * So the next frame has to wait for one period.
 *
 * Reading widths back does not prove that they show: the UPDATE may have been
 * lost. The proof is to read UPDATE as still pending.
 */
#include <linux/delay.h>

#include "chips/ind83080/ind83080.h"

/* A read misses a pending UPDATE if the period ends first, which a slow wire makes certain. */
#define IND83080_UPDATE_TRIES	3

static const struct ind83080_span ind83080_all_widths = { 0, IND83080_CHANNELS };
static const u8 ind83080_update = IND83080_UPDATE_PENDING;

/* Records that the last packet may have set UPDATE, which stays pending for up to @period. */
void ind83080_expect_update(struct ledbus_chip *chip, ktime_t period)
{
	struct ind83080_bus *ind_bus = chip->bus->priv;
	struct ind83080 *ind = chip->priv;

	ind->pending_until = max(ind->pending_until, ledbus_uart_idle_at(chip->bus) + period);
	ind_bus->shown_at = max(ind_bus->shown_at, ind->pending_until);
}

/* For a chip whose widths have had their UPDATE, or do not matter */
void ind83080_forget_update(struct ledbus_chip *chip)
{
	struct ind83080_bus *ind_bus = chip->bus->priv;

	ind_bus->unlatched &= ~BIT(chip->index);
}

static int ind83080_update_chip(struct ledbus_chip *chip)
{
	int error = ind83080_write(chip, IND83080_UPDATE, &ind83080_update, 1);

	ind83080_expect_update(chip, ind83080_period(chip));
	return error;
}

/* Waits for a PWM period to begin: sets UPDATE, and polls until the chip has consumed it. */
int ind83080_await_period(struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;
	u32 pending = IND83080_UPDATE_PENDING;
	int error = ind83080_update_chip(chip);

	while (!error && pending && ktime_get() < ind->pending_until)
		error = ind83080_get(chip, IND83080_UPDATE, IND83080_UPDATE_PENDING, &pending);
	return error;
}

/* A packet acts when its CRC has come, so it may begin before an UPDATE is consumed. */
static ktime_t ind83080_lead_time(const struct ledbus *bus, unsigned int data_len)
{
	return ind83080_bits_ns(bus, ind83080_packet_bits(data_len));
}

static void ind83080_span_sent(struct ledbus_chip *chip, struct ind83080_span span)
{
	struct ind83080_bus *ind_bus = chip->bus->priv;
	u32 channels = chip->dirty & GENMASK(span.first + span.count - 1, span.first);

	if (!channels)
		return;

	ind_bus->written |= BIT(chip->index);
	ind_bus->unlatched |= BIT(chip->index);
	ledbus_levels_sent(chip, channels);
}

/* Returns the dirty channels if all chips want the same levels and several need them sent. */
static u32 ind83080_common_changes(struct ledbus *bus)
{
	const u16 *levels = bus->chips[0]->levels;
	struct ledbus_chip *chip;
	unsigned int changed = 0;
	u32 dirty = 0;

	ledbus_for_each_chip(chip, bus) {
		/* A broadcast would also reach widths that are still to be adopted. */
		if (chip->keep || memcmp(chip->levels, levels, IND83080_CHANNELS * sizeof(*levels)))
			return 0;
		if (ledbus_chip_running(chip) && chip->dirty) {
			dirty |= chip->dirty;
			changed++;
		}
	}
	return changed > 1 ? dirty : 0;
}

void ind83080_begin_frame(struct ledbus *bus)
{
	struct ind83080_bus *ind_bus = bus->priv;
	u32 dirty = ind83080_common_changes(bus);

	while (dirty) {
		struct ind83080_span span = ind83080_next_span(dirty);
		u8 data[IND83080_WIDTHS_LEN];
		struct ledbus_chip *chip;
		unsigned int len;

		len = ind83080_pack_widths(data, bus->chips[0]->levels, span);
		ind83080_quiet_until(bus, ind_bus->shown_at - ind83080_lead_time(bus, len));
		if (ind83080_broadcast(bus, IND83080_WIDTH(span.first), data, len))
			return;

		ledbus_for_each_chip(chip, bus)
			if (ledbus_chip_running(chip))
				ind83080_span_sent(chip, span);
		dirty &= ~GENMASK(span.first + span.count - 1, 0);
	}
}

int ind83080_send_levels(struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;
	u8 data[IND83080_WIDTHS_LEN];
	struct ind83080_span span;
	unsigned int len;
	int error;

	if (chip->animations_changed && ind83080_is_smart(chip))
		ind83080_poll_at_end(chip);
	chip->animations_changed = false;
	if (!chip->dirty)
		return 0;

	span = ind83080_next_span(chip->dirty);
	len = ind83080_pack_widths(data, chip->levels, span);
	ind83080_quiet_until(chip->bus, ind->pending_until - ind83080_lead_time(chip->bus, len));

	error = ind83080_write(chip, IND83080_WIDTH(span.first), data, len);
	if (!error)
		ind83080_span_sent(chip, span);
	return error;
}

ktime_t ind83080_end_frame(struct ledbus *bus)
{
	struct ind83080_bus *ind_bus = bus->priv;
	u32 written = ind_bus->written;
	struct ledbus_chip *chip;

	/* If this UPDATE is lost, reading the levels back sends another. */
	ind_bus->written = 0;
	if (!written || ind83080_broadcast(bus, IND83080_UPDATE, &ind83080_update, 1))
		return 0;

	ind_bus->updated_at = ledbus_uart_idle_at(bus);
	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip))
			ind83080_expect_update(chip, ind83080_period(chip));
	return ind_bus->shown_at - ind83080_lead_time(bus, IND83080_WIDTHS_LEN);
}

int ind83080_read_widths(struct ledbus_chip *chip, u16 *levels, bool *pending)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	u8 data[IND83080_WIDTHS_LEN];
	u32 update = 0;
	int error = 0;

	/* The 25th byte is UPDATE's lowest only on a little-endian chip. */
	if (pending && ind_bus->big_endian)
		error = ind83080_get(chip, IND83080_UPDATE, IND83080_UPDATE_PENDING, &update);
	if (!error)
		error = ind83080_read(chip, IND83080_WIDTH(0), data, sizeof(data));
	if (error)
		return error;

	ind83080_unpack_widths(levels, data);
	if (!ind_bus->big_endian)
		update = data[IND83080_UPDATE - IND83080_WIDTH(0)];
	if (pending)
		*pending = update & IND83080_UPDATE_PENDING;
	return 0;
}

/* Sends a chip UPDATE until a read finds it pending, and returns the widths. */
static int ind83080_latch(struct ledbus_chip *chip, u16 *levels)
{
	bool pending = false;
	unsigned int tries;
	int error;

	for (tries = 0; !pending && tries < IND83080_UPDATE_TRIES; tries++) {
		error = ind83080_update_chip(chip);
		if (!error)
			error = ind83080_read_widths(chip, levels, &pending);
		if (error)
			return error;
	}

	ind83080_forget_update(chip);
	return 0;
}

/* After the last chip's check, wait for the new widths to show: fsync() returns next. */
static void ind83080_await_light(struct ledbus *bus)
{
	const struct ind83080_bus *ind_bus = bus->priv;
	s64 left_us = ktime_us_delta(ind_bus->shown_at, ktime_get());
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip) && ind_bus->unlatched & BIT(chip->index))
			return;

	if (left_us > 0)
		usleep_range(left_us, left_us + 1);
}

/* Whether a read is likely enough to find the last broadcast UPDATE still pending */
static bool ind83080_update_is_fresh(const struct ledbus_chip *chip)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	ktime_t read_at = ktime_get() + ind83080_lead_time(chip->bus, 0);

	return read_at < ind_bus->updated_at + ktime_divns(ind83080_period(chip), 6);
}

int ind83080_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	bool unlatched = ind_bus->unlatched & BIT(chip->index);
	bool pending = false;
	int error = 0;

	if (!unlatched || ind83080_update_is_fresh(chip))
		error = ind83080_read_widths(chip, levels, &pending);

	if (pending)
		ind83080_forget_update(chip);
	else if (unlatched && !error)
		error = ind83080_latch(chip, levels);

	if (!error)
		ind83080_await_light(chip->bus);
	return error;
}

int ind83080_write_widths(struct ledbus_chip *chip)
{
	u8 data[IND83080_WIDTHS_LEN];

	ind83080_pack_widths(data, chip->levels, ind83080_all_widths);
	return ind83080_write(chip, IND83080_WIDTH(0), data, sizeof(data));
}

/* Writes, verifies and applies all of a chip's levels, outside a frame. */
int ind83080_load_levels(struct ledbus_chip *chip)
{
	u16 found[IND83080_CHANNELS];
	unsigned int tries;
	int error;

	/* Verify the widths before UPDATE, or a lost packet would show the old ones. */
	for (tries = 0; tries < IND83080_TRIES; tries++) {
		error = ind83080_write_widths(chip);
		if (!error)
			error = ind83080_read_widths(chip, found, NULL);
		if (error)
			return error;

		if (!memcmp(found, chip->levels, sizeof(found))) {
			ledbus_levels_sent(chip, chip->dirty);
			return ind83080_latch(chip, found);
		}
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}
	return -EIO;
}

/* Finds widths that have changed since they were confirmed. */
int ind83080_audit_levels(struct ledbus_chip *chip)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	u16 found[IND83080_CHANNELS];
	unsigned int channel;
	int error;

	/* The core is about to read new widths back anyway. */
	if (ind_bus->unlatched & BIT(chip->index) || ind83080_is_smart(chip))
		return 0;

	error = ind83080_read_widths(chip, found, NULL);
	if (error)
		return error;

	for (channel = 0; channel < IND83080_CHANNELS; channel++)
		if (found[channel] != chip->levels[channel])
			ledbus_levels_lost(chip, BIT(channel));
	return 0;
}
