// SPDX-License-Identifier: GPL-2.0
/* The words that every chip's inject file understands. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/bench.h"

#define SIM_MIN_CELSIUS		(-273)
#define SIM_MAX_CELSIUS		1000
#define SIM_MAX_MILLIVOLTS	100000
#define SIM_MAX_BROWNOUT_MS	3600000

static const char *const sim_stress_words[] = {
	[SIM_STRESS_OPEN] = "open",
	[SIM_STRESS_SHORT] = "short",
	[SIM_STRESS_GROUND] = "ground",
	[SIM_STRESS_HEAL] = "heal",
	[SIM_STRESS_TEMP] = "temp",
	[SIM_STRESS_SUPPLY] = "supply",
	[SIM_STRESS_ADC] = "adc",
};

static const u8 sim_led_after[] = {
	[SIM_STRESS_OPEN] = SIM_LED_OPEN,
	[SIM_STRESS_SHORT] = SIM_LED_SHORT,
	[SIM_STRESS_GROUND] = SIM_LED_GROUND,
	[SIM_STRESS_HEAL] = SIM_LED_GOOD,
};

static bool sim_parse_int(const char *word, int least, int most, int *value)
{
	return !kstrtoint(word, 10, value) && *value >= least && *value <= most;
}

static int sim_inject_stress(struct sim_chip *chip, enum sim_stress what, int argc, char **argv)
{
	const struct sim_model *model = chip->model;
	int index = 0, value;

	if (what != SIM_STRESS_HEAL && !(model->stresses & BIT(what)))
		return -EOPNOTSUPP;
	if (argc != (what == SIM_STRESS_ADC ? 3 : 2))
		return -EINVAL;

	switch (what) {
	case SIM_STRESS_TEMP:
		if (!sim_parse_int(argv[1], SIM_MIN_CELSIUS, SIM_MAX_CELSIUS, &value))
			return -EINVAL;
		chip->env.temp = value;
		break;
	case SIM_STRESS_SUPPLY:
		if (!sim_parse_int(argv[1], 0, SIM_MAX_MILLIVOLTS, &value))
			return -EINVAL;
		chip->env.supply_mv = value;
		break;
	case SIM_STRESS_ADC:
		if (!sim_parse_int(argv[1], 0, (int)model->adcs - 1, &index) ||
		    !sim_parse_int(argv[2], 0, SIM_MAX_MILLIVOLTS, &value))
			return -EINVAL;
		chip->env.adc_mv[index] = value;
		break;
	default:
		if (!sim_parse_int(argv[1], 0, model->channels - 1, &index))
			return -EINVAL;
		sim_socket_set_led(to_sim_socket(chip), index, sim_led_after[what]);
	}

	if (chip->powered && model->ops->env_changed)
		model->ops->env_changed(chip, what, index);

	return 0;
}

static int sim_inject_switch(struct sim_socket *socket, int argc, char **argv,
			     void (*set)(struct sim_socket *socket, bool on))
{
	if (argc != 2 || (strcmp(argv[1], "on") && strcmp(argv[1], "off")))
		return -EINVAL;

	set(socket, !strcmp(argv[1], "on"));

	return 0;
}

/* Reads "OFFSET BYTE", in hex. */
static bool sim_parse_cell(const struct sim_chip *chip, char **words, u16 *offset, u8 *byte)
{
	return !kstrtou16(words[0], 16, offset) && *offset < chip->model->nvm_size &&
	       !kstrtou8(words[1], 16, byte);
}

/* Puts a new unit in the socket, whose memory differs from a usual one's as the words say. */
static int sim_inject_swap(struct sim_socket *socket, int argc, char **argv)
{
	struct sim_chip *chip = &socket->chip;
	bool powered = chip->powered;
	u16 offset;
	u8 byte;
	int i;

	for (i = 1; i < argc; i += 2)
		if (i + 1 == argc || !sim_parse_cell(chip, argv + i, &offset, &byte))
			return -EINVAL;

	sim_socket_set_power(socket, false);
	memset(chip->nvm, 0, chip->model->nvm_size);
	if (chip->model->ops->new_unit)
		chip->model->ops->new_unit(chip);
	for (i = 1; i < argc && sim_parse_cell(chip, argv + i, &offset, &byte); i += 2)
		chip->nvm[offset] = byte;
	sim_socket_set_power(socket, powered);

	return 0;
}

static int sim_inject_brownout(struct sim_socket *socket, int argc, char **argv)
{
	int ms, after = 0;

	if (argc < 2 || argc > 3 || !sim_parse_int(argv[1], 0, SIM_MAX_BROWNOUT_MS, &ms) ||
	    (argc == 3 && !sim_parse_int(argv[2], 0, SIM_MAX_BROWNOUT_MS, &after)))
		return -EINVAL;

	socket->brownout_ns = (u64)ms * NSEC_PER_MSEC;
	if (!after)
		sim_socket_set_power(socket, false);
	sim_timer_start(&socket->brownout, (u64)(after ?: ms) * NSEC_PER_MSEC);

	return 0;
}

static int sim_inject_pin(struct sim_socket *socket, int argc, char **argv)
{
	const struct sim_model *model = socket->chip.model;
	int pin, level;

	if (argc != 3 || !sim_parse_int(argv[2], 0, 1, &level))
		return -EINVAL;

	pin = sim_find_pin(model, argv[1]);
	if (pin < 0 || model->pins[pin].output)
		return -EINVAL;

	sim_socket_drive_pin(socket, pin, level);

	return 0;
}

static int sim_inject_locked(struct sim_socket *socket, int argc, char **argv)
{
	int stress = match_string(sim_stress_words, ARRAY_SIZE(sim_stress_words), argv[0]);
	struct sim_chip *chip = &socket->chip;

	if (stress >= 0)
		return sim_inject_stress(chip, stress, argc, argv);
	if (!strcmp(argv[0], "power"))
		return sim_inject_switch(socket, argc, argv, sim_socket_set_power);
	if (!strcmp(argv[0], "current")) {
		if (!chip->model->open_level)
			return -EOPNOTSUPP;
		return sim_inject_switch(socket, argc, argv, sim_socket_set_current);
	}
	if (!strcmp(argv[0], "swap"))
		return sim_inject_swap(socket, argc, argv);
	if (!strcmp(argv[0], "brownout"))
		return sim_inject_brownout(socket, argc, argv);
	if (!strcmp(argv[0], "pin"))
		return sim_inject_pin(socket, argc, argv);

	return chip->model->ops->inject ? chip->model->ops->inject(chip, argc, argv) : -EINVAL;
}

/**
 * sim_socket_inject() - make a chip suffer something
 * @socket: the chip
 * @argc: how many words the command has; at least one
 * @argv: the words
 *
 * Return: 0, -EINVAL, or -EOPNOTSUPP for what this chip cannot suffer.
 */
int sim_socket_inject(struct sim_socket *socket, int argc, char **argv)
{
	int err;

	sim_wire_lock(socket->wire);
	err = sim_inject_locked(socket, argc, argv);
	if (!err)
		sim_wire_changed(socket->wire);
	sim_wire_unlock(socket->wire);

	return err;
}
