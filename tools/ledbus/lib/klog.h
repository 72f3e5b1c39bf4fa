/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's log, where a driver gives its reason for refusing a write.
 */
#ifndef TOOL_KLOG_H
#define TOOL_KLOG_H

void klog_mark(void);
char *klog_next(int level);
const char *klog_reason(const char *device);

#endif
