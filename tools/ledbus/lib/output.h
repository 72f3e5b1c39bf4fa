/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Standard output, which may be a full disk or a closed pipe.
 */
#ifndef TOOL_OUTPUT_H
#define TOOL_OUTPUT_H

void output_init(void);
int output_flush(void);

#endif
