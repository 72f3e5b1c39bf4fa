// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the iND83080's MTP. indie does not publish how to write it.
 */
#include <linux/sched/signal.h>
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"
#include "chips/ind83080/nvm-fields.h"
#include "compat/unaligned.h"

/* From MTP_ADDR to MTP_STS, in the next length that a packet can have */
#define IND83080_MTP_VIEW_LEN	25
#define IND83080_MTP_TRIES	8
/* A dump takes hundreds of replies, so in noise the link's own retries are too few. */
#define IND83080_MTP_READ_TRIES	4
/* A line that equals the one before is accepted after this many reads. */
#define IND83080_MTP_SAME	3
/* How many lines of a dump are read before frames have the wire again */
#define IND83080_MTP_BATCH	4

/* Lines of the map in datasheet 5.17.1 */
#define IND83080_LINE_LOAD(n)		(2 * (n))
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

/* What the registers tell of the last line that was read */
struct ind83080_line {
	u16 address;
	u16 bits;
	u16 status;
};

static unsigned int ind83080_perr(const struct ind83080_line *line)
{
	return FIELD_GET(IND83080_MTP_PERR, line->status);
}

static int ind83080_get_line(struct ledbus_chip *chip, struct ind83080_line *line)
{
	unsigned int tries = IND83080_MTP_READ_TRIES;
	u8 view[IND83080_MTP_VIEW_LEN];
	int error;

	do
		error = ind83080_read(chip, IND83080_MTP_ADDR, view, sizeof(view));
	while (error && --tries);
	if (error)
		return error;

	line->address = get_unaligned_le16(view);
	line->bits = get_unaligned_le16(view + IND83080_MTP_RD - IND83080_MTP_ADDR) &
		     IND83080_MTP_DATA_RD;
	line->status = get_unaligned_le16(view + IND83080_MTP_STS - IND83080_MTP_ADDR);
	return 0;
}

/*
 * Reads the line at @address. On entry, @line is what the registers hold. A lost
 * MTP_START leaves the old data in them, so unchanged data is read again.
 */
static int ind83080_read_line(struct ledbus_chip *chip, u8 address, struct ind83080_line *line)
{
	unsigned int tries, same = 0;
	int error;

	for (tries = 0; tries < IND83080_MTP_TRIES; tries++) {
		u16 before = line->bits;

		/* MTP_NUM_RD becomes 0, for one line. So does MTP_MODE, for reading. */
		error = ind83080_put(chip, IND83080_MTP_ADDR, GENMASK(15, 0), address);
		if (!error)
			error = ind83080_put(chip, IND83080_MTP_CTRL0, GENMASK(23, 0),
					     IND83080_MTP_START);
		if (!error)
			error = ind83080_get_line(chip, line);
		if (error)
			return error;

		if (line->address == address && !(line->status & IND83080_MTP_BUSY) &&
		    (line->bits != before || ++same == IND83080_MTP_SAME))
			return 0;
	}
	return -EIO;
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

/* Reads the settings that the chip loads from MTP and shows in no register. */
int ind83080_read_memory(struct ledbus_chip *chip)
{
	u8 codes[4], defwidths[IND83080_CHANNELS / 2] = {};
	u8 ts_cfg = 0, sources = IND83080_OWN_BLOCKS, sam = 0;
	struct ind83080 *ind = chip->priv;
	struct ind83080_line line;
	bool load1, load2;
	int error;

	error = ind83080_get_line(chip, &line);
	if (!error)
		error = ind83080_read_bytes(chip, &line, IND83080_LINE_LOAD(1), codes, 4);
	if (error)
		return error;

	load1 = get_unaligned_be16(codes) == IND83080_LOAD1_CODE;
	load2 = get_unaligned_be16(codes + 2) == IND83080_LOAD2_CODE;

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
		.loaded = load1,
		.standalone = sam & IND83080_SEL_SAM_NORM,
		.overheat_celsius = ind83080_nvm_overheat[FIELD_GET(IND83080_TS_CFG, ts_cfg)],
	};
	ind83080_report_blocks(chip, defwidths, sources);
	return 0;
}

/*
 * Reads a curve that the chip plays. Returns -ENODATA if it has loaded none, which
 * leaves them all dark, and -EILSEQ if ECC cannot mend this one.
 */
int ind83080_read_curve(struct ledbus_chip *chip, unsigned int index, struct ind83080_curve *curve)
{
	const struct ind83080 *ind = chip->priv;
	u8 bytes[IND83080_CURVE_LEN];
	struct ind83080_line line;
	unsigned int i;
	int error = 0;

	if (!ind->memory.known || ind->memory.stale)
		error = ind83080_read_memory(chip);
	if (error || !ind->memory.loaded)
		return error ? error : -ENODATA;

	error = ind83080_get_line(chip, &line);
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
	struct ind83080_curve_call *call = data;

	return ind83080_read_curve(chip, call->index, &call->curve);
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
	struct ind83080_dump *dump = data;
	struct ind83080_line line;
	int error;

	error = ind83080_get_line(chip, &line);
	if (error)
		return error;

	do {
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
