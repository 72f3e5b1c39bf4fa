/* SPDX-License-Identifier: GPL-2.0 */
/* The emulated UART: its line, its FIFOs and its serial-core port. */
#ifndef LEDBUS_SIM_UART_H
#define LEDBUS_SIM_UART_H

#include <linux/kfifo.h>
#include <linux/serial_core.h>

#include "sim/bench.h"

#define SIM_UART_FIFO		32
#define SIM_UART_REPLIES	64
#define SIM_UART_INBOX		4096
#define SIM_UART_MAX_RUN	3960

/* Beside the flags of sim_uart_sample(): characters were lost after this one */
#define SIM_UART_OVERRUN	BIT(3)

/**
 * struct sim_uart_reply - characters on their way to the host
 * @node: in the active or the free list
 * @chip: the sender, or NULL for the bench's garbage
 * @start: when the next character starts, or started
 * @char_ns: how long each takes
 * @format: the sender's format
 * @collided: its collision has been recorded
 * @pos: the next character
 * @len: how many there are
 * @data: the characters
 */
struct sim_uart_reply {
	struct list_head node;
	struct sim_chip *chip;
	u64 start;
	u32 char_ns;
	struct sim_uart_format format;
	bool collided;
	unsigned int pos;
	unsigned int len;
	u8 data[SIM_UART_MAX_REPLY];
};

/* The head of a record of the log: characters with no pause between them */
struct sim_uart_run_head {
	u64 start;
	u64 end;
	struct sim_uart_format format;
	u8 sender;
	bool has_break;
};

struct sim_uart_run {
	bool open;
	unsigned int len;
	struct sim_uart_run_head head;
	u8 data[SIM_UART_MAX_RUN];
};

struct sim_uart_received {
	u64 due;
	u8 data;
	u8 flags;
};

/**
 * struct sim_uart_tx - the host's transmitter
 * @backlog: a copy of what waits in the serial core's buffer. The interrupt
 *	     handler's refills come from it, at their exact time.
 * @backlog_len: how much that is
 * @backlog_pos: how much of it has gone into @fifo
 * @retired: how much of that the serial core has been told of
 * @refill: when the handler runs, or SIM_NEVER
 * @fifo: the FIFO
 * @busy: @shifting is being sent
 * @shifting: the character in the shift register
 * @swallowed: a break has covered some of it
 * @failing: the present burst is one that must be lost
 * @last_end: when the line was last released
 * @breaking: the line is held low
 * @break_start: since when
 * @break_cut: how many characters the break has destroyed
 */
struct sim_uart_tx {
	u8 backlog[UART_XMIT_SIZE];
	unsigned int backlog_len;
	unsigned int backlog_pos;
	unsigned int retired;
	u64 refill;
	DECLARE_KFIFO(fifo, u8, SIM_UART_FIFO);
	bool busy;
	struct sim_uart_char shifting;
	bool swallowed;
	bool failing;
	u64 last_end;
	bool breaking;
	u64 break_start;
	unsigned int break_cut;
};

/**
 * struct sim_uart_rx - the host's receiver
 * @enabled: it listens
 * @fifo: the FIFO
 * @count: how full it is
 * @drain: when the interrupt handler runs, or SIM_NEVER
 * @raised: the interrupt is raised, so more characters do not put @drain off
 * @inbox: what the handler has read, until it is due at the tty
 * @head: counts what has gone into @inbox
 * @tail: counts what has left it
 * @last_due: when the latest entry is due
 */
struct sim_uart_rx {
	bool enabled;
	struct sim_uart_received fifo[SIM_UART_FIFO];
	unsigned int count;
	u64 drain;
	bool raised;
	struct sim_uart_received inbox[SIM_UART_INBOX];
	unsigned int head;
	unsigned int tail;
	u64 last_due;
};

/**
 * struct sim_uart_audience - what the chips have heard
 * @number: counts the characters
 * @wanted: no chip wants a regular character with a lower number
 * @last_end: when the last one ended
 * @last_sender: the chip that sent it, or NULL
 * @last_format: its format
 * @lost: the bench has lost one since
 * @recent: the latest characters, for sim_uart_skip()
 * @recent_len: how many
 */
struct sim_uart_audience {
	u64 number;
	u64 wanted;
	u64 last_end;
	struct sim_chip *last_sender;
	struct sim_uart_format last_format;
	bool lost;
	u8 recent[4 * SIM_UART_MAX_SKIP];
	unsigned int recent_len;
};

/**
 * struct sim_uart - a UART wire
 * @wire: the wire, whose lock protects all but @port, and nests inside the port's
 * @port: the serial-core port
 * @open: the port is started; also read without the lock
 * @half_duplex: a model needs a shared line, whatever the options say
 * @format: the host's format
 * @char_ns: the time of one of its characters
 * @idle_ns: the silence after which its receiver interrupts
 * @tx: its transmitter
 * @rx: its receiver
 * @audience: the chips' side
 * @replies: the replies under way, by the end of their next character
 * @free_replies: the others
 * @pool: all of them
 * @garbage: the reply that belongs to the bench
 * @garbage_pos: counts its characters
 * @reply_end: when the last character of any reply ended
 * @reply_sender: who sent that one
 * @runs: the line of the log that each side is adding to
 */
struct sim_uart {
	struct sim_wire wire;
	struct uart_port port;
	bool open;
	bool half_duplex;
	struct sim_uart_format format;
	u32 char_ns;
	u32 idle_ns;
	struct sim_uart_tx tx;
	struct sim_uart_rx rx;
	struct sim_uart_audience audience;
	struct list_head replies;
	struct list_head free_replies;
	struct sim_uart_reply pool[SIM_UART_REPLIES];
	struct sim_uart_reply garbage;
	unsigned int garbage_pos;
	u64 reply_end;
	struct sim_chip *reply_sender;
	struct sim_uart_run runs[SIM_SENDERS];
};

#define to_sim_uart(w)	container_of(w, struct sim_uart, wire)

static inline bool sim_uart_echoes(const struct sim_uart *uart)
{
	return uart->half_duplex || sim_wire_has(&uart->wire, SIM_OPT_ECHO);
}

static inline bool sim_uart_same_format(const struct sim_uart_format *a,
					const struct sim_uart_format *b)
{
	return a->baud == b->baud && a->data_bits == b->data_bits && a->parity == b->parity &&
	       a->stop_bits == b->stop_bits;
}

static inline struct sim_uart_reply *sim_uart_first_reply(struct sim_uart *uart)
{
	return list_first_entry_or_null(&uart->replies, struct sim_uart_reply, node);
}

/* uart-char.c */
u32 sim_uart_bits_ns(const struct sim_uart_format *format, unsigned int bits);
u32 sim_uart_char_ns(const struct sim_uart_format *format);
void sim_uart_damage(struct sim_uart_char *c, u8 mask);

/* uart-line.c */
void sim_uart_line_init(struct sim_uart *uart);
void sim_uart_host_sent(struct sim_uart *uart, const struct sim_uart_char *c, u64 *stall_ns);
void sim_uart_play_reply(struct sim_uart *uart);
void sim_uart_changed(struct sim_wire *wire);
void sim_uart_cancel_replies(struct sim_wire *wire, struct sim_chip *chip);

/* uart-fifo.c */
void sim_uart_set_format(struct sim_uart *uart, const struct sim_uart_format *format);
void sim_uart_fill(struct sim_uart *uart);
void sim_uart_set_break(struct sim_uart *uart, bool on);
void sim_uart_receive(struct sim_uart *uart, const struct sim_uart_char *c);
u64 sim_uart_next_event(struct sim_wire *wire);
void sim_uart_play(struct sim_wire *wire);
u64 sim_uart_deadline(struct sim_wire *wire);

/* uart-log.c */
void sim_uart_log(struct sim_uart *uart, enum sim_sender sender, const struct sim_uart_char *c);
void sim_uart_flush_log(struct sim_ring *ring);
void sim_uart_show_log(struct seq_file *s, const void *record, size_t size);

#endif /* LEDBUS_SIM_UART_H */
