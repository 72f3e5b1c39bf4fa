// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's registers, over any adapter that can move a word.
 *
 * The chip takes one word in a message, and regmap would make a transfer of
 * each. So transfers are built here, and regmap keeps the settings on top.
 */
#include <linux/property.h>
#include <linux/regmap.h>

#include "chips/aw9120/aw9120.h"
#include "compat/unaligned.h"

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

static int aw9120_send_i2c(struct aw9120_link *link)
{
	struct i2c_adapter *adapter = link->client->adapter;
	const struct i2c_adapter_quirks *quirks = adapter->quirks;
	unsigned int i, count, most = AW9120_MAX_MESSAGES;
	int done;

	/* The datasheet allows a stop between the two halves of a read. */
	if (quirks && quirks->flags & (I2C_AQ_COMB | I2C_AQ_NO_REP_START))
		most = 1;
	else if (quirks && quirks->max_num_msgs)
		most = quirks->max_num_msgs;

	for (i = 0; i < link->msg_count; i += count) {
		count = min(most, link->msg_count - i);
		done = i2c_transfer(adapter, link->msgs + i, count);
		if (done != count)
			return done < 0 ? done : -EIO;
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

	error = aw9120_has_i2c(link) ? aw9120_send_i2c(link) : aw9120_send_smbus(link);

	for (i = 0; i < link->msg_count; i++) {
		const struct i2c_msg *msg = &link->msgs[i];
		bool sent = !(msg->flags & I2C_M_RD);

		if (sent || !error)
			ledbus_trace_packet(link->bus, sent, msg->addr, msg->buf, msg->len);
	}
	if (error) {
		ledbus_count(link->bus, LEDBUS_TIMEOUTS);
		return error;
	}

	for (i = 0; i < value_count; i++)
		values[i] = be16_to_cpu(link->in[i]);
	return 0;
}

/* Tells whether to make another attempt after @error, and counts it. */
static bool aw9120_retry(struct aw9120_link *link, int error, unsigned int *tries)
{
	if (!error || ++*tries == AW9120_TRIES)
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
		ledbus_count(link->bus, LEDBUS_CHECKSUM_ERRORS);
	} while (aw9120_retry(link, -EBADMSG, &tries));
	return -EBADMSG;
}

/* For a register that does not keep what is written */
int aw9120_write(struct aw9120_link *link, u8 reg, u16 value)
{
	unsigned int tries = 0;
	int error;

	do
		error = aw9120_transfer(link, reg, &value, 1, 0, NULL, 0);
	while (aw9120_retry(link, error, &tries));
	return error;
}

/* Writes a register, and returns -EBADMSG unless it then reads @expected. */
int aw9120_write_once(struct aw9120_link *link, u8 reg, u16 value, u16 expected)
{
	u16 found;
	int error;

	/* No register outside this range has an address that is one bit from an IMAX's. */
	if (reg >= AW9120_LER1 && reg <= AW9120_SADDR)
		link->imax_in_doubt = true;

	error = aw9120_transfer(link, reg, &value, 1, reg, &found, 1);
	if (error || found == expected)
		return error;

	ledbus_count(link->bus, LEDBUS_CHECKSUM_ERRORS);
	return -EBADMSG;
}

/* The same, tried several times */
int aw9120_write_checked(struct aw9120_link *link, u8 reg, u16 value, u16 expected)
{
	unsigned int tries = 0;
	int error;

	do
		error = aw9120_write_once(link, reg, value, expected);
	while (aw9120_retry(link, error, &tries));
	return error;
}

static int aw9120_regmap_write(void *link, unsigned int reg, unsigned int value)
{
	return aw9120_write_checked(link, reg, value, value);
}

static const struct regmap_range aw9120_setting_ranges[] = {
	regmap_reg_range(AW9120_GCR, AW9120_GCR),
	regmap_reg_range(AW9120_LER1, AW9120_LCR),
	regmap_reg_range(AW9120_CTRS1, AW9120_IMAX5),
};

static const struct regmap_access_table aw9120_settings = {
	.yes_ranges = aw9120_setting_ranges,
	.n_yes_ranges = ARRAY_SIZE(aw9120_setting_ranges),
};

/* It has no way to read: its cache is what the chip should hold, never what it does. */
static const struct regmap_config aw9120_regmap_config = {
	.reg_bits = 8,
	.val_bits = 16,
	.max_register = AW9120_IMAX5,
	.wr_table = &aw9120_settings,
	.reg_write = aw9120_regmap_write,
	.cache_type = REGCACHE_FLAT,
	/* The worker is its only user. */
	.disable_locking = true,
};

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

	link->regmap = devm_regmap_init(&client->dev, NULL, link, &aw9120_regmap_config);
	return PTR_ERR_OR_ZERO(link->regmap);
}
