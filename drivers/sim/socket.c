// SPDX-License-Identifier: GPL-2.0
/* What surrounds a model: its power, its pins, and the record of its outputs. */
#include <linux/bitops.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "sim/bench.h"

#define SIM_ROOM_TEMPERATURE	25
#define SIM_HISTORY_PER_WIRE	SZ_16M
#define SIM_HISTORY_PER_CHIP	SZ_4M

struct sim_history_record {
	u64 time;
	u16 levels[];
};

static void sim_history_show(struct seq_file *s, const void *data, size_t size)
{
	const struct sim_history_record *record = data;
	unsigned int i;

	seq_printf(s, "%llu", record->time);
	for (i = 0; i < (size - sizeof(*record)) / sizeof(u16); i++)
		seq_printf(s, " %u", record->levels[i]);
	seq_putc(s, '\n');
}

static void sim_history_flush(struct sim_ring *ring)
{
	struct sim_socket *socket = container_of(ring, struct sim_socket, history);
	size_t size = socket->chip.model->channels * sizeof(u16);
	struct sim_history_record *record;

	if (!socket->changed)
		return;

	socket->changed = false;
	if (!memcmp(socket->recorded, socket->outputs, size))
		return;

	memcpy(socket->recorded, socket->outputs, size);
	record = sim_ring_add(ring, sizeof(*record) + size);
	if (!record)
		return;

	record->time = socket->changed_at;
	memcpy(record->levels, socket->outputs, size);
}

void sim_set_output(struct sim_chip *chip, unsigned int channel, u16 level)
{
	struct sim_socket *socket = to_sim_socket(chip);

	socket->levels[channel] = level;
	if (socket->current_off)
		level = 0;
	if (socket->outputs[channel] == level)
		return;

	if (socket->changed_at != sim_now(chip)) {
		sim_history_flush(&socket->history);
		socket->changed_at = sim_now(chip);
	}
	socket->changed = true;
	socket->outputs[channel] = level;
}

void sim_set_current(struct sim_chip *chip, unsigned int channel, u32 microamp)
{
	struct sim_socket *socket = to_sim_socket(chip);

	socket->currents[channel] = microamp;
	socket->peak_currents[channel] = max(socket->peak_currents[channel], microamp);
}

bool sim_pin_get(const struct sim_chip *chip, unsigned int pin)
{
	return container_of(chip, const struct sim_socket, chip)->pins & BIT(pin);
}

void sim_pin_set(struct sim_chip *chip, unsigned int pin, bool level)
{
	struct sim_socket *socket = to_sim_socket(chip);

	if (sim_pin_get(chip, pin) == level)
		return;

	socket->pins ^= BIT(pin);
	sim_gpio_changed(socket, pin);
}

/* Returns the index of a model's pin, or -EINVAL. */
int sim_find_pin(const struct sim_model *model, const char *name)
{
	unsigned int pin;

	for (pin = 0; pin < model->num_pins; pin++)
		if (!strcmp(model->pins[pin].name, name))
			return pin;

	return -EINVAL;
}

/* Drives one of a chip's inputs from outside. */
void sim_socket_drive_pin(struct sim_socket *socket, unsigned int pin, bool level)
{
	struct sim_chip *chip = &socket->chip;

	if (sim_pin_get(chip, pin) == level)
		return;

	sim_pin_set(chip, pin, level);
	if (chip->powered && chip->model->ops->pin_changed)
		chip->model->ops->pin_changed(chip, pin, level);
	sim_wire_changed(socket->wire);
}

void sim_show_register(struct seq_file *s, unsigned int address, u32 value)
{
	seq_printf(s, "%02x %02x\n", address, value);
}

void sim_cancel_replies(struct sim_chip *chip)
{
	struct sim_wire *wire = to_sim_socket(chip)->wire;

	if (wire->controller->cancel_replies)
		wire->controller->cancel_replies(wire, chip);
}

static void sim_socket_power_off(struct sim_socket *socket)
{
	struct sim_chip *chip = &socket->chip;
	const struct sim_model *model = chip->model;
	struct sim_timer *timer, *next;
	unsigned int i;

	list_for_each_entry_safe(timer, next, &socket->timers, node)
		sim_timer_stop(timer);
	sim_cancel_replies(chip);
	chip->holds_tx = false;

	for (i = 0; i < model->channels; i++) {
		sim_set_output(chip, i, sim_unpowered_level(chip));
		sim_set_current(chip, i, 0);
	}
	for (i = 0; i < model->num_pins; i++)
		if (model->pins[i].output)
			sim_pin_set(chip, i, model->pins[i].idle_high);

	if (model->ops->power_off)
		model->ops->power_off(chip);
}

void sim_socket_set_power(struct sim_socket *socket, bool on)
{
	struct sim_chip *chip = &socket->chip;

	sim_timer_stop(&socket->brownout);
	if (chip->powered == on)
		return;

	chip->powered = on;
	socket->power_changed = sim_now(chip);
	socket->skip_until = 0;
	if (on)
		chip->model->ops->power_on(chip);
	else
		sim_socket_power_off(socket);

	sim_gpio_changed(socket, SIM_PIN_POWER);
	sim_wire_changed(socket->wire);
}

/* Breaks or mends an LED. The caller tells the model. */
void sim_socket_set_led(struct sim_socket *socket, unsigned int channel, enum sim_led led)
{
	socket->leds[channel] = led;
	socket->chip.env.led[channel] = socket->current_off ? SIM_LED_SHORT : led;
}

/* Switches the current source of a chip's LEDs, if it has one. */
void sim_socket_set_current(struct sim_socket *socket, bool on)
{
	struct sim_chip *chip = &socket->chip;
	const struct sim_model *model = chip->model;
	unsigned int i;

	if (!model->open_level || socket->current_off == !on)
		return;

	socket->current_off = !on;
	for (i = 0; i < model->channels; i++) {
		sim_socket_set_led(socket, i, socket->leds[i]);
		sim_set_output(chip, i, socket->levels[i]);
	}

	if (chip->powered && model->ops->env_changed)
		model->ops->env_changed(chip, on ? SIM_STRESS_HEAL : SIM_STRESS_SHORT, 0);
}

static void sim_socket_brownout(struct sim_chip *chip, struct sim_timer *timer)
{
	struct sim_socket *socket = to_sim_socket(chip);

	sim_socket_set_power(socket, !chip->powered);
	if (!chip->powered)
		sim_timer_start(timer, socket->brownout_ns);
}

static int sim_socket_init(struct sim_socket *socket, struct sim_wire *wire,
			   const struct sim_board_chip *description, size_t history)
{
	const struct sim_model *model = description->model;
	struct sim_chip *chip = &socket->chip;
	unsigned int pin;
	int err;

	socket->wire = wire;
	socket->next_timer = SIM_NEVER;
	INIT_LIST_HEAD(&socket->timers);
	sim_timer_init(chip, &socket->brownout, sim_socket_brownout);
	for (pin = 0; pin < model->num_pins; pin++)
		__assign_bit(pin, &socket->pins, model->pins[pin].idle_high);

	chip->model = model;
	chip->address = description->address;
	chip->clock = &wire->now;
	chip->env.temp = SIM_ROOM_TEMPERATURE;
	chip->env.supply_mv = model->supply_mv;
	chip->priv = devm_kzalloc(wire->dev, model->priv_size, GFP_KERNEL);
	chip->nvm = devm_kzalloc(wire->dev, model->nvm_size, GFP_KERNEL);
	if (!chip->priv || !chip->nvm)
		return -ENOMEM;

	socket->history.show = sim_history_show;
	socket->history.flush = sim_history_flush;
	err = sim_ring_init(&socket->history, wire, history);
	if (err)
		return err;

	return sim_board_apply(chip, description);
}

/**
 * sim_sockets_init() - make a wire's chips, and give them power
 * @wire: the wire, which nothing else can reach yet
 * @board: its description
 *
 * Return: 0 or a negative error.
 */
int sim_sockets_init(struct sim_wire *wire, const struct sim_board *board)
{
	struct sim_socket *socket;
	size_t history;
	unsigned int i;
	int err;

	wire->sockets = devm_kcalloc(wire->dev, board->num_chips, sizeof(*socket), GFP_KERNEL);
	if (!wire->sockets)
		return -ENOMEM;

	for (i = 0; i < board->num_chips; i++) {
		history = min_t(size_t, SIM_HISTORY_PER_WIRE / board->num_chips,
				SIM_HISTORY_PER_CHIP);
		err = sim_socket_init(&wire->sockets[i], wire, &board->chips[i], history);
		if (err)
			return err;
	}
	wire->num_sockets = board->num_chips;

	sim_wire_lock(wire);
	sim_for_each_socket(socket, wire) {
		if (socket->chip.powered)
			socket->chip.model->ops->power_on(&socket->chip);
		else
			sim_socket_power_off(socket);
	}
	sim_wire_unlock(wire);

	return 0;
}
