// SPDX-License-Identifier: GPL-2.0
/*
 * Access to the AW9120's registers, over any adapter that can move a word.
 *
 * The chip takes one word in a message. regmap would make a transfer of each, so
 * transfers of many messages are built here.
 */
#include <linux/delay.h>
#include <linux/property.h>

#include "chips/aw9120/aw9120.h"
#include "compat/unaligned.h"

/* How long the wire counts as noisy after an error */
#define AW9120_NOISY_MS		2000

/* How often, and for how long each time, the worker waits for another user of the adapter */
#define AW9120_YIELDS		5
#define AW9120_YIELD_US		100

static void aw9120_add_message(struct aw9120_link *link, u16 flags, void *buf, u16 len)
{
	link->msgs[link->msg_count++] = (struct i2c_msg){
		.addr = link->client->addr,
		.flags = flags,
		.len = len,
		.buf = buf,
	};
}

static void aw9120_add_write(struct aw9120_link *link, u8 reg, u16 value, u16 len)
{
	u8 *out = link->out[link->msg_count];

	out[0] = reg;
	put_unaligned_be16(value, out + 1);
	aw9120_add_message(link, 0, out, len);
}

/* A lock also counts as held while its next owner has been woken but has not run. */
static bool aw9120_adapter_is_wanted(struct i2c_adapter *adapter)
{
	for (; adapter; adapter = i2c_parent_is_i2c_adapter(adapter))
		if (rt_mutex_base_is_locked(&adapter->bus_lock.rtmutex) ||
		    rt_mutex_base_is_locked(&adapter->mux_lock.rtmutex))
			return true;
	return false;
}

/*
 * An adapter's lock goes to the task of highest priority, and the worker is a
 * real-time thread. Without this pause, a stream of frames would take the lock
 * back before any ordinary task that waits for it could run.
 */
static void aw9120_yield_adapter(struct i2c_adapter *adapter)
{
	unsigned int i;

	for (i = 0; i < AW9120_YIELDS && aw9120_adapter_is_wanted(adapter); i++)
		fsleep(AW9120_YIELD_US);
}

static int aw9120_send_i2c(struct aw9120_link *link)
{
	struct i2c_adapter *adapter = link->client->adapter;
	const struct i2c_adapter_quirks *quirks = adapter->quirks;
	unsigned int sent = 0, count, most = AW9120_MAX_MESSAGES;
	int done;

	/* The datasheet allows a stop between the two halves of a read. */
	if (!link->chain || (quirks && quirks->flags & (I2C_AQ_COMB | I2C_AQ_NO_REP_START)))
		most = 1;
	else if (quirks && quirks->max_num_msgs)
		most = quirks->max_num_msgs;

	while (sent < link->msg_count) {
		count = min(most, link->msg_count - sent);
		done = i2c_transfer(adapter, link->msgs + sent, count);

		/* Some adapters, such as the CP2112 and MCP2221, do not declare their limits. */
		if (done == -EOPNOTSUPP && count > 1) {
			dev_info(&link->client->dev,
				 "the adapter refuses %u messages in a transfer; sending them one by one\n",
				 count);
			link->chain = false;
			most = 1;
			continue;
		}
		if (done != count)
			return done < 0 ? done : -EIO;
		sent += count;
	}
	return 0;
}

static int aw9120_send_smbus(struct aw9120_link *link)
{
	unsigned int i;
	int result = 0;

	for (i = 0; i < link->msg_count && result >= 0; i++) {
		const u8 *out = link->out[i];

		if (link->msgs[i].len == AW9120_WRITE_LEN) {
			result = i2c_smbus_write_word_swapped(link->client, out[0],
							      get_unaligned_be16(out + 1));
		} else if (!(link->msgs[i].flags & I2C_M_RD)) {
			result = i2c_smbus_read_word_swapped(link->client, out[0]);
			link->in[0] = cpu_to_be16(result);
		}
	}
	return min(result, 0);
}

static bool aw9120_has_i2c(const struct aw9120_link *link)
{
	return i2c_check_functionality(link->client->adapter, I2C_FUNC_I2C);
}

/* Counts a failed transfer. Returns -ENETDOWN for a stuck bus, and otherwise @error. */
static int aw9120_failed(struct aw9120_link *link, int error)
{
	bool stuck = error == -EBUSY || error == -ETIMEDOUT;

	ledbus_count(link->bus, LEDBUS_TIMEOUTS);
	link->noisy_until = ktime_add_ms(ktime_get(), AW9120_NOISY_MS);

	if (stuck && !link->stuck)
		dev_warn_ratelimited(&link->client->dev,
				     "the I2C bus is stuck (%pe): check the pull-ups, and whether a device holds SDA or SCL low\n",
				     ERR_PTR(error));
	link->stuck = stuck;
	return stuck ? -ENETDOWN : error;
}

/* Counts a value that was read back wrong, and returns the error for that. */
int aw9120_damaged(struct aw9120_link *link)
{
	ledbus_count(link->bus, LEDBUS_CHECKSUM_ERRORS);
	link->noisy_until = ktime_add_ms(ktime_get(), AW9120_NOISY_MS);
	return -EBADMSG;
}

/*
 * Writes up to a frame of @words to @reg, then reads from @read_reg on. Either
 * count may be 0. Some adapters, the Raspberry Pi's among them, can read only
 * in a transfer's last message, so there is never more than this one read.
 */
int aw9120_transfer(struct aw9120_link *link, u8 reg, const u16 *words, unsigned int count,
		    u8 read_reg, u16 *values, unsigned int value_count)
{
	bool protect = link->protect && count && reg != AW9120_WPR;
	unsigned int i;
	int error;

	link->msg_count = 0;
	if (protect)
		aw9120_add_write(link, AW9120_WPR, AW9120_WPR_OPEN, AW9120_WRITE_LEN);
	for (i = 0; i < count; i++)
		aw9120_add_write(link, reg, words[i], AW9120_WRITE_LEN);
	if (protect)
		aw9120_add_write(link, AW9120_WPR, AW9120_WPR_CLOSED, AW9120_WRITE_LEN);
	if (value_count) {
		aw9120_add_write(link, read_reg, 0, sizeof(read_reg));
		aw9120_add_message(link, I2C_M_RD, link->in, value_count * sizeof(*link->in));
	}

	aw9120_yield_adapter(link->client->adapter);
	error = aw9120_has_i2c(link) ? aw9120_send_i2c(link) : aw9120_send_smbus(link);

	for (i = 0; i < link->msg_count; i++) {
		const struct i2c_msg *msg = &link->msgs[i];
		bool sent = !(msg->flags & I2C_M_RD);

		if (sent || !error)
			ledbus_trace_packet(link->bus, sent, msg->addr, msg->buf, msg->len);
	}
	if (error)
		return aw9120_failed(link, error);

	link->stuck = false;
	for (i = 0; i < value_count; i++)
		values[i] = be16_to_cpu(link->in[i]);
	return 0;
}

/* Tells whether to make another attempt after @error. A stuck bus is too slow to retry. */
bool aw9120_retry(struct aw9120_link *link, int error, unsigned int *tries)
{
	if (!error || error == -ENETDOWN || ++*tries == AW9120_TRIES)
		return false;

	ledbus_count(link->bus, LEDBUS_RETRIES);
	return true;
}

/* Reads up to %AW9120_CPU_WORDS registers in a row. */
int aw9120_read(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count)
{
	const struct i2c_adapter_quirks *quirks = link->client->adapter->quirks;
	unsigned int i, tries = 0, most = count;
	int error = 0;

	if (!aw9120_has_i2c(link) ||
	    (quirks && quirks->max_read_len && quirks->max_read_len < count * sizeof(*values)))
		most = 1;

	for (i = 0; i < count && !error; i += most)
		do
			error = aw9120_transfer(link, 0, NULL, 0, reg + i, values + i, most);
		while (aw9120_retry(link, error, &tries));
	return error;
}

/* For values that are acted upon: reads until it gets the same twice in a row. */
int aw9120_read_twice(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count)
{
	size_t size = count * sizeof(*values);
	u16 before[AW9120_CPU_WORDS];
	unsigned int tries = 0;
	int error;

	error = aw9120_read(link, reg, values, count);
	if (error)
		return error;

	do {
		memcpy(before, values, size);
		error = aw9120_read(link, reg, values, count);
		if (error || !memcmp(before, values, size))
			return error;
	} while (aw9120_retry(link, aw9120_damaged(link), &tries));
	return -EBADMSG;
}

/* Writes without reading back. */
int aw9120_write(struct aw9120_link *link, u8 reg, u16 value)
{
	unsigned int tries = 0;
	int error;

	do
		error = aw9120_transfer(link, reg, &value, 1, 0, NULL, 0);
	while (aw9120_retry(link, error, &tries));
	return error;
}

/* Writes a register, and returns -EBADMSG unless it reads back. */
int aw9120_write_once(struct aw9120_link *link, u8 reg, u16 value)
{
	u16 found;
	int error;

	/* No register outside this range has an address that is one bit from an IMAX's. */
	if (reg >= AW9120_LER1 && reg <= AW9120_SADDR)
		link->wrote_setting = true;

	error = aw9120_transfer(link, reg, &value, 1, reg, &found, 1);
	if (error || aw9120_reads_as_written(reg, value, found))
		return error;
	return aw9120_damaged(link);
}

/* The same, tried several times */
int aw9120_write_checked(struct aw9120_link *link, u8 reg, u16 value)
{
	unsigned int tries = 0;
	int error;

	do
		error = aw9120_write_once(link, reg, value);
	while (aw9120_retry(link, error, &tries));
	return error;
}

int aw9120_link_init(struct aw9120_link *link, struct i2c_client *client)
{
	u32 hz;

	link->client = client;
	if (!aw9120_has_i2c(link) &&
	    !i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_WORD_DATA))
		return dev_err_probe(&client->dev, -EOPNOTSUPP,
				     "the adapter has neither I2C messages nor SMBus words; use another\n");

	if (!device_property_read_u32(&client->adapter->dev, "clock-frequency", &hz) &&
	    hz > I2C_MAX_FAST_MODE_FREQ)
		return dev_err_probe(&client->dev, -EINVAL,
				     "the adapter's clock-frequency is %u; set it to %u or less\n",
				     hz, I2C_MAX_FAST_MODE_FREQ);

	return 0;
}
