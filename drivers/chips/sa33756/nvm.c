// SPDX-License-Identifier: GPL-2.0
/*
 * Reading and writing the SA33756's MTP.
 *
 * The only write command stores all live registers. So the driver takes the chip
 * from the core, loads the image into its registers, reads them back, sends the
 * command, and restarts the chip. The datasheet gives no store time and no busy
 * flag, and MTP may match the image before the chip has taken its last byte. So
 * the driver waits for the whole of mtp_store_ms: assumption "mtp-store".
 */
#include <linux/delay.h>

#include <ledbus/nvm.h>

#include "chips/sa33756/nvm-fields.h"
#include "chips/sa33756/sa33756.h"
#include "link/uart.h"

/* The image may have the shortest watchdog, 65 ms, and a trip would be stored too. */
#define SA33756_STORE_FEED_US	16000

static int sa33756_read_mtp(struct ledbus_chip *chip, void *data)
{
	struct ledbus_nvm_reading *reading = data;

	if (sa33756_read(chip, SA33756_IN_MTP, 0, reading->image.data, SA33756_IMAGE_LEN))
		return -EIO;

	memset(reading->image.known, 0xff, SA33756_IMAGE_LEN);
	reading->errors = to_sa33756(chip)->memory_errors;
	return 0;
}

static int sa33756_nvm_read(struct ledbus_chip *chip, struct ledbus_nvm_reading *reading)
{
	return ledbus_call_online(chip, sa33756_read_mtp, reading);
}

/**
 * struct sa33756_store - a write to MTP
 * @image: what is to be stored
 * @rate: the rate at which the chip listens now
 * @commanded: the command may have reached the chip
 */
struct sa33756_store {
	const u8 *image;
	u32 rate;
	bool commanded;
};

static bool sa33756_check_ack(const struct ledbus_chip *chip,
			      const struct ledbus_uart_request *request)
{
	return request->reply[0] == SA33756_ACK;
}

/* Writes one register once, and waits for the ACK if one is due. The caller checks the result. */
static void sa33756_command(struct ledbus_chip *chip, bool acknowledged, u8 reg, u8 value)
{
	u8 packet[SA33756_MAX_PACKET], ack;
	const struct ledbus_uart_request request = {
		.packet = packet,
		.len = sa33756_encode_write(packet, &to_sa33756_bus(chip->bus)->crc,
					    chip->address, reg, &value, 1),
		.reply = &ack,
		.reply_len = 1,
		.check = sa33756_check_ack,
		.once = true,
	};

	if (acknowledged)
		ledbus_uart_transfer(chip, &request);
	else
		ledbus_uart_send(chip->bus, packet, request.len);
}

static int sa33756_compare(struct ledbus_chip *chip, enum sa33756_space space, const u8 *image)
{
	u8 found[SA33756_IMAGE_LEN];
	int error = sa33756_read(chip, space, 0, found, sizeof(found));

	return !error && memcmp(found, image, sizeof(found)) ? -EAGAIN : error;
}

static int sa33756_stage(struct ledbus_chip *chip, struct sa33756_store *store)
{
	const u8 *image = store->image;
	bool acknowledged = image[SA33756_SYSCFG0] & SA33756_ACKEN;
	u8 quiet[SA33756_IMAGE_LEN];
	int error;

	/* Write BAUD and ACKEN last, since they change how the chip communicates. */
	memcpy(quiet, image, sizeof(quiet));
	quiet[SA33756_SYSCFG0] &= ~SA33756_ACKEN;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, 0, to_sa33756(chip)->cached,
			     sizeof(quiet));
	if (!error)
		error = sa33756_load(chip, quiet);
	if (error)
		return error;

	sa33756_command(chip, false, SA33756_BAUD, image[SA33756_BAUD]);
	store->rate = sa33756_rate(image[SA33756_BAUD]);
	error = sa33756_switch_rate(chip->bus, store->rate);
	if (error)
		return error;

	if (acknowledged)
		sa33756_command(chip, true, SA33756_SYSCFG0, image[SA33756_SYSCFG0]);

	error = sa33756_compare(chip, SA33756_IN_REGISTERS, image);
	if (error)
		return error;

	store->commanded = true;
	sa33756_command(chip, acknowledged, SA33756_MTP, SA33756_MTP_WRITE_ALL);
	return 0;
}

static int sa33756_begin_store(struct ledbus_chip *chip, void *data)
{
	struct sa33756_store *store = data;

	store->rate = ledbus_uart_described_rate(chip->bus);
	to_sa33756_bus(chip->bus)->storing++;
	return sa33756_restore_rate(chip->bus, sa33756_stage(chip, store));
}

static int sa33756_feed_store(struct ledbus_chip *chip, void *data)
{
	struct sa33756_store *store = data;
	int error = sa33756_switch_rate(chip->bus, store->rate);

	if (!error)
		sa33756_command(chip, store->image[SA33756_SYSCFG0] & SA33756_ACKEN,
				SA33756_SSYNC, 0);
	return sa33756_restore_rate(chip->bus, error);
}

static int sa33756_check_store(struct ledbus_chip *chip, void *data)
{
	struct sa33756_store *store = data;
	int error = sa33756_switch_rate(chip->bus, store->rate);

	if (!error)
		error = sa33756_compare(chip, SA33756_IN_MTP, store->image);
	return sa33756_restore_rate(chip->bus, error);
}

/* A chip that lost power during the store has loaded a half-written MTP, and flags that. */
static int sa33756_confirm_store(struct ledbus_chip *chip, void *data)
{
	struct sa33756 *sa = to_sa33756(chip);
	struct sa33756_store *store = data;
	int error;

	sa->memory_errors = 0;
	error = sa33756_switch_rate(chip->bus, store->rate);
	if (!error)
		error = sa33756_read_status(chip);
	if (!error && sa->memory_errors)
		error = -EIO;
	return sa33756_restore_rate(chip->bus, error);
}

static int sa33756_end_store(struct ledbus_chip *chip, void *data)
{
	struct sa33756_store *store = data;
	u32 ours = ledbus_uart_described_rate(chip->bus);
	u8 *cached = to_sa33756(chip)->cached;

	/* If either write is lost, the next start corrects it. */
	if (!sa33756_switch_rate(chip->bus, store->rate)) {
		sa33756_command(chip, false, SA33756_SYSCFG0, cached[SA33756_SYSCFG0]);
		sa33756_command(chip, false, SA33756_BAUD, sa33756_baud(ours));
	}
	to_sa33756(chip)->mtp_known = false;

	to_sa33756_bus(chip->bus)->storing--;
	return sa33756_restore_rate(chip->bus, 0);
}

static int sa33756_await_store(struct ledbus_chip *chip, struct sa33756_store *store)
{
	ktime_t end = ktime_add_ms(ktime_get(), READ_ONCE(to_sa33756_bus(chip->bus)->mtp_store_ms));
	int error;

	do {
		fsleep(SA33756_STORE_FEED_US);
		error = ledbus_call(chip, sa33756_feed_store, store);
	} while (error != -ENODEV && ktime_get() < end);

	error = ledbus_call(chip, sa33756_check_store, store);
	return error ? error : ledbus_call(chip, sa33756_confirm_store, store);
}

static const char *sa33756_nvm_check(const u8 *image)
{
	if (image[SA33756_SYSCFG0] & SA33756_LHSW && image[SA33756_SYSCFG1] & SA33756_LH_SA_SAME)
		return "LHSW with LH_SA_SAME silences the chip before it can be checked; clear one";
	return NULL;
}

static int sa33756_nvm_write(struct ledbus_chip *chip, const u8 *image)
{
	struct sa33756_store store = { .image = image };
	int error;

	error = ledbus_call(chip, sa33756_begin_store, &store);
	if (!error)
		error = sa33756_await_store(chip, &store);
	ledbus_call(chip, sa33756_end_store, &store);
	if (!error)
		return 0;

	if (store.commanded)
		dev_err(&chip->dev,
			"writing MTP failed (%pe); it may hold part of the image, so write it again, with a longer mtp_store_ms if this repeats\n",
			ERR_PTR(error));
	else
		dev_err(&chip->dev, "writing MTP failed (%pe); it is unchanged\n", ERR_PTR(error));
	return -EIO;
}

const struct ledbus_nvm_ops sa33756_nvm_ops = {
	.map = &sa33756_nvm_map,
	.read = sa33756_nvm_read,
	.check = sa33756_nvm_check,
	.write = sa33756_nvm_write,
};
