// SPDX-License-Identifier: GPL-2.0
/*
 * The registers and the RAM of a Microchip MCP2518FD.
 *
 * It has what the kernel's driver uses: the modes, the FIFOs with their flags,
 * the time base and the error counters. Every frame passes the first filter that
 * is enabled. There is no transmit queue, no loopback and no ECC error, and
 * bus-off lasts until the mode changes.
 */
#include <linux/bitfield.h>
#include <linux/can/dev.h>

#include "compat/unaligned.h"
#include "sim/controllers/mcp2518fd.h"

#define CON			0x000
#define CON_REQOP		GENMASK(26, 24)
#define CON_OPMOD		GENMASK(23, 21)
#define CON_AT_RESET		0x04980760

#define NBTCFG			0x004
#define DBTCFG			0x008
#define BTCFG_BRP		GENMASK(31, 24)
#define BTCFG_TSEG1		GENMASK(23, 16)
#define BTCFG_TSEG2		GENMASK(14, 8)
#define BTCFG_SJW		GENMASK(6, 0)

#define TBC			0x010
#define TSCON			0x014

#define INT			0x01c
#define INT_ENABLES		GENMASK(31, 16)
#define INT_FLAGS		GENMASK(15, 0)
#define INT_CERRIF		BIT(13)
#define INT_RXOVIF		BIT(11)
#define INT_TEFIF		BIT(4)
#define INT_MODIF		BIT(3)
#define INT_RXIF		BIT(1)

#define RXIF			0x020
#define RXOVIF			0x028

#define TREC			0x034
#define TREC_TXBO		BIT(21)
#define TREC_TXBP		BIT(20)
#define TREC_RXBP		BIT(19)
#define TREC_TXWARN		BIT(18)
#define TREC_RXWARN		BIT(17)
#define TREC_EWARN		BIT(16)
#define TREC_TEC		GENMASK(15, 8)
#define TREC_REC		GENMASK(7, 0)

/* Each FIFO has three registers. The transmit event FIFO's have the same fields. */
#define TEF			0
#define TEFCON			0x040
#define FIFOCON(n)		((n) == TEF ? TEFCON : 0x050 + (n) * FIFO_REGISTERS)
#define FIFO_REGISTERS		12
#define FIFO_STA		4
#define FIFO_UA			8
#define FIFOCON_PLSIZE		GENMASK(31, 29)
#define FIFOCON_FSIZE		GENMASK(28, 24)
#define FIFOCON_TXREQ		BIT(9)
#define FIFOCON_UINC		BIT(8)
#define FIFOCON_TXEN		BIT(7)
#define FIFOCON_TSEN		BIT(5)
#define FIFOSTA_FIFOCI		GENMASK(12, 8)
/* The control register enables each of these flags with the same bit. */
#define FIFOSTA_OVERFLOW	BIT(3)
#define FIFOSTA_ALL		BIT(2)
#define FIFOSTA_HALF		BIT(1)
#define FIFOSTA_ANY		BIT(0)

#define FLTCON			0x1d0
#define FLTCON_FLTEN		BIT(7)
#define FLTCON_FBP		GENMASK(4, 0)
#define FILTERS			32

#define OSC			0xe00
#define OSC_OSCRDY		BIT(10)
#define OSC_LPMEN		BIT(3)
#define OSC_AT_RESET		0x60
#define OSC_STABLE_NS		(3 * NSEC_PER_MSEC)

/* A message object is an identifier, flags, a time stamp if enabled, and the data. */
#define OBJECT_FLAGS		4
#define OBJECT_HEADER		8
#define OBJECT_EID		GENMASK(28, 11)
#define OBJECT_SID		GENMASK(10, 0)
#define OBJECT_FDF		BIT(7)
#define OBJECT_BRS		BIT(6)
#define OBJECT_RTR		BIT(5)
#define OBJECT_IDE		BIT(4)
#define OBJECT_DLC		GENMASK(3, 0)
#define EID_BITS		18

enum {
	MODE_NORMAL_FD = 0,
	MODE_SLEEP = 1,
	MODE_CONFIGURATION = 4,
	MODE_NORMAL_CLASSIC = 6,
};

static u32 sim_mcp_get(const struct sim_mcp *mcp, unsigned int address)
{
	return get_unaligned_le32(&mcp->memory[address]);
}

static void sim_mcp_put(struct sim_mcp *mcp, unsigned int address, u32 value)
{
	put_unaligned_le32(value, &mcp->memory[address]);
}

static bool sim_mcp_transmits(const struct sim_mcp *mcp, unsigned int n)
{
	return n != TEF && sim_mcp_get(mcp, FIFOCON(n)) & FIFOCON_TXEN;
}

static unsigned int sim_mcp_object(const struct sim_mcp_fifo *fifo, unsigned int count)
{
	return fifo->base + count % fifo->depth * fifo->size;
}

static u32 sim_mcp_time_stamp(const struct sim_mcp *mcp, u64 when)
{
	return div_u64(when - mcp->counter_start, NSEC_PER_SEC / SIM_MCP_CLOCK_HZ);
}

/* The flags tell how much there is for the driver: free objects, or those to read. */
static u32 sim_mcp_fifo_status(const struct sim_mcp *mcp, unsigned int n)
{
	const struct sim_mcp_fifo *fifo = &mcp->fifos[n];
	unsigned int ready = fifo->head - fifo->tail;
	unsigned int next = fifo->head;

	if (!fifo->depth)
		return 0;
	if (sim_mcp_transmits(mcp, n)) {
		ready = fifo->depth - ready;
		next = fifo->tail;
	}

	return FIELD_PREP(FIFOSTA_FIFOCI, next % fifo->depth) |
	       (fifo->overflowed ? FIFOSTA_OVERFLOW : 0) |
	       (ready == fifo->depth ? FIFOSTA_ALL : 0) |
	       (2 * ready >= fifo->depth ? FIFOSTA_HALF : 0) | (ready ? FIFOSTA_ANY : 0);
}

/* A bit for each FIFO but the transmitting ones in which one of @flags is set and enabled */
static u32 sim_mcp_pending_fifos(const struct sim_mcp *mcp, u32 flags)
{
	u32 pending = 0;
	unsigned int n;

	for (n = 0; n < mcp->used_fifos; n++)
		if (!sim_mcp_transmits(mcp, n) &&
		    sim_mcp_fifo_status(mcp, n) & sim_mcp_get(mcp, FIFOCON(n)) & flags)
			pending |= BIT(n);

	return pending;
}

static u32 sim_mcp_interrupts(const struct sim_mcp *mcp)
{
	u32 filled = sim_mcp_pending_fifos(mcp, FIFOSTA_ALL | FIFOSTA_HALF | FIFOSTA_ANY);
	u32 overflowed = sim_mcp_pending_fifos(mcp, FIFOSTA_OVERFLOW);

	return sim_mcp_get(mcp, INT) | ((filled | overflowed) & BIT(TEF) ? INT_TEFIF : 0) |
	       (filled & ~BIT(TEF) ? INT_RXIF : 0) | (overflowed & ~BIT(TEF) ? INT_RXOVIF : 0);
}

static void sim_mcp_drive_pin(struct sim_mcp *mcp)
{
	u32 interrupts = sim_mcp_interrupts(mcp);

	sim_irq_set(&mcp->irq, FIELD_GET(INT_ENABLES, interrupts) & interrupts);
}

static u32 sim_mcp_error_counters(const struct sim_can *can)
{
	unsigned int tx = can->tx_errors, rx = can->rx_errors;

	return FIELD_PREP(TREC_TEC, min_t(unsigned int, tx, U8_MAX)) | FIELD_PREP(TREC_REC, rx) |
	       (tx >= SIM_CAN_BUS_OFF_ERRORS ? TREC_TXBO : 0) |
	       (tx >= SIM_CAN_PASSIVE_ERRORS ? TREC_TXBP : 0) |
	       (rx >= SIM_CAN_PASSIVE_ERRORS ? TREC_RXBP : 0) |
	       (tx >= SIM_CAN_WARNING_ERRORS ? TREC_TXWARN | TREC_EWARN : 0) |
	       (rx >= SIM_CAN_WARNING_ERRORS ? TREC_RXWARN | TREC_EWARN : 0);
}

/* Returns the FIFO that a register belongs to, or SIM_MCP_FIFOS. */
static unsigned int sim_mcp_fifo_at(unsigned int address)
{
	if (address - TEFCON < FIFO_REGISTERS)
		return TEF;
	if (address < FIFOCON(1) || address >= FLTCON)
		return SIM_MCP_FIFOS;
	return 1 + (address - FIFOCON(1)) / FIFO_REGISTERS;
}

static u32 sim_mcp_read_word(const struct sim_mcp *mcp, unsigned int address)
{
	unsigned int n = sim_mcp_fifo_at(address);
	u32 stored = sim_mcp_get(mcp, address);
	u64 now = mcp->can.wire.now;

	if (n < SIM_MCP_FIFOS && address == FIFOCON(n) + FIFO_STA)
		return sim_mcp_fifo_status(mcp, n);
	if (n < mcp->used_fifos && address == FIFOCON(n) + FIFO_UA) {
		const struct sim_mcp_fifo *fifo = &mcp->fifos[n];

		return sim_mcp_object(fifo, sim_mcp_transmits(mcp, n) ? fifo->head : fifo->tail) -
		       SIM_MCP_RAM;
	}

	switch (address) {
	case CON:
		return (stored & ~CON_OPMOD) | FIELD_PREP(CON_OPMOD, mcp->mode);
	case TBC:
		return sim_mcp_time_stamp(mcp, now);
	case INT:
		return sim_mcp_interrupts(mcp);
	case RXIF:
		return sim_mcp_pending_fifos(mcp, FIFOSTA_ALL | FIFOSTA_HALF | FIFOSTA_ANY) &
		       ~BIT(TEF);
	case RXOVIF:
		return sim_mcp_pending_fifos(mcp, FIFOSTA_OVERFLOW) & ~BIT(TEF);
	case TREC:
		return sim_mcp_error_counters(&mcp->can);
	case OSC:
		return (stored & ~OSC_OSCRDY) | (now >= mcp->oscillator_at ? OSC_OSCRDY : 0);
	default:
		return stored;
	}
}

/* Registers and RAM alike are little-endian, and addresses wrap. */
void sim_mcp_read(struct sim_mcp *mcp, unsigned int address, u8 *data, size_t len)
{
	u32 word = 0;
	size_t i;

	for (i = 0; i < len; i++, address = (address + 1) % SIM_MCP_ADDRESSES) {
		if (!i || !(address % sizeof(word)))
			word = sim_mcp_read_word(mcp, round_down(address, sizeof(word)));
		data[i] = word >> address % sizeof(word) * BITS_PER_BYTE;
	}
}

/* The FIFOs follow each other in the RAM. Those beyond its end cannot be used. */
static void sim_mcp_allocate_fifos(struct sim_mcp *mcp)
{
	static const u8 payloads[] = { 8, 12, 16, 20, 24, 32, 48, 64 };
	unsigned int n, base = SIM_MCP_RAM;

	for (n = 0; n < SIM_MCP_FIFOS; n++) {
		u32 control = sim_mcp_get(mcp, FIFOCON(n));
		struct sim_mcp_fifo fifo = {
			.base = base,
			.size = OBJECT_HEADER,
			.depth = FIELD_GET(FIFOCON_FSIZE, control) + 1,
		};

		if (n != TEF)
			fifo.size += payloads[FIELD_GET(FIFOCON_PLSIZE, control)];
		if (control & FIFOCON_TSEN && !sim_mcp_transmits(mcp, n))
			fifo.size += sizeof(u32);

		base += fifo.size * fifo.depth;
		if (!control || base > SIM_MCP_RAM + SIM_MCP_RAM_SIZE)
			break;
		mcp->fifos[n] = fifo;
	}
	mcp->used_fifos = n;
}

static unsigned int sim_mcp_quanta(u32 timing)
{
	return 3 + FIELD_GET(BTCFG_TSEG1, timing) + FIELD_GET(BTCFG_TSEG2, timing);
}

static u32 sim_mcp_bitrate(u32 timing)
{
	return SIM_MCP_CLOCK_HZ / (FIELD_GET(BTCFG_BRP, timing) + 1) / sim_mcp_quanta(timing);
}

static void sim_mcp_set_mode(struct sim_mcp *mcp, unsigned int mode)
{
	u32 nominal = sim_mcp_get(mcp, NBTCFG);
	const struct sim_can_config config = {
		.bitrate = sim_mcp_bitrate(nominal),
		.data_bitrate = sim_mcp_bitrate(sim_mcp_get(mcp, DBTCFG)),
		.jump_permille = (FIELD_GET(BTCFG_SJW, nominal) + 1) * 1000 /
				 sim_mcp_quanta(nominal),
		.fd = mode == MODE_NORMAL_FD,
	};

	if (mode == mcp->mode)
		return;

	if (mcp->mode != MODE_CONFIGURATION)
		sim_can_stop(&mcp->can);
	memset(mcp->fifos, 0, sizeof(mcp->fifos));
	mcp->used_fifos = 0;
	mcp->mode = mode;
	sim_mcp_put(mcp, INT, sim_mcp_get(mcp, INT) | INT_MODIF);

	if (mode == MODE_NORMAL_FD || mode == MODE_NORMAL_CLASSIC) {
		sim_mcp_allocate_fifos(mcp);
		sim_can_start(&mcp->can, &config);
	}
}

static void sim_mcp_transmit(struct sim_mcp *mcp, unsigned int n)
{
	struct sim_mcp_fifo *fifo = &mcp->fifos[n];
	unsigned int object = sim_mcp_object(fifo, fifo->requested++);
	u32 id = sim_mcp_get(mcp, object), flags = sim_mcp_get(mcp, object + OBJECT_FLAGS);
	u8 dlc = FIELD_GET(OBJECT_DLC, flags);
	struct sim_can_message message = { .tag = n };
	struct sim_can_frame *frame = &message.frame;

	frame->fd = flags & OBJECT_FDF;
	frame->brs = frame->fd && flags & OBJECT_BRS;
	frame->extended = flags & OBJECT_IDE;
	frame->id = FIELD_GET(OBJECT_SID, id);
	if (frame->extended)
		frame->id = frame->id << EID_BITS | FIELD_GET(OBJECT_EID, id);
	frame->len = frame->fd ? can_fd_dlc2len(dlc) : can_cc_dlc2len(dlc);
	message.remote = !frame->fd && flags & OBJECT_RTR;
	memcpy(frame->data, &mcp->memory[object + OBJECT_HEADER], frame->len);

	sim_can_send(&mcp->can, &message);
}

static void sim_mcp_command_fifo(struct sim_mcp *mcp, unsigned int n, u32 commands)
{
	struct sim_mcp_fifo *fifo = &mcp->fifos[n];
	bool transmits = sim_mcp_transmits(mcp, n);

	if (commands & FIFOCON_UINC) {
		if (!(sim_mcp_fifo_status(mcp, n) & FIFOSTA_ANY))
			sim_wire_violation(&mcp->can.wire, "UINC on FIFO %u with no object", n);
		else if (transmits)
			fifo->head++;
		else
			fifo->tail++;
	}

	while (transmits && commands & FIFOCON_TXREQ && fifo->requested != fifo->head)
		sim_mcp_transmit(mcp, n);
}

/* Writes the bytes of a word that are in @mask. */
static void sim_mcp_write_word(struct sim_mcp *mcp, unsigned int address, u32 value, u32 mask)
{
	u32 old = sim_mcp_get(mcp, address), new = (old & ~mask) | value;
	unsigned int n = sim_mcp_fifo_at(address);

	/* A flag can only be cleared, and a command does not stay. */
	if (address == INT)
		new &= old | ~INT_FLAGS;
	if (n < SIM_MCP_FIFOS && address == FIFOCON(n))
		new &= ~(FIFOCON_UINC | FIFOCON_TXREQ);
	sim_mcp_put(mcp, address, new);

	if (address == CON && mask & CON_REQOP)
		sim_mcp_set_mode(mcp, FIELD_GET(CON_REQOP, value));
	else if (address == TSCON)
		mcp->counter_start = mcp->can.wire.now;
	else if (n < mcp->used_fifos && address == FIFOCON(n))
		sim_mcp_command_fifo(mcp, n, value);
	else if (n < mcp->used_fifos && address == FIFOCON(n) + FIFO_STA)
		mcp->fifos[n].overflowed &= !!((value | ~mask) & FIFOSTA_OVERFLOW);
}

void sim_mcp_write(struct sim_mcp *mcp, unsigned int address, const u8 *data, size_t len)
{
	u32 value = 0, mask = 0;
	size_t i;

	for (i = 0; i < len; i++, address = (address + 1) % SIM_MCP_ADDRESSES) {
		unsigned int byte = address % sizeof(value);

		value |= (u32)data[i] << byte * BITS_PER_BYTE;
		mask |= (u32)U8_MAX << byte * BITS_PER_BYTE;
		if (i == len - 1 || byte == sizeof(value) - 1) {
			sim_mcp_write_word(mcp, address - byte, value, mask);
			value = 0;
			mask = 0;
		}
	}
	sim_mcp_drive_pin(mcp);
}

/* Adds an object to the transmit event FIFO or to a receive FIFO. */
static void sim_mcp_store(struct sim_mcp *mcp, unsigned int n, u32 id, u32 flags,
			  const struct sim_can_frame *frame)
{
	struct sim_mcp_fifo *fifo = &mcp->fifos[n];
	unsigned int object, used = OBJECT_HEADER;

	if (fifo->head - fifo->tail == fifo->depth) {
		fifo->overflowed = true;
		return;
	}

	object = sim_mcp_object(fifo, fifo->head++);
	sim_mcp_put(mcp, object, id);
	sim_mcp_put(mcp, object + OBJECT_FLAGS, flags);
	if (sim_mcp_get(mcp, FIFOCON(n)) & FIFOCON_TSEN) {
		sim_mcp_put(mcp, object + used, sim_mcp_time_stamp(mcp, frame->start));
		used += sizeof(u32);
	}
	memcpy(&mcp->memory[object + used], frame->data,
	       min_t(unsigned int, frame->len, fifo->size - used));
}

static void sim_mcp_sent(struct sim_mcp *mcp, const struct sim_can_message *message)
{
	struct sim_mcp_fifo *fifo = &mcp->fifos[message->tag];
	unsigned int object = sim_mcp_object(fifo, fifo->tail++);

	sim_mcp_store(mcp, TEF, sim_mcp_get(mcp, object), sim_mcp_get(mcp, object + OBJECT_FLAGS),
		      &message->frame);
}

static void sim_mcp_received(struct sim_mcp *mcp, const struct sim_can_frame *frame)
{
	u32 flags = FIELD_PREP(OBJECT_DLC, can_fd_len2dlc(frame->len)) |
		    (frame->fd ? OBJECT_FDF : 0) | (frame->brs ? OBJECT_BRS : 0);
	u32 id = frame->id;
	unsigned int filter;

	if (frame->extended) {
		flags |= OBJECT_IDE;
		id = id >> EID_BITS | FIELD_PREP(OBJECT_EID, id & GENMASK(EID_BITS - 1, 0));
	}

	for (filter = 0; filter < FILTERS; filter++) {
		u8 control = mcp->memory[FLTCON + filter];

		if (control & FLTCON_FLTEN) {
			sim_mcp_store(mcp, FIELD_GET(FLTCON_FBP, control), id, flags, frame);
			return;
		}
	}
}

/* Moves what the protocol engine has to report into the FIFOs and the flags. */
void sim_mcp_take_events(struct sim_mcp *mcp)
{
	struct sim_can_event event;

	while (sim_can_take_event(&mcp->can, 0, &event)) {
		/* The chip never gives a frame up, so one that is made to fail vanishes unseen. */
		if (event.kind == SIM_CAN_SENT || event.kind == SIM_CAN_NOT_SENT)
			sim_mcp_sent(mcp, &event.message);
		else if (event.kind == SIM_CAN_RECEIVED)
			sim_mcp_received(mcp, &event.message.frame);
		else
			sim_mcp_put(mcp, INT, sim_mcp_get(mcp, INT) | INT_CERRIF);
	}
	sim_mcp_drive_pin(mcp);
}

void sim_mcp_reset(struct sim_mcp *mcp)
{
	sim_mcp_set_mode(mcp, MODE_CONFIGURATION);
	memset(mcp->memory, 0, sizeof(mcp->memory));
	sim_mcp_put(mcp, CON, CON_AT_RESET);
	sim_mcp_put(mcp, OSC, OSC_AT_RESET);
	sim_mcp_drive_pin(mcp);
}

/* A command begins. That wakes the chip, which in its low-power mode has lost all. */
void sim_mcp_select(struct sim_mcp *mcp)
{
	if (mcp->mode != MODE_SLEEP)
		return;

	mcp->oscillator_at = mcp->can.wire.now + OSC_STABLE_NS;
	if (sim_mcp_get(mcp, OSC) & OSC_LPMEN)
		sim_mcp_reset(mcp);
	else
		sim_mcp_set_mode(mcp, MODE_CONFIGURATION);
}
