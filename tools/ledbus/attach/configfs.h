/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Attached buses and groups, as the kernel keeps them in configfs. The kernel ignores
 * a group's port, so that holds the label of the description that the group belongs to.
 */
#ifndef TOOL_CONFIGFS_H
#define TOOL_CONFIGFS_H

#include "attach/description.h"

#define CONFIGFS_MOUNT	"/sys/kernel/config"
#define CONFIGFS_ROOT	CONFIGFS_MOUNT "/ledbus"

/* These report a failure, and return a status. They lock out other ledbus processes. */
int configfs_attach(const struct description *description);
int configfs_detach(const char *label);
int configfs_remove_group(const char *name);
int configfs_detach_if_lost(const char *label, bool *lost);

char *configfs_read(const char *label, const char *name);
bool configfs_is_live(const char *label);
int configfs_list(struct strlist *labels);
void configfs_list_groups(struct strlist *folders);
char *configfs_owner_of(const char *group);
bool configfs_has_groups(const char *label);
char *configfs_user_of(const char *port);

/* refusal.c */
int refusal_explain(const struct description *description, int error);

#endif
