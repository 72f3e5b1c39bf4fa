// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the iND83080's MTP. indie does not publish how to write it.
 */
#include <linux/sched/signal.h>
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"
#include "chips/ind83080/nvm-fields.h"
#include "compat/unaligned.h"

#define IND83080_MTP_TRIES	8
/* A dump takes hundreds of replies, so in noise the link's own retries are too few. */
#define IND83080_MTP_READ_TRIES	4
/* A line that equals the one before is accepted after this many reads. */
#define IND83080_MTP_SAME	3
/* How many lines of a dump are read before frames have the wire again */
#define IND83080_MTP_BATCH	4

/* Lines of the map in datasheet 5.17.1 */
#define IND83080_LINE_LOAD1		0x02
#define IND83080_LINE_LOAD2		0x04
#define IND83080_LINE_CURVE(n)		(0x10 + IND83080_CURVE_LEN * (n))
#define IND83080_LINE_DEFWIDTH		0x5c
#define IND83080_LINE_TS_CFG		0x62
#define  IND83080_TS_CFG		GENMASK(2, 0)
#define IND83080_LINE_SEL_PWM_SW	0x65
#define  IND83080_OWN_BLOCKS		0xe4
#define IND83080_LINE_SAM		0x70
#define  IND83080_SEL_SAM_NORM		BIT(7)

#define IND83080_LOAD1_CODE		0x26aa
#define IND83080_LOAD2_CODE		0x4c5a
#define IND83080_DEFWIDTH_STEP		273

/**
 * struct ind83080_line - the last line that was read
 * @bits: MTP_DATA_RD
 * @status: MTP_STS, if it was read
 * @with_ecc: read @status for every line, as the caller needs MTP_PERR
 * @next: the address after this line's, or 0 before the first line
 */
struct ind83080_line {
	u32 bits;
	u32 status;
	bool with_ecc;
	unsigned int next;
};

static unsigned int ind83080_perr(const struct ind83080_line *line)
{
	return FIELD_GET(IND83080_MTP_PERR, line->status);
}

/* The registers in between are unlisted, so read these one by one: assumption "unlisted". */
static int ind83080_get_line(struct ledbus_chip *chip, struct ind83080_line *line, bool status)
{
	unsigned int tries = IND83080_MTP_READ_TRIES;
	int error;

	do {
		line->status = 0;
		error = 0;
		if (status)
			error = ind83080_get(chip, IND83080_MTP_STS,
					     IND83080_MTP_PERR | IND83080_MTP_BUSY, &line->status);
		if (!error)
			error = ind83080_get(chip, IND83080_MTP_RD, IND83080_MTP_DATA_RD,
					     &line->bits);
	} while (error && --tries);
	return error;
}

/*
 * Reads the line at @address. On entry, @line is what the registers hold. A lost
 * MTP_START leaves the old data in them, so unchanged data is read again.
 */
static int ind83080_read_line(struct ledbus_chip *chip, u8 address, struct ind83080_line *line)
{
	const struct ind83080 *ind = chip->priv;
	const struct ind83080_field select = {
		IND83080_MTP_ADDR, GENMASK(15, 0),
		FIELD_PREP(IND83080_MTP_NUM_RD, ind->memory.num_rd) | address
	};
	unsigned int tries, same = 0;
	int error = 0;

	for (tries = 0; tries < IND83080_MTP_TRIES; tries++) {
		u32 before = line->bits;

		/*
		 * A read may advance the address: assumption "mtp". If this write is lost,
		 * the next line then comes right anyway, or else the last one comes again.
		 * So only a jump or a retry needs the address checked.
		 */
		error = ind83080_put_field(chip, select);
		if (!error && (tries || !line->next || address != line->next))
			error = ind83080_verify(chip, select);
		if (error)
			continue;

		/* MTP_MODE becomes 0, for reading. */
		error = ind83080_put(chip, IND83080_MTP_CTRL0, GENMASK(23, 0), IND83080_MTP_START);
		if (!error)
			error = ind83080_get_line(chip, line, line->with_ecc || tries);
		if (error)
			return error;

		line->next = address + 1;
		if (!(line->status & IND83080_MTP_BUSY) &&
		    (line->bits != before || ++same == IND83080_MTP_SAME))
			return 0;
	}
	return error && error != -ESTALE ? error : -EIO;
}

/* Ignores ECC errors, as the chip did when it loaded these bytes. */
static int ind83080_read_bytes(struct ledbus_chip *chip, struct ind83080_line *line, u8 address,
			       u8 *bytes, unsigned int len)
{
	int error = 0;

	while (len-- && !error) {
		error = ind83080_read_line(chip, address++, line);
		*bytes++ = line->bits;
	}
	return error;
}

/* A block of switches may follow another block's PWM, and so show that one's levels. */
static void ind83080_report_blocks(struct ledbus_chip *chip, const u8 *defwidths, u8 sources)
{
	u16 levels[IND83080_CHANNELS];
	unsigned int channel;

	chip->coverage.channels = 0;
	for (channel = 0; channel < IND83080_CHANNELS; channel++) {
		unsigned int block = (sources >> 2 * (channel / IND83080_BLOCK_CHANNELS)) & 3;
		unsigned int source = block * IND83080_BLOCK_CHANNELS +
				      channel % IND83080_BLOCK_CHANNELS;

		levels[channel] = ((defwidths[source / 2] >> 4 * (source % 2)) & 0xf) *
				  IND83080_DEFWIDTH_STEP;
		if (source == channel)
			chip->coverage.channels |= BIT(channel);
	}
	ledbus_report_limp_home(chip, levels);
}

/* The map does not give the order of a code's bytes: assumption "load-codes". */
static bool ind83080_is_code(const u8 *bytes, u16 code)
{
	return get_unaligned_be16(bytes) == code || get_unaligned_le16(bytes) == code;
}

static int ind83080_find_load1(struct ledbus_chip *chip, struct ind83080_line *line, bool *found)
{
	struct ind83080 *ind = chip->priv;
	u8 code[2];
	int error;

	ind->memory.num_rd = 0;
	error = ind83080_read_bytes(chip, line, IND83080_LINE_LOAD1, code, sizeof(code));
	*found = !error && ind83080_is_code(code, IND83080_LOAD1_CODE);
	if (error || code[0] != code[1])
		return error;

	/* Either MTP is blank, or MTP_NUM_RD is a count and 0 has read nothing. */
	ind->memory.num_rd = 1;
	error = ind83080_read_bytes(chip, line, IND83080_LINE_LOAD1, code, sizeof(code));
	*found = !error && ind83080_is_code(code, IND83080_LOAD1_CODE);
	ind->memory.num_rd = *found;
	return error;
}

/* The map can also be read as having this code one line later. */
static int ind83080_find_load2(struct ledbus_chip *chip, struct ind83080_line *line, bool *found)
{
	u8 code[3];
	int error;

	error = ind83080_read_bytes(chip, line, IND83080_LINE_LOAD2, code, 2);
	*found = !error && ind83080_is_code(code, IND83080_LOAD2_CODE);
	if (error || *found)
		return error;

	error = ind83080_read_bytes(chip, line, IND83080_LINE_LOAD2 + 2, code + 2, 1);
	*found = !error && ind83080_is_code(code + 1, IND83080_LOAD2_CODE);
	return error;
}

/* Reads the settings that the chip loads from MTP and shows in no register. */
int ind83080_read_memory(struct ledbus_chip *chip)
{
	u8 defwidths[IND83080_CHANNELS / 2] = {};
	u8 ts_cfg = 0, sources = IND83080_OWN_BLOCKS, sam = 0;
	struct ind83080 *ind = chip->priv;
	struct ind83080_line line = {};
	bool load1, load2;
	int error;

	error = ind83080_get_line(chip, &line, false);
	if (!error)
		error = ind83080_find_load1(chip, &line, &load1);
	if (!error)
		error = ind83080_find_load2(chip, &line, &load2);
	if (error)
		return error;

	/* Without its load code, a part keeps the defaults. */
	if (load1)
		error = ind83080_read_bytes(chip, &line, IND83080_LINE_DEFWIDTH, defwidths,
					    sizeof(defwidths));
	if (load1 && !error)
		error = ind83080_read_bytes(chip, &line, IND83080_LINE_TS_CFG, &ts_cfg, 1);
	if (load1 && !error)
		error = ind83080_read_bytes(chip, &line, IND83080_LINE_SEL_PWM_SW, &sources, 1);
	if (load2 && !error)
		error = ind83080_read_bytes(chip, &line, IND83080_LINE_SAM, &sam, 1);
	if (error)
		return error;

	ind->memory = (struct ind83080_memory){
		.known = true,
		.num_rd = ind->memory.num_rd,
		.loaded = load1,
		.standalone = sam & IND83080_SEL_SAM_NORM,
		.overheat_celsius = ind83080_nvm_overheat[FIELD_GET(IND83080_TS_CFG, ts_cfg)],
	};
	ind83080_report_blocks(chip, defwidths, sources);
	return 0;
}

/*
 * Reads the memory if it is unknown or stale. The LEDs work without it, so this fails
 * only if the chip has stopped answering or has lost its state.
 */
int ind83080_refresh_memory(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	int error, state_error;
	u32 status;

	if (ind->memory.unreadable || (ind->memory.known && !ind->memory.stale))
		return 0;

	error = ind83080_read_memory(chip);
	if (!error)
		return 0;

	state_error = ind83080_status(chip, &status);
	if (state_error || status & IND83080_RESET_FLAGS)
		return error;

	dev_warn_ratelimited(&chip->dev,
			     "cannot read its MTP (%pe); it runs with its limp-home levels and temperature limit unknown\n",
			     ERR_PTR(error));
	ind->memory = (struct ind83080_memory){ .unreadable = true };
	chip->coverage.channels = ledbus_all_channels(chip);
	return 0;
}

/* Reads a curve. Returns -EILSEQ if ECC cannot correct it. */
int ind83080_read_curve(struct ledbus_chip *chip, unsigned int index, struct ind83080_curve *curve)
{
	const struct ind83080 *ind = chip->priv;
	u8 bytes[IND83080_CURVE_LEN];
	struct ind83080_line line = { .with_ecc = true };
	unsigned int i;
	int error = 0;

	if (!ind->memory.known || ind->memory.stale)
		error = ind83080_read_memory(chip);
	if (!error)
		error = ind83080_get_line(chip, &line, false);
	for (i = 0; !error && i < sizeof(bytes); i++) {
		error = ind83080_read_line(chip, IND83080_LINE_CURVE(index) + i, &line);
		if (!error && ind83080_perr(&line) == IND83080_PERR_FAILED)
			error = -EILSEQ;
		bytes[i] = line.bits;
	}

	if (!error)
		ind83080_decode_curve(curve, bytes);
	return error;
}

struct ind83080_curve_call {
	unsigned int index;
	struct ind83080_curve curve;
};

static int ind83080_fetch_curve(struct ledbus_chip *chip, void *data)
{
	const struct ind83080 *ind = chip->priv;
	struct ind83080_curve_call *call = data;
	int error = ind83080_read_curve(chip, call->index, &call->curve);

	/* Without its load code, the chip has not loaded what MTP holds. */
	return (!error || error == -EILSEQ) && !ind->memory.loaded ? -ENODATA : error;
}

/* Any user may need the curves, while only root can read the nvmem device. */
static ssize_t smart_curves_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ind83080_curve_call call;
	const s16 *k = call.curve.k;
	int error, len = 0;

	for (call.index = 0; call.index < IND83080_CURVES; call.index++) {
		if (signal_pending(current))
			return -ERESTARTSYS;

		error = ledbus_call_online(to_ledbus_chip(dev), ind83080_fetch_curve, &call);
		if (error == -ENODATA)
			return sysfs_emit(buf, "none\n");

		if (error == -EILSEQ)
			len += sysfs_emit_at(buf, len, "unknown\n");
		else if (!error)
			len += sysfs_emit_at(buf, len, "%d %d %d %d\n", k[0], k[1], k[2], k[3]);
		else
			return error;
	}
	return len;
}

struct device_attribute ind83080_attr_smart_curves = __ATTR_RO(smart_curves);

struct ind83080_dump {
	struct ledbus_nvm_reading *reading;
	unsigned int address;
};

static void ind83080_dump_line(struct ind83080_dump *dump, const struct ind83080_line *line)
{
	struct ledbus_nvm_reading *reading = dump->reading;
	unsigned int perr = ind83080_perr(line);

	if (perr == IND83080_PERR_CORRECTED)
		reading->errors |= LEDBUS_NVM_ECC_CORRECTED;

	if (perr == IND83080_PERR_FAILED) {
		reading->errors |= LEDBUS_NVM_ECC_FAILED;
	} else {
		reading->image.data[dump->address] = line->bits;
		reading->image.known[dump->address] = 0xff;
	}
	dump->address++;
}

static int ind83080_dump_batch(struct ledbus_chip *chip, void *data)
{
	const u32 clear = IND83080_CLR_ECC_FAIL | IND83080_CLR_DATA_ERR;
	const struct ind83080 *ind = chip->priv;
	struct ind83080_dump *dump = data;
	struct ind83080_line line = { .with_ecc = true };
	int error;

	error = ind83080_get_line(chip, &line, false);
	if (error)
		return error;

	do {
		/* The address and MTP_NUM_RD must not add up to more than 255. */
		if (dump->address + ind->memory.num_rd == IND83080_NVM_SIZE) {
			dump->address++;
			break;
		}

		error = ind83080_read_line(chip, dump->address, &line);
		if (error)
			return error;
		ind83080_dump_line(dump, &line);
	} while (dump->address % IND83080_MTP_BATCH);

	/* The ECC flags latch. Clear them once the whole memory has read without an error. */
	if (dump->address == IND83080_NVM_SIZE && !dump->reading->errors)
		return ind83080_put(chip, IND83080_MTP_CTRL2, clear, clear);
	return 0;
}

static int ind83080_nvm_read(struct ledbus_chip *chip, struct ledbus_nvm_reading *reading)
{
	struct ind83080_dump dump = { reading };
	int error = 0;

	while (!error && dump.address < IND83080_NVM_SIZE) {
		if (signal_pending(current))
			return -ERESTARTSYS;
		error = ledbus_call_online(chip, ind83080_dump_batch, &dump);
	}
	return error;
}

const struct ledbus_nvm_ops ind83080_nvm_ops = {
	.map = &ind83080_nvm_map,
	.read = ind83080_nvm_read,
};
