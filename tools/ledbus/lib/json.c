// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "lib/json.h"
#include "lib/utf8.h"

bool json_wanted;

static struct json_object *put(struct json_object *parent, const char *key,
			       struct json_object *value)
{
	char *valid_key __autofree = key ? utf8_repair(key) : NULL;

	if (key)
		json_object_object_add(parent, valid_key, value);
	else if (parent)
		json_object_array_add(parent, value);
	return value;
}

/* With no @parent, the new object is a root. */
struct json_object *json_put_object(struct json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_object());
}

struct json_object *json_put_array(struct json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_array());
}

/* Like json_object_new_string(), but the result is valid whatever bytes @text has. */
struct json_object *json_new_string(const char *text)
{
	char *valid __autofree = utf8_repair(text);

	return json_object_new_string(valid);
}

/* NULL is null. */
void json_put_string(struct json_object *parent, const char *key, const char *value)
{
	put(parent, key, value ? json_new_string(value) : NULL);
}

void json_put_int(struct json_object *parent, const char *key, s64 value)
{
	put(parent, key, json_object_new_int64(value));
}

/* NAN is null. */
void json_put_number(struct json_object *parent, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.12g", value);
	put(parent, key, isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

void json_put_bool(struct json_object *parent, const char *key, bool value)
{
	put(parent, key, json_object_new_boolean(value));
}

/* A list of words from sysfs becomes an array, and "none" an empty one. */
void json_put_words(struct json_object *parent, const char *key, const char *words)
{
	struct json_object *array = json_put_array(parent, key);
	struct strlist list = {};

	if (strcmp(words, "none") != 0)
		strlist_split(&list, words, " ,");
	for (size_t i = 0; i < list.count; i++)
		json_put_string(array, NULL, list.items[i]);
	strlist_free(&list);
}

static void print(struct json_object *root, int flags)
{
	puts(json_object_to_json_string_ext(root, flags | JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(root);
}

/* Prints a whole report, and frees it. */
void json_print(struct json_object *root)
{
	print(root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}

/* Prints one event of a stream on one line, and frees it. The caller flushes. */
void json_print_line(struct json_object *root)
{
	print(root, JSON_C_TO_STRING_PLAIN);
}
