/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A UART wire: the line, the chips on it, and the host's shift registers.
 *
 * The FIFOs and all that a driver sees belong to a controller. Its state begins
 * with a struct sim_uart, and it supplies a struct sim_uart_ops.
 */
#ifndef LEDBUS_SIM_UART_H
#define LEDBUS_SIM_UART_H

#include <linux/kfifo.h>

#include "sim/bench.h"

#define SIM_UART_REPLIES	64
#define SIM_UART_DELAYED	4096
#define SIM_UART_MAX_RUN	3960

/* Beside the flags of sim_uart_sample(): characters were lost after this one */
#define SIM_UART_OVERRUN	BIT(3)

/**
 * struct sim_uart_reply - characters on their way to the host
 * @node: in the active or the free list
 * @chip: the sender, or NULL for garbage and foreign packets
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
 * struct sim_uart_tx - the host's transmit shift register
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

struct sim_uart;

/**
 * struct sim_uart_ops - what the line asks of a controller, with the wire locked
 * @fetch: takes the next character from the transmit FIFO, because the shift
 *	   register is free. Returns false if there is none to send.
 * @receive: a character has ended now. Its flags are those of sim_uart_sample().
 * @next_event: optional; when the controller next acts by itself, or SIM_NEVER
 * @play: makes that happen
 * @delays_itself: the controller applies the injections late, split and merge.
 *		   Otherwise the line holds characters back before @receive.
 */
struct sim_uart_ops {
	bool (*fetch)(struct sim_uart *uart, u8 *data);
	void (*receive)(struct sim_uart *uart, u8 data, unsigned int flags);
	u64 (*next_event)(struct sim_uart *uart);
	void (*play)(struct sim_uart *uart);
	bool delays_itself;
};

/**
 * struct sim_uart - a UART wire
 * @wire: the wire, whose lock protects the rest
 * @ops: its controller
 * @half_duplex: a model needs a shared line, whatever the options say
 * @format: the host's format
 * @char_ns: the time of one of its characters
 * @tx: its transmitter
 * @delayed: characters that an injection keeps from its receiver
 * @last_due: when the last of those is due
 * @audience: the chips' side
 * @replies: the replies under way, by the end of their next character
 * @free_replies: the others
 * @pool: all of them
 * @garbage: the reply that belongs to the bench
 * @garbage_pos: counts its characters
 * @foreign: the packet of another sender on the wire
 * @reply_end: when the last character of any reply ended
 * @reply_sender: who sent that one
 * @runs: the line of the log that each side is adding to
 */
struct sim_uart {
	struct sim_wire wire;
	const struct sim_uart_ops *ops;
	bool half_duplex;
	struct sim_uart_format format;
	u32 char_ns;
	struct sim_uart_tx tx;
	DECLARE_KFIFO(delayed, struct sim_uart_received, SIM_UART_DELAYED);
	u64 last_due;
	struct sim_uart_audience audience;
	struct list_head replies;
	struct list_head free_replies;
	struct sim_uart_reply pool[SIM_UART_REPLIES];
	struct sim_uart_reply garbage;
	unsigned int garbage_pos;
	struct sim_uart_reply foreign;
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

/* uart-host.c: for controllers. All but sim_uart_init() need the wire locked. */
void sim_uart_init(struct sim_uart *uart, const struct sim_board *board,
		   const struct sim_uart_ops *ops);
void sim_uart_set_format(struct sim_uart *uart, const struct sim_uart_format *format);
void sim_uart_start(struct sim_uart *uart);
void sim_uart_set_break(struct sim_uart *uart, bool on);
u64 sim_uart_tx_forecast(struct sim_uart *uart, unsigned int count);
u64 sim_uart_rx_forecast(struct sim_uart *uart, unsigned int queued, unsigned int missing,
			 u64 idle_ns, u64 timeout);

/* uart-host.c: for the line */
void sim_uart_receive(struct sim_uart *uart, const struct sim_uart_char *c);
u64 sim_uart_next_event(struct sim_wire *wire);
void sim_uart_play(struct sim_wire *wire);

/* uart-log.c */
void sim_uart_log(struct sim_uart *uart, enum sim_sender sender, const struct sim_uart_char *c);
void sim_uart_flush_log(struct sim_ring *ring);
void sim_uart_show_log(struct seq_file *s, const void *record, size_t size);

/* The members of a struct sim_controller that are the same for every UART */
#define SIM_UART_WIRE_OPS				\
	.bus = SIM_BUS_UART,				\
	.next_event = sim_uart_next_event,		\
	.play = sim_uart_play,				\
	.changed = sim_uart_changed,			\
	.cancel_replies = sim_uart_cancel_replies,	\
	.show_log = sim_uart_show_log,			\
	.flush_log = sim_uart_flush_log

#endif /* LEDBUS_SIM_UART_H */
