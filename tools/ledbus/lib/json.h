/* SPDX-License-Identifier: GPL-2.0 */
/*
 * --json: shorthand over json-c. Each json_put_*() adds to an object under
 * @key, or to the end of an array when @key is NULL.
 */
#ifndef TOOL_JSON_H
#define TOOL_JSON_H

#include <json.h>

#include "lib/command.h"

extern bool json_wanted;

#define OPT_JSON	OPT_FLAG('j', "json", &json_wanted, "report in JSON")

struct json_object *json_new_string(const char *text);
struct json_object *json_put_object(struct json_object *parent, const char *key);
struct json_object *json_put_array(struct json_object *parent, const char *key);
void json_put_string(struct json_object *parent, const char *key, const char *value);
void json_put_int(struct json_object *parent, const char *key, s64 value);
void json_put_number(struct json_object *parent, const char *key, double value);
void json_put_bool(struct json_object *parent, const char *key, bool value);
void json_put_words(struct json_object *parent, const char *key, const char *words);
void json_print(struct json_object *root);
void json_print_line(struct json_object *root);

#endif
