// SPDX-License-Identifier: GPL-2.0
/*
 * A section stands for as many nodes as its heading lists.
 */
#include <string.h>

#include "attach/description.h"

#define MAX_CHANNELS	32
#define MAX_CHIPS	LIST_MAX

#define COLOR_MULTI	8
#define COLOR_RGB	9
#define RED_GREEN_BLUE	" 1 2 3"

#define CURRENT		"led-max-microamp"
#define ENUMERATOR	"function-enumerator"

/* Returns the node among or below @parent's children that ends in @reg. */
static const struct node *find_reg(const struct node *parent, unsigned int reg, bool deep)
{
	char *suffix __autofree = xasprintf("@%x", reg);

	for (size_t i = 0; i < parent->child_count; i++) {
		const struct node *child = &parent->children[i];

		if (!strcmp(strchr(child->name, '@'), suffix) ||
		    (deep && find_reg(child, reg, deep)))
			return child;
	}
	return NULL;
}

/* The kernel treats these flags as set if they are present, so "no" must drop them. */
static bool is_denied_flag(const struct property *property)
{
	return !strncmp(property->name, "retain-state-", strlen("retain-state-")) &&
	       !strcmp(property->value, " 0");
}

static void copy_properties(struct node *node, const struct section *section)
{
	bool multi = section->kind == SECTION_MULTI_LED;

	for (size_t i = 0; i < section->node.property_count; i++) {
		const struct property *property = &section->node.properties[i];

		if (multi &&
		    (!strcmp(property->name, "colors") || !strcmp(property->name, CURRENT)))
			continue;
		if (!is_denied_flag(property))
			node_set(node, property->name, property->value, property->line);
	}
}

int section_add_chips(struct description *description, const struct section *section)
{
	unsigned long line = section->node.line;
	struct node *bus = &description->bus;

	for (size_t i = 0; i < section->list.count; i++) {
		unsigned int address = section->list.items[i];
		const struct node *other = find_reg(bus, address, false);

		if (other)
			return description_fail(description, line,
						"chip %u is described twice, first in line %lu",
						address, other->line);
		if (bus->child_count == MAX_CHIPS)
			return description_fail(description, line, "a bus takes %d chips at most",
						MAX_CHIPS);
		copy_properties(node_add_child(bus, "chip", address, line), section);
	}
	return 0;
}

/**
 * struct led_plan - what a section makes of its channels
 * @colors: those of one LED; a plain LED has none
 * @currents: the limit of each colour, or one for all, or none
 * @enumerator: that of the next LED, if the section has one
 */
struct led_plan {
	struct number_list colors;
	struct number_list currents;
	struct number_list enumerator;
};

static int read_numbers(const struct description *description, const struct section *section,
			const char *name, size_t count, struct number_list *list)
{
	const struct property *property = node_find(&section->node, name);

	if (!property || (!list_parse(property->value, list) &&
			  (list->count == 1 || list->count == count)))
		return 0;
	return description_fail(description, property->line, "%s must be one number%s", name,
				count > 1 ? ", or one for each color" : "");
}

static int plan_leds(const struct description *description, const struct section *section,
		     struct led_plan *plan)
{
	const struct property *colors = node_find(&section->node, "colors");
	int status = read_numbers(description, section, ENUMERATOR, 1, &plan->enumerator);

	if (status || section->kind != SECTION_MULTI_LED)
		return status;

	if (list_parse(colors ? colors->value : RED_GREEN_BLUE, &plan->colors) ||
	    section->list.count % plan->colors.count)
		return description_fail(description, section->node.line,
					"%zu channels do not make whole LEDs of %zu colors; name each LED's in 'colors ='",
					section->list.count, plan->colors.count);
	return read_numbers(description, section, CURRENT, plan->colors.count, &plan->currents);
}

static void add_colors(struct node *led, const struct section *section, const struct led_plan *plan,
		       const unsigned int *channels)
{
	const struct property *colors = node_find(&section->node, "colors");
	const struct property *current = node_find(&section->node, CURRENT);
	bool rgb = !colors || !strcmp(colors->value, RED_GREEN_BLUE);

	if (!node_find(led, "color"))
		node_set_number(led, "color", rgb ? COLOR_RGB : COLOR_MULTI, led->line);

	for (size_t i = 0; i < plan->colors.count; i++) {
		struct node *color = node_add_child(led, "led", channels[i], led->line);

		node_set_number(color, "color", plan->colors.items[i], led->line);
		if (current)
			node_set_number(color, CURRENT,
					plan->currents.items[i % plan->currents.count],
					current->line);
	}
}

static int check_channels(const struct description *description, const struct section *section,
			  const struct node *chip)
{
	unsigned long line = section->node.line;
	u32 seen = 0;

	for (size_t i = 0; i < section->list.count; i++) {
		unsigned int channel = section->list.items[i];
		const struct node *other = find_reg(chip, channel, true);

		if (channel >= MAX_CHANNELS)
			return description_fail(description, line,
						"no chip has a channel %u; they count from 0",
						channel);
		if (other || seen & BIT(channel))
			return description_fail(description, line,
						"channel %u is used twice, first in line %lu",
						channel, other ? other->line : line);
		seen |= BIT(channel);
	}
	return 0;
}

static void add_led(struct node *chip, const struct section *section, struct led_plan *plan,
		    const unsigned int *channels)
{
	struct node *led = node_add_child(chip, plan->colors.count ? "multi-led" : "led", *channels,
					  section->node.line);

	copy_properties(led, section);
	if (plan->enumerator.count)
		node_set_number(led, ENUMERATOR, plan->enumerator.items[0]++, led->line);
	if (plan->colors.count)
		add_colors(led, section, plan, channels);
}

/* Gives the section's LEDs to each chip from @first_chip on, numbering them straight through. */
int section_add_leds(struct description *description, const struct section *section,
		     size_t first_chip)
{
	struct led_plan plan = {};
	int status = plan_leds(description, section, &plan);

	for (size_t c = first_chip; !status && c < description->bus.child_count; c++) {
		struct node *chip = &description->bus.children[c];

		status = check_channels(description, section, chip);
		for (size_t i = 0; !status && i < section->list.count; i += plan.colors.count ?: 1)
			add_led(chip, section, &plan, &section->list.items[i]);
	}
	return status;
}
