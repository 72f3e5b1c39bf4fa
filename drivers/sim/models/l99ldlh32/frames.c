// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: the CAN FD Light protocol of its two responders (chapter 6). */

#include <linux/string.h>
#include <linux/swab.h>

#include "sim/models/l99ldlh32/chip.h"

#define BITRATE			1000000

#define ID_RESPONDER		GENMASK(8, 0)
#define ID_REPLY		BIT(9)
#define ID_SLEEP_WAKE		0x43c
#define ID_CHAIN_INIT		0x580
#define ID_BROADCAST		GENMASK(10, 7)
#define ID_CUR			BIT(6)
#define ID_CHAIN		GENMASK(5, 0)

/* One entry of a chain initialization (figure 20) */
#define ENTRY_BYTES		3
#define ENTRY_CHAIN		GENMASK(22, 17)
#define ENTRY_POS		GENMASK(12, 11)
#define ENTRY_RESPONDER		GENMASK(8, 0)

#define PACKAGE_BYTES		16
#define REGISTER_BYTES		4
#define PACKAGE_REGISTERS	(PACKAGE_BYTES / REGISTER_BYTES)
#define COMMAND_BYTES		5
#define TRIPLE_WRITE_BYTES	16

/* The first byte of a command (tables 12 and 13) */
#define COMMAND_OPCODE		GENMASK(7, 6)
#define COMMAND_ADDRESS		GENMASK(5, 0)

enum l99m_opcode {
	OP_WRITE,
	OP_READ,
	OP_READ_AND_CLEAR,
	OP_DEVICE_INFORMATION,
};

static u32 l99m_take(const u8 *data, unsigned int bytes)
{
	u32 value = 0;

	while (bytes--)
		value = value << 8 | *data++;

	return value;
}

static void l99m_append(struct sim_can_frame *reply, u32 value)
{
	int shift;

	for (shift = 24; shift >= 0; shift -= 8)
		reply->data[reply->len++] = value >> shift;
}

static bool l99m_is_responder(const struct l99m *chip, u32 id)
{
	return id - chip->shadow.id < L99M_RESPONDERS;
}

static bool l99m_is_broadcast(u32 id)
{
	return (id & ID_BROADCAST) == ID_BROADCAST;
}

static bool l99m_is_burst(unsigned int address)
{
	return address == VLED_ON_CH0_3 || address == VLED_ON_CH16_19 ||
	       address == OUT_STATUS_CH0_31 || address == STATUS_1;
}

static void l99m_chain_init(struct l99m *chip, const struct sim_can_frame *frame)
{
	unsigned int offset, named = 0;
	u8 chain[L99M_RESPONDERS];

	memcpy(chain, chip->chain, sizeof(chain));
	for (offset = 0; offset + ENTRY_BYTES <= frame->len; offset += ENTRY_BYTES) {
		u32 entry = l99m_take(&frame->data[offset], ENTRY_BYTES);
		u32 id = FIELD_GET(ENTRY_RESPONDER, entry);
		u32 responder = id - chip->shadow.id;
		u8 place = FIELD_PREP(CHAIN_ID, FIELD_GET(ENTRY_CHAIN, entry)) |
			   FIELD_PREP(CHAIN_POS, FIELD_GET(ENTRY_POS, entry));

		if (!l99m_is_responder(chip, id))
			continue;
		if (entry & ~(ENTRY_CHAIN | ENTRY_POS | ENTRY_RESPONDER)) {
			sim_violation(chip->sim, "chain entry %06x sets a bit that must be 0",
				      entry);
			continue;
		}
		if (named & BIT(responder) && chain[responder] != place)
			sim_violation(chip->sim, "one frame gives responder %u two places", id);
		named |= BIT(responder);
		chain[responder] = place;
	}

	if (named == GENMASK(L99M_RESPONDERS - 1, 0))
		sim_violation(chip->sim, "one frame initializes the chains of both responders");
	else
		memcpy(chip->chain, chain, sizeof(chain));
}

static void l99m_take_package(struct l99m *chip, const struct sim_can_frame *frame,
			      unsigned int responder)
{
	unsigned int offset = FIELD_GET(CHAIN_POS, chip->chain[responder]) * PACKAGE_BYTES;
	unsigned int first = frame->id & ID_CUR ? CURR_SET_CH0_3 : PWM_DUTY_CH0_3;
	u32 *run = &chip->control[first + responder * PACKAGE_REGISTERS];
	int i;

	if (frame->len <= offset)
		return;
	if (frame->len < offset + PACKAGE_BYTES) {
		sim_violation(chip->sim, "broadcast of %u bytes ends inside responder %u's data",
			      frame->len, chip->shadow.id + responder);
		return;
	}

	/* The highest channel comes first. */
	for (i = PACKAGE_REGISTERS - 1; i >= 0; i--, offset += REGISTER_BYTES)
		run[i] = l99m_take(&frame->data[offset], REGISTER_BYTES);
}

static void l99m_broadcast(struct l99m *chip, const struct sim_can_frame *frame)
{
	u32 chain = FIELD_GET(ID_CHAIN, frame->id);
	bool low = FIELD_GET(CHAIN_ID, chip->chain[0]) == chain;
	bool high = FIELD_GET(CHAIN_ID, chip->chain[1]) == chain;

	if (!(low || high) || l99m_ignores_writes(chip))
		return;
	if (frame->len < SIM_CAN_MAX_LEN && l99m_plays(chip, L99M_ALT_SHORT_BROADCAST))
		return;

	/* In fail-safe this is the state after a reset, which the host may not know of yet. */
	if (low && high && chip->mode == L99M_BUS)
		sim_line_violation(chip->sim, "broadcast to chain %u, which has both responders",
				   chain);

	sim_l99ldlh32_begin(chip);
	if (low)
		l99m_take_package(chip, frame, 0);
	if (high)
		l99m_take_package(chip, frame, 1);
	sim_l99ldlh32_end(chip);
}

static bool l99m_command_valid(struct l99m *chip, const struct sim_can_frame *frame, u8 command)
{
	enum l99m_opcode opcode = FIELD_GET(COMMAND_OPCODE, command);
	unsigned int address = FIELD_GET(COMMAND_ADDRESS, command);
	bool no_register = opcode == OP_DEVICE_INFORMATION ||
			   (opcode == OP_READ_AND_CLEAR && address == ADVANCED_OPERATION);

	if (frame->len == TRIPLE_WRITE_BYTES && opcode != OP_WRITE)
		sim_violation(chip->sim, "command 0x%02x in a triple write is no write", command);
	else if (no_register)
		return true;
	else if (!sim_l99ldlh32_listed(address))
		sim_violation(chip->sim, "address 0x%02x is unused or reserved", address);
	else if (frame->id != chip->shadow.id && !sim_l99ldlh32_shared(address))
		sim_violation(chip->sim, "register 0x%02x is for Responder ID0 only", address);
	else
		return true;

	return false;
}

static bool l99m_request_valid(struct l99m *chip, const struct sim_can_frame *frame)
{
	unsigned int offset;

	if (frame->len && frame->len != COMMAND_BYTES && frame->len != TRIPLE_WRITE_BYTES) {
		sim_violation(chip->sim, "request of %u bytes, not 0, 5 or 16", frame->len);
		return false;
	}

	for (offset = 0; offset + COMMAND_BYTES <= frame->len; offset += COMMAND_BYTES)
		if (!l99m_command_valid(chip, frame, frame->data[offset]))
			return false;

	return true;
}

static void l99m_read_burst(struct l99m *chip, unsigned int address, struct sim_can_frame *reply)
{
	unsigned int count = PACKAGE_REGISTERS - l99m_plays(chip, L99M_ALT_BURST_SHORT);
	u32 value;

	while (count--) {
		value = sim_l99ldlh32_read(chip, address++);
		l99m_append(reply, l99m_plays(chip, L99M_ALT_BURST_ORDER) ? swab32(value) : value);
	}
}

/* Run one command, and append its data to @reply. */
static void l99m_execute(struct l99m *chip, const u8 *command, struct sim_can_frame *reply)
{
	unsigned int address = FIELD_GET(COMMAND_ADDRESS, command[0]);
	u32 payload = l99m_take(&command[1], REGISTER_BYTES);

	switch (FIELD_GET(COMMAND_OPCODE, command[0])) {
	case OP_WRITE:
		sim_l99ldlh32_write(chip, address, payload);
		break;
	case OP_READ:
		if (l99m_is_burst(address))
			l99m_read_burst(chip, address, reply);
		else
			l99m_append(reply, sim_l99ldlh32_read(chip, address));
		break;
	case OP_READ_AND_CLEAR:
		if (address == ADVANCED_OPERATION)
			sim_l99ldlh32_clear_all(chip);
		else
			sim_l99ldlh32_clear(chip, address, payload);
		l99m_append(reply, sim_l99ldlh32_peek(chip, address));
		break;
	case OP_DEVICE_INFORMATION:
		if (address == ADVANCED_OPERATION) {
			sim_l99ldlh32_clear_all(chip);
			sim_l99ldlh32_reset(chip);
		}
		/* The datasheet does not have the map of the ROM. */
		l99m_append(reply, 0);
		break;
	}
}

/* Whether the request that has just been run goes without a reply */
static bool l99m_stays_silent(const struct l99m *chip)
{
	return (chip->garble_reply && l99m_plays(chip, L99M_ALT_FIRST_REPLY_MISSING)) ||
	       (chip->was_reset && l99m_plays(chip, L99M_ALT_FAIL_SAFE_RESET_SILENT));
}

static void l99m_unicast(struct l99m *chip, const struct sim_can_frame *frame)
{
	struct sim_can_frame reply = {
		.bitrate = BITRATE,
		.id = ID_REPLY | chip->shadow.id,
		.fd = true,
	};
	u64 delay_ns = chip->sim->reading[L99M_ALT_REPLY_TIME_US] * NSEC_PER_USEC;
	bool dropped = chip->garble_reply && l99m_plays(chip, L99M_ALT_FIRST_REPLY_DROPPED);
	unsigned int offset;
	bool has_gsb;

	if (!l99m_request_valid(chip, frame))
		return;

	has_gsb = !frame->len || FIELD_GET(COMMAND_OPCODE, frame->data[0]) != OP_READ ||
		  !l99m_is_burst(FIELD_GET(COMMAND_ADDRESS, frame->data[0]));
	reply.len = has_gsb;

	sim_l99ldlh32_begin(chip);
	chip->was_reset = false;
	for (offset = 0; offset + COMMAND_BYTES <= frame->len && !dropped; offset += COMMAND_BYTES)
		l99m_execute(chip, &frame->data[offset], &reply);

	if (chip->garble_reply)
		memset(reply.data, 0, reply.len);
	if (has_gsb) {
		sim_l99ldlh32_sense(chip);
		reply.data[0] = chip->garble_reply ? chip->garbled_status : sim_l99ldlh32_gsb(chip);
	}

	if (!l99m_stays_silent(chip)) {
		/* A reset that this request caused comes after its reply. */
		if (has_gsb && !dropped)
			chip->rstb = chip->was_reset &&
				     l99m_plays(chip, L99M_ALT_FAIL_SAFE_RESET_RSTB);
		chip->last_speaker = L99M_THIS_CHIP;
		sim_can_reply(chip->sim, delay_ns, &reply);
	}
	chip->garble_reply = false;

	if ((chip->control[CONFIG_4] & (GOSTBY | BUSMODE)) == GOSTBY)
		sim_l99ldlh32_sleep(chip, false);
	sim_l99ldlh32_end(chip);
}

/*
 * Whether the chip can follow a frame from the host (6.5.5). Any frame whose ID
 * means nothing to the responders synchronizes them as 0x555 does.
 */
static bool l99m_in_step(struct l99m *chip, u32 id)
{
	enum l99m_speaker last = chip->last_speaker;
	bool meaningful = id <= ID_RESPONDER || id == ID_SLEEP_WAKE || id == ID_CHAIN_INIT ||
			  l99m_is_broadcast(id);

	chip->last_speaker = L99M_HOST;
	if (!meaningful)
		return true;

	/* The chip that replied speaks for all, so that one breach makes one line. */
	if (last == L99M_THIS_CHIP && !l99m_is_responder(chip, id))
		sim_line_violation(chip->sim, "frame %03X after a reply, with no sync frame", id);

	return last != L99M_OTHER_CHIP;
}

static bool l99m_format_valid(struct l99m *chip, const struct sim_can_frame *frame)
{
	if (frame->bitrate == BITRATE && frame->fd && !frame->brs && !frame->extended)
		return true;

	if (!frame->extended && l99m_is_responder(chip, frame->id))
		sim_violation(chip->sim, "request is not CAN FD at 1 Mbit/s without rate switch");

	return false;
}

/*
 * Take a frame off the wire, and tell whether the chip acknowledges it. Every
 * chip sees every frame, so those for others must cost only a few comparisons.
 */
bool sim_l99ldlh32_receive(struct l99m *chip, const struct sim_can_frame *frame)
{
	if (!l99m_awake(chip)) {
		if (chip->mode == L99M_STANDBY && frame->id == ID_SLEEP_WAKE && frame->len &&
		    l99m_format_valid(chip, frame)) {
			sim_l99ldlh32_begin(chip);
			sim_l99ldlh32_wake_pattern(chip, frame->start);
			sim_l99ldlh32_end(chip);
			return l99m_plays(chip, L99M_ALT_WAKE_ACKNOWLEDGED);
		}
		return false;
	}

	if (!l99m_format_valid(chip, frame))
		return false;
	if (frame->error_passive && l99m_plays(chip, L99M_ALT_ERROR_PASSIVE))
		return false;
	if (frame->from_chip) {
		chip->last_speaker = L99M_OTHER_CHIP;
		return true;
	}
	if (!l99m_in_step(chip, frame->id))
		return false;

	if (l99m_is_responder(chip, frame->id)) {
		l99m_unicast(chip, frame);
	} else if (l99m_is_broadcast(frame->id)) {
		l99m_broadcast(chip, frame);
	} else if (frame->id == ID_CHAIN_INIT) {
		l99m_chain_init(chip, frame);
	} else if (frame->id == ID_SLEEP_WAKE && !frame->len) {
		sim_l99ldlh32_begin(chip);
		sim_l99ldlh32_sleep(chip, true);
		sim_l99ldlh32_end(chip);
	} else if (frame->id == ID_SLEEP_WAKE) {
		return !l99m_plays(chip, L99M_ALT_WAKE_UNACKNOWLEDGED);
	}

	return true;
}
