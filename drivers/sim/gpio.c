// SPDX-License-Identifier: GPL-2.0
/*
 * The GPIO chip of a wire: each chip's power, pins and current source, then the
 * lines of the whole wire. The last one joins all the chips' fault outputs.
 *
 * A line takes an interrupt number only when somebody asks for it.
 */
#include <linux/bitmap.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "compat/sim.h"
#include "sim/bench.h"

/* The cells of a devicetree reference are <address pin flags>. */
#define SIM_GPIO_CELLS		3
#define SIM_GPIO_ALL_CHIPS	0xffff
#define SIM_GPIO_CELL_POWER	0
#define SIM_GPIO_CELL_FAULT	1
#define SIM_GPIO_CELL_CURRENT	16
#define SIM_GPIO_CELL_TRANSCEIVER 17

/* With SIM_PIN_POWER, the lines that are none of a model's pins */
#define SIM_PIN_CURRENT		(-2)
#define SIM_PIN_TRANSCEIVER	(-3)
#define SIM_PIN_ALL_FAULTS	(-4)

/* Indexed by the negated pin */
static const struct {
	const char *name;
	u32 cell;
} sim_bench_pins[] = {
	[-SIM_PIN_POWER] = { "power", SIM_GPIO_CELL_POWER },
	[-SIM_PIN_CURRENT] = { "current", SIM_GPIO_CELL_CURRENT },
	[-SIM_PIN_TRANSCEIVER] = { "transceiver", SIM_GPIO_CELL_TRANSCEIVER },
	[-SIM_PIN_ALL_FAULTS] = { "fault", SIM_GPIO_CELL_FAULT },
};

/**
 * struct sim_line - one GPIO line
 * @socket: its chip, or NULL for a line of the whole wire
 * @pin: the model's pin, or one of the negative SIM_PIN_ values
 * @is_fault: it is the chip's fault output
 * @trigger: the IRQ_TYPE_ bits of its interrupt
 * @edge: an edge waits to be reported; under the wire's lock
 */
struct sim_line {
	struct sim_socket *socket;
	int pin;
	bool is_fault;
	unsigned int trigger;
	bool edge;
};

/**
 * struct sim_gpio - the GPIO chip
 * @chip: as gpiolib knows it
 * @wire: its wire
 * @timer: reports interrupts, one latency after their cause
 * @faulting: how many fault outputs are low; under the wire's lock
 * @unmasked: the lines whose interrupts are on; changed with atomic operations
 * @lines: the lines
 */
struct sim_gpio {
	struct gpio_chip chip;
	struct sim_wire *wire;
	struct hrtimer timer;
	unsigned int faulting;
	unsigned long *unmasked;
	struct sim_line lines[];
};

static bool sim_socket_level(const struct sim_socket *socket, int pin)
{
	if (pin == SIM_PIN_POWER)
		return socket->chip.powered;
	if (pin == SIM_PIN_CURRENT)
		return !socket->current_off;

	return sim_pin_get(&socket->chip, pin);
}

static bool sim_line_level(const struct sim_gpio *gpio, const struct sim_line *line)
{
	const struct sim_socket *socket;

	if (line->socket)
		return sim_socket_level(line->socket, line->pin);
	if (line->pin == SIM_PIN_ALL_FAULTS)
		return !gpio->faulting;
	if (line->pin == SIM_PIN_TRANSCEIVER)
		return !gpio->wire->transceiver_off;

	/* A supply of all chips is on while any of them has it. */
	sim_for_each_socket(socket, gpio->wire)
		if (sim_socket_level(socket, line->pin))
			return true;

	return false;
}

static bool sim_line_is_input(const struct sim_line *line)
{
	if (line->pin < 0)
		return line->pin == SIM_PIN_ALL_FAULTS;

	return line->socket->chip.model->pins[line->pin].output;
}

static void sim_gpio_report_after(struct sim_gpio *gpio, u64 cause)
{
	if (!hrtimer_is_queued(&gpio->timer))
		hrtimer_start(&gpio->timer, ns_to_ktime(cause + sim_wire_latency(gpio->wire)),
			      HRTIMER_MODE_ABS);
}

static void sim_line_changed(struct sim_gpio *gpio, unsigned int offset)
{
	struct sim_line *line = &gpio->lines[offset];
	unsigned int trigger = READ_ONCE(line->trigger);

	if (trigger & (sim_line_level(gpio, line) ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
		line->edge = true;
	if (test_bit(offset, gpio->unmasked))
		sim_gpio_report_after(gpio, gpio->wire->now);
}

/* Notes that a pin of a locked wire has changed its level. */
void sim_gpio_changed(struct sim_socket *socket, int pin)
{
	unsigned int offset = socket->first_line + 1 + pin;
	struct sim_gpio *gpio = socket->wire->gpio;
	bool released;

	if (!gpio)
		return;

	sim_line_changed(gpio, offset);
	if (!gpio->lines[offset].is_fault)
		return;

	released = sim_pin_get(&socket->chip, pin);
	gpio->faulting += released ? -1 : 1;
	if (gpio->faulting == !released)
		sim_line_changed(gpio, gpio->chip.ngpio - 1);
}

static bool sim_line_take_interrupt(struct sim_gpio *gpio, struct sim_line *line)
{
	bool due;

	sim_wire_lock(gpio->wire);
	due = line->edge || READ_ONCE(line->trigger) &
	      (sim_line_level(gpio, line) ? IRQ_TYPE_LEVEL_HIGH : IRQ_TYPE_LEVEL_LOW);
	line->edge = false;
	sim_wire_unlock(gpio->wire);

	return due;
}

static enum hrtimer_restart sim_gpio_interrupt(struct hrtimer *timer)
{
	struct sim_gpio *gpio = container_of(timer, struct sim_gpio, timer);
	unsigned int offset;

	for_each_set_bit(offset, gpio->unmasked, gpio->chip.ngpio)
		if (sim_line_take_interrupt(gpio, &gpio->lines[offset]))
			generic_handle_domain_irq_safe(gpio->chip.irq.domain, offset);

	return HRTIMER_NORESTART;
}

/* The irq_chip's operations run under a raw lock, so they cannot take the wire's. */
static struct sim_gpio *sim_gpio_of_irq(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void sim_gpio_mask(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of_irq(data);

	clear_bit(irqd_to_hwirq(data), gpio->unmasked);
	gpiochip_disable_irq(&gpio->chip, irqd_to_hwirq(data));
}

static void sim_gpio_unmask(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of_irq(data);

	gpiochip_enable_irq(&gpio->chip, irqd_to_hwirq(data));
	set_bit(irqd_to_hwirq(data), gpio->unmasked);
	sim_gpio_report_after(gpio, ktime_get_mono_fast_ns());
}

static int sim_gpio_set_type(struct irq_data *data, unsigned int type)
{
	struct sim_gpio *gpio = sim_gpio_of_irq(data);

	WRITE_ONCE(gpio->lines[irqd_to_hwirq(data)].trigger, type);
	irq_set_handler_locked(data, type & IRQ_TYPE_LEVEL_MASK ? handle_level_irq :
								  handle_simple_irq);

	return 0;
}

static int sim_gpio_request_irq(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of_irq(data);
	int err = gpiochip_reqres_irq(&gpio->chip, irqd_to_hwirq(data));

	if (err)
		return err;

	sim_wire_lock(gpio->wire);
	gpio->lines[irqd_to_hwirq(data)].edge = false;
	gpio->wire->watchers++;
	sim_wire_unlock(gpio->wire);

	return 0;
}

static void sim_gpio_release_irq(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of_irq(data);

	sim_wire_lock(gpio->wire);
	gpio->wire->watchers--;
	sim_wire_unlock(gpio->wire);

	gpiochip_relres_irq(&gpio->chip, irqd_to_hwirq(data));
}

static const struct irq_chip sim_gpio_irq_chip = {
	.name = SIM_DRIVER_NAME,
	.irq_mask = sim_gpio_mask,
	.irq_unmask = sim_gpio_unmask,
	.irq_set_type = sim_gpio_set_type,
	.irq_request_resources = sim_gpio_request_irq,
	.irq_release_resources = sim_gpio_release_irq,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
};

static int sim_gpio_get(struct gpio_chip *chip, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	bool level;

	sim_wire_lock(gpio->wire);
	level = sim_line_level(gpio, &gpio->lines[offset]);
	sim_wire_unlock(gpio->wire);

	return level;
}

static void sim_socket_drive(struct sim_socket *socket, int pin, bool level)
{
	if (pin == SIM_PIN_POWER)
		sim_socket_set_power(socket, level);
	else if (pin == SIM_PIN_CURRENT)
		sim_socket_set_current(socket, level);
	else
		sim_socket_drive_pin(socket, pin, level);
}

static int sim_gpio_drive(struct gpio_chip *chip, unsigned int offset, int level)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	struct sim_line *line = &gpio->lines[offset];
	struct sim_socket *socket;

	if (sim_line_is_input(line))
		return -EPERM;

	sim_wire_lock(gpio->wire);
	if (line->socket)
		sim_socket_drive(line->socket, line->pin, level);
	else if (line->pin == SIM_PIN_TRANSCEIVER)
		sim_wire_set_transceiver(gpio->wire, level);
	else
		sim_for_each_socket(socket, gpio->wire)
			sim_socket_drive(socket, line->pin, level);
	sim_wire_unlock(gpio->wire);

	return 0;
}

static sim_gpio_set_t sim_gpio_set(struct gpio_chip *gc, unsigned int offset, int value)
{
	return (sim_gpio_set_t)sim_gpio_drive(gc, offset, value);
}

/* A line keeps its level, so that looking at a chip's power does not cut it. */
static int sim_gpio_direction_input(struct gpio_chip *chip, unsigned int offset)
{
	return 0;
}

static int sim_gpio_get_direction(struct gpio_chip *chip, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return sim_line_is_input(&gpio->lines[offset]) ? GPIO_LINE_DIRECTION_IN :
							 GPIO_LINE_DIRECTION_OUT;
}

static int __maybe_unused sim_gpio_xlate(struct gpio_chip *chip,
					 const struct of_phandle_args *spec, u32 *flags)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	u32 cell, other = SIM_GPIO_CELL_FAULT;
	unsigned int offset;
	struct sim_line *line;

	if (spec->args_count != SIM_GPIO_CELLS)
		return -EINVAL;
	if (flags)
		*flags = spec->args[2];

	for (offset = 0; offset < chip->ngpio; offset++) {
		line = &gpio->lines[offset];
		if (spec->args[0] != (line->socket ? line->socket->chip.address :
						     SIM_GPIO_ALL_CHIPS))
			continue;

		if (line->pin < 0)
			cell = sim_bench_pins[-line->pin].cell;
		else
			cell = line->is_fault ? SIM_GPIO_CELL_FAULT : ++other;
		if (cell == spec->args[1])
			return offset;
	}

	return -EINVAL;
}

static void sim_gpio_assign_lines(struct sim_gpio *gpio)
{
	struct sim_line *line = gpio->lines;
	const struct sim_model *model;
	struct sim_socket *socket;
	int pin;

	sim_for_each_socket(socket, gpio->wire) {
		model = socket->chip.model;
		socket->first_line = line - gpio->lines;

		*line++ = (struct sim_line){ socket, SIM_PIN_POWER };
		for (pin = 0; pin < model->num_pins; pin++)
			*line++ = (struct sim_line){ socket, pin,
						     !strcmp(model->pins[pin].name, "fault") };
		if (model->open_level)
			*line++ = (struct sim_line){ socket, SIM_PIN_CURRENT };
	}

	for (pin = SIM_PIN_POWER; pin >= SIM_PIN_ALL_FAULTS; pin--)
		*line++ = (struct sim_line){ NULL, pin };
}

static int sim_gpio_name_lines(struct sim_gpio *gpio, const char **names, unsigned int count)
{
	struct sim_wire *wire = gpio->wire;
	const struct sim_line *line;
	unsigned int offset;
	const char *name;

	for (offset = 0; offset < count; offset++) {
		line = &gpio->lines[offset];
		if (line->pin < 0)
			name = sim_bench_pins[-line->pin].name;
		else
			name = line->socket->chip.model->pins[line->pin].name;

		if (line->socket)
			name = devm_kasprintf(wire->dev, GFP_KERNEL, "%s.%u.%s", wire->label,
					      line->socket->chip.address, name);
		else
			name = devm_kasprintf(wire->dev, GFP_KERNEL, "%s.%s", wire->label, name);
		if (!name)
			return -ENOMEM;
		names[offset] = name;
	}

	return 0;
}

static void sim_gpio_connect(struct sim_gpio *gpio)
{
	struct sim_line *line;

	sim_wire_lock(gpio->wire);
	for (line = gpio->lines; line < gpio->lines + gpio->chip.ngpio; line++)
		gpio->faulting += line->is_fault && !sim_line_level(gpio, line);
	gpio->wire->gpio = gpio;
	sim_wire_unlock(gpio->wire);
}

static void sim_gpio_disconnect(void *data)
{
	struct sim_gpio *gpio = data;

	sim_wire_lock(gpio->wire);
	gpio->wire->gpio = NULL;
	sim_wire_unlock(gpio->wire);

	hrtimer_cancel(&gpio->timer);
	gpiochip_remove(&gpio->chip);
	hrtimer_cancel(&gpio->timer);
}

/**
 * sim_gpio_add() - give a wire its GPIO chip, until its device is unbound
 * @wire: the wire, with its sockets
 *
 * Return: 0 or a negative error.
 */
int sim_gpio_add(struct sim_wire *wire)
{
	struct device *dev = wire->dev;
	struct sim_socket *socket;
	unsigned int count = -SIM_PIN_ALL_FAULTS;
	struct gpio_chip *chip;
	struct sim_gpio *gpio;
	const char **names;
	int err;

	sim_for_each_socket(socket, wire)
		count += 1 + socket->chip.model->num_pins + !!socket->chip.model->open_level;

	gpio = devm_kzalloc(dev, struct_size(gpio, lines, count), GFP_KERNEL);
	names = devm_kcalloc(dev, count, sizeof(*names), GFP_KERNEL);
	if (!gpio || !names)
		return -ENOMEM;

	gpio->wire = wire;
	gpio->unmasked = devm_bitmap_zalloc(dev, count, GFP_KERNEL);
	sim_gpio_assign_lines(gpio);
	if (!gpio->unmasked || sim_gpio_name_lines(gpio, names, count))
		return -ENOMEM;
	sim_hrtimer_setup(&gpio->timer, sim_gpio_interrupt);

	chip = &gpio->chip;
	chip->label = wire->label;
	chip->parent = dev;
	chip->owner = THIS_MODULE;
	chip->base = -1;
	chip->ngpio = count;
	chip->names = names;
	chip->get = sim_gpio_get;
	chip->set = sim_gpio_set;
	chip->get_direction = sim_gpio_get_direction;
	chip->direction_input = sim_gpio_direction_input;
	chip->direction_output = sim_gpio_drive;
#ifdef CONFIG_OF_GPIO
	chip->of_gpio_n_cells = SIM_GPIO_CELLS;
	chip->of_xlate = sim_gpio_xlate;
#endif
	gpio_irq_chip_set_chip(&chip->irq, &sim_gpio_irq_chip);
	chip->irq.handler = handle_simple_irq;
	chip->irq.default_type = IRQ_TYPE_NONE;

	err = gpiochip_add_data(chip, gpio);
	if (err == -ENOSPC) {
		/* Linux 6.1 may have only 512 numbers for all its lines. */
		dev_warn(dev, "no room for %u GPIO lines; the wire goes without\n", count);
		return 0;
	}
	if (err)
		return dev_err_probe(dev, err, "cannot add %u GPIO lines\n", count);

	sim_gpio_connect(gpio);

	return devm_add_action_or_reset(dev, sim_gpio_disconnect, gpio);
}
