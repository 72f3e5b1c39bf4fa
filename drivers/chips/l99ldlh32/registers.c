// SPDX-License-Identifier: GPL-2.0
/*
 * Registers and raw frames, for debugfs. No read clears a fault's flag.
 */
#include <linux/can/dev.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "compat/unaligned.h"
#include "link/can.h"

#define L99LDLH32_REG(name, flags)	{ #name, L99LDLH32_##name, 32, flags }
#define L99LDLH32_RW(name)		L99LDLH32_REG(name, 0)
#define L99LDLH32_RO(name)		L99LDLH32_REG(name, LEDBUS_REG_READ_ONLY)

#define L99LDLH32_FOUR(stem, low, high, base, flags) \
	{ stem "_CH" #low "_" #high, (base) + (low) / L99LDLH32_REG_CHANNELS, 32, flags }
#define L99LDLH32_EACH_FOUR(stem, ...)								\
	L99LDLH32_FOUR(stem, 0, 3, __VA_ARGS__), L99LDLH32_FOUR(stem, 4, 7, __VA_ARGS__),	\
	L99LDLH32_FOUR(stem, 8, 11, __VA_ARGS__), L99LDLH32_FOUR(stem, 12, 15, __VA_ARGS__),	\
	L99LDLH32_FOUR(stem, 16, 19, __VA_ARGS__), L99LDLH32_FOUR(stem, 20, 23, __VA_ARGS__),	\
	L99LDLH32_FOUR(stem, 24, 27, __VA_ARGS__), L99LDLH32_FOUR(stem, 28, 31, __VA_ARGS__)

const struct ledbus_register l99ldlh32_registers[] = {
	L99LDLH32_RW(PWM_DUTY_ALL),
	L99LDLH32_EACH_FOUR("PWM_DUTY", L99LDLH32_PWM_DUTY, 0),
	L99LDLH32_EACH_FOUR("CURR_SET", L99LDLH32_CURR_SET, 0),
	L99LDLH32_RW(DIN_MAP_CH0_15),
	L99LDLH32_RW(DIN_MAP_CH16_31),
	L99LDLH32_RW(CONFIG_1),
	L99LDLH32_RW(CONFIG_2),
	L99LDLH32_RW(CONFIG_3),
	L99LDLH32_RW(CONFIG_4),
	/* If a user toggled it, the driver's next feed would change nothing. */
	L99LDLH32_RO(WD_TRIG),
	L99LDLH32_RO(CHAIN_IDPOS),
	L99LDLH32_EACH_FOUR("VLED_ON", L99LDLH32_VLED_ON_CH0_3, LEDBUS_REG_READ_ONLY),
	{ "OUT_STATUS_CH0_31", L99LDLH32_OUT_STATUS, 32, LEDBUS_REG_READ_ONLY },
	{ "SHT_CH0_31", L99LDLH32_SHT, 32, LEDBUS_REG_READ_ONLY },
	{ "OL_CH0_31", L99LDLH32_OL, 32, LEDBUS_REG_READ_ONLY },
	{ "OUT_SHT_GND_CH0_31", L99LDLH32_OUT_SHT_GND, 32, LEDBUS_REG_READ_ONLY },
	{ "VLEDON_RFR_CH0_31", L99LDLH32_VLEDON_RFR, 32, LEDBUS_REG_READ_ONLY },
	L99LDLH32_RO(STATUS_1),
	L99LDLH32_RO(STATUS_2),
	L99LDLH32_RO(STATUS_3),
	L99LDLH32_RO(FTP_STATUS_1),
	L99LDLH32_RO(FTP_STATUS_2),
	L99LDLH32_RO(FTP_PARITY_ERROR),
	{ }
};

int l99ldlh32_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
			    u32 *value)
{
	return l99ldlh32_finish(chip, l99ldlh32_read(chip, reg->address, value));
}

int l99ldlh32_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
			     u32 value)
{
	return l99ldlh32_finish(chip, l99ldlh32_write(chip, reg->address, value));
}

/* The request is the identifier in two bytes, high one first, and then the frame's data. */
int l99ldlh32_raw(struct ledbus_chip *chip, const u8 *request, size_t request_len, u8 *reply,
		  size_t reply_len)
{
	u8 data[L99LDLH32_MAX_FRAME];
	struct l99ldlh32_frame frame;
	int len;

	if (request_len < sizeof(frame.id) || request_len > sizeof(frame.id) + sizeof(frame.data))
		return -EINVAL;

	frame.id = get_unaligned_be16(request);
	frame.len = request_len - sizeof(frame.id);
	if (frame.id > CAN_SFF_MASK || can_fd_dlc2len(can_fd_len2dlc(frame.len)) != frame.len)
		return -EINVAL;
	memcpy(frame.data, request + sizeof(frame.id), frame.len);

	if (frame.id >= L99LDLH32_ID_REPLY && !reply_len) {
		int error = l99ldlh32_broadcast(chip->bus, &frame);

		return error ? error : ledbus_can_drain(chip->bus);
	}

	/* Only this chip's reply is waited for, so another's would collide. */
	if (frame.id < L99LDLH32_ID_REPLY &&
	    round_down(frame.id, L99LDLH32_ADDRESS_STEP) != chip->address)
		return -EINVAL;

	len = l99ldlh32_finish(chip, l99ldlh32_transfer(chip, &frame, data, sizeof(data)));
	if (len < 0)
		return len;

	len = min_t(size_t, len, reply_len);
	memcpy(reply, data, len);
	return len;
}
