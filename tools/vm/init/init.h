/* SPDX-License-Identifier: GPL-2.0 */
/* The first process of a guest. tools/vm/run talks to it through files. */
#ifndef LEDBUS_VM_INIT_H
#define LEDBUS_VM_INIT_H

#include <stdbool.h>

/* Where the guest sees the folder that it shares with tools/vm/run. */
#define EXCHANGE "/dev/.vm"

/* main.c */
void fail(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));
char **read_list(const char *path);
bool has_option(const char *name);
bool write_text(const char *path, const char *text);
void sleep_ms(unsigned int ms);

/* mounts.c */
void mount_all(const char *exchange);

/* modules.c */
void load_modules(void);
void wait_for_chips(void);
void check_for_leaks(void);

/* command.c */
int run_command(void);

#endif
