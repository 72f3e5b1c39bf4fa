// SPDX-License-Identifier: GPL-2.0
/* Reads and checks the description of a wire and of its chips. */
#include <linux/bitops.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim/bench.h"

#define SIM_MAX_PROPERTY	48

/* Kbuild defines SIM_FOLDERS as SIM_FOLDER(name) for each folder under models/. */
#define SIM_FOLDER(name) sim_models_##name[],
extern const typeof(sim_find_model(NULL)) SIM_FOLDERS sim_models_end[];
#undef SIM_FOLDER

#define SIM_FOLDER(name) sim_models_##name,
static const struct sim_model *const *const sim_folders[] = { SIM_FOLDERS NULL };

static const struct {
	const char *name;
	enum sim_bus bus;
	bool usb;	/* it is for any USB adapter, whatever the bus */
} sim_wire_options[SIM_OPT_COUNT] = {
	[SIM_OPT_HIGH_SPEED] = { "high-speed", .usb = true },
	[SIM_OPT_RESET_ON_RESUME] = { "reset-on-resume", .usb = true },
	[SIM_OPT_ECHO] = { "echo", SIM_BUS_UART },
	[SIM_OPT_NO_PARITY] = { "no-parity", SIM_BUS_UART },
	[SIM_OPT_ONE_STOP_BIT] = { "one-stop-bit", SIM_BUS_UART },
	[SIM_OPT_NO_BREAK] = { "no-break", SIM_BUS_UART },
	[SIM_OPT_LOST_BREAK] = { "lost-break", SIM_BUS_UART },
	[SIM_OPT_SLOW_BREAK] = { "slow-break", SIM_BUS_UART },
	[SIM_OPT_DOUBLE_BREAK_ECHO] = { "double-break-echo", SIM_BUS_UART },
	[SIM_OPT_WRONG_RATE] = { "wrong-rate", SIM_BUS_UART },
	[SIM_OPT_IGNORED_FORMAT] = { "ignored-format", SIM_BUS_UART },
	[SIM_OPT_ALWAYS_EMPTY] = { "always-empty", SIM_BUS_UART },
	[SIM_OPT_BUSY_HOST] = { "busy-host", SIM_BUS_UART },
	[SIM_OPT_DOWN] = { "down", SIM_BUS_CAN },
	[SIM_OPT_EARLY_ECHO] = { "early-echo", SIM_BUS_CAN },
	[SIM_OPT_NO_RESTART] = { "no-restart", SIM_BUS_CAN },
	[SIM_OPT_TWO_CHANNELS] = { "two-channels", SIM_BUS_CAN },
	[SIM_OPT_ROUNDED_RATE] = { "rounded-rate", SIM_BUS_CAN },
	[SIM_OPT_WRONG_CLOCK] = { "wrong-clock", SIM_BUS_CAN },
	[SIM_OPT_SINGLE_MESSAGE] = { "single-message", SIM_BUS_I2C },
	[SIM_OPT_SMBUS_WORD_ONLY] = { "smbus-word-only", SIM_BUS_I2C },
	[SIM_OPT_UNDECLARED_LIMITS] = { "undeclared-limits", SIM_BUS_I2C },
	[SIM_OPT_STUCK_BUS] = { "stuck-bus", SIM_BUS_I2C },
};

/**
 * struct sim_setup - a chip's description while it is being applied
 * @node: its devicetree node, or NULL
 * @argv: its words
 * @argc: how many
 * @used: BIT_ULL() of each word that somebody has understood
 */
struct sim_setup {
	struct fwnode_handle *node;
	char **argv;
	int argc;
	u64 used;
};

const struct sim_model *sim_find_model(const char *name)
{
	const struct sim_model *const *const *folder;
	const struct sim_model *const *model;

	for (folder = sim_folders; *folder; folder++)
		for (model = *folder; *model; model++)
			if (!strcmp((*model)->name, name))
				return *model;

	return NULL;
}

bool sim_any_model_has_reading(const char *name)
{
	const struct sim_model *const *const *folder;

	/* The variants in one folder have the same readings. */
	for (folder = sim_folders; *folder; folder++)
		if (sim_find_reading(**folder, name) >= 0)
			return true;

	return false;
}

/* Returns an enum sim_wire_option, -EOPNOTSUPP for one of another bus, or -EINVAL. */
int sim_find_wire_option(const char *name, enum sim_bus bus)
{
	int option;

	for (option = 0; option < SIM_OPT_COUNT; option++) {
		if (strcmp(sim_wire_options[option].name, name))
			continue;
		if (sim_wire_options[option].usb)
			return bus != SIM_BUS_I2C ? option : -EOPNOTSUPP;
		return sim_wire_options[option].bus == bus ? option : -EOPNOTSUPP;
	}

	return -EINVAL;
}

static const char *sim_board_objection(const struct sim_board *board,
				       const struct sim_board_chip *chip)
{
	unsigned int i;

	if (!chip->model)
		return "there is no such model";
	if (chip->model->bus != board->bus)
		return "the model belongs on another kind of wire";
	if (chip->address > SIM_MAX_ADDRESS)
		return "the address is too high";
	if (board->num_chips == SIM_MAX_CHIPS)
		return "a wire takes " __stringify(SIM_MAX_CHIPS) " chips at most";

	for (i = 0; i < board->num_chips; i++)
		if (board->chips[i].address == chip->address)
			return "the address is taken";

	return NULL;
}

/**
 * sim_board_add_chip() - add a chip to a description
 * @board: the description
 * @chip: the chip, which is copied
 * @why: returns the reason for a refusal
 *
 * Return: 0 or -EINVAL.
 */
int sim_board_add_chip(struct sim_board *board, const struct sim_board_chip *chip,
		       const char **why)
{
	*why = sim_board_objection(board, chip);
	if (*why)
		return -EINVAL;

	fwnode_handle_get(chip->node);
	board->chips[board->num_chips++] = *chip;

	return 0;
}

void sim_board_free(struct sim_board *board)
{
	while (board->num_chips)
		fwnode_handle_put(board->chips[--board->num_chips].node);
	kfree(board);
}

static int sim_board_read_chip(struct sim_board *board, struct device *dev,
			       struct fwnode_handle *node)
{
	struct sim_board_chip chip = { .node = node };
	const char *name, *why;

	if (fwnode_property_read_u32(node, "reg", &chip.address) ||
	    fwnode_property_read_string(node, "ledbus,model", &name))
		return dev_err_probe(dev, -EINVAL, "%pfw needs reg and ledbus,model\n", node);

	chip.model = sim_find_model(name);
	if (sim_board_add_chip(board, &chip, &why))
		return dev_err_probe(dev, -EINVAL, "%pfw: %s\n", node, why);

	return 0;
}

/* Fills in a description, whose bus is set, from the properties of @dev. */
int sim_board_read(struct sim_board *board, struct device *dev)
{
	struct fwnode_handle *models, *node;
	char property[SIM_MAX_PROPERTY];
	int option, err = 0;

	if (device_property_read_string(dev, "label", &board->label))
		return dev_err_probe(dev, -EINVAL, "the wire needs a label\n");

	device_property_read_string(dev, "ledbus,controller", &board->controller);
	device_property_read_u32(dev, "clock-frequency", &board->clock_hz);
	for (option = 0; option < SIM_OPT_COUNT; option++) {
		snprintf(property, sizeof(property), "ledbus,%s", sim_wire_options[option].name);
		if (device_property_present(dev, property))
			board->options |= BIT(option);
	}

	models = device_get_named_child_node(dev, "models");
	fwnode_for_each_available_child_node(models, node) {
		err = sim_board_read_chip(board, dev, node);
		if (err) {
			fwnode_handle_put(node);
			break;
		}
	}
	fwnode_handle_put(models);

	return err;
}

u32 sim_option(struct sim_chip *chip, const char *name, u32 fallback)
{
	struct sim_setup *setup = to_sim_socket(chip)->setup;
	char property[SIM_MAX_PROPERTY];
	size_t len = strlen(name);
	u32 value = fallback;
	const char *word;
	int i;

	snprintf(property, sizeof(property), "ledbus,%s", name);
	if (fwnode_property_present(setup->node, property) &&
	    fwnode_property_read_u32(setup->node, property, &value))
		return 1;

	for (i = 0; i < setup->argc; i++) {
		word = setup->argv[i];
		if (strncmp(word, name, len))
			continue;

		if (!word[len])
			value = 1;
		else if (word[len] != '=' || kstrtou32(word + len + 1, 0, &value))
			continue;
		setup->used |= BIT_ULL(i);
	}

	return value;
}

static int sim_board_preset_nvm(struct sim_socket *socket, struct fwnode_handle *node)
{
	int count = fwnode_property_count_u32(node, "ledbus,nvm");
	struct sim_chip *chip = &socket->chip;
	u32 *cells;
	int i, err;

	if (count <= 0)
		return 0;

	cells = kcalloc(count, sizeof(*cells), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;

	err = fwnode_property_read_u32_array(node, "ledbus,nvm", cells, count);
	for (i = 0; i < count && !err; i += 2) {
		if (i + 1 < count && cells[i] < chip->model->nvm_size && cells[i + 1] <= U8_MAX)
			chip->nvm[cells[i]] = cells[i + 1];
		else
			err = dev_err_probe(socket->wire->dev, -EINVAL,
					    "%pfw: ledbus,nvm takes pairs of an offset below %zu and a byte\n",
					    node, chip->model->nvm_size);
	}
	kfree(cells);

	return err;
}

static int sim_board_strap(struct sim_socket *socket, struct fwnode_handle *node,
			   const char *property, bool level)
{
	const struct sim_model *model = socket->chip.model;
	const char *names[SIM_MAX_PINS];
	int count, i, pin;

	count = fwnode_property_read_string_array(node, property, names, ARRAY_SIZE(names));
	for (i = 0; i < count; i++) {
		pin = sim_find_pin(model, names[i]);
		if (pin < 0 || model->pins[pin].output)
			return dev_err_probe(socket->wire->dev, -EINVAL,
					     "%pfw: %s has no input called %s\n", node,
					     model->name, names[i]);
		__assign_bit(pin, &socket->pins, level);
	}

	return 0;
}

static int sim_board_set_up(struct sim_socket *socket, struct sim_setup *setup)
{
	struct device *dev = socket->wire->dev;
	struct sim_chip *chip = &socket->chip;
	int i, err;

	err = sim_readings_init(chip);
	if (err)
		return err;

	if (chip->model->open_level)
		chip->env.separate_current = sim_option(chip, "separate-current", 0);

	err = chip->model->ops->init(chip);
	if (err)
		return dev_err_probe(dev, err, "%s cannot have address %u with these options\n",
				     chip->model->name, chip->address);

	chip->powered = !sim_option(chip, "powered-off", 0);
	for (i = 0; i < setup->argc; i++)
		if (i >= BITS_PER_TYPE(setup->used) || !(setup->used & BIT_ULL(i)))
			return dev_err_probe(dev, -EINVAL, "%s does not understand \"%s\"\n",
					     chip->model->name, setup->argv[i]);

	if (!setup->node)
		return 0;

	return sim_board_preset_nvm(socket, setup->node) ?:
	       sim_board_strap(socket, setup->node, "ledbus,pins-high", true) ?:
	       sim_board_strap(socket, setup->node, "ledbus,pins-low", false);
}

/* Runs a model's init(), and applies the rest of the chip's description. */
int sim_board_apply(struct sim_chip *chip, const struct sim_board_chip *description)
{
	struct sim_setup setup = { .node = description->node };
	struct sim_socket *socket = to_sim_socket(chip);
	int err;

	setup.argv = argv_split(GFP_KERNEL, description->words ?: "", &setup.argc);
	if (!setup.argv)
		return -ENOMEM;

	socket->setup = &setup;
	err = sim_board_set_up(socket, &setup);
	socket->setup = NULL;
	argv_free(setup.argv);

	return err;
}
