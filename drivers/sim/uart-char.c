// SPDX-License-Identifier: GPL-2.0
/* One UART character as a waveform, and what a receiver makes of it. */
#include <linux/bitops.h>
#include <linux/math64.h>

#include "sim/uart.h"

/* Counts the start bit, the data and the parity. */
static unsigned int sim_uart_bits_before_stop(const struct sim_uart_format *format)
{
	return 1 + format->data_bits + (format->parity != SIM_PARITY_NONE);
}

u32 sim_uart_bits_ns(const struct sim_uart_format *format, unsigned int bits)
{
	return DIV_ROUND_CLOSEST_ULL((u64)bits * NSEC_PER_SEC, format->baud);
}

u32 sim_uart_char_ns(const struct sim_uart_format *format)
{
	return sim_uart_bits_ns(format, sim_uart_bits_before_stop(format) + format->stop_bits);
}

static bool sim_uart_parity_bit(const struct sim_uart_format *format, u8 data)
{
	return (hweight8(data) & 1) ^ (format->parity == SIM_PARITY_ODD);
}

/* Inverts data bits on the way, which leaves the parity bit as it was sent. */
void sim_uart_damage(struct sim_uart_char *c, u8 mask)
{
	mask &= GENMASK(c->format.data_bits - 1, 0);

	c->damaged = true;
	if (c->is_break)
		return;

	c->data ^= mask;
	c->bad_parity ^= c->format.parity != SIM_PARITY_NONE && hweight8(mask) & 1;
}

/* Returns the line's level in the middle of bit number @bit of a receiver at @baud. */
static bool sim_uart_level(const struct sim_uart_char *c, unsigned int bit, u32 baud)
{
	const struct sim_uart_format *sent = &c->format;
	u64 half_bits = 2 * bit + 1;

	if (c->is_break)
		return div_u64(half_bits * NSEC_PER_SEC, 2 * baud) >= c->end - c->start;

	bit = div_u64(half_bits * sent->baud, 2 * baud);
	if (!bit)
		return false;
	if (bit <= sent->data_bits)
		return c->data & BIT(bit - 1);
	if (bit < sim_uart_bits_before_stop(sent))
		return sim_uart_parity_bit(sent, c->data) ^ c->bad_parity;

	return true;
}

unsigned int sim_uart_sample(const struct sim_uart_char *c,
			     const struct sim_uart_format *format, u8 *data)
{
	unsigned int stop = sim_uart_bits_before_stop(format);
	unsigned int bit, levels = 0, flags = 0;

	if (!c->is_break && sim_uart_same_format(&c->format, format)) {
		*data = c->data;
		return c->bad_parity ? SIM_UART_PARITY : 0;
	}

	for (bit = 0; bit <= stop; bit++)
		levels |= sim_uart_level(c, bit, format->baud) << bit;

	*data = (levels >> 1) & GENMASK(format->data_bits - 1, 0);
	if (!levels)
		return SIM_UART_BREAK | SIM_UART_FRAMING;

	if (levels & BIT(0) || !(levels & BIT(stop)))
		flags |= SIM_UART_FRAMING;
	if (format->parity != SIM_PARITY_NONE &&
	    !!(levels & BIT(stop - 1)) != sim_uart_parity_bit(format, *data))
		flags |= SIM_UART_PARITY;

	return flags;
}
