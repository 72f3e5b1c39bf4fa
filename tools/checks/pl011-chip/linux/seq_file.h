/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PL011_CHIP_LINUX_SEQ_FILE_H
#define PL011_CHIP_LINUX_SEQ_FILE_H

#include <stdio.h>

struct seq_file {
	FILE *file;
};

#define seq_printf(s, ...)	fprintf((s)->file, __VA_ARGS__)
#define seq_puts(s, text)	fputs(text, (s)->file)
#define seq_putc(s, c)		fputc(c, (s)->file)

#endif
