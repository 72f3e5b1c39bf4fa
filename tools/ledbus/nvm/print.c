// SPDX-License-Identifier: GPL-2.0
/*
 * Writes a memory as text that nvm_parse() reads back bit for bit, or as JSON.
 */
#include <math.h>

#include "nvm/nvm.h"

#define BYTES_PER_LINE	16

void nvm_print_header(FILE *out, const struct ledbus_nvm_map *map)
{
	fprintf(out, "format = %d\nchip = %s\n", NVM_FORMAT, map->chip);
}

static void print_reserved(FILE *out, const struct nvm *nvm)
{
	const struct ledbus_nvm_image *image = &nvm->image;
	u8 reserved[LEDBUS_NVM_MAX_SIZE];
	unsigned int at = 0;

	ledbus_nvm_reserved(nvm->map, reserved);
	fputs("\n# Reserved bits, from each address on, in hex\n", out);
	while (at < nvm->map->size) {
		if (!reserved[at]) {
			at++;
			continue;
		}
		fprintf(out, "reserved.0x%02x =", at);
		do {
			if (reserved[at] & ~image->known[at])
				fputs(" ??", out);
			else
				fprintf(out, " %02x", image->data[at] & reserved[at]);
		} while (++at < nvm->map->size && reserved[at] && at % BYTES_PER_LINE);
		fputc('\n', out);
	}
}

void nvm_print(FILE *out, const struct nvm *nvm)
{
	const struct ledbus_nvm_field *field;
	char line[LEDBUS_NVM_LINE_LEN];

	fputs("# A chip's non-volatile memory, for 'ledbus nvm'\n", out);
	if (*nvm->status)
		fprintf(out, "# Status: %s\n", nvm->status);
	if (nvm->map->read_only)
		fprintf(out, "# Read-only: %s\n", nvm->map->read_only);
	nvm_print_header(out, nvm->map);

	ledbus_nvm_for_each_field(field, nvm->map) {
		if (field->heading)
			fprintf(out, "\n# %s\n", field->heading);
		ledbus_nvm_print_line(line, nvm->map, field, &nvm->image);
		fprintf(out, "%s\n", line);
	}
	print_reserved(out, nvm);
}

static void put_field(struct json_object *fields, const struct nvm *nvm,
		      const struct ledbus_nvm_field *field)
{
	struct json_object *entry = json_put_object(fields, field->name);
	bool known = ledbus_nvm_is_known(&nvm->image, field);
	u32 code = ledbus_nvm_get(nvm->image.data, field);
	s32 value = ledbus_nvm_value(field, code);

	if (!known || value == LEDBUS_NVM_UNDEFINED)
		json_put_string(entry, "value", NULL);
	else if (field->type == LEDBUS_NVM_WORD)
		json_put_string(entry, "value", field->words[code]);
	else
		json_put_number(entry, "value", value / pow(10, field->decimals));
	json_put_string(entry, "unit", field->unit);
	json_put_number(entry, "code", known ? (double)code : NAN);
	json_put_string(entry, "symbol", field->symbol);
	json_put_bool(entry, "loaded", !ledbus_nvm_blocked_by(nvm->map, field, &nvm->image));
}

static void put_hex(struct json_object *root, const char *key, const u8 *bytes, size_t size)
{
	char hex[2 * LEDBUS_NVM_MAX_SIZE + 1] = "";

	for (size_t i = 0; i < size; i++)
		snprintf(hex + 2 * i, 3, "%02x", bytes[i]);
	json_put_string(root, key, hex);
}

struct json_object *nvm_json(const struct nvm *nvm)
{
	struct json_object *root = json_put_object(NULL, NULL), *fields;
	const struct ledbus_nvm_field *field;

	json_put_int(root, "format", NVM_FORMAT);
	json_put_string(root, "chip_type", nvm->map->chip);
	json_put_string(root, "status", *nvm->status ? nvm->status : NULL);
	json_put_string(root, "read_only", nvm->map->read_only);
	put_hex(root, "bytes", nvm->image.data, nvm->map->size);
	put_hex(root, "known", nvm->image.known, nvm->map->size);
	fields = json_put_object(root, "fields");
	ledbus_nvm_for_each_field(field, nvm->map)
		put_field(fields, nvm, field);
	return root;
}
