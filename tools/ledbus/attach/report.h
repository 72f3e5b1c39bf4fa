/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TOOL_REPORT_H
#define TOOL_REPORT_H

#include "attach/description.h"
#include "lib/lamp.h"

/* These return a status. */
int description_print(const struct description *description);
int attached_report(const struct strlist *labels);
int attached_report_all(void);

bool attached_chips_answer(const struct lamp *lamp, const char *label);

#endif
