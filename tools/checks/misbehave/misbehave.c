// SPDX-License-Identifier: GPL-2.0
/* Makes each mistake that has to fail a run of tools/vm/run. */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *how = "";
module_param(how, charp, 0444);

static DEFINE_MUTEX(first);
static DEFINE_MUTEX(second);

static void lock_both(struct mutex *outer, struct mutex *inner)
{
	mutex_lock(outer);
	mutex_lock(inner);
	mutex_unlock(inner);
	mutex_unlock(outer);
}

static int __init misbehave_init(void)
{
	char *block;

	WARN_ON(!strcmp(how, "warn"));
	if (!strcmp(how, "shift"))
		pr_info("%d\n", 1 << (strlen(how) * 10));
	if (!strcmp(how, "deadlock")) {
		lock_both(&first, &second);
		lock_both(&second, &first);
	}
	/* Several, as a stale stack may still point at the last. */
	for (int i = 0; i < 8; i++) {
		block = kstrdup(how, GFP_KERNEL);
		if (block && !strcmp(how, "overrun"))
			pr_info("%d\n", READ_ONCE(block[strlen(how) + 1]));
		if (strcmp(how, "leak"))
			kfree(block);
	}
	return 0;
}
module_init(misbehave_init);

static void __exit misbehave_exit(void)
{
}
module_exit(misbehave_exit);

MODULE_DESCRIPTION("Mistakes for the bench to notice");
MODULE_LICENSE("GPL");
