/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ledbus nvm: what its commands share. Functions that return an int report
 * their own errors and return a status.
 */
#ifndef TOOL_NVM_H
#define TOOL_NVM_H

#include <ledbus/nvm-field.h>

#include "lib/json.h"
#include "lib/lamp.h"
#include "lib/text.h"

/* The version of the text format that is written, and the newest that is read */
#define NVM_FORMAT	1

/**
 * struct nvm - a memory's content, from a chip or a file
 * @map: what kind of memory it is
 * @image: its bits. In a file, those that it gives count as known.
 * @name: the chip or the file, for messages; not owned
 * @status: a chip's nvm_status; empty for a file
 * @lines: for a text file, the line that gives each bit, or 0
 */
struct nvm {
	const struct ledbus_nvm_map *map;
	struct ledbus_nvm_image image;
	const char *name;
	char status[128];
	unsigned int lines[LEDBUS_NVM_MAX_SIZE * 8];
};

/**
 * struct nvm_tally - the outcome of a comparison, in fields and reserved bytes
 * @same: those that agree
 * @different: those that do not
 * @unchecked: those that the file gives and the chip does not tell
 */
struct nvm_tally {
	unsigned int same;
	unsigned int different;
	unsigned int unchecked;
};

/* image.c */
const struct ledbus_nvm_map *nvm_map(const char *chip);
int nvm_need_map(const char *chip, const struct ledbus_nvm_map **map);
void nvm_defaults(struct nvm *nvm, const struct ledbus_nvm_map *map);
void nvm_overlay(struct nvm *base, const struct nvm *changes);
bool nvm_is_complete(const struct nvm *nvm);
bool nvm_is_damaged(const struct nvm *nvm);
struct nvm_tally nvm_compare(const struct nvm *stored, const struct nvm *wanted, FILE *out,
			     struct json_object *json);
unsigned int nvm_warn_of_risks(const struct nvm *nvm);
void nvm_warn_of_mistakes(const struct nvm *nvm);

/* value.c */
int nvm_parse_value(const struct text *text, const struct ledbus_nvm_field *field,
		    const char *value, u32 *code);

/* parse.c. To fuzz it, open @text with text_open_memory(). */
int nvm_parse(struct nvm *nvm, struct text *text, const struct ledbus_nvm_map *expected);

/* print.c */
void nvm_print_header(FILE *out, const struct ledbus_nvm_map *map);
void nvm_print(FILE *out, const struct nvm *nvm);
struct json_object *nvm_json(const struct nvm *nvm);

/* io.c */
int nvm_load_text(struct nvm *nvm, const char *path, const struct ledbus_nvm_map *expected);
int nvm_load_raw(struct nvm *nvm, const char *path, const struct ledbus_nvm_map *map);
int nvm_backup(const struct nvm *nvm, const char *dir, char **path);
int nvm_find_chips(struct lamp *lamp, char *pattern, struct chip_set *set,
		   const struct ledbus_nvm_map **map);
int nvm_read_chip(struct nvm *nvm, const struct chip *chip);
int nvm_read_named(struct nvm *nvm, struct lamp *lamp, const char *pattern);
int nvm_write_chip(const struct nvm *nvm, const struct chip *chip, bool force);

#endif
