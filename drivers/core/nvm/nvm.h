/* SPDX-License-Identifier: GPL-2.0 */
/* The core's own side of a chip's memory. */
#ifndef LEDBUS_NVM_NVM_H
#define LEDBUS_NVM_NVM_H

#include <linux/mutex.h>

#include <ledbus/ledbus.h>
#include <ledbus/nvm.h>

enum nvm_permit {
	NVM_LOCKED,
	NVM_SAFE,
	NVM_FORCE,
};

/**
 * struct ledbus_nvm - one chip's memory
 * @chip: the chip
 * @ops: its driver's procedures
 * @nvmem: the nvmem device
 * @view: the debugfs file
 * @lock: protects what follows, and is held across each of @ops
 * @permit: what was last written to nvm_unlock, until a write uses it up
 * @expires: when @permit lapses, in jiffies that do not wrap
 * @reading: the chip's latest answer
 */
struct ledbus_nvm {
	struct ledbus_chip *chip;
	const struct ledbus_nvm_ops *ops;
	struct nvmem_device *nvmem;
	struct dentry *view;

	struct mutex lock; /* see above */
	enum nvm_permit permit;
	u64 expires;
	struct ledbus_nvm_reading reading;
};

#if IS_ENABLED(CONFIG_NVMEM)
int ledbus_nvm_register(struct ledbus_chip *chip);
void ledbus_nvm_unregister(struct ledbus_chip *chip);
#else
static inline int ledbus_nvm_register(struct ledbus_chip *chip)
{
	return 0;
}

static inline void ledbus_nvm_unregister(struct ledbus_chip *chip)
{
}
#endif

/* nvm.c */
int ledbus_nvm_lock_and_fetch(struct ledbus_nvm *nvm);
enum nvm_permit ledbus_nvm_permit(const struct ledbus_nvm *nvm);

/* nvm-files.c */
int ledbus_nvm_add_files(struct ledbus_nvm *nvm);
void ledbus_nvm_remove_files(struct ledbus_nvm *nvm);

#endif
