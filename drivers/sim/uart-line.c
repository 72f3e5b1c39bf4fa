// SPDX-License-Identifier: GPL-2.0
/* The line between a UART and its chips: who hears what, collisions and damage. */
#include "sim/uart.h"

static struct sim_uart *sim_uart_of(const struct sim_chip *chip)
{
	return to_sim_uart(container_of(chip, const struct sim_socket, chip)->wire);
}

bool sim_uart_shared(const struct sim_chip *chip)
{
	return sim_uart_echoes(sim_uart_of(chip));
}

void sim_uart_skip(struct sim_chip *chip, unsigned int count)
{
	struct sim_socket *socket = to_sim_socket(chip);

	socket->skip_from = sim_uart_of(chip)->audience.number + 1;
	socket->skip_until = socket->skip_from + min(count, SIM_UART_MAX_SKIP + 0U);
}

static void sim_uart_call_chips(struct sim_uart *uart, struct sim_uart_char *c,
				struct sim_chip *sender, bool regular)
{
	struct sim_uart_audience *audience = &uart->audience;
	u64 wanted = audience->number + SIM_UART_MAX_SKIP + 1;
	u64 number = audience->number;
	struct sim_socket *socket;

	sim_for_each_socket(socket, &uart->wire) {
		if (!socket->chip.powered)
			continue;

		if (&socket->chip == sender) {
			socket->skip_until = 0;
			continue;
		}

		if (!regular || number >= socket->skip_until) {
			c->skipped = socket->skip_until ? number - socket->skip_from : 0;
			c->skipped_data = audience->recent + audience->recent_len - c->skipped;
			socket->skip_until = 0;
			socket->chip.model->ops->uart_rx(&socket->chip, c);
		}
		wanted = min(wanted, socket->skip_until);
	}
	audience->wanted = wanted;
}

static void sim_uart_tell_chips(struct sim_uart *uart, struct sim_uart_char *c,
				struct sim_chip *sender)
{
	struct sim_uart_audience *audience = &uart->audience;
	bool regular;

	c->idle = c->start - min(c->start, audience->last_end);
	c->damaged |= audience->lost;
	regular = !c->idle && !c->damaged && !c->is_break && sender == audience->last_sender &&
		  sim_uart_same_format(&c->format, &audience->last_format);

	if (!regular || audience->number >= audience->wanted)
		sim_uart_call_chips(uart, c, sender, regular);

	if (audience->recent_len == sizeof(audience->recent)) {
		memcpy(audience->recent,
		       audience->recent + sizeof(audience->recent) - SIM_UART_MAX_SKIP,
		       SIM_UART_MAX_SKIP);
		audience->recent_len = SIM_UART_MAX_SKIP;
	}
	audience->recent[audience->recent_len++] = c->data;
	audience->number++;
	audience->last_end = c->end;
	audience->last_sender = sender;
	audience->last_format = c->format;
	audience->lost = false;
}

static void sim_uart_arrive(struct sim_uart *uart, enum sim_sender sender, struct sim_uart_char *c)
{
	if (sender == SIM_FROM_HOST)
		sim_uart_tell_chips(uart, c, NULL);
	else
		sim_uart_receive(uart, c);
}

/* Takes a character to the other side, and returns how long its sender is to stall. */
static u64 sim_uart_carry(struct sim_uart *uart, enum sim_sender sender, struct sim_uart_char c)
{
	struct sim_mishap mishap = sim_wire_mishap(&uart->wire, sender);
	struct sim_uart_char extra;

	if (mishap.kinds & BIT(SIM_ADD)) {
		extra = (struct sim_uart_char){
			.start = c.start,
			.end = c.end,
			.format = c.format,
			.data = mishap.value[SIM_ADD],
			.damaged = true,
		};
		sim_uart_arrive(uart, sender, &extra);
	}

	if (mishap.kinds & BIT(SIM_FLIP))
		sim_uart_damage(&c, mishap.value[SIM_FLIP]);

	if (!(mishap.kinds & BIT(SIM_LOSE)))
		sim_uart_arrive(uart, sender, &c);
	else if (sender == SIM_FROM_HOST)
		uart->audience.lost = true;

	return (u64)mishap.value[SIM_STALL] * NSEC_PER_USEC;
}

/* A receiver is done with a character in the middle of its stop bit. */
static u32 sim_uart_overlap_allowed(const struct sim_uart *uart)
{
	return uart->char_ns / 24;
}

static void sim_uart_garble(struct sim_uart *uart, struct sim_uart_char *c)
{
	sim_uart_damage(c, prandom_u32_state(&uart->wire.random) | 1);
}

static void sim_uart_collide(struct sim_uart_reply *reply, const char *with)
{
	if (!reply->collided)
		sim_collision(reply->chip, with);
	reply->collided = true;
}

/* Returns whether any reply but @own was on the line during @c. */
static bool sim_uart_meets_reply(struct sim_uart *uart, const struct sim_uart_char *c,
				 const struct sim_uart_reply *own)
{
	u32 allowed = sim_uart_overlap_allowed(uart);
	struct sim_uart_reply *reply;
	bool met;

	met = uart->reply_end > c->start + allowed && (!own || own->chip != uart->reply_sender);
	list_for_each_entry(reply, &uart->replies, node) {
		if (reply == own || reply->start + allowed >= c->end)
			continue;

		met = true;
		if (reply == &uart->foreign)
			sim_wire_disturb(&uart->wire);
	}

	return met;
}

static bool sim_uart_meets_host(struct sim_uart *uart, const struct sim_uart_char *c)
{
	u32 allowed = sim_uart_overlap_allowed(uart);
	const struct sim_uart_tx *tx = &uart->tx;

	return tx->last_end > c->start + allowed ||
	       (tx->busy && tx->shifting.start + allowed < c->end) ||
	       (tx->breaking && tx->break_start + allowed < c->end);
}

/**
 * sim_uart_host_sent() - put a character or break of the host's on the line
 * @uart: the wire
 * @sent: the character, which ends now
 * @stall_ns: returns how long the transmitter is to pause
 */
void sim_uart_host_sent(struct sim_uart *uart, const struct sim_uart_char *sent, u64 *stall_ns)
{
	struct sim_uart_char c = *sent;
	struct sim_wire *wire = &uart->wire;

	sim_uart_log(uart, SIM_FROM_HOST, &c);

	if (sim_uart_echoes(uart) && !wire->transceiver_off) {
		if (!wire->faults.cut && sim_uart_meets_reply(uart, &c, NULL))
			sim_uart_garble(uart, &c);

		/* An echo meets the noise and mishaps of all that the host receives. */
		sim_uart_carry(uart, SIM_FROM_CHIP, c);
	}

	if (wire->faults.cut || uart->tx.failing) {
		uart->audience.lost = true;
		sim_wire_disturb(wire);
		return;
	}

	*stall_ns = sim_uart_carry(uart, SIM_FROM_HOST, c);
}

static void sim_uart_queue_reply(struct sim_uart *uart, struct sim_uart_reply *reply)
{
	struct sim_uart_reply *other;

	list_del_init(&reply->node);
	list_for_each_entry(other, &uart->replies, node) {
		if (other->start + other->char_ns > reply->start + reply->char_ns) {
			list_add_tail(&reply->node, &other->node);
			return;
		}
	}
	list_add_tail(&reply->node, &uart->replies);
}

static bool sim_uart_tx_is_held(struct sim_uart *uart, const struct sim_chip *sender)
{
	struct sim_socket *socket;

	sim_for_each_socket(socket, &uart->wire)
		if (socket->chip.holds_tx && &socket->chip != sender)
			return true;

	return false;
}

u64 sim_uart_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_uart_format *format,
		   const u8 *data, unsigned int len)
{
	struct sim_uart *uart = sim_uart_of(chip);
	u64 start = sim_now(chip) + delay_ns;
	struct sim_uart_reply *reply;

	list_for_each_entry(reply, &uart->replies, node)
		if (reply->chip == chip)
			start = max(start,
				    reply->start + (u64)(reply->len - reply->pos) * reply->char_ns);

	if (!len || WARN_ON_ONCE(len > SIM_UART_MAX_REPLY) || sim_uart_tx_is_held(uart, chip))
		return start;

	reply = list_first_entry_or_null(&uart->free_replies, struct sim_uart_reply, node);
	if (!reply) {
		sim_line_violation(chip, "requests come faster than their replies can leave");
		return start;
	}

	reply->chip = chip;
	reply->start = start;
	reply->char_ns = sim_uart_char_ns(format);
	reply->format = *format;
	reply->collided = false;
	reply->pos = 0;
	reply->len = len;
	memcpy(reply->data, data, len);
	sim_uart_queue_reply(uart, reply);

	return start + (u64)len * reply->char_ns;
}

void sim_uart_cancel_replies(struct sim_wire *wire, struct sim_chip *chip)
{
	struct sim_uart *uart = to_sim_uart(wire);
	struct sim_uart_reply *reply, *next;

	list_for_each_entry_safe(reply, next, &uart->replies, node)
		if (reply->chip == chip)
			list_move(&reply->node, &uart->free_replies);
}

static void sim_uart_make_garbage(struct sim_uart *uart)
{
	struct sim_uart_reply *reply = &uart->garbage;
	struct sim_wire *wire = &uart->wire;
	const struct sim_faults *faults = &wire->faults;

	if (!sim_wire_take_garbage(wire)) {
		uart->garbage_pos = 0;
		return;
	}

	reply->start = wire->now;
	reply->char_ns = uart->char_ns;
	reply->format = uart->format;
	reply->pos = 0;
	reply->len = 1;
	if (faults->pattern_len)
		reply->data[0] = faults->pattern[uart->garbage_pos++ % faults->pattern_len];
	else
		reply->data[0] = prandom_u32_state(&wire->random);
	sim_uart_queue_reply(uart, reply);
}

/* Plans the other sender's next packet, if there is one. */
static void sim_uart_plan_foreign(struct sim_uart *uart, u64 start)
{
	const struct sim_faults *faults = &uart->wire.faults;
	struct sim_uart_reply *reply = &uart->foreign;

	list_del_init(&reply->node);
	if (!faults->foreign_ns || !faults->pattern_len)
		return;

	reply->start = start;
	reply->char_ns = uart->char_ns;
	reply->format = uart->format;
	reply->pos = 0;
	reply->len = faults->pattern_len;
	memcpy(reply->data, faults->pattern, reply->len);
	sim_uart_queue_reply(uart, reply);
}

/* Ends the next character of the first reply. */
void sim_uart_play_reply(struct sim_uart *uart)
{
	struct sim_uart_reply *reply = sim_uart_first_reply(uart);
	bool shared = sim_uart_echoes(uart);
	struct sim_chip *chip = reply->chip;
	struct sim_uart_char c = {
		.start = reply->start,
		.end = reply->start + reply->char_ns,
		.format = reply->format,
		.data = reply->data[reply->pos++],
		.damaged = !chip,
		.from_chip = reply != &uart->foreign,
	};
	bool cut = uart->wire.faults.cut;

	sim_uart_log(uart, SIM_FROM_CHIP, &c);
	if (reply == &uart->foreign)
		sim_wire_disturb(&uart->wire);

	if (shared && !cut && sim_uart_meets_host(uart, &c)) {
		sim_uart_collide(reply, "the host");
		sim_uart_garble(uart, &c);
	} else if (sim_uart_meets_reply(uart, &c, reply)) {
		sim_uart_collide(reply, "another chip");
		sim_uart_garble(uart, &c);
	}
	uart->reply_end = c.end;
	uart->reply_sender = chip;

	reply->start = c.end + (cut ? 0 : sim_uart_carry(uart, SIM_FROM_CHIP, c));
	if (reply->pos < reply->len) {
		if (!list_is_singular(&uart->replies))
			sim_uart_queue_reply(uart, reply);
	} else if (chip) {
		list_move(&reply->node, &uart->free_replies);
	} else if (reply == &uart->foreign) {
		sim_uart_plan_foreign(uart, c.end + uart->wire.faults.foreign_ns);
	} else {
		list_del_init(&reply->node);
		sim_uart_make_garbage(uart);
	}

	if (shared)
		sim_uart_tell_chips(uart, &c, chip);
}

void sim_uart_changed(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);

	uart->audience.wanted = 0;
	if (list_empty(&uart->garbage.node))
		sim_uart_make_garbage(uart);
	if (list_empty(&uart->foreign.node) || !wire->faults.foreign_ns)
		sim_uart_plan_foreign(uart, wire->now);
}

void sim_uart_line_init(struct sim_uart *uart)
{
	unsigned int i;

	INIT_LIST_HEAD(&uart->replies);
	INIT_LIST_HEAD(&uart->free_replies);
	INIT_LIST_HEAD(&uart->garbage.node);
	INIT_LIST_HEAD(&uart->foreign.node);
	for (i = 0; i < SIM_UART_REPLIES; i++)
		list_add(&uart->pool[i].node, &uart->free_replies);
}
