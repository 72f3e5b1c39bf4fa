// SPDX-License-Identifier: GPL-2.0
/* The words of a wire's inject file. They set faults, which the controllers act out. */
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/bench.h"

#define ON_UART		BIT(SIM_BUS_UART)
#define ON_CAN		BIT(SIM_BUS_CAN)
#define ON_I2C		BIT(SIM_BUS_I2C)
#define ON_ALL		(ON_UART | ON_CAN | ON_I2C)

/* An FTDI adapter's latency timer, as it comes */
#define SIM_USB_LATENCY_MS	16
#define SIM_MAX_USB_LATENCY_MS	255

/* More frames a second than a CAN wire can carry */
#define SIM_MAX_FOREIGN_RATE	10000

/**
 * struct sim_command - one first word
 * @word: the word
 * @buses: where it applies
 * @least: the fewest words that may follow
 * @most: the most
 * @run: takes those words, which end with NULL, and changes nothing on an error
 * @what: tells @run which of its commands this is
 */
struct sim_command {
	const char *word;
	unsigned int buses;
	int least;
	int most;
	int (*run)(struct sim_wire *wire, int what, char **args);
	int what;
};

enum sim_delay {
	SIM_DELAY_LATE,
	SIM_DELAY_SPLIT,
	SIM_DELAY_MERGE,
};

enum sim_garbage {
	SIM_GARBAGE_COUNT,
	SIM_GARBAGE_FLOOD,
	SIM_GARBAGE_FOREIGN,
};

/* Leaves @value alone where an optional word is missing. */
static bool sim_parse(const char *word, unsigned int base, u32 most, u32 *value)
{
	return !word || (!kstrtou32(word, base, value) && *value <= most);
}

static bool sim_parse_sender(const char *word, enum sim_sender *sender)
{
	*sender = strcmp(word, sim_sender_name(SIM_FROM_CHIP)) ? SIM_FROM_HOST : SIM_FROM_CHIP;

	return !strcmp(word, sim_sender_name(*sender));
}

static int sim_run_mishap(struct sim_wire *wire, int kind, char **args)
{
	u32 value = 0, after = 0;
	enum sim_sender sender;

	if (!sim_parse_sender(*args++, &sender))
		return -EINVAL;

	if (kind == SIM_STALL && !sim_parse(*args++, 10, SIM_MAX_LATENCY_US, &value))
		return -EINVAL;
	if ((kind == SIM_FLIP || kind == SIM_ADD) && !sim_parse(*args++, 16, U8_MAX, &value))
		return -EINVAL;
	if (!sim_parse(*args, 10, U32_MAX, &after))
		return -EINVAL;

	wire->faults.planned[sender].kinds |= BIT(kind);
	wire->faults.planned[sender].value[kind] = value;
	wire->faults.after[sender][kind] = after;

	return 0;
}

static int sim_run_delay(struct sim_wire *wire, int delay, char **args)
{
	u32 us = 0;

	if (!sim_parse(args[0], 10, SIM_MAX_LATENCY_US, &us))
		return -EINVAL;

	if (delay == SIM_DELAY_LATE) {
		wire->faults.late_ns = us * NSEC_PER_USEC;
	} else if (delay == SIM_DELAY_SPLIT) {
		wire->faults.split_ns = us * NSEC_PER_USEC;
	} else {
		wire->faults.merge_ns = us * NSEC_PER_USEC;
		wire->faults.usb = false;
	}

	return 0;
}

static int sim_run_usb(struct sim_wire *wire, int what, char **args)
{
	u32 ms = SIM_USB_LATENCY_MS;

	if (!sim_parse(args[0], 10, SIM_MAX_USB_LATENCY_MS, &ms))
		return -EINVAL;

	wire->faults.merge_ns = ms * NSEC_PER_MSEC;
	wire->faults.usb = ms;

	return 0;
}

static int sim_run_latency(struct sim_wire *wire, int what, char **args)
{
	u32 us = 0;

	if (!sim_parse(args[0], 10, SIM_MAX_LATENCY_US, &us))
		return -EINVAL;

	wire->latency_us = us;

	return 0;
}

static int sim_run_garbage(struct sim_wire *wire, int kind, char **args)
{
	u32 amount = 0, byte = 0;
	u8 pattern[SIM_MAX_PATTERN];
	unsigned int len;

	if (!sim_parse(*args++, 10, U32_MAX, &amount))
		return -EINVAL;
	if (*args && wire->bus == SIM_BUS_CAN)
		return -EOPNOTSUPP;

	for (len = 0; args[len]; len++) {
		if (!sim_parse(args[len], 16, U8_MAX, &byte))
			return -EINVAL;
		pattern[len] = byte;
	}

	memcpy(wire->faults.pattern, pattern, len);
	wire->faults.pattern_len = len;
	if (kind == SIM_GARBAGE_FLOOD)
		wire->faults.flood_until = wire->now + (u64)amount * NSEC_PER_MSEC;
	else if (kind == SIM_GARBAGE_FOREIGN)
		wire->faults.foreign_ns = (u64)amount * NSEC_PER_MSEC;
	else
		wire->faults.garbage = amount;

	return 0;
}

static int sim_run_fail(struct sim_wire *wire, int what, char **args)
{
	u32 nth = 0, count = 1;

	if (!sim_parse(args[0], 10, U32_MAX, &nth) || !nth ||
	    !sim_parse(args[1], 10, U32_MAX, &count))
		return -EINVAL;

	wire->faults.fail_after = nth - 1;
	wire->faults.fail_count = count;

	return 0;
}

static int sim_run_cut(struct sim_wire *wire, int what, char **args)
{
	enum sim_sender sender;

	if (!args[0])
		wire->faults.cut = true;
	else if (sim_parse_sender(args[0], &sender))
		wire->faults.cut_from[sender] = true;
	else
		return -EINVAL;
	sim_wire_disturb(wire);

	return 0;
}

static int sim_run_traffic(struct sim_wire *wire, int what, char **args)
{
	u32 per_second = 0;

	if (!sim_parse(args[0], 10, SIM_MAX_FOREIGN_RATE, &per_second) ||
	    (args[1] && strcmp(args[1], "classic")))
		return -EINVAL;

	wire->faults.foreign_ns = per_second ? NSEC_PER_SEC / per_second : 0;
	wire->faults.foreign_at = wire->now;
	wire->faults.foreign_classic = args[1];

	return 0;
}

static int sim_run_bus_off(struct sim_wire *wire, int what, char **args)
{
	wire->faults.bus_off = true;
	sim_wire_disturb(wire);

	return 0;
}

static int sim_run_seed(struct sim_wire *wire, int what, char **args)
{
	u64 seed;

	if (kstrtou64(args[0], 10, &seed))
		return -EINVAL;

	prandom_seed_state(&wire->random, seed);

	return 0;
}

static int sim_run_heal(struct sim_wire *wire, int what, char **args)
{
	if (wire->faults.cut)
		sim_wire_disturb(wire);

	memset(&wire->faults, 0, sizeof(wire->faults));
	wire->faults.cut = wire->transceiver_off;
	wire->latency_us = -1;

	return 0;
}

/* Switches the transceiver of a locked wire. Turning it on also mends a cut. */
void sim_wire_set_transceiver(struct sim_wire *wire, bool on)
{
	if (wire->transceiver_off == !on)
		return;

	wire->transceiver_off = !on;
	wire->faults.cut = !on;
	sim_wire_changed(wire);
}

static const struct sim_command sim_commands[] = {
	{ "lose", ON_ALL, 1, 2, sim_run_mishap, SIM_LOSE },
	{ "flip", ON_ALL, 2, 3, sim_run_mishap, SIM_FLIP },
	{ "add", ON_UART, 2, 3, sim_run_mishap, SIM_ADD },
	{ "stall", ON_UART | ON_I2C, 2, 3, sim_run_mishap, SIM_STALL },
	{ "late", ON_UART | ON_CAN, 1, 1, sim_run_delay, SIM_DELAY_LATE },
	{ "split", ON_UART, 1, 1, sim_run_delay, SIM_DELAY_SPLIT },
	{ "merge", ON_UART | ON_CAN, 1, 1, sim_run_delay, SIM_DELAY_MERGE },
	{ "usb", ON_UART, 0, 1, sim_run_usb },
	{ "latency", ON_ALL, 1, 1, sim_run_latency },
	{ "garbage", ON_ALL, 1, 1 + SIM_MAX_PATTERN, sim_run_garbage, SIM_GARBAGE_COUNT },
	{ "flood", ON_ALL, 1, 1 + SIM_MAX_PATTERN, sim_run_garbage, SIM_GARBAGE_FLOOD },
	{ "foreign", ON_UART, 2, 1 + SIM_MAX_PATTERN, sim_run_garbage, SIM_GARBAGE_FOREIGN },
	{ "fail", ON_ALL, 1, 2, sim_run_fail },
	{ "cut", ON_ALL, 0, 1, sim_run_cut },
	{ "no-ack", ON_CAN | ON_I2C, 0, 0, sim_run_cut },
	{ "traffic", ON_CAN, 1, 2, sim_run_traffic },
	{ "bus-off", ON_CAN, 0, 0, sim_run_bus_off },
	{ "seed", ON_ALL, 1, 1, sim_run_seed },
	{ "heal", ON_ALL, 0, 0, sim_run_heal },
};

static int sim_run_option(struct sim_wire *wire, int argc, char **argv)
{
	int option = sim_find_wire_option(argv[0], wire->bus);

	if (option < 0)
		return option;
	if (argc != 2 || (strcmp(argv[1], "on") && strcmp(argv[1], "off")))
		return -EINVAL;

	__assign_bit(option, &wire->options, !strcmp(argv[1], "on"));

	return 0;
}

static int sim_run(struct sim_wire *wire, int argc, char **argv)
{
	const struct sim_command *command;

	for (command = sim_commands; command < sim_commands + ARRAY_SIZE(sim_commands); command++) {
		if (strcmp(command->word, argv[0]))
			continue;
		if (!(command->buses & BIT(wire->bus)))
			return -EOPNOTSUPP;
		if (argc - 1 < command->least || argc - 1 > command->most)
			return -EINVAL;

		return command->run(wire, command->what, argv + 1);
	}

	return sim_run_option(wire, argc, argv);
}

/**
 * sim_wire_inject() - make a wire or its controller suffer something
 * @wire: the wire
 * @argc: how many words the command has; at least one
 * @argv: the words, and then NULL
 *
 * Return: 0, -EINVAL, or -EOPNOTSUPP for what this kind of wire cannot suffer.
 */
int sim_wire_inject(struct sim_wire *wire, int argc, char **argv)
{
	bool plug = !strcmp(argv[0], "plug");
	int err;

	if (argc == 1 && (plug || !strcmp(argv[0], "unplug"))) {
		sim_wire_lock(wire);
		sim_wire_disturb(wire);
		sim_wire_unlock(wire);

		return sim_wire_set_plugged(wire, plug);
	}

	sim_wire_lock(wire);
	err = sim_run(wire, argc, argv);
	if (!err)
		sim_wire_changed(wire);
	sim_wire_unlock(wire);

	if (!err && wire->controller->reconfigure)
		wire->controller->reconfigure(wire);

	return err;
}
