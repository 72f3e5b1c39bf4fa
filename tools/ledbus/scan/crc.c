// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the rate and the CRC-16 of chips whose datasheet does not define it.
 *
 * A chip answers only a request with the right CRC. So one address is asked under
 * many CRCs at once, and if anything comes back, the list is halved until one is left.
 */
#include <string.h>
#include <unistd.h>

#include "lib/clock.h"
#include "scan/uart.h"

/* As many as the echo of one request under each has room for */
#define BATCH	(UART_STREAM_SIZE / (2 * UART_MAX_REQUEST))

/* Each is tried with every start value, reflection, final XOR and byte order. */
static const u16 polynomials[] = {
	0x8005, 0x1021, 0x3d65, 0x8bb7, 0xa097, 0x0589,
	0xc867, 0x1dcf, 0x755b, 0x5935, 0x6f63, 0x080b,
};

/* Named CRCs with another start value or final XOR than 0 and 0xffff */
static const struct ledbus_crc16 irregular[] = {
	{ .polynomial = 0x1021, .start = 0x1d0f },			/* SPI-FUJITSU */
	{ .polynomial = 0x1021, .start = 0x6363, .reflected = 1 },	/* ISO-IEC-14443-3-A */
	{ .polynomial = 0x1021, .start = 0x554d, .reflected = 1 },	/* RIELLO */
	{ .polynomial = 0x1021, .start = 0x3791, .reflected = 1 },	/* TMS37157 */
	{ .polynomial = 0x8005, .start = 0x800d },			/* DDS-110 */
	{ .polynomial = 0x0589, .final_xor = 0x0001 },			/* DECT-R */
};

static void add_properties(struct scan *scan, const struct ledbus_crc16 *crc)
{
	const struct ledbus_crc16 usual = LEDBUS_CRC16_ARC;
	struct strlist *lines = &scan->properties;
	const char *vendor = scan->type->vendor;

	scan_add(lines, "%s,crc-start = 0x%04x", vendor, crc->start);
	if (crc->polynomial != usual.polynomial)
		scan_add(lines, "%s,crc-polynomial = 0x%04x", vendor, crc->polynomial);
	if (!crc->reflected)
		scan_add(lines, "%s,crc-reflected = no", vendor);
	if (crc->final_xor)
		scan_add(lines, "%s,crc-final-xor = 0x%04x", vendor, crc->final_xor);
	if (crc->high_byte_first)
		scan_add(lines, "%s,crc-high-byte-first = yes", vendor);
	if (crc->reply_covers != usual.reply_covers)
		scan_add(lines, "%s,crc-reply-covers = %s", vendor,
			 ledbus_crc16_coverages[crc->reply_covers]);

	if (memcmp(crc, &usual, sizeof(usual)))
		scan_add(&scan->notes, "The CRC is not the assumed one. Please report that.");
	if (crc->reply_covers == LEDBUS_CRC16_UNCHECKED)
		scan_add(&scan->notes,
			 "Replies fail every CRC, so they go unchecked. Do two chips share an address?");
}

/* Returns whether chips answer at any rate. If so, adds them and their properties. */
static bool try_rates(struct uart *uart, const struct roll_call *call,
		      const struct ledbus_crc16 *crc)
{
	struct scan *scan = uart->scan;
	unsigned int fastest = 0;

	for (size_t i = 0; i < call->rate_count; i++) {
		if (!uart_set_format(uart, call->rates[i], UART_8N1))
			scan_add(&scan->notes, "The port cannot run at %u bit/s.", call->rates[i]);
		else if (uart_call_roll(uart, call, crc))
			fastest = max(fastest, call->rates[i]);
	}
	if (!fastest)
		return false;

	uart->crc = *crc;
	scan_add(&scan->properties, "current-speed = %u", fastest);
	add_properties(scan, crc);
	return true;
}

/* Tries the assumed CRC with each start value. Returns whether chips were found. */
bool uart_try_usual_crcs(struct uart *uart, const struct roll_call *call)
{
	const struct number_list *starts = &uart->scan->crc_starts;
	struct ledbus_crc16 crc = LEDBUS_CRC16_ARC;

	for (size_t i = 0; i < starts->count; i++) {
		crc.start = starts->items[i];
		if (try_rates(uart, call, &crc))
			return true;
	}
	return false;
}

/* Returns the CRCs to try, the likeliest first, to be freed. */
static struct ledbus_crc16 *list_crcs(const struct number_list *starts, size_t *count)
{
	size_t kinds = ARRAY_SIZE(polynomials) * starts->count * 4 + ARRAY_SIZE(irregular);
	struct ledbus_crc16 *crcs = xcalloc(2 * kinds, sizeof(*crcs)), *next = crcs;

	for (size_t p = 0; p < ARRAY_SIZE(polynomials); p++)
		for (size_t s = 0; s < starts->count; s++)
			for (unsigned int variant = 0; variant < 4; variant++)
				*next++ = (struct ledbus_crc16){
					.polynomial = polynomials[p],
					.start = starts->items[s],
					.reflected = !(variant & 1),
					.final_xor = variant & 2 ? 0xffff : 0,
				};
	memcpy(next, irregular, sizeof(irregular));

	for (size_t i = 0; i < kinds; i++) {
		crcs[kinds + i] = crcs[i];
		crcs[kinds + i].high_byte_first = 1;
	}
	*count = 2 * kinds;
	return crcs;
}

/* Returns the first of some CRCs that an address answers to, or NULL. */
static const struct ledbus_crc16 *bisect(struct uart *uart, const struct roll_call *call,
					 unsigned int address, const struct ledbus_crc16 *crcs,
					 size_t count)
{
	if (!uart_any_answer(uart, call, address, crcs, count))
		return NULL;

	while (count > 1) {
		size_t half = count / 2;

		if (uart_any_answer(uart, call, address, crcs, half)) {
			count = half;
		} else {
			crcs += half;
			count -= half;
		}
	}
	return crcs;
}

static bool same_request(const struct roll_call *call, unsigned int address,
			 const struct ledbus_crc16 *a, const struct ledbus_crc16 *b)
{
	u8 with_a[UART_MAX_REQUEST], with_b[UART_MAX_REQUEST];
	size_t len = call->encode(with_a, address, a);

	call->encode(with_b, address, b);
	return !memcmp(with_a, with_b, len);
}

/*
 * Finds out what the CRC of a reply covers. Other CRCs may give the same request as
 * @answered by chance, so the reply also decides among those.
 */
static bool identify(struct uart *uart, const struct roll_call *call, unsigned int address,
		     const struct ledbus_crc16 *answered, const struct ledbus_crc16 *end,
		     struct ledbus_crc16 *found)
{
	for (unsigned int covers = 0; covers < ARRAY_SIZE(ledbus_crc16_coverages); covers++) {
		for (const struct ledbus_crc16 *crc = answered; crc < end; crc++) {
			*found = *crc;
			found->reply_covers = covers;
			if (same_request(call, address, answered, crc) &&
			    uart_ask(uart, call, address, found))
				return true;
		}
	}
	return false;
}

static bool search_address(struct uart *uart, const struct roll_call *call, unsigned int address,
			   const struct ledbus_crc16 *crcs, size_t count,
			   struct ledbus_crc16 *found)
{
	for (size_t first = 0; first < count; first += BATCH) {
		const struct ledbus_crc16 *answered = bisect(uart, call, address, crcs + first,
							     min_t(size_t, count - first, BATCH));

		if (answered && identify(uart, call, address, answered, crcs + count, found))
			return true;
	}
	return false;
}

/*
 * Tries all common CRCs. Returns whether chips were found. No host can have changed
 * the rate of a chip whose CRC is unknown, so only the factory's rate is searched.
 */
bool uart_search_crcs(struct uart *uart, const struct roll_call *call)
{
	struct scan *scan = uart->scan;
	struct ledbus_crc16 *crcs __autofree = NULL;
	struct ledbus_crc16 found;
	size_t count;

	if (!uart_set_format(uart, call->rates[0], UART_8N1))
		return false;

	crcs = list_crcs(&scan->crc_starts, &count);
	if (isatty(STDERR_FILENO))
		warning("Trying %zu other CRCs for the %s, which can take a minute.", count,
			call->type);

	uart_prepare(uart, call, crcs, count);
	for (unsigned int address = 0; address <= call->max_address; address++) {
		if (uart->status || interrupted())
			break;
		if (!search_address(uart, call, address, crcs, count, &found))
			continue;

		/* Replies that were checked against the wrong CRC were not damaged after all. */
		scan_forget_garbage(scan);
		return try_rates(uart, call, &found);
	}
	return false;
}
