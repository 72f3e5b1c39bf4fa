// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: the inject words that only this chip has */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/max25608/chip.h"

#define MAX_FORWARD_MV		65000
#define MAX_DATA		GENMASK(12, 0)
#define UART_ERRORS		GENMASK(8, 1)

static bool parse(const char *word, u32 limit, u32 *value)
{
	u32 number;

	if (kstrtou32(word, 0, &number) || number > limit)
		return false;

	*value = number;
	return true;
}

static int set_flag(bool *flag, const char *word, const char *yes, const char *no)
{
	if (strcmp(word, yes) && strcmp(word, no))
		return -EINVAL;

	*flag = !strcmp(word, yes);
	return 0;
}

static int set_clkin(struct sim_chip *chip, const char *word)
{
	struct max25608_model *m = chip->priv;

	if (!parse(word, CLKIN_MAX_HZ, &m->world.clkin_hz))
		return -EINVAL;

	if (m->regs[CNFG_GEN_1] & PWM_CLK_SEL_CLKIN)
		sim_max25608_set_clock(chip);
	return 0;
}

static int set_raddr(struct max25608_world *world, const char *word)
{
	if (!strcmp(word, "open"))
		world->raddr_flags = RADDR_OVER_RANGE;
	else if (!strcmp(word, "short"))
		world->raddr_flags = RADDR_UNDER_RANGE;
	else if (!strcmp(word, "good"))
		world->raddr_flags = 0;
	else
		return -EINVAL;

	return 0;
}

static int raise_uart_errors(struct max25608_model *m, const char *word)
{
	u32 errors;

	if (!parse(word, U32_MAX, &errors) || (errors & ~UART_ERRORS))
		return -EINVAL;

	m->regs[STAT_UART] |= errors;
	return 0;
}

static int inject_one(struct sim_chip *chip, const char *name, const char *word)
{
	struct max25608_model *m = chip->priv;
	struct max25608_world *world = &m->world;

	if (!strcmp(name, "charge-pump"))
		return set_flag(&world->pump_fault, word, "bad", "good");
	if (!strcmp(name, "otp"))
		return set_flag(&world->otp_fault, word, "bad", "good");
	if (!strcmp(name, "reply-crc"))
		return set_flag(&world->bad_reply_crc, word, "bad", "good");
	if (!strcmp(name, "open-latch"))
		return set_flag(&world->open_latch, word, "on", "off");
	if (!strcmp(name, "clkin"))
		return set_clkin(chip, word);
	if (!strcmp(name, "rgrade"))
		return parse(word, U32_MAX, &world->rgrade_ohms) ? 0 : -EINVAL;
	if (!strcmp(name, "raddr"))
		return set_raddr(world, word);
	if (!strcmp(name, "uart-error"))
		return raise_uart_errors(m, word);

	return -EINVAL;
}

/* Puts one LED across two switches. Those that they were paired with are single again. */
static void pair_switches(u8 *partner, unsigned int a, unsigned int b)
{
	partner[partner[a]] = partner[a];
	partner[partner[b]] = partner[b];
	partner[a] = b;
	partner[b] = a;
}

static int inject_two(struct sim_chip *chip, const char *name, char **words)
{
	struct max25608_model *m = chip->priv;
	u32 index, value;

	if (!strcmp(name, "forward") && parse(words[0], SWITCHES - 1, &index) &&
	    parse(words[1], MAX_FORWARD_MV, &value)) {
		m->world.forward_mv[index] = value;
		return 0;
	}

	if (!strcmp(name, "parallel") && parse(words[0], SWITCHES - 1, &index) &&
	    parse(words[1], SWITCHES - 1, &value)) {
		pair_switches(m->world.partner, index, value);
		return 0;
	}

	if (!strcmp(name, "stray-write") && parse(words[0], U8_MAX, &index) &&
	    parse(words[1], MAX_DATA, &value)) {
		sim_max25608_excuse_host(chip);
		if (m->running)
			sim_max25608_write(chip, index, value);
		return 0;
	}

	return -EINVAL;
}

int sim_max25608_inject(struct sim_chip *chip, int argc, char **argv)
{
	int err = 0;

	if (argc == 1 && !strcmp(argv[0], "cold-crank"))
		sim_max25608_cold_crank(chip->priv);
	else if (argc == 2)
		err = inject_one(chip, argv[0], argv[1]);
	else if (argc == 3)
		err = inject_two(chip, argv[0], &argv[1]);
	else
		err = -EINVAL;

	if (!err)
		sim_max25608_refresh(chip);

	return err;
}
