/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CORE_WORDS_H
#define LEDBUS_CORE_WORDS_H

#include <linux/types.h>

extern const char * const ledbus_task_words[];
extern const char * const ledbus_state_words[];
extern const char * const ledbus_led_fault_words[];
extern const char * const ledbus_group_fault_words[];
extern const char * const ledbus_chip_fault_words[];

int ledbus_format_words(char *buf, size_t size, const char * const *words, u32 bits);
ssize_t ledbus_emit_words(char *buf, const char * const *words, u32 bits);
int ledbus_parse_words(const char *buf, const char * const *words, u32 *bits);

#endif
