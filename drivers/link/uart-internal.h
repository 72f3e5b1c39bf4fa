/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parts of the UART link. Each file calls only those listed before it.
 */
#ifndef LEDBUS_UART_INTERNAL_H
#define LEDBUS_UART_INTERNAL_H

#include "link/uart-port.h"

/* 41 ms of the fastest wire, which is twice the latency allowed to a USB adapter */
#define LEDBUS_UART_HISTORY_SIZE	4096

/* The smallest FIFO that packets are cut to fit, and the size assumed where none is given */
#define LEDBUS_UART_SMALL_FIFO		16

/* How much longer than usual the link is prepared to wait for a reply */
#define LEDBUS_UART_LONG_WAIT_MS	25

struct uart_state;

/**
 * struct ledbus_uart_hw - what the port's driver says about its hardware
 * @state: the serial core's state, or NULL for a USB adapter or a pty
 * @fifo_size: the size of its FIFO, or 0 if unknown
 * @min_break_chars: how many character times a break must be held for
 * @no_line_break: why its break control cannot work, or NULL
 */
struct ledbus_uart_hw {
	struct uart_state *state;
	unsigned int fifo_size;
	unsigned int min_break_chars;
	const char *no_line_break;
};

/**
 * struct ledbus_uart_tx - the transmitter, and the link's estimate of its state
 * @rate: the rate that was last asked for
 * @true_rate: the rate that the port gives for it, as far as is known
 * @lowered_from: the last rate that the port rounded up to more than the chips allow
 * @lowered_to: what to ask for instead
 * @char_ns: the time of one character at @true_rate
 * @window: how many bytes may wait in the port
 * @idle_at: when the line will be idle, if the port starts sending without delay
 * @quiet_until: nothing is sent before this
 * @in_flight: bytes written since the transmitter was last known to be empty
 * @buffered: bytes written since the tty's buffer was last seen empty
 * @overcounts: tty_chars_in_buffer() has returned more than @buffered
 * @reports_busy: the port has been seen to report a busy transmitter
 */
struct ledbus_uart_tx {
	u32 rate;
	u32 true_rate;
	u32 lowered_from;
	u32 lowered_to;
	u32 char_ns;
	unsigned int window;
	ktime_t idle_at;
	ktime_t quiet_until;
	u64 in_flight;
	u64 buffered;
	bool overcounts;
	bool reports_busy;
};

/**
 * enum ledbus_break_method - how the break before a packet is made
 * @LEDBUS_BREAK_BOTH: by a slow zero byte and then by the port's break control,
 *	because it is not yet known whether the latter works
 * @LEDBUS_BREAK_TRIAL: by the break control alone, for one request, to find out
 * @LEDBUS_BREAK_LINE: by the break control, which works
 * @LEDBUS_BREAK_ZERO: by a slow zero byte, because the break control does not work
 */
enum ledbus_break_method {
	LEDBUS_BREAK_BOTH,
	LEDBUS_BREAK_TRIAL,
	LEDBUS_BREAK_LINE,
	LEDBUS_BREAK_ZERO,
};

/**
 * struct ledbus_uart_breaks - what is known about the port's breaks
 * @method: how the break before a packet is made
 * @failed_trials: how many trials got no reply
 * @long_break_sent: the last ledbus_uart_break() has reached a real wire
 * @released_at: when ledbus_uart_release_break() last acted
 */
struct ledbus_uart_breaks {
	enum ledbus_break_method method;
	unsigned int failed_trials;
	bool long_break_sent;
	ktime_t released_at;
};

/**
 * struct ledbus_uart_timeout - how long to wait for replies
 * @min_latency_ns: the shortest wait for bytes that have ended on the wire
 * @latency_ns: the present wait, which grows when replies prove late
 * @last_reply_at: when the last good reply came, or %KTIME_MIN
 * @last_long_wait_at: when the link last waited beyond @latency_ns in vain
 * @on_time: a reply has been shown to be on time since a chip last fell silent
 * @missing_since: the end of the first request whose reply may still come
 * @missing_until: after this, no such reply is expected any more
 */
struct ledbus_uart_timeout {
	u32 min_latency_ns;
	u32 latency_ns;
	ktime_t last_reply_at;
	ktime_t last_long_wait_at;
	bool on_time;
	ktime_t missing_since;
	ktime_t missing_until;
};

enum ledbus_echo_state {
	LEDBUS_ECHO_UNKNOWN,
	LEDBUS_ECHO_NO,
	LEDBUS_ECHO_YES,
};

/**
 * struct ledbus_uart_echo - the host's own bytes, as its receiver hears them
 * @state: whether it does hear them
 * @history: the last bytes sent whose echo may still come, without the zeros
 * @history_len: how many were recorded, including those since overwritten
 */
struct ledbus_uart_echo {
	enum ledbus_echo_state state;
	u8 history[LEDBUS_UART_HISTORY_SIZE];
	unsigned int history_len;
};

/**
 * struct ledbus_uart - the link of one bus. Only the bus's worker uses it.
 * @dev: the device that the bus is bound to
 * @port: its port
 * @variant: what its chips need
 * @described_rate: current-speed, lowered to one that the port has if the chips allow it
 * @hw: see uart-hw.c
 * @tx: see uart-tx.c
 * @breaks: see uart-break.c
 * @timeout: see uart-timeout.c
 * @echo: see uart-echo.c
 * @stray_bytes: a reply was bad, so more bytes may be on their way
 * @heard_garbage: that has happened at least once
 * @explain_at: when to log why no chip may have answered yet; %KTIME_MAX once done
 */
struct ledbus_uart {
	struct device *dev;
	struct ledbus_uart_port *port;
	const struct ledbus_uart_variant *variant;
	u32 described_rate;

	struct ledbus_uart_hw hw;
	struct ledbus_uart_tx tx;
	struct ledbus_uart_breaks breaks;
	struct ledbus_uart_timeout timeout;
	struct ledbus_uart_echo echo;

	bool stray_bytes;
	bool heard_garbage;
	ktime_t explain_at;
};

/* uart-hw.c */
void ledbus_uart_hw_init(struct ledbus_uart_hw *hw, struct tty_struct *tty);
bool ledbus_uart_hw_busy(const struct ledbus_uart_hw *hw);
u32 ledbus_uart_hw_configure(struct ledbus_uart *uart, u32 rate);
const char *ledbus_uart_hw_lacks(const struct ledbus_uart *uart);

/* uart-rx.c */
void ledbus_uart_rx_clear(struct ledbus_uart_port *port);
void ledbus_uart_rx_expect_echo(struct ledbus_uart_port *port, const u8 *packet, size_t len);
bool ledbus_uart_rx_end_echo(struct ledbus_uart_port *port);
bool ledbus_uart_rx_wait(struct ledbus_uart_port *port, size_t len, ktime_t deadline);
size_t ledbus_uart_rx_peek(struct ledbus_uart_port *port, u8 *data, size_t len);

/* uart-tx.c */
void ledbus_uart_sleep_until(ktime_t when);
void ledbus_uart_delay_until(ktime_t when);
u32 ledbus_uart_bits_ns(const struct ledbus_uart *uart, unsigned int bits);
void ledbus_uart_tx_init(struct ledbus_uart *uart);
void ledbus_uart_tx_configure(struct ledbus_uart *uart, u32 rate);
int ledbus_uart_tx_set_rate(struct ledbus_uart *uart, u32 rate);
void ledbus_uart_tx_mark_idle(struct ledbus_uart *uart);
void ledbus_uart_tx_yield(struct ledbus_uart *uart, u64 duration_ns);
void ledbus_uart_tx_drain(struct ledbus_uart *uart);
int ledbus_uart_tx_write(struct ledbus_uart *uart, const u8 *data, size_t len);

/* uart-break.c */
void ledbus_uart_break_init(struct ledbus_uart *uart);
int ledbus_uart_packet_break(struct ledbus_uart *uart);
void ledbus_uart_begin_break_trial(struct ledbus_uart *uart);
void ledbus_uart_end_break_trial(struct ledbus_uart *uart, bool answered);
void ledbus_uart_release_break(struct ledbus_uart *uart);

/* uart-timeout.c */
int ledbus_uart_timeout_init(struct ledbus_uart *uart);
ktime_t ledbus_uart_deadline(const struct ledbus_uart *uart, u64 after_ns);
bool ledbus_uart_wait_reply(struct ledbus_chip *chip, size_t len, u64 after_ns, bool may_wait_long);
void ledbus_uart_note_missing_reply(struct ledbus_chip *chip, u64 after_ns);
bool ledbus_uart_reply_is_stale(struct ledbus_uart *uart, u64 after_ns);

/* uart-echo.c */
void ledbus_uart_echo_record(struct ledbus_uart *uart, const u8 *packet, size_t len);
bool ledbus_uart_echo_is_ambiguous(const struct ledbus_uart *uart, const u8 *packet, size_t len);
bool ledbus_uart_echo_detect(struct ledbus_uart *uart, const struct ledbus_uart_request *request,
			     ktime_t deadline);

/* uart-probe.c */
int ledbus_uart_probe(struct device *dev, struct ledbus_uart_port *port,
		      const struct ledbus_uart_variant *variant);

/* serdev.c */
#if IS_ENABLED(CONFIG_SERIAL_DEV_BUS)
int ledbus_serdev_register(struct ledbus_uart_driver *driver, struct module *owner);
void ledbus_serdev_unregister(struct ledbus_uart_driver *driver);
#else
static inline int ledbus_serdev_register(struct ledbus_uart_driver *driver, struct module *owner)
{
	return 0;
}

static inline void ledbus_serdev_unregister(struct ledbus_uart_driver *driver)
{
}
#endif

#endif
