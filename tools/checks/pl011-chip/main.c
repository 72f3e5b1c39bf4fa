// SPDX-License-Identifier: GPL-2.0
/*
 * pl011-chip MODEL REPLIES < TRACE
 *
 * Is a chip on the far side of QEMU's PL011. A serial socket carries neither
 * formats nor breaks, so this reads the guest's writes to the UART's registers
 * from QEMU's trace, plays them to one of the bench's models, and writes its
 * replies to the file REPLIES. It prints:
 *
 *	8N1:1000000 BRK 55 c4 01 2c 01 b1 f0	what the host sent in one piece
 *	outputs 0 2748 0 ...			the pins, when they have changed
 *	violation ...				a breach of the datasheet
 *
 * QEMU's timing means nothing, so the model's time is made up: what the driver
 * wrote in one piece has no pauses, and between two pieces the line rests.
 */
#include <err.h>
#include <fcntl.h>

#include "socket.h"

#define UARTDR		0x00
#define UARTIBRD	0x24
#define UARTFBRD	0x28
#define UARTLCR_H	0x2c

#define LCR_H_BRK	BIT(0)
#define LCR_H_PEN	BIT(1)
#define LCR_H_EPS	BIT(2)
#define LCR_H_STP2	BIT(3)
#define LCR_H_WLEN(lcr)	(5 + ((lcr) >> 5 & 3))

/* On QEMU's virt machine */
#define UARTCLK_HZ	24000000
/* Longer than any wait that a chip asks for, and far shorter than its watchdog */
#define REST_NS		(40 * NSEC_PER_MSEC)

struct pl011 {
	u32 ibrd, fbrd, lcr_h;
	struct sim_uart_format format;
	bool after_break;
	unsigned int len;
	u8 piece[4096];
};

static void end_piece(struct pl011 *uart)
{
	const struct sim_uart_format *format = &uart->format;

	if (!uart->len && !uart->after_break)
		return;

	printf("%u%c%u:%u%s", format->data_bits, "NEO"[format->parity], format->stop_bits,
	       format->baud, uart->after_break ? " BRK" : "");
	for (unsigned int i = 0; i < uart->len; i++)
		printf(" %02x", uart->piece[i]);
	putchar('\n');

	if (uart->after_break)
		socket_break(format);
	for (unsigned int i = 0; i < uart->len; i++)
		socket_receive(format, uart->piece[i]);
	socket_wait(REST_NS);
	socket_print_outputs();

	uart->len = 0;
	uart->after_break = false;
}

/* The divisor takes effect with this register, as on the real UART. */
static void write_line_control(struct pl011 *uart, u32 value)
{
	u32 divisor = uart->ibrd * 64 + uart->fbrd;
	bool break_ends = uart->lcr_h & LCR_H_BRK && !(value & LCR_H_BRK);

	end_piece(uart);
	uart->lcr_h = value;
	uart->after_break = break_ends;
	uart->format = (struct sim_uart_format){
		.baud = UARTCLK_HZ * 4 / (divisor ?: 1),
		.data_bits = LCR_H_WLEN(value),
		.parity = !(value & LCR_H_PEN) ? SIM_PARITY_NONE :
			  value & LCR_H_EPS ? SIM_PARITY_EVEN : SIM_PARITY_ODD,
		.stop_bits = value & LCR_H_STP2 ? 2 : 1,
	};
}

static void write_register(struct pl011 *uart, u32 offset, u32 value)
{
	switch (offset) {
	case UARTDR:
		if (!uart->format.baud || uart->lcr_h & LCR_H_BRK ||
		    uart->len == sizeof(uart->piece))
			printf("violation the UART cannot send %02x now\n", value);
		else
			uart->piece[uart->len++] = value;
		break;
	case UARTIBRD:
		uart->ibrd = value;
		break;
	case UARTFBRD:
		uart->fbrd = value;
		break;
	case UARTLCR_H:
		write_line_control(uart, value);
		break;
	default:
		/* The driver masks its interrupt when it has no more to send. */
		if (uart->len)
			end_piece(uart);
	}
}

int main(int argc, char **argv)
{
	static struct pl011 uart;
	char line[256];
	int replies;

	if (argc != 3)
		errx(2, "give a model and the file for its replies");
	replies = open(argv[2], O_RDWR);
	if (replies < 0)
		err(2, "%s", argv[2]);

	setlinebuf(stdout);
	socket_open(argv[1], replies);
	socket_wait(REST_NS);

	/* "pl011_write addr 0x0000002c value 0x0000007e", with more in some versions */
	while (fgets(line, sizeof(line), stdin)) {
		const char *offset = strstr(line, "pl011_write addr ");
		const char *value = strstr(line, " value ");

		if (offset && value)
			write_register(&uart, strtoul(strstr(offset, "0x"), NULL, 16),
				       strtoul(value + strlen(" value "), NULL, 16));
	}
	return 0;
}
