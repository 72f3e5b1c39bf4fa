// SPDX-License-Identifier: GPL-2.0
/* What the bench does to traffic, and who is to blame when traffic is wrong. */
#include <linux/math64.h>
#include <linux/stdarg.h>

#include "sim/bench.h"

#define SIM_PPM			1000000
#define SIM_MAX_VIOLATION	200

/* Longer than any receiver stays out of step: the MAX25608 needs 35 ms. */
#define SIM_EXCUSE_NS		(100 * NSEC_PER_MSEC)

void sim_wire_disturb(struct sim_wire *wire)
{
	wire->disturbed = wire->now;
}

static bool sim_recent(const struct sim_wire *wire, u64 when, u64 within_ns)
{
	return when && wire->now - when <= within_ns;
}

bool sim_disturbed(const struct sim_chip *chip, u64 within_ns)
{
	const struct sim_socket *socket = container_of(chip, const struct sim_socket, chip);
	const struct sim_wire *wire = socket->wire;

	return sim_recent(wire, wire->disturbed, within_ns) ||
	       sim_recent(wire, socket->power_changed, within_ns);
}

static void sim_add_noise(struct sim_wire *wire, struct sim_mishap *mishap)
{
	u32 dice;

	if (reciprocal_scale(prandom_u32_state(&wire->random), SIM_PPM) >= wire->noise_ppm)
		return;

	dice = prandom_u32_state(&wire->random);
	if (dice & BIT(31)) {
		mishap->kinds |= BIT(SIM_LOSE);
		return;
	}

	/* One bit, or a burst, which half the time gets past a parity check */
	mishap->kinds |= BIT(SIM_FLIP);
	mishap->value[SIM_FLIP] = dice & BIT(30) ? BIT(dice % 8) : dice % U8_MAX + 1;
}

/**
 * sim_wire_mishap() - decide the fate of the next byte, or on CAN the next frame
 * @wire: the wire, locked
 * @sender: who sends it
 *
 * Return: what noise and injected faults do to it; usually nothing.
 */
struct sim_mishap sim_wire_mishap(struct sim_wire *wire, enum sim_sender sender)
{
	struct sim_mishap *planned = &wire->faults.planned[sender];
	struct sim_mishap mishap = {};
	unsigned int kind;

	if (wire->noise_ppm)
		sim_add_noise(wire, &mishap);
	if (wire->faults.cut_from[sender])
		mishap.kinds |= BIT(SIM_LOSE);

	for (kind = 0; planned->kinds >> kind; kind++) {
		if (!(planned->kinds & BIT(kind)) || wire->faults.after[sender][kind]--)
			continue;

		planned->kinds &= ~BIT(kind);
		mishap.kinds |= BIT(kind);
		mishap.value[kind] = planned->value[kind];
	}

	if (mishap.kinds)
		sim_wire_disturb(wire);

	return mishap;
}

/* Counts one transfer of the host's, and returns whether it is one that must fail. */
bool sim_wire_transfer_fails(struct sim_wire *wire)
{
	struct sim_faults *faults = &wire->faults;

	if (!faults->fail_count)
		return false;

	if (faults->fail_after) {
		faults->fail_after--;
		return false;
	}

	faults->fail_count--;
	sim_wire_disturb(wire);

	return true;
}

/* Returns whether the controller is to make up one more byte or frame. */
bool sim_wire_take_garbage(struct sim_wire *wire)
{
	if (wire->faults.garbage)
		wire->faults.garbage--;
	else if (wire->now >= wire->faults.flood_until)
		return false;

	sim_wire_disturb(wire);

	return true;
}

/* Returns when the host gets what it would get at @when on a healthy wire. */
u64 sim_wire_delivery(struct sim_wire *wire, u64 when)
{
	const struct sim_faults *faults = &wire->faults;

	when += faults->late_ns;
	if (faults->merge_ns)
		when = DIV_ROUND_UP_ULL(when, faults->merge_ns) * faults->merge_ns;

	return when;
}

void sim_show_violation(struct seq_file *s, const void *record, size_t size)
{
	seq_write(s, record, size);
	seq_putc(s, '\n');
}

static __printf(3, 0) void sim_record_violation(struct sim_wire *wire, struct sim_chip *chip,
						const char *fmt, va_list args)
{
	char text[SIM_MAX_VIOLATION];
	void *record;
	int len;

	if (chip)
		len = scnprintf(text, sizeof(text), "%llu chip %u: ", wire->now, chip->address);
	else
		len = scnprintf(text, sizeof(text), "%llu wire: ", wire->now);
	len += vscnprintf(text + len, sizeof(text) - len, fmt, args);

	record = sim_ring_add(&wire->violations, len);
	if (record)
		memcpy(record, text, len);
	else
		dev_err_ratelimited(wire->dev, "no memory to record a violation: %s\n", text);
}

void sim_violation(struct sim_chip *chip, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	sim_record_violation(to_sim_socket(chip)->wire, chip, fmt, args);
	va_end(args);
}

void sim_line_violation(struct sim_chip *chip, const char *fmt, ...)
{
	va_list args;

	if (sim_disturbed(chip, SIM_EXCUSE_NS))
		return;

	va_start(args, fmt);
	sim_record_violation(to_sim_socket(chip)->wire, chip, fmt, args);
	va_end(args);
}

/* Like sim_line_violation(), for a breach that concerns no one chip. */
void sim_wire_violation(struct sim_wire *wire, const char *fmt, ...)
{
	va_list args;

	if (sim_recent(wire, wire->disturbed, SIM_EXCUSE_NS))
		return;

	va_start(args, fmt);
	sim_record_violation(wire, NULL, fmt, args);
	va_end(args);
}

/* Records that a reply of @chip, or with NULL the bench's garbage, was run over. */
void sim_collision(struct sim_chip *chip, const char *with)
{
	if (chip)
		sim_line_violation(chip, "collision: %s sent during its reply", with);
}
