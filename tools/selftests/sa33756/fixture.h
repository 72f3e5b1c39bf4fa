/* SPDX-License-Identifier: GPL-2.0 */
/* What the SA33756's own tests share. The registers are from the datasheet's map. */
#ifndef SELFTEST_SA33756_H
#define SELFTEST_SA33756_H

#include <errno.h>
#include <fcntl.h>

#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])
#define CHANNELS	16
#define TOP		1023

enum {
	SYSCFG0, SYSCFG1, SYSCFG2, SYSCFG3, PWMDIV, SLEW, SYNC_CTRL,
	BAUD = 0x09,
	FLOW_CTRL = 0x0c, FLOW_SET, LEDONOFF,
	LED1_2START = 0x14,
	TON = 0x1c,
	PS = 0x30,
	LH_CONFIG = 0x44,
	LHTON = 0x45,
	MTP_SIZE = 0x59,
};

LAMP_FIXTURE(lamp, NULL);

struct image {
	uint8_t byte[MTP_SIZE];
};

static inline struct image stored(const struct chip *chip)
{
	int fd = open_in(chip->model, "nvm", O_RDONLY);
	struct image image;

	if (read(fd, &image, sizeof(image)) != sizeof(image))
		fail("cannot read the model's memory: %m");
	close(fd);
	return image;
}

/* Returns 0 or a negative errno. */
static inline int write_image(const char *dir, const char *file, const struct image *image)
{
	int fd = open_in(dir, file, O_WRONLY);
	int error = write(fd, image, sizeof(*image)) == sizeof(*image) ? 0 : -(errno ?: EIO);

	close(fd);
	return error;
}

/* Gives a chip another memory behind the driver's back, as swapping it would. */
static inline void plant(const struct chip *chip, const struct image *image)
{
	if (write_image(chip->model, "nvm", image))
		fail("cannot write the model's memory");
}

static inline const char *debugfs_of(const struct chip *chip)
{
	return text("/sys/kernel/debug/ledbus/%s", basename(chip->dir));
}

/* The driver then meets the chip for the first time, fresh from reset. */
static inline void boot_with(struct chip *chip, const struct image *image)
{
	plant(chip, image);
	lamp_renew(chip->lamp);
}

#endif
