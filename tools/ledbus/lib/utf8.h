/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Names from the kernel are bytes in any encoding, but JSON and SVG must be UTF-8.
 */
#ifndef TOOL_UTF8_H
#define TOOL_UTF8_H

char *utf8_repair(const char *text);

#endif
