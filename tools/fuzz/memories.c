// SPDX-License-Identifier: GPL-2.0
/* Memory files. Whatever bytes a chip holds, parsing its dump gives them back. */
#include "chips/type.h"
#include "fuzz.h"
#include "nvm/nvm.h"

/* Returns the memory of the type of chip with that place among those that have one, or NULL. */
static const struct ledbus_nvm_map *nth_map(unsigned int index)
{
	for_each_chip_type(type)
		if (type->nvm_map && !index--)
			return type->nvm_map;
	return NULL;
}

static int parse(struct nvm *nvm, const void *data, size_t size)
{
	struct text text __text = {};

	*nvm = (struct nvm){};
	return text_open_memory(&text, "input", data, size) ?: nvm_parse(nvm, &text, NULL);
}

static void check_round_trip(const struct nvm *nvm)
{
	static struct nvm again;
	char *dump;
	size_t size;
	FILE *out = open_memstream(&dump, &size);
	int status;

	nvm_print(out, nvm);
	fclose(out);
	status = parse(&again, dump, size);
	free(dump);

	assert(!status && again.map == nvm->map);
	assert(!memcmp(again.image.data, nvm->image.data, nvm->map->size));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static struct nvm nvm;

	if (!parse(&nvm, data, size)) {
		nvm_warn_of_risks(&nvm);
		nvm_warn_of_mistakes(&nvm);
	}

	/* Text seldom starts so, and the round trip is slow. */
	if (!size || !nth_map(data[0]))
		return 0;

	nvm = (struct nvm){ .map = nth_map(data[0]), .name = "chip" };
	memcpy(nvm.image.data, data + 1, size - 1 < nvm.map->size ? size - 1 : nvm.map->size);
	memset(nvm.image.known, 0xff, nvm.map->size);
	check_round_trip(&nvm);
	return 0;
}
