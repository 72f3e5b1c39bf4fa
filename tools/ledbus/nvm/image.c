// SPDX-License-Identifier: GPL-2.0
/*
 * Merges, compares and checks images.
 */
#include "chips/type.h"
#include "nvm/nvm.h"

/* Returns NULL if there is no such type of chip, or it has no memory. */
const struct ledbus_nvm_map *nvm_map(const char *chip)
{
	for_each_chip_type(type)
		if (!strcasecmp(chip, type->name))
			return type->nvm_map;
	return NULL;
}

int nvm_need_map(const char *chip, const struct ledbus_nvm_map **map)
{
	*map = nvm_map(chip);
	return *map ? 0 : fail(STATUS_USAGE, "'%s' is not a type of chip with a memory", chip);
}

void nvm_defaults(struct nvm *nvm, const struct ledbus_nvm_map *map)
{
	const struct ledbus_nvm_field *field;

	*nvm = (struct nvm){ .map = map, .name = "the defaults" };
	memset(nvm->image.known, 0xff, map->size);
	ledbus_nvm_for_each_field(field, map)
		ledbus_nvm_put(nvm->image.data, field, field->reset);
}

/* Changes only the bits that @changes knows. */
void nvm_overlay(struct nvm *base, const struct nvm *changes)
{
	for (unsigned int i = 0; i < base->map->size; i++) {
		u8 given = changes->image.known[i];

		base->image.data[i] &= ~given;
		base->image.data[i] |= changes->image.data[i] & given;
		base->image.known[i] |= given;
	}
}

bool nvm_is_complete(const struct nvm *nvm)
{
	for (unsigned int i = 0; i < nvm->map->size; i++)
		if (nvm->image.known[i] != 0xff)
			return false;
	return true;
}

/* An error that the chip has corrected counts as damage, because that cell is failing. */
bool nvm_is_damaged(const struct nvm *nvm)
{
	return *nvm->status && strcmp(nvm->status, "ok") != 0;
}

static void show_difference(FILE *out, struct json_object *json, const char *name,
			    const char *stored, const char *wanted)
{
	if (out)
		fprintf(out, "  %-28s %s -> %s\n", name, stored, wanted);
	if (json) {
		struct json_object *entry = json_put_object(json, NULL);

		json_put_string(entry, "field", name);
		json_put_string(entry, "chip", stored);
		json_put_string(entry, "file", wanted);
	}
}

/**
 * nvm_compare() - compare the bits that both images know
 * @stored: what a chip has
 * @wanted: what a file gives
 * @out: gets a line for each difference, unless NULL
 * @json: an array that gets an object for each, unless NULL
 *
 * Return: the counts.
 */
struct nvm_tally nvm_compare(const struct nvm *stored, const struct nvm *wanted, FILE *out,
			     struct json_object *json)
{
	char name[LEDBUS_NVM_VALUE_LEN], was[LEDBUS_NVM_VALUE_LEN], is[LEDBUS_NVM_VALUE_LEN];
	const struct ledbus_nvm_image *a = &stored->image, *b = &wanted->image;
	const struct ledbus_nvm_field *field;
	u8 reserved[LEDBUS_NVM_MAX_SIZE];
	struct nvm_tally tally = {};

	ledbus_nvm_for_each_field(field, stored->map) {
		if (!ledbus_nvm_is_known(b, field))
			continue;
		if (!ledbus_nvm_is_known(a, field)) {
			tally.unchecked++;
		} else if (ledbus_nvm_get(a->data, field) == ledbus_nvm_get(b->data, field)) {
			tally.same++;
		} else {
			tally.different++;
			ledbus_nvm_print_value(was, field, a);
			ledbus_nvm_print_value(is, field, b);
			show_difference(out, json, field->name, was, is);
		}
	}

	ledbus_nvm_reserved(stored->map, reserved);
	for (unsigned int i = 0; i < stored->map->size; i++) {
		u8 given = reserved[i] & b->known[i];

		if ((a->data[i] ^ b->data[i]) & given & a->known[i]) {
			tally.different++;
			snprintf(name, sizeof(name), "reserved.0x%02x", i);
			snprintf(was, sizeof(was), "%02x", a->data[i] & given);
			snprintf(is, sizeof(is), "%02x", b->data[i] & given);
			show_difference(out, json, name, was, is);
		} else if (b->data[i] & given & ~a->known[i]) {
			/* Count only bits that the file sets. Its zeros may just be padding. */
			tally.unchecked++;
		} else if (given & a->known[i]) {
			tally.same++;
		}
	}
	return tally;
}

static void warn_of_field(const struct nvm *nvm, const struct ledbus_nvm_field *field,
			  const char *what)
{
	char value[LEDBUS_NVM_VALUE_LEN];

	ledbus_nvm_print_value(value, field, &nvm->image);
	warning("%s: %s = %s %s", nvm->name, field->name, value, what);
}

/* Returns how many there are. */
unsigned int nvm_warn_of_risks(const struct nvm *nvm)
{
	const struct ledbus_nvm_field *field;
	unsigned int count = 0;

	ledbus_nvm_for_each_field(field, nvm->map) {
		const char *harm = ledbus_nvm_harm(field, nvm->image.data);

		if (harm && ledbus_nvm_is_known(&nvm->image, field)) {
			warn_of_field(nvm, field, harm);
			count++;
		}
	}
	return count;
}

/* Warns of values that are harmless but probably mistakes. */
void nvm_warn_of_mistakes(const struct nvm *nvm)
{
	const struct ledbus_nvm_field *field;

	ledbus_nvm_for_each_field(field, nvm->map) {
		u32 code = ledbus_nvm_get(nvm->image.data, field);

		if (!ledbus_nvm_is_known(&nvm->image, field))
			continue;
		if (ledbus_nvm_value(field, code) == LEDBUS_NVM_UNDEFINED)
			warn_of_field(nvm, field, "has no meaning in the datasheet");
		if (field->loads[1] && code != field->reset)
			warning("%s: %s is not 0x%x, so the chip ignores bytes 0x%02x to 0x%02x",
				nvm->name, field->name, field->reset, field->loads[0],
				field->loads[1]);
	}
}
