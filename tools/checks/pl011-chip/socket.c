// SPDX-License-Identifier: GPL-2.0
/* The bench's side of sim/model.h, for one chip at address 0 in an ordinary program. */
#include <err.h>
#include <unistd.h>

#include "socket.h"

#define MAX_TIMERS		32
#define BREAK_BITS		13
#define DELIMITER_BITS		2
#define ROOM_TEMPERATURE	25

static u64 now, last_end;
static struct sim_chip the_chip = { .powered = true, .clock = &now };
static struct sim_timer *timers[MAX_TIMERS];
static unsigned int timer_count;
static bool pins[SIM_MAX_PINS];
static u16 outputs[SIM_MAX_CHANNELS];
static bool outputs_changed;
static int replies;

static const struct sim_model *find_model(const char *name)
{
	const struct sim_model *const *folders[] = {
		sim_models_ind83080, sim_models_max25608, sim_models_sa33756,
	};

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		for (const struct sim_model *const *model = folders[i]; *model; model++)
			if (!strcmp((*model)->name, name))
				return *model;

	errx(2, "there is no model %s", name);
}

void socket_open(const char *model_name, int reply_fd)
{
	const struct sim_model *model = find_model(model_name);

	replies = reply_fd;
	for (unsigned int pin = 0; pin < model->num_pins; pin++)
		pins[pin] = model->pins[pin].idle_high;

	the_chip.model = model;
	sim_usual_readings(model, the_chip.reading);
	the_chip.env.temp = ROOM_TEMPERATURE;
	the_chip.env.supply_mv = model->supply_mv;
	the_chip.priv = calloc(1, model->priv_size);
	the_chip.nvm = calloc(1, model->nvm_size + 1);
	if (!the_chip.priv || !the_chip.nvm || model->ops->init(&the_chip))
		errx(2, "cannot make a %s", model_name);
	model->ops->power_on(&the_chip);
}

static struct sim_timer *next_timer(u64 until)
{
	struct sim_timer *next = NULL;

	for (unsigned int i = 0; i < timer_count; i++)
		if (sim_timer_pending(timers[i]) && timers[i]->expires <= until &&
		    (!next || timers[i]->expires < next->expires))
			next = timers[i];
	return next;
}

void socket_wait(u64 ns)
{
	u64 until = now + ns;
	struct sim_timer *timer;

	while ((timer = next_timer(until))) {
		now = timer->expires;
		sim_timer_stop(timer);
		timer->fn(&the_chip, timer);
	}
	now = until;
}

static u64 bits_ns(const struct sim_uart_format *format, unsigned int bits)
{
	return (u64)bits * NSEC_PER_SEC / format->baud;
}

static unsigned int character_bits(const struct sim_uart_format *format)
{
	return 1 + format->data_bits + (format->parity != SIM_PARITY_NONE) + format->stop_bits;
}

static void deliver(struct sim_uart_char *c, unsigned int bits)
{
	c->start = now;
	c->idle = now - last_end;
	socket_wait(bits_ns(&c->format, bits));
	c->end = now;
	last_end = now;
	the_chip.model->ops->uart_rx(&the_chip, c);
}

void socket_receive(const struct sim_uart_format *format, u8 data)
{
	deliver(&(struct sim_uart_char){ .format = *format, .data = data }, character_bits(format));
}

void socket_break(const struct sim_uart_format *format)
{
	deliver(&(struct sim_uart_char){ .format = *format, .is_break = true }, BREAK_BITS);
	socket_wait(bits_ns(format, DELIMITER_BITS));
}

void socket_print_outputs(void)
{
	if (!outputs_changed)
		return;

	outputs_changed = false;
	fputs("outputs", stdout);
	for (unsigned int i = 0; i < the_chip.model->channels; i++)
		printf(" %u", outputs[i]);
	putchar('\n');
}

u32 sim_option(struct sim_chip *chip, const char *name, u32 fallback)
{
	return fallback;
}

void sim_timer_init(struct sim_chip *chip, struct sim_timer *timer,
		    void (*fn)(struct sim_chip *chip, struct sim_timer *timer))
{
	unsigned int i = 0;

	while (i < timer_count && timers[i] != timer)
		i++;
	if (i == MAX_TIMERS)
		errx(2, "the model has over %d timers", MAX_TIMERS);

	*timer = (struct sim_timer){ .chip = chip, .fn = fn };
	timers[i] = timer;
	timer_count += i == timer_count;
}

void sim_timer_start(struct sim_timer *timer, u64 delay_ns)
{
	timer->expires = now + delay_ns;
	timer->node.listed = true;
}

void sim_timer_stop(struct sim_timer *timer)
{
	timer->node.listed = false;
}

void sim_set_output(struct sim_chip *chip, unsigned int channel, u16 level)
{
	outputs_changed |= outputs[channel] != level;
	outputs[channel] = level;
}

bool sim_pin_get(const struct sim_chip *chip, unsigned int pin)
{
	return pins[pin];
}

void sim_pin_set(struct sim_chip *chip, unsigned int pin, bool level)
{
	pins[pin] = level;
}

void sim_violation(struct sim_chip *chip, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	fputs("violation ", stdout);
	if (strcmp(fmt, "%pV")) {
		vprintf(fmt, args);
	} else {
		const struct va_format *inner = va_arg(args, struct va_format *);

		vprintf(inner->fmt, *inner->va);
	}
	putchar('\n');
	va_end(args);
}

/* Nothing disturbs this line, so every breach is the host's. */
void sim_line_violation(struct sim_chip *chip, const char *fmt, ...)
	__attribute__((alias("sim_violation")));

bool sim_disturbed(const struct sim_chip *chip, u64 within_ns)
{
	return false;
}

void sim_show_register(struct seq_file *s, unsigned int address, u32 value)
{
	seq_printf(s, "%02x %02x\n", address, value);
}

unsigned int sim_uart_sample(const struct sim_uart_char *c, const struct sim_uart_format *format,
			     u8 *data)
{
	*data = c->data;
	if (c->is_break)
		return SIM_UART_BREAK | SIM_UART_FRAMING;
	if (abs((int)c->format.baud - (int)format->baud) > format->baud / 32 ||
	    c->format.data_bits != format->data_bits)
		return SIM_UART_FRAMING;
	return c->format.parity == format->parity ? 0 : SIM_UART_PARITY;
}

/* With one chip, there is no cost to save. */
void sim_uart_skip(struct sim_chip *chip, unsigned int count)
{
}

u64 sim_uart_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_uart_format *format,
		   const u8 *data, unsigned int len)
{
	if (write(replies, data, len) != len)
		err(2, "cannot reply");
	return now + delay_ns + bits_ns(format, len * character_bits(format));
}

bool sim_uart_shared(const struct sim_chip *chip)
{
	return false;
}

/* A reply has gone as soon as it is made. */
void sim_cancel_replies(struct sim_chip *chip)
{
}
